"""Bank and agency nurses, who work only the open shifts that they are given."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from roster_app.models import Roster, Seniority, User
from roster_app.models.wards import SENIOR
from roster_app.services.errors import Refused
from roster_app.services.rosters import editing
from roster_app.services.rosters.compiled_rules import acknowledge_problem
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.wards.changes import audited_change
from solver.explain import OpenShift

BANK_CONTRACT = "Bank and agency"
UNNAMED = "Bank nurse"


def unused_name(roster: Roster) -> str:
    taken = {nurse.name for nurse in ScoredRoster(roster).compiled.nurses}
    return next(name for n in range(1, len(taken) + 2) if (name := f"{UNNAMED} {n}") not in taken)


@transaction.atomic
def assign_bank_nurse(roster: Roster, user: User, name: str, shifts: Sequence[OpenShift]) -> None:
    """She works exactly these shifts, and is taken to have the skills that they ask for."""
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused("One nurse can take one of these shifts a day.")
    roster = editing.locked_roster(roster)
    ward, duties = roster.ward, ScoredRoster(roster).model.duties
    with audited_change(ward, user) as done:
        own: dict[str, Any] = {
            "name": name,
            "is_bank": True,
            "first_day": roster.start,
            "last_day": roster.end,
        }
        contract, _ = ward.contracts.get_or_create(name=BANK_CONTRACT)
        nurse = ward.nurses.filter(**own).first() or ward.nurses.create(contract=contract, **own)
        current, wanted, skills = editing.contents_of(roster, [nurse.pk]), {}, set()
        for shift in shifts:
            if current.get((nurse.pk, shift.day), editing.Contents()).duty:
                raise Refused(f"{name} works on {roster.dates[shift.day]:%-d %b} already.")
            worked = next(found for found in duties.shifts_in(shift.shift) if found.counts_as_cover)
            wanted[nurse.pk, shift.day] = editing.Contents(
                worked.id + f"/{shift.role}" * bool(shift.role)
            )
            skills |= {shift.skill, shift.role, *worked.skills}
        nurse.skills.add(*ward.skills.filter(name__in=skills - {None, SENIOR}))
        nurse.seniority = Seniority.SENIOR if SENIOR in skills else nurse.seniority
        nurse.save()
        editing.record_changes(roster, user, current, wanted)
        done.append(f"Gave {len(shifts)} of the open shifts of {roster.period} to {name} (bank)")
    acknowledge_problem(roster)

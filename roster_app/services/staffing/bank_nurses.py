"""Bank and agency nurses, who work only the open shifts that they are given."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from roster_app.i18n import _, ngettext
from roster_app.models import Contract, Roster, Seniority, User, Ward
from roster_app.models.wards import SENIOR
from roster_app.services.errors import Refused
from roster_app.services.rosters import editing
from roster_app.services.rosters.compiled_rules import acknowledge_problem
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.wards.changes import audited_change
from solver.explain import OpenShift
from solver.i18n import N_

BANK_CONTRACT = N_("Bank and agency")


def unused_name(roster: Roster) -> str:
    """The first of “Bank nurse 1”, “Bank nurse 2” and so on that is not in the roster."""
    taken = {nurse.name for nurse in ScoredRoster(roster).compiled.nurses}
    names = (_("Bank nurse %(number)s", number=n) for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


@transaction.atomic
def assign_bank_nurse(roster: Roster, user: User, name: str, shifts: Sequence[OpenShift]) -> None:
    """Give these shifts to the named bank nurse, who is taken to have the skills they need."""
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused(_("One nurse can take one of these shifts a day."))
    roster = editing.locked_roster(roster)
    ward, duties = roster.ward, ScoredRoster(roster).model.duties
    with audited_change(ward, user) as log_entries:
        own: dict[str, Any] = {
            "name": name,
            "is_bank": True,
            "first_day": roster.start,
            "last_day": roster.end,
        }
        contract = _bank_contract(ward)
        nurse = ward.nurses.filter(**own).first() or ward.nurses.create(contract=contract, **own)
        current, wanted, skills = editing.contents_of(roster, [nurse.pk]), {}, set()
        for shift in shifts:
            if current.get((nurse.pk, shift.day), editing.Contents()).duty:
                raise Refused(
                    _(
                        "%(nurse)s works on %(date)s already.",
                        nurse=name,
                        date=roster.dates[shift.day],
                    )
                )
            worked = next(found for found in duties.shifts_in(shift.shift) if found.counts_as_cover)
            wanted[nurse.pk, shift.day] = editing.Contents(
                worked.id + f"/{shift.role}" * bool(shift.role)
            )
            skills |= {shift.skill, shift.role, *worked.skills}
        nurse.skills.add(*ward.skills.filter(name__in=skills - {None, SENIOR}))
        nurse.seniority = Seniority.SENIOR if SENIOR in skills else nurse.seniority
        nurse.save()
        editing.record_changes(roster, user, current, wanted)
        log_entries.append(
            ngettext(
                "Gave %(count)s open shift of %(period)s to %(nurse)s (bank)",
                "Gave %(count)s open shifts of %(period)s to %(nurse)s (bank)",
                len(shifts),
                period=roster.period,
                nurse=name,
            )
        )
    acknowledge_problem(roster)


def _bank_contract(ward: Ward) -> Contract:
    """Made on first use. One that was made in English is found from any language."""
    name = _(BANK_CONTRACT)
    existing = ward.contracts.filter(name__in=(name, BANK_CONTRACT)).first()
    return existing or ward.contracts.create(name=name)

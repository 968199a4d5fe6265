"""Mending a roster that cannot be filled: fixes for its conflicts, and bank nurses."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from django.db import transaction

from roster_app.models import Demand, Roster, Rule, Seniority, User
from roster_app.models.wards import SENIOR
from roster_app.services.errors import Refused
from roster_app.services.optimisation import jobs
from roster_app.services.rosters import editing
from roster_app.services.rosters.compiled_rules import mark_seen
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.wards import setup
from solver.explain import OpenShift
from solver.problem import Demand as DemandEntry

BANK_CONTRACT = "Bank and agency"
UNNAMED = "Bank nurse"


@transaction.atomic
def apply_fix(roster: Roster, user: User, conflict: int, number: int) -> None:
    """One step that she can undo, then optimising again with as little change as possible."""
    roster = editing.locked_roster(roster)
    job = jobs.latest_job(roster)
    try:
        fix = (
            job.outcome["conflicts"][conflict]["fixes"][number]
            if job and not job.reviewed
            else None
        )
    except LookupError:
        fix = None
    if job is None or fix is None:
        raise Refused("This fix is out of date. Press Optimise to see what conflicts now.")
    gaps = [
        (
            (dt.date.fromisoformat(gap["date"]) - roster.start).days,
            DemandEntry(**gap["demand"]),
            gap["nurses"],
        )
        for gap in fix["gaps"]
    ]
    with setup.audited_change(roster.ward, user) as done:
        if fix["kind"] == "unlock":
            day = (dt.date.fromisoformat(fix["date"]) - roster.start).days
            editing.edit(
                roster, user, [editing.Edit(nurse=int(fix["nurse"]), day=day, locked=False)]
            )
        elif fix["kind"] == "bank":
            shifts = [
                OpenShift(day, demand.shift, demand.skill, demand.role, 1)
                for day, demand, _ in gaps
            ]
            assign_bank_nurse(roster, user, _unused_name(roster), shifts)
        elif fix["kind"] == "extra_shift":
            rule = Rule(
                ward=roster.ward, roster=roster, nurse_id=int(fix["nurse"]), definition=fix["rule"]
            )
            editing.record_addition(roster, user, rule)
        else:
            editing.record_addition(roster, user, _lowered(roster, *gaps[0]))
        done.append(f"For {roster.period}: {fix['text']}")
    roster.jobs.update(reviewed=True)
    jobs.request_job(roster, user, jobs.Options(**job.options | {"stay_close": True, "only": ()}))


def _lowered(roster: Roster, day: int, demand: DemandEntry, fewer: int) -> Demand:
    ward = roster.ward
    shift = ward.shifts.filter(key=demand.shift).first()
    return Demand(
        ward=ward,
        shift=shift,
        group="" if shift else demand.shift,
        skill=ward.skills.filter(name=demand.skill or demand.role or "").first(),
        as_role=bool(demand.role),
        date=roster.dates[day],
        minimum=(demand.min or 0) - fewer,
        preferred=demand.preferred,
        maximum=demand.max,
        pricing=demand.model_dump(include=set(Demand.PRICING), exclude_defaults=True),
    )


def _unused_name(roster: Roster) -> str:
    taken = {nurse.name for nurse in ScoredRoster(roster).compiled.nurses}
    return next(name for n in range(1, len(taken) + 2) if (name := f"{UNNAMED} {n}") not in taken)


@transaction.atomic
def assign_bank_nurse(roster: Roster, user: User, name: str, shifts: Sequence[OpenShift]) -> None:
    """She works exactly these shifts, and is taken to have the skills that they ask for."""
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused("One nurse can take one of these shifts a day.")
    roster = editing.locked_roster(roster)
    ward, duties = roster.ward, ScoredRoster(roster).model.duties
    with setup.audited_change(ward, user) as done:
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
    mark_seen(roster)

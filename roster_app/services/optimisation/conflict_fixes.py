"""Applying a fix for a conflict that keeps a roster from being filled."""

import datetime as dt

from roster_app.i18n import _
from roster_app.models import Demand, Grade, Roster, Rule, User
from roster_app.services.drafts import editing, jobs
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.open_shifts import filling
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import compiled_rules_for
from solver.explain import OpenShift
from solver.problem import Demand as DemandEntry


@writing()
def apply_fix(roster: Roster, user: User, conflict: int, number: int) -> None:
    """Apply a fix that the latest job offered, as an undo entry, and optimise again from there."""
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
        raise Refused(_("This fix is out of date. Press Optimise to see what conflicts now."))
    gaps = [
        (
            (dt.date.fromisoformat(gap["date"]) - roster.start).days,
            DemandEntry(**gap["demand"]),
            gap["nurses"],
        )
        for gap in fix["gaps"]
    ]
    with audited_change(roster.ward, user) as log_entries:
        if fix["kind"] == "unlock":
            day = (dt.date.fromisoformat(fix["date"]) - roster.start).days
            editing.edit(
                roster, user, [editing.Edit(nurse=int(fix["nurse"]), day=day, locked=False)]
            )
        elif fix["kind"] == "bank":
            shifts = [
                OpenShift(
                    day, _shift_for(roster, demand), demand.skill, demand.role, 1, demand.grade
                )
                for day, demand, _nurses in gaps
            ]
            _book_bank_nurses(roster, user, shifts)
        elif fix["kind"] == "extra_shift":
            rule = Rule(
                ward=roster.ward, roster=roster, nurse_id=int(fix["nurse"]), definition=fix["rule"]
            )
            editing.record_addition(roster, user, rule)
        else:
            editing.record_addition(roster, user, _lowered_demand(roster, *gaps[0]))
        log_entries.append(_("For %(period)s: %(fix)s", period=roster.period, fix=fix["text"]))
    roster.jobs.update(reviewed=True)
    jobs.request_job(roster, user, jobs.Options(**job.options | {"stay_close": True, "only": ()}))


def _book_bank_nurses(roster: Roster, user: User, shifts: list[OpenShift]) -> None:
    """Book one bank nurse for all the shifts, or several where the musts do not let one do it."""
    try:
        filling.book_unnamed(roster, user, shifts)
    except Refused:
        if len(shifts) == 1:
            raise
        _book_bank_nurses(roster, user, shifts[::2])
        _book_bank_nurses(roster, user, shifts[1::2])


def _shift_for(roster: Roster, demand: DemandEntry) -> str:
    """The demand's shift or, for a time of day, the shortest of those that cover the most of it."""
    if demand.minutes is None:
        return demand.target
    opens, closes = demand.minutes
    shifts = compiled_rules_for(roster).model.duties.shifts.values()
    covering = (shift for shift in shifts if shift.counts_as_cover and not shift.on_call)
    return max(
        covering, key=lambda s: (min(s.closes, closes) - max(s.opens, opens), -s.paid_seconds)
    ).id


def _lowered_demand(roster: Roster, day: int, demand: DemandEntry, fewer: int) -> Demand:
    ward = roster.ward
    shift = ward.shifts.filter(key=demand.shift).first()
    return Demand(
        ward=ward,
        shift=shift,
        group="" if shift else demand.shift or "",
        start=demand.start,
        end=demand.end,
        grade=Grade.objects.filter(name=demand.grade).first(),
        skill=ward.skills.filter(name=demand.skill or demand.role or "").first(),
        as_role=bool(demand.role),
        date=roster.dates[day],
        minimum=(demand.min or 0) - fewer,
        preferred=demand.preferred,
        maximum=demand.max,
        pricing=demand.model_dump(include=set(Demand.PRICING), exclude_defaults=True),
    )

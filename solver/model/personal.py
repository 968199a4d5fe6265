"""Leave, shifts elsewhere, requests and locks as primitives."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from solver.i18n import N_, _, format_date, format_list
from solver.model.contexts import leave_days
from solver.model.cover import describe_minutes
from solver.primitives import Cell, Count, Finding, Limits, Priority, Weighting
from solver.rules.context import Context
from solver.rules.requests import REQUESTS, judged_days, protected_eves, request_terms, unmet_by
from solver.ward.duties import DutySet
from solver.ward.people import Leave, Lock, Request
from solver.ward.spec import minutes_of

LEAVE = Weighting(hard=True, weight=0, rule="leave", heading=N_("Working on leave"))
AWAY = Weighting(hard=True, weight=0, rule="leave", heading=N_("Working while away"))
"""The weighting of unpaid leave, which is how a ward is told of an absence without its reason."""
ELSEWHERE = Weighting(hard=True, weight=0, rule="elsewhere", heading=N_("In two places at once"))


def expand_leave(context: Context, entries: Iterable[Leave]) -> Iterator[Cell]:
    duties = context.ward_duties
    barred: dict[bool, dict[int, DutySet]] = {
        paid: defaultdict(frozenset) for paid in (True, False)
    }
    for leave in entries:
        around = duties.around(*leave.minutes) if leave.minutes else {0: duties.working}
        for day in leave_days(leave, context.period, 0):
            for offset, overlapping in around.items():
                barred[leave.paid][day + offset] |= overlapping
    unpaid = {day: found - barred[True][day] for day, found in barred[False].items()}
    yield from _absent(
        context, LEAVE, barred[True], N_("%(nurse)s works %(shift)s on %(date)s, while on leave")
    )
    yield from _absent(
        context, AWAY, unpaid, N_("%(nurse)s works %(shift)s on %(date)s, while away")
    )


def expand_elsewhere(context: Context) -> Iterator[Cell]:
    duties = context.ward_duties
    barred: dict[int, DutySet] = defaultdict(
        frozenset, dict.fromkeys(context.elsewhere, duties.working)
    )
    for entry in context.nurse.elsewhere:
        if -1 <= (day := context.period.day(entry.date)) <= context.period.length:
            around = duties.around(*minutes_of(entry.start, entry.end), on_call=not entry.call_out)
            for offset, overlapping in around.items():
                barred[day + offset] |= overlapping
    return _absent(
        context,
        ELSEWHERE,
        barred,
        N_("%(nurse)s works %(shift)s on %(date)s, while working elsewhere"),
    )


def _absent(
    context: Context, weighting: Weighting, barred: Mapping[int, DutySet], key: str
) -> Iterator[Cell]:
    def sentence(found: Finding) -> str:
        return _(key, nurse=context.name, shift=context.cell(found), date=context.dates(found))

    days_by_duties = defaultdict(list)
    for day in sorted(barred):
        days_by_duties[barred[day]].append(day)
    for duties, days in days_by_duties.items():
        yield from context.avoid(weighting, sentence, days, duties, Priority.ABSENCE)


def expand_request(context: Context, request: Request) -> Iterator[Cell | Count]:
    """A request's primitives. A standing one is reported once, with all its unmet days."""
    duties = context.ward_duties
    weighting = Weighting(
        request.hard, request.weight or 0, REQUESTS, N_("Requests not met"), request
    )
    eves = protected_eves(context, request)

    def cells(days: Iterable[int], unmet: DutySet, offset: int = 0) -> Iterator[Cell]:
        def sentence(found: Finding) -> str:
            return _asked(context, request, (day - offset for day in found.days))

        found = context.avoid(weighting, sentence, (day + offset for day in days), unmet)
        return (replace(cell, reported_once=True) for cell in found)

    def sentence(found: Finding) -> str:
        return _asked(context, request, sorted({day + (day in eves) for day in found.days}))

    if eves and not request.hard:
        terms = request_terms(context, request)
        yield from context.count(weighting, sentence, terms, Limits(most=0), here_only=True)
        return
    days = judged_days(context, request)
    around = duties.around(*request.minutes) if request.minutes else {0: unmet_by(request, duties)}
    for offset, unmet in around.items():
        yield from cells(days, unmet, offset)
    yield from cells((eve + 1 for eve in eves), duties.overnight, -1)


def _asked(context: Context, request: Request, days: Iterable[int]) -> str:
    dates = format_list(format_date(context.period.date(day)) for day in days)
    place: dict[str, str] = {"nurse": context.name, "date": dates}
    if request.minutes:
        return _(
            "%(nurse)s asked not to work %(times)s on %(date)s",
            times=describe_minutes(request.minutes),
            **place,
        )
    if request.shift:
        place["shift"] = context.duties.describe_names([request.shift])
        if request.want == "on":
            return _("%(nurse)s asked for %(shift)s on %(date)s", **place)
        return _("%(nurse)s asked not to work %(shift)s on %(date)s", **place)
    if request.want == "on":
        return _("%(nurse)s asked to work on %(date)s", **place)
    return _("%(nurse)s asked for %(date)s off", **place)


def expand_lock(context: Context, lock: Lock) -> Cell:
    duties = context.ward_duties
    kept = duties.matching(lock.shift)

    def sentence(found: Finding) -> str:
        return _(
            "%(nurse)s is locked to %(locked)s on %(date)s, but has %(shift)s",
            nurse=context.name,
            locked=duties.describe(min(kept)),
            date=context.dates(found),
            shift=context.cell(found),
        )

    day = context.period.day(lock.date)
    weighting = Weighting(True, 0, "lock", N_("Locked cell changed"), lock)
    return Cell(weighting, sentence, (day,), duties.flags(duties.all - kept), Priority.LOCK)

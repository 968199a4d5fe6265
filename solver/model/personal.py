"""Leave, requests and locks as primitives."""

from collections.abc import Iterator

from solver.i18n import N_, _
from solver.primitives import Cell, Finding, Weighting
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.people import Leave, Lock, Request
from solver.ward.period import Period

LEAVE = Weighting(hard=True, weight=0, rule="leave", heading=N_("Working on leave"))
REQUESTS = "requests"


def leave_days(leave: Leave, period: Period, known_days: int) -> range:
    """The days of this leave that fall in the period, in its weeks or in the known history."""
    first = max(period.day(leave.first), -max(known_days, 7))
    return range(first, min(period.day(leave.last) + 1, period.length + 7))


def request_days(request: Request, period: Period) -> tuple[int, ...]:
    return (period.day(request.date),) if request.date else period.on(request.weekdays)


def expand_leave(context: Context, days: set[int]) -> Iterator[Cell]:
    def sentence(found: Finding) -> str:
        return _(
            "%(nurse)s works %(shift)s on %(date)s, while on leave",
            nurse=context.name,
            shift=context.shifts(found),
            date=context.dates(found),
        )

    return context.avoid(LEAVE, sentence, context.inside(sorted(days)), context.duties.working)


def expand_request(context: Context, request: Request) -> Iterator[Cell]:
    duties = context.duties

    def sentence(found: Finding) -> str:
        place = {"nurse": context.name, "date": context.dates(found)}
        if request.shift:
            place["shift"] = duties.describe_names([request.shift])
            if request.want == "on":
                return _("%(nurse)s asked for %(shift)s on %(date)s", **place)
            return _("%(nurse)s asked not to work %(shift)s on %(date)s", **place)
        if request.want == "on":
            return _("%(nurse)s asked to work on %(date)s", **place)
        return _("%(nurse)s asked for %(date)s off", **place)

    weighting = Weighting(
        request.hard, request.weight or 0, REQUESTS, N_("Requests not met"), request
    )
    return context.avoid(
        weighting, sentence, request_days(request, context.period), unmet_by(request, duties)
    )


def unmet_by(request: Request, duties: Duties) -> DutySet:
    meant = duties.named(request.shift) if request.shift else duties.working
    return meant if request.want == "off" else duties.all - meant


def expand_lock(context: Context, lock: Lock) -> Cell:
    duties = context.duties
    kept = duties.matching(lock.shift)

    def sentence(found: Finding) -> str:
        return _(
            "%(nurse)s is locked to %(locked)s on %(date)s, but has %(shift)s",
            nurse=context.name,
            locked=duties.describe(min(kept)),
            date=context.dates(found),
            shift=context.shifts(found),
        )

    day = context.period.day(lock.date)
    weighting = Weighting(True, 0, "lock", N_("Locked cell changed"), lock)
    return Cell(weighting, sentence, (day,), duties.flags(duties.all - kept), is_lock=True)

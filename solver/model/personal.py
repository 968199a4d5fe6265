"""Leave, requests and locks as primitives."""

from collections.abc import Iterator

from solver.primitives import Cell, Finding, Weighting
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet
from solver.ward.people import Leave, Lock, Request
from solver.ward.period import Period

LEAVE = Weighting(hard=True, weight=0, rule="leave", title="Working on leave")
REQUESTS = "requests"


def leave_days(leave: Leave, period: Period, known_days: int) -> range:
    """The days of this leave that fall in the period, in its weeks or in the known history."""
    first = max(period.day(leave.first), -max(known_days, 7))
    return range(first, min(period.day(leave.last) + 1, period.length + 7))


def request_days(request: Request, period: Period) -> tuple[int, ...]:
    return (period.day(request.date),) if request.date else period.on(request.weekdays)


def expand_leave(context: Context, days: set[int]) -> Iterator[Cell]:
    def say(found: Finding) -> str:
        return f"{context.who} works {context.what(found)} on {context.when(found)}, while on leave"

    return context.avoid(LEAVE, say, context.inside(sorted(days)), context.duties.working)


def expand_request(context: Context, request: Request) -> Iterator[Cell]:
    duties = context.duties

    def say(found: Finding) -> str:
        when = context.when(found)
        if request.shift:
            verb = "for" if request.want == "on" else "not to work"
            return f"{context.who} asked {verb} {duties.describe_names([request.shift])} on {when}"
        wish = f"to work on {when}" if request.want == "on" else f"for {when} off"
        return f"{context.who} asked {wish}"

    weighting = Weighting(request.hard, request.weight or 0, REQUESTS, "Requests not met", request)
    return context.avoid(
        weighting, say, request_days(request, context.period), unmet_by(request, duties)
    )


def unmet_by(request: Request, duties: Duties) -> DutySet:
    meant = duties.named(request.shift) if request.shift else duties.working
    return meant if request.want == "off" else duties.all - meant


def expand_lock(context: Context, lock: Lock) -> Cell:
    duties = context.duties
    kept = duties.matching(lock.shift)

    def say(found: Finding) -> str:
        locked = f"is locked to {duties.describe(min(kept))} on {context.when(found)}"
        return f"{context.who} {locked}, but has {context.what(found)}"

    day = context.period.day(lock.date)
    weighting = Weighting(True, 0, "lock", "Locked cell changed", lock)
    return Cell(weighting, say, (day,), duties.flags(duties.all - kept), is_lock=True)

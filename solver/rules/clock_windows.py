"""Windows of hours that slide by the clock, and so hold parts of shifts."""

import functools

from solver.primitives import Term
from solver.ward.duties import Duties
from solver.ward.spec import DAY_MINUTES


@functools.lru_cache(maxsize=32)
def openings(duties: Duties) -> list[int]:
    """The times of day, in minutes, at one of which the fullest window of any row begins.

    That is where a shift starts, or also where one ends if breaks make some shifts denser.
    """
    shifts = {part.shift for duty in duties.items for part in duty if part.shift.paid_seconds}
    times = {shift.opens for shift in shifts}
    if len({shift.paid_seconds / (shift.closes - shift.opens) for shift in shifts}) > 1:
        times |= {shift.closes % DAY_MINUTES for shift in shifts}
    return sorted(times)


def terms(duties: Duties, days: range, minute: int) -> list[Term]:
    """The paid seconds in the window that is as long as `days`, and begins at this time of day."""
    closes = len(days) * DAY_MINUTES + minute
    found = []
    for number in range(-1, len(days) + 1):
        midnight = number * DAY_MINUTES
        values = _within(duties, max(minute - midnight, 0), min(closes - midnight, 2 * DAY_MINUTES))
        if any(values):
            found.append(Term((days.start + number,), values))
    return found


@functools.lru_cache(maxsize=1024)
def _within(duties: Duties, opens: int, closes: int) -> tuple[int, ...]:
    """Each duty's paid seconds between two times. A break is spread over its shift."""
    return tuple(
        sum(
            shift.paid_seconds
            * max(0, min(closes, shift.closes) - max(opens, shift.opens))
            // (shift.closes - shift.opens)
            for shift, _role in duty
        )
        for duty in duties.items
    )

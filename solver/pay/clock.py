"""Cutting a shift into pieces, within each of which the same windows hold."""

import datetime as dt
import functools
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from solver.pay.work import Calendar, Minutes, PayRules, Work
from solver.problem.pay_scheme import Window
from solver.ward.spec import DAY_MINUTES


class Piece(NamedTuple):
    hours: float
    windows: tuple[Window, ...] = ()
    """The highest of each group."""
    is_holiday: bool = False


def pieces_of(work: Work) -> tuple[Piece, ...]:
    """The paid hours of some work in the order of the clock."""
    if "on_call" in work.kinds:
        return (Piece(work.hours),)
    shift = work.date, work.minutes, work.gaps, work.hours
    return _pieces(work.rules, work.calendar, work.rate.grade.band, *shift)


@functools.lru_cache(4096)
def _pieces(
    rules: PayRules,
    calendar: Calendar,
    band: int | None,
    date: dt.date,
    minutes: Minutes,
    gaps: tuple[Minutes, ...],
    hours: float,
) -> tuple[Piece, ...]:
    windows = rules.scheme.windows
    times = {0, *(minute % DAY_MINUTES for window in windows for minute in window.minutes or ())}
    days = range(minutes[0] // DAY_MINUTES, minutes[1] // DAY_MINUTES + 1)
    cuts = {day * DAY_MINUTES + time for day in days for time in times}.union(minutes, *gaps)
    stretches = list(pairwise(sorted(cut for cut in cuts if minutes[0] <= cut <= minutes[1])))
    whole = [
        window for window in windows if window.whole_shift and _is_mostly_in(window, stretches)
    ]
    worked = [own for own in stretches if not any(low <= own[0] < high for low, high in gaps)]
    if not (on_clock := sum(closes - opens for opens, closes in worked)):
        return (Piece(hours),)
    pieces = []
    for opens, closes in worked:
        day = date + dt.timedelta(opens // DAY_MINUTES)
        holding = [window for window in windows if window in whole or window.holds_at(opens)]
        paid = hours * (closes - opens) / on_clock
        if rules.scheme.as_elapsed:
            paid = max(paid + _hours_gained(date, (opens, closes), calendar.time_zone), 0)
        is_holiday = day in calendar.holidays
        pieces.append(Piece(paid, _highest(holding, band, day, is_holiday), is_holiday))
    return tuple(pieces)


def _is_mostly_in(window: Window, stretches: list[Minutes]) -> bool:
    lengths = ((closes - opens, window.holds_at(opens)) for opens, closes in stretches)
    return sum(length if is_in else -length for length, is_in in lengths) > 0


def _highest(
    windows: list[Window], band: int | None, date: dt.date, is_holiday: bool
) -> tuple[Window, ...]:
    ranked = [(w.figure(band), w.rank_on(date, is_holiday), w) for w in windows]
    by_group = {w.group: w for _figure, rank, w in sorted(ranked, key=lambda r: r[:2]) if rank}
    return tuple(by_group.values())


def _hours_gained(date: dt.date, minutes: Minutes, time_zone: str) -> float:
    """How much more time passes between two readings of the clock than the clock shows."""
    midnight = dt.datetime.combine(date, dt.time(), ZoneInfo(time_zone))
    before, after = (
        (midnight + dt.timedelta(minutes=minute)).utcoffset() or dt.timedelta()
        for minute in minutes
    )
    return (before - after) / dt.timedelta(hours=1)

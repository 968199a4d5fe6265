"""Which of a person's hours are overtime, day by day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from solver.pay.work import Basis, PayRules
from solver.problem.pay_scheme import Scheme

Period = tuple[dt.date, int]


class DayHours(NamedTuple):
    date: dt.date
    rules: PayRules
    share: float
    rostered: float
    extra: float
    """The hours of extra shifts that are paid, and that count towards overtime."""
    absent: float
    """The hours of paid absence."""


class Above(NamedTuple):
    """How many of a day's rostered and extra hours are overtime."""

    rostered: float
    extra: float


def counts_as(scheme: Scheme, basis: Basis, band: int | None) -> Literal["rostered", "extra", None]:
    """How a shift counts towards overtime, if it does."""
    rule = scheme.overtime
    if not rule or basis == Basis.AGENCY or (band and band > (rule.highest_band or band)):
        return None
    if basis == Basis.CONTRACT or (basis == Basis.OWED and rule.is_statutory):
        return "rostered"
    return "extra" if basis == Basis.OVERTIME or rule.is_statutory else None


def overtime_by_day(days: Iterable[DayHours]) -> dict[dt.date, Above]:
    """Count hours against the thresholds: absences first, then rostered hours, then extra ones.

    In that order an extra shift is the overtime, and not a rostered one that comes after it.
    Where rostered hours go to the balance, the contract's hours stand in for them.
    """
    periods: dict[Period, list[DayHours]] = defaultdict(list)
    for day in sorted(days, key=lambda day: day.date):
        if day.rules.scheme.overtime:
            periods[day.rules.overtime_period(day.date)].append(day)
    return {
        day.date: above
        for (_start, length), own in periods.items()
        for day, above in zip(own, _in_period(own, length), strict=True)
        if any(above)
    }


def _in_period(days: list[DayHours], length: int) -> list[Above]:
    last = days[-1]
    rule = last.rules.scheme.overtime
    assert rule
    limit = rule.hours or float("inf")
    limit *= length / 7 if rule.per == "average_week" else 1
    daily = [_in_day(day) for day in days]
    if last.rules.pays_all_overtime:
        room = limit - sum(day.absent for day in days) * rule.counts_leave
        rostered, room = _beyond(
            [d.rostered - o.rostered for d, o in zip(days, daily, strict=True)], room
        )
    else:
        rostered, room = [0.0] * len(days), limit * (1 - last.share) if rule.hours else limit
    extra, room = _beyond([d.extra - o.extra for d, o in zip(days, daily, strict=True)], room)
    return [
        Above(round(own.rostered + more_rostered, 6), round(own.extra + more_extra, 6))
        for own, more_rostered, more_extra in zip(daily, rostered, extra, strict=True)
    ]


def _in_day(day: DayHours) -> Above:
    rule = day.rules.scheme.overtime
    if not (rule and rule.day_hours):
        return Above(0, 0)
    (rostered, extra), _room = _beyond([day.rostered, day.extra], rule.day_hours)
    return Above(rostered * day.rules.pays_all_overtime, extra)


def _beyond(hours: list[float], room: float) -> tuple[list[float], float]:
    """How much of each figure in turn does not fit into the room, and the room that is left."""
    beyond = []
    for own in hours:
        beyond.append(own - min(max(room, 0), own))
        room -= own
    return beyond, room

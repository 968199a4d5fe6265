"""The days of a problem by number. Day 0 is the first; earlier days are negative."""

import datetime as dt
import functools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from solver.i18n import format_date_range
from solver.ward.shift import Shift
from solver.ward.spec import DAY_MINUTES, WEEKDAYS, Weekday

_MINUTE = dt.timedelta(minutes=1)
_CLOCK_MARGIN_DAYS = 14
_CLOCK_STEP_MINUTES = 15
ALWAYS = range(-(10**7), 10**7)
"""Every day that a date can name."""


@dataclass(frozen=True)
class Period:
    start: dt.date
    length: int
    holiday_dates: frozenset[dt.date] = frozenset()
    closed_dates: frozenset[dt.date] = frozenset()
    week_starts: Weekday = "mon"
    time_zone: str | None = None
    unknown: frozenset[int] = frozenset()
    """The days of which nothing is known."""

    @functools.cached_property
    def days(self) -> range:
        return range(self.length)

    def date(self, day: int) -> dt.date:
        return dt.date.fromordinal(self.start.toordinal() + day)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    def between(self, first: dt.date | None, last: dt.date | None) -> range:
        """The days from one date to another inclusive, in the period or not. None is no limit."""
        return range(
            self.day(first) if first else ALWAYS.start, self.day(last) + 1 if last else ALWAYS.stop
        )

    def is_holiday(self, day: int) -> bool:
        return self.date(day) in self.holiday_dates

    def is_cancelled(self, shift: Shift, day: int) -> bool:
        """Whether the ward is closed, or it is a public holiday on which the shift does not run."""
        return self.date(day) in self.closed_dates or (
            shift.not_on_holidays and self.is_holiday(day)
        )

    def weekday(self, day: int) -> Weekday:
        return WEEKDAYS[(self.start.weekday() + day) % 7]

    def on(self, weekdays: Collection[str]) -> tuple[int, ...]:
        """The days of the period that fall on these weekdays, or on "holiday" if it is listed."""
        first = self.start.weekday()
        days = {
            day
            for number, weekday in enumerate(WEEKDAYS)
            if weekday in weekdays
            for day in self.days[(number - first) % 7 :: 7]
        }
        if "holiday" in weekdays:
            days.update(day for day in map(self.day, self.holiday_dates) if day in self.days)
        return tuple(sorted(days))

    def weeks(self) -> list[range]:
        """Every week, from the ward's first weekday, that touches the period."""
        return self.blocks(WEEKDAYS.index(self.week_starts) - self.start.weekday(), 7)

    def blocks(self, anchor: int, size: int) -> list[range]:
        """The blocks of `size` days that touch the period, where one block starts on `anchor`."""
        return [range(first, first + size) for first in range(-(-anchor % size), self.length, size)]

    def months(self) -> list[range]:
        """Every calendar month that touches the period."""
        firsts = dict.fromkeys(self.date(day).replace(day=1) for day in self.days)
        return [
            range(self.day(first), self.day((first + dt.timedelta(31)).replace(day=1)))
            for first in firsts
        ]

    def weekends(self, weekend: Sequence[Weekday], since: int = 0) -> list[range]:
        """Every whole weekend that touches the days from `since` to the end of the period."""
        earliest = since - len(weekend) + 1
        first = earliest + (WEEKDAYS.index(weekend[0]) - self.start.weekday() - earliest) % 7
        return [range(day, day + len(weekend)) for day in range(first, self.length, 7)]

    def later(self, minute: int, elapsed: int) -> int:
        """What the clock shows `elapsed` real minutes later. Both count from day 0's midnight."""
        shown = minute + elapsed
        return shown + sum(jump for at, jump in self.clock_changes if minute <= at <= shown)

    @functools.cached_property
    def clock_changes(self) -> tuple[tuple[int, int], ...]:
        """The minute at which each change near the period happens, and how far the clock jumps."""
        if not self.time_zone:
            return ()
        midnight = dt.datetime.combine(self.start, dt.time(), ZoneInfo(self.time_zone))

        def offset(minute: int) -> int:
            moment = midnight + minute * _MINUTE
            return (moment.utcoffset() or dt.timedelta()) // _MINUTE

        changes = []
        for day in range(-_CLOCK_MARGIN_DAYS, self.length + _CLOCK_MARGIN_DAYS):
            first, last = day * DAY_MINUTES, (day + 1) * DAY_MINUTES
            if jump := offset(last) - offset(first):
                steps = range(first, last + 1, _CLOCK_STEP_MINUTES)
                # A skipped hour still has the old offset, so a forward change lies before it.
                changed = next(minute for minute in steps if offset(minute) != offset(first))
                changes.append((changed - max(jump, 0), jump))
        return tuple(changes)

    def describe(self, days: Sequence[int]) -> str:
        """The first to the last of these days in words: "9 Jan", "6–10 Jan", "30 Jan–2 Feb"."""
        return format_date_range(self.date(days[0]), self.date(days[-1]))


def common(one: range, other: range) -> range:
    """The days that are in both."""
    return range(max(one.start, other.start), min(one.stop, other.stop))

"""The days of a problem by number. Day 0 is the first; earlier days are negative."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from solver.i18n import format_date_range
from solver.ward.spec import WEEKDAYS, Weekday


@dataclass(frozen=True)
class Period:
    start: dt.date
    length: int
    holiday_dates: frozenset[dt.date] = frozenset()

    @property
    def days(self) -> range:
        return range(self.length)

    def date(self, day: int) -> dt.date:
        return self.start + dt.timedelta(day)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    def weekday(self, day: int) -> Weekday:
        return WEEKDAYS[(self.start.weekday() + day) % 7]

    def on(self, weekdays: Collection[str]) -> tuple[int, ...]:
        """The days of the period that fall on these weekdays, or on "holiday" if it is listed."""
        return tuple(
            day
            for day in self.days
            if self.weekday(day) in weekdays
            or ("holiday" in weekdays and self.date(day) in self.holiday_dates)
        )

    def weeks(self) -> list[range]:
        """Every week from Monday to Sunday that touches the period."""
        mondays = range(-self.start.weekday(), self.length, 7)
        return [range(monday, monday + 7) for monday in mondays]

    def weekends(self, weekend: Sequence[Weekday], since: int = 0) -> list[range]:
        """Every whole weekend that touches the days from `since` to the end of the period."""
        firsts = range(since - len(weekend) + 1, self.length)
        return [range(day, day + len(weekend)) for day in firsts if self.weekday(day) == weekend[0]]

    def describe(self, days: Sequence[int]) -> str:
        """The first to the last of these days in words: "9 Jan", "6–10 Jan", "30 Jan–2 Feb"."""
        return format_date_range(self.date(days[0]), self.date(days[-1]))

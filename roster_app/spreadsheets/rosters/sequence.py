"""Counting on from a first day through a roster's headings, over gaps and slips."""

import datetime as dt
from collections.abc import Collection, Sequence
from typing import NamedTuple

from roster_app.spreadsheets.rosters.days import Day

ONE_DAY = dt.timedelta(1)
_LONGEST_BARE_GAP, _LONGEST_GAP = 7, 35
_MOST_LEADING_IN = 15


class DateSequence(NamedTuple):
    dates: list[dt.date]
    slips: list[int]
    """The days whose heading says something else than their date."""
    jumps: int

    @property
    def cost(self) -> int:
        return len(self.slips) + self.jumps


def first_dated(days: Sequence[Day]) -> list[tuple[int, Day]]:
    """The first two headings that have the day of a month, with their places. A few may lead in."""
    leading = enumerate(days[:_MOST_LEADING_IN])
    return [(at, day) for at, day in leading if any(guess.day for guess in day.guesses)][:2]


def sequences(
    days: Sequence[Day], years: set[int], block_starts: Collection[int]
) -> dict[dt.date, DateSequence]:
    """The smoothest ways to date the headings, by their first day."""
    firsts = {
        date - offset * ONE_DAY
        for offset, day in first_dated(days)
        for guess in day.guesses
        for date in guess.dates(years)
    }
    found = {first: counted for first in firsts if (counted := count_on(days, first, block_starts))}
    least = min((sequence.cost for sequence in found.values()), default=0)
    if any(sequence.cost == least and not sequence.slips for sequence in found.values()):
        found = {first: sequence for first, sequence in found.items() if not sequence.slips}
    # Across a month's end, the number of jumps depends on the month's length.
    return {
        first: sequence
        for first, sequence in found.items()
        if sequence.cost == least or (least and not sequence.slips and sequence.jumps == least + 1)
    }


def count_on(
    days: Sequence[Day], first: dt.date, block_starts: Collection[int]
) -> DateSequence | None:
    """Date the headings by counting on from `first`; None if too many contradict it."""
    found = (_count_on(days, first, day_first, block_starts) for day_first in (True, False))
    return min(filter(None, found), key=lambda sequence: sequence.cost, default=None)


def _count_on(
    days: Sequence[Day], first: dt.date, day_first: bool, block_starts: Collection[int]
) -> DateSequence | None:
    def fits(at: int, date: dt.date) -> bool:
        guesses = days[at].guesses if at < len(days) else ()
        return any(g.fits(date) and g.day_first in (None, day_first) for g in guesses)

    def after_a_jump(at: int, date: dt.date) -> dt.date | None:
        has_month = any(guess.month for guess in days[at].guesses)
        ahead = range(1, _LONGEST_GAP if has_month else _LONGEST_BARE_GAP)
        options = [date + step * ONE_DAY for step in ahead]
        if at in block_starts:  # Another team's days, or a month from anywhere in the year.
            options += [dates[start] for start in block_starts if start < at]
            years = {date.year - 1, date.year, date.year + 1}
            named = (d for g in days[at].guesses if g.month for d in g.dates(years))
            options += sorted(named, key=lambda other: abs(other - date))
        elif at == 0 or fits(at + 1, date + ONE_DAY):
            return None
        return next((option for option in options if at and fits(at, option)), None)

    dates: list[dt.date] = []
    slips, jumps = [], 0
    for at in range(len(days)):
        date = dates[-1] + ONE_DAY if dates else first
        if not fits(at, date):
            if later := after_a_jump(at, date):
                date, jumps = later, jumps + 1
            else:
                slips.append(at)
            if len(slips) > 1 + len(days) // 15:
                return None
        dates.append(date)
    return DateSequence(dates, slips, jumps)

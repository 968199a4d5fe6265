"""What the headings of a roster's days say, and the titles around them."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from roster_app.spreadsheets.calendar_words import weekday_run
from roster_app.spreadsheets.dates import DateGuess, guesses, undated_day
from roster_app.spreadsheets.layout import Block
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.titles import mentions

ANY_DATE = (DateGuess(),)


class Day(NamedTuple):
    row: int
    columns: list[int]
    """The day's columns: several under a merged heading."""
    guesses: tuple[DateGuess, ...]

    def on_weekdays(self, weekdays: frozenset[int]) -> "Day":
        narrowed = (guess._replace(weekdays=guess.weekdays & weekdays) for guess in self.guesses)
        return self._replace(guesses=tuple(narrowed))


def heading_column(table: Table, line: int, day: Sequence[int]) -> int:
    """The column of a day that has its date, or else any text."""
    return max(day, key=lambda c: (bool(guesses(table.raw(line, c))), bool(table.raw(line, c))))


def weekdays_in(table: Table, line: int, days: Sequence[Sequence[int]]) -> list[frozenset[int]]:
    """The weekday of each day, if the line names them."""
    texts = (next(filter(None, (table.raw(line, c) for c in day)), "") for day in days)
    filled = list(takewhile(bool, texts))
    return weekday_run(filled) if len(filled) == len(days) else []


def days_of(table: Table, block: Block) -> list[Day]:
    """The days of a block. Headings that are mostly no dates, such as I, II, could be any date."""
    if block.heading is None:
        return [Day(min(block.lines, default=0), list(day), ANY_DATE) for day in block.days]
    line = block.heading
    columns = [heading_column(table, line, day) for day in block.days]
    texts = [table.raw(line, column) for column in columns]
    is_dated = 2 * sum(bool(guesses(text)) for text in texts) > sum(map(bool, texts))
    is_dated = is_dated and not weekdays_in(table, line, block.days)
    return [
        Day(line, [column], guesses(text) or undated_day(text) if is_dated and text else ANY_DATE)
        for column, text in zip(columns, texts, strict=True)
    ]


def with_weekdays(table: Table, block: Block, days: list[Day]) -> list[Day]:
    """The days, narrowed by a line of weekdays near their headings if there is one."""
    for offset in (0, -1, 1, -2, 2) if block.heading is not None else ():
        if weekdays := weekdays_in(table, days[0].row + offset, block.days):
            return [day.on_weekdays(its) for day, its in zip(days, weekdays, strict=True)]
    return days


def titles_of(table: Table, line: int, columns: Sequence[int], names: Sequence[int]) -> list[str]:
    """The text above a roster's days. Where they run down, also months beside or among them."""
    if not table.is_turned:
        return table.titles(line, columns[0])
    above = [
        [table.raw(row, column) for row in range(line + 1 if column in names else len(table.rows))]
        for column in range(columns[0])
    ]
    beside = {
        text: None
        for row in range(line + 1)
        for text in table.rows[row][columns[0] : columns[-1] + 1]
        if len(text) > 1 and not guesses(text) and mentions([text]).months
    }
    return [*(" ".join(dict.fromkeys(cells)).strip() for cells in above), *beside]

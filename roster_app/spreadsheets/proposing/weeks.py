"""Rosters with a line for each week, which is dated by its first day."""

from dataclasses import replace
from itertools import pairwise

from roster_app.spreadsheets.dates import follows_a_week_after, guesses
from roster_app.spreadsheets.layout import Block
from roster_app.spreadsheets.rosters.days import Day
from roster_app.spreadsheets.table import Table

_ENOUGH_WEEKS = 3
_HEADER_WITHIN = 10


def _are_weeks(texts: list[str]) -> bool:
    steps = [follows_a_week_after(after, text) for text, after in pairwise(texts)]
    return len(texts) >= _ENOUGH_WEEKS and all(steps)


def find_weeks(table: Table) -> list[Day]:
    """A line of dates that are a week apart."""
    for line, cells in enumerate(table.rows[:_HEADER_WITHIN]):
        dated = [column for column, text in enumerate(cells) if text and guesses(text)]
        if _are_weeks([cells[column] for column in dated]):
            return [Day(line, [column], guesses(cells[column])) for column in dated]
    return []


def by_week(table: Table, block: Block) -> list[Block]:
    """Split a block into weeks, if its days are weekdays and a column beside them has the dates."""
    if len(block.days) > 7 or any(guesses(table.raw(block.heading or 0, c)) for c in block.columns):
        return [block]
    for column in range(block.columns[0]):
        dated = {line: text for line in block.lines if guesses(text := table.raw(line, column))}
        firsts = [line for line, text in dated.items() if text != dated.get(line - 1)]
        if _are_weeks([dated[line] for line in firsts]):
            return [
                replace(
                    block, lines={n: kind for n, kind in block.lines.items() if first <= n < end}
                )
                for first, end in pairwise([*firsts, len(table.rows)])
            ]
    return [block]

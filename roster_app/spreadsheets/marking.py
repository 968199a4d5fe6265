"""Turning what the user points at into marks, which are the fixed part of a layout."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import IGNORED, OF_NAMES, role_of_heading
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.layout import Block, Direction, Layout, LineKind, Part
from roster_app.spreadsheets.rosters.days import weekdays_in
from roster_app.spreadsheets.table import Area, Table
from roster_app.spreadsheets.words import share
from solver.i18n import N_
from solver.problem import InputError

Action = Literal["days", "more-days", "names", "table", "person", "continues", "left-out"]
Days = tuple[tuple[int, ...], ...]

_LOOK_BELOW = 30
_SELECT_THE_DAYS = N_("Select the headings of the days, from the first to the last.")


def mark(table: Table, marks: Layout, shown: Layout, action: Action, area: Area) -> Layout:
    """The marks after the user has said what an area is. `shown` is the layout that they saw."""
    if action == "table":
        return replace(marks, area=area)
    if action == "days" or action == "more-days":
        return _mark_days(table, marks, shown, area, are_more=action == "more-days")
    is_wide = len(area.columns) > len(area.rows)
    direction = shown.direction
    if action == "names" and area.rows[1:] != area.columns[1:] and max(map(len, area)) > 2:
        direction = "down" if is_wide else direction and "across"
    marks = _facing(marks, direction)
    lines, columns = area.turned() if direction == "down" else area
    if action == "names":
        others = {c: role for c, role in marks.columns.items() if role not in OF_NAMES}
        halves = {columns[0]: "given", columns[-1]: "family"}
        return replace(
            marks, columns=others | (halves if len(columns) == 2 else {columns[0]: "name"})
        )
    is_of_columns = len(lines) == len(marks.oriented(table).rows) > len(columns)
    if is_of_columns and action != "person":
        return _mark_columns(marks, shown, columns, joins=action == "continues")
    kind: LineKind = action
    if kind == "left-out":
        lines = _with_merged(marks.oriented(table), lines, shown.name_columns())
    return replace(marks, lines={**marks.lines, **dict.fromkeys(lines, kind)})


def _with_merged(table: Table, lines: range, labels: Sequence[int]) -> range:
    """The lines, with those under them over which their label is merged."""
    stop = lines.stop
    while any(
        (stop, c) in table.copies and table.raw(stop, c) == table.raw(stop - 1, c) for c in labels
    ):
        stop += 1
    return range(lines.start, stop)


def _facing(marks: Layout, direction: Direction | None) -> Layout:
    """The marks for this direction. Those of rows and columns are dropped if it has changed."""
    if (marks.direction == "down") == (direction == "down"):
        return replace(marks, direction=direction)
    return Layout(direction=direction, area=marks.area, start=marks.start)


def _bare(blocks: Sequence[Block]) -> tuple[Block, ...]:
    """The blocks with only their days, so that their lines are looked at afresh."""
    days: dict[int | None, Days] = {}
    for block in blocks:
        days[block.heading] = days.get(block.heading, ()) + block.days
    return tuple(Block(heading, its) for heading, its in days.items() if its)


def _mark_columns(marks: Layout, shown: Layout, columns: range, *, joins: bool) -> Layout:
    """Takes columns out of the days, or joins them to the day before."""

    def changed(block: Block) -> Block:
        days: list[tuple[int, ...]] = []
        for day in block.days:
            kept = tuple(column for column in day if column not in columns)
            days += [kept] * bool(kept)
        for column in columns if joins else ():
            if before := [at for at, day in enumerate(days) if day[0] < column]:
                days[before[-1]] = tuple(sorted((*days[before[-1]], column)))
        return replace(block, days=tuple(days))

    unused = {column: IGNORED for column in columns if column in shown.columns}
    blocks = _bare([changed(block) for block in shown.blocks])
    return replace(marks, blocks=blocks, columns={**marks.columns, **unused})


def with_day_parts(table: Table, marks: Layout, shown: Layout, parts: tuple[Part, ...]) -> Layout:
    """The marks with as many columns in each day as there are parts."""
    marks = replace(_facing(marks, shown.direction), day_parts=parts)
    if all(len(block.days[0]) == len(parts) for block in shown.blocks):
        return marks
    width = marks.oriented(table).width
    blocks = [
        replace(
            block, days=_chunks(range(block.columns[0], block.columns[-1] + 1), len(parts), width)
        )
        for block in _bare(shown.blocks)
    ]
    return replace(marks, blocks=tuple(blocks))


def _chunks(columns: range, size: int, width: int) -> Days:
    return tuple(tuple(range(first, min(first + size, width))) for first in columns[::size])


def _mark_days(table: Table, marks: Layout, shown: Layout, area: Area, *, are_more: bool) -> Layout:
    if len(area.rows) == 1 == len(area.columns):
        row, column = area.rows[0], area.columns[0]
        across, down = days_from(table, row, column), days_from(table.turned(), column, row)
        is_down = count_dates(table.turned(), column, down) > count_dates(
            table, row, across
        ) or len(across) < 3 < len(down)
        area = Area(down, area.columns) if is_down else Area(area.rows, across)
        if not (down if is_down else across):
            raise InputError(_(_SELECT_THE_DAYS))
    direction: Direction = "across" if len(area.columns) >= len(area.rows) else "down"
    marks = _facing(replace(marks, direction=marks.direction or shown.direction), direction)
    table = marks.oriented(table)
    lines, columns = area.turned() if direction == "down" else area
    line = max(lines[:3], key=lambda line: count_dates(table, line, columns))
    if len(columns) == table.width:  # A whole line, with the heading of the names.
        dated = [column for column in columns if guesses(table.raw(line, column))]
        labels = [c for c in columns if role_of_heading(table.raw(line, c)) in OF_NAMES]
        first = dated[0] if dated else max([0, *marks.name_columns(), *labels]) + 1
        columns = days_from(table, line, first)
    if not columns:
        raise InputError(_(_SELECT_THE_DAYS))
    block = block_at(table, line, columns, len(marks.day_parts))
    earlier = [
        b for b in (marks.blocks or shown.blocks) if are_more and shown.direction == direction
    ]
    kept = [
        b
        for b in _bare(earlier)
        if b.heading != block.heading or not {*b.columns} & {*block.columns}
    ]
    blocks = sorted([*kept, block], key=lambda b: (b.heading or 0, b.columns[0]))
    return replace(marks, kind="roster", blocks=_bare(blocks))


def count_dates(table: Table, line: int, columns: range) -> int:
    return sum(bool(guesses(table.raw(line, column))) for column in columns)


def days_from(table: Table, line: int, first: int, width: int = 1, stop: str = "") -> range:
    """The columns from a first day's on, until the headings end, or one is a total or `stop`."""
    end = first
    for column in range(first, table.width):
        text = table.raw(line, column)
        is_other = role_of_heading(text) in ("hours", "note") and len(text) > 1
        if words.is_a(words.TOTALS, text) or is_other or (stop and words.plain(text) == stop):
            break
        if text:
            end = column + 1
        elif column - end + 1 >= (
            width if width > 1 else 4 if end == first + 1 else _step(table, line, first)
        ):
            break
    return range(first, end)


def _step(table: Table, line: int, first: int) -> int:
    return next((n for n in range(1, 5) if table.raw(line, first + n)), 1)


def block_at(table: Table, line: int, columns: range, width: int) -> Block:
    """A block of days in these columns: each `width` wide, or if 0, spaced as their headings."""
    texts = {column: table.raw(line, column) for column in columns}
    below = {
        table.raw(n, column) for n in range(line + 1, line + _LOOK_BELOW) for column in columns
    }
    are_shifts = share(text in below for text in texts.values() if text) > 0.7
    if (
        are_shifts
        and not count_dates(table, line, columns)
        and not weekdays_in(table, line, [[c] for c in columns])
    ):
        others = sum(bool(table.raw(line, column)) for column in range(columns[0]))
        if others and len(set(texts.values())) < len(texts) / 2:  # The sheet has no headings.
            return Block(line - 1 if line else None, _chunks(columns, width or 1, table.width))
    if width:
        return Block(line, _chunks(columns, width, table.width))
    firsts = [
        c
        for c in columns
        if c == columns[0]
        or (
            texts[c]
            and (line, c) not in table.copies
            and not (texts[c] == texts[c - 1] and guesses(texts[c]))
        )
    ]
    if len(firsts) < 2:
        return Block(line, _chunks(columns, 1, table.width))
    ((step, _count),) = Counter(b - a for a, b in pairwise(firsts)).most_common(1)
    ends = [*firsts[1:], min(max(columns.stop, firsts[-1] + step), table.width)]
    days = [tuple(range(first, end)) for first, end in zip(firsts, ends, strict=True)]
    if share(bool(guesses(texts[first])) for first in firsts) > 0.7:
        days = [day for day in days if not texts[day[0]] or any(map(str.isdigit, texts[day[0]]))]
    return Block(line, tuple(days))

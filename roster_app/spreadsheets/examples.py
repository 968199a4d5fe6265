"""The marks that follow from one name, one date and one shift that the user has pointed at."""

from dataclasses import replace
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.layout import Block, Direction, Layout, LineLabel, Part
from roster_app.spreadsheets.marking import block_at, count_dates, days_from
from roster_app.spreadsheets.table import Place, Table
from roster_app.spreadsheets.words import is_figure, share
from solver.problem import InputError

_MOST_LINES = 6


class Example(NamedTuple):
    name: Place
    date: Place
    shift: Place
    """One of that person's shifts."""

    def turned(self) -> "Example":
        return Example(*((column, row) for row, column in self))


def marks_from(table: Table, marks: Layout, shown: Layout, example: Example) -> Layout:
    """New marks that agree with the example. Of the old ones, what the cells mean is kept."""
    if len(set(example)) < len(example):
        raise InputError(_("Point at three different cells: a name, a date and a shift."))
    direction = _direction(table, example)
    fresh = Layout(
        "roster",
        direction,
        start=marks.start,
        blank=marks.blank,
        between=marks.between,
        people=marks.people,
    )
    table, example = fresh.oriented(table), example.turned() if direction == "down" else example
    (line, name_column), (heading, date_column), (shift_line, shift_column) = example
    known = [b for b in shown.blocks if b.heading == heading and date_column in b.columns]
    if known and shown.direction == direction:
        block, blocks = known[0], marks.blocks if marks.direction == direction else ()
    else:
        blocks = (block := _days_around(table, example),)
    fresh = replace(fresh, blocks=blocks)
    if name_column not in block.columns:
        fresh = replace(fresh, cells="shifts", columns={name_column: "name"})
        return _with_lines(table, fresh, block, line, shift_line)
    if shift_column not in block.columns:
        return replace(fresh, cells="names", columns={shift_column: "name"})
    if heading < shift_line < line:
        return replace(fresh, cells="names", lines={shift_line: "shift-names"})
    return replace(fresh, cells="names")


def _direction(table: Table, example: Example) -> Direction:
    """The way that the days run: where more dates lie, or else away from the name and its shift."""

    def rank(lying: Table, its: Example) -> tuple[bool, int, int]:
        (line, column), others = its.date, (its.name, its.shift)
        near = range(max(column - 7, 0), column + 8)
        apart = abs(its.name[0] - its.shift[0]) + min(abs(c - column) for _line, c in others)
        return (
            all(other > line for other, _column in others),
            count_dates(lying, line, near),
            -apart,
        )

    return "across" if rank(table, example) >= rank(table.turned(), example.turned()) else "down"


def _days_around(table: Table, example: Example) -> Block:
    """The days in the line of the date, from the first that follows the labels."""
    line, first = example.date
    is_dated = bool(guesses(table.raw(line, first)))
    label = min(example.name[1], example.shift[1])
    label = label if label < first else -1
    for column in range(first - 1, label, -1):
        if text := table.raw(line, column):
            if is_dated and not any(map(str.isdigit, text)):
                break
            first = column
    if len(columns := days_from(table, line, first)) < 1:
        raise InputError(_("The cell for the date is empty."))
    return block_at(table, line, columns, 0)


def _with_lines(table: Table, marks: Layout, block: Block, line: int, shift_line: int) -> Layout:
    """The marks with each person's lines, if the shift is not on the line of the name."""
    first, last = sorted((line, shift_line))
    if first == last:
        return replace(marks, lines={line: "person"})
    if last - first >= _MOST_LINES:
        raise InputError(_("That shift is too far from that name to be that person's."))

    def is_of_figures(below: int) -> bool:
        return share(is_figure(t) for c in block.columns if (t := table.raw(below, c))) > 0.5

    while last + 1 - first < _MOST_LINES and is_of_figures(last + 1):
        last += 1
    own = range(first, last + 1)
    parts: list[Part] = ["code" if at == shift_line else "ignored" for at in own]
    labels: list[LineLabel] = ["name" if at == line else "ignored" for at in own]
    return replace(marks, line_parts=tuple(parts), line_labels=tuple(labels) * (line != first))

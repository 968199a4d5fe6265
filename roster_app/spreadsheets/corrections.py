"""All that one submission of the preview says about a sheet's layout."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from roster_app.i18n import _
from roster_app.spreadsheets.examples import Example, marks_from
from roster_app.spreadsheets.layout import Between, Cells, Layout, Part
from roster_app.spreadsheets.layout_json import area_of
from roster_app.spreadsheets.marking import Action, mark, with_day_parts
from roster_app.spreadsheets.saved_layouts import SavedLayout
from roster_app.spreadsheets.table import Table
from solver.problem import InputError


@dataclass(frozen=True)
class Corrections:
    marks: SavedLayout | None = None
    """What had been marked before."""
    shown: SavedLayout | None = None
    """The layout that the user was looking at."""
    action: Action | Literal["reset", "example"] | None = None
    selection: str = ""
    example: tuple[str, ...] = ()
    """The cells of a name, a date and one of that person's shifts."""
    cells: Cells | None = None
    day_parts: tuple[Part, ...] = ()
    line_parts: tuple[Part, ...] = ()
    blank: str | None = None
    between: Between | None = None
    people: Mapping[str, str] | None = None
    """Who each letter is. These six fields become marks only where they differ from `shown`."""
    month: dt.date | None = None
    start: dt.date | None = None
    since: dt.date | None = None
    until: dt.date | None = None


def shown_parts(layout: Layout) -> tuple[tuple[Part, ...], tuple[Part, ...]]:
    """What each column of a day holds and each line of a person, with none left unsaid."""
    width = len(layout.blocks[0].days[0]) if layout.blocks else 1
    code: tuple[Part, ...] = ("code",)
    return (layout.day_parts + code * width)[:width], layout.line_parts or code


def corrected(table: Table, marks: Layout, corrections: Corrections) -> Layout:
    """The marks of a table after the corrections, if those were made on it."""
    shown = corrections.shown and corrections.shown.marks_for(table)
    if shown is None:
        return marks
    if corrections.action == "reset":
        return Layout()
    if corrections.action == "example":
        return marks_from(table, marks, shown, _example(table, corrections.example))
    if shown.blocks:
        day_parts, line_parts = shown_parts(shown)
        if corrections.cells not in (None, shown.cells):
            marks = replace(marks, cells=corrections.cells)
        if corrections.day_parts not in ((), day_parts):
            marks = with_day_parts(table, marks, shown, corrections.day_parts)
        if corrections.line_parts not in ((), line_parts):
            marks = replace(marks, line_parts=corrections.line_parts)
        if corrections.blank not in (None, shown.blank):
            marks = replace(marks, blank=corrections.blank or "")
        if corrections.between not in (None, shown.between or "lines"):
            marks = replace(marks, between=corrections.between)
        if corrections.people not in (None, shown.people or {}):
            marks = replace(marks, people=corrections.people)
    if corrections.action is None:
        return marks
    if not corrections.selection:
        raise InputError(_("First select some cells of the sheet."))
    return mark(table, marks, shown, corrections.action, area_of(corrections.selection, table))


def _example(table: Table, cells: tuple[str, ...]) -> Example:
    if len(cells) != len(Example._fields) or not all(cells):
        raise InputError(_("Point at three different cells: a name, a date and a shift."))
    areas = (area_of(cell, table) for cell in cells)
    return Example(*((area.rows[0], area.columns[0]) for area in areas))

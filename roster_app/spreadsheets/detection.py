"""Choosing the sheet of a file, and the way to read it."""

import re
from collections.abc import Callable
from typing import NamedTuple

from roster_app.spreadsheets import grids, listings, timeline
from roster_app.spreadsheets.diaries import Diary
from roster_app.spreadsheets.files import read_tables
from roster_app.spreadsheets.leave_lists import LeaveList
from roster_app.spreadsheets.reading import KINDS, Choices, Kind, Reading
from roster_app.spreadsheets.staff_lists import StaffList
from roster_app.spreadsheets.table import UNCALCULATED, Table
from solver.i18n import listed, unknown
from solver.problem import InputError


class Approach(NamedTuple):
    table: Table
    kind: Kind
    layout: str
    read: Callable[[Reading], None]


def detect(content: bytes, choices: Choices, reading: Reading) -> None:
    """Unless a sheet is chosen: one with a roster, or else staff, or else leave."""
    tables, reading.notes = read_tables(content)
    reading.sheets = [table.name for table in tables]
    if chosen := choices.sheet(reading.sheets):
        if chosen not in reading.sheets:
            raise InputError(unknown("sheet", chosen, reading.sheets))
        tables = [tables[reading.sheets.index(chosen)]]
    found = [approach for table in tables if (approach := _approach(table, choices))]
    if not found:
        raise _nothing_found(tables, choices)
    best = min(found, key=lambda approach: _rank(approach, choices))
    reading.sheet, reading.kind, reading.layout = best.table.name, best.kind, best.layout
    if others := [f"“{other.table.name}”" for other in found if other is not best]:
        reading.notes.append(f"Only the sheet “{reading.sheet}” was read, not {listed(others)}.")
    best.read(reading)


def _rank(approach: Approach, choices: Choices) -> tuple[int, ...]:
    """Of several rosters, one whose sheet is called so, or else the one that was open."""
    return (
        approach.kind != choices.preferred,
        list(KINDS).index(approach.kind),
        not re.search("roster|rota|schedule|dienstplan", approach.table.name, re.IGNORECASE),
        not approach.table.is_active,
    )


def _approach(table: Table, choices: Choices) -> Approach | None:
    may_be_roster = choices.kind in (None, "roster")
    top = listings.find_headings(table, choices)
    header = timeline.find_header(table) if may_be_roster else []
    # Three dates in a row of a list are no heading.
    if header and (len(header) >= 5 or top is None or top >= header[0].row):
        return Approach(
            table,
            "roster",
            "days across",
            lambda reading: grids.GridReader(table, header, choices, reading).read(),
        )
    if top is not None:
        listing = listings.Listing(table, top, choices)
        kind = listing.kind if may_be_roster else choices.kind
        if kind == "roster" and listing.has_teams and (diary := _dates_down(table, choices)):
            return diary
        if kind and choices.kind in (None, kind):
            reader = StaffList if kind == "staff" else LeaveList
            return Approach(table, kind, "list", lambda reading: reader(listing, reading).read())
    return _dates_down(table, choices) if may_be_roster else None


def _dates_down(table: Table, choices: Choices) -> Approach | None:
    turned = table.turned()
    if not (days := timeline.find_header(turned)):
        return None

    def read(reading: Reading) -> None:
        diary = Diary(table, days)
        titles = table.titles(diary.top, diary.date_column + 1)
        if diary.has_nurses_across:
            grids.GridReader(turned, days, choices, reading).read(titles)
        else:
            diary.read(titles, choices, reading)

    return Approach(table, "roster", "days down", read)


def _nothing_found(tables: list[Table], choices: Choices) -> InputError:
    for table in tables:
        for row, cells in enumerate(table.rows):
            if cells.count(UNCALCULATED) > 2:
                table.text(row, cells.index(UNCALCULATED))
        if (top := listings.find_headings(table, choices)) is not None:
            return InputError(
                f"looks like a roster, but row {top + 1} does not hold dates that follow one "
                "another, such as 2027-01-04 or 4 Jan"
            )
    return InputError(
        "has no row or column of dates that follow one another, and no column headed Name"
    )

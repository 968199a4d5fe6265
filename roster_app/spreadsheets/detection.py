"""Choosing the sheet of a file, and the way to read it."""

import re
from collections.abc import Callable
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets import day_headings, grids, list_tables
from roster_app.spreadsheets.files import read_tables
from roster_app.spreadsheets.leave_lists import LeaveList
from roster_app.spreadsheets.parsed import KINDS, Kind, ParsedSheet, ReadOptions
from roster_app.spreadsheets.staff_lists import StaffList
from roster_app.spreadsheets.table import UNCALCULATED, Table
from roster_app.spreadsheets.team_tables import TeamTable
from solver.i18n import format_list
from solver.problem import InputError


class Candidate(NamedTuple):
    table: Table
    kind: Kind
    layout: str
    read: Callable[[ParsedSheet], None]


def detect(content: bytes, options: ReadOptions, parsed: ParsedSheet) -> None:
    """Unless a sheet is chosen: one with a roster, or else staff, or else leave."""
    tables, parsed.notes = read_tables(content)
    parsed.sheets = [table.name for table in tables]
    if chosen := options.sheet(parsed.sheets):
        if chosen not in parsed.sheets:
            raise InputError(
                _(
                    "There is no sheet “%(name)s”. The file has %(sheets)s.",
                    name=chosen,
                    sheets=format_list(parsed.sheets),
                )
            )
        tables = [tables[parsed.sheets.index(chosen)]]
    found = [candidate for table in tables if (candidate := _candidate(table, options))]
    if not found:
        raise _nothing_found(tables, options)
    best = min(found, key=lambda candidate: _rank(candidate, options))
    parsed.sheet, parsed.kind, parsed.layout = best.table.name, best.kind, best.layout
    if others := [f"“{other.table.name}”" for other in found if other is not best]:
        parsed.notes.append(
            _(
                "Only the sheet “%(sheet)s” was read, not %(others)s.",
                sheet=parsed.sheet,
                others=format_list(others),
            )
        )
    best.read(parsed)


def _rank(candidate: Candidate, options: ReadOptions) -> tuple[int, ...]:
    """Of several rosters, one whose sheet is called so, or else the one that was open."""
    return (
        candidate.kind != options.preferred,
        list(KINDS).index(candidate.kind),
        not re.search("roster|rota|schedule|dienstplan", candidate.table.name, re.IGNORECASE),
        not candidate.table.is_active,
    )


def _candidate(table: Table, options: ReadOptions) -> Candidate | None:
    may_be_roster = options.kind in (None, "roster")
    top = list_tables.find_headings(table, options)
    header = day_headings.find_header(table) if may_be_roster else []
    # Three dates in a row of a list are no heading.
    if header and (len(header) >= 5 or top is None or top >= header[0].row):
        return Candidate(
            table,
            "roster",
            "days across",
            lambda parsed: grids.GridReader(table, header, options, parsed).read(),
        )
    if top is not None:
        list_table = list_tables.ListTable(table, top, options)
        kind = list_table.kind if may_be_roster else options.kind
        if (
            kind == "roster"
            and list_table.has_teams
            and (team_table := _dates_down(table, options))
        ):
            return team_table
        if kind and options.kind in (None, kind):
            reader = StaffList if kind == "staff" else LeaveList
            return Candidate(table, kind, "list", lambda parsed: reader(list_table, parsed).read())
    return _dates_down(table, options) if may_be_roster else None


def _dates_down(table: Table, options: ReadOptions) -> Candidate | None:
    turned = table.turned()
    if not (days := day_headings.find_header(turned)):
        return None

    def read(parsed: ParsedSheet) -> None:
        team_table = TeamTable(table, days)
        titles = table.titles(team_table.top, team_table.date_column + 1)
        if team_table.has_nurses_across:
            grids.GridReader(turned, days, options, parsed).read(titles)
        else:
            team_table.read(titles, options, parsed)

    return Candidate(table, "roster", "days down", read)


def _nothing_found(tables: list[Table], options: ReadOptions) -> InputError:
    for table in tables:
        for row, cells in enumerate(table.rows):
            if cells.count(UNCALCULATED) > 2:
                table.text(row, cells.index(UNCALCULATED))
        if (top := list_tables.find_headings(table, options)) is not None:
            return InputError(
                _(
                    "The sheet looks like a roster, but row %(row)s does not hold dates that "
                    "follow one another, such as 2027-01-04 or 4 Jan.",
                    row=str(top + 1),
                )
            )
    return InputError(
        _(
            "The sheet has no row or column of dates that follow one another, "
            "and no column headed Name."
        )
    )

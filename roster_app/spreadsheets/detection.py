"""Choosing the sheet of a file and the way to read it, and reading it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets.files.workbooks import read_tables
from roster_app.spreadsheets.layout import Kind, Layout
from roster_app.spreadsheets.lists.headings import ListTable, find_list
from roster_app.spreadsheets.lists.leave import LeaveList
from roster_app.spreadsheets.lists.staff import StaffList
from roster_app.spreadsheets.parsed import KINDS, AmbiguousDates, ParsedSheet, ReadOptions
from roster_app.spreadsheets.proposing.proposal import FoundDays, find_days
from roster_app.spreadsheets.readings import read_best
from roster_app.spreadsheets.table import UNCALCULATED, Table
from solver.i18n import format_list, unknown
from solver.problem import InputError

_SURE_DAYS = 5
_ROSTER = re.compile(
    "roster|rota|schedule|dienstplan|planning|jadual|근무표|勤務表|排班|график", re.IGNORECASE
)


class Candidate(NamedTuple):
    """A way to read a sheet: as a list, by the days that were found, or by those marked."""

    table: Table
    marks: Layout
    kind: Kind
    days: FoundDays | None = None
    list_table: ListTable | None = None


def detect(content: bytes, options: ReadOptions, parsed: ParsedSheet) -> None:
    """Read a file into `parsed`: the chosen sheet, or one with a roster, else staff, else leave."""
    tables = read_tables(content, options.encoding, parsed)
    parsed.sheets = [table.name for table in tables]
    if chosen := options.sheet(parsed.sheets):
        if chosen not in parsed.sheets:
            parsed.table = tables[0]
            raise InputError(unknown("sheet", chosen, parsed.sheets))
        tables = [tables[parsed.sheets.index(chosen)]]
    found = [candidate for table in tables if (candidate := find_candidate(table, options))]
    if not found:
        table = max(tables, key=lambda table: sum(bool(t) for cells in table.rows for t in cells))
        parsed.table, parsed.sheet = table, table.name
        parsed.marks = parsed.layout = _marks(table, options)
        with _naming(table):
            raise _nothing_found(table, options)
    best = min(found, key=lambda candidate: _rank(candidate, options))
    if others := [f"“{other.table.name}”" for other in found if other is not best]:
        parsed.notes.append(
            _(
                "Only the sheet “%(sheet)s” was read, not %(others)s.",
                sheet=best.table.name,
                others=format_list(others),
            )
        )
    read_candidate(best, options, parsed)


def read_candidate(candidate: Candidate, options: ReadOptions, parsed: ParsedSheet) -> None:
    table, marks = candidate.table, candidate.marks
    parsed.table, parsed.sheet, parsed.kind = table, table.name, candidate.kind
    parsed.marks = parsed.layout = marks
    with _naming(table):
        if candidate.list_table:
            (StaffList if candidate.kind == "staff" else LeaveList)(
                candidate.list_table, parsed
            ).read()
        else:
            read_best(table, marks, candidate.days, options, parsed)


@contextmanager
def _naming(table: Table) -> Iterator[None]:
    """Names the sheet in any error, where the file is a workbook."""
    try:
        yield
    except InputError as error:
        if not table.name:
            raise
        message = _("Sheet “%(sheet)s”: %(cause)s", sheet=table.name, cause=str(error))
        raise (
            AmbiguousDates(message, error.choice)
            if isinstance(error, AmbiguousDates)
            else InputError(message)
        ) from None


def _rank(candidate: Candidate, options: ReadOptions) -> tuple[int, ...]:
    """A sort key that prefers a roster that is marked, clearly dated, called so, or was open."""
    marks, days = candidate.marks, candidate.days
    return (
        not (marks.blocks or marks.columns or marks.lines),
        candidate.kind != options.preferred,
        list(KINDS).index(candidate.kind),
        bool(days and not days.is_dated and len(days.header) < 28),
        not _ROSTER.search(candidate.table.name),
        not candidate.table.is_active,
    )


def _marks(table: Table, options: ReadOptions) -> Layout:
    marks = options.marks(table) or Layout()
    return replace(
        marks,
        kind=options.kind or marks.kind,
        start=options.start or marks.start,
        since=options.since or marks.since,
        until=options.until or marks.until,
    )


def find_candidate(table: Table, options: ReadOptions) -> Candidate | None:
    marks = _marks(table, options)
    may_be_roster = marks.kind in (None, "roster")
    if marks.blocks and may_be_roster:
        return Candidate(table, marks, "roster")
    is_a_list = marks.kind and marks.area and marks.columns and not marks.direction
    found = find_days(table, marks) if may_be_roster and not is_a_list else []
    list_table = None if marks.direction and may_be_roster else find_list(table, marks, options)
    for days in found:
        if list_table is None or _is_a_roster(days, list_table, marks):
            return Candidate(table, marks, "roster", days)
    if (
        list_table
        and (kind := marks.kind if not may_be_roster or is_a_list else list_table.kind)
        and marks.kind in (None, kind)
    ):
        return Candidate(table, marks, kind, list_table=list_table)
    return Candidate(table, marks, "roster", found[0]) if found else None


def _is_a_roster(days: FoundDays, list_table: ListTable, marks: Layout) -> bool:
    """Whether days outweigh the headings of a list."""
    if days.direction == "across":
        # Three dates in a row of a list are no heading.
        return len(days.header) >= _SURE_DAYS or list_table.top >= days.header[0].row
    if list_table.has_a_side_table(days.header[0].row):
        return True
    # Staff do not join one a day, so a staff list has no use for dates that follow one another.
    is_unused = list_table.roles.get(days.header[0].row) not in ("first", "last")
    if (
        days.is_dated
        and len(days.header) >= _SURE_DAYS
        and is_unused
        and list_table.kind == "staff"
    ):
        return True
    if not list_table.is_guessed:
        has_teams = list_table.has_teams and (
            list_table.kind == "roster" or bool(list_table.unsure)
        )
        return has_teams or (list_table.is_one_duty and len(days.header) >= _SURE_DAYS)
    if list_table.has_distinct_names:
        is_of_staff = {"number", "grade", "share", "hours"} & set(list_table.roles.values())
        return marks.kind == "roster" or (days.is_dated and not is_of_staff)
    # In a row for each shift, the dates come round again with each person.
    return len({day.guesses for day in days.header}) > len(days.header) / 2 or not days.is_dated


def _nothing_found(table: Table, options: ReadOptions) -> InputError:
    for row, cells in enumerate(table.rows):
        if cells.count(UNCALCULATED) > 2:
            table.text(row, cells.index(UNCALCULATED))
    if (list_table := find_list(table, Layout(), options)) and not list_table.is_guessed:
        return InputError(
            _(
                "The sheet looks like a roster, but row %(row)s does not hold dates that "
                "follow one another, such as 2027-01-04 or 4 Jan.",
                row=str(list_table.top + 1),
            )
        )
    return InputError(
        _(
            "The sheet has no row or column of dates that follow one another, "
            "and no column of names."
        )
    )

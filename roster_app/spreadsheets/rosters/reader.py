"""Reads the dates, and a row of codes for each person, from a table by its layout."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.layout import READ, Block, Layout
from roster_app.spreadsheets.lists.staff import share_in
from roster_app.spreadsheets.parsed import (
    ParsedSheet,
    ReadOptions,
    RosterRow,
    SheetPerson,
    Source,
    checked_rows,
)
from roster_app.spreadsheets.rosters import checks, name_cells
from roster_app.spreadsheets.rosters.cells import CodeReader, entries_of, labelled, person_at
from roster_app.spreadsheets.rosters.dating import Dating
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.titles import mentions
from roster_app.spreadsheets.words import codes_in
from solver.problem import InputError

EXAMPLE_DAYS, EXAMPLE_ROWS = 7, 20
_TRIAL_BLOCKS, _TRIAL_LINES, _TRIAL_DAYS = 6, 150, 62


def read_roster(table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet) -> None:
    """Read a roster into `parsed` by its layout. The table lies as in the file."""
    table = layout.oriented(table)
    if layout.cells == "shifts" and not layout.name_columns():
        raise InputError(_("The sheet has days, but no column of names beside them."))
    dating = Dating(table, layout, options, parsed)
    dates = [
        [[first + dt.timedelta(day) for day in range(dating.days_each)] for first in block]
        for block in dating.dates()
    ]
    every = [date for block in dates for day in block for date in day]
    parsed.take_days(min(every), max(every))
    reader = _Reader(table, layout, parsed, dates)
    reader.list_skipped_lines()
    reader.read(options)
    parsed.rows = checked_rows(parsed.rows, parsed)
    checks.check_roster(table, layout, options, parsed)


def trial_rows(table: Table, layout: Layout, options: ReadOptions) -> list[RosterRow]:
    """The rows that the beginning of a sheet has under a layout, whatever its dates are."""
    if layout.cells == "shifts" and not layout.name_columns():
        return []
    blocks = tuple(
        replace(
            b, days=b.days[:_TRIAL_DAYS], lines=dict(islice(sorted(b.lines.items()), _TRIAL_LINES))
        )
        for b in layout.blocks[:_TRIAL_BLOCKS]
    )
    days = map(dt.date.fromordinal, count(1))
    dates = [[[next(days)] for _day in block.days] for block in blocks]
    parsed = ParsedSheet(dates=[date for block in dates for (date,) in block])
    _Reader(layout.oriented(table).lenient(), replace(layout, blocks=blocks), parsed, dates).read(
        options
    )
    return parsed.rows


class _Reader:
    def __init__(
        self, table: Table, layout: Layout, parsed: ParsedSheet, dates: list[list[list[dt.date]]]
    ) -> None:
        self.table, self.layout, self.parsed = table, layout, parsed
        index = {date: at for at, date in enumerate(parsed.dates)}
        self.places = [[[index[d] for d in day if d in index] for day in block] for block in dates]
        """The places among the dates that are taken, for each heading of each block."""

    def list_skipped_lines(self) -> None:
        for block in self.layout.blocks:
            for line, kind in sorted(block.lines.items()):
                if kind not in (*READ, "shift-names", "day-headings"):
                    person = person_at(self.table, self.layout, block, line)
                    lead = next(filter(None, self.table.rows[line]), "").replace("\n", " ")
                    self.parsed.skip(person.cell, person.name or lead, kind)

    def _write(self, row: RosterRow, at: int, code: str, cell: str) -> None:
        row.codes[at] = words.joined([*codes_in(row.codes[at]), code]) if row.codes[at] else code
        self.parsed.first_cells.setdefault(row.codes[at], cell)

    def _new_row(
        self, person: SheetPerson, grade: str = "", share: float | None = None
    ) -> RosterRow:
        self.parsed.first_cells.setdefault("", person.cell)
        self.parsed.rows.append(RosterRow(person, [""] * len(self.parsed.dates), grade, share))
        return self.parsed.rows[-1]

    def _note_source(self, row: RosterRow, at: int, cell: str, text: str) -> None:
        if at < EXAMPLE_DAYS:
            for number, first in enumerate(self.parsed.rows[:EXAMPLE_ROWS]):
                if first is row:
                    self.parsed.sources.setdefault((number, at), Source(cell, text))

    def read(self, options: ReadOptions) -> None:
        if self.layout.cells == "names":
            self._read_names(options)
        else:
            self._read_shifts()

    def _read_names(self, options: ReadOptions) -> None:
        rows: dict[str, RosterRow] = {}
        for given in name_cells.assignments(self.table, self.layout, options, self.parsed):
            # As letters, B and b are two people.
            key = given.names if len(given.names) < 3 else given.names.casefold()
            for at in self.places[given.block][given.day]:
                if key not in rows:
                    rows[key] = self._new_row(SheetPerson(given.names, "", given.cell))
                self._write(rows[key], at, given.code, given.cell)
                self._note_source(rows[key], at, given.cell, given.text)

    def _read_shifts(self) -> None:
        """Read each person's codes. A name is one person across blocks, but two if twice in one."""
        table, layout = self.table, self.layout
        rows: dict[tuple[str, int], list[RosterRow]] = {}
        for block, places in zip(layout.blocks, self.places, strict=True):
            if not any(places):
                continue
            cells, seen = (
                CodeReader(table, layout, block),
                Counter[tuple[str, str]](),
            )
            for entry, person, grade in self._people(block):
                name = person.name.casefold()
                seen[name, person.number] += 1
                namesakes = rows.setdefault((name, seen[name, person.number]), [])
                same = (
                    r
                    for r in namesakes
                    if r.person.number == person.number or block.names is not None
                )
                if (row := next(same, None)) is None:
                    share = share_in(self._beside(entry[0], "share"))
                    namesakes.append(row := self._new_row(person, grade, share))
                codes = [
                    cells.code(entry, d) if its else ""
                    for d, its in zip(block.days, places, strict=True)
                ]
                # A line without any shift is of someone who is not there.
                blank = layout.blank if any(codes) else ""
                for day, code, its in zip(block.days, codes, places, strict=True):
                    for at in its:
                        cell = table.address(entry[0], day[0])
                        if code or blank:
                            self._write(row, at, code or blank, cell)
                        if len(self.parsed.rows) <= EXAMPLE_ROWS:
                            texts = (table.raw(line, column) for line in entry for column in day)
                            self._note_source(row, at, cell, " ".join(filter(None, texts)))

    def _beside(self, line: int, role: str) -> str:
        column = self.layout.column_of(role)
        text = "" if column is None else self.table.raw(line, column)
        return "" if text.casefold() in words.NOT_GIVEN else text

    def _people(self, block: Block) -> Iterator[tuple[list[int], SheetPerson, str]]:
        """Each entry with its person and grade."""
        table, layout = self.table, self.layout
        entries = {entry[0]: entry for entry in entries_of(table, layout, block)}
        graded = [bool(self._beside(line, "grade")) for line in entries]
        # A grade that is written once, beside the first of its people.
        fills_down = graded[:1] == [True] and 2 * sum(graded) <= len(graded)
        section = ""
        for line, kind in sorted(block.lines.items()):
            person, grade = person_at(table, layout, block, line), self._beside(line, "grade")
            if kind == "heading":
                title = person.label or next(filter(None, table.rows[line]), "")
                section = "" if mentions([title]).months else title.strip(" :")
            elif line in entries:
                for column in layout.name_columns(block):
                    table.text(line, column)  # Refuses a name that shows an error.
                if not person.label:
                    raise InputError(
                        _("%(cell)s has no name, but shifts follow it.", cell=person.cell)
                    )
                for under in labelled(layout, block, line, "grade"):
                    grade = grade or table.raw(under, layout.name_columns(block)[0])
                section = grade if fills_down and grade else section
                yield entries[line], person, grade or section

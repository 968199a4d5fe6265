"""A roster with its days across and a row for each nurse, among titles, totals and a legend."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from roster_app.spreadsheets import timeline, words
from roster_app.spreadsheets.columns import (
    IGNORED,
    NAMING,
    Columns,
    is_numbering,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.reading import Choices, Person, Reading, RosterRow, check_people
from roster_app.spreadsheets.table import UNCALCULATED, Table
from roster_app.spreadsheets.timeline import Day
from roster_app.spreadsheets.words import is_a, plain
from solver.errors import InputError

_FIGURE = re.compile(rf"-?\d+([.,]\d+)?( ?/ ?\d+)?[!%]?|{UNCALCULATED}")
_EXPLAINED = re.compile(r"[^=:]+( ?=|: | [-–] ).+|.*:")
_HEADER_WITHIN = 100


class Line(NamedTuple):
    """A row under the headings, before it is known what it is."""

    row: int
    person: Person
    filled: list[str]
    """Its days that are not blank, in capitals."""
    is_banner: bool
    has_more: bool
    """Something beside the name and the days, such as a total."""


def find_header(table: Table) -> list[Day]:
    """The topmost row of dates, or failing that of weekdays."""
    rows = range(min(len(table.rows), _HEADER_WITHIN))
    for look in (timeline.days_in, timeline.undated_days_in):
        for row in rows:
            if days := look(table, row):
                # Dates in full beat a row that only counts the days above them.
                below = timeline.days_in(table, row + 1) if row + 1 < len(table.rows) else []
                return below if below and _names_months(below) > _names_months(days) else days
    return []


def _names_months(days: Sequence[Day]) -> bool:
    return all(guess.month for guess in days[0].guesses)


def looks_like_code(text: str) -> bool:
    return len(text) <= 3 or bool(words.TIMES.fullmatch(text.upper())) or is_a(words.SHIFT, text)


def joined(codes: Iterable[str]) -> str:
    """Several cells of one nurse's day as one code."""
    distinct = list(dict.fromkeys(filter(None, codes)))
    return "+".join(code for code in distinct if code not in words.OFF) or "".join(distinct[:1])


class GridReader:
    def __init__(self, table: Table, header: list[Day], choices: Choices, reading: Reading) -> None:
        self.table, self.choices, self.reading = table, choices, reading
        self.blocks: list[tuple[list[Day], list[int]]] = []
        """Weeks may be stacked, each under its own headings."""
        self._find_blocks(header)
        self.columns = self._side_columns(*self.blocks[0])
        reading.columns = self.columns.all

    def read(self, titles: Iterable[str]) -> None:
        if not self.columns.naming:
            raise InputError("has days, but no column of names beside them")
        days = [day for header, _ in self.blocks for day in header]
        nurses = [(header, list(self._nurses(header, rows))) for header, rows in self.blocks]
        for header, lines in nurses:
            self._check_for_lost_days(header, lines)
        self.reading.dates = timeline.dates_of(
            self.table, days, titles, self.choices, self.reading.notes
        )
        rows: dict[tuple[str, str, int], RosterRow] = {}
        first_day = 0
        for header, lines in nurses:
            seen: Counter[tuple[str, str]] = Counter()
            for line in lines:
                who = line.person.name, line.person.number
                # A name that is merged over two rows is one nurse with two shifts a day.
                seen[who] += (
                    not seen[who] or (line.row, self.columns.naming[0]) not in self.table.copies
                )
                codes = rows.setdefault(
                    (*who, seen[who]), RosterRow(line.person, [""] * len(days))
                ).codes
                for number, day in enumerate(header, first_day):
                    codes[number] = joined(
                        [codes[number], *(self._code(line.row, c) for c in day.columns)]
                    )
                    self.reading.first_cells.setdefault(
                        codes[number], self.table.address(line.row, day.columns[0])
                    )
            first_day += len(header)
        self.reading.rows = list(rows.values())
        check_people([row.person for row in self.reading.rows])

    def _code(self, row: int, column: int) -> str:
        return self.table.text(row, column).upper()

    def _find_blocks(self, header: list[Day]) -> None:
        table = self.table
        self.blocks.append((header, []))
        for row in range(header[0].row + 1, len(table.rows)):
            current, body = self.blocks[-1]
            if not any(table.rows[row]) or timeline.is_weekday_row(table, row, current):
                continue
            if any(
                self._texts(row, days) == self._texts(days[0].row, days) for days, _ in self.blocks
            ):
                continue
            days = timeline.days_in(table, row) if guesses(self._texts(row, current)[0]) else []
            if days and not body:
                continue
            if days and _names_months(days) == _names_months(current):
                self.blocks.append((days, []))
            else:
                body.append(row)

    def _texts(self, row: int, days: Sequence[Day]) -> list[str]:
        return [self.table.rows[row][day.columns[0]] for day in days]

    def _side_columns(self, header: list[Day], body: list[int]) -> Columns:
        table, top = self.table, header[0].row
        of_days = {column for day in header for column in day.columns}
        values = {
            column: found
            for column in range(table.width)
            if column not in of_days
            and (found := [t for row in body if (t := table.rows[row][column])])
        }
        # The heading may be in the row of weekdays, above or below.
        near = [r for r in (top, top + 1, top - 1) if 0 <= r < len(table.rows) and r not in body]
        headings = {}
        for column in values:
            texts = [table.rows[row][column].replace("\n", " ") for row in near]
            headings[column] = next((t for t in texts if role_of_heading(t) != IGNORED), texts[0])
        roles = usual_roles(headings, values)
        if not {"name", "given", "family"} & set(roles.values()):
            free = [c for c in values if roles[c] == IGNORED and not is_numbering(values[c])]
            left = [c for c in free if c < header[0].columns[0]]
            wordiness = {c: sum(map(str.isalpha, "".join(set(values[c])))) for c in left or free}
            if any(wordiness.values()) or (left and "number" not in roles.values()):
                roles[max(wordiness, key=wordiness.__getitem__)] = "name"
        return Columns(table, headings, roles, NAMING, self.choices)

    def _line(self, row: int, header: list[Day]) -> Line:
        cells, person = self.table.rows[row], self.columns.person(row)
        filled = [cells[c].upper() for day in header for c in day.columns if cells[c]]
        others = (c.position for c in self.columns.all if c.position not in self.columns.naming)
        return Line(
            row,
            person,
            filled,
            is_banner=bool(filled) and set(filled) == {person.name.upper()},
            has_more=any(cells[position] for position in others),
        )

    def _nurses(self, header: list[Day], body: list[int]) -> Iterator[Line]:
        lines = [self._line(row, header) for row in body]
        judge = _Judge(lines, self.choices)
        for line in lines:
            label = line.person.label or next(iter(line.filled), "")
            if taken_for := judge.other_than_a_nurse(line):
                if label:
                    self.reading.skip(line.person.cell, label, taken_for)
            elif not line.person.label:
                raise InputError(f"{line.person.cell} has no name, but shifts follow it")
            else:
                if not line.filled and not self.choices.is_nurse(line.person.name):
                    self.reading.notes.append(f"{line.person.cell}: {label} has no shift at all.")
                yield line

    def _check_for_lost_days(self, header: list[Day], lines: list[Line]) -> None:
        """A day with a slip in its heading would otherwise pass for a column of totals."""
        table, top = self.table, header[0].row
        codes = {code for line in lines for code in line.filled if not _FIGURE.fullmatch(code)}
        first, last = header[0].columns[0] - 1, header[-1].columns[-1] + 1
        for column in self.columns.all:
            heading = table.rows[top][column.position]
            if not first <= column.position <= last or column.role != IGNORED:
                continue
            if self.choices.role_of(column.key) or role_of_heading(heading) not in (
                IGNORED,
                "date",
            ):
                continue
            under = [
                text for line in lines if (text := table.rows[line.row][column.position].upper())
            ]
            if under and 2 * sum(text in codes for text in under) > len(under):
                cause = "does not go on with the dates, but there are shifts under it"
                raise table.refusal(top, column.position, cause)


class _Judge:
    """Tells nurses from section headings, totals, a legend and remarks, going down the rows."""

    def __init__(self, lines: list[Line], choices: Choices) -> None:
        self.is_nurse, self.in_legend = choices.is_nurse, False
        named = [
            line
            for line in lines
            if line.person.label and not line.is_banner and not is_a(words.TOTALS, line.person.name)
        ]
        uses = Counter(code for line in named for code in set(line.filled))
        self.codes = {code for code, count in uses.items() if count > 1 or looks_like_code(code)}
        working = [line for line in named if self._is_working(line)]
        lettered = [line for line in working if not _is_figures(line)]
        first = next(iter(working), None)
        self.shifts_are_figures = first is not None and _is_figures(first)
        working = working if self.shifts_are_figures else lettered
        self.nurses_have_more = len(working) > 1 and all(line.has_more for line in working)
        self.last_working = max((line.row for line in working), default=0)
        self.has_ended = False

    def _holds_shifts(self, line: Line) -> bool:
        return bool(line.filled) and 3 * sum(c in self.codes for c in line.filled) >= 2 * len(
            line.filled
        )

    def _names_a_shift(self, line: Line) -> bool:
        return line.person.name.upper() in self.codes or is_a(words.SHIFT, line.person.name)

    def _is_working(self, line: Line) -> bool:
        """Unlike "M, Morning" in a legend."""
        return self._holds_shifts(line) and (len(line.filled) > 2 or not self._names_a_shift(line))

    def other_than_a_nurse(self, line: Line) -> str:
        """What else it is, or nothing."""
        verdict = self._verdict(line)
        self.in_legend |= verdict == "the legend" and line.row > self.last_working
        self.has_ended |= verdict == "totals" and line.row > self.last_working
        return verdict

    def _verdict(self, line: Line) -> str:
        name, is_code = line.person.name, self._names_a_shift(line)
        if self.in_legend:
            return "the legend"
        if line.is_banner:
            return "a heading"
        if name and self.is_nurse(name) and (self.shifts_are_figures or not _is_figures(line)):
            return ""
        if _is_figures(line) and (not self.shifts_are_figures or is_code or not line.person.label):
            return "totals"
        if is_a(words.TOTALS, name) and (_is_figures(line) or not self._holds_shifts(line)):
            return "totals"
        if is_a(words.LEGEND, name) and not line.person.number:
            return "the legend"
        if self._is_working(line):
            return ""
        if is_code or (_EXPLAINED.fullmatch(name) and line.row > self.last_working):
            return "the legend"
        if line.person.number and name:
            return ""
        if (
            not ((line.filled and line.person.label) or plain(line.person.label))
            or is_a(words.REMARK, name)
            or len(name.split()) > 6
        ):
            return "a remark"
        if line.filled:
            return ""
        lacks_totals = self.nurses_have_more and not line.has_more
        is_heading = is_a(words.SECTION, name) or name.endswith(":") or lacks_totals
        return "a heading" if is_heading or self.has_ended else ""


def _is_figures(line: Line) -> bool:
    figures = [text for text in line.filled if text not in words.OFF]
    return bool(figures) and all(_FIGURE.fullmatch(text) for text in figures)

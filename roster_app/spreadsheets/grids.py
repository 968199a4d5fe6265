"""A roster with its days across and a row for each nurse."""

from collections import Counter
from collections.abc import Iterator

from roster_app.i18n import _
from roster_app.spreadsheets import day_headings
from roster_app.spreadsheets.blocks import Block, BlockFinder
from roster_app.spreadsheets.columns import (
    IGNORED,
    NAMING,
    Columns,
    is_numbering,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.day_headings import Day
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions, RosterRow, check_people
from roster_app.spreadsheets.row_kinds import FIGURE, NURSE, Line, RowClassifier
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import SECTION, is_a, joined, likeness_to_a_code
from solver.i18n import N_
from solver.problem import InputError


class GridReader:
    def __init__(
        self, table: Table, header: list[Day], options: ReadOptions, parsed: ParsedSheet
    ) -> None:
        self.table, self.options, self.parsed = table, options, parsed
        self.blocks = BlockFinder(table, header).blocks
        self.columns = self._side_columns(*self.blocks[0])
        parsed.columns = self.columns.all

    def read(self, titles: list[str] | None = None) -> None:
        """The titles are the lines above it, unless it lies on its side."""
        table, parsed = self.table, self.parsed
        first = self.blocks[0].header[0]
        titles = table.titles(first.row, first.columns[0]) if titles is None else titles
        if not self.columns.naming:
            raise InputError(_("The sheet has days, but no column of names beside them."))
        nurses = [list(self._nurses(block)) for block in self.blocks]
        days = [day for block in self.blocks for day in block.header]
        for block, lines in zip(self.blocks, nurses, strict=True):
            self._check_for_lost_days(block.header, lines)
            self._check_for_other_names(block.header, lines)
            self._check_for_a_second_table(lines)
        self._check_for_shifts_above(first.row, [line for lines in nurses for line in lines])
        parsed.dates = day_headings.dates_of(table, days, titles, self.options, parsed.notes)
        rows: dict[tuple[str, str, int], RosterRow] = {}
        for block, lines in zip(self.blocks, nurses, strict=True):
            seen: Counter[tuple[str, str]] = Counter()
            for line in lines:
                who = line.person.name, line.person.number
                # A name that is merged over two rows is one nurse with two shifts a day.
                is_merged = (line.row, self.columns.naming[0]) in table.copies
                seen[who] += not (seen[who] and is_merged)
                row = rows.setdefault((*who, seen[who]), RosterRow(line.person, [""] * len(days)))
                for at, day in enumerate(block.header, days.index(block.header[0])):
                    codes = (table.text(line.row, column).upper() for column in day.columns)
                    row.codes[at] = code = joined([row.codes[at], *codes])
                    parsed.first_cells.setdefault(code, table.address(line.row, day.columns[0]))
        parsed.rows = list(rows.values())
        check_people([row.person for row in parsed.rows])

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
        if (unheaded := _unheaded_names(roles, values, min(of_days))) is not None:
            roles = {c: IGNORED if role == "name" else role for c, role in roles.items()}
            roles[unheaded] = "name"
        return Columns(table, headings, roles, NAMING, self.options)

    def _line(self, row: int, header: list[Day]) -> Line:
        cells, person = self.table.rows[row], self.columns.person(row)
        days = [cells[column].upper() for day in header for column in day.columns]
        beside = {cells[column.position] for column in self.columns.all}
        has_more = len(beside - {""}) > 1
        return Line(row, person, next(filter(None, cells)).replace("\n", " "), days, has_more)

    def _nurses(self, block: Block) -> Iterator[Line]:
        lines = [self._line(row, block.header) for row in block.body]
        classifier = RowClassifier(lines, self.options.is_nurse)
        for line in lines:
            if (verdict := classifier.verdict(line)) != NURSE:
                self.parsed.skip(line.person.cell, line.name or line.lead, verdict)
            elif not line.name:
                raise InputError(
                    _("%(cell)s has no name, but shifts follow it.", cell=line.person.cell)
                )
            else:
                if not line.filled and not self.options.is_nurse(line.name):
                    self.parsed.notes.append(
                        _(
                            "%(cell)s: %(name)s has no shift at all.",
                            cell=line.person.cell,
                            name=line.name,
                        )
                    )
                yield line

    def _names(self, lines: list[Line]) -> set[str]:
        """As the first column of names has them."""
        return {self.table.text(line.row, self.columns.naming[0]) for line in lines} - {""}

    def _check_for_other_names(self, header: list[Day], lines: list[Line]) -> None:
        """Weeks side by side may each have a column of names, in an order of its own."""
        table, own = self.table, self.columns.naming[0]
        names = self._names(lines)
        of_days = {column for day in header for column in day.columns}
        for column in sorted({*range(min(of_days), max(of_days))} - of_days):
            is_headed = role_of_heading(table.rows[header[0].row][column]) == "name"
            if is_headed or any(table.rows[line.row][column] in names for line in lines):
                for line in lines:
                    if table.text(line.row, column) not in ("", table.text(line.row, own)):
                        cause = N_("%(cell)s: “%(text)s” is not the nurse of %(other)s.")
                        raise table.refusal(line.row, column, cause, other=line.person.cell)

    def _check_for_a_second_table(self, lines: list[Line]) -> None:
        """Two nurses may share a name, but most do not: those are other days, or other shifts."""
        column = self.columns.naming[0]
        first: dict[tuple[str, str], Line] = {}
        again = [
            line
            for line in lines
            if (line.row, column) not in self.table.copies
            and first.setdefault(line.person[:2], line) is not line
        ]
        repeated = {line.person[:2] for line in again}
        if len(repeated) > 1 and 2 * len(repeated) >= len(first):
            before = first[again[0].person[:2]].person.cell
            cause = N_("%(cell)s: “%(text)s” is also in %(other)s, and so are others.")
            raise self.table.refusal(again[0].row, column, cause, other=before)

    def _check_for_shifts_above(self, top: int, lines: list[Line]) -> None:
        column, names = self.columns.naming[0], self._names(lines)
        codes = {code for line in lines for code in line.filled}
        for row, cells in enumerate(self.table.rows[:top]):
            if cells[column] in names and codes & {text.upper() for text in cells[column + 1 :]}:
                raise self.table.refusal(
                    row,
                    column,
                    N_("%(cell)s: “%(text)s” has shifts, but no dates come before them."),
                )

    def _check_for_lost_days(self, header: list[Day], lines: list[Line]) -> None:
        """A day with a slip in its heading would otherwise pass for a column of totals."""
        table, top = self.table, header[0].row
        codes = {code for line in lines for code in line.filled if not FIGURE.fullmatch(code)}
        first, last = header[0].columns[0] - 1, header[-1].columns[-1] + 1
        for position, key, _title, role in self.columns.all:
            heading = table.rows[top][position]
            is_known = role != IGNORED or role_of_heading(heading) not in (IGNORED, "date")
            if is_known or self.options.role_of(key) or not first <= position <= last:
                continue
            under = [text for line in lines if (text := table.rows[line.row][position].upper())]
            may_be_a_day = heading[:1].isdigit() or bool(guesses(heading))
            shifts = [
                text in codes or (may_be_a_day and not FIGURE.fullmatch(text)) for text in under
            ]
            if 2 * sum(shifts) > len(shifts):
                cause = N_(
                    "%(cell)s: “%(text)s” does not go on with the dates, "
                    "but there are shifts under it."
                )
                raise table.refusal(top, position, cause)


def _unheaded_names(
    roles: dict[int, str], values: dict[int, list[str]], first_day: int
) -> int | None:
    """The column that is most like names, unless one on the left is headed so."""
    headed = [column for column, role in roles.items() if role in ("name", "given", "family")]
    free = [
        column
        for column in values
        if roles[column] in (IGNORED, "date") and not is_numbering(values[column])
    ]
    left = [column for column in free if column < first_day]
    if any(column < first_day for column in headed) or not (left or (free and not headed)):
        return None

    def likeness(column: int) -> tuple[int, int]:
        texts = {text for text in values[column] if any(map(str.isalpha, text))}
        names = [t for t in texts if not likeness_to_a_code(t) and not is_a(SECTION, t)]
        return len(names), len(texts)

    best = max(left or free, key=likeness)
    only_numbers = bool(left) and not headed and "number" not in roles.values()
    return best if likeness(best)[0] or (likeness(best)[1] and not headed) or only_numbers else None

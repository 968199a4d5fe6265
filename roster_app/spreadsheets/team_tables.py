"""A roster with its dates down the side, its shifts across, and names in the cells."""

from collections.abc import Iterator
from itertools import pairwise, product
from statistics import fmean

from roster_app.i18n import _
from roster_app.spreadsheets import day_headings, words
from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.day_headings import Day
from roster_app.spreadsheets.parsed import (
    ParsedSheet,
    ReadOptions,
    RosterRow,
    SheetPerson,
    check_people,
)
from roster_app.spreadsheets.row_kinds import FIGURE
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import is_a, joined, likeness_to_a_code
from solver.i18n import N_
from solver.problem import InputError

_HEADINGS_WITHIN = 4


class TeamTable:
    def __init__(self, table: Table, days: list[Day]) -> None:
        """`days` were found in the turned table, so their columns are rows here."""
        self.table, self.days, self.date_column = table, days, days[0].row
        self.turned = table.turned()
        self.top = self._row_of_headings()
        self.rows_of_days = self._rows_of_days()
        self.headings = self._headings()
        self.shift_column = next(filter(self._holds_shifts, self.headings), None)
        """If there is one, each row is for one shift, whatever the other headings say."""

    def _beside(self, row: int) -> list[str]:
        return [text for text in self.table.rows[row][self.date_column + 1 :] if text]

    def _row_of_headings(self) -> int:
        """Of the rows just above the dates: one of names after Date, or that names most shifts."""
        table, first = self.table, self.days[0].columns[0]
        above = (row for row in reversed(range(first)) if self._beside(row))
        rows = [row for row in above if not _is_a_legend(table.rows[row])][:_HEADINGS_WITHIN]
        if not rows:
            where = table.address(first, self.date_column)
            raise InputError(
                _("The sheet has dates from %(cell)s down, but no headings above them.", cell=where)
            )

        def rank(row: int) -> tuple[bool, int, bool, int]:
            texts = [text for text in self._beside(row) if role_of_heading(text) == IGNORED]
            is_for_dates = role_of_heading(table.rows[row][self.date_column]) == "date"
            are_names = not any(is_a(words.SECTION, t) or likeness_to_a_code(t) == 2 for t in texts)
            named = {text for text in self._beside(row) if likeness_to_a_code(text) == 2}
            # Times under the names of the shifts only explain them.
            by_name = bool(named) and not any(words.TIMES.fullmatch(text) for text in named)
            is_of_nurses = is_for_dates and are_names and len(set(texts)) == len(texts) > 1
            return is_of_nurses, len(named), by_name, len(set(self._beside(row)))

        return max(rows, key=rank)

    def _belongs(self, row: int, day: Day) -> bool:
        """It has no label of its own, such as Total, and is no row of headings."""
        rows, own = self.table.rows, row in day.columns

        def is_label(column: int, text: str) -> bool:
            is_the_days = text in ("", rows[day.columns[0]][column]) or "holiday" in text.lower()
            return not (is_the_days or words.weekdays_of(text)) and words.seniority_of(text) is None

        labels = enumerate(rows[row][: self.date_column + 1])
        is_labelled = not own and any(is_label(column, text) for column, text in labels)
        return not is_labelled and not set(self._beside(row)) <= set(self._beside(self.top))

    def _rows_of_days(self) -> list[list[int]]:
        """A day goes on until the next. The last ends at a gap, unless the others have it too."""
        rows, last = self.table.rows, self.days[-1]
        found = [
            [row for row in range(day.columns[0], after.columns[0]) if self._belongs(row, day)]
            for day, after in pairwise(self.days)
        ]
        usual_gaps = {
            row - day.columns[0]
            for day, own in zip(self.days, found, strict=False)
            for row in range(day.columns[0], max(own, default=0))
            if not any(rows[row])
        }
        end = last.columns[-1] + 1
        while end < len(rows) and (
            self._belongs(end, last) if any(rows[end]) else end - last.columns[0] in usual_gaps
        ):
            end += 1
        for row in (self.days[0].columns[0] - 1, end):
            if (
                self.top < row < len(rows)
                and guesses(rows[row][self.date_column])
                and self._beside(row)
            ):
                raise self.table.refusal(
                    row, self.date_column, N_("%(cell)s: “%(text)s” does not go on with the dates.")
                )
        return [*found, [row for row in range(last.columns[0], end) if self._belongs(row, last)]]

    def _values(self, column: int) -> list[str]:
        cells = (self.table.rows[row][column] for rows in self.rows_of_days for row in rows)
        return [text for text in cells if text and not FIGURE.fullmatch(text)]

    def _headings(self) -> dict[int, str]:
        """A column without one belongs to the heading on its left."""
        found, heading = {}, ""
        for column in range(self.date_column + 1, self.table.width):
            values = self._values(column)
            heading = self.table.text(self.top, column) or (heading if values else "")
            if is_a(words.LEGEND, heading):
                break
            is_other = role_of_heading(heading) in ("note", "grade") or is_a(words.TOTALS, heading)
            is_weekday = day_headings.is_weekday_row(self.turned, column, self.days)
            is_date = day_headings.has_months(day_headings.days_in(self.turned, column))
            if heading and values and not (is_other or is_weekday or is_date):
                found[column] = heading
        return found

    def _holds_shifts(self, column: int) -> bool:
        is_headed = role_of_heading(self.headings[column]) == "shift"
        return is_headed and fmean(map(likeness_to_a_code, self._values(column))) >= 1

    @property
    def has_nurses_across(self) -> bool:
        """Then it is an ordinary roster on its side: its cells are the more like codes."""
        if self.shift_column is not None:
            return False
        values = [text for column in self.headings for text in self._values(column)]
        in_cells = fmean(
            [likeness_to_a_code(text) for text in values if text.upper() not in words.OFF] or [0]
        )
        return in_cells > fmean([*map(likeness_to_a_code, self.headings.values())] or [0]) + 0.2

    def _check_for_other_days(self) -> None:
        """Weeks side by side would be laid on the first one's dates."""
        first = {guess.day for guess in self.days[0].guesses}
        for column in range(min(self.headings, default=0), max(self.headings, default=0)):
            days = day_headings.days_in(self.turned, column)
            if days and first.isdisjoint(guess.day for guess in days[0].guesses):
                cause = N_("%(cell)s: “%(text)s” begins other dates.")
                raise self.table.refusal(days[0].columns[0], column, cause)

    def _account_for_other_rows(self, parsed: ParsedSheet) -> None:
        table, top = self.table, self.table.rows[self.top]
        read = {row for rows in self.rows_of_days for row in rows}
        for row in sorted({*range(self.top + 1, len(table.rows))} - read):
            cells = table.rows[row]
            other = [column for column in self.headings if cells[column] not in ("", top[column])]
            is_headed_alike = cells[self.date_column] == top[self.date_column] != ""
            is_heading = is_headed_alike or set(self._beside(row)) <= set(top)
            if other and is_heading and self.days[0].columns[0] < row < self.days[-1].columns[0]:
                cause = N_(
                    "%(cell)s: “%(text)s” is not the heading that its column has in row %(top)s."
                )
                raise table.refusal(row, other[0], cause, top=str(self.top + 1))
            if other:
                texts = ", ".join(dict.fromkeys(cells[column] for column in other))
                parsed.skip(table.address(row, other[0]), texts, "no day")

    def _shift(self, day: int, row: int, column: int) -> str:
        if self.shift_column is None:
            return self.headings[column]
        above = (self.table.text(r, self.shift_column) for r in self.rows_of_days[day] if r <= row)
        if not (named := [text for text in above if text]):
            raise InputError(
                _("%(cell)s names no shift.", cell=self.table.address(row, self.shift_column))
            )
        return named[-1]

    def _entries(self, parsed: ParsedSheet) -> Iterator[tuple[int, int, int, str]]:
        """The day, the row, the column, and a name or names that only commas may still join."""
        columns = [column for column in self.headings if column != self.shift_column]
        if self.shift_column is not None:
            roles = {c: role_of_heading(self.headings[c].rstrip(" 0123456789")) for c in columns}
            has_names = "name" in roles.values()
            columns = [c for c in columns if roles[c] == "name" or not has_names]
        for day, rows in enumerate(self.rows_of_days):
            for row, column in product(rows, columns):
                text = self.table.text(row, column)
                if is_a(words.REMARK, text) or "=" in text[1:]:
                    parsed.skip(self.table.address(row, column), text, "remark")
                elif text.upper() not in words.OFF and not is_a(words.NOBODY, text):
                    pieces = map(str.strip, words.BETWEEN_NAMES.split(self.table.rows[row][column]))
                    yield from ((day, row, column, p) for p in pieces if not is_a(words.NOBODY, p))

    def read(self, titles: list[str], options: ReadOptions, parsed: ParsedSheet) -> None:
        table = self.table
        parsed.dates = day_headings.dates_of(self.turned, self.days, titles, options, parsed.notes)
        self._check_for_other_days()
        self._account_for_other_rows(parsed)
        entries = list(self._entries(parsed))
        cells = {(row, column) for _day, row, column, _piece in entries}
        pieces = [piece for *_place, piece in entries]
        in_names = _commas_are_in_names(pieces, len(pieces) > len(cells), options)
        if any("," in piece for piece in pieces):
            parsed.notes.append(
                _("A comma in a cell was taken to be part of a name, as in “Surname, Given”.")
                if in_names
                else _("A comma in a cell was taken to be between two names.")
            )
        rows: dict[str, RosterRow] = {}
        for day, row, column, piece in entries:
            cell = table.address(row, column)
            for name in [piece] if in_names else filter(None, map(str.strip, piece.split(","))):
                new = RosterRow(SheetPerson(name, "", cell), [""] * len(self.days))
                codes = rows.setdefault(name.casefold(), new).codes
                codes[day] = joined([*codes[day].split("+"), self._shift(day, row, column).upper()])
                parsed.first_cells.setdefault(codes[day], cell)
        parsed.rows = list(rows.values())
        check_people([row.person for row in parsed.rows])


def _is_a_legend(cells: list[str]) -> bool:
    texts = [text for text in cells if text]
    return is_a(words.LEGEND, texts[0]) or all("=" in text[1:] for text in texts)


def _commas_are_in_names(
    pieces: list[str], has_other_separators: bool, options: ReadOptions
) -> bool:
    """Whether "Lee, Ann" is one nurse or two."""
    split = [[half.strip() for half in piece.split(",")] for piece in pieces if "," in piece]
    if not split or any(len(halves) != 2 for halves in split):
        return False
    if any(options.is_nurse(", ".join(halves)) for halves in split):
        return True
    firsts, seconds = ({halves[side] for halves in split} for side in (0, 1))
    alone = {piece for piece in pieces if "," not in piece}
    if (firsts | seconds) & alone or any(map(options.is_nurse, firsts | seconds)):
        return False
    if has_other_separators:
        return True
    # A surname keeps to its given name, while colleagues change partners.
    pairs = {tuple(halves) for halves in split}
    is_steady = len(pairs) <= max(len(firsts), len(seconds)) and not firsts & seconds
    return is_steady and not all(" " in half for half in firsts | seconds)

"""A roster with its dates down the side, its shifts across, and names in the cells."""

import re
from collections.abc import Iterator

from roster_app.spreadsheets import timeline, words
from roster_app.spreadsheets.columns import role_of_heading
from roster_app.spreadsheets.grids import joined, looks_like_code
from roster_app.spreadsheets.reading import Choices, Person, Reading, RosterRow, check_people
from roster_app.spreadsheets.table import UNCALCULATED, Table
from roster_app.spreadsheets.timeline import Day
from roster_app.spreadsheets.words import is_a
from solver.errors import InputError

_BETWEEN_NAMES = re.compile(r"[\n;|+&/]| and ")


class Diary:
    def __init__(self, table: Table, days: list[Day]) -> None:
        """`days` were found in the turned table, so their columns are rows here."""
        self.table, self.days, self.date_column = table, days, days[0].row
        first = days[0].columns[0]
        above = (row for row in reversed(range(first)) if len(set(table.rows[row]) - {""}) > 1)
        if (top := next(above, None)) is None:
            where = table.address(first, self.date_column)
            raise InputError(f"has dates from {where} down, but no headings above them")
        # Times under the names of the shifts only explain them.
        if top and any(words.TIMES.fullmatch(text) for text in table.rows[top]):
            top -= len(set(table.rows[top - 1]) - {""}) > 1
        self.top, self.rows_of_days = top, list(self._rows_of_days())
        self.headings = self._headings()

    def _rows_of_days(self) -> Iterator[list[int]]:
        """A day goes on in the rows below, as long as they have no date of their own."""
        rows = self.table.rows
        for day in self.days:
            own = list(day.columns)
            while (row := own[-1] + 1) < len(rows) and any(rows[row]):
                if any(rows[row][: self.date_column + 1]):
                    break
                own.append(row)
            yield own

    def _values(self, column: int) -> list[str]:
        cells = (self.table.rows[row][column] for rows in self.rows_of_days for row in rows)
        return [text for text in cells if text.upper() not in words.OFF]

    def _headings(self) -> dict[int, str]:
        """A column without one belongs to the heading on its left."""
        found, heading, turned = {}, "", self.table.turned()
        for column in range(self.date_column + 1, self.table.width):
            values = self._values(column)
            heading = self.table.text(self.top, column) or (heading if values else "")
            is_other = role_of_heading(heading) == "note" or is_a(words.TOTALS, heading)
            is_wordy = any(t != UNCALCULATED and any(map(str.isalpha, t)) for t in values)
            if (
                heading
                and is_wordy
                and not is_other
                and not timeline.is_weekday_row(turned, column, self.days)
            ):
                found[column] = heading
        return found

    @property
    def has_nurses_across(self) -> bool:
        """Then it is an ordinary roster on its side."""
        shifts = [
            len(h) <= 2 or (len(h) > 3 and looks_like_code(h)) or is_a(words.SHIFT, h)
            for h in self.headings.values()
        ]
        values = [text for column in self.headings for text in self._values(column)]
        return 2 * sum(shifts) < len(shifts) and 2 * sum(map(looks_like_code, values)) > len(values)

    def read(self, titles: list[str], choices: Choices, reading: Reading) -> None:
        table = self.table
        reading.dates = timeline.dates_of(table.turned(), self.days, titles, choices, reading.notes)
        entries = [
            (day, row, column, piece.strip())
            for day, rows in enumerate(self.rows_of_days)
            for row in rows
            for column in self.headings
            if table.text(row, column).upper() not in words.OFF
            for piece in _BETWEEN_NAMES.split(table.rows[row][column])
            if piece.strip()
        ]
        cells = {(row, column) for _, row, column, _ in entries}
        pieces = [piece for *_, piece in entries]
        in_names = _commas_are_in_names(pieces, len(pieces) > len(cells), choices)
        if any("," in piece for piece in pieces):
            meaning = "part of a name, as in “Surname, Given”" if in_names else "between two names"
            reading.notes.append(f"A comma in a cell was taken to be {meaning}.")
        rows: dict[str, RosterRow] = {}
        for day, row, column, piece in entries:
            cell = table.address(row, column)
            for name in [piece] if in_names else filter(None, map(str.strip, piece.split(","))):
                new = RosterRow(Person(name, "", cell), [""] * len(self.days))
                codes = rows.setdefault(name.casefold(), new).codes
                codes[day] = joined([*codes[day].split("+"), self.headings[column].upper()])
                reading.first_cells.setdefault(codes[day], cell)
        reading.rows = list(rows.values())
        check_people([row.person for row in reading.rows])


def _commas_are_in_names(pieces: list[str], has_other_separators: bool, choices: Choices) -> bool:
    """Whether "Lee, Ann" is one nurse or two."""
    split = [[half.strip() for half in piece.split(",")] for piece in pieces if "," in piece]
    if not split or any(len(halves) != 2 for halves in split):
        return False
    if any(choices.is_nurse(", ".join(halves)) for halves in split):
        return True
    firsts, seconds = ({halves[side] for halves in split} for side in (0, 1))
    alone = {piece for piece in pieces if "," not in piece}
    if (firsts | seconds) & alone or any(map(choices.is_nurse, firsts | seconds)):
        return False
    if has_other_separators:
        return True
    # A surname keeps to its given name, while colleagues change partners.
    pairs = {tuple(halves) for halves in split}
    is_steady = len(pairs) <= max(len(firsts), len(seconds)) and not firsts & seconds
    return is_steady and not all(" " in half for half in firsts | seconds)

"""Finding the headings of a list, what its columns hold, and which kind of list it is."""

import re
from collections import Counter

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import month_of
from roster_app.spreadsheets.columns import (
    FIRST_AND_LAST,
    IGNORED,
    NAMING,
    OF_NAMES,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.dates import guesses, names_a_month
from roster_app.spreadsheets.layout import Kind, Layout
from roster_app.spreadsheets.lists import guessing
from roster_app.spreadsheets.parsed import ReadOptions
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.times import time_of
from roster_app.spreadsheets.words import is_a, likeness_to_a_code, plain, share

DATED = ("date", "first", "last", "back")

_HEADER_WITHIN = 40
_NOT_A_SKILL = re.compile(r"active|left|leaver|present|.*\btime|.*\bonly")


def find_list(table: Table, marks: Layout, options: ReadOptions) -> "ListTable | None":
    """Find a list in a table by its headings, or failing those by a column that holds names."""
    table = table.within(marks.area) if marks.area else table
    if (top := _row_of_headings(table, marks, options)) is not None:
        return ListTable(table, top, marks, options)
    if (first := guessing.first_full_row(table)) is None:
        return None
    found = ListTable(table, first - (not guessing.is_a_heading(table, first)), marks, options)
    return found if found.guess_names() or marks.kind in ("staff", "leave") else None


def _row_of_headings(table: Table, marks: Layout, options: ReadOptions) -> int | None:
    """The row with the most known headings. One of them must be for names."""

    full = guessing.first_full_row(table)

    def known(row: int) -> int:
        texts = [text for text in table.rows[row] if text]
        roles = {options.role_of(plain(text)) or role_of_heading(text) for text in texts}
        naming = (
            roles & set(NAMING) if len(roles) > 2 or not marks.name_columns() else roles & OF_NAMES
        )
        has_names = naming or set(map(plain, texts)) >= FIRST_AND_LAST
        is_a_title = len(set(texts)) == 1 and full is not None and row < full
        return len(roles - {IGNORED}) if has_names and not is_a_title else 0

    first = marks.area.rows.start if marks.area else 0
    rows = range(first, min(len(table.rows), first + _HEADER_WITHIN))
    # A title such as "Staff" is alone in its row, and above the real headings.
    best = max(rows, key=lambda row: (known(row), len(set(table.rows[row])) > 2), default=None)
    return best if best is not None and known(best) else None


class ListTable:
    """The columns of a list, with their headings, their values and their likely roles."""

    def __init__(self, table: Table, top: int, marks: Layout, options: ReadOptions) -> None:
        """Read the columns under `top`: the row of headings, or else the row before the first."""
        self.table, self.top, self.marks, self.options = table, top, marks, options
        headings = [table.raw(top, column) for column in range(table.width)]
        self.body = [
            row
            for row in range(top + 1, len(table.rows))
            if any(table.rows[row]) and (top < 0 or table.rows[row] != table.rows[top])
        ]
        self.values = {
            column: [text for row in self.body if (text := table.rows[row][column])]
            for column in range(table.width)
        }
        self.headings = {c: text for c, text in enumerate(headings) if text or self.values[c]}
        self.roles = usual_roles(self.headings, self.values)
        self.is_guessed = False
        """Whether the names were found by their content."""
        self.unsure: list[int] = []
        """Columns whose role was guessed from their content."""
        self._refine_roles()
        self._split_dates_and_times()
        if not OF_NAMES & set(self.roles.values()) and "number" in self.roles.values():
            self.guess_names()
        elif not self.has_distinct_names:
            self._guess_dates()

    def guess_names(self) -> bool:
        """Takes the column that is most like names, if any is and none is marked."""
        if self.marks.name_columns():
            self.roles |= self.marks.columns
        else:
            scores = guessing.name_scores(
                {c: self.values[c] for c, role in self.roles.items() if role == IGNORED}
            )
            ranked = sorted(scores, key=lambda column: -scores[column])
            if not ranked or scores[ranked[0]] < 0.45:
                return False
            self.roles[ranked[0]] = "name"
            self.unsure.append(ranked[0])
        self.is_guessed = True
        if not self.has_distinct_names:
            self._guess_dates()
        return True

    def _guess_dates(self) -> None:
        if not set(DATED) & set(self.roles.values()):
            found = guessing.dated_roles(self.roles, self.values)
            self.roles |= found
            self.unsure += found

    def _split_dates_and_times(self) -> None:
        """Tell Start and End times from dates. Beside a date column, times need no date."""
        longest = 40 if "date" in self.roles.values() else 12
        for column, role in self.roles.items():
            usual = role_of_heading(self.headings[column])
            if usual in ("first", "last") and role in (usual, IGNORED) and self.values[column]:
                values = self.values[column]
                if (
                    share(
                        ":" in text and len(text) < longest and bool(time_of(text))
                        for text in values
                    )
                    > 0.5
                ):
                    self.roles[column] = "start" if usual == "first" else "end"

    def _refine_roles(self) -> None:
        """Correct the roles by the columns' values: "Day" may hold weekdays, and "From" times."""
        for column, role in self.roles.items():
            values = [
                text for text in self.values[column] if text.casefold() not in words.NOT_GIVEN
            ]
            has_dates = any(re.search(r"\d", text) and ":" not in text[:6] for text in values)
            if role in ("month", "year") and "date" not in self.roles.values():
                role = self.roles[column] = IGNORED
            if role in (*DATED, "days") and values and not (has_dates or any(map(guesses, values))):
                role = self.roles[column] = IGNORED
            marks = {value.casefold() for value in values}
            heading = self.headings[column]
            is_ticked = marks & words.YES and marks <= words.YES | words.NO
            if role == IGNORED and heading and is_ticked and not is_a(_NOT_A_SKILL, heading):
                self.roles[column] = "skill"
        if "shift" in self.roles.values() and not set(DATED) & set(self.roles.values()):
            for column, heading in self.headings.items():
                are_dates = [bool(guesses(text)) for text in self.values[column]]
                if not heading and 2 * sum(are_dates) > len(are_dates):
                    self.roles[column] = "date"
        if "what" not in self.roles.values():
            reasons = (c for c, heading in self.headings.items() if plain(heading) == "reason")
            self.roles |= dict.fromkeys(reasons, "what")

    def values_of(self, *roles: str) -> list[str]:
        return [text for c, role in self.roles.items() if role in roles for text in self.values[c]]

    @property
    def has_teams(self) -> bool:
        """Whether the rows are shifts with their nurses, rather than each one nurse's shift."""
        roles, names = list(self.roles.values()), self.values_of("name")
        if {"number", "last"} & set(roles) or not {"date", "name"} <= set(roles):
            return False
        has_lists = any(words.BETWEEN_NAMES.search(n) or re.search(" .*, .* ", n) for n in names)
        is_even = len(names) == len(self.values_of("date")) == len(self.values_of("shift"))
        return roles.index("date") < roles.index("name") and (has_lists or not is_even)

    @property
    def kind(self) -> Kind | None:
        """The kind of list; None if it only looks like one, and has days across or down."""
        roles, names = set(self.roles.values()), self.values_of("name")
        days_down = 2 * sum(not t.isdecimal() and bool(guesses(t)) for t in names) > len(names)
        months = sum(names_a_month(t) or bool(month_of(plain(t))) for t in self.headings.values())
        if days_down or months > 1:
            return None
        has_shifts = "shift" in roles or {"start", "end"} <= roles
        is_timed = (
            share(":" in text.removesuffix("00:00:00") for text in self.values_of("first", "last"))
            > 0.8
        )
        is_dated = "date" in roles or (has_shifts and "first" in roles)
        if (is_timed or (is_dated and has_shifts)) and not roles & {"what", "weight", "status"}:
            return "leave" if self._mentions("request|wish|prefer") else "roster"
        # In a staff list, few have a last day.
        all_end = len(self.values_of("last")) >= len(self.values_of("first")) > 0
        of_staff = roles & {"grade", "senior", "hours", "skills", "contract"}
        is_staff = "share" in roles or (of_staff and "what" not in roles and not all_end)
        if roles & {"date", "first"} and roles & {"date", "last", "back", "what"} and not is_staff:
            return "leave"
        unknown = [self.values[column] for column, role in self.roles.items() if role == IGNORED]
        coded = [texts for texts in unknown if texts and all(map(likeness_to_a_code, texts))]
        uses = Counter(text for texts in unknown for text in set(texts))
        alike = [texts for texts in unknown if share(uses[text] > 2 for text in texts) > 0.6]
        return None if max(len(coded), len(alike)) >= 5 else "staff"

    @property
    def has_distinct_names(self) -> bool:
        columns = [column for column, role in self.roles.items() if role in NAMING]
        names = [tuple(self.table.rows[row][column] for column in columns) for row in self.body]
        names = [name for name in names if any(name)]
        return len(set(names)) >= 0.7 * len(names)

    @property
    def is_one_duty(self) -> bool:
        """Whether the list is dates with a name beside each, and no word of leave."""
        roles = set(self.roles.values()) - {IGNORED, "note", "number"}
        return roles == {"date", "name"} and not self._mentions(
            "leave|holiday|absen|off\\b|request|wish"
        )

    def has_a_side_table(self, dates: int) -> bool:
        """Whether the names are parted from the column of dates by an empty column."""
        names = [column for column, role in self.roles.items() if role in NAMING]
        between = range(dates, min(names, default=0))
        return any(column not in self.headings for column in between)

    def _mentions(self, pattern: str) -> bool:
        titles = self.table.titles(max(self.top, 0), 0)
        about = [self.table.name, self.options.file_name, *titles, *self.headings.values()]
        return bool(re.search(pattern, " ".join(about).lower()))

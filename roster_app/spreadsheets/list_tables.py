"""Finding the headings of a list, what its columns hold, and which kind of list it is."""

import re

from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import (
    FIRST_AND_LAST,
    IGNORED,
    NAMING,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.dates import guesses, names_a_month
from roster_app.spreadsheets.parsed import Kind, ReadOptions
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import is_a, likeness_to_a_code, plain

DATED = ("date", "first", "last", "back")

_HEADER_WITHIN = 40
_NOT_A_SKILL = re.compile(r"active|left|leaver|present|.*\btime|.*\bonly")


def find_headings(table: Table, options: ReadOptions) -> int | None:
    """The row with the most known headings. One of them must be for names."""

    def known(row: int) -> int:
        roles = {
            options.role_of(plain(text)) or role_of_heading(text)
            for text in table.rows[row]
            if text
        }
        has_names = roles & set(NAMING) or set(map(plain, table.rows[row])) >= FIRST_AND_LAST
        return len(roles - {IGNORED}) if has_names else 0

    rows = range(min(len(table.rows), _HEADER_WITHIN))
    # A title such as "Staff" is alone in its row, and above the real headings.
    best = max(rows, key=lambda row: (known(row), len(set(table.rows[row])) > 2))
    if known(best):
        return best
    return (
        max(rows, key=lambda row: len(set(table.rows[row])))
        if options.kind in ("staff", "leave")
        else None
    )


class ListTable:
    def __init__(self, table: Table, top: int, options: ReadOptions) -> None:
        self.table, self.top, self.options = table, top, options
        below = range(top + 1, len(table.rows))
        self.body = [r for r in below if any(table.rows[r]) and table.rows[r] != table.rows[top]]
        self.values = {
            column: [text for row in self.body if (text := table.rows[row][column])]
            for column in range(table.width)
        }
        self.headings = {
            column: text.replace("\n", " ")
            for column, text in enumerate(table.rows[top])
            if text or self.values[column]
        }
        self.roles = usual_roles(self.headings, self.values)
        self._refine_roles()

    def _refine_roles(self) -> None:
        """By what stands under the headings: "Day" may hold weekdays, and "From" times."""
        for column, role in self.roles.items():
            values = self.values[column]
            has_dates = any(re.search(r"\d", text) and ":" not in text for text in values)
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
        """Its rows are shifts with their nurses, rather than each one nurse's shift."""
        roles, names = list(self.roles.values()), self.values_of("name")
        if {"number", "last"} & set(roles) or not {"date", "name"} <= set(roles):
            return False
        has_lists = any(words.BETWEEN_NAMES.search(n) or re.search(" .*, .* ", n) for n in names)
        is_even = len(names) == len(self.values_of("date")) == len(self.values_of("shift"))
        return roles.index("date") < roles.index("name") and (has_lists or not is_even)

    @property
    def kind(self) -> Kind | None:
        """None if it only looks like a list, and is a roster with days across or down."""
        roles, names = set(self.roles.values()), self.values_of("name")
        days_down = 2 * sum(not t.isdecimal() and bool(guesses(t)) for t in names) > len(names)
        if days_down or sum(map(names_a_month, self.headings.values())) > 1:
            return None
        if "date" in roles and "shift" in roles and not roles & {"what", "weight", "status"}:
            about = " ".join([self.table.name, self.options.file_name, *self.headings.values()])
            return "leave" if re.search("request|wish|prefer", about.lower()) else "roster"
        # In a staff list, few have a last day.
        all_end = len(self.values_of("last")) >= len(self.values_of("first")) > 0
        of_staff = roles & {"grade", "senior", "hours", "skills", "contract"}
        is_staff = "share" in roles or (of_staff and "what" not in roles and not all_end)
        if roles & {"date", "first"} and roles & {"date", "last", "back", "what"} and not is_staff:
            return "leave"
        unknown = [self.values[column] for column, role in self.roles.items() if role == IGNORED]
        coded = [texts for texts in unknown if texts and all(map(likeness_to_a_code, texts))]
        return None if len(coded) >= 5 else "staff"

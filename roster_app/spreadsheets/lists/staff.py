"""A staff list."""

import re

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import ROLES
from roster_app.spreadsheets.lists.reader import ListReader
from roster_app.spreadsheets.parsed import SheetPerson, StaffRow, checked_rows
from roster_app.spreadsheets.words import plain
from solver.i18n import N_, format_list

_NUMBER = re.compile(r"(\d*[.,]?\d+(?:e[-+]\d\d?)?) ?(%|h|hrs|hours|[fw]te)?", re.IGNORECASE)
_TICKS = {"yes", "y", "x", "true", "no", "n", "false"}
"""What can stand for yes or no under Grade, where 1 and J are grades."""


def share_in(text: str) -> float | None:
    """The share of full time that 0.8, 80 or 80% says, if it is one."""
    if not (found := _NUMBER.fullmatch(text)):
        return None
    number = float(found[1].replace(",", "."))
    share = round(number / 100 if found[2] == "%" or number >= 10 else number, 6)
    return share if 0.05 <= share <= 2 else None


class StaffList(ListReader):
    allowed = ROLES["staff"]

    def read(self) -> None:
        rows = [self._staff_row(*found) for found in self._people()]
        self.parsed.staff = checked_rows(rows, self.parsed)
        self._check_names()
        bare = [row.person for row in self.parsed.staff if not any((row.person.number, *row[2:]))]
        if 2 * len(bare) <= len(self.parsed.staff):
            self.parsed.notes += (
                _("%(cell)s: %(name)s was taken for a nurse.", cell=p.cell, name=p.name)
                for p in bare
            )

    def _check_names(self) -> None:
        if self.parsed.marks.name_columns():
            return
        names = [row.person.name for row in self.parsed.staff]
        if words.share(map(words.may_be_a_name, names)) < 0.5:
            number = self.parsed.staff[0].person.label
            self.parsed.doubt(
                "no names",
                _("No names were found, only numbers such as “%(text)s”.", text=number),
                "columns",
            )
        elif words.share(map(words.is_duty, names)) > 0.5:
            self.parsed.doubt(
                "duties",
                _(
                    "The names look like duties or headings: %(names)s.",
                    names=format_list(names[:3]),
                ),
            )
        elif not self.list_table.has_distinct_names and self.parsed.marks.kind is None:
            self.parsed.doubt(
                "repeats",
                _("The sheet was read as a staff list, but has the same names many times."),
            )

    def _staff_row(self, row: int, person: SheetPerson, section: bool | None) -> StaffRow:
        columns = self.columns
        grade, ticked = columns.text(row, "grade"), columns.text(row, "senior")
        senior = words.seniority_of(ticked or grade)
        if senior is None and "senior" in columns.at:
            senior = self._is_ticked(row, columns.at["senior"])
        elif senior is None and grade.casefold() in _TICKS:
            senior = grade.casefold() in words.YES
        listed = self.table.rows[row][columns.at["skills"]] if columns.text(row, "skills") else ""
        skills = [skill.strip() for skill in re.split(r"(?i)\bn/a\b|[,;/|+\n]", listed)]
        skills += [
            self.list_table.headings[column.position]
            for column in columns.all
            if column.role == "skill" and self._is_ticked(row, column.position)
        ]
        if any(plain(skill) == "senior" for skill in skills):
            senior = True
        share, hours = self._workload(row)
        return StaffRow(
            person,
            section if senior is None and not grade else senior,
            grade,
            share,
            hours,
            [
                skill
                for skill in dict.fromkeys(skills)
                if plain(skill) not in ("", "none", "senior")
            ],
            columns.text(row, "contract"),
            *self._stretch(row),
        )

    def _is_ticked(self, row: int, column: int) -> bool:
        if (
            mark := self.table.text(row, column).casefold()
        ) not in words.YES | words.NO | words.NOT_GIVEN:
            raise self.table.refusal(row, column, N_("%(cell)s: “%(text)s” is neither yes nor no."))
        return mark in words.YES

    def _workload(self, row: int) -> tuple[float | None, float | None]:
        """The share of full time, and the hours. A column of hours often holds shares."""
        share = hours = None
        for role in ("hours", "share"):
            if (text := self.columns.text(row, role)) in words.OFF:
                continue
            if not (found := _NUMBER.fullmatch(text)):
                raise self._refusal(
                    row, role, N_("%(cell)s: “%(text)s” is not a number such as 0.8, 80%% or 37.5.")
                )
            number = float(found[1].replace(",", "."))
            if role == "hours" and found[2] != "%" and number > 2:
                hours = number
                continue
            if (share := share_in(text)) is None:
                raise self._refusal(
                    row,
                    role,
                    N_("%(cell)s: “%(text)s” is not a share of full time from 5%% to 200%%."),
                )
        return share, hours

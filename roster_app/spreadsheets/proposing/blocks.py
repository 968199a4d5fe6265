"""Dividing a roster with its days across into the weeks or months that are stacked in it."""

import re
from itertools import takewhile
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets.calendar_words import weekdays_of
from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from roster_app.spreadsheets.dates import guesses, names_a_month
from roster_app.spreadsheets.proposing import day_headings
from roster_app.spreadsheets.proposing.day_headings import goes_on, has_months
from roster_app.spreadsheets.rosters.days import Day
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.titles import first_day, mentions
from roster_app.spreadsheets.words import FIGURE, likeness_to_a_code, likeness_to_a_name, share
from solver.problem import InputError

_MOST_SECTIONS = 400
_WEEK = re.compile(r"\b(?:week|wk|woche|kw) ?(\d+)", re.IGNORECASE)


class Section(NamedTuple):
    """The headings of some days, and the lines under them that are not empty."""

    header: list[Day]
    body: list[int]


class BlockFinder:
    """Goes down the lines, and begins a section at each that heads further days."""

    def __init__(self, table: Table, header: list[Day]) -> None:
        """Find the sections, from `header`: the first row with enough days to be sure of."""
        self.table = table
        self.header = header
        """The widest header so far, which shows the columns of days."""
        self.sections = [*self._short_first_week(), Section(header, [])]
        self._titles = table.titles(header[0].row, header[0].columns[0])
        self._names: set[tuple[str, ...]] = set()
        self._last_filled = header[0].row
        """The last section's last filled row. `_titles` and `_names` are that section's too."""
        for row in range(header[0].row + 1, len(table.rows)):
            if any(table.rows[row]):
                self._place(row)

    def _label(self, row: int) -> tuple[str, ...]:
        """What stands before the days."""
        return tuple(filter(None, self.table.rows[row][: self.header[0].columns[0]]))

    def _is_for_names(self, row: int) -> bool:
        return any(role_of_heading(text) == "name" for text in self._label(row))

    def _filled(self, row: int) -> list[str]:
        return [text for day in self.header if (text := self.table.rows[row][day.columns[0]])]

    def _is_a_nurses(self, row: int) -> bool:
        """Whether a row is roughly like a nurse's: neither totals nor a legend."""
        label = self._label(row)
        has_codes = not all(map(FIGURE.fullmatch, self._filled(row)))
        return has_codes and bool(label) and not all(map(likeness_to_a_code, label))

    def _has_names(self, row: int) -> bool:
        return share(map(likeness_to_a_name, self._filled(row))) > 0.5

    def _titles_of(self, row: int) -> list[str]:
        lines = self.table.titles(row, self.header[0].columns[0], self._last_filled + 1)
        return [line for line in lines if line and role_of_heading(line) == IGNORED]

    def _short_week(self, row: int) -> list[Day]:
        days, label = day_headings.days_under(self.table, row, self.header), self._label(row)
        is_heading = label in ((), self._label(self.header[0].row)) or _WEEK.match(" ".join(label))
        return days if is_heading or all(map(names_a_month, self._filled(row))) else []

    def _short_first_week(self) -> list[Section]:
        table, top = self.table, self.header[0].row
        for row in range(top):
            if (days := self._short_week(row)) and goes_on(table, self.header, days):
                body = [
                    below
                    for below in range(row + 1, top)
                    if any(table.rows[below])
                    and not day_headings.is_weekday_row(table, below, self.header)
                ]
                if any(self._is_a_nurses(line) or self._has_names(line) for line in body):
                    return [Section(days, body)]
        return []

    def _place(self, row: int) -> None:
        """Add a row to the last section, or begin a new one with it. Drop repeated headings."""
        table, (header, body) = self.table, self.sections[-1]
        column = self.header[0].columns[0]
        days = (
            day_headings.days_in(table, row)
            if any(map(guesses, table.rows[row][column : column + 7]))
            else []
        )
        filled = self._filled(row)
        if day_headings.is_weekday_row(table, row, self.header):
            is_undated = not guesses(table.rows[self.header[0].row][column])
            week = day_headings.undated_days_in(table, row) if is_undated else []
            if week and self._is_another_week(row):
                self._begin(week)
        elif filled and self._is_for_names(row) and all(map(weekdays_of, filled)):
            return
        elif any(self._repeats(row, section.header) for section in self.sections):
            # The bare days of the next month are those of this one again.
            is_next = days and not has_months(days) and goes_on(table, days, header)
            if is_next and self._is_another_month(row):
                self._begin(days)
        elif days and not body:
            return
        elif has_months(days) or self._goes_on(days := days or self._short_week(row)):
            self._begin(days)
        else:
            body.append(row)
            # A title has one text, wherever it stands and however it is merged.
            if filled and len({*self._label(row), *filled}) > 1:
                self._last_filled = row
            if self._is_a_nurses(row):
                self._names.add(self._label(row))

    def _begin(self, days: list[Day]) -> None:
        self.sections.append(Section(days, []))
        self.header, self._titles = max(self.header, days, key=len), self._titles_of(days[0].row)
        self._names, self._last_filled = set(), days[0].row
        if len(self.sections) > _MOST_SECTIONS:
            raise InputError(
                _("The sheet has more tables than the limit of %(limit)s.", limit=_MOST_SECTIONS)
            )

    def _goes_on(self, days: list[Day]) -> bool:
        """Whether these days go on from the last date over more nurses, as chance totals do not."""
        if not days or not goes_on(self.table, days, self.sections[-1].header):
            return False
        row, is_bare = days[0].row, not has_months(self.sections[-1].header)
        is_headed = has_months(days) or self._is_for_names(row) or (is_bare and len(days) >= 5)
        return is_headed or self._has_the_same_nurses(row)

    def _repeats(self, row: int, header: list[Day]) -> bool:
        """Whether a row repeats the header, even in another form such as bare days under dates."""

        def is_same(day: Day) -> bool:
            text, above = (self.table.rows[r][day.columns[0]] for r in (row, day.row))
            return text == above or any(
                new.day == old.day and len({new.month, old.month} - {None}) < 2
                for new in guesses(text)
                for old in day.guesses
            )

        return all(map(is_same, header))

    def _is_another_week(self, row: int) -> bool:
        """Whether these weekdays begin another week. Under Nights or Team B they do not."""
        if not (titles := self._titles_of(row)):
            return self._has_the_same_nurses(row)
        if day := first_day(titles):
            return {*day} != {*first_day(self._titles)}
        new, old = (set(_WEEK.findall(" ".join(lines))) for lines in (titles, self._titles))
        return bool(new - old)

    def _is_another_month(self, row: int) -> bool:
        new, old = (
            {month for readings in mentions(lines).months for month, _year in readings}
            for lines in (self._titles_of(row), self._titles)
        )
        return bool(new - old - {guess.month for guess in self.sections[-1].header[0].guesses})

    def _has_the_same_nurses(self, row: int) -> bool:
        """Whether most nurses from these headings until they come again were seen before."""
        headings, rest = self._filled(row), range(row + 1, len(self.table.rows))
        under = takewhile(lambda below: self._filled(below) != headings, rest)
        later = {self._label(below) for below in under if self._is_a_nurses(below)}
        return 2 * len(self._names & later) > len(later)

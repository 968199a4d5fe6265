"""Dividing a roster with its days across into the weeks or months that are stacked in it."""

from itertools import takewhile
from typing import NamedTuple

from roster_app.spreadsheets import timeline
from roster_app.spreadsheets.columns import role_of_heading
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.timeline import Day, goes_on, has_months
from roster_app.spreadsheets.titles import mentions
from solver.errors import InputError
from solver.spec import MAX_DAYS


class Block(NamedTuple):
    header: list[Day]
    body: list[int]


class Stack:
    def __init__(self, table: Table, header: list[Day]) -> None:
        """`header` is the first row with enough days to be sure of."""
        self.table = table
        self.header = header
        """The widest so far, which shows the columns of days."""
        self.blocks = [*self._short_first_week(), Block(header, [])]
        self._working: set[tuple[str, ...]] = set()
        """The labels of the last block's rows that have something under the days."""
        for row in range(header[0].row + 1, len(table.rows)):
            if any(table.rows[row]):
                self._place(row)

    def _label(self, row: int) -> tuple[str, ...]:
        """What stands before the days."""
        return tuple(filter(None, self.table.rows[row][: self.header[0].columns[0]]))

    def _is_for_names(self, row: int) -> bool:
        return any(role_of_heading(text) == "name" for text in self._label(row))

    def _is_filled(self, row: int) -> bool:
        return any(self.table.rows[row][day.columns[0]] for day in self.header)

    def _short_week(self, row: int) -> list[Day]:
        is_heading = self._label(row) in ((), self._label(self.header[0].row))
        return timeline.days_under(self.table, row, self.header) if is_heading else []

    def _short_first_week(self) -> list[Block]:
        table, top = self.table, self.header[0].row
        for row in range(top):
            if (days := self._short_week(row)) and goes_on(table, self.header, days):
                body = [
                    below
                    for below in range(row + 1, top)
                    if any(table.rows[below])
                    and not timeline.is_weekday_row(table, below, self.header)
                ]
                if any(map(self._is_filled, body)):
                    return [Block(days, body)]
        return []

    def _place(self, row: int) -> None:
        """In the last block's body, or as a new one's header. Repeated headings are dropped."""
        table, (header, body) = self.table, self.blocks[-1]
        column = self.header[0].columns[0]
        days = timeline.days_in(table, row) if guesses(table.rows[row][column]) else []
        if timeline.is_weekday_row(table, row, self.header):
            is_undated = not guesses(table.rows[self.header[0].row][column])
            week = timeline.undated_days_in(table, row) if is_undated else []
            if week and self._begins_anew(row):
                self._begin(week)
        elif any(self._repeats(row, block.header) for block in self.blocks):
            # The bare days of the next month are those of this one again.
            is_next = days and not has_months(days) and goes_on(table, days, header)
            if is_next and self._begins_anew(row):
                self._begin(days)
        elif days and not body:
            return
        elif has_months(days) or self._goes_on(days := days or self._short_week(row)):
            self._begin(days)
        elif self._is_for_names(row) and guesses(table.rows[row][column]):
            raise table.refusal(row, column, "does not go on with the dates")
        else:
            body.append(row)
            if self._is_filled(row):
                self._working.add(self._label(row))

    def _begin(self, days: list[Day]) -> None:
        self.blocks.append(Block(days, []))
        self.header, self._working = max(self.header, days, key=len), set()
        if len(self.blocks) > MAX_DAYS:
            raise InputError(f"has more than the limit of {MAX_DAYS} days")

    def _goes_on(self, days: list[Day]) -> bool:
        """Totals can count up by chance, but do not go on from the last date, over more nurses."""
        if not days or not goes_on(self.table, days, self.blocks[-1].header):
            return False
        row, is_bare = days[0].row, not has_months(self.blocks[-1].header)
        is_headed = has_months(days) or self._is_for_names(row) or (is_bare and len(days) >= 5)
        return is_headed or self._begins_anew(row)

    def _repeats(self, row: int, header: list[Day]) -> bool:
        """Also in another form, such as bare days under dates."""

        def is_same(day: Day) -> bool:
            text, above = (self.table.rows[r][day.columns[0]] for r in (row, day.row))
            return text == above or any(
                new.day == old.day and len({new.month, old.month} - {None}) < 2
                for new in guesses(text)
                for old in day.guesses
            )

        return all(map(is_same, header))

    def _begins_anew(self, row: int) -> bool:
        """Under these headings the same nurses come again, or a title names other days."""
        rows, (header, body) = self.table.rows, self.blocks[-1]
        column = self.header[0].columns[0]
        until_again = takewhile(
            lambda below: rows[below][column:] != rows[row][column:], range(row + 1, len(rows))
        )
        later = {self._label(r) for r in until_again if self._is_filled(r)} - {()}
        if 2 * len(self._working & later) > len(later):
            return True
        title = [" ".join(self._label(r)) for r in body[-1:] if not self._is_filled(r)]
        last_titles = self.table.titles(header[0].row, column, within=timeline.TITLE_WITHIN)
        is_new = bool(title) and title[0] not in last_titles
        return bool(later) and is_new and bool(mentions(title).months)

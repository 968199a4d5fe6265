"""A list with a name and dates in each row: leave and requests, or the shifts of a roster."""

import datetime as dt

from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import ROLES
from roster_app.spreadsheets.lists import ListReader
from roster_app.spreadsheets.reading import (
    LeaveRow,
    Person,
    RosterRow,
    check_people,
)
from roster_app.spreadsheets.words import joined
from solver.errors import InputError
from solver.spec import MAX_DAYS

_GRANTED = {"approved", "granted", "accepted", "confirmed", "ok", "", *words.YES}


class LeaveList(ListReader):
    allowed = ROLES["leave"]

    def read(self) -> None:
        if not {"date", "first"} & set(self.columns.at):
            top = self.listing.top
            raise InputError(f"row {top + 1} has no heading for dates, such as Date or From")
        people = self._people()
        rows = [self._leave_row(row, who) for row, who, _ in people if self._is_granted(row)]
        if not rows:
            raise InputError("has headings, but nothing under them")
        if self.reading.kind == "roster":
            self._spread(rows)
        else:
            self.reading.leave = rows

    def _is_granted(self, row: int) -> bool:
        status = self.columns.text(row, "status")
        if status.casefold() in _GRANTED:
            return True
        self.reading.skip(
            self.table.address(row, self.columns.at["status"]), status, "not approved"
        )
        return False

    def _leave_row(self, row: int, person: Person) -> LeaveRow:
        first, last = self._stretch(row)
        if (first := first or self._date(row, "date")) is None:
            role = "first" if "first" in self.columns.at else "date"
            raise InputError(f"{self.table.address(row, self.columns.at[role])} has no date")
        if last and last < first:
            raise self._refusal(row, "last", "is before the first day")
        what, shift, weight, note = (
            self.columns.text(row, r) for r in ("what", "shift", "weight", "note")
        )
        code = f"{what} {shift}".strip().upper()
        position = self.columns.at.get("what" if what else "shift", self.columns.naming[0])
        self.reading.first_cells.setdefault(code, self.table.address(row, position))
        return LeaveRow(person, first, last or first, code, weight, note)

    def _spread(self, shifts: list[LeaveRow]) -> None:
        start = min(shift.first for shift in shifts)
        days = (max(shift.first for shift in shifts) - start).days + 1
        if days > MAX_DAYS:
            raise InputError(f"spans {days} days; the limit is {MAX_DAYS}")
        rows: dict[tuple[str, str], RosterRow] = {}
        for shift in shifts:
            codes = rows.setdefault(shift.person[:2], RosterRow(shift.person, [""] * days)).codes
            day = (shift.first - start).days
            codes[day] = joined([*codes[day].split("+"), shift.code])
            self.reading.first_cells.setdefault(codes[day], shift.person.cell)
        self.reading.dates = [start + dt.timedelta(day) for day in range(days)]
        self.reading.rows = list(rows.values())
        check_people([row.person for row in self.reading.rows])

"""A list with a name and dates in each row: leave and requests, or the shifts of a roster."""

import datetime as dt
import functools
import re

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import ROLES
from roster_app.spreadsheets.lists.reader import ListReader
from roster_app.spreadsheets.parsed import (
    LeaveRow,
    RosterRow,
    SheetPerson,
    checked_rows,
)
from roster_app.spreadsheets.times import code_of, time_of
from roster_app.spreadsheets.words import codes_in, joined
from solver.i18n import N_
from solver.problem import InputError

_ONE_DAY = dt.timedelta(1)
_DAYS = re.compile(r"([1-9]\d{0,2})([.,]0+)?( days?)?", re.IGNORECASE)
_GRANTED = re.compile(r"(approved|granted|accepted|confirmed|ok)( (\d|by |on ).*)?")


def _says_yes(status: str) -> bool:
    return status.casefold() in words.YES or words.is_a(_GRANTED, status)


class LeaveList(ListReader):
    allowed = ROLES["leave"]

    def read(self) -> None:
        if not {"date", "first"} & set(self.columns.at):
            top = self.list_table.top
            raise InputError(
                _("Row %(row)s has no heading for dates, such as Date or From.", row=str(top + 1))
            )
        people = self._people()
        rows = [self._leave_row(row, who) for row, who, _section in people if self._is_granted(row)]
        if not rows:
            raise InputError(_("The sheet has headings, but nothing under them."))
        if self.parsed.kind == "roster":
            self._spread(rows)
        else:
            self.parsed.leave = rows

    def _is_granted(self, row: int) -> bool:
        """Whether a row is approved; if not, list it as skipped. Beside yeses, a blank is a no."""
        status = self.columns.text(row, "status")
        if _says_yes(status) or not (status or self._marks_the_granted):
            return True
        cell = self.table.address(row, self.columns.at["status"])
        self.parsed.skip(cell, status or self.columns.person(row).label, "not approved")
        return False

    @functools.cached_property
    def _marks_the_granted(self) -> bool:
        statuses = (self.columns.text(row, "status") for row in self.list_table.body)
        return any(map(_says_yes, statuses))

    def _last_day(self, row: int, first: dt.date) -> dt.date:
        if back := self._date(row, "back"):
            if back <= first:
                raise self._refusal(
                    row, "back", N_("%(cell)s: “%(text)s” is not after the first day.")
                )
            return back - _ONE_DAY
        if (days := self.columns.text(row, "days")) in words.OFF:
            return first
        if not (found := _DAYS.fullmatch(days)):
            raise self._refusal(
                row, "days", N_("%(cell)s: “%(text)s” is not a whole number of days.")
            )
        self.parsed.note_once(_("Numbers of days were counted with weekends."))
        return first + (int(found[1]) - 1) * _ONE_DAY

    def _leave_row(self, row: int, person: SheetPerson) -> LeaveRow:
        first, last = self._stretch(row)
        if (first := first or self._date(row, "date")) is None:
            role = "first" if "first" in self.columns.at else "date"
            raise InputError(
                _("%(cell)s has no date.", cell=self.table.address(row, self.columns.at[role]))
            )
        if last and last < first:
            raise self._refusal(row, "last", N_("%(cell)s: “%(text)s” is before the first day."))
        what, shift, weight, note = (
            self.columns.text(row, r) for r in ("what", "shift", "weight", "note")
        )
        code = f"{what} {shift}".strip().upper() or self._times(row)
        position = self.columns.at.get("what" if what else "shift", self.columns.naming[0])
        self.parsed.first_cells.setdefault(code, self.table.address(row, position))
        return LeaveRow(person, first, last or self._last_day(row, first), code, weight, note)

    def _times(self, row: int) -> str:
        """The code of a shift that is given by its start and end, if it is."""
        texts = [self.columns.text(row, role) for role in ("start", "end")]
        stamps = [self.columns.text(row, role) for role in ("first", "last")]
        if self.parsed.kind != "roster" or not (any(texts) or all(map(time_of, stamps))):
            return ""
        return code_of(texts if any(texts) else stamps, ("start", "end"))

    def _spread(self, shifts: list[LeaveRow]) -> None:
        if max(shift.last - shift.first for shift in shifts) == _ONE_DAY:
            self.parsed.notes.append(
                _("A shift that ends on the next day was taken for one night.")
            )
            shifts = [shift._replace(last=shift.first) for shift in shifts]
        self.parsed.take_days(min(s.first for s in shifts), max(s.last for s in shifts))
        start, days = self.parsed.dates[0], len(self.parsed.dates)
        self.parsed.first_cells.setdefault("", shifts[0].person.cell)
        rows: dict[tuple[str, str], RosterRow] = {}
        for shift in shifts:
            codes = rows.setdefault(shift.person[:2], RosterRow(shift.person, [""] * days)).codes
            for day in range(
                max((shift.first - start).days, 0), min((shift.last - start).days + 1, days)
            ):
                codes[day] = joined([*codes_in(codes[day]), shift.code])
                self.parsed.first_cells.setdefault(codes[day], shift.person.cell)

        self.parsed.rows = list(rows.values())
        self.parsed.rows = checked_rows(self.parsed.rows, self.parsed)

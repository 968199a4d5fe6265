"""Counts of patients from a spreadsheet: a row each, under headings. All are stored, or none."""

import datetime as dt
import re
from collections.abc import Iterator

from roster_app.i18n import _, ngettext
from roster_app.models import PatientCount, Standard, User
from roster_app.services.errors import Refused
from roster_app.services.patients import counts
from roster_app.services.platform import log
from roster_app.spreadsheets.dates import DateGuess, guesses
from roster_app.spreadsheets.files.workbooks import read_tables
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.times import time_of
from roster_app.spreadsheets.words import plain
from solver.problem import InputError

MOST_ROWS = 20_000
_ROWS_ABOVE_HEADINGS = 20
_HEADINGS = {
    "date": "date|datum|fecha",
    "time": "time|zeit|uhrzeit|hora",
    "ward": "ward|station|unidad",
    "patients": "patients|count|census|patienten|belegung|pacientes",
    "one_to_one": "one to one|1 1|eins zu eins|uno a uno",
}
_TOTALS = {"total", "sum", "average", "summe", "gesamt", "durchschnitt", "suma", "media"}
_MISSING = {"-", "–", "n/a", "na"}
_WITH_TIME = re.compile(r"(.*?)[ T](\d\d?:\d\d(?::00)?(?: ?[AP]M)?)")
_NUMBER = re.compile(r"([0-9]{1,6})(?:[.,]0+)?")


def import_counts(standard: Standard, content: bytes, user: User) -> str:
    """Store a file's counts, and say what that changed."""
    try:
        found = _read(standard, read_tables(content, "", ParsedSheet()))
    except InputError as error:
        raise Refused(str(error)) from None
    if changed := counts.store(standard.ward, found):
        entry = ngettext(
            "Imported %(count)s count of patients", "Imported %(count)s counts of patients", changed
        )
        log.record(user, standard.ward, entry)
    return ngettext(
        "The file has %(count)s count. New or different: %(changed)s.",
        "The file has %(count)s counts. New or different: %(changed)s.",
        len(found),
        changed=changed,
    )


def _read(standard: Standard, tables: list[Table]) -> list[PatientCount]:
    found: dict[dt.datetime, tuple[str, PatientCount]] = {}
    sheets = [sheet for table in tables if (sheet := _Sheet(standard, table)).columns]
    if not sheets:
        raise Refused(
            _("No row has the headings Date and Patients, or Date and the ward's levels.")
        )
    for cell, count in (entry for sheet in sheets for entry in sheet.counts()):
        other, same = found.setdefault(count.at, (cell, count))
        if any(getattr(same, n) != getattr(count, n) for n in ("patients", "levels", "one_to_one")):
            raise Refused(
                _(
                    "%(one)s and %(other)s give different counts for one time.",
                    one=other,
                    other=cell,
                )
            )
    if not found:
        raise Refused(_("The file has no count for %(ward)s.", ward=standard.ward))
    return [count for _cell, count in found.values()]


class _Sheet:
    def __init__(self, standard: Standard, table: Table) -> None:
        self.standard, self.table = standard, table
        self.columns: dict[str, int] = {}
        """The column of each role, and of each level by its key. Empty if it holds no counts."""
        roles = {name: role for role, names in _HEADINGS.items() for name in names.split("|")}
        roles |= {plain(level["name"]): key for key, level in standard.levels.items()}
        for row in range(min(len(table.rows), _ROWS_ABOVE_HEADINGS)):
            names = (plain(table.raw(row, column)) for column in range(table.width))
            columns = {roles[name]: at for at, name in enumerate(names) if name in roles}
            if "date" in columns and columns.keys() & {"patients", *standard.levels}:
                self.columns, self.rows = columns, range(row + 1, len(table.rows))
                break

    def counts(self) -> Iterator[tuple[str, PatientCount]]:
        """Each count with the address of its date. A row without any number is a missing count."""
        if len(self.rows) > MOST_ROWS:
            raise Refused(_("A file can have %(most)s rows at most.", most=MOST_ROWS))
        own = {"", plain(self.standard.ward.name)}
        numbers = "patients", *self.standard.levels
        rows = [
            row
            for row in self.rows
            if plain(self._text(row, "ward")) in own and any(self._text(row, n) for n in numbers)
            if plain(self._text(row, "date")) not in _TOTALS
        ]
        day_first = self._order(rows)
        for row in rows:
            cell = self.table.address(row, self.columns["date"])
            levels = {k: n for k in self.standard.levels if (n := self._number(row, k)) is not None}
            given = self._number(row, "patients"), levels, self._number(row, "one_to_one") or 0
            try:
                yield cell, counts.make_count(self.standard, self._moment(row, day_first), *given)
            except Refused as refusal:
                raise Refused(_("%(field)s: %(error)s", field=cell, error=str(refusal))) from None

    def _text(self, row: int, role: str) -> str:
        text = self.table.text(row, self.columns[role]) if role in self.columns else ""
        return "" if text.casefold() in _MISSING else text

    def _number(self, row: int, role: str) -> int | None:
        if not (text := self._text(row, role)):
            return None
        if not (found := _NUMBER.fullmatch(text)):
            cell = self.table.address(row, self.columns[role])
            raise Refused(
                _("%(cell)s is not a whole number: “%(text)s”.", cell=cell, text=text[:40])
            )
        return int(found[1])

    def _date_and_time(self, row: int) -> tuple[list[DateGuess], str]:
        text, time = self._text(row, "date"), self._text(row, "time")
        if both := _WITH_TIME.fullmatch(text):
            text, time = both[1], time or both[2]
        return [own for own in guesses(text) if own.year and own.month and own.day], time

    def _order(self, rows: list[int]) -> bool | None:
        """Whether days come before months, as the dates that can be read in one way show."""
        certain = (own for row in rows for own in [self._date_and_time(row)[0]] if len(own) == 1)
        orders = {own[0].day_first for own in certain} - {None}
        return orders.pop() if len(orders) == 1 else None

    def _moment(self, row: int, day_first: bool | None) -> dt.datetime:
        """Without a time, a count is that of the day's end."""
        readings, text = self._date_and_time(row)
        fitting = [
            own for own in readings if day_first is None or own.day_first in (None, day_first)
        ]
        dates = {date for own in fitting for date in own.dates(set())}
        if len(dates) != 1:
            raise Refused(_("The date cannot be told for sure. Write it as 2027-01-31."))
        if (time := time_of(text) if text else counts.END_OF_DAY) is None:
            raise Refused(_("The time cannot be read. Write it as 14:30."))
        time = counts.END_OF_DAY if text.startswith("24") else time
        return dt.datetime.combine(dates.pop(), time, self.standard.ward.zone)

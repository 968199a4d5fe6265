"""Payroll's file of a closed period: a row for each person, ward and wage code."""

import datetime as dt
import io
from collections.abc import Iterable, Iterator

from xlsxwriter import Workbook

from roster_app.exports.text import as_csv
from roster_app.models import Closing
from roster_app.services.pay.closing import rows_of

_COLUMNS = {
    "from": 11,
    "to": 11,
    "ward": 22,
    "person_id": 10,
    "staff_number": 14,
    "name": 26,
    "grade": 20,
    "wage_code": 17,
    "description": 28,
    "quantity": 10,
    "unit": 7,
    "corrects": 11,
}
"""Each column's heading, and its width in a workbook."""


def _rows(closings: Iterable[Closing]) -> Iterator[list[object]]:
    for closing, row in rows_of(closings):
        corrects = dt.date.fromisoformat(row.corrects) if row.corrects else None
        who = row.ward, row.person_id, row.staff_number, row.name, row.grade
        what = row.wage_code, row.description, row.figure, row.unit, corrects
        yield [closing.first, closing.last, *who, *what]


def as_text(closings: Iterable[Closing]) -> bytes:
    return as_csv(_COLUMNS, _rows(closings))


def as_workbook(closings: Iterable[Closing]) -> bytes:
    """The same rows for Excel. Text stays text, so a staff number keeps its leading zeros."""
    output, closings = io.BytesIO(), list(closings)
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with Workbook(output, options | {"default_date_format": "yyyy-mm-dd"}) as book:
        # With a fixed date, every download has the same bytes.
        book.set_properties({"created": dt.datetime.combine(closings[0].last, dt.time())})
        sheet, rows = book.add_worksheet("payroll"), list(_rows(closings))
        sheet.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
        sheet.write_row(0, 0, list(_COLUMNS), book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
        for column, width in enumerate(_COLUMNS.values()):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(_COLUMNS) - 1)
    return output.getvalue()

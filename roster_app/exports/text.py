"""The grid as CSV."""

import csv
import io
from collections.abc import Iterable

from roster_app.exports.rows import rows_of
from roster_app.services.publishing.roster_views import RosterView
from solver.formats import as_text


def grid_csv(view: RosterView) -> bytes:
    rows = (
        [row.name, row.nurse["staff_number"], *(day.code for day in row.days)]
        for row in rows_of(view)
    )
    return as_csv(["Name", "Staff number", *view.published.dates], rows)


def as_csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    """Encode rows as CSV with a byte-order mark, without which Excel misreads accents."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_field, row) for row in (header, *rows))
    return output.getvalue().encode("utf-8-sig")


def _field(cell: object) -> str:
    """Format a CSV field. Text that begins with a minus is guarded; a negative figure is not."""
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return "" if cell is None else as_text(str(cell))

"""CSV: the grid, and a row for each shift."""

import csv
import io
from collections.abc import Iterable

from roster_app.exports.rows import names_of, rows_of
from roster_app.services.publishing.roster_views import RosterView
from roster_app.services.publishing.snapshots import assignments, dates_of
from solver.formats import as_text

_PAYROLL = (
    "staff_number name ward date shift shift_name role start end "
    "clock_hours elapsed_hours paid_hours holiday version"
)


def grid_csv(view: RosterView) -> bytes:
    rows = (
        [row.name, row.nurse["staff_number"], *(day.code for day in row.days)]
        for row in rows_of(view)
    )
    return _csv(["Name", "Staff number", *dates_of(view.snapshot)], rows)


def payroll_csv(view: RosterView) -> bytes:
    snapshot, names = view.snapshot, names_of(view)
    rows = (
        [
            *(a.nurse["staff_number"], names[a.nurse["id"]], snapshot["ward"], a.date),
            *(
                a.shift["letter"],
                a.shift["name"],
                a.role or "",
                a.start.isoformat(),
                a.end.isoformat(),
            ),
            *(f"{hours:g}" for hours in (a.clock_hours, a.elapsed_hours, a.shift["paid_hours"])),
            *(snapshot["holidays"].get(a.date.isoformat(), ""), view.key),
        ]
        for a in sorted(assignments(snapshot), key=lambda a: (a.nurse["name"], a.nurse["id"]))
    )
    return _csv(_PAYROLL.split(), rows)


def _csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    output = io.StringIO()
    csv.writer(output).writerows([as_text(str(cell)) for cell in row] for row in (header, *rows))
    return output.getvalue().encode("utf-8-sig")

"""Exports of a draft or a version as a file. Each can be imported again."""

from collections.abc import Callable

from roster_app.exports.payroll import hours_csv, payroll_csv
from roster_app.exports.text import grid_csv
from roster_app.exports.workbook import workbook
from roster_app.services.publishing.roster_views import RosterView

_CSV = "text/csv; charset=utf-8"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS: dict[str, tuple[Callable[[RosterView], bytes], str]] = {
    "roster.xlsx": (workbook, _XLSX),
    "roster.csv": (grid_csv, _CSV),
    "payroll.csv": (payroll_csv, _CSV),
    "hours.csv": (hours_csv, _CSV),
}
FOR_PAYROLL = ("payroll.csv", "hours.csv")

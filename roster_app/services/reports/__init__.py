"""What hospitals are asked to report on rostering, for any wards and dates."""

from collections.abc import Callable

from roster_app.services.reports import people, publishing, staffing
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Report

REPORTS: dict[str, Callable[[Scope], Report]] = {
    "hours": people.hours,
    "leave": people.leave,
    "absence": staffing.absence,
    "bank": staffing.bank,
    "cover": staffing.cover,
    "notice": publishing.notice,
    "changes": publishing.changes,
    "requests": staffing.requests,
}
"""The function that makes each report, by the name of its download."""
FOR_PAYROLL = ("hours", "bank")

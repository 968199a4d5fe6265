"""What hospitals are asked to report on rostering, for any wards and dates."""

from collections.abc import Callable

from roster_app.services.reports import cost, fill_rates, people, publishing, sickness, staffing
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Report
from solver.i18n import N_

REPORTS: dict[str, Callable[[Scope], Report]] = {
    "return": fill_rates.staffing_return,
    "hours": people.hours,
    "leave": people.leave,
    "absence": staffing.absence,
    "bank": staffing.bank,
    "cover": staffing.cover,
    "notice": publishing.notice,
    "changes": publishing.changes,
    "requests": staffing.requests,
    "cost": cost.cost,
    "sickness": sickness.sickness,
}
"""The function that makes each report, by the name of its download."""
FOR_PAYROLL = ("hours", "bank", "cost")
FILES_ONLY = ("cover",)
ON_THEIR_OWN = {"cost": N_("Cost against budget"), "sickness": N_("Sickness in twelve months")}
"""The titles of those with a page of their own: one is slow, and the other's reading is logged."""

"""What a contract makes of each date, and a ward's usual shift and week."""

import calendar
import datetime as dt
import statistics
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from roster_app.models import Holiday, ShiftType, Ward
from roster_app.services.facts.employment import Employment, Span, dates_from
from solver.formats import to_rule
from solver.problem import TargetHours

Column = NDArray[np.float64]
"""A figure for each of some days in a row."""

_USUAL_DAY_HOURS, _USUAL_WEEK_HOURS, _MONTH_DAYS = 8.0, 37.5, 30


class ContractHours:
    """What a rule for hours makes of each date, by the calendar of the contract's ward."""

    def __init__(self, people: Iterable[Employment]) -> None:
        wards = {t.contract.ward_id for person in people for t in person.terms if t.contract}
        self._holidays = set(Holiday.objects.filter(ward__in=wards).values_list("ward", "date"))
        self._due: dict[tuple[object, ...], Column] = {}

    def due(self, span: Span) -> Column:
        """The hours that fall due on each day of a span."""
        if not (span.hours and span.terms.contract):
            return np.zeros((span.last - span.first).days + 1)
        ward = span.terms.contract.ward
        if (key := (span.hours, ward.pk, span.first, span.last)) not in self._due:
            dates = dates_from(span.first, span.last)
            self._due[key] = np.array([self._due_on(span.hours, ward, date) for date in dates])
        return self._due[key] * span.hours_share

    def extra_credit(self, span: Span, date: dt.date, hours: float, *, is_night: bool) -> float:
        """What a shift of so many hours earns on top, as a night, on a Sunday or on a holiday."""
        if not (span.hours and span.terms.contract):
            return 0
        is_holiday = (span.terms.contract.ward_id, date) in self._holidays
        return span.hours.extra_credit(hours, date, is_holiday, is_night)

    def _due_on(self, rule: TargetHours, ward: Ward, date: dt.date) -> float:
        return for_fixed_days(rule, ward, date).due_on(date, (ward.pk, date) in self._holidays)


def for_fixed_days(rule: TargetHours, ward: Ward, date: dt.date) -> TargetHours:
    """Give a rule whose hours are for "a roster" the ward's usual length of one, in days."""
    if rule.for_days:
        return rule
    days = ward.roster_days or calendar.monthrange(date.year, date.month)[1]
    return rule.model_copy(update={"for_days": days})


def usual_shift_hours(ward_id: int) -> float:
    shifts = ShiftType.objects.filter(ward=ward_id, counts_as_cover=True)
    return statistics.median([s.paid_hours for s in shifts if s.paid_hours] or [_USUAL_DAY_HOURS])


def weekly_hours(ward: Ward) -> float:
    """A week's full-time hours by the ward's first contract that states any, or else the usual."""
    rules = ward.rules.filter(nurse=None, definition__rule="target_hours").order_by("contract")
    for stated in (rule.definition for rule in rules):
        if stated["hours"] and to_rule(stated).in_force(ward.today):
            days = stated.get("for_days") or ward.roster_days or _MONTH_DAYS
            return float(7 * stated["hours"] / days)
    return _USUAL_WEEK_HOURS

"""The rostered hours that are paid as overtime, and so leave the balance."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from roster_app.services.facts.employment import Employment, Span
from roster_app.services.facts.published import Assignment
from roster_app.services.hours.contracts import Column
from roster_app.services.hours.pay_terms import PayTerms, home_ward
from solver.pay import Basis, DayHours, counts_as, overtime_by_day

Extra = tuple[Assignment, Basis, float]


def overtime_paid_out(
    pay: PayTerms,
    spans: Sequence[Span],
    person: Employment,
    extras: Sequence[Extra],
    worked: Column,
    absent: Column,
    change: Column,
) -> Column:
    """A column like the others, which begin on the first span's first day.

    Overtime leaves the balance only as far as its period has added to it. The long days of
    someone who works no more than their contract earn a premium, and must not leave them owing.
    """
    origin, paid = spans[0].first, np.zeros(len(worked))
    days = {own.date: own for own in _days(pay, spans, person, extras, worked, absent)}
    surplus: dict[dt.date, float] = {}
    for date, above in overtime_by_day(days.values()).items():
        start, length = days[date].rules.overtime_period(date)
        first = (start - origin).days
        left = surplus.setdefault(start, max(change[max(first, 0) : first + length].sum(), 0))
        paid[(date - origin).days] = hours = min(above.rostered, left)
        surplus[start] -= hours
    return paid


def _days(
    pay: PayTerms,
    spans: Sequence[Span],
    person: Employment,
    extras: Sequence[Extra],
    worked: Column,
    absent: Column,
) -> Iterator[DayHours]:
    origin, on_top = spans[0].first, defaultdict(list)
    for shift, basis, hours in extras:
        on_top[shift.date].append((basis, hours))
    for span in (span for span in spans if span.hours):
        first, home = (span.first - origin).days, home_ward(person, span.first)
        days = slice(first, (span.last - origin).days + 1)
        for day in (np.flatnonzero(worked[days] + absent[days]) + first).tolist():
            date = origin + dt.timedelta(day)
            if not ((own := pay.of_ward(home, date)) and own.rules.pays_all_overtime):
                continue
            band = pay.rate(own.scheme_id, span.terms.grade_id, date).grade.band
            others = on_top.get(date, ())
            shifts = [
                (Basis.CONTRACT, float(worked[day]) - sum(h for _basis, h in others)),
                *others,
            ]
            rostered, extra = (
                sum(h for basis, h in shifts if counts_as(own.rules.scheme, basis, band) == side)
                for side in ("rostered", "extra")
            )
            yield DayHours(date, own.rules, span.terms.share, rostered, extra, float(absent[day]))

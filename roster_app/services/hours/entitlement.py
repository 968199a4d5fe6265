"""The leave account: what a person may take of a kind in a leave year, and what is left."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from roster_app.models import Adjustment, Leave, LeaveKind, Status
from roster_app.services.staffing.employment import ONE_DAY, Employment, employment_of


class Entitlement(NamedTuple):
    """In hours."""

    kind: LeaveKind
    first: dt.date
    last: dt.date
    earned: float
    """In proportion to the share of full time, and to the days employed."""
    carried: float
    adjusted: float
    taken: float
    """Approved, whether past or still to come."""
    waiting: float

    @property
    def left(self) -> float:
        return round(self.earned + self.carried + self.adjusted - self.taken, 2)


def entitlements(
    person: Employment, date: dt.date, without: int | None = None
) -> list[Entitlement]:
    """One for each kind of the home ward that has an entitlement, for its year around this date.

    `without` is the id of leave to disregard.
    """
    if (contract := person.terms_on(date).contract) is None:
        return []
    kinds = contract.ward.leave_kinds.exclude(yearly_hours=None)
    return [_in_year(person, kind, date, without) for kind in kinds]


def left_around(leave: Leave) -> list[tuple[Entitlement, float]]:
    """For each leave year that it touches: the entitlement without it, and what it would leave."""
    person, hours = employment_of(leave.nurse.person_id), leave.hours_by_date()
    years = {
        year.first: year
        for date in (leave.first, leave.last)
        for year in entitlements(person, date, leave.pk)
        if _is_same_kind(year.kind, leave.kind)
    }
    return [(y, round(y.left - _sum_within(hours, y.first, y.last), 2)) for y in years.values()]


def _is_same_kind(one: LeaveKind, other: LeaveKind) -> bool:
    """Each ward has its own rows, and an entitlement runs on across a move."""
    return one.code.casefold() == other.code.casefold()


def _in_year(
    person: Employment, kind: LeaveKind, date: dt.date, without: int | None
) -> Entitlement:
    """Year by year from the first that the records reach, since each carries into the next."""
    of_person = {"nurse__person": person.person_id}
    absences = [
        leave
        for leave in Leave.objects.filter(**of_person).select_related("kind")
        if _is_same_kind(leave.kind, kind) and leave.pk != without
    ]
    taken = _hours_by_date(leave for leave in absences if leave.status == Status.APPROVED)
    waiting = _hours_by_date(leave for leave in absences if leave.status == Status.WAITING)
    adjusted: dict[dt.date, float] = defaultdict(float)
    for entry in Adjustment.objects.filter(**of_person).select_related("leave_kind"):
        if entry.leave_kind and _is_same_kind(entry.leave_kind, kind):
            adjusted[entry.date] += entry.hours
    known_since = (max(p.first_day or dt.date.min, p.ward.first_start) for p in person.posts)
    first, carried = _year_start(kind, min(date, *known_since)), 0.0
    while True:
        last = first.replace(year=first.year + 1) - ONE_DAY
        sums = (_sum_within(hours, first, last) for hours in (adjusted, taken, waiting))
        year = Entitlement(kind, first, last, _earned(person, kind, first, last), carried, *sums)
        if date <= last:
            return year
        # Leave that was taken in advance is always carried, as a debt.
        first, carried = last + ONE_DAY, min(year.left, kind.carry_over_hours)


def _year_start(kind: LeaveKind, date: dt.date) -> dt.date:
    return dt.date(date.year - (date.month < kind.year_starts), kind.year_starts, 1)


def _earned(person: Employment, kind: LeaveKind, first: dt.date, last: dt.date) -> float:
    spans = (span for span in person.spans(first, last) if span.parts)
    days = sum(span.terms.share * ((span.last - span.first).days + 1) for span in spans)
    return round((kind.yearly_hours or 0) * days / ((last - first).days + 1), 2)


def _hours_by_date(absences: Iterable[Leave]) -> dict[dt.date, float]:
    """As in the hours account, a day that was entered twice counts once."""
    whole: dict[dt.date, float] = defaultdict(float)
    partial: dict[dt.date, float] = defaultdict(float)
    for leave in absences:
        for date, hours in leave.hours_by_date().items():
            if leave.is_part_of_day:
                partial[date] += hours
            else:
                whole[date] = max(whole[date], hours)
    return {date: max(whole[date], partial[date]) for date in {*whole, *partial}}


def _sum_within(hours: dict[dt.date, float], first: dt.date, last: dt.date) -> float:
    return round(sum(number for date, number in hours.items() if first <= date <= last), 2)

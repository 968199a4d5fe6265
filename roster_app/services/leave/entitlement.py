"""The leave account: what a person may take of a kind in a leave year, and what is left."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from roster_app.models import Adjustment, Leave, LeaveKind, Status, Ward
from roster_app.services.facts.employment import ONE_DAY, Employment, employment_of


class Entitlement(NamedTuple):
    """A person's hours of one kind of leave in one leave year."""

    kind: LeaveKind
    first: dt.date
    last: dt.date
    earned: float
    """The year's hours, in proportion to the share of full time and to the days employed."""
    carried: float
    adjusted: float
    taken: float
    """The approved hours, whether past or still to come."""
    waiting: float

    @property
    def left(self) -> float:
        return round(self.earned + self.carried + self.adjusted - self.taken, 2)


class LeaveAccounts:
    """The leave accounts of any number of people, read in a fixed number of queries."""

    def __init__(self, people: Iterable[Employment], without: int | None = None) -> None:
        """`without` is the id of leave to disregard."""
        people = list(people)
        owners = {post.pk: post.person_id for person in people for post in person.posts}
        self._first_starts = dict(Ward.objects.values_list("pk", "first_start"))
        self._kinds: dict[int, list[LeaveKind]] = defaultdict(list)
        wards = {t.contract.ward_id for person in people for t in person.terms if t.contract}
        for kind in LeaveKind.objects.filter(ward__in=wards).exclude(yearly_hours=None):
            self._kinds[kind.ward_id or 0].append(kind)
        self._absences: dict[tuple[int, str], list[Leave]] = defaultdict(list)
        self._adjustments: dict[tuple[int, str], list[Adjustment]] = defaultdict(list)
        if not self._kinds:
            return
        absences = Leave.objects.filter(nurse__in=owners).exclude(pk=without or 0)
        for leave in absences.prefetch_related("kind"):
            self._absences[owners[leave.nurse_id], code_of(leave.kind)].append(leave)
        for entry in Adjustment.objects.filter(nurse__in=owners).prefetch_related("leave_kind"):
            if entry.leave_kind:
                self._adjustments[owners[entry.nurse_id], code_of(entry.leave_kind)].append(entry)

    def around(self, person: Employment, date: dt.date) -> list[Entitlement]:
        """The entitlement to each of the home ward's kinds that has one, in a date's leave year."""
        if (contract := person.terms_on(date).contract) is None:
            return []
        return [self._in_year(person, kind, date) for kind in self._kinds[contract.ward_id]]

    def _in_year(self, person: Employment, kind: LeaveKind, date: dt.date) -> Entitlement:
        """Work out a leave year from the first on record, since each carries into the next."""
        absences = self._absences[person.person_id, code_of(kind)]
        taken = hours_by_date(leave for leave in absences if leave.status == Status.APPROVED)
        waiting = hours_by_date(leave for leave in absences if leave.status == Status.WAITING)
        adjusted: dict[dt.date, float] = defaultdict(float)
        for entry in self._adjustments[person.person_id, code_of(kind)]:
            adjusted[entry.date] += entry.hours
        known_since = (
            max(post.first_day or dt.date.min, self._first_starts[post.ward_id])
            for post in person.posts
        )
        first, carried = _year_start(kind, min(date, *known_since)), 0.0
        while True:
            last = first.replace(year=first.year + 1) - ONE_DAY
            sums = (sum_within(hours, first, last) for hours in (adjusted, taken, waiting))
            earned = _earned(person, kind, first, last)
            year = Entitlement(kind, first, last, earned, carried, *sums)
            if date <= last:
                return year
            # Leave that was taken in advance is always carried, as a debt.
            first, carried = last + ONE_DAY, min(year.left, kind.carry_over_hours)


def entitlements(person: Employment, date: dt.date) -> list[Entitlement]:
    return LeaveAccounts([person]).around(person, date)


def left_around(leave: Leave) -> list[tuple[Entitlement, float]]:
    """The entitlement without this leave, and what it would leave, in each year it draws on."""
    person, hours = employment_of(leave.nurse.person_id), leave.hours_by_date()
    accounts = LeaveAccounts([person], leave.pk)
    years = {
        year.first: year
        for date in (leave.first, leave.last)
        for year in accounts.around(person, date)
        if code_of(year.kind) == code_of(leave.kind)
    }
    costs = [(year, sum_within(hours, year.first, year.last)) for year in years.values()]
    drawn_on = [(year, cost) for year, cost in costs if cost] or costs[:1]
    return [(year, round(year.left - cost, 2)) for year, cost in drawn_on]


def code_of(kind: LeaveKind) -> str:
    """A key for a kind of leave on every ward, since an entitlement runs on across a move."""
    return kind.code.casefold()


def _year_start(kind: LeaveKind, date: dt.date) -> dt.date:
    return dt.date(date.year - (date.month < kind.year_starts), kind.year_starts, 1)


def _earned(person: Employment, kind: LeaveKind, first: dt.date, last: dt.date) -> float:
    spans = (span for span in person.spans(first, last) if span.parts)
    days = sum(span.terms.share * ((span.last - span.first).days + 1) for span in spans)
    return round((kind.yearly_hours or 0) * days / ((last - first).days + 1), 2)


def hours_by_date(absences: Iterable[Leave]) -> dict[dt.date, float]:
    """Sum absences' hours by date. As in the hours account, a day entered twice counts once."""
    whole: dict[dt.date, float] = defaultdict(float)
    partial: dict[dt.date, float] = defaultdict(float)
    for leave in absences:
        for date, hours in leave.hours_by_date().items():
            if leave.is_part_of_day:
                partial[date] += hours
            else:
                whole[date] = max(whole[date], hours)
    return {date: max(whole[date], partial[date]) for date in {*whole, *partial}}


def sum_within(hours: dict[dt.date, float], first: dt.date, last: dt.date) -> float:
    return round(sum(number for date, number in hours.items() if first <= date <= last), 2)

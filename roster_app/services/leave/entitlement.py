"""The leave account: what a person may take of a kind in a leave year, and what is left."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from roster_app.models import (
    Adjustment,
    Leave,
    LeaveKind,
    OwnEntitlement,
    Person,
    Status,
    Terms,
    Ward,
)
from roster_app.services.facts.employment import ONE_DAY, Employment, employment_of
from roster_app.services.hours.valuation import LastingValuation, Valuation, Worth, by_date

Valued = list[tuple[Leave, Worth]]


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

    def __init__(self, people: Iterable[Employment]) -> None:
        by_id = {person.person_id: person for person in people}
        owners = {post.pk: pk for pk, person in by_id.items() for post in person.posts}
        self._wards = {ward.pk: ward for ward in Ward.objects.only("first_start", "cache_key")}
        self._kinds: dict[int | None, dict[str, LeaveKind]] = defaultdict(dict)
        wards = {
            t.contract.ward_id for person in by_id.values() for t in person.terms if t.contract
        }
        for kind in LeaveKind.objects.filter(ward__in=wards).exclude(yearly_hours=None):
            self._kinds[kind.ward_id][code_of(kind)] = kind
        self._waiting: dict[int, list[Leave]] = defaultdict(list)
        self._adjustments: dict[tuple[int, str], list[Adjustment]] = defaultdict(list)
        self.valuation: Valuation | None = None
        """The worth of all the people's absences, unless no kind has an entitlement."""
        if not self._kinds:
            return
        self._own: dict[tuple[int, str], list[OwnEntitlement]] = defaultdict(list)
        for own in OwnEntitlement.objects.filter(nurse__in=owners).select_related("leave_kind"):
            self._own[owners[own.nurse_id], code_of(own.leave_kind)].append(own)
        stated = Person.objects.exclude(service_since=None)
        self._service = dict(stated.values_list("pk", "service_since"))
        self.valuation = LastingValuation(by_id, self._wards)
        waiting = Leave.objects.filter(nurse__in=owners, status=Status.WAITING)
        for leave in waiting.prefetch_related("kind"):
            self._waiting[owners[leave.nurse_id]].append(leave)
        for entry in Adjustment.objects.filter(nurse__in=owners).prefetch_related("leave_kind"):
            if entry.leave_kind:
                self._adjustments[owners[entry.nurse_id], code_of(entry.leave_kind)].append(entry)

    def around(
        self, person: Employment, date: dt.date, without: Leave | None = None, *more: Leave
    ) -> list[Entitlement]:
        """The entitlement to each of the home ward's kinds that has one, in a date's leave year.

        One absence can be left out, and `more` counted as approved.
        """
        contract, pk = person.terms_on(date).contract, person.person_id
        if not (self.valuation and contract and self._kinds.get(contract.ward_id)):
            return []
        valuation, left_out = self.valuation, without.pk if without else None
        approved = valuation.approved(pk)
        if without:
            kept = (leave for leave, _worth in approved if leave.pk != left_out)
            approved = valuation.together(pk, [*kept, *more])
        waiting = [leave for leave in self._waiting[pk] if leave.pk != left_out]
        asked = (
            valuation.together(pk, [*(own for own, _ in approved), *waiting])
            if waiting
            else approved
        )
        kinds = self._kinds[contract.ward_id].values()
        return [self._in_year(person, kind, date, approved, asked) for kind in kinds]

    def _in_year(
        self, person: Employment, kind: LeaveKind, date: dt.date, approved: Valued, asked: Valued
    ) -> Entitlement:
        """Work out a leave year from the first on record, since each carries into the next."""

        def of_kind(valued: Valued) -> dict[dt.date, float]:
            return hours_by_date(own for own in valued if code_of(own[0].kind) == code_of(kind))

        taken, with_waiting = of_kind(approved), {} if asked is approved else of_kind(asked)
        waiting = {day: hours - taken.get(day, 0) for day, hours in with_waiting.items()}
        adjusted: dict[dt.date, float] = defaultdict(float)
        for entry in self._adjustments[person.person_id, code_of(kind)]:
            adjusted[entry.date] += entry.hours
        known_since = (
            max(post.first_day or dt.date.min, self._wards[post.ward_id].first_start)
            for post in person.posts
            if not post.is_guest
        )
        first, carried = _year_start(kind, min([date, *known_since])), 0.0
        while True:
            last = first.replace(year=first.year + 1) - ONE_DAY
            sums = (sum_within(hours, first, last) for hours in (adjusted, taken, waiting))
            earned = self._earned(person, kind, first, last)
            year = Entitlement(kind, first, last, earned, carried, *sums)
            if date <= last:
                return year
            # Leave that was taken in advance is always carried, as a debt.
            most = self._as_at_home(kind, person.terms_on(last)).carry_over_hours
            first, carried = last + ONE_DAY, min(year.left, most)

    def _earned(self, person: Employment, kind: LeaveKind, first: dt.date, last: dt.date) -> float:
        """Each day earns by the person's own figure, or by that of the ward that was home then."""
        own = self._own[person.person_id, code_of(kind)]
        since = self._service.get(person.person_id) or service_by_posts(person)
        changes = {row.start for row in own}
        changes |= {_anniversary(since, day.year) for day in (first, last) if since}
        hours = 0.0
        for span in (span for span in person.spans(first, last) if span.parts):
            cuts = sorted(day for day in changes if span.first < day <= span.last)
            for start, end in pairwise([span.first, *cuts, span.last + ONE_DAY]):
                yearly = next((r.yearly_hours for r in reversed(own) if r.start <= start), None)
                if yearly is None:
                    years = (
                        start.year - since.year - (start < _anniversary(since, start.year))
                        if since
                        else 0
                    )
                    yearly = self._as_at_home(kind, span.terms).yearly_hours_after(years)
                hours += span.terms.share * (end - start).days * yearly
        return round(hours / ((last - first).days + 1), 2)

    def _as_at_home(self, kind: LeaveKind, terms: Terms) -> LeaveKind:
        """The kind as the ward of these terms has it, or else as it is."""
        ward_id = terms.contract.ward_id if terms.contract else None
        return self._kinds.get(ward_id, {}).get(code_of(kind), kind)


def service_by_posts(person: Employment) -> dt.date | None:
    """The first day of a person's posts, if that is known."""
    days = [post.first_day for post in person.posts if not post.is_guest]
    return None if None in days else min(filter(None, days), default=None)


def _anniversary(date: dt.date, year: int) -> dt.date:
    return date.replace(year=year, day=1) + dt.timedelta(date.day - 1)


def entitlements(person: Employment, date: dt.date) -> list[Entitlement]:
    return LeaveAccounts([person]).around(person, date)


def left_around(leave: Leave) -> list[tuple[Entitlement, float]]:
    """The entitlement without this leave, and what it would leave, in each year it draws on."""
    person = employment_of(leave.nurse.person_id)
    accounts = LeaveAccounts([person])
    before, after = (
        {
            year.first: year
            for date in (leave.first, leave.last)
            for year in accounts.around(person, date, leave, *more)
            if code_of(year.kind) == code_of(leave.kind)
        }
        for more in ((), (leave,))
    )
    costs = [(year, after[first].taken - year.taken) for first, year in before.items()]
    drawn_on = [(year, cost) for year, cost in costs if cost] or costs[:1]
    return [(year, round(year.left - cost, 2)) for year, cost in drawn_on]


def code_of(kind: LeaveKind) -> str:
    """A key for a kind of leave on every ward, since an entitlement runs on across a move."""
    return kind.code.casefold()


def _year_start(kind: LeaveKind, date: dt.date) -> dt.date:
    return dt.date(date.year - (date.month < kind.year_starts), kind.year_starts, 1)


def hours_by_date(absences: Iterable[tuple[Leave, Worth]]) -> dict[dt.date, float]:
    """Sum absences' hours by date. As in the hours account, a day entered twice counts once."""
    whole: dict[dt.date, float] = defaultdict(float)
    partial: dict[dt.date, float] = defaultdict(float)
    for leave, worth in absences:
        for date, hours in by_date(worth).items():
            if leave.is_part_of_day:
                partial[date] += hours
            else:
                whole[date] = max(whole[date], hours)
    return {date: max(whole[date], partial[date]) for date in {*whole, *partial}}


def sum_within(hours: dict[dt.date, float], first: dt.date, last: dt.date) -> float:
    return round(sum(number for date, number in hours.items() if first <= date <= last), 2)

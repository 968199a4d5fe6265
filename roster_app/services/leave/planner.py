"""A ward's year of leave, as stretches of days to draw."""

import calendar
import datetime as dt
from itertools import groupby
from typing import NamedTuple

from roster_app.models import AwayLimit, Leave, Nurse, Ward
from roster_app.services.facts.employment import dates_from
from roster_app.services.leave.entitlement import Entitlement, LeaveAccounts
from roster_app.services.leave.limits import Absences
from roster_app.services.policy.people import Policy


class Stretch(NamedTuple):
    first: dt.date
    last: dt.date
    offset: int
    """Days from the start of the year."""

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


class PersonRow(NamedTuple):
    post: Nurse
    absences: list[tuple[Stretch, Leave]]
    entitlements: list[Entitlement]


class CountRow(NamedTuple):
    limit: AwayLimit | None
    """The limit, or None in the row for the whole ward where that has no limit."""
    counts: list[tuple[Stretch, int]]
    """How many are away, where any are."""

    @property
    def peak(self) -> int:
        """The top of the row's scale."""
        limit = self.limit.most if self.limit else 0
        return max(1, limit, *(count for _stretch, count in self.counts))


class Planner:
    def __init__(self, ward: Ward, year: int) -> None:
        self.ward, self.first, self.last = ward, dt.date(year, 1, 1), dt.date(year, 12, 31)
        self.days = (self.last - self.first).days + 1
        self._absences = Absences(ward, self.first, self.last)

    @property
    def today(self) -> Stretch | None:
        today = self.ward.today
        return self._stretch(today, today) if today.year == self.first.year else None

    def months(self) -> list[Stretch]:
        starts = (self.first.replace(month=month) for month in range(1, 13))
        return [
            self._stretch(start, start.replace(day=calendar.monthrange(start.year, start.month)[1]))
            for start in starts
        ]

    def counts(self) -> list[CountRow]:
        limits = self._absences.limits
        has_total = any(limit.grade_id is None for limit in limits)
        return [self._count_row(limit) for limit in (limits if has_total else [None, *limits])]

    def people(self, policy: Policy) -> list[PersonRow]:
        """A row for each post, with what the policy's user may know."""
        policy.load(self._absences.people)
        absences, today = self._absences, self.ward.today
        accounts = LeaveAccounts(absences.people.values())
        date = min(max(today, self.first), self.last)
        return [
            PersonRow(
                post,
                [
                    (self._stretch(leave.first, leave.last), leave)
                    for leave in policy.read(absences.by_person[post.person_id])
                    if leave.last >= self.first
                ],
                accounts.around(absences.people[post.person_id], date)
                if policy.may_know_leave_left(post.person_id)
                else [],
            )
            for post in absences.posts
        ]

    def _count_row(self, limit: AwayLimit | None) -> CountRow:
        grade_id, counts = limit.grade_id if limit else None, []
        dates = dates_from(self.first, self.last)
        for count, same in groupby(dates, lambda date: self._absences.count(date, grade_id)):
            if count:
                days = list(same)
                counts.append((self._stretch(days[0], days[-1]), count))
        return CountRow(limit, counts)

    def _stretch(self, first: dt.date, last: dt.date) -> Stretch:
        first, last = max(first, self.first), min(last, self.last)
        return Stretch(first, last, (first - self.first).days)

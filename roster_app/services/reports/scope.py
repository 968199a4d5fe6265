"""The wards and dates of a report, and what several reports read, which is read once."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Adjustment, Nurse, Roster, Ward
from roster_app.services.facts.employment import ONE_DAY, Employment, dates_from, employments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.ledger import Ledger
from roster_app.services.hours.valuation import timeline_for_hours
from roster_app.services.leave.entitlement import LeaveAccounts
from roster_app.services.policy.people import Policy
from roster_app.services.reports.accounts import Hours, sum_hours
from solver.i18n import format_date, format_date_range

_MOST_WEEKS, _MOST_MONTHS = 10, 24


class Group(NamedTuple):
    """A row of a report: one of several wards, or some days of the only one."""

    label: str
    ward_id: int
    first: dt.date
    last: dt.date
    path: str = ""


class Scope:
    def __init__(
        self, wards: Sequence[Ward], first: dt.date, last: dt.date, policy: Policy
    ) -> None:
        self.policy = policy
        self.with_leave = False
        """Whether the leave accounts will be read, whose valued absences the ledger then shares."""
        self.wards, self.first, self.last = {ward.pk: ward for ward in wards}, first, last
        published = Roster.objects.filter(ward__in=wards).exclude(published=None)
        self.rosters = list(published.touching(first, last).defer("history_warning"))

    @property
    def is_of_one_ward(self) -> bool:
        return len(self.wards) == 1

    @cached_property
    def posts(self) -> dict[int, list[Nurse]]:
        """People's own posts on these wards and dates, by person's id, earliest first.

        A leaver's counts while their hours are being adjusted.
        """
        adjustments = Adjustment.objects.filter(date__range=(self.first, self.last))
        adjusted = set(adjustments.values_list("nurse", flat=True))
        found: dict[int, list[Nurse]] = defaultdict(list)
        for person in self.people.values():
            for post in person.posts:
                is_adjusted = post.pk in adjusted and self._is_last(post)
                is_here = post.ward_id in self.wards and (
                    is_adjusted or post.overlaps(self.first, self.last)
                )
                if is_here and not post.is_guest:
                    found[post.person_id].append(post)
        return dict(found)

    @cached_property
    def people(self) -> dict[int, Employment]:
        """Everyone with a post on these wards, by id, including guests and those who have left."""
        posts = Nurse.objects.filter(ward__in=self.wards)
        return employments(set(posts.values_list("person", flat=True)))

    def days_held(self, posts: Sequence[Nurse]) -> tuple[dt.date, dt.date]:
        """The first and the last of the scope's dates on which any of the posts was held."""
        return (
            min(post.nearest_day(self.first) for post in posts),
            max(post.nearest_day(self.last) for post in posts),
        )

    def days_of_account(self, posts: Sequence[Nurse]) -> tuple[dt.date, dt.date]:
        """The same, but to the scope's ends where no other ward had the person before or after."""
        own = [post for post in self.people[posts[0].person_id].posts if not post.is_guest]
        first, last = self.days_held(posts)
        is_first = all(
            (post.first_day or dt.date.min) >= first for post in own if post not in posts
        )
        return self.first if is_first else first, self.last if any(
            map(self._is_last, posts)
        ) else last

    def _is_last(self, post: Nurse) -> bool:
        own = (other for other in self.people[post.person_id].posts if not other.is_guest)
        return all((p.last_day or dt.date.max) <= (post.last_day or dt.date.max) for p in own)

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_for_hours(self.people, self.first - ONE_DAY, self.last + ONE_DAY)

    @cached_property
    def ledger(self) -> Ledger:
        """The people's ledger. It ends with what is published, however wide the dates are."""
        posts = (post for person in self.people.values() for post in person.posts)
        ends = (roster.end for post in posts for roster in self.timeline.rosters_of(post))
        last = min(self.last, max(ends, default=self.first))
        valuation = self.leave_accounts.valuation if self.with_leave else None
        return Ledger(self.timeline, last, last, valuation)

    @cached_property
    def leave_accounts(self) -> LeaveAccounts:
        return LeaveAccounts(self.people.values())

    @cached_property
    def hours(self) -> Hours:
        days = {person: self.days_of_account(posts) for person, posts in self.posts.items()}
        return sum_hours(self.ledger, self.wards.keys(), days)

    @property
    def group_heading(self) -> str:
        return _("Days") if self.is_of_one_ward else _("Ward")

    @cached_property
    def groups(self) -> list[Group]:
        """A report's rows: the wards or, for one ward, its published weeks, months or years."""
        if not self.is_of_one_ward:
            return [
                Group(ward.name, pk, self.first, self.last, self.address_for(ward))
                for pk, ward in self.wards.items()
            ]
        if not self.rosters:
            return []
        (ward,) = self.wards.values()
        dates = dates_from(
            max(self.first, self.rosters[0].start), min(self.last, self.rosters[-1].end)
        )

        def period(date: dt.date) -> dt.date:
            if len(dates) <= 7 * _MOST_WEEKS:
                return ward.start_of_week(date)
            return date.replace(day=1, month=date.month if len(dates) <= 31 * _MOST_MONTHS else 1)

        stretches = (list(days) for _start, days in groupby(dates, period))
        return [Group(_label(days[0], days[-1]), ward.pk, days[0], days[-1]) for days in stretches]

    def address_for(self, ward: Ward) -> str:
        """The query string for the same dates on one ward alone."""
        return f"?ward={ward.pk}&first={self.first}&last={self.last}"


def _label(first: dt.date, last: dt.date) -> str:
    is_month = first.day == (last + ONE_DAY).day == 1 and first.month == last.month
    return format_date(first, "yMMMM") if is_month else format_date_range(first, last, "yMMMd")

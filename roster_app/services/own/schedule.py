"""A person's shifts, leave and requests between two dates, on all their wards."""

import datetime as dt
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Leave, Nurse, Request, Roster
from roster_app.name_order import name_key
from roster_app.services.cover.staffing import staffing_of
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.timeline import Timeline
from roster_app.services.leave.leave_and_requests import first_day
from roster_app.services.leave.outcomes import Outcome, Outcomes


class OwnShift(NamedTuple):
    roster: Roster
    worked: Assignment
    is_own_post: bool
    """False for a shift on loan or from the bank."""

    @property
    def date(self) -> dt.date:
        return self.worked.date

    @property
    def has_begun(self) -> bool:
        return self.worked.start <= timezone.now()

    @property
    def has_ended(self) -> bool:
        return self.worked.end <= timezone.now()

    def colleagues(self) -> list[str]:
        """The names of the others who are on it, those with a role first."""
        own = self.worked
        others = (
            member
            for staffing in staffing_of([self.roster.ward], own.date, own.date)
            for team in staffing.teams_on(own.date)
            for member in team.members
            if team.key == own.key and member.post_id != own.post_id
        )
        return [
            _("%(nurse)s (%(role)s)", nurse=other.name, role=other.role)
            if other.role
            else other.name
            for other in sorted(others, key=lambda other: (not other.role, name_key(other.name)))
        ]


class Asked(NamedTuple):
    row: Leave | Request
    outcome: Outcome

    @property
    def kind(self) -> str:
        """The row's kind as addresses name it: "leave" or "requests"."""
        return "leave" if isinstance(self.row, Leave) else "requests"

    def is_about(self, date: dt.date) -> bool:
        return self.row.covers(date) if isinstance(self.row, Leave) else self.row.is_about(date)


class Schedule:
    def __init__(self, posts: Sequence[Nurse], first: dt.date, last: dt.date = dt.date.max) -> None:
        """`posts` are one person's."""
        self.posts, self.first, self.last = posts, first, last

    @cached_property
    def rosters(self) -> list[Roster]:
        """The published rosters that have a row for the person."""
        touching = Roster.objects.live().touching(self.first, self.last).select_related("ward")
        holding = Roster.objects.filter(published__nurses__in=self.posts)
        return list(touching.filter(pk__in=holding.values("pk")))

    @cached_property
    def shifts(self) -> list[OwnShift]:
        posts = {post.pk: post for post in self.posts}
        found = (
            OwnShift(roster, worked, not posts[worked.nurse["id"]].is_guest)
            for roster in self.rosters
            for worked in PublishedRoster(roster.live_version.snapshot).assignments(
                posts, self.first, self.last
            )
        )
        return sorted(found, key=lambda shift: shift.worked.start)

    @cached_property
    def entries(self) -> list[Leave | Request]:
        """Leave and requests, whatever the answer was. Standing requests come first."""
        absences = Leave.objects.filter(last__gte=self.first, first__lte=self.last)
        requests = Request.objects.filter(Q(date__range=(self.first, self.last)) | Q(date=None))
        held = [post for post in self.posts if post.overlaps(self.first, self.last)]
        rows: list[Leave | Request] = [
            *absences.filter(nurse__in=self.posts).select_related("kind"),
            *requests.filter(nurse__in=held)
            .exclude(last_day__lt=self.first)
            .exclude(first_day__gt=self.last)
            .select_related("shift"),
        ]
        return sorted(rows, key=lambda row: first_day(row) or dt.date.min)

    @cached_property
    def asked(self) -> list[Asked]:
        if not self.entries:
            return []
        people = employments({post.person_id for post in self.posts})
        outcomes = Outcomes(Timeline(people, self.first - ONE_DAY, dt.date.max))
        return [Asked(row, outcomes.of(row)) for row in self.entries]

    def is_published(self, date: dt.date) -> bool:
        return any(roster.start <= date <= roster.end for roster in self.rosters)

"""What each nurse worked in the year, beside a fair share that is worked out without the engine."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.year.play import NIGHTS_ONLY, NO_NIGHTS, SENIORS, WEEKDAYS_ONLY
from roster_app.models import Nurse, Ward
from roster_app.services.facts.published import Assignment
from roster_app.services.hours.ledger import ledger_of


class Burden(NamedTuple):
    worked: int
    share: float

    @property
    def is_fair(self) -> bool:
        return abs(self.worked - self.share) <= max(2, 0.1 * self.share)


class NurseYear(NamedTuple):
    name: str
    nights: Burden | None
    weekend_days: Burden | None
    """The weekend days worked and the fair share; None for someone who does not share in them."""
    balance: float
    most_nights: int
    """The most nights in one roster."""
    usual_nights: float
    """The share of nights over 14 days present."""


class Year:
    def __init__(self, ward: Ward) -> None:
        self.posts, self.rosters = list(ward.nurses.own()), list(ward.rosters.all())
        self.shifts_a_day = ward.shifts.count()
        self.ledger = ledger_of(post.person_id for post in self.posts)
        self.dates = [date for roster in self.rosters for date in roster.dates]
        first, last = self.dates[0], self.dates[-1]
        self.shifts = {
            post: list(self.ledger.timeline.shifts(post, first, last)) for post in self.posts
        }

    def nurses(self) -> list[NurseYear]:
        is_night = self.ledger.timeline.is_night
        nights = self._shared(is_night, 1, (NIGHTS_ONLY, NO_NIGHTS, WEEKDAYS_ONLY))
        weekends = self._shared(
            lambda shift: shift.date.weekday() > 4, self.shifts_a_day, (WEEKDAYS_ONLY,)
        )
        found = []
        for post in self.posts:
            by_roster = Counter(shift.roster_id for shift in self.shifts[post] if is_night(shift))
            present = sum(bool(self._weight(post, date)) for date in self.dates)
            found.append(
                NurseYear(
                    name=post.name,
                    nights=nights.get(post),
                    weekend_days=weekends.get(post),
                    balance=self.ledger.account(post.person_id).balance_after(dt.date.max),
                    most_nights=max(by_roster.values(), default=0),
                    usual_nights=14
                    * (nights[post].share if post in nights else by_roster.total())
                    / present,
                )
            )
        return found

    def _shared(
        self, counts: Callable[[Assignment], bool], seniors_a_day: int, apart: tuple[str, ...]
    ) -> dict[Nurse, Burden]:
        """Each nurse's days worked and fair share: a day is split by contract among those there.

        Where the demand for seniors is more than their part, they share that among themselves.
        """
        sharing = [post for post in self.posts if post.name not in apart]
        worked = {post: [s.date for s in self.shifts[post] if counts(s)] for post in sharing}
        shares: dict[Nurse, float] = defaultdict(float)
        for date, number in Counter(date for dates in worked.values() for date in dates).items():
            weights = {post: self._weight(post, date) for post in sharing}
            seniors = {post: weight for post, weight in weights.items() if post.name in SENIORS}
            others = {post: weight for post, weight in weights.items() if post not in seniors}
            theirs = max(
                min(seniors_a_day, number), number * sum(seniors.values()) / sum(weights.values())
            )
            for group, amount in ((seniors, theirs), (others, number - theirs)):
                for post, weight in group.items():
                    shares[post] += amount * weight / sum(group.values())
        return {post: Burden(len(worked[post]), shares[post]) for post in sharing}

    def _weight(self, post: Nurse, date: dt.date) -> float:
        timeline = self.ledger.timeline
        is_away = any(leave.covers(date) for leave in timeline.absences[post.person_id])
        return (
            0
            if is_away or not post.holds_on(date)
            else timeline.people[post.person_id].terms_on(date).share
        )

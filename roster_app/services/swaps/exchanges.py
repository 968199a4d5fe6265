"""The swaps that are open to a nurse for one day or a run of days: those that break no must."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Nurse, Roster
from roster_app.models.live import run_of_days
from roster_app.name_order import name_key
from roster_app.services.errors import Refused
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster
from solver.explain import swap_change
from solver.problem import WEEKDAYS

REACH = dt.timedelta(14)
"""How far from the shift another may lie that is taken in return."""
LONGEST_RUN = 7


class Exchange(NamedTuple):
    colleague: Nurse
    gives: list[Assignment]
    takes: list[Assignment]
    """The colleague's shifts on the same days or on as many others; none in a giving away."""
    grade: str = ""
    """The colleague's grade, where the ward has several."""

    @property
    def other_date(self) -> dt.date | None:
        date = self.takes[0].date if self.takes else None
        return None if any(date == own.date for own in self.gives) else date

    @property
    def key(self) -> str:
        """A form's value for it. It names the shifts, so nobody asks for what they haven't seen."""
        sides = (self.gives, self.takes)
        shifts = ("+".join(f"{a.shift['id']}@{a.date}" for a in side) for side in sides)
        return "/".join((str(self.colleague.pk), *shifts))


class Exchanges:
    """Finds the swaps for whole duties, with their roles. Guests neither swap nor are asked."""

    def __init__(self, post: Nurse, date: dt.date, days: int = 1) -> None:
        """Raises `Refused` unless the post has a published shift on each day, none yet begun."""
        if not 1 <= days <= LONGEST_RUN:
            raise Refused(_("A swap can be of %(most)s days at most.", most=LONGEST_RUN))
        self.post, self.date, self.now = post, date, timezone.now()
        self._read_rosters(days)
        if post.is_guest or not self._worked[post.pk, date]:
            raise Refused(_("You have no published shift on %(date)s to swap.", date=date))
        self.dates = run_of_days(date, days)
        for free in (own for own in self.dates if not self._worked[post.pk, own]):
            raise Refused(_("You have no published shift on %(date)s to swap.", date=free))
        self.gives = self._shifts(post, self.dates)
        if self.gives[0].start <= self.now:
            raise Refused(_("Your shift on %(date)s has begun.", date=date))
        self.live = self._check(self._rosters[date]).scored

    def _read_rosters(self, days: int) -> None:
        self._rosters: dict[dt.date, Roster] = {}
        self._worked: dict[tuple[int, dt.date], list[Assignment]] = defaultdict(list)
        self._checks: dict[Roster, Eligibility] = {}
        live = Roster.objects.live().filter(ward=self.post.ward_id).select_related("ward")
        if live.touching(self.date, self.date).exists():
            for roster in live.touching(self.date - REACH, self.date + REACH + dt.timedelta(days)):
                self._rosters |= dict.fromkeys(roster.dates, roster)
                for worked in PublishedRoster(roster.live_version.snapshot).assignments():
                    self._worked[worked.nurse["id"], worked.date].append(worked)

    def spans(self) -> list[list[dt.date]]:
        """What else could be swapped: the first day alone, its weekend, its block and its run."""

        def shifts_on(date: dt.date) -> list[int]:
            own = self._worked[self.post.pk, date]
            return [worked.shift["id"] for worked in own if own[0].start > self.now]

        tests = (
            lambda date: shifts_on(date) and WEEKDAYS[date.weekday()] in self.post.ward.weekend,
            lambda date: shifts_on(date) == shifts_on(self.date),
            shifts_on,
        )
        earlier = [self.date - dt.timedelta(n) for n in range(1, LONGEST_RUN)]
        found = [[self.date], self.dates]
        for holds in (test for test in tests if test(self.date)):
            later = takewhile(holds, run_of_days(self.date, LONGEST_RUN))
            found.append(sorted([*takewhile(holds, earlier), *later])[:LONGEST_RUN])
        return sorted(map(list, set(map(tuple, found))), key=lambda span: (len(span), span))

    def with_anyone(self) -> list[Exchange]:
        """The exchanges with all colleagues, by the day taken, the same grade first, and name."""
        own = self.grade_of(self.post)
        found = [
            e._replace(grade=self.grade_of(e.colleague))
            for e in self._with(self.live.compiled.nurses)
        ]
        return sorted(
            found,
            key=lambda e: (e.other_date or self.date, e.grade != own, name_key(e.colleague.name)),
        )

    def grade_of(self, post: Nurse) -> str:
        live = self.live
        nurse, day = live.compiled.position[post.pk], live.model.period.day(self.date)
        return live.grade_label(live.grade_on(nurse, day))

    def with_colleague(self, post_id: int) -> list[Exchange]:
        return list(self._with(post for post in self.live.compiled.nurses if post.pk == post_id))

    def _with(self, posts: Iterable[Nurse]) -> Iterator[Exchange]:
        for other in posts:
            if other.is_guest or other.person_id == self.post.person_id:
                continue
            takes = self._shifts(other, self.dates)
            differs = _days_and_shifts(takes) != _days_and_shifts(self.gives)
            can_take = differs and self._is_clean(other, self.dates)
            if can_take:
                yield Exchange(other, self.gives, takes)
            for run in () if takes else self._other_runs(other):
                # Across rosters each check is dear, so only who could take it outright is tried.
                is_here = all(self._rosters[date] == self.live.roster for date in run)
                if (can_take or is_here) and self._is_clean(other, [*run, *self.dates]):
                    yield Exchange(other, self.gives, self._shifts(other, run))

    def _other_runs(self, other: Nurse) -> Iterator[list[dt.date]]:
        """As many days in a row, which the colleague works and the asker does not."""
        for first in run_of_days(self.date - REACH, 2 * REACH.days + 1):
            run = run_of_days(first, len(self.dates))
            if all(self._worked[other.pk, d] and not self._worked[self.post.pk, d] for d in run):
                yield from [run] * (self._worked[other.pk, first][0].start > self.now)

    def _shifts(self, post: Nurse, dates: Iterable[dt.date]) -> list[Assignment]:
        return [worked for date in dates for worked in self._worked[post.pk, date]]

    def _check(self, roster: Roster) -> Eligibility:
        if roster not in self._checks:
            self._checks[roster] = Eligibility(LiveRoster(roster))
        return self._checks[roster]

    def _is_clean(self, other: Nurse, dates: Sequence[dt.date]) -> bool:
        """Whether the two may exchange these dates. A roster judges with the rest made."""
        if not all(_are_alike(self.post, other, date) for date in dates):
            return False
        rosters = dict.fromkeys(self._rosters[date] for date in dates)
        lives = [self._check(roster).scored for roster in rosters]
        if not all({self.post.pk, other.pk} <= live.compiled.position.keys() for live in lives):
            return False
        return all(self._is_clean_in(roster, other, dates) for roster in rosters)

    def _is_clean_in(self, roster: Roster, other: Nurse, dates: Sequence[dt.date]) -> bool:
        check = self._check(roster)
        live, duties = check.scored, check.model.duties
        one, two = (live.compiled.position[post.pk] for post in (self.post, other))
        if outside := [date for date in dates if self._rosters[date] != roster]:
            givers = {one: other, two: self.post}
            around = {n: self._around(check, n, giver, outside) for n, giver in givers.items()}
            check = check.supposing(around)
        days = [live.model.period.day(date) for date in dates if date not in outside]
        change = swap_change(live.grid, one, two, days)
        return all(
            (nurse, day) not in live.outdated
            and (not duty or live.times_of(day, [duties.items[duty][0].shift])[0] > self.now)
            for (nurse, day), duty in change.items()
        ) and check.allows(change)

    def _around(
        self, check: Eligibility, nurse: int, giver: Nurse, dates: Iterable[dt.date]
    ) -> dict[str, Any]:
        """A nurse's days before and after a roster, with the giver's duties on these dates."""
        entry, period = check.model.problem.nurses[nurse], check.model.period
        history, following = list(entry.history), list(entry.following)
        for date in dates:
            there, day = self._rosters[date], period.day(date)
            duty = PublishedRoster(there.live_version.snapshot).row(giver.pk)[
                (date - there.start).days
            ]
            cells, index = (
                (history, len(history) + day) if day < 0 else (following, day - period.length)
            )
            if 0 <= index < len(cells):
                cells[index] = str(duty.without_roles())
        return {"history": tuple(history), "following": tuple(following)}


def _days_and_shifts(shifts: Iterable[Assignment]) -> list[tuple[dt.date, int]]:
    return [(worked.date, worked.shift["id"]) for worked in shifts]


def _are_alike(one: Nurse, other: Nurse, date: dt.date) -> bool:
    """Whether two may swap: students only with each other, and so those who count as cover."""
    return one.is_supernumerary_on(date) == other.is_supernumerary_on(date)

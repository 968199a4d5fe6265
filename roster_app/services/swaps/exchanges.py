"""The swaps that are open to a nurse for one shift: those that break no must for either person."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Nurse, Roster
from roster_app.name_order import name_key
from roster_app.services.errors import Refused
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster, live_roster_on
from solver.explain import swap_change

REACH = dt.timedelta(14)
"""How far from the shift another may lie that is taken in return."""


class Exchange(NamedTuple):
    colleague: Nurse
    gives: list[Assignment]
    takes: list[Assignment]
    """The colleague's duty on the same day or another; none where the shift is given away."""
    grade: str = ""
    """The colleague's grade, where the ward has several."""

    @property
    def other_date(self) -> dt.date | None:
        date = self.takes[0].date if self.takes else None
        return None if date == self.gives[0].date else date

    @property
    def key(self) -> str:
        """A form's value for it. It names the shifts, so nobody asks for what they haven't seen."""
        shifts = ("+".join(str(a.shift["id"]) for a in side) for side in (self.gives, self.takes))
        return "/".join((str(self.colleague.pk), str(self.other_date or ""), *shifts))


class Exchanges:
    """Finds the swaps for a day's whole duty, with its roles. Guests neither swap nor are asked."""

    def __init__(self, post: Nurse, date: dt.date) -> None:
        """Raises `Refused` unless the post has a published shift on that day that has not begun."""
        roster = live_roster_on(post.ward_id, date)
        self.post, self.date, self.now = post, date, timezone.now()
        self.gives = _duty(roster, post, date) if roster and not post.is_guest else []
        if not (roster and self.gives):
            raise Refused(_("You have no published shift on %(date)s to swap.", date=date))
        if self.gives[0].start <= self.now:
            raise Refused(_("Your shift on %(date)s has begun.", date=date))
        self.live = LiveRoster(roster)
        self.check = Eligibility(self.live)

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
        live, own, day = self.live, self.post, self.live.model.period.day(self.date)
        able = []
        for other in posts:
            is_peer = not other.is_guest and _are_alike(own, other, self.date)
            if not is_peer or other.person_id == own.person_id:
                continue
            if takes := _duty(live.roster, other, self.date):
                differs = [a.shift["id"] for a in takes] != [a.shift["id"] for a in self.gives]
                if differs and self._is_clean(self.check, other, [day]):
                    yield Exchange(other, self.gives, takes)
                continue
            if self._is_clean(self.check, other, [day]):
                able.append(other)
                yield Exchange(other, self.gives, [])
            yield from self._on_other_days(self.check, other, [day])
        if able:
            yield from self._across_rosters(able)

    def _on_other_days(
        self, check: Eligibility, other: Nurse, days: list[int]
    ) -> Iterator[Exchange]:
        live = check.scored
        own_row, row = (live.grid[live.compiled.position[post.pk]] for post in (self.post, other))
        for day, date in enumerate(live.roster.dates):
            is_on_offer = row[day] and not own_row[day] and abs(date - self.date) <= REACH
            if (
                is_on_offer
                and _are_alike(self.post, other, date)
                and self._is_clean(check, other, [*days, day])
            ):
                yield Exchange(other, self.gives, _duty(live.roster, other, date))

    def _across_rosters(self, able: list[Nurse]) -> Iterator[Exchange]:
        """The exchanges in which one of `able` gives a shift back in the roster before or after."""
        roster, day = self.live.roster, dt.timedelta(1)
        given = str(self.live.rows[self.post.pk][(self.date - roster.start).days].without_roles())
        for edge in (roster.start - day, roster.end + day):
            if edge < roster.ward.today or abs(edge - self.date) > REACH:
                continue
            if (neighbour := live_roster_on(roster.ward_id, edge)) is None:
                continue
            live, cells = LiveRoster(neighbour), {self.post: ""} | dict.fromkeys(able, given)
            around = {post: self._around(live, post, cell) for post, cell in cells.items()}
            if around[self.post]:
                position = live.compiled.position
                check = Eligibility(live).supposing(
                    {position[p.pk]: a for p, a in around.items() if a}
                )
                for other in filter(around.get, able):
                    yield from self._on_other_days(check, other, [])

    def _around(self, live: LiveRoster, post: Nurse, cell: str) -> dict[str, Any]:
        """The post's days before or after another roster, with this cell on the day of the swap."""
        if (nurse := live.compiled.position.get(post.pk)) is None:
            return {}
        entry, day = live.model.problem.nurses[nurse], live.model.period.day(self.date)
        if day < 0:
            name, cells, index = "history", list(entry.history), len(entry.history) + day
        else:
            name, cells, index = "following", list(entry.following), day - live.roster.days
        if not 0 <= index < len(cells):
            return {}
        cells[index] = cell
        return {name: tuple(cells)}

    def _is_clean(self, check: Eligibility, other: Nurse, days: list[int]) -> bool:
        live = check.scored
        position, duties = live.compiled.position, live.model.duties
        change = swap_change(live.grid, position[self.post.pk], position[other.pk], days)
        return all(
            (nurse, day) not in live.outdated
            and (not duty or live.times_of(day, [duties.items[duty][0].shift])[0] > self.now)
            for (nurse, day), duty in change.items()
        ) and check.allows(change)


def _are_alike(one: Nurse, other: Nurse, date: dt.date) -> bool:
    """Whether two may swap: students only with each other, and so those who count as cover."""
    return one.is_supernumerary_on(date) == other.is_supernumerary_on(date)


def _duty(roster: Roster, post: Nurse, date: dt.date) -> list[Assignment]:
    return list(PublishedRoster(roster.live_version.snapshot).assignments({post.pk}, date, date))

"""The swaps that are open to a nurse for one shift: those that break no must for either person."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Nurse, Roster
from roster_app.name_order import name_key
from roster_app.services.errors import Refused
from roster_app.services.facts.snapshots import Assignment, assignments
from roster_app.services.problems.history import without_roles
from roster_app.services.problems.live_roster import LiveRoster, live_roster_on
from solver.explain import MustCheck, swap_change

REACH = dt.timedelta(14)
"""How far from the shift another may lie that is taken in return."""


class Exchange(NamedTuple):
    colleague: Nurse
    gives: list[Assignment]
    takes: list[Assignment]
    """The colleague's duty on the same day or another; none where the shift is given away."""

    @property
    def other_date(self) -> dt.date | None:
        date = self.takes[0].date if self.takes else None
        return None if date == self.gives[0].date else date

    @property
    def key(self) -> str:
        """It names the shifts too, so that nobody asks for what they have not seen."""
        shifts = ("+".join(str(a.shift["id"]) for a in side) for side in (self.gives, self.takes))
        return "/".join((str(self.colleague.pk), str(self.other_date or ""), *shifts))


class Exchanges:
    """A day's whole duty changes hands, with its roles. Guests neither swap nor are asked."""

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

    def with_anyone(self) -> list[Exchange]:
        """By the day of the shift that is taken, and then by name."""
        found = self._with(self.live.compiled.nurses)
        return sorted(found, key=lambda e: (e.other_date or self.date, name_key(e.colleague.name)))

    def with_colleague(self, post_id: int) -> list[Exchange]:
        return list(self._with(post for post in self.live.compiled.nurses if post.pk == post_id))

    def _with(self, posts: Iterable[Nurse]) -> Iterator[Exchange]:
        live, own, day = self.live, self.post, self.live.model.period.day(self.date)
        able = []
        for other in posts:
            is_peer = not other.is_guest and other.supernumerary == own.supernumerary
            if not is_peer or other.person_id == own.person_id:
                continue
            if takes := _duty(live.roster, other, self.date):
                differs = [a.shift["id"] for a in takes] != [a.shift["id"] for a in self.gives]
                if differs and self._is_clean(live, live.musts, other, [day]):
                    yield Exchange(other, self.gives, takes)
                continue
            if self._is_clean(live, live.musts, other, [day]):
                able.append(other)
                yield Exchange(other, self.gives, [])
            yield from self._on_other_days(live, live.musts, other, [day])
        if able:
            yield from self._across_rosters(able)

    def _on_other_days(
        self, live: LiveRoster, musts: MustCheck, other: Nurse, days: list[int]
    ) -> Iterator[Exchange]:
        own_row, row = (live.grid[live.compiled.position[post.pk]] for post in (self.post, other))
        for day, date in enumerate(live.roster.dates):
            is_on_offer = row[day] and not own_row[day] and abs(date - self.date) <= REACH
            if is_on_offer and self._is_clean(live, musts, other, [*days, day]):
                yield Exchange(other, self.gives, _duty(live.roster, other, date))

    def _across_rosters(self, able: list[Nurse]) -> Iterator[Exchange]:
        """Those who can take the shift give one back, in the roster before or after."""
        roster, day = self.live.roster, dt.timedelta(1)
        given = without_roles(self.live.rows[self.post.pk][(self.date - roster.start).days])
        for edge in (roster.start - day, roster.end + day):
            if edge < roster.ward.today or abs(edge - self.date) > REACH:
                continue
            if (neighbour := live_roster_on(roster.ward_id, edge)) is None:
                continue
            live, cells = LiveRoster(neighbour), {self.post: ""} | dict.fromkeys(able, given)
            around = {post: self._around(live, post, cell) for post, cell in cells.items()}
            if around[self.post]:
                position = live.compiled.position
                musts = live.musts.supposing({position[p.pk]: a for p, a in around.items() if a})
                for other in filter(around.get, able):
                    yield from self._on_other_days(live, musts, other, [])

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

    def _is_clean(self, live: LiveRoster, musts: MustCheck, other: Nurse, days: list[int]) -> bool:
        position = live.compiled.position
        change = swap_change(live.grid, position[self.post.pk], position[other.pk], days)
        return all(
            (nurse, day) not in live.outdated
            and (not duty or live.times_of(day, duty)[0] > self.now)
            and live.may_hold(nurse, day, duty)
            for (nurse, day), duty in change.items()
        ) and musts.allows(change)


def _duty(roster: Roster, post: Nurse, date: dt.date) -> list[Assignment]:
    return list(assignments(roster.live_version.snapshot, {post.pk}, date, date))

"""May this person take this duty? The engine's check, with what the person's other wards say.

Drafts and live rosters, swaps, claims, loans, returns and imports all ask here.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Self

from roster_app.i18n import _
from roster_app.models import Nurse, Roster
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.problems.live_roster import LiveRoster, live_roster_on
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import Change, DutyCheck, Ground, Objection, OpenShift, changed
from solver.problem import HOUR, Shift

Entry = dict[str, Any]


class Eligibility(DutyCheck):
    """Holds a change to the musts of this roster, and of each ward where the person has a post."""

    def __init__(self, scored: ScoredRoster, *, since: int | None = None) -> None:
        """`since` is a day, perhaps a past one, from which the musts are to bind."""
        today = scored.binds_from if since is None else min(since, scored.binds_from)
        super().__init__(scored.model, scored.grid, today, scored.compiled.absences)
        self.scored, self.on_loan = scored, False
        self._rosters: dict[tuple[int, dt.date], Roster | None] = {}
        self._homes: dict[tuple[Roster, tuple[Nurse, ...]], tuple[LiveRoster, DutyCheck]] = {}

    def for_loan(self, nurse: int, day: int) -> Self:
        """A check in which the nurse comes here instead of working on their own ward that day."""
        date, entry = self.model.period.date(day), self.model.problem.nurses[nurse]
        others = tuple(e for e in entry.elsewhere if e.date != date or e.call_out)
        check = self.supposing({nurse: {"elsewhere": others}})
        check.on_loan = True
        return check

    def objections(self, change: Change, filling: Iterable[OpenShift] = ()) -> Iterator[Objection]:
        yield from super().objections(change, filling)
        gained: dict[int, list[int]] = defaultdict(list)
        for nurse, day in (place for place, duty in change.items() if duty):
            gained[nurse].append(day)
        for nurse, days in gained.items():
            yield from self._from_other_wards(nurse, days, changed(self.grid, change)[nurse])

    def impossible_shifts(self) -> list[str]:
        """Describe each shift that nobody could work, on past days too, as publishing must ask."""
        missed, duties = self.scored.compiled.missed, self.model.duties

        def counts(objection: Objection) -> bool:
            """Whether it counts. A shift that is only cut into, or has recorded times, does not."""
            if objection.ground not in (Ground.ABSENT, Ground.NOT_EMPLOYED):
                return True
            nurse, day = objection.nurse or 0, objection.day or 0
            worked = duties.duty(self.grid[nurse][day]).shifts
            return not missed.get((nurse, day), set()).isdisjoint(worked)

        rows = (nurse for nurse, row in enumerate(self.grid) if any(row))
        return [o.sentence for nurse in rows for o in filter(counts, self.impossibilities(nurse))]

    def shifts_at_home(self, nurse: int, day: int) -> list[tuple[LiveRoster, Nurse]]:
        """The rosters and posts in which a nurse has a shift of their own elsewhere on a day."""
        date = self.model.period.date(day)
        homes = ((self._home(post, date), post) for post in self._other_posts(nurse, date))
        return [(home[0], post) for home, post in homes if home and home[0].duty_of(post, date)]

    def _other_posts(self, nurse: int, date: dt.date) -> list[Nurse]:
        here = self.scored.compiled.nurses[nurse]
        own = self.scored.compiled.people[here.person_id].own_posts_on(date)
        return [post for post in own if post.ward_id != here.ward_id]

    def _from_other_wards(
        self, nurse: int, days: Sequence[int], row: Sequence[int]
    ) -> Iterator[Objection]:
        here, asked = self.scored.compiled.nurses[nurse], set()
        for day in days:
            posts = self._other_posts(nurse, date := self.model.period.date(day))
            if here.is_guest and posts and all(post.is_supernumerary_on(date) for post in posts):
                words = partial(_is_supernumerary, here)
                yield Objection(Ground.UNQUALIFIED, words, nurse)
            for post in posts:
                if (home := self._home(post, date)) and (post, home[0].roster) not in asked:
                    asked.add((post, home[0].roster))
                    for objection in self._at_home(*home, post, nurse, day, row):
                        is_own = objection.nurse is not None
                        yield objection._replace(nurse=nurse if is_own else None)

    def _at_home(
        self,
        home: LiveRoster,
        check: DutyCheck,
        post: Nurse,
        nurse: int,
        day: int,
        row: Sequence[int],
    ) -> Iterator[Objection]:
        """Object to what a row here would break on another ward, such as a limit on overtime."""
        here, date = self.scored.compiled.nurses[nurse], self.model.period.date(day)
        place = home.compiled.position[post.pk], home.model.period.day(date)
        entry, duties = home.model.problem.nurses[place[0]], self.model.duties
        published = self._published_shifts(here)
        old = [e for e in entry.elsewhere if (e.date, e.start, e.end) in published]
        new = [
            _as_elsewhere(self.model.period.date(number), shift)
            for number, duty in enumerate(row)
            for shift, _role in duties.items[duty]
            if shift.id not in self.scored.compiled.missed.get((nurse, number), ())
        ]
        due = entry.due_hours
        if due is not None and here.is_guest:
            hours = [(e["date"], e["hours"]) for e in new] + [
                (e.date, -(e.hours or 0)) for e in old
            ]
            more = sum(h for when, h in hours if home.roster.start <= when <= home.roster.end)
            due = max(due - more * entry.terms_on(date).part, 0)
        elsewhere = (*(e for e in entry.elsewhere if e not in old), *new)
        supposed = check.supposing({place[0]: {"elsewhere": elsewhere, "due_hours": due}})
        held = home.grid[place[0]][place[1]]
        yield from supposed.objections({place: 0 if self.on_loan else held})
        was, now = home.model.duties.seconds[held] / HOUR, duties.seconds[row[day]] / HOUR
        if self.on_loan and now > was > 0:
            yield Objection(Ground.NOTICE, partial(_is_longer, here, was, now), nurse)

    def _published_shifts(self, post: Nurse) -> set[tuple[dt.date, dt.time, dt.time]]:
        if (version := self.scored.roster.published) is None:
            return set()
        shifts = PublishedRoster(version.snapshot).assignments({post.pk})
        return {(shift.date, shift.clock_start, shift.clock_end) for shift in shifts}

    def _home(self, post: Nurse, date: dt.date) -> tuple[LiveRoster, DutyCheck] | None:
        """The post's live roster on a date. Only a loan needs the whole ward, for its cover."""
        if (post.ward_id, date) not in self._rosters:
            self._rosters[post.ward_id, date] = live_roster_on(post.ward_id, date)
        if not (roster := self._rosters[post.ward_id, date]):
            return None
        people = () if self.on_loan else self.scored.compiled.people.values()
        held = tuple(
            p for own in people for p in own.own_posts_on(date) if p.ward_id == post.ward_id
        )
        if (key := (roster, held)) not in self._homes:
            home = LiveRoster(roster, only=held)
            check = DutyCheck(home.model, home.grid, home.binds_from, home.compiled.absences)
            self._homes[key] = home, check
        return self._homes[key]


def _as_elsewhere(date: dt.date, shift: Shift) -> Entry:
    times = {"start": shift.start, "end": shift.end, "hours": shift.paid_seconds / HOUR}
    return {"date": date, **times, "night": shift.is_night}


def _is_supernumerary(post: Nurse) -> str:
    return _("%(nurse)s is supernumerary", nurse=post)


def _is_longer(post: Nurse, was: float, now: float) -> str:
    return _(
        "%(nurse)s would work %(hours)s h, instead of %(before)s h",
        nurse=post,
        hours=round(now, 2),
        before=round(was, 2),
    )

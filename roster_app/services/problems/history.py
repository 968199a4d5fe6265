"""What surrounds a roster: each person's published days before it, after it and elsewhere."""

import datetime as dt
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from roster_app.models import Nurse, Roster, ShiftType
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.problems.notation import fit
from solver.problem import Duty

HISTORY_DAYS = 56
"""The days of history: enough for eight weekends, and all rules but those with week windows."""


class Surroundings(NamedTuple):
    history: list[str]
    following: list[str]
    """`history` and `following` are this ward's cells, as far as published without a gap."""
    elsewhere: list[Assignment]
    """The person's other published shifts."""


class Surrounder:
    """Finds people's published days before, after and beside one roster, in a timeline."""

    def __init__(
        self, roster: Roster, timeline: Timeline, shifts: Sequence[ShiftType], reach: dt.timedelta
    ) -> None:
        self.roster, self.timeline, self.reach = roster, timeline, reach.days
        self.shifts = {shift.key: shift for shift in shifts}
        self.first, self.last = roster.start - reach, roster.end + reach
        self._fitted: dict[Duty, str] = {}

    def around(self, nurse: Nurse) -> Surroundings:
        roster, posts = self.roster, self.timeline.people[nurse.person_id].posts
        cells = self._cells(posts)
        history = _known(cells[self.reach - 1 :: -1])[::-1]
        following = _known(cells[self.reach + roster.days :])
        since, until = (
            roster.start - dt.timedelta(len(history)),
            roster.end + dt.timedelta(len(following)),
        )
        elsewhere = [
            shift
            for post in posts
            for first, last in self._unlisted_days(nurse, post, since, until)
            for shift in self.timeline.shifts(post, first, last)
            if not self.timeline.misses(post, shift)
        ]
        if since == roster.ward.first_start:
            history[:0] = map(self.fitted, map(Duty.parse, nurse.opening.get("history", [])))
        return Surroundings(history[-self.reach :], following, elsewhere)

    def _cells(self, posts: list[Nurse]) -> list[str | None]:
        """This ward's cell on each day within reach, or None where no roster has the person."""
        cells: list[str | None] = [None] * ((self.last - self.first).days + 1)
        for post in posts:
            is_here = post.ward_id == self.roster.ward_id
            for published in self.timeline.rosters_of(post) if is_here or not post.is_guest else ():
                offset, days = (
                    (published.start - self.first).days,
                    published.days_between(self.first, self.last),
                )
                row = self.timeline.attended_row(post, published) if is_here and days else None
                for day in days:
                    cells[offset + day] = cells[offset + day] or (
                        self.fitted(row[day]) if row else ""
                    )
        return cells

    def _unlisted_days(
        self, nurse: Nurse, post: Nurse, since: dt.date, until: dt.date
    ) -> list[tuple[dt.date, dt.date]]:
        """The days on which the post's shifts are in neither this row nor its history."""
        if post.ward_id != self.roster.ward_id:
            return [(self.first, self.last)]
        outside = [(self.first, since - ONE_DAY), (until + ONE_DAY, self.last)]
        return outside if post.pk == nurse.pk else [*outside, (self.roster.start, self.roster.end)]

    def fitted(self, duty: Duty) -> str:
        if duty not in self._fitted:
            self._fitted[duty] = str(fit(duty, self.shifts, self.roster.ward.shifts_per_day))
        return self._fitted[duty]


def _known(cells: list[str | None]) -> list[str]:
    return [cell or "" for cell in takewhile(lambda cell: cell is not None, cells)]

"""What surrounds a roster: each person's published days before it, after it and elsewhere."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from roster_app.models import Nurse, Roster, ShiftType
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.timeline import PublishedShift, Timeline

HISTORY_DAYS = 56
"""Enough for every rule but those with a window of weeks: the longest looks at eight weekends."""


class Surroundings(NamedTuple):
    history: list[str]
    following: list[str]
    """Both are this ward's cells, as far as the days are published without a gap."""
    elsewhere: list[PublishedShift]
    """The person's other published shifts."""


class Surrounder:
    """Reads a timeline from the place of one roster."""

    def __init__(
        self, roster: Roster, timeline: Timeline, shifts: Sequence[ShiftType], reach: dt.timedelta
    ) -> None:
        self.roster, self.timeline, self.reach = roster, timeline, reach.days
        self.shifts = {shift.key: shift for shift in shifts}
        self.first, self.last = roster.start - reach, roster.end + reach
        self._fitted: dict[str, str] = {"": ""}

    def around(self, nurse: Nurse) -> Surroundings:
        roster, posts = self.roster, self.timeline.people[nurse.person_id].posts
        cells, is_displaced = self._cells(posts), self._displaced_days(nurse)
        before, after = self.reach, self.reach + roster.days
        history = _known(cells[before - 1 :: -1])[::-1]
        following = _known(cells[after:])
        since, until = (
            roster.start - dt.timedelta(len(history)),
            roster.end + dt.timedelta(len(following)),
        )
        for days, start in ((history, since), (following, roster.end + ONE_DAY)):
            for day in ((date - start).days for date in is_displaced):
                if 0 <= day < len(days):
                    days[day] = ""
        elsewhere = [
            shift
            for post in posts
            for first, last in self._unlisted_days(nurse, post, since, until)
            for shift in self.timeline.shifts(post, first, last)
            if shift.date not in is_displaced and post.holds_on(shift.date)
        ]
        if since == roster.ward.first_start:
            history[:0] = map(self.fitted, nurse.opening.get("history", []))
        return Surroundings(history[-self.reach :], following, elsewhere)

    def _cells(self, posts: list[Nurse]) -> list[str | None]:
        """For each day from `first` to `last`; None where no roster has the person."""
        cells: list[str | None] = [None] * ((self.last - self.first).days + 1)
        for post in posts:
            is_here = post.ward_id == self.roster.ward_id
            for published in self.timeline.rosters_of(post) if is_here or not post.is_guest else ():
                offset = (published.start - self.first).days
                row = published.cells[post.pk]
                for day in range(max(offset, 0), min(offset + len(row), len(cells))):
                    cell = row[day - offset] if is_here else ""
                    if cell and not post.holds_on(self.first + dt.timedelta(day)):
                        cell = ""
                    cells[day] = cells[day] or self.fitted(cell)
        return cells

    def _displaced_days(self, nurse: Nurse) -> set[dt.date]:
        """On these a published shift is not worked, although no new version says so yet."""
        return {
            first + dt.timedelta(day)
            for leave in self.timeline.absences[nurse.person_id]
            if not leave.is_part_of_day and (first := max(leave.first, self.first))
            for day in range((min(leave.last, self.last) - first).days + 1)
        }

    def _unlisted_days(
        self, nurse: Nurse, post: Nurse, since: dt.date, until: dt.date
    ) -> list[tuple[dt.date, dt.date]]:
        """The days on which the post's shifts are in neither this row nor its history."""
        if post.ward_id != self.roster.ward_id:
            return [(self.first, self.last)]
        outside = [(self.first, since - ONE_DAY), (until + ONE_DAY, self.last)]
        return outside if post.pk == nurse.pk else [*outside, (self.roster.start, self.roster.end)]

    def fitted(self, cell: str) -> str:
        if cell not in self._fitted:
            self._fitted[cell] = fit_cell(cell, self.shifts, self.roster.ward.shifts_per_day)
        return self._fitted[cell]


def _known(cells: list[str | None]) -> list[str]:
    return [cell or "" for cell in takewhile(lambda cell: cell is not None, cells)]


def fit_cell(cell: str, shifts: Mapping[str, ShiftType], most_shifts: int) -> str:
    """The latest of a stored cell's shifts that can still be worked in one day, without roles."""
    kept: list[ShiftType] = []
    found = (shifts[key] for key in without_roles(cell).split("+") if key in shifts)
    for shift in sorted(found, key=lambda shift: shift.start, reverse=True):
        if not kept or (len(kept) < most_shifts and shift.start < shift.end <= kept[0].start):
            kept.insert(0, shift)
    return "+".join(shift.key for shift in kept)


def without_roles(cell: str) -> str:
    return "+".join(part.partition("/")[0] for part in cell.split("+"))

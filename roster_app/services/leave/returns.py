"""Giving someone their published shifts back when an absence is deleted or shortened."""

import datetime as dt
from typing import NamedTuple

from roster_app.models import Leave, Nurse, Roster, Status, User
from roster_app.models.live import Cause
from roster_app.services.facts.snapshots import Snapshot
from roster_app.services.facts.taken import cells_in, taken_by_absence
from roster_app.services.problems.live_roster import LiveRoster, published_now
from roster_app.services.publishing.amendments import amend, planned_otherwise


class Returned(NamedTuple):
    """The dates of the shifts that an absence had taken."""

    back: list[dt.date]
    not_back: list[dt.date]


def put_back(was: Leave, user: User | None) -> Returned:
    """On every ward, publish again the shifts that it took and that no absence now covers.

    `was` is the absence as it was stored until now, and its ward must be locked. A shift stays off
    if someone else has it, if it would break a must, or if the draft has other plans for the cell.
    """
    person, returned = was.nurse.person, Returned([], [])
    approved = Leave.objects.filter(nurse__person=person, status=Status.APPROVED)
    away = list(approved.filter(start=None, first__lte=was.last, last__gte=was.first))
    for post in person.posts.all():
        rosters = Roster.objects.live().touching(was.first, was.last)
        for roster in rosters.filter(published__nurses=post).order_by("start"):
            taken = {
                day: (cells_in(version, post.pk)[day], version.snapshot)
                for day, version in sorted(taken_by_absence(roster.pk, post.pk).items())
                if was.covers(date := roster.dates[day]) and not any(a.covers(date) for a in away)
            }
            if not taken:
                continue
            days = _possible(LiveRoster(published_now(roster)), post, taken)
            if days:
                amend(roster, {(post.pk, day): taken[day][0] for day in days}, Cause.COVER, user)
            for day in taken:
                (returned.back if day in days else returned.not_back).append(roster.dates[day])
    return returned


def _possible(live: LiveRoster, post: Nurse, taken: dict[int, tuple[str, Snapshot]]) -> list[int]:
    """All at once if the musts allow it, since some shifts are legal only in a block."""
    if (nurse := live.compiled.position.get(post.pk)) is None:
        return []
    replanned = planned_otherwise(live, [(post.pk, day) for day in taken])
    wanted = {
        (nurse, day): duty
        for day, (cell, before) in taken.items()
        if (duty := live.model.duties.numbers.get(cell))
        and (post.pk, day) not in replanned
        and live.may_hold(nurse, day, duty)
        and _is_unfilled(live, before, day, cell)
    }
    if not live.musts.allows(wanted):
        singly, wanted = wanted, {}
        for place, duty in singly.items():
            if live.musts.allows(wanted | {place: duty}):
                wanted[place] = duty
    return [day for _nurse, day in wanted]


def _is_unfilled(live: LiveRoster, before: Snapshot, day: int, cell: str) -> bool:
    """Whether one of the cell's shifts is open, or has fewer people than before the absence."""
    short = {
        shift.id
        for found in live.open_shifts
        if found.day == day
        for shift in live.model.duties.shifts_in(found.shift)
    }
    return any(
        key in short or _working(live.snapshot, day, key) < _working(before, day, key)
        for key in _keys(cell)
    )


def _working(snapshot: Snapshot, day: int, key: str) -> int:
    return sum(key in _keys(row["cells"][day]) for row in snapshot["nurses"])


def _keys(cell: str) -> list[str]:
    return [part.partition("/")[0] for part in cell.split("+")]

"""People's published shifts and approved absences, on every ward, between two dates."""

import datetime as dt
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from roster_app.models import Leave, Nurse, ShiftType, Status, Version
from roster_app.services.facts.employment import Employment
from roster_app.services.facts.snapshots import Times, times_on
from roster_app.services.platform.caching import Cache
from solver.problem import DAY_MINUTES

_CACHED_VERSIONS = 1024


class PublishedShift(NamedTuple):
    post_id: int
    roster_id: int
    date: dt.date
    shift_id: int
    name: str
    start: dt.time
    minutes: int
    """On the clock."""
    paid_hours: float
    is_night: bool
    is_on_call: bool

    @property
    def opens(self) -> int:
        """Minutes from midnight."""
        return 60 * self.start.hour + self.start.minute

    @property
    def end(self) -> dt.time:
        return dt.time(*divmod((self.opens + self.minutes) % DAY_MINUTES, 60))


class PublishedRoster:
    """A version, reduced to what the timeline and the hours account read."""

    def __init__(self, version: Version) -> None:
        roster, snapshot = version.roster, version.snapshot
        self.id, self.ward_id = roster.pk, roster.ward_id
        self.start, self.end = roster.start, roster.end
        self.shifts = snapshot["shifts"]
        self.cells = {row["id"]: tuple(map(sys.intern, row["cells"])) for row in snapshot["nurses"]}
        self.counted = {
            post for post in self.cells if version.counts_hours_of(post, self.cells[post])
        }
        """The posts whose hours fall due in it."""
        self.over_share: dict[int, dict[str, float]] = {
            post: version.totals.get(str(post), {}).get("over_share", {}) for post in self.cells
        }
        worth: list[dict[str, float]] = [{"": 0.0} for _day in range(roster.days)]
        for row in self.cells.values():
            for day, cell in enumerate(row):
                if cell not in worth[day]:
                    worth[day][cell] = sum(
                        times["paid_hours"] for _key, times in self.parts(cell, day)
                    )
        self.hours = {post: tuple(map(dict.get, worth, row)) for post, row in self.cells.items()}

    def parts(self, cell: str, day: int) -> Iterator[tuple[str, Times]]:
        """The key of each shift in a cell, and its times on that day."""
        for key in (part.partition("/")[0] for part in cell.split("+") if part):
            yield key, times_on(self.shifts[key], day)


# A version never changes. Its time is in the key because a restored backup reuses ids.
_cache: Cache[PublishedRoster] = Cache(_CACHED_VERSIONS, vars)


class Timeline:
    def __init__(self, people: Mapping[int, Employment], first: dt.date, last: dt.date) -> None:
        self.people, self.first, self.last = people, first, last
        posts = {post.pk: post for person in people.values() for post in person.posts}
        self._rosters: dict[int, list[PublishedRoster]] = defaultdict(list)
        for roster in _published_rosters(posts, first, last):
            for post_id in roster.cells.keys() & posts.keys():
                self._rosters[post_id].append(roster)
        stated = ShiftType.objects.filter(ward__in={post.ward_id for post in posts.values()})
        self._on_call = set(stated.filter(on_call=True).values_list("pk", flat=True))
        self._is_night = dict(stated.exclude(night=None).values_list("pk", "night"))
        self.absences: dict[int, list[Leave]] = defaultdict(list)
        """By person's id."""
        approved = Leave.objects.filter(nurse__person__in=people, status=Status.APPROVED)
        for leave in approved.filter(last__gte=first, first__lte=last).prefetch_related("kind"):
            self.absences[posts[leave.nurse_id].person_id].append(leave)

    def rosters_of(self, post: Nurse) -> list[PublishedRoster]:
        """Those that have a row for the post, earliest first."""
        return self._rosters.get(post.pk, [])

    def shifts(self, post: Nurse, first: dt.date, last: dt.date) -> Iterator[PublishedShift]:
        for roster in self.rosters_of(post):
            row = roster.cells[post.pk]
            since, until = (first - roster.start).days, (last - roster.start).days
            for day in range(max(since, 0), min(until + 1, len(row))):
                for key, times in roster.parts(row[day], day):
                    yield self._shift(post, roster, day, key, times)

    def shifts_in(self, version: Version, post: Nurse, day: int) -> Iterator[PublishedShift]:
        """The post's on a day of a version, which may no longer be the live one."""
        roster = PublishedRoster(version)
        for key, times in roster.parts(roster.cells[post.pk][day], day):
            yield self._shift(post, roster, day, key, times)

    def _shift(
        self, post: Nurse, roster: PublishedRoster, day: int, key: str, times: Times
    ) -> PublishedShift:
        shift, start = roster.shifts[key], dt.time.fromisoformat(times["start"])
        passes_midnight = 60 * start.hour + start.minute + times["minutes"] > DAY_MINUTES
        return PublishedShift(
            post_id=post.pk,
            roster_id=roster.id,
            date=roster.start + dt.timedelta(day),
            shift_id=shift["id"],
            name=shift["name"],
            start=start,
            minutes=times["minutes"],
            paid_hours=times["paid_hours"],
            is_night=bool(self._is_night.get(shift["id"], passes_midnight)),
            is_on_call=shift["id"] in self._on_call,
        )


def _published_rosters(
    posts: Mapping[int, Nurse], first: dt.date, last: dt.date
) -> list[PublishedRoster]:
    """The live versions that hold any of the posts and touch these days, earliest first."""
    holding = Version.nurses.through.objects.filter(nurse_id__in=posts).values("version_id")
    live = Version.objects.filter(
        pk__in=holding, live_for__end__gte=first, live_for__start__lte=last
    )
    keys = live.order_by("live_for__start").values_list("pk", "published_at")
    versions = Version.objects.select_related("roster")
    return _cache.get_many(
        dict(keys),
        lambda missing: {v.pk: PublishedRoster(v) for v in versions.filter(pk__in=missing)},
    )

"""People's published shifts and approved absences, on every ward, between two dates."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from roster_app.models import ExtraShift, Nurse, Roster, ShiftType, Version
from roster_app.services.facts.attendance import Attendance
from roster_app.services.facts.employment import Employment
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.snapshots import times_on
from roster_app.services.platform.caching import Cache
from solver.problem import Duty, is_night


class PublishedVersion(PublishedRoster):
    """A published roster, with what its version records for the hours account and for fairness."""

    def __init__(self, version: Version) -> None:
        super().__init__(version.snapshot, version.roster_id)
        self.counted = {
            post for post in self.nurses if version.counts_hours_of(post, self.row(post))
        }
        """The posts whose hours fall due in this roster."""
        totals = {post: version.totals.get(str(post), {}) for post in self.nurses}
        self.over_share: dict[int, dict[str, float]] = {
            post: own.get("over_share", {}) for post, own in totals.items()
        }
        self.taken: dict[int, dict[str, list[str]]] = {
            post: own.get("taken", {}) for post, own in totals.items()
        }
        self.away: dict[int, list[int]] = {
            post: own.get("away", []) for post, own in totals.items()
        }
        """`taken` and `away` are each post's marks; see `publishing.away_days`."""
        worth: list[dict[Duty, float]] = [{} for _day in range(self.days)]
        shifts = self.snapshot["shifts"]
        for post in self.nurses:
            for day, duty in enumerate(self.row(post)):
                if duty not in worth[day]:
                    hours = (times_on(shifts[key], day)["paid_hours"] for key in duty.shifts)
                    worth[day][duty] = sum(hours)
        self.hours = {post: tuple(map(dict.get, worth, self.row(post))) for post in self.nurses}
        """The paid hours of each day, by post."""

    @cached_property
    def hours_by_shift(self) -> NDArray[np.float64]:
        """The paid hours of each post, for each of `keys` and each day."""
        shifts, places = self.snapshot["shifts"], {key: n for n, key in enumerate(self.keys)}
        hours = np.zeros((len(self.nurses), len(places), self.days))
        for row, post in enumerate(self.nurses):
            for day, duty in enumerate(self.row(post)):
                for key, _role in duty:
                    hours[row, places[key], day] = 1
        paid = [
            [times_on(shifts[key], day)["paid_hours"] for day in range(self.days)] for key in places
        ]
        return hours * paid

    def planned_on(self, post_id: int, date: dt.date) -> list[Assignment]:
        """A post's shifts on any date, with those that an absence has taken."""
        if post_id not in self.nurses or not self.start <= date <= self.end:
            return []
        day = (date - self.start).days
        return self.assignments_on(post_id, day) + [
            Assignment(self.nurses[post_id], date, None, self.id, key, *self.shift_on(key, day))
            for key in self.taken[post_id].get(str(day), ())
            if key in self.snapshot["shifts"]
        ]

    def was_away(self, post_id: int, date: dt.date) -> bool:
        """Whether the day was planned with the post's holder away, and not as a day off."""
        return (date - self.start).days in self.away.get(post_id, ())


_cache: Cache[PublishedVersion] = Cache(
    2048, lambda own: (own.id, own.snapshot, own.over_share, own.taken, own.away)
)


class Timeline:
    def __init__(self, people: Mapping[int, Employment], first: dt.date, last: dt.date) -> None:
        self.people, self.first, self.last = people, first, last
        posts = {post.pk: post for person in people.values() for post in person.posts}
        self._rosters: dict[int, list[PublishedVersion]] = defaultdict(list)
        for roster in _live_versions(posts, first, last):
            for post_id in roster.nurses.keys() & posts.keys():
                self._rosters[post_id].append(roster)
        shifts = ShiftType.objects.filter(ward__in={post.ward_id for post in posts.values()})
        self._kinds = {
            pk: kind
            for pk, *kind in shifts.values_list("pk", "night", "on_call", "counts_as_cover")
        }
        self._cover_hours: dict[PublishedVersion, dict[int, NDArray[np.float64]]] = {}
        self.attendance = Attendance(people.keys(), first, last)
        self.absences = self.attendance.absences

    def rosters_of(self, post: Nurse) -> list[PublishedVersion]:
        """The live versions that have a row for the post, earliest first."""
        return self._rosters.get(post.pk, [])

    def shifts(self, post: Nurse, first: dt.date, last: dt.date) -> Iterator[Assignment]:
        """The post's shifts as they are published, including any that its holder misses."""
        for roster in self.rosters_of(post):
            for day in roster.days_between(first, last):
                yield from roster.assignments_on(post.pk, day)

    @cached_property
    def extras(self) -> dict[int, dict[tuple[dt.date, int], ExtraShift]]:
        """What was agreed for extra shifts, by post, and then by date and shift."""
        extras: dict[int, dict[tuple[dt.date, int], ExtraShift]] = defaultdict(dict)
        for extra in ExtraShift.objects.filter(nurse__person__in=self.people):
            extras[extra.nurse_id][extra.date, extra.shift_id] = extra
        return extras

    def extra_of(self, shift: Assignment) -> ExtraShift | None:
        return self.extras[shift.post_id].get((shift.date, shift.shift_id))

    def is_paid_extra(self, shift: Assignment) -> bool:
        return bool((extra := self.extra_of(shift)) and extra.is_paid)

    def misses(self, post: Nurse, shift: Assignment) -> bool:
        return self.attendance.misses(post, shift.date, shift.key, shift.minutes)

    def attended_row(self, post: Nurse, roster: PublishedRoster) -> list[Duty]:
        return self.attendance.attended(post, roster.start, roster.row(post.pk), roster.minutes_of)

    def is_on_call(self, shift: Assignment) -> bool:
        return bool(self._kinds.get(shift.shift_id, (None, False))[1])

    def counts_as_cover(self, shift_id: int) -> bool:
        return shift_id not in self._kinds or bool(self._kinds[shift_id][2])

    def is_cover(self, shift: Assignment) -> bool:
        """Whether a shift puts someone on the ward: it counts as cover, and is not on call."""
        return self.counts_as_cover(shift.shift_id) and not self.is_on_call(shift)

    def cover_hours(self, roster: PublishedVersion) -> dict[int, NDArray[np.float64]]:
        """Each post's published hours of cover, in a row for day shifts and one for nights."""
        if roster not in self._cover_hours:
            nurse, last = roster.snapshot["nurses"][0], roster.days - 1
            shifts = [
                Assignment(nurse, roster.end, None, roster.id, key, *roster.shift_on(key, last))
                for key in roster.keys
            ]
            kinds = [
                [self.is_cover(s) and self.is_night(s) == night for s in shifts]
                for night in (False, True)
            ]
            hours = np.array(kinds, float) @ roster.hours_by_shift
            self._cover_hours[roster] = dict(zip(roster.nurses, hours, strict=True))
        return self._cover_hours[roster]

    def is_night(self, shift: Assignment) -> bool:
        stated, on_call = self._kinds.get(shift.shift_id, (None, False))[:2]
        return is_night(shift.minutes[1], stated, on_call=bool(on_call))


def days_elsewhere(roster: Roster) -> set[tuple[int, dt.date]]:
    """Each person's id with each date of a roster on which they work on another ward."""
    others = Nurse.objects.filter(person__posts__ward=roster.ward_id).exclude(ward=roster.ward_id)
    posts = {post.pk: post for post in others}
    if not posts:
        return set()
    attendance = Attendance({post.person_id for post in others}, roster.start, roster.end)
    return {
        (posts[shift.post_id].person_id, shift.date)
        for version in _live_versions(posts, roster.start, roster.end)
        for shift in version.assignments(posts, roster.start, roster.end)
        if not attendance.misses(posts[shift.post_id], shift.date, shift.key, shift.minutes)
    }


def _live_versions(
    posts: Mapping[int, Nurse], first: dt.date, last: dt.date
) -> list[PublishedVersion]:
    """The live versions that hold any of the posts and touch these days, earliest first."""
    holding = Version.nurses.through.objects.filter(nurse_id__in=posts).values("version_id")
    live = Version.objects.filter(
        pk__in=holding, live_for__end__gte=first, live_for__start__lte=last
    )
    states = live.order_by("live_for__start").values_list("pk", *Version.STATE)
    return _cache.get_many(
        {pk: state for pk, *state in states},
        lambda missing: {v.pk: PublishedVersion(v) for v in Version.objects.filter(pk__in=missing)},
    )

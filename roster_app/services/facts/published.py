"""Who is published to work when: the one reader of a version's cells."""

import datetime as dt
import functools
from collections.abc import Container, Iterator
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from roster_app.i18n import _
from roster_app.services.facts.snapshots import Snapshot, SnapshotNurse, SnapshotShift, times_on
from solver.problem import DAY_MINUTES, HOUR, Duty

Minutes = tuple[int, int]
"""A start and an end, in minutes from the midnight before the start."""


class Assignment(NamedTuple):
    """One person's shift on one day. A shift belongs to the day on which it starts."""

    nurse: SnapshotNurse
    date: dt.date
    role: str | None
    roster_id: int
    key: str
    shift: SnapshotShift
    """The shift, with the times that it has on this day."""
    start: dt.datetime
    end: dt.datetime

    @property
    def post_id(self) -> int:
        return self.nurse["id"]

    @property
    def shift_id(self) -> int:
        return self.shift["id"]

    @property
    def name(self) -> str:
        return self.shift["name"]

    @property
    def label(self) -> str:
        return shift_label(self.name, self.role)

    @property
    def minutes(self) -> Minutes:
        """The shift's start and end on the clock, whether or not the clocks change."""
        return _minutes(self.shift)

    def minutes_between(self, start: dt.datetime, end: dt.datetime) -> Minutes:
        """Two moments on the ward's clock, counted as `minutes` is."""
        midnight = dt.datetime.combine(self.date, dt.time(), self.start.tzinfo)
        opens, closes = (own.astimezone(midnight.tzinfo) - midnight for own in (start, end))
        return opens // dt.timedelta(minutes=1), closes // dt.timedelta(minutes=1)

    @property
    def clock_start(self) -> dt.time:
        return dt.time.fromisoformat(self.shift["start"])

    @property
    def clock_end(self) -> dt.time:
        return dt.time(*divmod(self.minutes[1] % DAY_MINUTES, 60))

    @property
    def paid_hours(self) -> float:
        return self.shift["paid_hours"]

    @property
    def break_times(self) -> Minutes | None:
        times = self.shift.get("break_times")
        return (times[0], times[1]) if times else None

    @property
    def clock_hours(self) -> float:
        return round(self.shift["minutes"] / 60, 4)

    @property
    def elapsed_hours(self) -> float:
        """The real length, which is an hour more or less when the clocks change."""
        return round((self.end.timestamp() - self.start.timestamp()) / HOUR, 4)


class DatedShift(NamedTuple):
    shift: SnapshotShift
    start: dt.datetime
    end: dt.datetime


class PublishedRoster:
    """A snapshot as typed duties. A draft is read as the snapshot that publishing would make."""

    def __init__(self, snapshot: Snapshot, roster_id: int = 0) -> None:
        self.snapshot, self.id = snapshot, roster_id
        self.start = dt.date.fromisoformat(snapshot["start"])
        self.days = len(snapshot["nurses"][0]["cells"])
        self.end = self.start + dt.timedelta(self.days - 1)
        self.nurses = {nurse["id"]: nurse for nurse in snapshot["nurses"]}
        self.unknown_days = snapshot.get("unknown_days", [])
        self._rows: dict[int, tuple[Duty, ...]] = {}
        self._dated: dict[tuple[str, int], DatedShift] = {}

    @cached_property
    def dates(self) -> list[dt.date]:
        return [self.start + dt.timedelta(day) for day in range(self.days)]

    @property
    def shifts(self) -> list[SnapshotShift]:
        """The ward's shifts, in the order of their starts."""
        return [self.snapshot["shifts"][key] for key in self.keys]

    @property
    def keys(self) -> list[str]:
        shifts = self.snapshot["shifts"]
        return sorted(shifts, key=lambda key: (shifts[key]["start"], shifts[key]["id"]))

    @property
    def duties(self) -> set[Duty]:
        """Every duty that someone has on some day."""
        cells = {cell for nurse in self.nurses.values() for cell in nurse["cells"]}
        return set(map(Duty.parse, cells))

    def row(self, post_id: int) -> tuple[Duty, ...]:
        """A post's duty on each day. A post that has no row is off."""
        if post_id not in self._rows:
            cells = self.nurses[post_id]["cells"] if post_id in self.nurses else [""] * self.days
            self._rows[post_id] = tuple(map(Duty.parse, cells))
        return self._rows[post_id]

    def shift_on(self, key: str, day: int) -> DatedShift:
        """A shift with the times that it has on one day."""
        if (key, day) not in self._dated:
            shift = self.snapshot["shifts"][key]
            if day < len(shift["earlier"]):
                shift = {**shift, "break_times": [], **times_on(shift, day)}
            times = instants(self.dates[day], _minutes(shift), self.snapshot["time_zone"])
            self._dated[key, day] = DatedShift(shift, *times)
        return self._dated[key, day]

    def minutes_of(self, key: str, day: int) -> Minutes:
        return _minutes(self.shift_on(key, day).shift)

    def assignments_on(self, post_id: int, day: int) -> list[Assignment]:
        return [
            Assignment(
                self.nurses[post_id], self.dates[day], role, self.id, key, *self.shift_on(key, day)
            )
            for key, role in self.row(post_id)[day]
        ]

    def assignments(
        self,
        posts: Container[int] | None = None,
        first: dt.date = dt.date.min,
        last: dt.date = dt.date.max,
    ) -> Iterator[Assignment]:
        """The shifts of some posts, or of all, day by day."""
        chosen = [post for post in self.nurses if posts is None or post in posts]
        for day in self.days_between(first, last):
            for post in chosen:
                yield from self.assignments_on(post, day)

    def days_between(self, first: dt.date, last: dt.date) -> range:
        return range(
            max((first - self.start).days, 0), min((last - self.start).days + 1, self.days)
        )


def shift_label(name: str, role: str | None) -> str:
    """The shift's name, with the role if there is one."""
    return _("%(shift)s as %(role)s", shift=name, role=role) if role else name


def _minutes(shift: SnapshotShift) -> Minutes:
    opens = 60 * int(shift["start"][:2]) + int(shift["start"][3:])
    return opens, opens + shift["minutes"]


@functools.lru_cache(4096)
def instants(date: dt.date, minutes: Minutes, zone: str) -> tuple[dt.datetime, dt.datetime]:
    """The moments at which a shift starts and ends in a time zone.

    A time that the clocks skip is taken as an hour later; one that they repeat, as the first.
    """
    midnight = dt.datetime.combine(date, dt.time(), ZoneInfo(zone))
    opens, closes = ((midnight + dt.timedelta(minutes=m)).astimezone(dt.UTC) for m in minutes)
    return opens.astimezone(midnight.tzinfo), max(opens, closes).astimezone(midnight.tzinfo)

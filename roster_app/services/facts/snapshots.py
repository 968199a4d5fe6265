"""The form in which a published roster is stored, and how it is read again."""

import datetime as dt
import functools
from collections.abc import Container, Iterator
from typing import NamedTuple, TypedDict
from zoneinfo import ZoneInfo

from roster_app.i18n import _
from solver.problem import HOUR

Key = tuple[int, int]
"""A cell of a roster: a post's id, and a day's number."""


class Times(TypedDict):
    start: str
    end: str
    minutes: int
    """On the clock, from start to end."""
    paid_hours: float


class SnapshotShift(Times):
    id: int
    letter: str
    name: str
    colour: str
    needed: list[int]
    """The fewest nurses who can meet each day's demand."""
    earlier: list[Times]
    """For each of the first days, if they were worked before the shift's times were changed."""


class SnapshotNurse(TypedDict):
    id: int
    name: str
    staff_number: str
    seniority: str
    skills: list[str]
    cells: list[str]


class Snapshot(TypedDict):
    """It holds no leave, requests or notes."""

    ward: str
    time_zone: str
    start: str
    weekend: list[str]
    holidays: dict[str, str]
    """Names, by date."""
    split_duties: bool
    shifts: dict[str, SnapshotShift]
    """By key, and in no order: PostgreSQL does not keep one."""
    nurses: list[SnapshotNurse]


class Assignment(NamedTuple):
    nurse: SnapshotNurse
    date: dt.date
    shift: SnapshotShift
    role: str | None
    start: dt.datetime
    end: dt.datetime

    @property
    def label(self) -> str:
        return shift_label(self.shift["name"], self.role)

    @property
    def clock_hours(self) -> float:
        return round(self.shift["minutes"] / 60, 4)

    @property
    def elapsed_hours(self) -> float:
        """An hour more or less than on the clock, when the clocks change."""
        return round((self.end.timestamp() - self.start.timestamp()) / HOUR, 4)


def shift_label(name: str, role: str | None) -> str:
    """The shift's name, with the role if there is one."""
    return _("%(shift)s as %(role)s", shift=name, role=role) if role else name


def is_same(one: Snapshot, other: Snapshot) -> bool:
    """Whether they say the same. The order of rows and of skills depends on who stored them."""

    def unordered(snapshot: Snapshot) -> dict[str, object]:
        rows = {row["id"]: {**row, "skills": sorted(row["skills"])} for row in snapshot["nurses"]}
        return {**snapshot, "nurses": rows}

    return unordered(one) == unordered(other)


def times_on(shift: SnapshotShift, day: int) -> Times:
    if day < len(shift["earlier"]):
        return shift["earlier"][day]
    return Times(
        start=shift["start"],
        end=shift["end"],
        minutes=shift["minutes"],
        paid_hours=shift["paid_hours"],
    )


def shifts_in(
    snapshot: Snapshot, nurse: SnapshotNurse, day: int
) -> list[tuple[SnapshotShift, str | None]]:
    """The nurse's shifts on a day, with their roles and the times that they have on that day."""
    parts = (part.partition("/") for part in nurse["cells"][day].split("+") if part)
    shifts = ((snapshot["shifts"][key], role or None) for key, _, role in parts)
    return [({**shift, **times_on(shift, day)}, role) for shift, role in shifts]


def shifts_of(snapshot: Snapshot) -> list[SnapshotShift]:
    return sorted(snapshot["shifts"].values(), key=lambda shift: (shift["start"], shift["id"]))


def dates_of(snapshot: Snapshot) -> list[dt.date]:
    first = dt.date.fromisoformat(snapshot["start"])
    return [first + dt.timedelta(day) for day in range(len(snapshot["nurses"][0]["cells"]))]


def assignments(
    snapshot: Snapshot,
    nurses: Container[int] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
) -> Iterator[Assignment]:
    """Day by day. A shift belongs to the day on which it starts."""
    rows = [row for row in snapshot["nurses"] if nurses is None or row["id"] in nurses]
    for day, date in enumerate(dates_of(snapshot)):
        for nurse in rows if first <= date <= last else ():
            for shift, role in shifts_in(snapshot, nurse, day):
                times = instants(date, shift["start"], shift["minutes"], snapshot["time_zone"])
                yield Assignment(nurse, date, shift, role, *times)


@functools.lru_cache(4096)
def instants(date: dt.date, clock: str, minutes: int, zone: str) -> tuple[dt.datetime, dt.datetime]:
    """A time that the clocks skip is taken as an hour later; one that they repeat, as the first."""
    start = dt.datetime.combine(date, dt.time.fromisoformat(clock), ZoneInfo(zone))
    opens, closes = (t.astimezone(dt.UTC) for t in (start, start + dt.timedelta(minutes=minutes)))
    return opens.astimezone(start.tzinfo), max(opens, closes).astimezone(start.tzinfo)

"""The form in which a published roster is stored. `PublishedRoster` reads it."""

from typing import NotRequired, TypedDict

Key = tuple[int, int]
"""A cell of a roster: a post's id, and a day's number."""


class Times(TypedDict):
    start: str
    end: str
    minutes: int
    """The length on the clock, from start to end."""
    paid_hours: float
    break_times: NotRequired[list[int]]
    """The break's start and end in minutes from midnight, where the shift says when it is."""


class SnapshotShift(Times):
    id: int
    letter: str
    name: str
    colour: str
    needed: list[int]
    """The fewest nurses who can meet each day's demand."""
    earlier: list[Times]
    """The times on each of the first days, if those were worked before the times were changed."""


class SnapshotNurse(TypedDict):
    id: int
    name: str
    staff_number: str
    seniority: str
    skills: list[str]
    cells: list[str]


class Snapshot(TypedDict):
    """A roster as a version stores it. It holds no leave, requests or notes."""

    ward: str
    time_zone: str
    start: str
    weekend: list[str]
    holidays: dict[str, str]
    """The names of the public holidays, by date."""
    split_duties: bool
    shifts: dict[str, SnapshotShift]
    """The shifts by key, in no order: PostgreSQL does not keep one."""
    nurses: list[SnapshotNurse]
    unknown_days: NotRequired[list[int]]
    """The days that had passed, with nothing entered, before the roster was first published."""


def is_same(one: Snapshot, other: Snapshot) -> bool:
    """Whether two snapshots are equal but for the order of rows and skills, which may vary."""

    def unordered(snapshot: Snapshot) -> dict[str, object]:
        rows = {row["id"]: {**row, "skills": sorted(row["skills"])} for row in snapshot["nurses"]}
        return {**snapshot, "nurses": rows}

    return unordered(one) == unordered(other)


def times_on(shift: SnapshotShift, day: int) -> Times:
    if day < len(shift["earlier"]):
        return shift["earlier"][day]
    times = Times(
        start=shift["start"],
        end=shift["end"],
        minutes=shift["minutes"],
        paid_hours=shift["paid_hours"],
    )
    if "break_times" in shift:
        times["break_times"] = shift["break_times"]
    return times

"""What differs between two snapshots of one roster."""

import datetime as dt
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from roster_app.services.publishing.snapshots import (
    Assignment,
    Snapshot,
    SnapshotNurse,
    assignments,
)
from solver.i18n import listed


class Difference(NamedTuple):
    nurse: SnapshotNurse
    date: dt.date
    before: list[Assignment]
    after: list[Assignment]

    @property
    def sentence(self) -> str:
        was, now = _say(self.before), _say(self.after)
        # The same words, when only the time zone or the paid hours have changed.
        change = f"{now}, instead of {was}" if now != was else f"{now}, with other hours"
        return f"{self.date:%a %-d %b}: {change}"


def _say(shifts: list[Assignment]) -> str:
    return (
        listed(
            f"{a.shift['name']}{f' as {a.role}' * bool(a.role)} {a.start:%H:%M}–{a.end:%H:%M}"
            for a in shifts
        )
        or "off"
    )


def _essence(shifts: list[Assignment]) -> list[tuple[object, ...]]:
    """A new name or letter for a shift changes nobody's day."""
    return [
        (a.shift["id"], a.role, a.start.timestamp(), a.end.timestamp(), a.shift["paid_hours"])
        for a in shifts
    ]


def differences(old: Snapshot, new: Snapshot, nurse_id: int | None = None) -> list[Difference]:
    """The days whose shifts, roles or hours differ, nurse by nurse."""
    cells: dict[tuple[int, dt.date], tuple[list[Assignment], list[Assignment]]]
    cells = defaultdict(lambda: ([], []))
    for side, snapshot in enumerate((old, new)):
        for assignment in assignments(snapshot, None if nurse_id is None else {nurse_id}):
            cells[assignment.nurse["id"], assignment.date][side].append(assignment)
    nurses = {nurse["id"]: nurse for nurse in (*old["nurses"], *new["nurses"])}
    found = [
        Difference(nurses[nurse], date, before, after)
        for (nurse, date), (before, after) in cells.items()
        if _essence(before) != _essence(after)
    ]
    return sorted(found, key=lambda d: (d.nurse["name"], d.nurse["id"], d.date))


def by_nurse(found: list[Difference]) -> list[tuple[SnapshotNurse, list[Difference]]]:
    return [(nurse, list(days)) for nurse, days in groupby(found, lambda d: d.nurse)]

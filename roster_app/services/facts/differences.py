"""What differs between two snapshots of one roster."""

import datetime as dt
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.name_order import name_key
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.snapshots import Snapshot, SnapshotNurse
from solver.i18n import format_date, format_list


class Difference(NamedTuple):
    nurse: SnapshotNurse
    date: dt.date
    before: list[Assignment]
    after: list[Assignment]

    @property
    def sentence(self) -> str:
        date = format_date(self.date, "MMMEd")
        before, after = _describe(self.before), _describe(self.after)
        if not after:
            return _("%(date)s: off, instead of %(before)s", date=date, before=before)
        if not before:
            return _("%(date)s: %(after)s, instead of off", date=date, after=after)
        if before == after:  # Only the time zone, the break or the paid hours have changed.
            return _("%(date)s: %(after)s, with other hours", date=date, after=after)
        return _(
            "%(date)s: %(after)s, instead of %(before)s", date=date, after=after, before=before
        )


def _describe(shifts: list[Assignment]) -> str:
    return format_list(
        _("%(shift)s %(start)s–%(end)s", shift=a.label, start=a.start.time(), end=a.end.time())
        for a in shifts
    )


def _compared_fields(shifts: list[Assignment]) -> list[tuple[object, ...]]:
    """What is compared of shifts: not their names or letters, as a new one changes nobody's day."""
    return [
        (a.shift_id, a.role, a.start.timestamp(), a.end.timestamp(), a.paid_hours, a.break_times)
        for a in shifts
    ]


def differences(old: Snapshot, new: Snapshot, nurse_id: int | None = None) -> list[Difference]:
    """The days whose shifts, roles or hours differ, nurse by nurse."""
    cells: dict[tuple[int, dt.date], tuple[list[Assignment], list[Assignment]]]
    cells = defaultdict(lambda: ([], []))
    nurses = {nurse["id"]: nurse for nurse in (*old["nurses"], *new["nurses"])}
    compared = (nurses.keys() if nurse_id is None else {nurse_id}) - _same_rows(old, new)
    for side, snapshot in enumerate((old, new) if compared else ()):
        for assignment in PublishedRoster(snapshot).assignments(compared):
            cells[assignment.nurse["id"], assignment.date][side].append(assignment)
    found = [
        Difference(nurses[nurse], date, before, after)
        for (nurse, date), (before, after) in cells.items()
        if _compared_fields(before) != _compared_fields(after)
    ]
    return sorted(found, key=lambda d: (name_key(d.nurse["name"]), d.nurse["id"], d.date))


def _same_rows(old: Snapshot, new: Snapshot) -> set[int]:
    """The nurses who plainly have no difference. After a swap or a sick call that is nearly all."""
    if any(old[key] != new[key] for key in ("start", "time_zone", "shifts")):
        return set()
    before = {nurse["id"]: nurse["cells"] for nurse in old["nurses"]}
    return {nurse["id"] for nurse in new["nurses"] if before.get(nurse["id"]) == nurse["cells"]}


def by_nurse(found: list[Difference]) -> list[tuple[SnapshotNurse, list[Difference]]]:
    return [(nurse, list(days)) for nurse, days in groupby(found, lambda d: d.nurse)]

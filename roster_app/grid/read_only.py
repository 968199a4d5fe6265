"""A roster that is only read: for nurses, for comparing and for printing."""

import datetime as dt
import functools
from collections.abc import Callable, Container
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from roster_app.i18n import _
from roster_app.services.publishing.differences import Difference, differences
from roster_app.services.publishing.snapshots import (
    Assignment,
    Snapshot,
    SnapshotNurse,
    dates_of,
    shifts_in,
    shifts_of,
)
from solver.i18n import active_language, format_time
from solver.problem import WEEKDAYS


class ReadOnlyCell(NamedTuple):
    letters: str
    classes: str
    was: str | None = None
    """What the other snapshot has, where that differs."""
    roles: tuple[tuple[str, str | None], ...] = ()
    """Each shift's letter and role, if any has one."""


class Row(NamedTuple):
    nurse: SnapshotNurse
    cells: list[ReadOnlyCell]
    shifts: int
    hours: float
    is_own: bool

    @property
    def cells_html(self) -> SafeString:
        language = active_language()
        return SafeString("".join([_render_cell(cell, language) for cell in self.cells]))


@functools.lru_cache(4096)
def _render_cell(cell: ReadOnlyCell, language: str) -> str:
    """A roster has a thousand cells, but few different ones in each language."""
    return render_to_string("read_only/cell.html", cell._asdict()).strip()


class ReadOnlyGrid:
    def __init__(
        self, snapshot: Snapshot, *, own: Container[int] = (), against: Snapshot | None = None
    ) -> None:
        self.snapshot, self.own = snapshot, own
        self.shifts = shifts_of(snapshot)
        self.holidays = {
            dt.date.fromisoformat(date): name for date, name in sorted(snapshot["holidays"].items())
        }
        self.days = [(date, self._day_classes(date)) for date in dates_of(snapshot)]
        self.differences = differences(against, snapshot) if against else []
        self._changed = {(found.nurse["id"], found.date): found for found in self.differences}
        present = {nurse["id"] for nurse in snapshot["nurses"]}
        gone: list[SnapshotNurse] = [
            {**nurse, "cells": [""] * len(self.days)}
            for nurse in (against["nurses"] if against else ())
            if nurse["id"] not in present
        ]
        self.rows = [self._row(nurse) for nurse in (*snapshot["nurses"], *gone)]

    def _day_classes(self, date: dt.date) -> str:
        marks = {
            "weekend": WEEKDAYS[date.weekday()] in self.snapshot["weekend"],
            "holiday": date in self.holidays,
            "divider": not date.weekday(),
        }
        return " ".join(name for name, holds in marks.items() if holds)

    def _row(self, nurse: SnapshotNurse) -> Row:
        cells, worked = [], []
        for day, (date, marks) in enumerate(self.days):
            parts = shifts_in(self.snapshot, nurse, day)
            worked += [shift for shift, _ in parts]
            classes = f"{marks} {parts[0][0]['colour'] if parts else 'off'}"
            if found := self._changed.get((nurse["id"], date)):
                was, letters = _contrasted(found)
                cells.append(ReadOnlyCell(letters, classes, was))
            else:
                letters = "+".join(shift["letter"] for shift, _ in parts)
                roles = tuple((shift["letter"], role) for shift, role in parts)
                has_roles = any(role for _, role in roles)
                cells.append(ReadOnlyCell(letters, classes, roles=roles if has_roles else ()))
        hours = sum(shift["paid_hours"] for shift in worked)
        return Row(nurse, cells, len(worked), hours, nurse["id"] in self.own)


def _contrasted(found: Difference) -> tuple[str, str]:
    """Before and after, by letters or, where those are the same, by roles or times."""
    ways: tuple[Callable[[Assignment], str], ...] = (
        lambda a: a.shift["letter"],
        lambda a: f"{a.shift['letter']}/{a.role or ''}",
        lambda a: f"{format_time(a.start.time())}–{format_time(a.end.time())}",
        lambda a: _("%(hours)s h", hours=a.shift["paid_hours"]),
    )
    pairs = [("+".join(map(say, found.before)), "+".join(map(say, found.after))) for say in ways]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])

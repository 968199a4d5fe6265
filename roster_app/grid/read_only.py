"""A roster that is only read: for nurses, for comparing and for printing."""

import datetime as dt
import functools
from collections import Counter
from collections.abc import Callable, Container
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from roster_app.grid.roles import role_marks
from roster_app.i18n import _
from roster_app.services.facts.differences import Difference, differences
from roster_app.services.facts.snapshots import (
    Assignment,
    Snapshot,
    SnapshotNurse,
    SnapshotShift,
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
    """On a ward with split duties, each shift's letter and role, if any has one."""
    role: str = ""
    """On other wards, the mark of its role."""
    is_away: bool = False


class CoverLine(NamedTuple):
    shift: SnapshotShift
    days: list[tuple[int, int, str]]
    """How many work it, how many are needed, and the day's classes."""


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
        self,
        snapshot: Snapshot,
        *,
        own: Container[int] = (),
        against: Snapshot | None = None,
        away: Container[tuple[int, dt.date]] = (),
        uncounted: Container[int] = (),
        today: dt.date | None = None,
        in_charge: str = "",
    ) -> None:
        """`own` and `uncounted`, who are no cover, are posts' ids; `away` has ids with dates."""
        self.snapshot, self.own, self.away, self.uncounted = snapshot, own, away, uncounted
        self.today = today
        nurses = (*snapshot["nurses"], *(against["nurses"] if against else ()))
        cells = {cell for nurse in nurses for cell in nurse["cells"]}
        roles = (cell.partition("/")[2] for cell in cells)
        self.role_marks = (
            {} if snapshot["split_duties"] else role_marks(filter(None, roles), in_charge)
        )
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

    @property
    def cover(self) -> list[CoverLine]:
        """A line for each shift that has demand; on a ward without any, for every shift."""
        counted = (n for n in self.snapshot["nurses"] if n["id"] not in self.uncounted)
        working = Counter(
            (part.partition("/")[0], day)
            for nurse in counted
            for day, cell in enumerate(nurse["cells"])
            for part in cell.split("+")
        )
        keys = {shift["id"]: key for key, shift in self.snapshot["shifts"].items()}
        return [
            CoverLine(
                shift,
                [
                    (working[keys[shift["id"]], day], shift["needed"][day], classes)
                    for day, (_date, classes) in enumerate(self.days)
                ],
            )
            for shift in [shift for shift in self.shifts if any(shift["needed"])] or self.shifts
        ]

    def _day_classes(self, date: dt.date) -> str:
        marks = {
            "weekend": WEEKDAYS[date.weekday()] in self.snapshot["weekend"],
            "holiday": date in self.holidays,
            "today": date == self.today,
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
                was, letters = _contrasted(found, self.role_marks)
                cells.append(ReadOnlyCell(letters, classes, was))
            elif parts:
                cells.append(self._worked_cell(parts, classes))
            else:
                cells.append(ReadOnlyCell("", classes, is_away=(nurse["id"], date) in self.away))
        hours = sum(shift["paid_hours"] for shift in worked)
        return Row(nurse, cells, len(worked), hours, nurse["id"] in self.own)

    def _worked_cell(
        self, parts: list[tuple[SnapshotShift, str | None]], classes: str
    ) -> ReadOnlyCell:
        letters = "+".join(shift["letter"] for shift, _ in parts)
        if self.snapshot["split_duties"] and any(role for _, role in parts):
            roles = tuple((shift["letter"], role) for shift, role in parts)
            return ReadOnlyCell(letters, classes, roles=roles)
        return ReadOnlyCell(letters, classes, role=self.role_marks.get(parts[0][1] or "", ""))


def _contrasted(found: Difference, marks: dict[str, str]) -> tuple[str, str]:
    """Before and after, by letters or, where those are the same, by roles or times."""
    ways: tuple[Callable[[Assignment], str], ...] = (
        lambda a: a.shift["letter"],
        lambda a: a.shift["letter"] + (marks.get(a.role, f"/{a.role}") if a.role else ""),
        lambda a: f"{format_time(a.start.time())}–{format_time(a.end.time())}",
        lambda a: _("%(hours)s h", hours=a.shift["paid_hours"]),
    )
    pairs = [("+".join(map(say, found.before)), "+".join(map(say, found.after))) for say in ways]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])

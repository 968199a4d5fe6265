"""The form in which a published roster is frozen, and how it is read again."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple, TypedDict
from zoneinfo import ZoneInfo

from roster_app.services.sheets import Sheet
from solver.rules.workload import HOUR


class FrozenShift(TypedDict):
    id: int
    letter: str
    name: str
    colour: str
    start: str
    minutes: int
    """On the clock, from start to end."""
    paid_hours: float


class FrozenNurse(TypedDict):
    id: int
    name: str
    staff_number: str
    seniority: str
    cells: list[str]


class Snapshot(TypedDict):
    """It holds no leave, requests or notes."""

    ward: str
    time_zone: str
    start: str
    weekend: list[str]
    holidays: list[str]
    shifts: dict[str, FrozenShift]
    """By key."""
    nurses: list[FrozenNurse]


class Assignment(NamedTuple):
    nurse: FrozenNurse
    date: dt.date
    shift: FrozenShift
    role: str | None
    start: dt.datetime
    end: dt.datetime

    @property
    def clock_hours(self) -> float:
        return round(self.shift["minutes"] / 60, 4)

    @property
    def elapsed_hours(self) -> float:
        """An hour more or less than on the clock, when the clocks change."""
        return round((self.end.timestamp() - self.start.timestamp()) / HOUR, 4)


def freeze(sheet: Sheet) -> Snapshot:
    roster, model = sheet.roster, sheet.model
    rows = model.to_roster(sheet.grid)
    return {
        "ward": roster.ward.name,
        "time_zone": roster.ward.time_zone,
        "start": roster.start.isoformat(),
        "weekend": list(model.problem.weekend),
        "holidays": [model.period.date(day).isoformat() for day in model.period.on(["holiday"])],
        "shifts": {
            key: {
                "id": row.pk,
                "letter": row.letter,
                "name": row.name,
                "colour": row.colour,
                "start": f"{row.start:%H:%M}",
                "minutes": model.duties.shifts[key].closes - model.duties.shifts[key].opens,
                "paid_hours": round(model.duties.shifts[key].paid_seconds / HOUR, 4),
            }
            for key, row in sheet.plan.shifts.items()
        },
        "nurses": [
            {
                "id": nurse.pk,
                "name": nurse.name,
                "staff_number": nurse.staff_number,
                "seniority": nurse.seniority,
                "cells": rows[str(nurse.pk)],
            }
            for nurse in sheet.plan.nurses
        ],
    }


def shifts_in(snapshot: Snapshot, cell: str) -> list[tuple[FrozenShift, str | None]]:
    parts = (part.partition("/") for part in cell.split("+") if part)
    return [(snapshot["shifts"][key], role or None) for key, _, role in parts]


def assignments(snapshot: Snapshot, nurse_id: int | None = None) -> Iterator[Assignment]:
    """A shift belongs to the day on which it starts."""
    first, zone = dt.date.fromisoformat(snapshot["start"]), ZoneInfo(snapshot["time_zone"])
    for nurse in snapshot["nurses"]:
        for day, cell in enumerate(nurse["cells"] if nurse_id in (None, nurse["id"]) else ()):
            for shift, role in shifts_in(snapshot, cell):
                date = first + dt.timedelta(day)
                start = dt.datetime.combine(date, dt.time.fromisoformat(shift["start"]), zone)
                # By way of UTC, so that a time that the clocks skip becomes one that exists.
                times = (start, start + dt.timedelta(minutes=shift["minutes"]))
                yield Assignment(
                    nurse,
                    date,
                    shift,
                    role,
                    *(t.astimezone(dt.UTC).astimezone(zone) for t in times),
                )

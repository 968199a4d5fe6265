"""A draft in the form in which it would be published."""

import json

from django.utils import timezone

from roster_app.services.facts.snapshots import Snapshot, SnapshotShift, Times, times_on
from roster_app.services.problems.compiled_rules import fingerprint
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.problem import HOUR


def take_snapshot(scored: ScoredRoster) -> Snapshot:
    roster, model = scored.roster, scored.model
    rows = [scored.duties_of(nurse) for nurse in range(len(scored.grid))]
    holidays = roster.ward.holidays.filter(date__range=(roster.start, roster.end))
    snapshot: Snapshot = {
        "ward": roster.ward.name,
        "time_zone": roster.ward.time_zone,
        "start": roster.start.isoformat(),
        "weekend": list(model.problem.weekend),
        "holidays": {holiday.date.isoformat(): holiday.name for holiday in holidays},
        "split_duties": roster.ward.shifts_per_day > 1
        or any(duty.is_split for row in rows for duty in row),
        "shifts": _snapshot_shifts(scored),
        "nurses": [
            {
                "id": nurse.pk,
                "name": nurse.name,
                "staff_number": nurse.staff_number,
                "seniority": terms.grade.seniority.value,
                "skills": [*entry.skills, *entry.secondary_skills],
                "cells": list(map(str, duties)),
            }
            for nurse, terms, entry, duties in zip(
                scored.compiled.nurses,
                scored.compiled.terms,
                model.problem.nurses,
                rows,
                strict=True,
            )
        ],
    }
    if scored.unknown_days:
        snapshot["unknown_days"] = list(scored.unknown_days)
    return snapshot


def digest_of(snapshot: Snapshot) -> str:
    return fingerprint(json.dumps(snapshot, sort_keys=True))


def _snapshot_shifts(scored: ScoredRoster) -> dict[str, SnapshotShift]:
    """A snapshot's shifts. Those that have begun keep their published times, for payroll."""
    model, last = scored.model, scored.roster.versions.last()
    shifts: dict[str, SnapshotShift] = {}
    for key, row in scored.compiled.shifts.items():
        shift = model.duties.shifts[key]
        times: Times = {
            "start": f"{row.start:%H:%M}",
            "end": f"{row.end:%H:%M}",
            "minutes": shift.closes - shift.opens,
            "paid_hours": round(shift.paid_seconds / HOUR, 4),
        }
        if shift.break_times:
            times["break_times"] = list(shift.break_times)
        before = last.snapshot["shifts"].get(key) if last else None
        earlier = [times_on(before, day) for day in _begun(scored, before)] if before else []
        while earlier and earlier[-1] == times:
            earlier.pop()
        shifts[key] = {
            **times,
            "id": row.pk,
            "letter": row.letter,
            "name": row.name,
            "colour": row.colour,
            "needed": [scored.cover.needed_for(day, key) for day in model.period.days],
            "earlier": earlier,
        }
    return shifts


def _begun(scored: ScoredRoster, shift: SnapshotShift) -> range:
    """The days on which a published shift has begun."""
    today, days = scored.today, scored.roster.days
    now = timezone.localtime(timezone=scored.roster.ward.zone)
    has_begun = 0 <= today < days and times_on(shift, today)["start"] <= f"{now:%H:%M}"
    return range(min(today + has_begun, days))

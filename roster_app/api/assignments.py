"""Live shifts across rosters. They are read from the snapshots, so no second copy can go stale."""

import datetime as dt
import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

from rest_framework.response import Response

from roster_app.api.base import Call, endpoint, page_of
from roster_app.api.queries import AssignmentsQuery, Cursor, day_of
from roster_app.api.shapes import LiveAssignmentSerializer
from roster_app.models import Nurse, Roster, Version
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.snapshots import SnapshotNurse
from roster_app.services.platform.batches import in_batches

_OF_NURSE = {"nurse": "pk", "person": "person", "staff_number": "staff_number"}
_DAYS_OF_SLACK = 3
"""The most days between an instant and a shift holding it: two offsets and the shift's length."""


class LiveAssignment(NamedTuple):
    key: Cursor
    roster: Roster
    assignment: Assignment
    person: int

    def __getattr__(self, name: str) -> Any:
        return getattr(self.assignment, name)


@endpoint("assignments", page_of(LiveAssignmentSerializer), AssignmentsQuery)
def list_assignments(call: Call) -> Response:
    """The shifts of live versions that pass every filter: roster by roster, then day by day.

    `from` and `to` go by the day on which a shift starts. A shift holds its start but not its end,
    so at a handover `at` gives the nurses who are coming on.
    """
    return call.page(_matching(call), lambda item: item.key, LiveAssignmentSerializer)


def _matching(call: Call) -> Iterator[LiveAssignment]:
    query, cursor = call.query, call.query.get("cursor", (0,))
    first, last = _days(query)
    rosters = call.rosters(first, last).filter(start__gte=day_of(cursor[0]))
    person_of = functools.cache(
        lambda ward: dict(Nurse.objects.filter(ward=ward).values_list("pk", "person"))
    )
    chosen = None
    if named := {field: query[name] for name, field in _OF_NURSE.items() if name in query}:
        chosen = set(
            Nurse.objects.filter(ward__in=call.wards, **named).values_list("pk", flat=True)
        )
        posts = Version.nurses.through.objects.filter(nurse_id__in=chosen)
        rosters = rosters.filter(published__in=posts.values("version_id"))
    for roster in in_batches(rosters.order_by("start", "pk"), 20):
        snapshot, start = roster.live_version.snapshot, roster.start.toordinal()
        nurses = {nurse["id"] for nurse in snapshot["nurses"] if _has_skill(nurse, query)}
        nurses &= nurses if chosen is None else chosen
        items = (
            LiveAssignment(
                (start, roster.pk, a.date.toordinal() - start, a.nurse["id"], a.shift["id"]),
                roster,
                a,
                person_of(roster.ward_id).get(a.nurse["id"], 0),
            )
            for a in (PublishedRoster(snapshot).assignments(nurses, first, last) if nurses else ())
            if _is_in_time(a, query) and query.get("shift", a.shift["id"]) == a.shift["id"]
        )
        yield from sorted((item for item in items if item.key > cursor), key=lambda item: item.key)


def _days(query: dict[str, Any]) -> tuple[dt.date, dt.date]:
    """The days on which a matching shift can start."""

    def near(names: tuple[str, str], days: int) -> list[dt.date]:
        return [day_of(query[name].toordinal() + days) for name in names if name in query]

    return (
        max([query.get("from", dt.date.min), *near(("at", "since"), -_DAYS_OF_SLACK)]),
        min([query.get("to", dt.date.max), *near(("at", "until"), _DAYS_OF_SLACK)]),
    )


def _has_skill(nurse: SnapshotNurse, query: dict[str, Any]) -> bool:
    return "skill" not in query or query["skill"].casefold() in map(str.casefold, nurse["skills"])


def _is_in_time(shift: Assignment, query: dict[str, Any]) -> bool:
    return (
        ("at" not in query or shift.start <= query["at"] < shift.end)
        and ("since" not in query or shift.end > query["since"])
        and ("until" not in query or shift.start < query["until"])
    )

"""The rows of an exported grid."""

from typing import NamedTuple

from roster_app.services.facts.snapshots import SnapshotNurse, SnapshotShift
from roster_app.services.importing.names import export_names
from roster_app.services.publishing.roster_views import RosterView
from solver.problem import Duty


class Day(NamedTuple):
    code: str
    shifts: list[SnapshotShift]
    note: str


class Row(NamedTuple):
    nurse: SnapshotNurse
    name: str
    days: list[Day]


def names_of(view: RosterView) -> dict[int, str]:
    nurses = [(n["id"], n["name"], n["staff_number"]) for n in view.snapshot["nurses"]]
    return {nurse[0]: name for nurse, name in zip(nurses, export_names(nurses), strict=True)}


def rows_of(view: RosterView) -> list[Row]:
    """A row of day codes for each nurse. A draft's rows have leave and notes as well."""
    snapshot, scored, names = view.snapshot, view.scored, names_of(view)
    letters = {shift["letter"].upper() for shift in snapshot["shifts"].values()}

    def day(nurse: SnapshotNurse, place: tuple[int, int]) -> Day:
        worked = view.published.assignments_on(nurse["id"], place[1])
        code = str(Duty.of((shift.shift["letter"], shift.role) for shift in worked))
        if not code and scored and (kind := scored.compiled.whole_day_kind(place)):
            # A code that is also a shift's letter would come back as that shift.
            code = kind.name if kind.code.upper() in letters else kind.code
        return Day(
            code, [shift.shift for shift in worked], scored.notes.get(place, "") if scored else ""
        )

    return [
        Row(nurse, names[nurse["id"]], [day(nurse, (n, d)) for d in range(view.roster.days)])
        for n, nurse in enumerate(snapshot["nurses"])
    ]

"""The rows of an exported grid."""

from typing import NamedTuple

from roster_app.services.editions import Edition
from roster_app.services.importing.names import export_names
from roster_app.services.snapshots import FrozenNurse, FrozenShift, shifts_in


class Day(NamedTuple):
    code: str
    shifts: list[FrozenShift]
    note: str


class Row(NamedTuple):
    nurse: FrozenNurse
    name: str
    days: list[Day]


def names_of(edition: Edition) -> dict[int, str]:
    nurses = [(n["id"], n["name"], n["staff_number"]) for n in edition.snapshot["nurses"]]
    return {nurse[0]: name for nurse, name in zip(nurses, export_names(nurses), strict=True)}


def rows_of(edition: Edition) -> list[Row]:
    """A draft has leave and notes as well."""
    snapshot, sheet, names = edition.snapshot, edition.sheet, names_of(edition)
    letters = {shift["letter"].upper() for shift in snapshot["shifts"].values()}

    def day(nurse: FrozenNurse, place: tuple[int, int]) -> Day:
        parts = shifts_in(snapshot, nurse, place[1])
        code = "+".join(shift["letter"] + f"/{role}" * bool(role) for shift, role in parts)
        if not code and sheet and (leave := sheet.plan.leave.get(place)):
            # A code that is also a shift's letter would come back as that shift.
            code = leave.kind.name if leave.kind.code.upper() in letters else leave.kind.code
        return Day(code, [shift for shift, _ in parts], sheet.notes.get(place, "") if sheet else "")

    return [
        Row(nurse, names[nurse["id"]], [day(nurse, (n, d)) for d in range(edition.roster.days)])
        for n, nurse in enumerate(snapshot["nurses"])
    ]

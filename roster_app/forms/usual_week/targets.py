"""What the lines of the usual week are about."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from roster_app.i18n import _
from roster_app.models import Demand, ShiftType, Ward
from solver.problem import WEEKDAYS

HOLIDAYS = "holidays"


class Target(NamedTuple):
    """What is staffed: a shift, a group of shifts, or the time between two hours."""

    key: str
    name: str
    shift: ShiftType | None
    fields: dict[str, Any]
    """The field values that its rows of demand share."""
    stored: dict[str, list[Demand]]
    """The stored rows of demand, by weekday or `HOLIDAYS`."""

    @property
    def usual_days(self) -> list[str]:
        """The days that the target's single line stands for."""
        only_on = self.shift.only_on if self.shift else ()
        days = [day for day in WEEKDAYS if day in only_on] + [HOLIDAYS] * ("holiday" in only_on)
        return days or list(WEEKDAYS)


def targets_of(ward: Ward, stored: Sequence[Demand]) -> list[Target]:
    """The targets to show: each shift that counts as cover, and whatever else has demand."""
    rows: dict[str, dict[str, list[Demand]]] = defaultdict(lambda: defaultdict(list))
    for row in stored:
        rows[row.target][row.weekday or HOLIDAYS].append(row)
    targets = [
        Target(str(shift.pk), shift.name, shift, {"shift": shift}, rows[shift.key])
        for shift in ward.shifts.all()
        if shift.counts_as_cover or shift.key in rows
    ]
    for key, row in sorted({row.target: row for row in stored if not row.shift}.items()):
        name = row.target_name if row.start else _("Any %(group)s shift", group=row.group)
        fields = {"group": row.group, "start": row.start, "end": row.end}
        targets.append(Target(key.encode().hex(), name, None, fields, rows[key]))
    return targets

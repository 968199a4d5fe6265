"""The shifts that nobody works, with a missing senior counted once and not twice."""

from collections import defaultdict
from typing import NamedTuple

from solver.i18n import _, format_date, ngettext
from solver.model.cover import Slot
from solver.model.model import Grid, Model
from solver.scoring.scorer import count_present, who_is_on


class OpenShift(NamedTuple):
    day: int
    shift: str
    """A shift or a group."""
    skill: str | None
    role: str | None
    missing: int

    def describe(self, model: Model) -> str:
        return ngettext(
            "%(shift)s on %(date)s: %(count)s missing",
            "%(shift)s on %(date)s: %(count)s missing",
            self.missing,
            shift=shift_label(model, self.shift, self.skill or self.role),
            date=format_date(model.period.date(self.day), "MMMEd"),
        )


def shift_label(model: Model, shift: str, skill: str | None) -> str:
    """Night, or Night (senior)."""
    name = model.duties.describe_names([shift])
    return _("%(shift)s (%(skill)s)", shift=name, skill=skill) if skill else name


def open_shifts(model: Model, grid: Grid, since: int = 0) -> list[OpenShift]:
    on_duty = who_is_on(grid)
    short: dict[tuple[int, str], list[tuple[Slot, int]]] = defaultdict(list)
    for slot in model.slots:
        missing = (slot.demand.min or 0) - count_present(
            on_duty[slot.day], slot.nurses, slot.duties
        )
        if missing > 0 and slot.demand.hard and slot.day >= since:
            short[slot.day, slot.demand.shift].append((slot, missing))
    found = []
    for (day, shift), gaps in short.items():
        particular = [(slot.demand, n) for slot, n in gaps if slot.demand.skill or slot.demand.role]
        found += [OpenShift(day, shift, demand.skill, demand.role, n) for demand, n in particular]
        general = sum(n for slot, n in gaps if not (slot.demand.skill or slot.demand.role))
        # Whoever fills a particular gap counts towards the general one too.
        anyone = general - sum(n for _, n in particular)
        if anyone > 0:
            found.append(OpenShift(day, shift, None, None, anyone))
    return found

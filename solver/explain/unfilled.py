"""The shifts that nobody works, with a missing person counted once."""

from collections import defaultdict
from typing import NamedTuple

from solver.i18n import _, format_date, ngettext
from solver.model.cover import Slot, of_grade, without_overlap
from solver.model.model import Grid, Model
from solver.scoring.scorer import count_present, who_is_on


class OpenShift(NamedTuple):
    day: int
    shift: str
    """A shift or a group."""
    skill: str | None
    role: str | None
    missing: int
    grade: str | None = None
    """The lowest that will do."""

    def describe(self, model: Model) -> str:
        return ngettext(
            "%(shift)s on %(date)s: %(count)s missing",
            "%(shift)s on %(date)s: %(count)s missing",
            self.missing,
            shift=shift_label(
                model.duties.describe_names([self.shift]), self.skill or self.role, self.grade
            ),
            date=format_date(model.period.date(self.day), "MMMEd"),
        )


def shift_label(name: str, skill: str | None, grade: str | None) -> str:
    """Night, or Night (senior)."""
    return of_grade(_("%(shift)s (%(skill)s)", shift=name, skill=skill) if skill else name, grade)


def open_shifts(model: Model, grid: Grid, since: int = 0) -> list[OpenShift]:
    """Whoever fills the most particular gap also counts towards the wider ones."""
    found = []
    for day, gaps in _gaps(model, grid, since).items():
        on_day = []
        for slot in sorted(gaps, key=lambda slot: _breadth(model, slot)):
            if (missing := gaps[slot]) > 0:
                demand, shift = slot.demand, _shift_for(model, slot, gaps)
                shifts = {shift} if slot.minutes else set(slot.shifts)
                for other in gaps:
                    if shifts.issubset(other.shifts) and _also_counts(model, slot, other):
                        gaps[other] -= missing
                on_day.append(
                    OpenShift(day, shift, demand.skill, demand.role, missing, demand.grade)
                )
        order = [slot.target for slot in gaps]
        found += sorted(
            on_day, key=lambda s: order.index(s.shift) if s.shift in order else len(order)
        )
    return found


def missing_people(model: Model, grid: Grid, since: int = 0) -> int:
    """How many more shifts would have to be worked, where one person may bring several skills."""
    gaps = (gap for on_day in _gaps(model, grid, since).values() for gap in on_day.items())
    fewest = sum(without_overlap(gaps, model.duties, skills_apart=True).values())
    return min(fewest, sum(shift.missing for shift in open_shifts(model, grid, since)))


def _gaps(model: Model, grid: Grid, since: int) -> dict[int, dict[Slot, int]]:
    """For each day, how many nurses each hard minimum lacks."""
    on_duty = who_is_on(grid, model.period.days)
    gaps: dict[int, dict[Slot, int]] = defaultdict(dict)
    for slot in model.slots:
        if slot.demand.hard and slot.demand.min and slot.day >= since:
            missing = slot.demand.min - count_present(on_duty[slot.day], slot.nurses, slot.duties)
            if missing > 0:
                gaps[slot.day][slot] = missing
    return gaps


def _breadth(model: Model, slot: Slot) -> tuple[object, ...]:
    demand = slot.demand
    rank = model.problem.grades.index(demand.grade) if demand.grade else -1
    return (
        not demand.role,
        len(slot.nurses),
        not demand.skill,
        -rank,
        slot.minutes or (),
        len(slot.shifts),
    )


def _shift_for(model: Model, slot: Slot, gaps: dict[Slot, int]) -> str:
    """For a time of day, the shortest of the shifts that close the most gaps."""

    def merit(name: str) -> tuple[int, int]:
        closed = sum(missing > 0 and name in other.shifts for other, missing in gaps.items())
        return closed, -model.duties.shifts[name].paid_seconds

    return max(slot.shifts, key=merit) if slot.minutes else slot.target


def _also_counts(model: Model, slot: Slot, other: Slot) -> bool:
    """Whether anyone who may fill one slot is the kind of nurse that another counts."""
    filled, wider = slot.demand, other.demand
    if wider.role not in (None, filled.role):
        return False
    has_skill = wider.skill in (None, filled.skill, filled.role)
    is_implied = has_skill and model.problem.is_at_least(filled.grade, wider.grade)
    return is_implied or (any(filled.qualifier) and frozenset() < slot.nurses <= other.nurses)

"""The cover under a grid: one line a shift, and a line for each skill and grade in its demand."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from roster_app.models.demand import team_label
from solver.explain import Places, as_head_count, is_task
from solver.scoring import Model, Slot


class Qualifier(NamedTuple):
    """The skill and grade that count for a line of cover. With neither, everyone counts."""

    skill: str = ""
    grade: str = ""


Demand = dict[Qualifier, dict[int, Slot]]
"""The demand for one shift, group or time of day: by line, and then by day."""


class Figure(NamedTuple):
    have: int | None = None
    need: int | None = None
    mark: str = ""

    @property
    def texts(self) -> tuple[str, str, str]:
        have = "" if self.have is None else str(self.have)
        return have, "" if self.need is None else f"/{self.need}", self.mark


class Line(NamedTuple):
    shift: str
    team: str
    """A label for whom the line counts; empty for everyone on the shift."""
    is_task: bool
    figures: list[Figure]


def demand_by_shift(model: Model) -> list[Demand]:
    """Group the demand in the ward's order of shifts, each with the line for everyone first."""
    lines: dict[str, Demand] = defaultdict(lambda: {Qualifier(): {}})
    for slot in model.slots:
        demand = slot.demand
        qualifier = Qualifier(demand.skill or demand.role or "", demand.grade or "")
        lines[slot.target].setdefault(qualifier, {})[slot.day] = slot
    order = {name: position for position, name in enumerate(model.duties.shifts)}
    targets = sorted(lines, key=lambda target: (order.get(target, len(order)), target))
    return [dict(sorted(lines[target].items())) for target in targets]


def lines_of(demand: Demand, places: Places) -> Iterator[Line]:
    model = places.model
    any_slot = next(slot for by_day in demand.values() for slot in by_day.values())
    for qualifier, by_day in demand.items():
        figures = [
            _figure(by_day[day], places) if day in by_day else Figure() for day in model.period.days
        ]
        for day in (day for day in model.period.days if not any(qualifier) and day not in by_day):
            figures[day] = _total([own[day] for own in demand.values() if day in own], places)
        task = any(is_task(model, slot.demand.role, slot.shifts) for slot in by_day.values())
        yield Line(any_slot.label(model.duties), team_label(*qualifier), task, figures)


def _figure(slot: Slot, places: Places) -> Figure:
    have, demand = places.present(slot), slot.demand
    if have < (demand.min or 0):
        return Figure(have, demand.min, "short")
    if demand.max is not None and have > demand.max:
        return Figure(have, demand.max, "over")
    if have < slot.wanted:
        return Figure(have, slot.wanted, "below-ideal")
    return Figure(have, demand.min or slot.wanted) if have or slot.wanted else Figure()


def _total(slots: list[Slot], places: Places) -> Figure:
    """Count everyone on a shift whose demand has no total, against the places that it has."""
    if not slots:
        return Figure()
    model, names = places.model, {slots[0].target, *slots[0].shifts}
    tasks = [slot for slot in slots if is_task(model, slot.demand.role, slot.shifts)]
    have = len(places.people([*slots, *(as_head_count(model, task) for task in tasks)]))
    missing = sum(shift.missing for shift in places.unmet_on(slots[0].day) if shift.shift in names)
    return Figure(have, have + missing, "short") if missing else Figure(have)

"""Demand as primitives."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from solver.i18n import counted
from solver.primitives import Cover, Finding, Limits, Weighting
from solver.problem.problem import Problem
from solver.ward.demand import Demand
from solver.ward.duties import Duties, DutySet
from solver.ward.period import Period


class Slot(NamedTuple):
    """What one demand entry asks for on one day, and who can meet it."""

    day: int
    demand: Demand
    nurses: frozenset[int]
    duties: DutySet

    @property
    def wanted(self) -> int:
        return self.demand.preferred or self.demand.min or 0


def find_slots(problem: Problem, period: Period, duties: Duties) -> list[Slot]:
    """The demand in force on each day. Of equally specific entries, the later one holds."""

    @functools.cache
    def nurses_with(skill: str | None) -> frozenset[int]:
        return frozenset(
            index
            for index, nurse in enumerate(problem.nurses)
            if not nurse.supernumerary and (skill is None or nurse.holds(skill))
        )

    @functools.cache
    def duties_in(name: str, role: str | None) -> DutySet:
        ids = {shift.id for shift in duties.shifts_in(name) if shift.counts_as_cover}
        return duties.where(lambda part: part.shift.id in ids and role in (None, part.role))

    slots = {}
    for demand in sorted(problem.demand, key=lambda entry: (bool(entry.dates), entry.holidays)):
        for day in _days(demand, period):
            slots[day, demand.shift, demand.skill, demand.role] = Slot(
                day, demand, nurses_with(demand.skill), duties_in(demand.shift, demand.role)
            )
    return sorted(slots.values(), key=lambda slot: slot.day)


def _days(demand: Demand, period: Period) -> list[int]:
    if demand.dates:
        return [day for day in map(period.day, demand.dates) if day in period.days]
    if demand.holidays:
        return list(period.on(["holiday"]))
    return list(period.on(demand.weekdays) if demand.weekdays else period.days)


def expand_slot(slot: Slot, period: Period, duties: Duties) -> Iterator[Cover]:
    demand = slot.demand

    def cover(
        weighting: Weighting, limits: Limits, ending: str, once: bool = False, waived: int = 0
    ) -> Cover:
        def say(found: Finding) -> str:
            shift, date = duties.describe_names([demand.shift]), period.date(slot.day)
            nurses = counted(found.amount, f"{demand.skill} nurse" if demand.skill else "nurse")
            role = f" as {demand.role}" if demand.role else ""
            return (
                f"{shift} on {date:%a} {period.describe(found.days)} has {nurses}{role}; {ending}"
            )

        return Cover(weighting, say, slot.day, slot.nurses, slot.duties, limits, once, waived)

    if demand.min:
        weighting = Weighting(demand.hard, demand.weight, "cover", "Unfilled shifts", slot)
        yield cover(weighting, Limits(demand.min), f"it needs {demand.min}", demand.shortfall_once)
    if demand.preferred and demand.preferred > (demand.min or 0):
        weighting = Weighting(
            False, demand.preferred_weight, "preferred_cover", "Below preferred cover"
        )
        waived = (demand.min or 0) if demand.shortfall_once else 0
        ending = f"{demand.preferred} would be better"
        yield cover(weighting, Limits(demand.preferred), ending, waived=waived)
    if demand.max is not None:
        weight = demand.weight if demand.surplus_weight is None else demand.surplus_weight
        weighting = Weighting(demand.hard, weight, "surplus_cover", "Too many on a shift", slot)
        yield cover(weighting, Limits(most=demand.max), f"the limit is {demand.max}")

"""Demand as primitives."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from solver.i18n import N_, _, format_date, ngettext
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
        weighting: Weighting, limits: Limits, key: str, once: bool = False, waived: int = 0
    ) -> Cover:
        def sentence(found: Finding) -> str:
            limit = limits.most if limits.least is None else limits.least
            return _(key, fact=_staffed(slot, period, duties, found.amount), limit=limit)

        return Cover(weighting, sentence, slot.day, slot.nurses, slot.duties, limits, once, waived)

    if demand.min:
        weighting = Weighting(demand.hard, demand.weight, "cover", N_("Unfilled shifts"), slot)
        yield cover(
            weighting, Limits(demand.min), N_("%(fact)s; it needs %(limit)s"), demand.shortfall_once
        )
    if demand.preferred and demand.preferred > (demand.min or 0):
        weighting = Weighting(
            False, demand.preferred_weight, "preferred_cover", N_("Below preferred cover")
        )
        waived = (demand.min or 0) if demand.shortfall_once else 0
        key = N_("%(fact)s; %(limit)s would be better")
        yield cover(weighting, Limits(demand.preferred), key, waived=waived)
    if demand.max is not None:
        weight = demand.weight if demand.surplus_weight is None else demand.surplus_weight
        weighting = Weighting(demand.hard, weight, "surplus_cover", N_("Too many on a shift"), slot)
        yield cover(weighting, Limits(most=demand.max), N_("%(fact)s; the limit is %(limit)s"))


def _staffed(slot: Slot, period: Period, duties: Duties, count: int) -> str:
    """That so many nurses count for a slot, as a sentence."""
    demand = slot.demand
    place = {
        "shift": duties.describe_names([demand.shift]),
        "date": format_date(period.date(slot.day), "MMMEd"),
    }
    if demand.skill:
        return ngettext(
            "%(shift)s on %(date)s has %(count)s %(skill)s nurse",
            "%(shift)s on %(date)s has %(count)s %(skill)s nurses",
            count,
            skill=demand.skill,
            **place,
        )
    if demand.role:
        return ngettext(
            "%(shift)s on %(date)s has %(count)s nurse as %(role)s",
            "%(shift)s on %(date)s has %(count)s nurses as %(role)s",
            count,
            role=demand.role,
            **place,
        )
    return ngettext(
        "%(shift)s on %(date)s has %(count)s nurse",
        "%(shift)s on %(date)s has %(count)s nurses",
        count,
        **place,
    )

"""A bottleneck in words: which shifts, days, grade and rules; how much; and the remedy."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from solver.explain.bottlenecks import Bottleneck, find_bottlenecks
from solver.explain.needs import Need, slot_of
from solver.explain.places import shift_label, unmet_musts
from solver.explain.statements import (
    Statement,
    as_members,
    describe_rules,
    shortened,
    statement_of_cover,
)
from solver.i18n import _, format_date, format_list, join_parts, ngettext
from solver.model.cover import Slot
from solver.model.model import Grid, Model
from solver.result import Conflict, Fix, Gap
from solver.scoring.scorer import row_violations
from solver.ward.demand import Demand
from solver.ward.spec import HOUR

_MOST_DATE_RANGES = 6
_MOST_BANK_SHIFTS = 20
"""The most bank shifts that are offered as a fix to make with one press."""


@dataclass(frozen=True)
class Shortfall(Conflict):
    """A conflict that counting proves. It need not be smallest: fewer members may conflict too."""

    missing: float = 0
    """The least amount of the demand that cannot be met."""
    unit: str = "shifts"
    """The unit of `missing`: "shifts" or "hours"."""

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"short_by": {self.unit: self.missing}}


def find_shortfalls(model: Model) -> list[Shortfall]:
    """The shortfalls that the limits on counts show, without any roster."""
    return [as_shortfall(model, bottleneck) for bottleneck in find_bottlenecks(model)]


def as_shortfall(model: Model, bottleneck: Bottleneck, least_bad: Grid | None = None) -> Shortfall:
    need, able, limits = bottleneck
    unit = HOUR if need.in_seconds else 1
    needed, possible = need.amount / unit, able / unit
    sentences = describe_bottleneck(model, bottleneck)
    if limits:
        sentences.append(
            _("To mend it, ease that, add bank nurses, or lower the demand on those days.")
        )
    else:
        sentences.append(_("To mend it, add bank nurses or lower the demand on those days."))
    demands = [statement_of_cover(model, cover) for cover in need.covers]
    return Shortfall(
        sentence=join_parts(sentences, " "),
        members=as_members(model, [*demands, *limits]),
        fixes=() if least_bad is None else tuple(_bank_fix(model, need, least_bad)),
        missing=round(needed - possible, 2) if need.in_seconds else need.amount - able,
        unit="hours" if need.in_seconds else "shifts",
    )


def describe_bottleneck(model: Model, bottleneck: Bottleneck) -> list[str]:
    """Sentences on what cannot be filled, by how much, and what holds the nurses back."""
    need, able, limits = bottleneck
    describe, unit = (_in_hours, HOUR) if need.in_seconds else (_in_shifts, 1)
    sentences = [*describe(_describe_demand(model, need), need.amount / unit, able / unit)]
    if limits:
        causes = format_list(_describe_limits(model, limits))
        sentences.append(_("The nurses are held back by %(causes)s.", causes=causes))
    return sentences


def _in_shifts(demand: str, needed: float, able: float) -> Iterator[str]:
    yield ngettext(
        "%(demand)s: at least %(count)s shift cannot be filled.",
        "%(demand)s: at least %(count)s shifts cannot be filled.",
        int(needed - able),
        demand=demand,
    )
    yield ngettext(
        "%(count)s shift is needed, and at most %(able)s can be worked.",
        "%(count)s shifts are needed, and at most %(able)s can be worked.",
        int(needed),
        able=int(able),
    )


def _in_hours(demand: str, needed: float, able: float) -> Iterator[str]:
    yield ngettext(
        "%(demand)s: at least %(count)s hour cannot be filled.",
        "%(demand)s: at least %(count)s hours cannot be filled.",
        needed - able,
        demand=demand,
    )
    yield ngettext(
        "%(count)s hour is needed, and at most %(able)s can be worked.",
        "%(count)s hours are needed, and at most %(able)s can be worked.",
        needed,
        able=able,
    )


def _describe_demand(model: Model, need: Need) -> str:
    """A need in words: "Early and Night (Senior or above) on each Sunday of 7–28 Feb"."""
    slots = [slot_of(cover) for cover in need.covers]
    days_of: dict[str, list[int]] = defaultdict(list)
    if len(need.parts) == 2:
        for part in need.parts:
            days_of[_describe_shifts(model, list(map(slot_of, part.covers)))].append(part.day)
    else:
        days_of[_describe_shifts(model, slots)] = [part.day for part in need.parts]
    return format_list(
        _("%(shift)s on %(date)s", shift=shifts, date=_describe_days(model, days))
        for shifts, days in days_of.items()
    )


def _describe_shifts(model: Model, slots: Sequence[Slot]) -> str:
    names = format_list(dict.fromkeys(slot.label(model.duties) for slot in slots))
    demands = [slot.demand for slot in slots]
    skills = dict.fromkeys(demand.skill or demand.role for demand in demands)
    grades = [demand.grade for demand in demands if demand.grade]
    return shift_label(
        names,
        format_list(skills, "or") if all(skills) else None,
        min(grades, key=model.problem.grades.index) if len(grades) == len(demands) else None,
    )


def _describe_days(model: Model, days: Sequence[int]) -> str:
    period, dates = model.period, model.period.describe(days)
    if len(days) == 1:
        return format_date(period.date(days[0]), "MMMEd")
    if list(days) == list(range(days[0], days[-1] + 1, 7)):
        weekday = format_date(period.date(days[0]), "EEEE")
        return _("each %(weekday)s of %(dates)s", weekday=weekday, dates=dates)
    runs = [
        [day for _place, day in run]
        for _gap, run in itertools.groupby(enumerate(days), lambda entry: entry[1] - entry[0])
    ]
    if len(runs) <= _MOST_DATE_RANGES:
        return format_list(map(period.describe, runs))
    return ngettext(
        "%(count)s day of %(dates)s", "%(count)s days of %(dates)s", len(days), dates=dates
    )


def _describe_limits(model: Model, limits: Sequence[Statement]) -> Iterator[str]:
    yield from shortened(describe_rules(model, limits))
    kinds = [statement.kind for statement in limits]
    if days := kinds.count("leave"):
        yield ngettext(
            "%(count)s day of leave or absence", "%(count)s days of leave or absence", days
        )
    if cells := kinds.count("lock"):
        yield ngettext("%(count)s locked cell", "%(count)s locked cells", cells)
    if days := kinds.count("request"):
        yield ngettext(
            "%(count)s request that must be met", "%(count)s requests that must be met", days
        )
    if days := kinds.count("pair"):
        yield ngettext(
            "%(count)s day on which a nurse must keep apart from a colleague",
            "%(count)s days on which a nurse must keep apart from a colleague",
            days,
        )


def _bank_fix(model: Model, need: Need, grid: Grid) -> Iterator[Fix]:
    """Offer bank shifts as a fix if the roster keeps the nurses' rules and lacks only those."""
    rows = (row_violations(model, nurse, grid[nurse]) for nurse in need.nurses)
    if any(violation.hard for row in rows for violation in row):
        return
    slots, gaps = list(map(slot_of, need.covers)), []
    for place in unmet_musts(model, grid):
        asked = (
            slot.demand
            for slot in slots
            if slot.day == place.day
            and place.shift in (slot.target, *slot.shifts)
            and slot.demand.skill in (None, *place.skills)
            and slot.demand.role in (None, place.role)
        )
        if any(model.problem.is_at_least(place.grade, demand.grade) for demand in asked):
            # Demand names a skill or a role, and the bank nurse is given all that the place needs.
            skill = None if place.role else place.skill
            one = Demand(shift=place.shift, skill=skill, role=place.role, grade=place.grade, min=1)
            gaps += [Gap(model.period.date(place.day), one, 1)] * (place.missing or 1)
    if 0 < len(gaps) <= _MOST_BANK_SHIFTS:
        text = ngettext(
            "Add a bank nurse on the %(count)s open shift of those days",
            "Add bank nurses on the %(count)s open shifts of those days",
            len(gaps),
        )
        yield Fix("bank", text, gaps=tuple(gaps))

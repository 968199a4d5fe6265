"""Parts of the hard demand that the same nurses must share: where to look for a shortage."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.explain.hours import teams_of
from solver.model.cover import Slot
from solver.model.model import Model
from solver.primitives import Cover, Primitive
from solver.ward.spec import WEEKDAYS

_WINDOW_DAYS = (1, 2, 3, 4, 5, 6, 7, 8, 14)


class DayNeed(NamedTuple):
    """Some of one day's hard minimums."""

    day: int
    covers: tuple[Cover, ...]
    nurses: frozenset[int]
    """Whoever counts for any of them."""
    amount: int
    """The least work that meets them all, in shifts or in seconds."""
    gains: tuple[int, ...]
    """What each duty adds to that."""


class Need(NamedTuple):
    parts: tuple[DayNeed, ...]
    in_seconds: bool = False

    @property
    def amount(self) -> int:
        return sum(part.amount for part in self.parts)

    @property
    def nurses(self) -> frozenset[int]:
        return frozenset().union(*{part.nurses for part in self.parts})

    @property
    def covers(self) -> list[Cover]:
        return [cover for part in self.parts for cover in part.covers]


def slot_of(cover: Primitive) -> Slot:
    slot = cover.weighting.source
    assert isinstance(slot, Slot)
    return slot


def hard_minimums(model: Model) -> list[Cover]:
    return [
        cover
        for cover in model.covers
        if cover.weighting.hard and cover.limits.least and isinstance(cover.weighting.source, Slot)
    ]


def needs_on(model: Model, short_days: set[int]) -> Iterator[Need]:
    """Each team's demand for each kind of shift, over sets of days that hold one of these.

    Weekdays, weekends and the whole period come first, and the many runs of a few days last.
    """
    teams, kinds = _teams(model), _kinds_of_shift(model)
    is_uneven = len({shift.paid_seconds for shift in model.duties.shifts.values()}) > 1

    @functools.cache
    def part(team: int, kind: frozenset[str], day: int, in_seconds: bool) -> DayNeed | None:
        covers = [c for c in teams[team].get(day, ()) if kind.issuperset(slot_of(c).shifts)]
        return _day_need(model, day, covers, in_seconds)

    def need(team: int, cells: Sequence[tuple[frozenset[str], int]], in_seconds: bool) -> Need:
        parts = (part(team, kind, day, in_seconds) for kind, day in cells)
        return Need(tuple(filter(None, parts)), in_seconds)

    for days in _sets_of_days(model):
        for team in range(len(teams)) if short_days.intersection(days) else ():
            yield from (need(team, [(kind, day) for day in days], False) for kind in kinds)
            if is_uneven and len(days) > 1:
                yield need(team, [(kinds[0], day) for day in days], True)
            # Rest keeps one nurse from a late shift and then an early one.
            for pair in itertools.permutations(kinds, 2) if len(days) == 2 else ():
                yield need(team, list(zip(pair, days, strict=True)), False)


def _teams(model: Model) -> list[dict[int, list[Cover]]]:
    """The minimums by day of everyone, of each skill or grade, and of all of those together."""
    covers = hard_minimums(model)
    groups = [
        [cover for cover in covers if team.slots(model, [slot_of(cover)])]
        for team in teams_of(map(slot_of, covers))
    ]
    if len(groups) > 2:
        groups.append([cover for cover in covers if any(slot_of(cover).demand.qualifier)])
    teams: list[dict[int, list[Cover]]] = [defaultdict(list) for _group in groups]
    for team, group in zip(teams, groups, strict=True):
        for cover in group:
            team[cover.day].append(cover)
    return teams


def _kinds_of_shift(model: Model) -> list[frozenset[str]]:
    """All shifts, nights, the others, and whatever is staffed as one."""
    shifts = frozenset(model.duties.shifts)
    nights = frozenset(name for name, shift in model.duties.shifts.items() if shift.is_night)
    staffed = (frozenset(slot.shifts) for slot in model.slots)
    return list(filter(None, dict.fromkeys([shifts, nights, shifts - nights, *staffed])))


def _sets_of_days(model: Model) -> Iterator[Sequence[int]]:
    period, weekend = model.period, model.problem.weekend
    working_week = [weekday for weekday in WEEKDAYS if weekday not in weekend]
    yield period.days
    for weekdays in (weekend, working_week, ["holiday"], [*weekend, "holiday"]):
        yield period.on(weekdays)
    yield from (period.on([weekday]) for weekday in WEEKDAYS)
    yield from ([day for day in month if day in period.days] for month in period.months())
    # Limits on weekends in a row, or in so many weeks, bind over a few of them.
    for weeks, first in itertools.product((2, 3, 4), range(0, period.length, 7)):
        yield [day for day in period.on(weekend) if first <= day < first + 7 * weeks]
    for size in _WINDOW_DAYS:
        yield from (range(first, first + size) for first in range(period.length - size + 1))


def _day_need(model: Model, day: int, covers: Sequence[Cover], in_seconds: bool) -> DayNeed | None:
    duties = model.duties
    covers = [cover for cover in covers if not (in_seconds and slot_of(cover).minutes)]
    if not covers:
        return None
    shifts = {name for cover in covers for name in slot_of(cover).shifts}
    counting = frozenset().union(*(cover.duties for cover in covers))
    worth = {name: s.paid_seconds if in_seconds else 1 for name, s in duties.shifts.items()}
    needs = model.without_overlap((slot_of(cover), cover.limits.least or 0) for cover in covers)
    return DayNeed(
        day,
        tuple(covers),
        frozenset().union(*{cover.nurses for cover in covers}),
        sum(
            number * min(worth[shift.id] for shift in duties.shifts_in(name))
            for (_day, name), number in needs.items()
        ),
        tuple(
            sum(worth[part.shift.id] for part in duty if part.shift.id in shifts)
            * (number in counting)
            for number, duty in enumerate(duties.items)
        ),
    )

"""The least and the most of some work that a nurse can really do, however the rules state it.

Fair shares and the even spread of spare shifts are held within these. Each figure is a bound:
rules that cannot be taken in, such as rest between shifts, are left out.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.staff import Staff, target_rule
from solver.model.supply import most_under_counts, most_under_run, without_barred
from solver.primitives import Count, Run
from solver.rules.days import DaysOff
from solver.rules.targets import TargetHours
from solver.rules.workload import WindowedWorkload
from solver.ward.duties import OFF, DutySet
from solver.ward.spec import HOUR, seconds

_SHORT_STRETCH = 2
"""A limit on days in a row above this takes less away than a target of hours does."""

Work = tuple[tuple[int, ...], ...]
"""What each duty adds to an amount of work, on each day of the period."""


class Extent(NamedTuple):
    least: float
    most: float

    def clamp(self, amount: float) -> float:
        return max(self.least, min(amount, self.most))


class Capacity:
    def __init__(self, staff: Staff) -> None:
        self.staff, self.contexts = staff, staff.contexts
        self.duties, self.days = staff.contexts[0].ward_duties, staff.contexts[0].period.days
        self._limits = functools.cache(self._find_limits)
        self._free_extent = functools.cache(_free_extent)
        self._most_under = functools.cache(_most_under)

    def work(self, days: Iterable[int], values: tuple[int, ...]) -> Work:
        """The work in which duties have these values on some days, and none on the others."""
        chosen, nothing = set(days), (0,) * len(values)
        return tuple(values if day in chosen else nothing for day in self.days)

    def extent(self, nurse: int, work: Work) -> Extent:
        """How much of the work the nurse's likely duties and limits leave room for, and demand."""
        likely = tuple(self.staff.likely[nurse])
        least, most = self._free_extent(likely, work)
        upper, lower = self._limits(nurse)
        if upper and most:
            most = min(most, self._most_under(likely, work, upper, tuple(map(_settled, upper))))
        least = max([least, *(_least_under(likely, work, counts) for counts in lower)])
        return Extent(min(least, most), most)

    def seconds(self, nurse: int) -> Extent:
        """The time that the nurse will spend on shifts that have demand.

        With a target that is one figure. Without, it is what the limits state, if they state any.
        """
        extent, planned = self.extent(nurse, self._all_work), self.staff.planned[nurse]
        if planned is None:
            return extent if extent.least else Extent(0, 0)
        amount = extent.clamp(self._in_whole_shifts(nurse, planned))
        return Extent(amount, amount)

    @functools.cached_property
    def _all_work(self) -> Work:
        return self.work(self.days, self.duties.seconds)

    def _in_whole_shifts(self, nurse: int, planned: int) -> float:
        """The target, moved to where whole shifts come nearest if they are all of one length."""
        likely: DutySet = frozenset().union(*set(self.staff.likely[nurse]))
        lengths = {self.duties.seconds[duty] for duty in likely} - {0}
        rule = target_rule(self.contexts[nurse])
        if len(lengths) != 1 or not isinstance(rule, TargetHours):
            return planned
        (length,), slack = lengths, seconds(rule.tolerance)
        fewest, most = math.ceil((planned - slack) / length), (planned + slack) // length
        shifts = planned / length
        return length * (Extent(fewest, most).clamp(shifts) if fewest <= most else round(shifts))

    def _find_limits(self, nurse: int) -> tuple[tuple[Count | Run, ...], list[list[Count]]]:
        """The upper limits that may bind, and the lower ones by rule.

        A should counts only where it states the amount of work, in place of a target.
        """
        planned = self.staff.planned[nurse]
        upper: list[Count | Run] = []
        lower = defaultdict(list)
        for primitive in self.staff.rows[nurse]:
            source = primitive.weighting.source
            states_work = planned is None and isinstance(source, WindowedWorkload | DaysOff)
            if not (primitive.weighting.hard or states_work):
                continue
            if isinstance(primitive, Run) and _may_bind(primitive, planned):
                upper.append(primitive)
            elif isinstance(primitive, Count) and primitive.terms:
                if primitive.limits.most is not None and not self._is_slack(primitive, planned):
                    upper.append(primitive)
                if (primitive.limits.least or 0) > primitive.carried:
                    lower[id(source)].append(primitive)
        return tuple(upper), list(lower.values())

    def _is_slack(self, count: Count, planned: int | None) -> bool:
        """Whether a limit on hours lies above what the target asks for in its window."""
        if planned is None or count.limits.unit != HOUR:
            return False
        part = min(1, max(len(count.terms), 7) / len(self.days))
        return (count.limits.most or 0) >= planned * part


def _may_bind(run: Run, planned: int | None) -> bool:
    if run.lengths.most is None or OFF in run.usual.member or not run.spans:
        return False
    return planned is None or run.lengths.most <= _SHORT_STRETCH or len(run.spans[-1]) > 1


def _settled(limit: Count | Run) -> object:
    """What history has used up of a limit, which equal primitives may differ in."""
    return limit.carried if isinstance(limit, Count) else limit.opening


def _free_extent(likely: Sequence[DutySet], work: Work) -> tuple[float, float]:
    by_day = [[values[duty] for duty in own] for own, values in zip(likely, work, strict=True)]
    return sum(map(min, by_day)), sum(map(max, by_day))


def _most_under(
    likely: Sequence[DutySet], work: Work, limits: Sequence[Count | Run], _key: object
) -> float:
    gains = np.full((len(work), len(work[0]), 1), -np.inf)
    for day, own in enumerate(likely):
        gains[day, list(own), 0] = [work[day][duty] for duty in own]
    if np.isinf(without_barred(limits, gains).max(axis=1)).any():
        return math.inf  # The limits contradict a rotation, which the score will say.
    runs = (most_under_run(limit, gains) for limit in limits if isinstance(limit, Run))
    return max(0.0, min(float(most[0]) for most in (most_under_counts(limits, gains), *runs)))


def _least_under(likely: Sequence[DutySet], work: Work, counts: Iterable[Count]) -> float:
    """The work that one rule's lower limits force, over those of its windows that share no day."""
    total, used = 0.0, set[int]()
    for count in counts:
        if used.isdisjoint(days := [day for term in count.terms for day in term.days]):
            used.update(days)
            total += _forced_by(count, likely, work)
    return total


def _forced_by(count: Count, likely: Sequence[DutySet], work: Work) -> float:
    """The work that a lower limit forces, once all other duties have added what they can."""
    lacking, steps = (count.limits.least or 0) - count.limits.grace - count.carried, []
    for term in count.terms:
        cells = [(term.values_on(d)[duty], work[d][duty]) for d in term.days for duty in likely[d]]
        without = max((value for value, amount in cells if not amount), default=0)
        lacking -= without
        steps += [(value - without, amount) for value, amount in cells if value > without]
    if lacking <= 0 or not steps:
        return 0
    in_shifts = math.ceil(lacking / max(step for step, _amount in steps))
    return max(
        in_shifts * min(amount for _step, amount in steps),
        lacking * min(amount / step for step, amount in steps),
    )

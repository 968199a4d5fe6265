"""One nurse's row by itself: what it breaks while it is unfinished, and a legal way to finish it.

It is plain Python, so that a web process can answer without loading the optimiser.
"""

import math
import random
from collections.abc import Mapping, Sequence

from solver.breaches import breaches
from solver.model.model import Model
from solver.primitives import RowPrimitive
from solver.rules.choices import OwnChoices
from solver.scoring.report import Cost, Violation
from solver.scoring.scorer import violations_of

OpenRow = Sequence[int | None]
"""A row in which None is a day that is not yet decided."""

_STEPS_A_DAY, _LONGEST_BLOCK = 110, 4
_HOTTEST, _COLDEST, _BROKEN_MUST = 150.0, 4.0, 1500


class RowJudge:
    def __init__(self, model: Model, nurse: int) -> None:
        self.model, self.nurse = model, nurse
        own = model.rows[nurse]
        self._musts = [p for p in own if p.weighting.hard]
        self._shoulds = [
            p for p in own if not (p.weighting.hard or isinstance(p.weighting.source, OwnChoices))
        ]

    def cost(self, row: Sequence[int]) -> Cost:
        penalty = sum(p.weighting.weight * _units(p, row) for p in self._shoulds)
        return Cost(sum(_units(p, row) for p in self._musts), 0, penalty)

    def is_overworked(self, row: Sequence[int]) -> bool:
        """Whether a row is more than one shift above the nurse's target."""
        planned, seconds = self.model.staff.planned[self.nurse], self.model.duties.seconds
        lengths = [seconds[duty] for duty in row]
        return planned is not None and sum(lengths) > planned + max(lengths)

    def broken_musts(self, row: OpenRow) -> list[Violation]:
        """The musts that a row breaks, without those that filling an open day would help."""
        plain = [duty or 0 for duty in row]
        allowed = self.model.staff.allowed[self.nurse]
        fillings = [
            [*plain[:day], duty, *plain[day + 1 :]]
            for day in range(len(row))
            if row[day] is None
            for duty in allowed[day]
        ]
        return [
            violation
            for must in self._musts
            if (units := _units(must, plain))
            if not any(_units(must, filled) < units for filled in fillings)
            for violation in violations_of(self.model, self.nurse, must, plain)
        ]

    def completed(
        self, row: OpenRow, seed: int, dislikes: Mapping[tuple[int, int], float] | None = None
    ) -> list[int] | None:
        """Fill the open days by annealing, or return None if no legal way was found.

        `dislikes` adds points for a duty on a day.
        """
        chance, likely = random.Random(seed), self.model.staff.likely[self.nurse]
        options = {day: sorted({0, *likely[day]}) for day, own in enumerate(row) if own is None}

        def price(tried: list[int]) -> tuple[int, float]:
            cost, extra = (
                self.cost(tried),
                (dislikes.get(c, 0) for c in enumerate(tried)) if dislikes else (),
            )
            return cost.broken, _BROKEN_MUST * cost.broken + cost.penalty + sum(extra)

        best = current = [duty or 0 for duty in row]
        lowest = now = price(current)
        for step in range(steps := _STEPS_A_DAY * len(options)):
            tried = _neighbour(current, options, chance)
            if tried == current:
                continue
            then, heat = price(tried), _HOTTEST * (_COLDEST / _HOTTEST) ** (step / steps)
            if then[1] <= now[1] or chance.random() < math.exp((now[1] - then[1]) / heat):
                current, now = tried, then
                lowest, best = min((lowest, best), (now, current))
        return None if lowest[0] else best


def _units(primitive: RowPrimitive, row: Sequence[int]) -> int:
    return sum(units for units, _days, _amount in breaches(primitive, row))


def _neighbour(
    row: list[int], options: Mapping[int, list[int]], chance: random.Random
) -> list[int]:
    """Fill a block of days with one duty, or exchange two blocks."""
    tried, (first, other) = list(row), chance.choices(list(options), k=2)
    duty, is_exchange = chance.choice(options[first]), chance.random() < 0.5
    for step in range(chance.randint(1, _LONGEST_BLOCK)):
        one, two = first + step, other + step
        if not is_exchange:
            tried[one : one + 1] = [duty] if duty in options.get(one, ()) else tried[one : one + 1]
        elif (
            {one, two} <= options.keys()
            and tried[two] in options[one]
            and tried[one] in options[two]
        ):
            tried[one], tried[two] = tried[two], tried[one]
    return tried

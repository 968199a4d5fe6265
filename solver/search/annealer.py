"""Simulated annealing that sets its own mix of moves and its own price on hard rules."""

from collections.abc import Iterator

import numpy as np

from solver.scoring.report import Cost
from solver.search.jit import Ints
from solver.search.moves import HAND_OVER, MOVES, SINGLE_CELL_MOVES
from solver.search.scales import Scales
from solver.search.state import forced_breaches, new_state
from solver.search.tables import Tables
from solver.search.walk import DRAWN, FILLED, PRICED, STEPS, UNBROKEN, USEFUL, new_record, walk

SLICE = 10_000
"""Moves between two looks at the clock."""


class Annealer:
    def __init__(
        self, tables: Tables, scales: Scales, grid: Ints, generator: np.random.Generator
    ) -> None:
        self.tables, self.scales = tables, scales
        self.state = new_state(tables, grid, generator)
        self.record = new_record(self.state)
        self.hard = np.full(2, 2 * scales.typical)
        self.priced = 0
        self._forced = forced_breaches(tables)
        self._usable = np.ones(MOVES)
        self._usable[list(SINGLE_CELL_MOVES)] = 0
        self._usable[HAND_OVER] = tables.splits.parts.shape[1] > 1
        self._drawn, self._useful = np.ones(MOVES), np.ones(MOVES)

    @property
    def best(self) -> Cost:
        return Cost(*self.record.cost.tolist())

    def cool(self, hot: float, cold: float, slices: int) -> Iterator[None]:
        """Fall from one temperature to the other, pausing after each slice."""
        for index in range(slices):
            self.walk(hot * (cold / hot) ** (index / max(slices - 1, 1)))
            yield

    def walk(self, temperature: float) -> None:
        record = self.record
        record.moves[:], record.steps[:] = 0, 0
        walk(self.tables, self.state, record, self.mix(), SLICE, temperature, self.hard)
        self.priced += int(record.moves[:, PRICED].sum())
        self._drawn = 0.95 * self._drawn + record.moves[:, DRAWN]
        self._useful = 0.95 * self._useful + record.moves[:, USEFUL]
        self._price_hard_rules(temperature)

    def _price_hard_rules(self, temperature: float) -> None:
        """They cost just enough to be kept some of the time; any more would wall the walk in."""
        steps, floor = self.record.steps, 3 * temperature
        ceiling = 10 * (self.scales.largest + temperature)
        for tier, kept in enumerate((UNBROKEN, FILLED)):
            factor = 0.97 if steps[kept] > 0.3 * steps[STEPS] else 1.06
            self.hard[tier] = max(self.hard[tier] * factor, floor)
        # Where both cannot be kept, it is cover that gives way.
        self.hard[1] = min(self.hard[1], ceiling)
        if self.hard[0] > 4 * ceiling:
            # A row is stuck where every single move is worse. Let it melt, unless it has to be.
            self.hard[0] = floor if self.best.broken > self._forced else 4 * ceiling

    def mix(self) -> Ints:
        """Each move in proportion to the root of its recent success, and none forgotten."""
        success = np.sqrt((self._useful + 0.1) / self._drawn) * self._usable
        counts = np.ceil(64 * success / success.sum()).astype(np.int64)
        return np.repeat(np.arange(MOVES, dtype=np.int8), counts)

"""Simulated annealing that sets its own mix of moves and its own weights for hard rules."""

from collections.abc import Iterator

import numpy as np

from solver.scoring.report import Cost
from solver.search import tuning
from solver.search.jit import Ints
from solver.search.metropolis import (
    DRAWN,
    EVALUATED,
    FILLED,
    STEPS,
    UNBROKEN,
    USEFUL,
    new_record,
    run_metropolis,
)
from solver.search.moves import HAND_OVER, MOVES, SINGLE_CELL_MOVES
from solver.search.scales import Scales
from solver.search.state import forced_breaches, new_state
from solver.search.tables import Tables


class Annealer:
    def __init__(
        self, tables: Tables, scales: Scales, grid: Ints, generator: np.random.Generator
    ) -> None:
        self.tables, self.scales = tables, scales
        self.state = new_state(tables, grid, generator)
        self.record = new_record(self.state)
        self.hard_weights = np.full(2, tuning.FIRST_HARD_WEIGHT * scales.typical)
        self.evaluated = 0
        self._forced = int(forced_breaches(tables).sum())
        self._usable = np.ones(MOVES)
        self._usable[list(SINGLE_CELL_MOVES)] = 0
        self._usable[HAND_OVER] = tables.splits.parts.shape[1] > 1
        self._drawn, self._useful = np.ones(MOVES), np.ones(MOVES)

    @property
    def best(self) -> Cost:
        return Cost(*self.record.cost.tolist())

    @property
    def made(self) -> int:
        """How many moves changed the cost in the last slice."""
        return int(self.record.moves[:, USEFUL].sum())

    def cool(self, first: float, last: float, slices: int) -> Iterator[None]:
        """Fall from one temperature to the other, pausing after each slice."""
        for index in range(slices):
            self.run_slice(first * (last / first) ** (index / max(slices - 1, 1)))
            yield

    def run_slice(self, temperature: float) -> None:
        record = self.record
        record.moves[:], record.steps[:] = 0, 0
        run_metropolis(
            self.tables,
            self.state,
            record,
            self.mix(),
            tuning.SLICE,
            temperature,
            self.hard_weights,
        )
        self.evaluated += int(record.moves[:, EVALUATED].sum())
        self._drawn = tuning.MOVE_STATISTICS_DECAY * self._drawn + record.moves[:, DRAWN]
        self._useful = tuning.MOVE_STATISTICS_DECAY * self._useful + record.moves[:, USEFUL]
        self._adapt_hard_weights(temperature)

    def _adapt_hard_weights(self, temperature: float) -> None:
        """Weigh hard rules just enough to be kept some of the time; more would trap the search."""
        steps, floor = self.record.steps, tuning.LEAST_HARD_WEIGHT * temperature
        ceiling = tuning.MOST_UNFILLED_WEIGHT * (self.scales.largest + temperature)
        for tier, kept in enumerate((UNBROKEN, FILLED)):
            often = steps[kept] > tuning.TARGET_FEASIBLE_SHARE * steps[STEPS]
            factor = tuning.HARD_WEIGHT_DECREASE if often else tuning.HARD_WEIGHT_INCREASE
            self.hard_weights[tier] = max(self.hard_weights[tier] * factor, floor)
        # Where both cannot be kept, it is cover that gives way.
        self.hard_weights[1] = min(self.hard_weights[1], ceiling)
        if self.hard_weights[0] > (most := tuning.MOST_BROKEN_WEIGHT * ceiling):
            # A row is stuck where every single move is worse. Start low again, unless it is forced.
            self.hard_weights[0] = floor if self.best.broken > self._forced else most

    def mix(self) -> Ints:
        """The moves to draw from: each by the root of its recent success, and none forgotten."""
        success = np.sqrt((self._useful + tuning.MOVE_SUCCESS_PRIOR) / self._drawn) * self._usable
        counts = np.ceil(tuning.MOVE_MIX_SIZE * success / success.sum()).astype(np.int64)
        return np.repeat(np.arange(MOVES, dtype=np.int8), counts)

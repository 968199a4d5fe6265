"""One run of a method: what it is given, and the best roster and bound that its threads share."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.model.model import Grid, Model
from solver.primitives import Weighting
from solver.scoring.report import Cost
from solver.search.compiler import compile_model
from solver.search.jit import Ints
from solver.search.packing import split
from solver.search.scales import measure_scales
from solver.search.state import State, cost_of, new_state, within_choices

_LEAST_TIME_TO_TIGHTEN = 10
"""How many times as long as compiling took must be left, for it to be worth doing again."""


@dataclass(frozen=True)
class Budget:
    deadline: float
    """The time at which the search must end, on the clock of `time.monotonic`."""
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    """The most iterations to run. Each method says what it counts."""


class SearchContext:
    def __init__(self, model: Model, budget: Budget, start: Grid | None = None) -> None:
        self.given, self.budget = model, budget
        self._compile(model)
        self.has_start = start is not None
        given = np.zeros(self.tables.cells.kind.shape) if start is None else start
        self.start = within_choices(self.tables, np.array(given, np.int16))
        self.legal_days = 0
        """The days of the legal roster that a look-ahead starts from; the rest of it is empty."""
        self.bound = 0
        """A lower bound on the penalty of any legal roster."""
        self.impossible = False
        """Whether it is proved that no roster is legal."""
        self.first_roster_seconds = 0.0
        """How long it took to give everyone a row, or would have taken."""
        self.details: dict[str, Any] = {}
        """What the method has to report besides its roster."""
        self.stops_when_proved = True
        self.stops_when_outgrown = False
        self.is_outgrown = False
        """Whether the search has stopped because its best costs less than one breach of a rule."""
        self.is_warmed_up = False
        """Whether the method has made its first serious attempt, so a lack of gains tells."""
        self._ended, self._lock = False, threading.Lock()
        self.best_grid, self.best = self.start, self.cost(self.start)
        self._best_rank = self._rank(self.best_grid, self.best)
        self.improved_at = time.monotonic()

    def _compile(self, model: Model) -> None:
        began = time.monotonic()
        self.model, self.tables, self.scales = model, compile_model(model), measure_scales(model)
        self._compiling_seconds = time.monotonic() - began

    def tighten(self) -> None:
        """Start again from the best roster, with each rule hard whose weight is above its penalty.

        No roster that is as good is lost, and each costs the same. But rows have fewer choices,
        and temperatures and duals take their size from the weights that are still in play.
        """

        def harden(weighting: Weighting) -> Weighting:
            is_prohibitive = not weighting.hard and weighting.weight > self.best.penalty
            return replace(weighting, hard=True, weight=0) if is_prohibitive else weighting

        self._compile(self.model.reweighted(harden))
        self.start, self.legal_days = self.best_grid, 0
        self.is_outgrown = self.is_warmed_up = False

    @property
    def remaining(self) -> float:
        return self.budget.deadline - time.monotonic()

    @property
    def optimal(self) -> bool:
        best = self.best
        return not best.hard and best.penalty <= self.bound

    def is_over(self, not_before: float = 0) -> bool:
        """Whether the search should end. `not_before` may put the deadline off."""
        is_late = time.monotonic() >= max(self.budget.deadline, not_before)
        is_proved = self.stops_when_proved and self.optimal
        return self._ended or is_late or is_proved or self.is_outgrown

    def end(self) -> None:
        self._ended = True

    def finishes(self, steps: Iterable[object], not_before: float = 0) -> bool:
        """Run a piece of work that pauses often. False if the search ended first."""
        return not any(self.is_over(not_before) for _ in steps)

    def generator(self, thread: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.budget.seed % 2**64, thread])

    def state(self, grid: Ints, generator: np.random.Generator | None = None) -> State:
        return new_state(self.tables, grid, generator or self.generator())

    def cost(self, grid: Ints) -> Cost:
        return cost_of(self.state(grid))

    def offer(self, grid: Ints, cost: Cost | None = None) -> bool:
        """Keep the roster if it is no worse than the best, and say whether it is better."""
        cost = self.cost(grid) if cost is None else cost
        rank = self._rank(grid, cost)
        with self._lock:
            if better := rank < self._best_rank:
                self.improved_at = time.monotonic()
            if rank <= self._best_rank:
                self.best_grid, self.best, self._best_rank = grid.copy(), cost, rank
            self.is_outgrown |= self.stops_when_outgrown and self._can_tighten()
        return better

    def _can_tighten(self) -> bool:
        has_time = self.remaining > _LEAST_TIME_TO_TIGHTEN * self._compiling_seconds
        return has_time and not self.best.hard and 0 < self.best.penalty < self.scales.largest

    def _rank(self, grid: Ints, cost: Cost) -> tuple[int, Cost]:
        """A sort key in which a person's own hard rules come before even those that join two."""
        if cost.broken and self.model.pairs:
            return int(split(self.state(grid).row_cost)[0].sum()), cost
        return cost.broken, cost

    def raise_bound(self, bound: float, step: int | None = None) -> None:
        """Take note that no legal roster costs less; infinity says that there is none.

        It is rounded up to the `step` of the model for which it holds, by default this one.
        """
        if bound == math.inf:
            self.impossible = True
        elif bound > 0:
            step = step or self.scales.step
            with self._lock:
                self.bound = max(self.bound, step * math.ceil(bound / step - 1e-6))

    def on_each_thread(self, work: Callable[[int], object]) -> None:
        """Call `work` with each thread's number, side by side."""

        def guarded(thread: int) -> None:
            try:
                work(thread)
            except BaseException:
                self.end()
                raise

        with ThreadPoolExecutor(self.budget.threads) as pool:
            others = [pool.submit(guarded, thread) for thread in range(1, self.budget.threads)]
            guarded(0)
            for other in others:
                other.result()

"""What the threads of `auto` share, and what each works with."""

import functools
import threading
from collections.abc import Iterator

import numpy as np

from solver.methods import tuning
from solver.methods.auto.rows import RowSolver
from solver.methods.auto.window_schedule import WindowSchedule
from solver.relaxation import tuning as relaxation_tuning
from solver.relaxation.pricing.builder import GraphBuilder
from solver.relaxation.pricing.tables import RowGraph
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.tables import Part
from solver.relaxation.weights import PenaltyWeights
from solver.search.context import SearchContext


class SharedWork:
    """The first roster, and the graphs that were built for it."""

    def __init__(self, context: SearchContext) -> None:
        self.context, scales = context, context.scales
        # Whole, since a bound rounds the duals, and loses wherever that takes one past its weight.
        unfilled = np.ceil(
            tuning.UNFILLED_PER_LARGEST * scales.largest
            + tuning.UNFILLED_PER_TYPICAL * scales.typical
        ).item()
        self.builder = GraphBuilder(
            context.tables,
            PenaltyWeights(tuning.BROKEN_PER_UNFILLED * unfilled, unfilled, 1),
            relaxation_tuning.PRICE_STEP * scales.typical,
        )
        self.augmentation = tuning.AUGMENTATION * scales.linking
        self.rows = RowSolver(self.builder, context.start)
        self.windows = WindowSchedule(context.tables.covers)
        cell_duties = context.start.size * len(context.model.duties)
        self.is_affordable = cell_duties <= relaxation_tuning.MOST_CELL_DUTIES
        """Whether the whole roster can be relaxed at once."""
        self.has_dived = False
        """Whether a thread has finished its first dive."""
        self._waiting = context.generator().permutation(len(context.start)).tolist()
        self._graphs: dict[int, RowGraph] = {}
        self._arcs, self._lock = 0, threading.Lock()
        self._root: Relaxation | None = None

    def build_rows(self) -> Iterator[None]:
        """Solve the rows that no other thread has taken."""
        is_empty = np.count_nonzero(self.context.start, axis=1) == 0
        while True:
            with self._lock:
                if not self._waiting:
                    return
                nurse = self._waiting.pop()
                to_come = int(is_empty[self._waiting].sum())
            graph = yield from self.rows.solve(nurse, to_come, quickly=not self.is_affordable)
            with self._lock:
                self._graphs[nurse] = graph
                self._arcs += len(graph.target)
                # As if two more had none, so that one large graph does not decide it.
                expected = self._arcs * len(is_empty) / min(len(self._graphs) + 2, len(is_empty))
                self.is_affordable &= expected <= relaxation_tuning.MOST_ARCS
                if not self.is_affordable:
                    self._graphs.clear()

    @property
    def share_of_rows_begun(self) -> float:
        return max(len(self.rows.grid) - len(self._waiting), 1) / len(self.rows.grid)

    @property
    def is_slow(self) -> bool:
        """Whether the first dive will be long in coming."""
        is_long = len(self.rows.all_days) > tuning.MOST_DAYS_WITHOUT_WINDOWS
        return is_long and self._arcs > tuning.MOST_ARCS_OF_A_QUICK_DIVE

    @property
    def whole(self) -> Part:
        grid = self.rows.grid
        return Part(grid, np.arange(len(grid)), self.rows.all_days)

    def relax_whole(self, generator: np.random.Generator) -> Relaxation:
        """A relaxation of the whole roster for one thread. All read the same graphs."""
        with self._lock:
            if self._root is None:
                graphs = [self._graphs.pop(nurse) for nurse in range(len(self.rows.grid))]
                self._root = Relaxation(
                    self.builder, self.whole, graphs, self.augmentation, generator
                )
        return self._root.fork(generator)


class SearchThread:
    def __init__(self, shared: SharedWork, number: int) -> None:
        self.shared, self.context, self.number = shared, shared.context, number
        self.generator = self.context.generator(number)
        self.is_last = number == self.context.budget.threads - 1

    @functools.cached_property
    def relaxation(self) -> Relaxation:
        """The thread's relaxation: converged and unbiased after the first dive, then forked."""
        return self.shared.relax_whole(self.generator)

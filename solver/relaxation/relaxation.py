"""The relaxation as its users see it: improve it, read its bound, round it."""

import copy
from collections.abc import Generator, Sequence
from typing import Self

import numpy as np

from solver.relaxation import builder, tuning
from solver.relaxation.master import add_row, refresh, row_bounds, sweep
from solver.relaxation.pricing.builder import GraphBuilder
from solver.relaxation.pricing.tables import (
    BASE,
    CARRIED,
    COMPLETE,
    RowGraph,
    RowGraphs,
    Workspace,
    join,
    new_prices,
    new_workspace,
)
from solver.relaxation.tables import Part
from solver.search.jit import Floats, Ints


class Relaxation:
    """The linear relaxation of a part of a roster, with a graph for each of its nurses.

    `augmentation` is how far a link's dual moves, in points, when its load is one nurse off.
    """

    def __init__(
        self,
        source: GraphBuilder,
        part: Part,
        graphs: Sequence[RowGraph],
        augmentation: float,
        generator: np.random.Generator,
    ) -> None:
        self.tables, self.weights, self.part = source.tables, source.weights, part
        self.augmentation, self.generator = float(augmentation), generator
        self.links = builder.build_links(self.tables, self.weights, part)
        self.graphs = join(graphs)
        self.pool = builder.new_pool(self.links, len(self.graphs.joined.counters))
        self.everyone = np.arange(len(graphs), dtype=np.int32)
        self.is_exact = all(graph.settings[COMPLETE] for graph in graphs)
        """Whether whole rows cost here what they really cost."""
        self.width = min(tuning.WIDTH, tuning.LABELS_A_ROW // len(part.days) + 1)
        self.bound_width = self.width * tuning.WIDTH_GROWTH
        self.unproved = 0.0
        """How much higher the last bound might have been with more labels."""
        self._work = new_workspace(graphs, tuning.MOST_WIDTH)
        self._for_bounds: tuple[RowGraphs, Floats, Workspace] | None = None
        self._base = float(sum(graph.settings[BASE] for graph in graphs))
        self._scale = source.scale(len(part.days))
        self.settle_on(part.grid[part.cells])

    def fork(self, generator: np.random.Generator | None = None) -> Self:
        """A copy with a pool of its own. With its own generator, it is for another thread."""
        twin = copy.copy(self)
        twin.pool = copy.deepcopy(self.pool)
        if generator:
            twin.generator = generator
            twin._work = Workspace._make(np.zeros(a.shape, a.dtype) for a in self._work)
        return twin

    def settle_on(self, rows: Ints) -> None:
        """Put each nurse's whole share on that nurse's row."""
        self.pool.share[:] = 0
        for nurse, row in enumerate(np.ascontiguousarray(rows)):
            self.pool.share[nurse, add_row(self.links, self.graphs, self.pool, nurse, row)] = 1
        self.refresh()

    def refresh(self) -> None:
        """Call after changing the pool's shares, multipliers or bias."""
        refresh(self.links, self.pool, self.augmentation)

    def improve(self, nurses: Ints, settled_share: float = 1) -> None:
        """Run one round: a new row for each of these nurses, with sweeps in between.

        Of those who have a single row, only `settled_share` get a new one.
        """
        is_mixed = self.pool.share[nurses].max(axis=1) < tuning.INTEGRAL_SHARE
        priced = nurses[is_mixed | (self.generator.random(len(nurses)) < settled_share)]
        turns = np.full(tuning.SWEEPS * (len(priced) // tuning.SWEEPS + 1), -1, np.int32)
        turns[: len(priced)] = priced
        evaluated = self.generator.permutation(turns).reshape(tuning.SWEEPS, -1)
        sweep(
            self.links,
            self.graphs,
            self.pool,
            self._work,
            self.generator.permutation(nurses),
            evaluated,
            self.width,
            self.augmentation,
            tuning.MULTIPLIER_STEP,
        )

    def bound(self) -> Generator[None, None, float]:
        """What every roster costs at least, bias included: the Lagrangian at the multipliers."""
        grain = self._grain()
        per_point = 1 / grain if grain else self._scale
        dual = np.round(self.pool.multiplier * per_point) / per_point
        count = max(tuning.LABELS_A_STEP // (self.bound_width * len(self.part.days)), 1)
        graphs, prices, work = self._for_bounds or (
            self.graphs,
            self.pool.counter_prices,
            self._work,
        )
        arrays = self.links, graphs, self.pool._replace(counter_prices=prices), work
        least = known = 0.0
        for first in range(0, len(self.everyone), count):
            nurses = self.everyone[first : first + count]
            proved, cost = row_bounds(*arrays, nurses, dual, self.bound_width, grain)
            least, known = least + proved, known + cost
            yield
        self.unproved = known - least
        return self._with_links(least, dual)

    def _grain(self) -> float:
        """The largest fraction of a point of which all duals are nearly multiples, or else 0.

        Rows then cost such multiples too, so that each nurse's bound can be rounded up.
        """
        if not (self.pool.bias % 1).any():
            for grain in tuning.GRAINS:
                grains = self.pool.multiplier / grain
                if np.abs(grains - np.round(grains)).sum() <= tuning.MOST_GRAINS_OFF:
                    return grain
        return 0.0

    def prove_with(self, graphs: Sequence[RowGraph]) -> None:
        """Take bounds from these graphs of the same rows, which may be slower and sharper."""
        sharper, prices = join(graphs), self.pool.counter_prices
        # The table charges a carried counter in full, so a price would charge it twice.
        is_priced = sharper.joined.counters[:, CARRIED] == 0
        prices = (
            prices * is_priced[:, None]
            if len(prices) == len(is_priced)
            else new_prices(len(is_priced))
        )
        self._for_bounds = sharper, prices, new_workspace(graphs, tuning.MOST_WIDTH)

    def widen(self) -> bool:
        """Give bounds more labels, unless they have as many as can be afforded."""
        wider, cells = self.bound_width * tuning.WIDTH_GROWTH, self.pool.bias[:, :, 0].size
        if is_affordable := wider <= min(tuning.MOST_WIDTH, tuning.LABELS_A_BOUND // cells):
            self.bound_width = wider
        return is_affordable

    def estimate(self) -> float:
        """What the shares cost. It approaches the relaxation's optimum, mostly from above."""
        pool = self.pool
        rows = (pool.share * pool.biased).sum() + (pool.load * pool.dual).sum()
        return self._with_links(float(rows), pool.dual)

    def rounded(self) -> Ints:
        """Each nurse's row with the largest share."""
        rows: Ints = self.pool.duties[self.everyone, self.pool.share.argmax(axis=1)]
        return rows

    def _with_links(self, rows: float, dual: Floats) -> float:
        breakpoints, firsts = self.links.breakpoints, self.links.breakpoints_of
        at_breakpoints = breakpoints[:, 1] - np.repeat(dual, np.diff(firsts)) * breakpoints[:, 0]
        return self._base + rows + float(np.minimum.reduceat(at_breakpoints, firsts[:-1]).sum())

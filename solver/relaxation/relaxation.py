"""The relaxation as its users see it: improve it, read its bound, round it."""

import copy
from typing import Self

import numpy as np

from solver.relaxation import builder, tuning
from solver.relaxation.builder import PenaltyWeights
from solver.relaxation.master import add_row, refresh, row_bounds, sweep
from solver.relaxation.tables import ColumnPool, LinkingConstraints, Paths, Scratch
from solver.search.jit import Floats, Ints
from solver.search.packing import split
from solver.search.tables import Tables


def is_affordable(tables: Tables) -> bool:
    nurses, days = map(int, tables.cells.kind.shape)
    layers = tables.automata.layers[tables.automata.of_nurse[:-1]]
    states = int((layers[:, -1] - layers[:, 0]).sum()) * min(days, tuning.MOST_COUNTS_ASSUMED)
    return (
        nurses * days * len(tables.automata.symbol) <= tuning.MOST_CELL_DUTIES
        and states <= tuning.MOST_STATES
    )


class Relaxation:
    """`augmentation` is how far a link's dual moves, in points, when its load is one nurse off."""

    def __init__(
        self,
        tables: Tables,
        weights: PenaltyWeights,
        augmentation: float,
        grid: Ints,
        generator: np.random.Generator,
    ) -> None:
        self.tables, self.weights, self.augmentation = tables, weights, augmentation
        self.generator = generator
        self.links, self.paths = builder.build(tables, weights)
        self.pool = builder.new_pool(tables, self.links)
        self.everyone = np.arange(len(grid), dtype=np.int32)
        self._scratch = builder.new_scratch(tables, self.links, self.paths)
        self._base = float(np.dot(weights, np.sum(split(tables.automata.base), axis=1)))
        self.settle_on(grid)

    @property
    def is_exact(self) -> bool:
        """Whether whole rows cost here what they really cost."""
        one_automaton = len(self.tables.automata.start) == len(self.everyone)
        return (
            one_automaton
            and not len(self.tables.pairs.spec)
            and (self.links.of_counter < 0).all().item()
        )

    def fork(self) -> Self:
        """A copy with a pool of its own, for use on the same thread."""
        twin = copy.copy(self)
        twin.pool = copy.deepcopy(self.pool)
        return twin

    def settle_on(self, grid: Ints) -> None:
        """Put each nurse's whole share on that nurse's row of this roster."""
        self.pool.share[:] = 0
        for nurse, row in enumerate(grid):
            place = add_row(self.tables, self.links, self.paths, self.pool, nurse, row)
            self.pool.share[nurse, place] = 1
        self.refresh()

    def refresh(self) -> None:
        """Call after changing the pool's shares, multipliers or bias."""
        refresh(self.links, self.pool, self.augmentation)

    def improve(self, nurses: Ints) -> None:
        """One round: a new row for each of these nurses, with sweeps in between."""
        turns = np.full(tuning.SWEEPS * -(-len(nurses) // tuning.SWEEPS), -1, np.int32)
        turns[: len(nurses)] = nurses
        evaluated = self.generator.permutation(turns).reshape(tuning.SWEEPS, -1)
        sweep(
            *self._arrays,
            self.generator.permutation(nurses),
            evaluated,
            self.augmentation,
            tuning.MULTIPLIER_STEP,
        )

    def bound(self) -> float:
        """What every roster costs at least, bias included: the Lagrangian at the multipliers."""
        dual = np.round(self.pool.multiplier * self.paths.scale) / self.paths.scale
        return self._with_links(row_bounds(*self._arrays, self.everyone, dual), dual)

    def estimate(self) -> float:
        """What the shares cost. It approaches the relaxation's optimum, mostly from above."""
        pool = self.pool
        rows = (pool.share * pool.biased).sum() + (pool.load * pool.dual).sum()
        return self._with_links(float(rows), pool.dual)

    def rounded(self) -> Ints:
        """Each nurse's largest row."""
        grid: Ints = self.pool.duties[self.everyone, self.pool.share.argmax(axis=1)]
        return grid

    def _with_links(self, rows: float, dual: Floats) -> float:
        breakpoints, firsts = self.links.breakpoints, self.links.breakpoints_of
        at_breakpoints = breakpoints[:, 1] - np.repeat(dual, np.diff(firsts)) * breakpoints[:, 0]
        return self._base + rows + float(np.minimum.reduceat(at_breakpoints, firsts[:-1]).sum())

    @property
    def _arrays(self) -> tuple[Tables, LinkingConstraints, Paths, ColumnPool, Scratch]:
        return self.tables, self.links, self.paths, self.pool, self._scratch

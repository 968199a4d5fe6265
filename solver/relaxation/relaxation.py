"""The relaxation as its users see it: improve it, read its bound, round it."""

import copy
from typing import Self

import numpy as np

from solver.relaxation import setup
from solver.relaxation.blending import add_row, refresh, row_bounds, sweep
from solver.relaxation.setup import Tariff
from solver.relaxation.tables import Blend, Paths, Quotas, Scratch
from solver.search.jit import Floats, Ints
from solver.search.packing import split
from solver.search.tables import Tables

SWEEPS = 20
"""Turns of trading in a round. They cost about as much as the round's shortest paths."""
FOLLOW = 0.1
"""How far the multipliers move towards the prices after each turn."""
MOST_CELL_DUTIES = 8_000_000
MOST_STATES = 200_000_000
"""Past these a round would take too long to stop on time, or too much memory."""


def is_affordable(tables: Tables) -> bool:
    nurses, days = map(int, tables.cells.kind.shape)
    layers = tables.tracks.layers[tables.tracks.of_nurse[:-1]]
    states = int((layers[:, -1] - layers[:, 0]).sum()) * min(days, 60)
    return nurses * days * len(tables.tracks.symbol) <= MOST_CELL_DUTIES and states <= MOST_STATES


class Relaxation:
    """`stiffness` is how many points a quota's price moves when its load is one nurse off."""

    def __init__(
        self,
        tables: Tables,
        tariff: Tariff,
        stiffness: float,
        grid: Ints,
        generator: np.random.Generator,
    ) -> None:
        self.tables, self.tariff, self.stiffness = tables, tariff, stiffness
        self.generator = generator
        self.quotas, self.paths = setup.build(tables, tariff)
        self.blend = setup.new_blend(tables, self.quotas)
        self.everyone = np.arange(len(grid), dtype=np.int32)
        self._scratch = setup.new_scratch(tables, self.quotas, self.paths)
        self._base = float(np.dot(tariff, np.sum(split(tables.tracks.base), axis=1)))
        self.settle_on(grid)

    @property
    def is_exact(self) -> bool:
        """Whether whole rows cost here what they really cost."""
        one_track = len(self.tables.tracks.start) == len(self.everyone)
        return (
            one_track
            and not len(self.tables.pairs.spec)
            and (self.quotas.of_counter < 0).all().item()
        )

    def fork(self) -> Self:
        """A copy with a blend of its own, for use on the same thread."""
        twin = copy.copy(self)
        twin.blend = copy.deepcopy(self.blend)
        return twin

    def settle_on(self, grid: Ints) -> None:
        """Give every nurse her row in this roster, whole."""
        self.blend.share[:] = 0
        for nurse, row in enumerate(grid):
            place = add_row(self.tables, self.quotas, self.paths, self.blend, nurse, row)
            self.blend.share[nurse, place] = 1
        self.refresh()

    def refresh(self) -> None:
        """Call after changing the blend's shares, multipliers or bias."""
        refresh(self.quotas, self.blend, self.stiffness)

    def improve(self, nurses: Ints) -> None:
        """One round: a new row for each of these nurses, with trading in between."""
        turns = np.full(SWEEPS * -(-len(nurses) // SWEEPS), -1, np.int32)
        turns[: len(nurses)] = nurses
        priced = self.generator.permutation(turns).reshape(SWEEPS, -1)
        sweep(*self._arrays, self.generator.permutation(nurses), priced, self.stiffness, FOLLOW)

    def bound(self) -> float:
        """What every roster costs at least, bias included: the Lagrangian at the multipliers."""
        price = np.round(self.blend.centre * self.paths.scale) / self.paths.scale
        return self._with_quotas(row_bounds(*self._arrays, self.everyone, price), price)

    def estimate(self) -> float:
        """What the blend costs. It approaches the relaxation's optimum, mostly from above."""
        blend = self.blend
        rows = (blend.share * blend.biased).sum() + (blend.load * blend.price).sum()
        return self._with_quotas(float(rows), blend.price)

    def rounded(self) -> Ints:
        """Each nurse's largest row."""
        grid: Ints = self.blend.duties[self.everyone, self.blend.share.argmax(axis=1)]
        return grid

    def _with_quotas(self, rows: float, price: Floats) -> float:
        kinks, firsts = self.quotas.kinks, self.quotas.kinks_of
        at_kinks = kinks[:, 1] - np.repeat(price, np.diff(firsts)) * kinks[:, 0]
        return self._base + rows + float(np.minimum.reduceat(at_kinks, firsts[:-1]).sum())

    @property
    def _arrays(self) -> tuple[Tables, Quotas, Paths, Blend, Scratch]:
        return self.tables, self.quotas, self.paths, self.blend, self._scratch

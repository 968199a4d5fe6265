"""Solves one nurse's row at a time against what the others leave uncovered.

That gives `auto` its first roster, in which everyone who has a legal row works one.
"""

import functools
import math
import threading
from collections.abc import Generator, Iterator

import numpy as np

from solver.methods import tuning
from solver.relaxation import tuning as pricing_tuning
from solver.relaxation.builder import count_staff
from solver.relaxation.pricing.builder import Breaches, GraphBuilder
from solver.relaxation.pricing.cheapest import cheapest_row
from solver.relaxation.pricing.tables import COMPLETE, RowGraph, new_prices, new_workspace
from solver.relaxation.weights import PenaltyWeights
from solver.search.jit import Flags, Floats, Ints
from solver.search.packing import BROKEN
from solver.search.state import forced_breaches, own_cost


class RowSolver:
    """Holds a roster, of which several threads may each solve a different row."""

    def __init__(self, builder: GraphBuilder, grid: Ints) -> None:
        self.builder, self.tables, self.grid = builder, builder.tables, grid.copy()
        self.all_days = range(grid.shape[1])
        covers = self.tables.covers
        self._gain = np.diff(builder.weights.points(covers.curves()))
        self._staffed = count_staff(covers, np.arange(len(grid)), grid)
        self._forced, self._lock = forced_breaches(self.tables), threading.Lock()

    def breaches(self, nurse: int, row: Ints | None = None) -> int:
        """The units of the nurse's own hard rules that a row breaks and need not."""
        cost = own_cost(self.tables, nurse, self.grid[nurse] if row is None else row)
        return int(cost // BROKEN - self._forced[nurse])

    def graph(self, nurse: int, days: range, builder: GraphBuilder | None = None) -> RowGraph:
        """The rows that the nurse could work instead: only legal ones, if the present one is."""
        breaches = Breaches.ANY if self.breaches(nurse) else Breaches.NONE
        return (builder or self.builder).lenient_graph(nurse, self.grid[nurse], days, breaches)

    def put(self, nurse: int, row: Ints) -> None:
        with self._lock:
            self._staffed += self._staffing(nurse, row) - self._staffing(nurse, self.grid[nurse])
            self.grid[nurse] = row

    def solve(self, nurse: int, to_come: int, *, quickly: bool) -> Generator[None, None, RowGraph]:
        """Give the nurse a good row, and a legal one if there is any. Returns the nurse's graph.

        `to_come` nurses have no shifts yet, and are left something to cover. To do it `quickly`,
        only the duties that are most wanted are tried at first, and the graph has no others.
        """
        price, days = self._prices(nurse, to_come), self.all_days
        build = functools.partial(self.builder.graph, nurse, self.grid[nurse], days, Breaches.NONE)

        def with_fewer() -> RowGraph | None:
            return build(self._most_wanted(nurse, price))

        if graph := (quickly and with_fewer()) or build():
            yield from self._search(nurse, graph, days, price, pricing_tuning.WIDTH)
            if self.breaches(nurse) and not graph.settings[COMPLETE] and (fewer := with_fewer()):
                yield from self._search(nurse, fewer, days, price, pricing_tuning.WIDTH)
            yield from self._mend(nurse, price, Breaches.COUNTS)
            yield from self._search_widely(nurse)
            if not graph.settings[COMPLETE]:
                yield from self._mend(nurse, price, Breaches.ANY)
            if not self.breaches(nurse):
                return graph
        graph = self.graph(nurse, days)
        yield from self._search(nurse, graph, days, price, pricing_tuning.WIDTH)
        return graph

    def solve_days(self, nurse: int, days: range) -> Iterator[None]:
        graph = self.graph(nurse, days)
        return self._search(nurse, graph, days, self._prices(nurse), pricing_tuning.WIDTH)

    def _mend(self, nurse: int, price: Floats, allowed: Breaches) -> Iterator[None]:
        """Solve a few weeks at a time, since the table can carry their counters exactly.

        Where that stalls, cover is left out of account.
        """
        length, size = len(self.all_days), min(tuning.MENDED_DAYS, len(self.all_days) // 2 + 1)
        firsts = [*range(0, length - size, size // 2 + 1), length - size]
        for prices, width in ((price, pricing_tuning.WIDTH), (0 * price, tuning.MENDING_WIDTH)):
            before = math.inf
            while 0 < (breaches := self.breaches(nurse)) < before:
                before = breaches
                for days in (range(day, day + size) for day in firsts if self.breaches(nurse)):
                    graph = self.builder.lenient_graph(nurse, self.grid[nurse], days, allowed)
                    yield from self._search(nurse, graph, days, prices, width)

    def _search_widely(self, nurse: int) -> Iterator[None]:
        """Seek any legal row. Without costs, far more labels dominate one another."""
        if not self.breaches(nurse):
            return
        builder = GraphBuilder(self.tables, PenaltyWeights(1, 0, 0), tuning.LEGALITY_PRICE_STEP)
        if graph := builder.graph(nurse, self.grid[nurse], self.all_days, Breaches.NONE):
            free = np.zeros(graph.cell_cost.shape)
            for width in tuning.LEGALITY_WIDTHS:
                if self.breaches(nurse) and width * len(free) <= tuning.MOST_LEGALITY_LABELS:
                    yield from self._search(nurse, graph, self.all_days, free, width)

    def _search(
        self, nurse: int, graph: RowGraph, days: range, price: Floats, width: int
    ) -> Iterator[None]:
        """Take the cheapest row found, unless it breaks more than the present one."""
        work, prices = new_workspace([graph], width), new_prices(len(graph.counters))
        work.price[:] = price[days.start : days.stop]
        row, best = self.grid[nurse].copy(), math.inf
        work.row[:] = row[days.start : days.stop]
        for left in range(tuning.PRICE_STEPS, -1, -1):
            least, cost = cheapest_row(graph, work, prices, best, 0 if left else width)
            if cost <= best:
                row[days.start : days.stop], best = work.row, cost
            yield
            if least >= best:
                break
        if self.breaches(nurse, row) <= self.breaches(nurse):
            self.put(nurse, row)

    def _most_wanted(self, nurse: int, price: Floats) -> Flags:
        """A few duties that are wanted, one with room for many, and those of the present row."""
        capacity = self.builder.capacity(nurse, self.grid[nurse])
        capacity[0] = 0
        worth = np.where(capacity > 0, price.sum(axis=0), np.inf)
        roomiest = np.argmin(np.where(capacity == capacity.max(), worth, np.inf))
        wanted = [0, roomiest, *np.argsort(worth)[: tuning.QUICK_DUTIES], *self.grid[nurse]]
        return np.isin(np.arange(len(worth)), wanted)

    def _prices(self, nurse: int, to_come: int = 0) -> Floats:
        """What each duty would do to cover: the mean over the places that are still to be taken."""
        covers, most = self.tables.covers, self._gain.shape[2] - 1
        ahead = np.linspace(0, min(to_come, most), tuning.PLACES_SAMPLED).astype(np.int64)
        with self._lock:
            staffed = self._staffed - self._staffing(nurse, self.grid[nurse])
        places = np.minimum(staffed[:, :, None] + ahead, most)
        gain = np.take_along_axis(self._gain, places, axis=2).mean(axis=2)
        price: Floats = gain[:, covers.slots[covers.team[nurse]]].sum(axis=2)
        return price

    def _staffing(self, nurse: int, row: Ints) -> Ints:
        return count_staff(self.tables.covers, np.array([nurse]), row[None])

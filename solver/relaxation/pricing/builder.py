"""Builds a nurse's row graph from the compiled tables."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.pricing.levels import Counter, Levels, choose_levels
from solver.relaxation.pricing.tables import ILLEGAL, UNREACHABLE, RowGraph
from solver.relaxation.pricing.unfolding import Choices, unfold
from solver.relaxation.weights import PenaltyWeights, row_points
from solver.search.jit import Flags, Floats, Ints, hot
from solver.search.packing import BROKEN
from solver.search.state import counter_cost
from solver.search.tables import Counters, Tables

_DEAREST = ILLEGAL // 256


class Breaches(IntEnum):
    """The hard rules that a graph's rows may break, at a price."""

    NONE = 0
    COUNTS = 1
    """Rows may break only the counters that the present row breaks."""
    ANY = 2


class _OwnCounters(NamedTuple):
    """A nurse's counters that can still change a row's cost."""

    amount: Ints
    """(counters, days, duties)"""
    most: Ints
    """(counters, days) The most that a duty adds, among those that are not ruled out."""
    curves: list[Ints]
    unavoidable: int


class GraphBuilder:
    """Builds row graphs. `price_step` is a counter's first price step, in points a day's amount.

    With an `effort` above 1, a pass may take so many times longer, in order to carry more counters.
    """

    def __init__(
        self, tables: Tables, weights: PenaltyWeights, price_step: float, effort: int = 1
    ) -> None:
        self.tables, self.weights, self.price_step = tables, weights, price_step
        self.effort = effort
        is_choice = tables.cells.substitute == np.arange(len(tables.automata.symbol))
        self._cell_cost = np.where(is_choice, weights.points(tables.cells.cost), np.inf)
        self._base = weights.points(tables.automata.base)

    def scale(self, days: int) -> float:
        """The scaled units to a point in a graph without breaches. No graph has more."""
        return 2.0 ** math.floor(math.log2(_ceiling(days) / self.weights.broken))

    def graph(
        self, nurse: int, row: Ints, days: range, breaches: Breaches, only: Flags | None = None
    ) -> RowGraph | None:
        """The rows that differ from `row` only on these days; None if plainly none is legal.

        `only` picks some of the duties, which makes a smaller graph.
        """
        automata = self.tables.automata
        scale = self.scale(len(days)) / (tuning.ROOM_FOR_BREACHES if breaches else 1)
        weights = self.weights.scaled(scale)
        cell_cost = self._cell_cost[self.tables.cells.kind[nurse, days.start : days.stop]]
        if only is not None:
            cell_cost[np.outer(np.isfinite(cell_cost[:, only]).any(axis=1), ~only)] = np.inf
        counters = self._counters(nurse, row, days, cell_cost, weights, breaches)
        if counters is None:
            return None
        option_of, samples = _options(automata.symbol, counters.amount)
        allowed = np.isfinite(cell_cost) @ (option_of[:, None] == np.arange(len(samples)))
        choices = Choices(
            row,
            days.start,
            allowed,
            automata.symbol[samples],
            weights,
            _ceiling(len(days)),
            may_break=breaches is Breaches.ANY,
        )
        own = range(automata.of_nurse[nurse], automata.of_nurse[nurse + 1])
        held = own
        while (arcs := unfold(automata, held, choices)) is None:
            held = held[:-1]

        amounts = np.ascontiguousarray(counters.amount[:, :, samples] * allowed)
        last_days = len(days) - 1 - np.argmax(counters.most[:, ::-1] > 0, axis=1)
        candidates = list(map(Counter, amounts, counters.curves, last_days.tolist()))
        levels = choose_levels(arcs, candidates, allowed.shape, self.effort)
        base = self._base[own.start : own.stop].sum() + counters.unavoidable / scale
        step = np.zeros(cell_cost.shape, np.int32)
        step[:, : len(samples)] = levels.step
        return RowGraph(
            np.array([scale, choices.ceiling, base, self.price_step, levels.days, held == own]),
            *arcs,
            option_of=option_of,
            cell_cost=cell_cost,
            counters=_specifications(counters, last_days, levels),
            amount=counters.amount,
            remaining=counters.most.sum(axis=1)[:, None] - counters.most.cumsum(axis=1),
            curves=np.concatenate([np.zeros(0, np.int64), *counters.curves]),
            step=step,
            endings=_endings(levels),
            band=levels.band,
            offset=levels.offsets(arcs.layers),
        )

    def capacity(self, nurse: int, row: Ints) -> Ints:
        """About how often the nurse's hard rules allow each duty."""
        cell_cost, days = self._cell_cost[self.tables.cells.kind[nurse]], range(len(row))
        own = self._counters(nurse, row, days, cell_cost, self.weights.scaled(1), Breaches.NONE)
        most: Ints = np.isfinite(cell_cost).sum(axis=0)
        for amount, curve in zip(own.amount, own.curves, strict=True) if own else ():
            each = amount.min(axis=0)
            if curve[-1] == ILLEGAL:
                most[each > 0] = np.minimum(most[each > 0], (len(curve) - 2) // each[each > 0])
        return most

    def lenient_graph(self, nurse: int, row: Ints, days: range, breaches: Breaches) -> RowGraph:
        """Like `graph`, but with any breach allowed if that is the only way."""
        return self.graph(nurse, row, days, breaches) or self.lenient_graph(
            nurse, row, days, Breaches.ANY
        )

    def _counters(
        self,
        nurse: int,
        row: Ints,
        days: range,
        cell_cost: Floats,
        weights: PenaltyWeights,
        breaches: Breaches,
    ) -> _OwnCounters | None:
        """A nurse's counters. Rules out in `cell_cost` each duty that alone passes a hard limit."""
        counters = self.tables.counters
        first, end = counters.of_nurse[nurse : nurse + 2].tolist()
        amount = counters.amount[counters.row[first:end, days.start : days.stop]]
        worked = counters.amount[counters.row[first:end], row]
        outside = worked.sum(axis=1) - worked[:, days.start : days.stop].sum(axis=1)
        starts = np.append(0, np.cumsum(amount.max(axis=2).sum(axis=1) + 1))

        def fill(may_break: bool) -> tuple[Ints, Ints]:
            costs, highest = np.empty(starts[-1], np.int64), np.full(end - first, -1)
            _fill_curves(counters, first, outside, starts, weights, may_break, costs, highest)
            return costs, highest

        costs, highest = fill(may_break=breaches is Breaches.ANY)
        if breaches is Breaches.COUNTS:
            is_broken = costs[starts[:-1] + worked.sum(axis=1) - outside] == ILLEGAL
            lenient, widest = fill(may_break=True)
            costs = np.where(np.repeat(is_broken, np.diff(starts)), lenient, costs)
            highest = np.where(is_broken, widest, highest)
        cell_cost[(amount > highest[:, None, None]).any(axis=0)] = np.inf
        allowed = np.isfinite(cell_cost)
        if not allowed.any(axis=1).all():
            return None

        most = (amount * allowed).max(axis=2)
        ends = starts[:-1] + np.minimum(most.sum(axis=1), highest + 1) + 1
        kept, curves, unavoidable = [], [], 0
        for counter, (start, stop) in enumerate(zip(starts.tolist(), ends.tolist(), strict=False)):
            curve = costs[start:stop]
            if (least := int(curve.min())) == ILLEGAL:
                return None
            unavoidable += least
            if curve.max() > least:
                kept.append(counter)
                curves.append(
                    np.where(curve == ILLEGAL, ILLEGAL, curve - least) if least else curve
                )
        return _OwnCounters(amount[kept], most[kept], curves, unavoidable)


def _ceiling(days: int) -> int:
    """The most that an arc or an option may cost: a breach, or four unfilled shifts.

    A path reaches `UNREACHABLE` only if it pays that on half of its days.
    """
    return UNREACHABLE // (days // 2 + 4)


@hot
def _fill_curves(
    counters: Counters,
    first: int,
    outside: Ints,
    starts: Ints,
    weights: PenaltyWeights,
    may_break: bool,
    costs: Ints,
    highest: Ints,
) -> None:
    """Write each counter's scaled cost at each total, and the highest total that it may have."""
    for counter in range(len(outside)):
        for total in range(starts[counter + 1] - starts[counter]):
            packed = counter_cost(counters, first + counter, outside[counter] + total)
            costs[starts[counter] + total] = ILLEGAL
            if may_break or packed < BROKEN:
                costs[starts[counter] + total] = int(min(row_points(weights, packed), _DEAREST))
                highest[counter] = total


def _options(symbol: Ints, amount: Ints) -> tuple[Ints, list[int]]:
    """The option of each duty, and a duty of each option."""
    samples: dict[tuple[int, bytes], int] = {}
    sample_of = [
        samples.setdefault((own, amount[:, :, duty].tobytes()), duty)
        for duty, own in enumerate(symbol.tolist())
    ]
    duties = list(samples.values())
    return np.searchsorted(duties, sample_of).astype(np.uint16), duties


def _specifications(counters: _OwnCounters, last_days: Ints, levels: Levels) -> Ints:
    """The rows of `RowGraph.counters`. Those that are carried all close on the same day."""
    rows, start = [], 0
    first_days, units = np.argmax(counters.most > 0, axis=1), counters.most.max(axis=1)
    for number, curve in enumerate(counters.curves):
        is_carried, slopes = number in levels.carried, curve[1:] - curve[:-1]
        last_day = levels.days - 1 if is_carried else last_days[number]
        rise, fall = (min(max(int(s), 0), 4 * UNREACHABLE) for s in (slopes.max(), -slopes.min()))
        rows.append(
            (start, len(curve), first_days[number], last_day, is_carried, rise, fall, units[number])
        )
        start += len(curve)
    return np.array(rows, np.int64).reshape(-1, 8)


def _endings(levels: Levels) -> Ints:
    endings = np.full(len(levels.endings) + tuning.BLOCK, UNREACHABLE, np.int32)
    endings[: len(levels.endings)] = np.minimum(levels.endings, UNREACHABLE)
    return endings

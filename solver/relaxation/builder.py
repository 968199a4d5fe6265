"""Builds the relaxation's arrays from the compiled tables.

Everything here may only lower a legal roster's cost, which is what keeps the bound true: hard
rules get a finite weight, costs are rounded down and made convex, and pairs are left out.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.tables import ColumnPool, LinkingConstraints, Paths, Scratch
from solver.search.jit import Floats, Ints, hot
from solver.search.packing import split
from solver.search.state import counter_cost
from solver.search.tables import Counters, Tables

Breakpoints = list[tuple[float, float, float, float]]


@hot
def fill_counter_costs(counters: Counters, counter: int, costs: Ints) -> None:
    for total in range(len(costs)):
        costs[total] = counter_cost(counters, counter, total)


class PenaltyWeights(NamedTuple):
    """The points that a unit of each part of a cost is worth."""

    broken: float
    unfilled: float
    penalty: float

    def points(self, packed: Ints) -> Floats:
        """What breaks a hard rule pays for that alone, whatever weight it has besides."""
        broken, unfilled, penalty = split(packed)
        hard = self.broken * broken + self.unfilled * unfilled
        return np.where(hard > 0, hard, self.penalty * penalty)


def build(tables: Tables, weights: PenaltyWeights) -> tuple[LinkingConstraints, Paths]:
    counters, days = tables.counters, tables.cells.kind.shape[1]
    ceiling = (2**31 - 1) // (2 * days + 2)
    scale = 2.0 ** math.floor(math.log2(ceiling / weights.broken))

    def scaled(points: Floats) -> Ints:
        return np.asarray(np.minimum(np.floor(points * scale), ceiling), np.int32)

    of_slot, breakpoints = _cover_links(tables, weights)
    of_counter, stride = (
        np.full(len(counters.row), -1, np.int32),
        np.zeros(len(counters.row), np.int32),
    )
    most = counters.amount.max(axis=1)[counters.row]
    per_amount = 1 / np.maximum(most.max(axis=1, initial=0), 1)
    endings: dict[bytes, int] = {}
    ending_of, length = [], 0
    for nurse in range(len(tables.cells.kind)):
        own = range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1])
        curves = {c: _counter_curve(counters, c, most[c].sum() + 1, weights) for c in own}
        layers = tables.automata.layers[tables.automata.of_nurse[nurse]]
        room = tuning.MOST_STATES_A_DAY * days // (layers[-1] - layers[0])
        ending = np.zeros(1)
        # The longest counter leads the index, so that the early days need only its low end.
        for counter in reversed(_carried(curves, (most > 0).sum(axis=1), room)):
            stride[counter] = len(ending)
            ending = np.add.outer(curves.pop(counter), ending).ravel()
        for counter, curve in curves.items():
            of_counter[counter] = len(breakpoints)
            breakpoints.append(_breakpoints(curve, per_amount[counter]))
        if (key := scaled(ending).tobytes()) not in endings:
            endings[key], length = length, length + len(ending)
        ending_of.append((endings[key], len(ending)))

    signature = np.vstack(
        [tables.automata.symbol, counters.amount[np.unique(counters.row[stride > 0])]]
    )
    links = LinkingConstraints(
        of_slot,
        of_counter,
        per_amount,
        breakpoints_of=np.cumsum([0, *map(len, breakpoints)]).astype(np.int32),
        breakpoints=np.array([point for own in breakpoints for point in own], np.float64).reshape(
            -1, 4
        ),
    )
    return links, Paths(
        arc_cost=scaled(weights.points(tables.automata.cost)),
        cell_cost=scaled(weights.points(tables.cells.cost)),
        stride=stride,
        ending_of=np.array(ending_of, np.int32),
        endings=np.frombuffer(b"".join(endings), np.int32).copy(),
        option=np.unique(signature, axis=1, return_inverse=True)[1].ravel().astype(np.int32),
        symbols=int(tables.automata.symbol.max()) + 1,
        scale=scale,
        ceiling=ceiling,
    )


def _counter_curve(counters: Counters, counter: int, size: int, weights: PenaltyWeights) -> Floats:
    costs = np.zeros(size, np.int64)
    fill_counter_costs(counters, counter, costs)
    return weights.points(costs)


def _carried(curves: dict[int, Floats], days_counted: Ints, room: int) -> list[int]:
    """The counters that the shortest path carries: those over the most days, while they fit."""
    chosen = []
    for counter in sorted(curves, key=lambda c: (-days_counted[c], len(curves[c]))):
        if len(curves[counter]) <= room:
            chosen.append(counter)
            room //= len(curves[counter])
    return chosen


def _cover_links(tables: Tables, weights: PenaltyWeights) -> tuple[Ints, list[Breakpoints]]:
    covers = tables.covers
    # The table's last gain holds for any further nurses; give the curve a point for all of them.
    beyond = max(len(covers.team) + 1 - covers.gain.shape[2], 0)
    gains = np.concatenate([covers.empty[:, :, None], covers.gain], axis=2)
    of_slot = np.full(covers.empty.shape, -1, np.int32)
    known: dict[bytes, Breakpoints] = {}
    breakpoints: list[Breakpoints] = []
    for day, slot in np.argwhere(gains.any(axis=2)):
        if (key := gains[day, slot].tobytes()) not in known:
            curve = np.cumsum(np.pad(gains[day, slot], (0, beyond), mode="edge"))
            known[key] = _breakpoints(weights.points(curve), 1)
        of_slot[day, slot] = len(breakpoints)
        breakpoints.append(known[key])
    return of_slot, breakpoints


def _breakpoints(curve: Floats, spacing: float) -> Breakpoints:
    """The corners of the highest convex curve that is nowhere above this one."""
    bends = np.flatnonzero(np.diff(curve, 2) > 0) + 1
    corners: list[tuple[float, float]] = []
    for index in dict.fromkeys([0, *bends.tolist(), len(curve) - 1]):
        point = index * spacing, curve[index]
        while len(corners) > 1 and _slope(*corners[-2:]) >= _slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    # No load lies outside the range, so its outer slopes are free to choose.
    slopes = [_slope(left, right) for left, right in pairwise(corners)] or [0.0]
    slopes = [slopes[0], *slopes, slopes[-1]]
    return [(*corner, slopes[index], slopes[index + 1]) for index, corner in enumerate(corners)]


def _slope(left: Sequence[float], right: Sequence[float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])


def new_pool(tables: Tables, links: LinkingConstraints) -> ColumnPool:
    nurses, days = tables.cells.kind.shape
    count = len(links.breakpoints_of) - 1
    width = days * tables.covers.slots.shape[2] + np.diff(tables.counters.of_nurse).max()
    shape = (nurses, tuning.POOL_SIZE)
    return ColumnPool(
        duties=np.zeros((*shape, days), np.int16),
        share=np.zeros(shape),
        cost=np.zeros(shape),
        biased=np.zeros(shape),
        idle=np.zeros(shape, np.int32),
        size=np.zeros(nurses, np.int32),
        entries=np.zeros(shape, np.int32),
        link=np.zeros((*shape, width), np.uint32),
        amount=np.zeros((*shape, width), np.float32),
        load=np.zeros(count),
        multiplier=np.zeros(count),
        dual=np.zeros(count),
        bias=np.zeros((nurses, days, len(tables.automata.symbol))),
    )


def path_sizes(tables: Tables, paths: Paths) -> Ints:
    """The states of each nurse's shortest path."""
    layers = tables.automata.layers[tables.automata.of_nurse[:-1]]
    sizes: Ints = (layers[:, -1] - layers[:, 0]).astype(np.int64) * paths.ending_of[:, 1]
    return sizes


def new_scratch(tables: Tables, links: LinkingConstraints, paths: Paths) -> Scratch:
    days = tables.cells.kind.shape[1]
    options = (days, paths.option.max() + 1)
    return Scratch(
        cost_to_go=np.zeros(path_sizes(tables, paths).max(), np.int32),
        points=np.zeros(options[1]),
        day_cost=np.zeros(options, np.int32),
        day_duty=np.zeros(options, np.int16),
        day_step=np.zeros(options, np.int32),
        reach=np.zeros(days + 1, np.int32),
        row=np.zeros(days, np.int16),
        change=np.zeros(len(links.breakpoints_of) - 1),
    )

"""Builds the master problem's arrays from the compiled tables.

Everything here may only lower a legal roster's cost, which is what keeps the bound true: hard
rules get a finite weight, and costs are made convex.
"""

import functools
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.pairs import pair_links
from solver.relaxation.pricing.tables import new_prices
from solver.relaxation.tables import ColumnPool, LinkingConstraints, Part
from solver.relaxation.weights import PenaltyWeights
from solver.search.jit import Floats, Ints
from solver.search.tables import Covers, Tables

Breakpoints = list[tuple[float, float, float, float]]


def build_links(tables: Tables, weights: PenaltyWeights, part: Part) -> LinkingConstraints:
    of_slot, breakpoints = _cover_links(tables.covers, weights, part)
    place = {nurse: number for number, nurse in enumerate(part.nurses.tolist())}
    own_terms: list[list[tuple[int, int, int, int]]] = [[] for _ in place]
    sets = [tables.pairs.sets[0]]

    @functools.cache
    def hinge(weight: int, least: int, most: int, free: int) -> Breakpoints:
        excess = np.maximum(np.arange(least, most + 1) - free, 0)
        return _breakpoints(weights.points(weight * excess), least)

    for weight, free, terms in pair_links(tables, part.days):
        loads = []
        for nurse, day, duties, load in terms:
            if nurse in place and day in part.days:
                term = day - part.days.start, len(sets), len(breakpoints), load
                own_terms[place[nurse]].append(term)
                sets.append(duties)
                loads.append(load)
            else:
                free -= load * int(duties[part.grid[nurse, day]])
        if loads:
            breakpoints.append(hinge(weight, -loads.count(-1), loads.count(1), free))
    return LinkingConstraints(
        team=tables.covers.team[part.nurses],
        slots=tables.covers.slots,
        of_slot=of_slot,
        pair_terms_of=np.cumsum([0, *map(len, own_terms)]).astype(np.int32),
        pair_terms=np.array([term for own in own_terms for term in own], np.int32).reshape(-1, 4),
        sets=np.array(sets),
        breakpoints_of=np.cumsum([0, *map(len, breakpoints)]).astype(np.int32),
        breakpoints=np.array([point for own in breakpoints for point in own], np.float64).reshape(
            -1, 4
        ),
    )


def count_staff(covers: Covers, nurses: Ints, rows: Ints) -> Ints:
    """How many of these nurses each slot has on each day of their rows."""
    days, slots = rows.shape[1], covers.empty.shape[1]
    places = covers.slots[covers.team[nurses, None], rows] + slots * np.arange(days)[:, None]
    return np.bincount(places.ravel(), minlength=days * slots).reshape(days, slots)


def _cover_links(
    covers: Covers, weights: PenaltyWeights, part: Part
) -> tuple[Ints, list[Breakpoints]]:
    days = part.cells[1]
    others = np.delete(np.arange(len(part.grid)), part.nurses)
    staffed = count_staff(covers, others, part.grid[others, days])
    # The table's last gain holds for any further nurses; give the curve a point for all of them.
    beyond = max(len(covers.team) + 1 - covers.gain.shape[2], 0)
    gains = np.concatenate([covers.empty[days, :, None], covers.gain[days]], axis=2)
    of_slot = np.full(staffed.shape, -1, np.int32)
    known: dict[tuple[bytes, int], Breakpoints] = {}
    breakpoints: list[Breakpoints] = []
    for day, slot in np.argwhere(gains.any(axis=2)).tolist():
        if (key := (gains[day, slot].tobytes(), staffed[day, slot])) not in known:
            curve = np.cumsum(np.pad(gains[day, slot], (0, beyond), mode="edge"))
            known[key] = _breakpoints(weights.points(curve[staffed[day, slot] :]), 0)
        of_slot[day, slot] = len(breakpoints)
        breakpoints.append(known[key])
    return of_slot, breakpoints


def _breakpoints(curve: Floats, first_load: int) -> Breakpoints:
    """The corners of the highest convex curve that is nowhere above this one."""
    bends = np.flatnonzero(np.diff(curve, 2) > 0) + 1
    corners: list[tuple[float, float]] = []
    for index in dict.fromkeys([0, *bends.tolist(), len(curve) - 1]):
        point = float(first_load + index), curve[index]
        while len(corners) > 1 and _slope(*corners[-2:]) >= _slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    # No load lies outside the range, so its outer slopes are free to choose.
    slopes = [_slope(left, right) for left, right in pairwise(corners)] or [0.0]
    slopes = [slopes[0], *slopes, slopes[-1]]
    return [(*corner, slopes[index], slopes[index + 1]) for index, corner in enumerate(corners)]


def _slope(left: Sequence[float], right: Sequence[float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])


def new_pool(links: LinkingConstraints, counters: int) -> ColumnPool:
    nurses, days, count = len(links.team), len(links.of_slot), len(links.breakpoints_of) - 1
    _, duties, slots = links.slots.shape
    width = days * slots + np.diff(links.pair_terms_of).max()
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
        bias=np.zeros((nurses, days, duties)),
        counter_prices=new_prices(counters),
        change=np.zeros(count),
    )

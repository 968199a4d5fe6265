"""Chooses the counters that the dense table carries, and lays the table out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.pricing.tables import (
    FIRST_LIVE,
    FIRST_STORED,
    ILLEGAL,
    LAST_LIVE,
    LAST_STORED,
    UNREACHABLE,
)
from solver.relaxation.pricing.unfolding import Arcs
from solver.search.jit import Ints, hot, index

_FAR = 2**29


class Counter(NamedTuple):
    amount: Ints
    """(days, options) Nothing where the option is ruled out."""
    curve: Ints
    last_day: int


class Levels(NamedTuple):
    carried: tuple[int, ...]
    days: int
    step: Ints
    endings: Ints
    band: Ints
    work: float
    """The levels that one backward pass visits, over all arcs."""

    @property
    def sizes(self) -> Ints:
        sizes: Ints = np.maximum(self.band[:, LAST_STORED] - self.band[:, FIRST_STORED] + 1, 0)
        return sizes

    def offsets(self, layers: Ints) -> Ints:
        """The nodes' places in the table, which is filled and laid out from the last day back."""
        ends = np.cumsum(self.sizes, dtype=np.int64)
        if not self.days:
            return ends.astype(np.int32)
        before = np.append(0, ends)[layers[: self.days + 2]]
        moved = np.repeat(ends[-1] - before[1:] - before[:-1], np.diff(layers[: self.days + 2]))
        offsets: Ints = (moved + ends - self.sizes - self.band[:, FIRST_STORED]).astype(np.int32)
        return offsets


def choose_levels(
    arcs: Arcs, counters: Sequence[Counter], shape: tuple[int, int], effort: int
) -> Levels:
    """Carry the counters that prices would guide worst, for as long as a pass stays quick."""
    nothing = np.zeros(shape, np.int32)
    levels = Levels((), 0, nothing, np.zeros(1, np.int64), np.zeros((0, 4), np.int32), 0)
    order = sorted(range(len(counters)), key=lambda number: _urgency(counters[number]))
    for number in order[: tuning.MOST_CARRIED]:
        if number != order[0] and _is_only_a_cap(counters[number]):
            break
        versions = _versions(counters[number])
        for version in versions:
            is_last_chance = number == order[0] and version is versions[-1]
            most = max(effort * tuning.MOST_WORK_A_DAY, is_last_chance * tuning.MOST_FIRST_WORK)
            if wider := _with_digit(arcs, levels, number, version, most * shape[0]):
                levels = wider
                break
    return levels


def _is_only_a_cap(counter: Counter) -> bool:
    return counter.curve[0] < ILLEGAL and not counter.curve[counter.curve < ILLEGAL].any()


def _urgency(counter: Counter) -> tuple[bool, bool, int]:
    """A sort key for counters: lower limits first, as labels see them too late; then the widest."""
    worked = np.count_nonzero(counter.amount)
    return counter.curve[0] == 0, counter.amount.any(axis=1).sum() <= 7, -int(worked)


def _versions(counter: Counter) -> list[Counter]:
    """The counter in ever coarser units, since hours in minutes would need thousands of levels.

    A coarse total costs the least of the true totals that it can stand for.
    """
    if counter.amount.max() <= tuning.MOST_EXACT_AMOUNT:
        return [counter]
    versions = []
    amounts = np.unique(counter.amount[counter.amount > 0]).astype(np.int64)
    largest = np.unique([*range(1, min(amounts[-1], tuning.MOST_COARSE_AMOUNT)), amounts[-1]])
    rounded = np.maximum(np.rint(np.outer(largest, amounts) / amounts[-1]), 1).astype(np.int64)
    errors = (amounts / rounded).max(axis=1) / (amounts / rounded).min(axis=1) - 1
    for choice in dict.fromkeys(np.argmax(errors <= most) for most in tuning.ROUNDING_ERRORS):
        coarse = rounded[choice]
        amount = np.append(0, coarse)[np.searchsorted(np.append(0, amounts), counter.amount)]
        totals = np.outer(np.arange(amount.max(axis=1).sum() + 1), amounts) // coarse
        ranges = np.minimum([totals.min(axis=1), totals.max(axis=1)], len(counter.curve) - 1)
        ranges[1] += 1
        curve = np.minimum.reduceat(np.append(counter.curve, 0), ranges.T.ravel())[::2]
        versions.append(Counter(amount.astype(np.int32), curve, counter.last_day))
    return versions


def _with_digit(
    arcs: Arcs, levels: Levels, number: int, counter: Counter, most_work: int
) -> Levels | None:
    """The levels with this counter as their last digit, unless that is too much work."""
    remainders = np.empty((arcs.layers[-1], 2), np.int32)
    step, endings = counter.amount, counter.curve
    if levels.carried:
        _fill_remainders(arcs, counter.amount, remainders)
        base = max(int(remainders[0, 1]), 0) + 1
        if levels.work * base > 2 * most_work:
            return None
        curve = counter.curve[np.minimum(np.arange(base), len(counter.curve) - 1)]
        step, endings = levels.step * base + step, np.add.outer(levels.endings, curve).ravel()
    days, legal = max(levels.days, counter.last_day + 1), np.flatnonzero(endings < ILLEGAL)
    if not len(legal):
        return None
    band = np.empty((arcs.layers[days + 1], 4), np.int32)
    _fill_remainders(arcs, step, remainders)
    work = _fill_band(arcs, step, remainders, days, legal[0], legal[-1], band)
    wider = Levels((*levels.carried, number), days, step, endings, band, work)
    return wider if work <= most_work and wider.sizes.sum() <= tuning.MOST_TABLE_SIZE else None


@hot
def _fill_remainders(arcs: Arcs, step: Ints, remainders: Ints) -> None:
    """Write the least and most that a path from each node adds; far out of order without one."""
    days = len(step)
    for last in range(len(arcs.terminal)):
        far = _FAR if arcs.terminal[last] == UNREACHABLE else 0
        remainders[arcs.layers[days] + last, 0], remainders[arcs.layers[days] + last, 1] = far, -far
    for day in range(days - 1, -1, -1):
        for node in range(index(arcs.layers[day]), index(arcs.layers[day + 1])):
            least, most = _FAR, -_FAR
            for arc in range(index(arcs.first_arc[node]), index(arcs.first_arc[node + 1])):
                added = step[day, arcs.option[arc]]
                least = min(least, added + remainders[arcs.target[arc], 0])
                most = max(most, added + remainders[arcs.target[arc], 1])
            remainders[node, 0], remainders[node, 1] = least, most


@hot
def _fill_band(
    arcs: Arcs, step: Ints, remainders: Ints, days: int, least: int, most: int, band: Ints
) -> float:
    """Keep the levels from which a path can end between `least` and `most`. Returns the work."""
    for node in range(len(band)):
        band[node, FIRST_STORED], band[node, LAST_STORED] = _FAR if node else 0, -1 if node else 0
    work = 0.0
    for day in range(days + 1):
        for node in range(index(arcs.layers[day]), index(arcs.layers[day + 1])):
            first = max(band[node, FIRST_STORED], least - remainders[node, 1])
            last = min(band[node, LAST_STORED], most - remainders[node, 0])
            if last < first:
                band[node, FIRST_STORED] = min(
                    band[node, FIRST_STORED], band[node, LAST_STORED] + 1
                )
                first, last = band[node, FIRST_STORED], band[node, FIRST_STORED] - 1
            band[node, FIRST_LIVE], band[node, LAST_LIVE] = first, last
            if last < first or day == days:
                continue
            for arc in range(index(arcs.first_arc[node]), index(arcs.first_arc[node + 1])):
                there, added = band[arcs.target[arc]], step[day, arcs.option[arc]]
                there[FIRST_STORED] = min(there[FIRST_STORED], first + added)
                there[LAST_STORED] = max(there[LAST_STORED], last + added)
                work += last - first + 1
    return work

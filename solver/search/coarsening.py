"""Tables whose costs are rounded down to a larger step, so that their bounds round up further.

One rule of 3 points an hour, among weights of 10, leaves a bound of 124 at 124. If its costs of 30
and 63 count as 30 and 60, every penalty is a multiple of 10, and a bound of 124 means 130.
"""

import math

import numpy as np

from solver.model.model import Model
from solver.search.jit import Ints
from solver.search.packing import UNFILLED
from solver.search.tables import Covers, Tables

_COUNTER_WEIGHT, _PAIR_WEIGHT = 7, 4
"""The columns of the weights in `Counters.limits` and `Pairs.spec`."""


def larger_steps(model: Model) -> list[int]:
    """What the step would become without the smallest weight, then without the next, and so on."""
    weights = sorted({weighting.weight for weighting in model.weightings if not weighting.hard})
    return sorted({math.gcd(*weights[smallest:]) for smallest in range(len(weights))})[1:]


def coarsened(tables: Tables, step: int) -> Tables:
    """The tables with costs rounded down to `step`: no roster costs more, and hard rules stay."""
    automata, cells, counters, pairs = tables.automata, tables.cells, tables.counters, tables.pairs
    limits, spec = counters.limits.copy(), pairs.spec.copy()
    limits[:, _COUNTER_WEIGHT] = _rounded(limits[:, _COUNTER_WEIGHT], step)
    spec[:, _PAIR_WEIGHT] = _rounded(spec[:, _PAIR_WEIGHT], step)
    return tables._replace(
        automata=automata._replace(
            cost=_rounded(automata.cost, step), base=_rounded(automata.base, step)
        ),
        cells=cells._replace(cost=_rounded(cells.cost, step)),
        counters=counters._replace(limits=limits),
        covers=_rounded_covers(tables.covers, step),
        pairs=pairs._replace(spec=spec),
    )


def _rounded_covers(covers: Covers, step: int) -> Covers:
    """Cover rounded at each head count, since rounding the gains could take a cost below 0."""
    curves = _rounded(covers.curves(), step)
    gain = np.diff(curves)
    gain[:, :, -1] = _rounded(covers.gain[:, :, -1], step)
    return covers._replace(empty=curves[:, :, 0].copy(), gain=gain)


def _rounded(packed: Ints, step: int) -> Ints:
    penalty = (packed + UNFILLED // 2) % UNFILLED - UNFILLED // 2
    rounded: Ints = packed - penalty % step
    return rounded

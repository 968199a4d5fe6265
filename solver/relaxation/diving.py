"""Rounds the relaxation to a roster, by biasing each cell ever more towards its largest share.

Nothing is ever fixed, so cover can still be mended when a choice turns out badly.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.master import add_shares
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.tables import ColumnPool
from solver.search.jit import Floats, Ints, kernel


class Anchor(NamedTuple):
    """A roster to stay near."""

    grid: Ints
    deviation_cost: Floats
    """(nurses, days) The cost of leaving its symbol in each cell."""
    nurses: Ints
    """The nurses who may move at all."""


def unanchored(relaxation: Relaxation) -> Anchor:
    grid = relaxation.rounded()
    return Anchor(grid, np.zeros(grid.shape), relaxation.everyone)


def dive(relaxation: Relaxation, anchor: Anchor, strength: float, growth: float) -> Iterator[None]:
    """Round the relaxation, pausing after each round. Shifts are settled first, and then roles."""
    role_weight = 0.0
    for _ in range(tuning.MOST_DIVE_ROUNDS):
        shifts_whole, whole = set_bias(relaxation, anchor, strength, role_weight)
        if whole:
            return
        relaxation.improve(anchor.nurses, tuning.SETTLED_SHARE)
        yield
        strength *= growth
        if shifts_whole or role_weight:
            role_weight = min(
                1.0, max(tuning.FIRST_ROLE_WEIGHT, role_weight * growth**tuning.ROLE_GROWTH_POWER)
            )


def set_bias(
    relaxation: Relaxation, anchor: Anchor, strength: float, role_weight: float
) -> tuple[bool, bool]:
    whole = _bias_from_shares(
        relaxation.pool, relaxation.tables.automata.symbol, anchor, strength, role_weight
    )
    relaxation.refresh()
    return whole


@kernel
def _bias_from_shares(
    pool: ColumnPool, symbol: Ints, anchor: Anchor, strength: float, role_weight: float
) -> tuple[bool, bool]:
    """Set the bias from the shares. Says whether every cell has one symbol, and one duty."""
    _, days, duties = pool.bias.shape
    by_duty, by_symbol = np.zeros((days, duties)), np.zeros((days, duties))
    shifts_whole = whole = True
    for nurse in anchor.nurses:
        add_shares(pool, nurse, symbol, by_duty, by_symbol)
        for day in range(days):
            top_duty = top_symbol = top = 0.0
            for duty in range(duties):
                top_duty = max(top_duty, by_duty[day, duty])
                top_symbol = max(top_symbol, by_symbol[day, duty])
                top = max(top, by_symbol[day, symbol[duty]] + role_weight * by_duty[day, duty])
            shifts_whole &= top_symbol > tuning.INTEGRAL_SHARE
            whole &= top_duty > tuning.INTEGRAL_SHARE
            for duty in range(duties):
                favour = by_symbol[day, symbol[duty]] + role_weight * by_duty[day, duty]
                leaves = symbol[duty] != symbol[anchor.grid[nurse, day]]
                pool.bias[nurse, day, duty] = (
                    strength * (top - favour) + anchor.deviation_cost[nurse, day] * leaves
                )
            for duty in range(duties):
                by_duty[day, duty] = by_symbol[day, duty] = 0
    return shifts_whole, whole

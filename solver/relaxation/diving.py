"""From a blend to a roster, by making each cell lean ever harder towards its largest share.

Nothing is ever fixed, so cover can still be mended when a choice turns out badly.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.relaxation.blending import add_shares
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.tables import Blend
from solver.search.jit import Floats, Ints, kernel

_WHOLE = 0.99
_MOST_ROUNDS = 400


class Anchor(NamedTuple):
    """A roster to stay near."""

    grid: Ints
    pull: Floats
    """(nurses, days) The price of leaving its symbol in each cell."""
    nurses: Ints
    """Those who may move at all."""


def unanchored(relaxation: Relaxation) -> Anchor:
    grid = relaxation.rounded()
    return Anchor(grid, np.zeros(grid.shape), relaxation.everyone)


def dive(relaxation: Relaxation, anchor: Anchor, lean: float, growth: float) -> Iterator[None]:
    """Pauses after each round. Shifts are settled first, and then the roles within them."""
    role_weight = 0.0
    for _ in range(_MOST_ROUNDS):
        shifts_whole, whole = set_lean(relaxation, anchor, lean, role_weight)
        if whole:
            return
        relaxation.improve(anchor.nurses)
        yield
        lean *= growth
        if shifts_whole or role_weight:
            role_weight = min(1.0, max(0.02, role_weight * growth**8))


def set_lean(
    relaxation: Relaxation, anchor: Anchor, lean: float, role_weight: float
) -> tuple[bool, bool]:
    whole = _lean(relaxation.blend, relaxation.tables.tracks.symbol, anchor, lean, role_weight)
    relaxation.refresh()
    return whole


@kernel
def _lean(
    blend: Blend, symbol: Ints, anchor: Anchor, lean: float, role_weight: float
) -> tuple[bool, bool]:
    """Set the bias from the shares. Says whether every cell has one symbol, and one duty."""
    _, days, duties = blend.bias.shape
    by_duty, by_symbol = np.zeros((days, duties)), np.zeros((days, duties))
    shifts_whole = whole = True
    for nurse in anchor.nurses:
        add_shares(blend, nurse, symbol, by_duty, by_symbol)
        for day in range(days):
            top_duty = top_symbol = top = 0.0
            for duty in range(duties):
                top_duty = max(top_duty, by_duty[day, duty])
                top_symbol = max(top_symbol, by_symbol[day, duty])
                top = max(top, by_symbol[day, symbol[duty]] + role_weight * by_duty[day, duty])
            shifts_whole &= top_symbol > _WHOLE
            whole &= top_duty > _WHOLE
            for duty in range(duties):
                favour = by_symbol[day, symbol[duty]] + role_weight * by_duty[day, duty]
                leaves = symbol[duty] != symbol[anchor.grid[nurse, day]]
                blend.bias[nurse, day, duty] = (
                    lean * (top - favour) + anchor.pull[nurse, day] * leaves
                )
            for duty in range(duties):
                by_duty[day, duty] = by_symbol[day, duty] = 0
    return shifts_whole, whole

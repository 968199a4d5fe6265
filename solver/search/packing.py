"""A cost's three parts in one 64-bit integer, so that one addition or comparison serves all.

The parts may be negative, as in the change that a move makes. A packed value holds a row or a
move; whole rosters, which could overflow it, are summed part by part.
"""

from solver.primitives import Weighting
from solver.search.jit import Floats, Ints, inline

_UNFILLED_SHIFT, _BROKEN_SHIFT = 35, 47
UNFILLED = 1 << _UNFILLED_SHIFT
BROKEN = 1 << _BROKEN_SHIFT


def pack(weighting: Weighting, hard_unit: int = BROKEN) -> int:
    """The packed cost of one unit of breach."""
    return weighting.weight + hard_unit * weighting.hard


def split(packed: Ints) -> tuple[Ints, Ints, Ints]:
    """Unpack an array of costs that are not negative into broken, unfilled and penalty."""
    return packed // BROKEN, packed % BROKEN // UNFILLED, packed % UNFILLED


@inline
def unpack(packed: int) -> tuple[int, int, int]:
    """Unpack a cost into broken, unfilled and penalty."""
    broken = (packed + (BROKEN >> 1)) >> _BROKEN_SHIFT
    rest = packed - (broken << _BROKEN_SHIFT)
    unfilled = (rest + (UNFILLED >> 1)) >> _UNFILLED_SHIFT
    return broken, unfilled, rest - (unfilled << _UNFILLED_SHIFT)


@inline
def points(packed: int, hard_weights: Floats) -> float:
    """A cost as one number, given the weights of a unit broken and a unit unfilled."""
    broken, unfilled, penalty = unpack(packed)
    return float(broken * hard_weights[0] + unfilled * hard_weights[1] + penalty)

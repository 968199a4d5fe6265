"""What the parts of a cost are worth where one number must stand for all three."""

from typing import NamedTuple

import numpy as np

from solver.search.jit import Floats, Ints, inline
from solver.search.packing import split, unpack


class PenaltyWeights(NamedTuple):
    """The points that a unit of each part of a cost is worth."""

    broken: float
    unfilled: float
    penalty: float

    def points(self, packed: Ints) -> Floats:
        """Packed costs in points. A hard breach pays for that alone, whatever weight it has too."""
        broken, unfilled, penalty = split(packed)
        hard = self.broken * broken + self.unfilled * unfilled
        return np.where(hard > 0, hard, self.penalty * penalty)

    def scaled(self, scale: float) -> "PenaltyWeights":
        return PenaltyWeights(*(float(weight * scale) for weight in self))


@inline
def row_points(weights: PenaltyWeights, packed: int) -> float:
    """`points` for one cost within a row, which leaves no shift unfilled."""
    broken, _, penalty = unpack(packed)
    return weights.broken * broken if broken > 0 else weights.penalty * penalty

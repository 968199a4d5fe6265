"""The sizes of a problem's costs, from which temperatures and prices are derived."""

import math
from dataclasses import dataclass

import numpy as np

from solver.model import Model
from solver.primitives import Primitive


@dataclass(frozen=True)
class Scales:
    smallest: int
    typical: float
    """The geometric mean of the weights, each rule counted once for each nurse who has it."""
    largest: int
    step: int
    """Every legal roster's penalty is a multiple of this."""


def measure_scales(model: Model) -> Scales:
    def weights(primitives: list[Primitive]) -> list[int]:
        prices = {(p.price.rule, p.price.weight) for p in primitives if not p.price.hard}
        lowest: dict[str, int] = {}
        for rule, weight in sorted(prices):
            lowest.setdefault(rule, weight)
        return list(lowest.values())

    shared: list[Primitive] = [*model.covers, *model.pairs]
    everything = [*shared, *(primitive for row in model.rows for primitive in row)]
    soft = {primitive.price.weight for primitive in everything if not primitive.price.hard} or {1}
    by_nurse = [weight for row in model.rows for weight in weights(list(row))]
    by_nurse += weights(shared) * len(model.rows)
    typical = float(np.exp(np.mean(np.log(by_nurse or [1]))))
    return Scales(min(soft), typical, max(soft), math.gcd(*soft))

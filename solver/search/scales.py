"""The sizes of a problem's costs, from which temperatures and hard weights are derived."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import geometric_mean

from solver.model.model import Model
from solver.primitives import Primitive


@dataclass(frozen=True)
class Scales:
    smallest: int
    typical: float
    """The geometric mean of the weights, each rule counted once for each nurse who has it."""
    linking: float
    """The size of duals: the typical weight, or the heaviest of cover and pairs if that is less."""
    largest: int
    step: int
    """A number of which every legal roster's penalty is a multiple."""


def measure_scales(model: Model) -> Scales:
    soft = {weighting.weight for weighting in model.weightings if not weighting.hard} or {1}
    shared = _rule_weights([*model.covers, *model.pairs])
    by_nurse = [weight for row in model.rows for weight in (*_rule_weights(row), *shared)]
    typical = geometric_mean(by_nurse or [1])
    links = (p.weighting for p in (*model.covers, *model.pairs))
    dearest = max((math.inf if w.hard else w.weight for w in links), default=typical)
    return Scales(min(soft), typical, min(typical, dearest), max(soft), math.gcd(*soft))


def _rule_weights(primitives: Iterable[Primitive]) -> list[int]:
    """The lowest weight of each soft rule."""
    weights = {(p.weighting.weight, p.weighting.rule) for p in primitives if not p.weighting.hard}
    return list({rule: weight for weight, rule in sorted(weights, reverse=True)}.values())

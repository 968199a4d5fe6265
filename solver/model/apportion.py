"""Dividing an amount in proportion to weights, within limits."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

_HALVINGS = 48


class Claim(NamedTuple):
    """A claim to a share: a level times its weight, plus its head start, within its limits."""

    weight: float
    least: float = 0
    most: float = math.inf
    head_start: float = 0

    def at(self, level: float) -> float:
        return min(max(level * self.weight + self.head_start, self.least), self.most)


def apportion(
    claims: Sequence[Claim], amount: float, groups: Sequence[tuple[Collection[int], float]] = ()
) -> list[float]:
    """Each claim's share, at one level for all as far as the limits allow.

    `groups` gives the indexes of claims that must get so much together, at a level of their own.
    """
    shares: dict[int, float] = {}
    everyone = range(len(claims))
    waiting = [*groups, (everyone, amount)]
    while len(shares) < len(claims):
        levels = [
            (
                _level(
                    [claims[n] for n in unsettled], need - sum(shares.get(n, 0) for n in members)
                ),
                unsettled,
            )
            for members, need in waiting
            if (unsettled := [n for n in members if n not in shares])
        ]
        level, unsettled = max(levels, key=lambda entry: entry[0])
        shares |= {n: claims[n].at(level) for n in unsettled}
    return [shares[n] for n in everyone]


def _level(claims: Sequence[Claim], amount: float) -> float:
    """The lowest level at which the claims get the amount, or all that they can."""
    weights = [claim.weight for claim in claims if claim.weight > 0]
    if not weights:
        return 0
    even = amount / sum(weights)
    if all(claim.at(even) == even * claim.weight and not claim.head_start for claim in claims):
        return even
    reach = max(abs(claim.head_start) for claim in claims)
    low, high = -reach / min(weights), (max(amount, 0) + reach) / min(weights)
    for _halving in range(_HALVINGS):
        middle = (low + high) / 2
        if sum(claim.at(middle) for claim in claims) < amount:
            low = middle
        else:
            high = middle
    return high

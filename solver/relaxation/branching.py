"""Branch and price: closes the gap between the relaxation's bound and the best roster."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.relaxation import Relaxation
from solver.search.jit import Flags, Ints

Ban = tuple[int, int, Flags]
"""A nurse, a day, and the duties that are forbidden in that cell."""


def converge(
    relaxation: Relaxation,
    step: float,
    found: Callable[[float], object],
    sharpening: Iterator[None] | None = None,
) -> Iterator[None]:
    """Improve the relaxation, and tell of its bound now and then, until that is as high as it goes.

    Bounds get more labels when the lack of them costs more than further rounds can gain. Where
    the most do not suffice, `sharpening` is run once.
    """
    best, stalled = -np.inf, 0
    while stalled < tuning.MOST_STALLED_BOUNDS:
        for _ in range(tuning.ROUNDS_PER_BOUND):
            relaxation.improve(relaxation.everyone)
            yield
        bound = yield from relaxation.bound()
        found(bound)
        stalled = 0 if bound > best + tuning.LEAST_BOUND_GAIN * step else stalled + 1
        best = max(best, bound)
        to_gain = max(relaxation.estimate() - bound - relaxation.unproved, 0.1 * step)
        if relaxation.unproved > to_gain:
            if relaxation.widen():
                stalled = 0
            elif sharpening:
                yield from sharpening
                sharpening, stalled = None, 0


def branch_and_bound(
    relaxation: Relaxation, cutoff: Callable[[], float], found: Callable[[Ints], object]
) -> Generator[None, None, bool]:
    """Search depth first for rosters that cost at most `cutoff()`, pausing after each round.

    Returns True when there is none left, and False where the relaxation is too loose to tell.
    """
    nodes: list[list[Ban]] = [[]]
    while nodes:
        bans = nodes.pop()
        relaxation.pool.bias[:] = 0
        for nurse, day, duties in bans:
            relaxation.pool.bias[nurse, day, duties] = relaxation.weights.broken
        relaxation.refresh()
        if (yield from _can_prune(relaxation, cutoff, patience=1)):
            continue
        if split := _most_fractional(relaxation):
            nurse, day, duties = split
            nodes += [[*bans, (nurse, day, duties)], [*bans, (nurse, day, ~duties)]]
            continue
        found(relaxation.rounded())
        if not (yield from _can_prune(relaxation, cutoff, patience=tuning.MOST_CHECKS)):
            return False
    return True


def _can_prune(
    relaxation: Relaxation, cutoff: Callable[[], float], patience: int
) -> Generator[None, None, bool]:
    """Whether the bound passes the cutoff. It gets more time while the estimate is above it."""
    for check in range(1, tuning.MOST_CHECKS + 1):
        for _ in range(tuning.ROUNDS_PER_CHECK):
            relaxation.improve(relaxation.everyone)
            yield
        if (yield from relaxation.bound()) > cutoff():
            return True
        if check > patience and relaxation.estimate() <= cutoff():
            break
    return False


def _most_fractional(relaxation: Relaxation) -> Ban | None:
    """The cell and the symbol, or else the duty, whose share is nearest to a half."""
    symbol = relaxation.tables.automata.symbol
    pool = relaxation.pool
    nurses, places = np.nonzero(pool.share)
    by_duty, days = np.zeros(pool.bias.shape), np.arange(pool.bias.shape[1])
    cells = nurses[:, None], days, pool.duties[nurses, places]
    np.add.at(by_duty, cells, pool.share[nurses, places, None])
    by_symbol = by_duty @ (symbol[:, None] == np.arange(symbol.max() + 1))
    for shares, kinds in ((by_symbol, symbol), (by_duty, np.arange(len(symbol)))):
        distance = np.abs(shares - 0.5)
        nurse, day, kind = np.unravel_index(distance.argmin(), shares.shape)
        if distance[nurse, day, kind] < tuning.FRACTIONAL_DISTANCE:
            return int(nurse), int(day), kinds == kind
    return None

"""Branch and price: closes the gap between the relaxation's bound and the best roster."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from solver.relaxation.blending import add_shares
from solver.relaxation.relaxation import Relaxation
from solver.search.jit import Flags, Ints

Ban = tuple[int, int, Flags]
"""A nurse, a day, and the duties that she may not have on it."""

_MOST_CHECKS = 12


def converge(relaxation: Relaxation, step: float) -> Iterator[float]:
    """Improve the relaxation, giving its bound now and then, until that is as high as it goes."""
    best, stalled = -np.inf, 0
    while stalled < 6:
        for _ in range(5):
            relaxation.improve(relaxation.everyone)
            yield best
        bound = relaxation.bound()
        stalled = 0 if bound > best + 0.01 * step else stalled + 1
        best = max(best, bound)
        yield best


def exhaust(
    relaxation: Relaxation, cutoff: Callable[[], float], found: Callable[[Ints], object]
) -> Generator[None, None, bool]:
    """Search depth first for rosters that cost at most `cutoff()`, pausing after each round.

    Returns True when there is none left, and False where the relaxation is too loose to tell.
    """
    nodes: list[list[Ban]] = [[]]
    while nodes:
        bans = nodes.pop()
        relaxation.blend.bias[:] = 0
        for nurse, day, duties in bans:
            relaxation.blend.bias[nurse, day, duties] = relaxation.tariff.broken
        relaxation.refresh()
        if (yield from _is_hopeless(relaxation, cutoff, patience=1)):
            continue
        if split := _most_undecided(relaxation):
            nurse, day, duties = split
            nodes += [[*bans, (nurse, day, duties)], [*bans, (nurse, day, ~duties)]]
            continue
        found(relaxation.rounded())
        if not (yield from _is_hopeless(relaxation, cutoff, patience=_MOST_CHECKS)):
            return False
    return True


def _is_hopeless(
    relaxation: Relaxation, cutoff: Callable[[], float], patience: int
) -> Generator[None, None, bool]:
    """Whether the bound passes the cutoff. It gets more time while the blend says that it will."""
    for check in range(1, _MOST_CHECKS + 1):
        for _ in range(4):
            relaxation.improve(relaxation.everyone)
            yield
        if relaxation.bound() > cutoff():
            return True
        if check > patience and relaxation.estimate() <= cutoff():
            break
    return False


def _most_undecided(relaxation: Relaxation) -> Ban | None:
    """The cell and the symbol, or else the duty, whose share is nearest to a half."""
    symbol = relaxation.tables.tracks.symbol
    by_duty, by_symbol = np.zeros((2, *relaxation.blend.bias.shape))
    for nurse in range(len(by_duty)):
        add_shares(relaxation.blend, nurse, symbol, by_duty[nurse], by_symbol[nurse])
    for shares, kinds in ((by_symbol, symbol), (by_duty, np.arange(len(symbol)))):
        distance = np.abs(shares - 0.5)
        nurse, day, kind = np.unravel_index(distance.argmin(), shares.shape)
        if distance[nurse, day, kind] < 0.499:
            return int(nurse), int(day), kinds == kind
    return None

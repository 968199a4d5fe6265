"""The ways in which `auto` proves that nothing is better."""

import math
from collections.abc import Iterator

from solver.methods.auto.lane import BROKEN_PER_UNFILLED, Lane
from solver.relaxation.branching import converge, exhaust
from solver.relaxation.setup import Tariff

MOST_CP_SAT_VARIABLES = 8_000
"""On larger models CP-SAT does not catch up with the other tactics within a minute."""

_EPSILON = 1e-6


def branch_and_price(lane: Lane) -> Iterator[None]:
    attempt, step = lane.attempt, lane.attempt.scales.step
    for bound in converge(lane.relaxation, step):
        attempt.raise_bound(bound)
        yield None

    def cutoff() -> float:
        return math.inf if attempt.best.hard else attempt.best.penalty - step + _EPSILON

    if not attempt.best.hard and (
        yield from exhaust(lane.relaxation.fork(), cutoff, attempt.offer)
    ):
        attempt.raise_bound(attempt.best.penalty)


def least_bad(lane: Lane) -> Iterator[None]:
    """While no legal roster is known: prove that there is none, and end at the least bad."""
    attempt = lane.attempt
    if not attempt.best.hard:
        return
    # With cover free, the bound is what each nurse must break even on her own.
    forced = math.ceil(lane.relax(Tariff(1, 0, 0), 1).bound() - _EPSILON)
    fewest = 0.0
    for fewest in converge(lane.relax(Tariff(BROKEN_PER_UNFILLED, 1, 0), 0.3), 1):
        attempt.impossible |= forced > 0 or fewest > _EPSILON
        yield None

    def is_fewest() -> bool:
        broken, unfilled, _ = attempt.best
        return broken == forced and BROKEN_PER_UNFILLED * broken + unfilled - 1 + _EPSILON < fewest

    def cutoff() -> float:
        points = sum(map(math.prod, zip(lane.relaxation.tariff, attempt.best, strict=True)))
        return points - attempt.scales.step + _EPSILON

    search = exhaust(lane.relaxation.fork(), cutoff, attempt.offer)
    if attempt.impossible and (yield from search) and is_fewest():
        attempt.end()


def cp_sat(lane: Lane) -> Iterator[bool]:
    """CP-SAT cannot pause, so it gets a single turn, of a third of the time left."""
    attempt = lane.attempt
    cells = attempt.tables.cells
    if cells.choice_count[cells.kind].sum() <= MOST_CP_SAT_VARIABLES:
        # Imported late: it takes half a second, and most wards are proved before it is needed.
        from solver.methods.mip import solve_whole

        before = attempt.best
        solve_whole(attempt, 1, until=max(2 * attempt.remaining / 3, attempt.remaining - 60))
        yield attempt.best < before

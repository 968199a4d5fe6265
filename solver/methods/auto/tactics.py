"""The ways in which `auto` looks for better rosters. Each is a generator that pauses often."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from solver.methods.annealing import cool, new_annealer, shortest_round
from solver.methods.auto.lane import Lane
from solver.relaxation.branching import converge
from solver.relaxation.diving import Anchor, dive, set_lean, unanchored
from solver.relaxation.relaxation import Relaxation
from solver.search.jit import Floats

Steps = Iterator[bool | None]
Neighbourhood = Callable[[Lane, Floats], None]
"""Lowers, in a matrix of prohibitive pulls towards the best roster, those of the cells to free."""

_FIRST_LEAN = 0.03
"""Of the typical weight."""


def first_round(lane: Lane) -> Steps:
    """Something to show while the relaxation converges."""
    attempt = lane.attempt
    annealer = new_annealer(attempt, attempt.start, lane.generator)
    return cool(attempt, annealer, min(shortest_round(attempt), 25))


def first_dive(lane: Lane) -> Steps:
    attempt, root = lane.attempt, lane.relaxation
    for bound in itertools.islice(converge(root, attempt.scales.step), 48):
        attempt.raise_bound(bound)
        yield None
    relaxation = root.fork()
    yield from _dive_and_offer(lane, relaxation, unanchored(relaxation), growth=1.03)


def dive_near_best(lane: Lane, neighbourhood: Neighbourhood) -> Steps:
    """Free a part of the best roster, let the relaxation settle there, and dive again."""
    attempt, root = lane.attempt, lane.relaxation
    relaxation = root.fork()
    while True:
        pull = np.full(attempt.start.shape, root.tariff.unfilled)
        neighbourhood(lane, pull)
        free = np.flatnonzero((pull < root.tariff.unfilled).any(axis=1)).astype(np.int32)
        anchor = Anchor(attempt.best_grid, pull, free)
        relaxation.blend.centre[:] = root.blend.centre
        relaxation.settle_on(anchor.grid)
        set_lean(relaxation, anchor, 0.0, 0.0)
        for _ in range(10):
            relaxation.improve(free)
            yield None
        yield from _dive_and_offer(lane, relaxation, anchor, lane.generator.uniform(1.03, 1.1))


def _dive_and_offer(lane: Lane, relaxation: Relaxation, anchor: Anchor, growth: float) -> Steps:
    attempt = lane.attempt
    yield from dive(relaxation, anchor, _FIRST_LEAN * attempt.scales.typical, growth)
    grid = relaxation.rounded()
    cost, before = attempt.cost(grid), attempt.best
    attempt.offer(grid, cost)
    if cost.hard or not relaxation.is_exact:
        # A few cold moves mend what the relaxation could not see.
        annealer = new_annealer(attempt, grid, lane.generator)
        annealer.hard[:] = relaxation.tariff.broken, relaxation.tariff.unfilled
        yield from cool(attempt, annealer, 3, heat=0)
        attempt.offer(annealer.record.grid, cost := annealer.best)
    yield cost < before


def anneal(lane: Lane) -> Steps:
    """Reheat the best roster, by more or less, in ever longer rounds."""
    attempt = lane.attempt
    slices = float(shortest_round(attempt))
    while True:
        before = attempt.best
        annealer = new_annealer(attempt, attempt.best_grid, lane.generator)
        heat = 1 if before.hard else float(lane.generator.choice([0.05, 0.15, 0.4, 1]))
        yield from cool(attempt, annealer, int(slices), heat)
        yield annealer.best < before
        slices *= 1.3


def _some_nurses(fewest: int, most: int) -> Neighbourhood:
    def free(lane: Lane, pull: Floats) -> None:
        count = lane.generator.integers(fewest, most + 1)
        pull[lane.generator.permutation(len(pull))[: min(count, len(pull) * 3 // 4 + 1)]] = 0

    return free


def _some_days(lane: Lane, pull: Floats) -> None:
    days = pull.shape[1]
    length = int(lane.generator.integers(min(5, days), min(18, days) + 1))
    first = int(lane.generator.integers(-(length // 2), days - length // 2))
    pull[:, max(first, 0) : first + length] = 0


def _everything_loosely(lane: Lane, pull: Floats) -> None:
    strength = lane.attempt.scales.typical * 10 ** lane.generator.uniform(-2.3, -0.8)
    pull[:] = strength * lane.generator.random(pull.shape)


NEIGHBOURHOODS = (_some_nurses(4, 12), _some_nurses(12, 32), _some_days, _everything_loosely)

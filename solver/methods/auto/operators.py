"""The ways in which `auto` looks for better rosters. Each is a generator that pauses often."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.methods import tuning
from solver.methods.annealing import cool, new_annealer, shortest_round
from solver.methods.auto.search_thread import SearchThread
from solver.relaxation.diving import Anchor, dive, set_bias, unanchored
from solver.relaxation.relaxation import Relaxation
from solver.search.jit import Floats
from solver.search.scales import Scales

Steps = Iterator[bool | None]
Neighbourhood = Callable[[SearchThread, Floats], None]
"""Frees cells, by lowering their prohibitive costs of differing from the best roster."""


def first_round(thread: SearchThread) -> Steps:
    """Anneal briefly, to have something to show while the relaxation converges."""
    context = thread.context
    annealer = new_annealer(context, context.best_grid, thread.generator)
    slices = min(shortest_round(context), tuning.MOST_FIRST_SLICES)
    # A roster too large to cool in so few moves would only be spoilt by heat.
    return cool(context, annealer, slices, heat=(slices / shortest_round(context)) ** 2)


def first_rounds(relaxation: Relaxation, scales: Scales, rounds: int) -> Iterator[int]:
    """Improve a new relaxation, and give the number of each round.

    Duals may have to climb to weights far above the typical one, so they move faster at first.
    """
    usual = relaxation.augmentation
    haste = min(tuning.HASTE_PER_LARGEST * scales.largest / scales.typical, tuning.MOST_HASTE)
    for number in range(1, rounds + 1):
        left = max(1 - number / (tuning.HASTY_SHARE * rounds), 0)
        relaxation.augmentation = usual * max(haste, 1) ** left
        relaxation.improve(relaxation.everyone)
        yield number


def first_dive(thread: SearchThread) -> Steps:
    context, root = thread.context, thread.relaxation
    available, rounds = context.remaining, 0
    for rounds in first_rounds(root, context.scales, tuning.ROOT_ROUNDS):
        yield None
        if rounds == tuning.ROUNDS_BEFORE_HASTY_DIVE and thread.is_last and context.best.hard:
            hasty = root.fork()
            hasty.augmentation = thread.shared.augmentation
            yield from _dive_and_offer(thread, hasty, unanchored(hasty), tuning.HASTY_DIVE_GROWTH)
        if rounds % tuning.ROOT_ROUNDS_A_BOUND == 0:
            context.raise_bound((yield from root.bound()))
        if context.remaining < (1 - tuning.MOST_ROOT_SHARE) * available:
            root.augmentation = thread.shared.augmentation
            break
    # The bias grows faster where the time would otherwise end before the dive does.
    rounds_left = rounds * context.remaining / max(available - context.remaining, 1e-9)
    hurried = tuning.DIVE_BIAS_RANGE ** (1 / max(rounds_left, tuning.FEWEST_DIVE_ROUNDS))
    relaxation, growth = root.fork(), max(tuning.FIRST_DIVE_GROWTH, hurried)
    yield from _dive_and_offer(thread, relaxation, unanchored(relaxation), growth)


def dive_afresh(thread: SearchThread) -> Steps:
    """Dive from scratch, as dives near the best roster seldom undo the first one's early choices.

    Slight pulls towards random rosters move the shares on from dive to dive, so that these differ.
    """
    context, generator = thread.context, thread.generator
    relaxation, shape = thread.relaxation.fork(), context.start.shape
    while True:
        strength = context.scales.linking * 10 ** generator.uniform(*tuning.FRESH_EXPONENT_RANGE)
        grid = generator.integers(len(context.model.duties), size=shape, dtype=np.int16)
        anchor = Anchor(grid, strength * generator.random(shape), relaxation.everyone)
        yield from _settle(relaxation, anchor)
        yield from _dive_and_offer(thread, relaxation.fork(), anchor, tuning.FRESH_DIVE_GROWTH)


def dive_near_best(thread: SearchThread, neighbourhood: Neighbourhood) -> Steps:
    """Free a part of the best roster, let the relaxation settle there, and dive again."""
    context, root = thread.context, thread.relaxation
    relaxation = root.fork()
    while True:
        deviation_cost = np.full(context.start.shape, root.weights.unfilled)
        neighbourhood(thread, deviation_cost)
        free = np.flatnonzero((deviation_cost < root.weights.unfilled).any(axis=1)).astype(np.int32)
        anchor = Anchor(context.best_grid, deviation_cost, free)
        relaxation.pool.multiplier[:] = root.pool.multiplier
        relaxation.settle_on(anchor.grid)
        yield from _settle(relaxation, anchor)
        yield from _dive_and_offer(
            thread, relaxation, anchor, thread.generator.uniform(*tuning.DIVE_GROWTH_RANGE)
        )


def _settle(relaxation: Relaxation, anchor: Anchor) -> Steps:
    set_bias(relaxation, anchor, 0.0, 0.0)
    for _ in range(tuning.ROUNDS_BEFORE_DIVE):
        relaxation.improve(anchor.nurses)
        yield None


def _dive_and_offer(
    thread: SearchThread, relaxation: Relaxation, anchor: Anchor, growth: float
) -> Steps:
    context = thread.context
    yield from dive(relaxation, anchor, tuning.FIRST_BIAS * context.scales.linking, growth)
    grid = relaxation.rounded()
    cost, before = context.cost(grid), context.best
    context.offer(grid, cost)
    if cost.hard or not relaxation.is_exact:
        # A few cold moves mend what the relaxation could not see.
        annealer = new_annealer(context, grid, thread.generator)
        annealer.hard_weights[:] = relaxation.weights.broken, relaxation.weights.unfilled
        yield from cool(context, annealer, tuning.REPAIR_SLICES, heat=0)
        context.offer(annealer.record.grid, cost := annealer.best)
    yield cost < before


def anneal(thread: SearchThread) -> Steps:
    """Reheat the best roster, by more or less, in ever longer rounds."""
    context = thread.context
    slices = float(shortest_round(context))
    while True:
        before = context.best
        annealer = new_annealer(context, context.best_grid, thread.generator)
        heat = 1 if before.hard else float(thread.generator.choice(tuning.REHEATS))
        yield from cool(context, annealer, int(slices), heat)
        yield annealer.best < before
        slices *= tuning.REHEAT_ROUND_GROWTH


def _some_nurses(fewest: int, most: int) -> Neighbourhood:
    def free(thread: SearchThread, deviation_cost: Floats) -> None:
        count = int(thread.generator.integers(fewest, most + 1))
        count = min(count, int(len(deviation_cost) * tuning.MOST_NURSES_SHARE) + 1)
        deviation_cost[thread.generator.permutation(len(deviation_cost))[:count]] = 0

    return free


def _some_days(thread: SearchThread, deviation_cost: Floats) -> None:
    days = deviation_cost.shape[1]
    length = int(
        thread.generator.integers(min(tuning.FEWEST_DAYS, days), min(tuning.MOST_DAYS, days) + 1)
    )
    first = int(thread.generator.integers(-(length // 2), days - length // 2))
    deviation_cost[:, max(first, 0) : first + length] = 0


def _everything_loosely(thread: SearchThread, deviation_cost: Floats) -> None:
    strength = thread.context.scales.linking * 10 ** thread.generator.uniform(
        *tuning.LOOSE_EXPONENT_RANGE
    )
    deviation_cost[:] = strength * thread.generator.random(deviation_cost.shape)


NEIGHBOURHOODS = (
    _some_nurses(*tuning.FEW_NURSES),
    _some_nurses(*tuning.MANY_NURSES),
    _some_days,
    _everything_loosely,
)

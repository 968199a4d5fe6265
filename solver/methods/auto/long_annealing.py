"""Annealing afresh in long rounds, for wards on which the relaxation is a poor guide.

Short reheats of the best roster stay in its valley. A round here melts it, and cools by the clock,
so that it ends in time whatever share of the thread it gets.
"""

import time
from collections.abc import Generator

from solver.methods import tuning
from solver.methods.annealing import cool, new_annealer, shortest_round
from solver.methods.auto.operators import Steps
from solver.methods.auto.search_thread import SearchThread
from solver.search.annealer import Annealer
from solver.search.context import SearchContext


def anneal_at_length(thread: SearchThread) -> Steps:
    """Anneal in long rounds, until one misses the best roster by more than the relaxation does."""
    context, seconds = thread.context, tuning.FIRST_LONG_ROUND_SECONDS
    cold = tuning.FINAL_TEMPERATURE * context.scales.smallest
    while not context.best.hard:
        usable = tuning.LONG_ROUND_TIME_SHARE * context.remaining
        is_last = usable < (tuning.ROUND_GROWTH + 1) * seconds
        annealer = new_annealer(context, context.best_grid, thread.generator)
        frozen = yield from _cool_by_clock(context, annealer, cold, usable if is_last else seconds)
        # A new record, so that the round is judged without the roster from which it began.
        last = new_annealer(context, annealer.state.grid, thread.generator)
        last.hard_weights[:], before = annealer.hard_weights, context.best
        yield from cool(context, last, shortest_round(context), cold / context.scales.typical)
        yield last.best < before
        gap = before.penalty - thread.relaxation.estimate()
        if is_last or last.best.hard or last.best.penalty > before.penalty + gap:
            return
        cold, seconds = frozen, tuning.ROUND_GROWTH * seconds


def _cool_by_clock(
    context: SearchContext, annealer: Annealer, cold: float, seconds: float
) -> Generator[bool, None, float]:
    """Cool for so many seconds. Returns the temperature below which too few moves were made."""
    frozen = temperature = tuning.LONG_ROUND_HEAT * context.scales.typical
    most_made, now = 0, time.monotonic()
    end = now + seconds
    while now < end:
        annealer.run_slice(temperature)
        most_made = max(most_made, annealer.made)
        if annealer.made >= tuning.FROZEN_SHARE * most_made:
            frozen = temperature
        yield annealer.best < context.best and context.offer(annealer.record.grid, annealer.best)
        # Another operator's long turn is not made up for at once.
        passed, now = min(time.monotonic() - now, tuning.MOST_COOLING_STEP), time.monotonic()
        temperature *= (cold / temperature) ** (passed / max(end - now + passed, passed))
    return frozen

"""Simulated annealing on the compiled tables, with temperatures taken from the weights.

Each thread cools its own roster in rounds that grow fourfold, so that a first answer comes at
once and the last round has most of the time. An iteration is a move drawn. With one thread, a seed
and an iteration limit, the rounds are planned from that limit and a run repeats exactly.
"""

import time
from collections.abc import Iterator

import numpy as np

from solver.methods import tuning
from solver.search import tuning as search_tuning
from solver.search.annealer import Annealer
from solver.search.context import SearchContext
from solver.search.jit import Ints


def run(context: SearchContext) -> None:
    moves = [0] * context.budget.threads

    def run_thread(number: int) -> None:
        annealer = new_annealer(context, context.start, context.generator(number))
        for slices in _rounds(context):
            if not context.finishes(cool(context, annealer, slices)):
                break
        moves[number] = annealer.evaluated

    context.on_each_thread(run_thread)
    context.details["moves"] = sum(moves)


def new_annealer(context: SearchContext, grid: Ints, generator: np.random.Generator) -> Annealer:
    return Annealer(context.tables, context.scales, grid, generator)


def cool(
    context: SearchContext, annealer: Annealer, slices: int, heat: float = 1
) -> Iterator[None]:
    """Anneal one round, from `heat` times the typical weight to where the smallest one freezes."""
    cold = tuning.FINAL_TEMPERATURE * context.scales.smallest
    for _ in annealer.cool(max(heat * context.scales.typical, cold), cold, slices):
        if annealer.best < context.best:
            context.offer(annealer.record.grid, annealer.best)
        yield


def shortest_round(context: SearchContext) -> int:
    return max(
        tuning.LEAST_ROUND_SLICES,
        tuning.LEAST_ROUND_MOVES_A_CELL * context.start.size // search_tuning.SLICE,
    )


def _rounds(context: SearchContext) -> Iterator[int]:
    """The slices of each round. One that would leave too little for the next takes all the rest."""
    limit, slices, done, began = (
        context.budget.iterations,
        shortest_round(context),
        0,
        time.monotonic(),
    )
    while True:
        if limit is not None:
            left = -(-limit // search_tuning.SLICE) - done
        elif done:
            left = int(
                min(
                    tuning.USABLE_TIME_SHARE
                    * context.remaining
                    * done
                    / (time.monotonic() - began),
                    1e12,
                )
            )
        else:
            left = (tuning.ROUND_GROWTH + 1) * slices
        if left <= 0:
            return
        slices = left if left < (tuning.ROUND_GROWTH + 1) * slices else slices
        yield slices
        done, slices = done + slices, tuning.ROUND_GROWTH * slices

"""Simulated annealing on the compiled tables, with temperatures taken from the weights.

Each thread cools its own roster in rounds that grow fourfold, so that a first answer comes at
once and the last round has most of the time. An iteration is a move drawn. With one thread, a seed
and an iteration limit, the rounds are planned from that limit and a run repeats exactly.
"""

import time
from collections.abc import Iterator

import numpy as np

from solver.search.annealer import SLICE, Annealer
from solver.search.context import SearchContext
from solver.search.jit import Ints


def run(attempt: SearchContext) -> None:
    moves = [0] * attempt.budget.threads

    def lane(number: int) -> None:
        annealer = new_annealer(attempt, attempt.start, attempt.generator(number))
        for slices in _rounds(attempt):
            if not attempt.finishes(cool(attempt, annealer, slices)):
                break
        moves[number] = annealer.priced

    attempt.on_each_thread(lane)
    attempt.details["moves"] = sum(moves)


def new_annealer(attempt: SearchContext, grid: Ints, generator: np.random.Generator) -> Annealer:
    return Annealer(attempt.tables, attempt.scales, grid, generator)


def cool(
    attempt: SearchContext, annealer: Annealer, slices: int, heat: float = 1
) -> Iterator[None]:
    """One round, from `heat` times the typical weight to where the smallest weight freezes."""
    cold = 0.12 * attempt.scales.smallest
    for _ in annealer.cool(max(heat * attempt.scales.typical, cold), cold, slices):
        if annealer.best < attempt.best:
            attempt.offer(annealer.record.grid, annealer.best)
        yield


def shortest_round(attempt: SearchContext) -> int:
    return max(12, 150 * attempt.start.size // SLICE)


def _rounds(attempt: SearchContext) -> Iterator[int]:
    """The slices of each round. One that would leave too little for the next takes all the rest."""
    limit, slices, done, began = (
        attempt.budget.iterations,
        shortest_round(attempt),
        0,
        time.monotonic(),
    )
    while True:
        if limit is not None:
            left = -(-limit // SLICE) - done
        elif done:
            left = int(min(0.97 * attempt.remaining * done / (time.monotonic() - began), 1e12))
        else:
            left = 5 * slices
        if left <= 0:
            return
        slices = left if left < 5 * slices else slices
        yield slices
        done, slices = done + slices, 4 * slices

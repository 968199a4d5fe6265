"""The inner loop of annealing: random moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np

from solver.search.chance import below, fraction
from solver.search.jit import Floats, Ints, hot, inline
from solver.search.moves import MOVES, NO_CHANGE, SIFTED_SWAP, propose
from solver.search.packing import points
from solver.search.screening import sift_swaps
from solver.search.state import State, make_change, price_change
from solver.search.tables import Tables

DRAWN, PRICED, USEFUL = range(3)
FILLED, UNBROKEN, STEPS = range(3)


class Record(NamedTuple):
    """The best roster that a walk has passed, and what it has tried."""

    grid: Ints
    cost: Ints
    """(3,)"""
    moves: Ints
    """(moves, 3) How often each was drawn, was priced, and changed the cost when made."""
    steps: Ints
    """(3,) The steps with all shifts filled, with no other hard rule broken, and in all."""


def new_record(state: State) -> Record:
    moves = np.zeros((MOVES, 3), np.int64)
    return Record(state.grid.copy(), state.cost.copy(), moves, np.zeros(3, np.int64))


@hot
def walk(
    t: Tables, s: State, record: Record, mix: Ints, steps: int, temperature: float, hard: Floats
) -> None:
    """`mix` lists moves in the proportions to draw them; `hard` prices broken and unfilled."""
    unsaved = False  # the roster is the best so far, but is copied only before it gets worse
    for _ in range(steps):
        move, a = mix[below(s.random, len(mix))], below(s.random, len(s.grid))
        # The Metropolis test, drawn beforehand so that swaps can be sifted against it.
        allowance, sifted = -temperature * math.log(fraction(s.random)), NO_CHANGE
        if move == SIFTED_SWAP:
            b, first, last, refused = sift_swaps(t, s, a, allowance, hard)
            record.moves[move, PRICED] += refused
            sifted = b, first, last
        b, first, last = propose(t, s, move, a, sifted)
        record.moves[move, DRAWN] += 1
        record.steps[FILLED] += s.cost[1] == 0
        record.steps[UNBROKEN] += s.cost[0] == 0
        if last < first:
            continue
        record.moves[move, PRICED] += 1
        delta = price_change(t, s, a, b, first, last)
        if points(delta, hard) > allowance:
            continue
        if unsaved and delta > 0:
            copy_grid(s.grid, record.grid)
            unsaved = False
        make_change(t, s, a, b, first, last, delta)
        record.moves[move, USEFUL] += delta != 0
        if delta < 0 and take_if_better(s.cost, record.cost):
            unsaved = True
    record.steps[STEPS] += steps
    if unsaved:
        copy_grid(s.grid, record.grid)


@inline
def take_if_better(cost: Ints, best: Ints) -> bool:
    """Copy `cost` into `best` if it is lower."""
    if (cost[0], cost[1], cost[2]) >= (best[0], best[1], best[2]):
        return False
    best[0], best[1], best[2] = cost[0], cost[1], cost[2]
    return True


@inline
def copy_grid(source: Ints, target: Ints) -> None:
    for nurse in range(len(source)):
        for day in range(source.shape[1]):
            target[nurse, day] = source[nurse, day]

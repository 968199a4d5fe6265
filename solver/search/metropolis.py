"""The inner loop of annealing: random moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np

from solver.search.jit import Floats, Ints, hot, inline
from solver.search.moves import MOVES, NO_CHANGE, SCREENED_SWAP, propose
from solver.search.packing import points
from solver.search.random_numbers import below, fraction
from solver.search.screening import screen_swaps
from solver.search.state import State, evaluate_change, make_change
from solver.search.tables import Tables

DRAWN, EVALUATED, USEFUL = range(3)
FILLED, UNBROKEN, STEPS = range(3)


class Record(NamedTuple):
    """The best roster that annealing has passed, and counts of what it has tried."""

    grid: Ints
    cost: Ints
    """(3,)"""
    moves: Ints
    """(moves, 3) How often each was drawn, was evaluated, and changed the cost when made."""
    steps: Ints
    """(3,) The steps with all shifts filled, with no other hard rule broken, and in all."""


def new_record(state: State) -> Record:
    moves = np.zeros((MOVES, 3), np.int64)
    return Record(state.grid.copy(), state.cost.copy(), moves, np.zeros(3, np.int64))


@hot
def run_metropolis(
    tables: Tables,
    state: State,
    record: Record,
    mix: Ints,
    steps: int,
    temperature: float,
    hard_weights: Floats,
) -> None:
    """Try `steps` random moves, drawn from `mix`, and keep the best roster in `record`."""
    unsaved = False  # the roster is the best so far, but is copied only before it gets worse
    for _ in range(steps):
        move, nurse_a = mix[below(state.random, len(mix))], below(state.random, len(state.grid))
        # The Metropolis test, drawn beforehand so that swaps can be screened against it.
        allowance, screened = -temperature * math.log(fraction(state.random)), NO_CHANGE
        if move == SCREENED_SWAP:
            nurse_b, first, last, refused = screen_swaps(
                tables, state, nurse_a, allowance, hard_weights
            )
            record.moves[move, EVALUATED] += refused
            screened = nurse_b, first, last
        nurse_b, first, last = propose(tables, state, move, nurse_a, screened)
        record.moves[move, DRAWN] += 1
        record.steps[FILLED] += state.cost[1] == 0
        record.steps[UNBROKEN] += state.cost[0] == 0
        if last < first:
            continue
        record.moves[move, EVALUATED] += 1
        delta = evaluate_change(tables, state, nurse_a, nurse_b, first, last)
        if points(delta, hard_weights) > allowance:
            continue
        if unsaved and delta > 0:
            copy_grid(state.grid, record.grid)
            unsaved = False
        make_change(tables, state, nurse_a, nurse_b, first, last, delta)
        record.moves[move, USEFUL] += delta != 0
        if delta < 0 and take_if_better(state.cost, record.cost):
            unsaved = True
    record.steps[STEPS] += steps
    if unsaved:
        copy_grid(state.grid, record.grid)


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

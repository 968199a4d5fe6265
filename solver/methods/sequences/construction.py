"""Stage two: Algorithms 1 and 2 of Brucker et al. (2010)."""

import itertools
import threading
from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from solver.methods.common import empty_grid, shuffled_nurses
from solver.methods.sequences.ranking import Letters, rank_sequences
from solver.search.context import SearchContext
from solver.search.greedy import NEVER, evaluate, fill_day, improve_by_swaps
from solver.search.jit import Ints, hot, inline
from solver.search.packing import unpack
from solver.search.state import State, cost_of, cover_gain, make_change, new_state
from solver.search.tables import Tables
from solver.ward.spec import Spec

PATIENCE = 200
_BATCH = 2000
"""Sequences tried between two looks at the clock."""


class Parameters(Spec):
    swaps: bool = True
    """Greedy swaps on the partial roster, after each nurse."""
    ordering: bool = True
    """Whether nurses who fared worst go first next time; otherwise the order is random."""
    kept: Annotated[int, Field(ge=1)] = 50
    """The best sequences kept for each nurse."""
    threshold_step: Annotated[int, Field(ge=1)] = 5
    final_threshold: Annotated[int, Field(ge=0)] | None = None
    """The last threshold for placing a sequence; twice the typical weight when omitted."""
    longest_swap: Annotated[int, Field(ge=1, le=28)] = 5


class Builder:
    """Builds rosters on `tables`, which may count cover otherwise than the context's own."""

    def __init__(
        self, context: SearchContext, tables: Tables, letters: Letters, parameters: Parameters
    ) -> None:
        self.context, self.tables, self.parameters = context, tables, parameters
        self.ranked = rank_sequences(context.model, letters)
        self.duties = np.array([duty for options in letters for duty in options], np.int16)
        self.options = np.zeros((len(letters), max(map(len, letters))), np.int16)
        for letter, options in enumerate(letters):
            self.options[letter] = np.resize(options, self.options.shape[1])
        halves = context.model.duties.named(*context.model.duties.second_halves)
        self.second_halves = [
            letter for letter, options in enumerate(letters) if options[0] in halves
        ]
        final = parameters.final_threshold
        final = round(2 * context.scales.typical) if final is None else final
        self.thresholds = range(0, final + parameters.threshold_step, parameters.threshold_step)
        context.details["sequences"] = max(len(ranked.penalty) for ranked in self.ranked)

    def build(self, order: Ints, generator: np.random.Generator) -> State:
        state = new_state(self.tables, empty_grid(self.context), generator)
        self.context.finishes(self._steps(state, order, generator))
        return state

    def swap(self, state: State, nurses: Ints, changed: Ints, tables: Tables) -> Iterator[None]:
        """Swap among these nurses until nothing improves. Only changed rows need a second look."""
        moved = np.zeros(len(state.grid), np.int8)
        moved[changed] = 1
        while moved.any():
            nurse = int(moved.argmax())
            moved[nurse] = 0
            improve_by_swaps(tables, state, nurse, nurses, self.parameters.longest_swap, moved)
            yield

    def _steps(self, state: State, order: Ints, generator: np.random.Generator) -> Iterator[None]:
        chosen = {nurse: self._best_sequences(nurse, generator) for nurse in order.tolist()}
        for done, nurse in enumerate(chosen, start=1):
            yield from self._schedule(state, nurse, chosen[nurse], self.thresholds, surplus=False)
            if self.parameters.swaps:
                yield from self.swap(state, order[:done], order[done - 1 : done], self.tables)
        for day in range(state.grid.shape[1]):
            fill_day(self.tables, state, day, self.duties, order)
            yield
        for nurse, sequences in chosen.items():
            yield from self._schedule(state, nurse, sequences, range(-1, 0), surplus=True)
        yield from self.swap(state, order, order, self.tables)

    def _best_sequences(self, nurse: int, generator: np.random.Generator) -> Ints:
        """A nurse's best sequences, with ties at random.

        Shifts in two halves go first among ties, since no repair can place them.
        """
        letters, penalty = self.ranked[nurse]
        kept = min(self.parameters.kept, len(penalty))
        tied = int(np.searchsorted(penalty, penalty[kept - 1], side="right")) if kept else 0
        later = generator.random(tied) + ~np.isin(letters[:tied], self.second_halves).any(axis=1)
        best: Ints = letters[np.argsort(penalty[:tied] + later / 2)[:kept]]
        return best

    def _schedule(
        self, state: State, nurse: int, sequences: Ints, thresholds: range, *, surplus: bool
    ) -> Iterator[None]:
        for threshold, first in itertools.product(thresholds, range(0, len(sequences), _BATCH)):
            batch = sequences[first : first + _BATCH]
            _place(self.tables, state, nurse, batch, self.options, threshold, surplus)
            yield


def iterate(context: SearchContext, builder: Builder, finish: Callable[[State], State]) -> None:
    """Build rosters again and again on each thread (Algorithm 1).

    `finish` turns a built roster into one on the context's tables.
    """
    lock = threading.Lock()
    context.details["iterations"] = 0

    def run_thread(number: int) -> None:
        generator = context.generator(number)
        order, idle = shuffled_nurses(context, generator), 0
        for _ in itertools.islice(itertools.count(), context.budget.iterations):
            state = finish(builder.build(order, generator))
            idle = 0 if context.offer(state.grid, cost_of(state)) else idle + 1
            with lock:
                context.details["iterations"] += 1
            if context.is_over() or idle == PATIENCE:
                return
            order = shuffled_nurses(context, generator)
            if builder.parameters.ordering:
                order = order[np.argsort(-state.row_cost[order], kind="stable")]

    context.on_each_thread(run_thread)


@hot
def _place(
    tables: Tables,
    state: State,
    nurse: int,
    sequences: Ints,
    options: Ints,
    threshold: int,
    surplus: bool,
) -> None:
    """Place each sequence wherever the days are free and it costs at most the threshold."""
    days = state.grid.shape[1]
    for sequence in sequences:
        length = 0
        while length < len(sequence) and sequence[length] >= 0:
            length += 1
        for start in range(1 - length, days):
            first, last = max(start, 0), min(start + length, days) - 1
            helps = 0
            for day in range(first, last + 1):
                gain = _propose(tables, state, nurse, day, options[sequence[day - start]])
                if gain > 0 or (gain == 0 and not surplus):
                    break
                helps += gain
            else:
                delta = evaluate(tables, state, nurse, -1, first, last)
                broken, _, penalty = unpack(delta - helps)
                if broken < 0 or (broken == 0 and penalty <= threshold):
                    make_change(tables, state, nurse, -1, first, last, delta)


@inline
def _propose(tables: Tables, state: State, nurse: int, day: int, duties: Ints) -> int:
    """Propose whichever of the duties cover needs most, and return its effect on cover."""
    lowest = NEVER
    for duty in duties:
        if (
            not state.grid[nurse, day]
            and tables.cells.substitute[tables.cells.kind[nurse, day], duty] == duty
        ):
            gain = cover_gain(tables.covers, state, nurse, day, duty)
            if gain < lowest:
                lowest, state.proposal[0, day] = gain, duty
    return lowest

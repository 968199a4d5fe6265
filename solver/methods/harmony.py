"""The harmony search hyper-heuristic of Anwar, Awadallah, Khader and Al-Betar.

One memory holds rosters, built by heuristic ordering; another holds sequences of low-level
heuristics. An iteration improvises a sequence from the second, applies it to a roster from the
first, and keeps both if the roster has improved.

Departures from the paper:

- It takes its heuristics from an earlier paper, and says only that they keep the roster feasible.
  Here each keeps its change only if the roster is no worse; ten blind changes almost never help.
- For its first rosters it only cites the heuristic ordering of Burke et al. (2008). The weights of
  ours are our own: shifts that few can work go first, then nights, weekends and the earlier days.
- A roster that is as good as the one it came from replaces it too, though its sequence is not
  remembered. With Algorithm 2's strict test every roster in the memory sticks within a second.
- h3 swaps stretches of growing length from a random day, up to four weeks.
- Its heuristics never add or remove a shift, which suits exact cover. On other wards, half of the
  uses of h1 change a single cell instead.
"""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solver.i18n import N_
from solver.methods.common import empty_grid, shuffled_nurses, single_duties
from solver.scoring.report import Cost
from solver.search.context import SearchContext
from solver.search.greedy import evaluate_cell, fill_day, set_cell, swap_if_below
from solver.search.jit import Ints, hot
from solver.search.metropolis import copy_grid, take_if_better
from solver.search.random_numbers import another, below, fraction
from solver.search.state import State, rescore
from solver.search.tables import Tables
from solver.ward.spec import Spec

HEURISTICS = (
    N_("h1 move one shift"),
    N_("h2 swap one shift"),
    N_("h3 shuffle"),
    N_("h4 do nothing"),
)
MOVE, SWAP, SHUFFLE, NOTHING = range(len(HEURISTICS))
ITERATIONS = 50_000
ABLE_SHARE_WEIGHT, NIGHT_WEIGHT, WEEKEND_WEIGHT, DAY_WEIGHT = 2, 1, 0.5, 0.001
"""What makes a shift easy or hard to fill, in the first ordering."""


class Parameters(Spec):
    memory_size: Annotated[int, Field(ge=1, le=1000)] = 10
    """The size of the harmony memory: the paper's HMS."""
    consideration_rate: Annotated[float, Field(ge=0, le=1)] = 0.99
    """The chance of taking a heuristic from the memory: the paper's HMCR."""
    length: Annotated[int, Field(ge=1, le=1000)] = 10
    """The number of heuristics in a sequence: the paper's HML."""


class Memory(NamedTuple):
    heuristics: Ints
    """(size + 1, length) The last row is the sequence being improvised."""
    grids: Ints
    """(size, nurses, days)"""
    costs: Ints
    """(size, 3)"""
    used: Ints
    """(heuristics,)"""


def run(context: SearchContext, parameters: Parameters) -> None:
    generator, size = context.generator(), parameters.memory_size
    states = [context.state(context.start, generator)] if context.has_start else []
    states += [_construct(context, generator) for _ in range(size - len(states))]
    memory = Memory(
        heuristics=generator.integers(len(HEURISTICS), size=(size + 1, parameters.length)),
        grids=np.array([state.grid for state in states]),
        costs=np.array([state.cost for state in states]),
        used=np.zeros(len(HEURISTICS), np.int64),
    )
    exact_cover = all(
        slot.demand.min == slot.demand.max or slot.demand.max == 0 for slot in context.model.slots
    )
    left, batch = context.budget.iterations or ITERATIONS, max(1, 200_000 // context.start.size)
    while True:
        costs = [Cost(*cost) for cost in memory.costs.tolist()]
        context.offer(memory.grids[costs.index(min(costs))], min(costs))
        if left <= 0 or context.is_over():
            break
        rate = float(parameters.consideration_rate)
        _improvise(context.tables, states[0], memory, min(batch, left), rate, exact_cover)
        left -= batch
    context.details["heuristics_used"] = dict(zip(HEURISTICS, memory.used.tolist(), strict=True))


def _construct(context: SearchContext, generator: np.random.Generator) -> State:
    """Heuristic ordering: the hardest shifts first, each to the nurse whom it costs least."""
    model, state = context.model, context.state(empty_grid(context), generator)
    cells, weekend = context.tables.cells, model.period.on(model.problem.weekend)
    able = (cells.substitute == np.arange(len(model.duties)))[cells.kind].sum(axis=0) / len(
        state.grid
    )

    def ease(slot: tuple[int, int]) -> float:
        day, duty = slot
        return (
            ABLE_SHARE_WEIGHT * float(able[day, duty])
            - NIGHT_WEIGHT * (duty in model.duties.nights)
            - WEEKEND_WEIGHT * (day in weekend)
            + DAY_WEIGHT * day
        )

    duties = single_duties(context)
    for day, duty in sorted(
        ((day, int(duty)) for day in model.period.days for duty in duties), key=ease
    ):
        if not context.is_over():
            fill_day(
                context.tables,
                state,
                day,
                duties[duty - 1 : duty],
                shuffled_nurses(context, generator),
            )
    return state


@hot
def _improvise(
    tables: Tables, state: State, memory: Memory, iterations: int, rate: float, exact_cover: bool
) -> None:
    """Improvise sequences of heuristics and update the memory: steps 3 and 4 of the paper."""
    size, length = len(memory.grids), memory.heuristics.shape[1]
    for _ in range(iterations):
        chosen = below(state.random, size)
        copy_grid(memory.grids[chosen], state.grid)
        rescore(tables, state)
        for position in range(length):
            if fraction(state.random) <= rate:
                heuristic = memory.heuristics[below(state.random, size), position]
            else:
                heuristic = below(state.random, len(memory.used))
            memory.heuristics[size, position] = heuristic
            memory.used[heuristic] += 1
            if heuristic == SHUFFLE:
                _shuffle(tables, state)
            elif heuristic == MOVE and not exact_cover and below(state.random, 2):
                _change_one_shift(tables, state)
            elif heuristic != NOTHING:
                _pass_one_shift(tables, state, heuristic == SWAP)
        improved = take_if_better(state.cost, memory.costs[chosen])
        if improved or _same(state.cost, memory.costs[chosen]):
            copy_grid(state.grid, memory.grids[chosen])
            for position in range(length if improved else 0):
                memory.heuristics[chosen, position] = memory.heuristics[size, position]


@hot
def _same(one: Ints, other: Ints) -> bool:
    return bool(one[0] == other[0] and one[1] == other[1] and one[2] == other[2])


@hot
def _pass_one_shift(tables: Tables, state: State, in_return: bool) -> None:
    """h1 gives a shift to a nurse who is off; h2 exchanges it for another on the same day."""
    nurses, days = state.grid.shape
    for _ in range(50):
        nurse_a, day = below(state.random, nurses), below(state.random, days)
        nurse_b = another(state.random, nurses, nurse_a)
        if (
            state.grid[nurse_a, day]
            and state.grid[nurse_a, day] != state.grid[nurse_b, day]
            and (state.grid[nurse_b, day] > 0) == in_return
        ):
            swap_if_below(tables, state, nurse_a, nurse_b, day, day, 1)
            return


@hot
def _change_one_shift(tables: Tables, state: State) -> None:
    nurse, day = below(state.random, len(state.grid)), below(state.random, state.grid.shape[1])
    kind = tables.cells.kind[nurse, day]
    duty = int(tables.cells.choices[kind, below(state.random, tables.cells.choice_count[kind])])
    if evaluate_cell(tables, state, nurse, day, duty) <= 0:
        set_cell(tables, state, nurse, day, duty)


@hot
def _shuffle(tables: Tables, state: State) -> None:
    """h3: the worst nurse and a random one try exchanging one day, then two, and so on."""
    nurses, days = state.grid.shape
    worst = below(state.random, nurses)
    for nurse in range(nurses):
        if state.row_cost[nurse] > state.row_cost[worst]:
            worst = nurse
    other, start = another(state.random, nurses, worst), below(state.random, days)
    for length in range(1, min(days, 28) + 1):
        first = min(start, days - length)
        swap_if_below(tables, state, worst, other, first, first + length - 1, 1)

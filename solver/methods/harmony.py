"""The harmony search hyper-heuristic of Anwar, Awadallah, Khader and Al-Betar.

One memory holds rosters, built by heuristic ordering; another holds sequences of low-level
heuristics. An iteration improvises a sequence from the second, applies it to a roster from the
first, and keeps both if the roster has improved.

Departures from the paper:

- It takes its heuristics from an earlier paper, and says only that they keep the roster feasible.
  Here each keeps its change only if the roster is no worse; ten blind changes almost never help.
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
from solver.search.chance import another, below, fraction
from solver.search.context import SearchContext
from solver.search.greedy import fill_day, price_cell, set_cell, swap_if_below
from solver.search.jit import Ints, hot
from solver.search.state import State, rescore
from solver.search.tables import Tables
from solver.search.walk import copy_grid, take_if_better
from solver.ward.spec import Spec

HEURISTICS = (
    N_("h1 move one shift"),
    N_("h2 swap one shift"),
    N_("h3 shuffle"),
    N_("h4 do nothing"),
)
MOVE, SWAP, SHUFFLE, NOTHING = range(len(HEURISTICS))
ITERATIONS = 50_000


class Parameters(Spec):
    memory_size: Annotated[int, Field(ge=1, le=1000)] = 10
    """HMS."""
    consideration_rate: Annotated[float, Field(ge=0, le=1)] = 0.99
    """HMCR."""
    length: Annotated[int, Field(ge=1, le=1000)] = 10
    """HML."""


class Memory(NamedTuple):
    heuristics: Ints
    """(size + 1, length) The last row is the sequence being improvised."""
    grids: Ints
    """(size, nurses, days)"""
    costs: Ints
    """(size, 3)"""
    used: Ints
    """(heuristics,)"""


def run(attempt: SearchContext, parameters: Parameters) -> None:
    generator, size = attempt.generator(), parameters.memory_size
    states = [attempt.state(attempt.start, generator)] if attempt.has_start else []
    states += [_construct(attempt, generator) for _ in range(size - len(states))]
    memory = Memory(
        heuristics=generator.integers(len(HEURISTICS), size=(size + 1, parameters.length)),
        grids=np.array([state.grid for state in states]),
        costs=np.array([state.cost for state in states]),
        used=np.zeros(len(HEURISTICS), np.int64),
    )
    exact_cover = all(
        slot.demand.min == slot.demand.max or slot.demand.max == 0 for slot in attempt.model.slots
    )
    left, batch = attempt.budget.iterations or ITERATIONS, max(1, 200_000 // attempt.start.size)
    while True:
        costs = [Cost(*cost) for cost in memory.costs.tolist()]
        attempt.offer(memory.grids[costs.index(min(costs))], min(costs))
        if left <= 0 or attempt.is_over():
            break
        rate = float(parameters.consideration_rate)
        _improvise(attempt.tables, states[0], memory, min(batch, left), rate, exact_cover)
        left -= batch
    attempt.details["heuristics_used"] = dict(zip(HEURISTICS, memory.used.tolist(), strict=True))


def _construct(attempt: SearchContext, generator: np.random.Generator) -> State:
    """Heuristic ordering: the hardest shifts first, each to the nurse whom it costs least."""
    model, state = attempt.model, attempt.state(empty_grid(attempt), generator)
    cells, weekend = attempt.tables.cells, model.period.on(model.problem.weekend)
    able = (cells.stand_in == np.arange(len(model.duties)))[cells.kind].sum(axis=0) / len(
        state.grid
    )

    def ease(slot: tuple[int, int]) -> float:
        day, duty = slot
        return (
            2 * float(able[day, duty])
            - (duty in model.duties.nights)
            - 0.5 * (day in weekend)
            + 0.001 * day
        )

    duties = single_duties(attempt)
    for day, duty in sorted(
        ((day, int(duty)) for day in model.period.days for duty in duties), key=ease
    ):
        if not attempt.is_over():
            fill_day(
                attempt.tables,
                state,
                day,
                duties[duty - 1 : duty],
                shuffled_nurses(attempt, generator),
            )
    return state


@hot
def _improvise(
    t: Tables, s: State, memory: Memory, iterations: int, rate: float, exact_cover: bool
) -> None:
    """Steps 3 and 4 of the paper."""
    size, length = len(memory.grids), memory.heuristics.shape[1]
    for _ in range(iterations):
        chosen = below(s.random, size)
        copy_grid(memory.grids[chosen], s.grid)
        rescore(t, s)
        for position in range(length):
            if fraction(s.random) <= rate:
                heuristic = memory.heuristics[below(s.random, size), position]
            else:
                heuristic = below(s.random, len(memory.used))
            memory.heuristics[size, position] = heuristic
            memory.used[heuristic] += 1
            if heuristic == SHUFFLE:
                _shuffle(t, s)
            elif heuristic == MOVE and not exact_cover and below(s.random, 2):
                _change_one_shift(t, s)
            elif heuristic != NOTHING:
                _pass_one_shift(t, s, heuristic == SWAP)
        improved = take_if_better(s.cost, memory.costs[chosen])
        if improved or _same(s.cost, memory.costs[chosen]):
            copy_grid(s.grid, memory.grids[chosen])
            for position in range(length if improved else 0):
                memory.heuristics[chosen, position] = memory.heuristics[size, position]


@hot
def _same(one: Ints, other: Ints) -> bool:
    return bool(one[0] == other[0] and one[1] == other[1] and one[2] == other[2])


@hot
def _pass_one_shift(t: Tables, s: State, in_return: bool) -> None:
    """h1 gives a shift to a nurse who is off; h2 exchanges it for another on the same day."""
    nurses, days = s.grid.shape
    for _ in range(50):
        a, day = below(s.random, nurses), below(s.random, days)
        b = another(s.random, nurses, a)
        if (
            s.grid[a, day]
            and s.grid[a, day] != s.grid[b, day]
            and (s.grid[b, day] > 0) == in_return
        ):
            swap_if_below(t, s, a, b, day, day, 1)
            return


@hot
def _change_one_shift(t: Tables, s: State) -> None:
    nurse, day = below(s.random, len(s.grid)), below(s.random, s.grid.shape[1])
    kind = t.cells.kind[nurse, day]
    duty = int(t.cells.choices[kind, below(s.random, t.cells.choice_count[kind])])
    if price_cell(t, s, nurse, day, duty) <= 0:
        set_cell(t, s, nurse, day, duty)


@hot
def _shuffle(t: Tables, s: State) -> None:
    """h3: the worst nurse and a random one try exchanging one day, then two, and so on."""
    nurses, days = s.grid.shape
    worst = below(s.random, nurses)
    for nurse in range(nurses):
        if s.row_cost[nurse] > s.row_cost[worst]:
            worst = nurse
    other, start = another(s.random, nurses, worst), below(s.random, days)
    for length in range(1, min(days, 28) + 1):
        first = min(start, days - length)
        swap_if_below(t, s, worst, other, first, first + length - 1, 1)

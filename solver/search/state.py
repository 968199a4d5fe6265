"""A roster under search, and the kernels that evaluate and make a change to it.

A change puts `state.proposal[0]` into the row of `nurse_a` and, unless `nurse_b` is -1,
`state.proposal[1]` into that of `nurse_b`, from day `first` to day `last` inclusive.
"""

from typing import NamedTuple

import numpy as np

from solver.primitives import MOST_RISES
from solver.scoring.report import Cost
from solver.search.jit import Ints, hot, index, inline
from solver.search.packing import split, unpack
from solver.search.tables import Counters, Covers, Pairs, Tables


class State(NamedTuple):
    grid: Ints
    """(nurses, days)"""
    node: Ints
    """(automata, days + 1) Where each automaton stands before each day."""
    prefix_cost: Ints
    """(automata, days + 1) What it has cost before each day."""
    total: Ints
    """(counters,)"""
    total_cost: Ints
    """(counters,) What each total costs."""
    staffed: Ints
    """(days, slots)"""
    row_cost: Ints
    """(nurses,) Packed; without cover and pairs."""
    cost: Ints
    """(3,) Broken, unfilled and penalty."""
    proposal: Ints
    """(2, days)"""
    random: np.ndarray
    """(1,) The generator's state."""


def new_state(tables: Tables, grid: Ints, generator: np.random.Generator) -> State:
    nurses, days = grid.shape
    automata = len(tables.automata.start)
    state = State(
        grid=np.array(grid, np.int16),
        node=np.zeros((automata, days + 1), np.int32),
        prefix_cost=np.zeros((automata, days + 1), np.int64),
        total=np.zeros(len(tables.counters.row), np.int64),
        total_cost=np.zeros(len(tables.counters.row), np.int64),
        staffed=np.zeros(tables.covers.empty.shape, np.int32),
        row_cost=np.zeros(nurses, np.int64),
        cost=np.zeros(3, np.int64),
        proposal=np.zeros((2, days), np.int16),
        random=generator.integers(1, 2**63, 1).astype(np.uint64),
    )
    rescore(tables, state)
    return state


def cost_of(state: State) -> Cost:
    return Cost(*state.cost.tolist())


def forced_breaches(tables: Tables) -> Ints:
    """Each nurse's units of hard rules that history, leave and locks break whatever the row."""
    cells, automata = tables.cells, tables.automata
    in_cells = split(np.take_along_axis(cells.cost, cells.choices[:, :1], axis=1))[0]
    in_automata = np.add.reduceat(split(automata.base)[0], automata.of_nurse[:-1])
    forced: Ints = in_automata + in_cells[cells.kind, 0].sum(axis=1)
    return forced


def within_choices(tables: Tables, grid: Ints) -> Ints:
    """The grid with every cell that the search may not hold replaced by one that it may."""
    cells = tables.cells
    nearest = cells.substitute[cells.kind, grid]
    return np.where(nearest < 0, cells.choices[cells.kind, 0], nearest)


@hot
def rescore(tables: Tables, state: State) -> None:
    """Work out everything in the state from its grid."""
    nurses, days = state.grid.shape
    for part in range(3):
        state.cost[part] = 0
    for day in range(days):
        for slot in range(state.staffed.shape[1]):
            state.staffed[day, slot] = 0
        for slot in range(state.staffed.shape[1]):
            _add(state, tables.covers.empty[day, slot])
        for nurse in range(nurses):
            _add(state, _staff(tables.covers, state, nurse, day, state.grid[nurse, day], 1))
    for nurse in range(nurses):
        _score_row(tables, state, nurse, 0)
        _add(state, state.row_cost[nurse])
    for pair in range(len(tables.pairs.spec)):
        _add(state, _pair_cost(tables.pairs, state, pair))


@inline
def evaluate_change(
    tables: Tables, state: State, nurse_a: int, nurse_b: int, first: int, last: int
) -> int:
    """How much the proposal would change the cost, packed. The state is left as it was."""
    delta = evaluate_row(tables, state, nurse_a, 0, first, last)
    if nurse_b >= 0:
        delta += evaluate_row(tables, state, nurse_b, 1, first, last)
    if not _keeps_cover(tables.covers, state, nurse_a, nurse_b, first, last):
        for day in range(index(first), index(last + 1)):
            delta += _evaluate_cover(tables.covers, state, nurse_a, nurse_b, day)
    if len(tables.pairs.spec):
        delta -= _pairs_near(tables.pairs, state, nurse_a, nurse_b, first, last)
        _exchange(state, nurse_a, nurse_b, first, last)
        delta += _pairs_near(tables.pairs, state, nurse_a, nurse_b, first, last)
        _exchange(state, nurse_a, nurse_b, first, last)
    return delta


@hot
def make_change(
    tables: Tables, state: State, nurse_a: int, nurse_b: int, first: int, last: int, delta: int
) -> None:
    """Carry out the proposal. Afterwards the proposal holds the old cells, ready to undo it."""
    for side in range(1 + (nurse_b >= 0)):
        nurse = nurse_b if side else nurse_a
        for day in range(first, last + 1):
            _staff(tables.covers, state, nurse, day, state.grid[nurse, day], -1)
            _staff(tables.covers, state, nurse, day, state.proposal[side, day], 1)
    _exchange(state, nurse_a, nurse_b, first, last)
    for side in range(1 + (nurse_b >= 0)):
        _score_row(tables, state, nurse_b if side else nurse_a, first)
    _add(state, delta)


@inline
def evaluate_row(tables: Tables, state: State, nurse: int, side: int, first: int, last: int) -> int:
    """The part of a change that concerns one nurse alone."""
    automata, counters = tables.automata, tables.counters
    own, days = index(nurse), index(state.grid.shape[1])
    since, until = index(first), index(last + 1)
    delta = 0
    for day in range(since, until):
        kind = index(tables.cells.kind[own, day])
        delta += tables.cells.cost[kind, index(state.proposal[side, day])]
        delta -= tables.cells.cost[kind, index(state.grid[own, day])]
    for automaton in range(index(automata.of_nurse[own]), index(automata.of_nurse[own + 1])):
        node = state.node[automaton, since]
        for day in range(since, until):
            arc = index(node + automata.symbol[index(state.proposal[side, day])])
            delta += automata.cost[arc]
            node = automata.next[arc]
        day = until
        # Once back on the stored path, the rest of the row costs what it did.
        while day < days and node != state.node[automaton, day]:
            arc = index(node + automata.symbol[index(state.grid[own, day])])
            delta += automata.cost[arc]
            node = automata.next[arc]
            day = index(day + 1)
        delta -= state.prefix_cost[automaton, day] - state.prefix_cost[automaton, since]
    for counter in range(index(counters.of_nurse[own]), index(counters.of_nurse[own + 1])):
        change = 0
        for day in range(since, until):
            row = index(counters.row[counter, day])
            change += counters.amount[row, index(state.proposal[side, day])]
            change -= counters.amount[row, index(state.grid[own, day])]
        if change:
            delta += (
                counter_cost(counters, counter, state.total[counter] + change)
                - state.total_cost[counter]
            )
    return delta


@inline
def _keeps_cover(
    covers: Covers, state: State, nurse_a: int, nurse_b: int, first: int, last: int
) -> bool:
    """Whether the two nurses are of one team and only exchange duties."""
    if nurse_b < 0 or covers.team[index(nurse_a)] != covers.team[index(nurse_b)]:
        return False
    keeps = True
    for day in range(index(first), index(last + 1)):
        old_a, old_b = state.grid[index(nurse_a), day], state.grid[index(nurse_b), day]
        new_a, new_b = state.proposal[0, day], state.proposal[1, day]
        keeps &= (old_a + old_b == new_a + new_b) & ((new_a == old_a) | (new_a == old_b))
    return keeps


@inline
def counter_cost(counters: Counters, counter: int, total: int) -> int:
    cost = 0
    for entry in range(index(counters.limits_of[counter]), index(counters.limits_of[counter + 1])):
        limits = counters.limits[entry]
        scaled = total * limits[0]
        miss = max(limits[1] - scaled, scaled - limits[2])
        units = miss if miss > limits[5] else 0
        if limits[3] != 1 and units:
            units = (miss + limits[4]) // limits[3]
        if limits[8] and units > limits[8]:
            rises = min((units - 1) // limits[8], MOST_RISES - 1)
            units = (rises + 1) * units - limits[8] * rises * (rises + 1) // 2
        cost += min(units, limits[6]) * limits[7]
    return cost


@inline
def cover_gain(covers: Covers, state: State, nurse: int, day: int, duty: int) -> int:
    """What adding a nurse on this duty would do to the cost of cover."""
    gain = _staff(covers, state, nurse, day, duty, 1)
    _staff(covers, state, nurse, day, duty, -1)
    return gain


@inline
def _staff(covers: Covers, state: State, nurse: int, day: int, duty: int, sign: int) -> int:
    """Count a nurse in or out of a duty's slots, and return the change in cost."""
    team, cap = index(covers.team[index(nurse)]), covers.gain.shape[2] - 1
    delta = 0
    for entry in range(covers.slots.shape[2]):
        slot = index(covers.slots[team, index(duty), entry])
        fewer = state.staffed[index(day), slot] + min(sign, 0)
        state.staffed[index(day), slot] += sign
        delta += sign * covers.gain[index(day), slot, index(min(fewer, cap))]
    return delta


@inline
def _evaluate_cover(covers: Covers, state: State, nurse_a: int, nurse_b: int, day: int) -> int:
    old_a, new_a = state.grid[index(nurse_a), day], state.proposal[0, day]
    old_b, new_b = (
        (state.grid[index(nurse_b), day], state.proposal[1, day])
        if nurse_b >= 0
        else (old_a, old_a)
    )
    if old_a == new_a and old_b == new_b:
        return 0
    delta = _staff(covers, state, nurse_a, day, old_a, -1) + _staff(
        covers, state, nurse_a, day, new_a, 1
    )
    if old_b != new_b:
        delta += _staff(covers, state, nurse_b, day, old_b, -1) + cover_gain(
            covers, state, nurse_b, day, new_b
        )
        _staff(covers, state, nurse_b, day, old_b, 1)
    _staff(covers, state, nurse_a, day, new_a, -1)
    _staff(covers, state, nurse_a, day, old_a, 1)
    return delta


@inline
def _score_row(tables: Tables, state: State, nurse: int, first: int) -> None:
    """Bring a nurse's automata, counters and cost up to date; nothing changed before `first`."""
    days = state.grid.shape[1]
    automata, counters = tables.automata, tables.counters
    cost = 0
    for automaton in range(automata.of_nurse[nurse], automata.of_nurse[nurse + 1]):
        state.node[automaton, 0], state.prefix_cost[automaton, 0] = (
            automata.start[automaton],
            automata.base[automaton],
        )
        for day in range(first, days):
            arc = state.node[automaton, day] + automata.symbol[state.grid[nurse, day]]
            state.node[automaton, day + 1] = automata.next[arc]
            state.prefix_cost[automaton, day + 1] = (
                state.prefix_cost[automaton, day] + automata.cost[arc]
            )
        cost += state.prefix_cost[automaton, days]
    for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
        total = 0
        for day in range(days):
            total += counters.amount[counters.row[counter, day], state.grid[nurse, day]]
        state.total[counter], state.total_cost[counter] = (
            total,
            counter_cost(counters, counter, total),
        )
        cost += state.total_cost[counter]
    for day in range(days):
        cost += tables.cells.cost[tables.cells.kind[nurse, day], state.grid[nurse, day]]
    state.row_cost[nurse] = cost


@inline
def _exchange(state: State, nurse_a: int, nurse_b: int, first: int, last: int) -> None:
    for day in range(first, last + 1):
        state.grid[nurse_a, day], state.proposal[0, day] = (
            state.proposal[0, day],
            state.grid[nurse_a, day],
        )
        if nurse_b >= 0:
            state.grid[nurse_b, day], state.proposal[1, day] = (
                state.proposal[1, day],
                state.grid[nurse_b, day],
            )


@inline
def _pairs_near(
    pairs: Pairs, state: State, nurse_a: int, nurse_b: int, first: int, last: int
) -> int:
    """The cost of the pairs that a change can touch, each counted once."""
    since, until = max(first - 1, 0), min(last + 2, state.grid.shape[1])
    cost = 0
    for side in range(1 + (nurse_b >= 0)):
        nurse = nurse_b if side else nurse_a
        for entry in range(pairs.range_of[nurse, since], pairs.range_of[nurse, until]):
            pair = pairs.involving[entry]
            if not side or not _is_in_pair(pairs, pair, nurse_a):
                cost += _pair_cost(pairs, state, pair)
    return cost


@inline
def _is_in_pair(pairs: Pairs, pair: int, nurse: int) -> bool:
    is_in = pairs.spec[pair, 0] == nurse
    for entry in range(pairs.spec[pair, 1]):
        is_in |= pairs.others[pair, entry] == nurse
    return bool(is_in)


@inline
def _pair_cost(pairs: Pairs, state: State, pair: int) -> int:
    spec = pairs.spec[pair]
    nurse, day = spec[0], spec[2]
    if not pairs.sets[spec[5], state.grid[nurse, day]]:
        return 0
    meets = False
    for entry in range(spec[1]):
        other = pairs.others[pair, entry]
        for offset in range(-1, 2):
            if spec[7 + offset] and pairs.sets[spec[7 + offset], state.grid[other, day + offset]]:
                meets = True
    return int(spec[4]) if meets != bool(spec[3]) else 0


@inline
def _add(state: State, packed: int) -> None:
    broken, unfilled, penalty = unpack(packed)
    state.cost[0] += broken
    state.cost[1] += unfilled
    state.cost[2] += penalty


@hot
def own_cost(tables: Tables, nurse: int, row: Ints) -> int:
    """What a row costs under its nurse's own rules, packed."""
    automata, counters, cost = tables.automata, tables.counters, 0
    for automaton in range(automata.of_nurse[nurse], automata.of_nurse[nurse + 1]):
        node = automata.start[automaton]
        cost += automata.base[automaton]
        for duty in row:
            cost += automata.cost[node + automata.symbol[duty]]
            node = automata.next[node + automata.symbol[duty]]
    for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
        total = 0
        for day in range(len(row)):
            total += counters.amount[counters.row[counter, day], row[day]]
        cost += counter_cost(counters, counter, total)
    for day in range(len(row)):
        cost += tables.cells.cost[tables.cells.kind[nurse, day], row[day]]
    return cost

"""A roster under search, and the kernels that price and make a change to it.

A change puts `state.proposal[0]` into the row of nurse `a` and, unless `b` is -1,
`state.proposal[1]` into that of `b`, from day `first` to day `last` inclusive.
"""

from typing import NamedTuple

import numpy as np

from solver.scoring.report import Cost
from solver.search.jit import Ints, hot, index, inline
from solver.search.packing import split, unpack
from solver.search.tables import Counters, Covers, Pairs, Tables


class State(NamedTuple):
    grid: Ints
    """(nurses, days)"""
    node: Ints
    """(tracks, days + 1) Where each track stands before each day."""
    paid: Ints
    """(tracks, days + 1) What it has cost before each day."""
    total: Ints
    """(counters,)"""
    charge: Ints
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
    tracks = len(tables.tracks.start)
    state = State(
        grid=np.array(grid, np.int16),
        node=np.zeros((tracks, days + 1), np.int32),
        paid=np.zeros((tracks, days + 1), np.int64),
        total=np.zeros(len(tables.counters.row), np.int64),
        charge=np.zeros(len(tables.counters.row), np.int64),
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


def forced_breaches(tables: Tables) -> int:
    """Units of hard rules that history, leave and locks break whatever the rest of the roster."""
    cells = tables.cells
    in_cells = split(np.take_along_axis(cells.cost, cells.choices[:, :1], axis=1))[0]
    return int(split(tables.tracks.base)[0].sum() + in_cells[cells.kind].sum())


def within_choices(tables: Tables, grid: Ints) -> Ints:
    """The grid with every cell that the search may not hold replaced by one that it may."""
    cells = tables.cells
    nearest = cells.stand_in[cells.kind, grid]
    return np.where(nearest < 0, cells.choices[cells.kind, 0], nearest)


@hot
def rescore(t: Tables, s: State) -> None:
    """Work out everything in the state from its grid."""
    nurses, days = s.grid.shape
    for part in range(3):
        s.cost[part] = 0
    for day in range(days):
        for slot in range(s.staffed.shape[1]):
            s.staffed[day, slot] = 0
        for slot in range(s.staffed.shape[1]):
            _add(s, t.covers.empty[day, slot])
        for nurse in range(nurses):
            _add(s, _staff(t.covers, s, nurse, day, s.grid[nurse, day], 1))
    for nurse in range(nurses):
        _score_row(t, s, nurse, 0)
        _add(s, s.row_cost[nurse])
    for pair in range(len(t.pairs.spec)):
        _add(s, _pair_cost(t.pairs, s, pair))


@inline
def price_change(t: Tables, s: State, a: int, b: int, first: int, last: int) -> int:
    """By how much the proposal would change the cost, packed. The state is left as it was."""
    delta = price_row(t, s, a, 0, first, last)
    if b >= 0:
        delta += price_row(t, s, b, 1, first, last)
    if not _keeps_cover(t.covers, s, a, b, first, last):
        for day in range(index(first), index(last + 1)):
            delta += _price_cover(t.covers, s, a, b, day)
    if len(t.pairs.spec):
        delta -= _pairs_near(t.pairs, s, a, b, first, last)
        _exchange(s, a, b, first, last)
        delta += _pairs_near(t.pairs, s, a, b, first, last)
        _exchange(s, a, b, first, last)
    return delta


@hot
def make_change(t: Tables, s: State, a: int, b: int, first: int, last: int, delta: int) -> None:
    """Carry out the proposal. Afterwards the proposal holds the old cells, ready to undo it."""
    for side in range(1 + (b >= 0)):
        nurse = b if side else a
        for day in range(first, last + 1):
            _staff(t.covers, s, nurse, day, s.grid[nurse, day], -1)
            _staff(t.covers, s, nurse, day, s.proposal[side, day], 1)
    _exchange(s, a, b, first, last)
    for side in range(1 + (b >= 0)):
        _score_row(t, s, b if side else a, first)
    _add(s, delta)


@inline
def price_row(t: Tables, s: State, nurse: int, side: int, first: int, last: int) -> int:
    """The part of a change that concerns one nurse alone."""
    tracks, counters = t.tracks, t.counters
    her, days = index(nurse), index(s.grid.shape[1])
    since, until = index(first), index(last + 1)
    delta = 0
    for day in range(since, until):
        kind = index(t.cells.kind[her, day])
        delta += t.cells.cost[kind, index(s.proposal[side, day])]
        delta -= t.cells.cost[kind, index(s.grid[her, day])]
    for track in range(index(tracks.of_nurse[her]), index(tracks.of_nurse[her + 1])):
        node = s.node[track, since]
        for day in range(since, until):
            arc = index(node + tracks.symbol[index(s.proposal[side, day])])
            delta += tracks.cost[arc]
            node = tracks.next[arc]
        day = until
        # Once back on the stored path, the rest of the row costs what it did.
        while day < days and node != s.node[track, day]:
            arc = index(node + tracks.symbol[index(s.grid[her, day])])
            delta += tracks.cost[arc]
            node = tracks.next[arc]
            day = index(day + 1)
        delta -= s.paid[track, day] - s.paid[track, since]
    for counter in range(index(counters.of_nurse[her]), index(counters.of_nurse[her + 1])):
        change = 0
        for day in range(since, until):
            row = index(counters.row[counter, day])
            change += counters.amount[row, index(s.proposal[side, day])]
            change -= counters.amount[row, index(s.grid[her, day])]
        if change:
            delta += counter_cost(counters, counter, s.total[counter] + change) - s.charge[counter]
    return delta


@inline
def _keeps_cover(covers: Covers, s: State, a: int, b: int, first: int, last: int) -> bool:
    """Whether the two are of one team and only exchange duties."""
    if b < 0 or covers.team[index(a)] != covers.team[index(b)]:
        return False
    keeps = True
    for day in range(index(first), index(last + 1)):
        old_a, old_b = s.grid[index(a), day], s.grid[index(b), day]
        new_a, new_b = s.proposal[0, day], s.proposal[1, day]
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
        cost += min(units, limits[6]) * limits[7]
    return cost


@inline
def cover_gain(covers: Covers, s: State, nurse: int, day: int, duty: int) -> int:
    """What adding her on this duty would do to the cost of cover."""
    gain = _staff(covers, s, nurse, day, duty, 1)
    _staff(covers, s, nurse, day, duty, -1)
    return gain


@inline
def _staff(covers: Covers, s: State, nurse: int, day: int, duty: int, sign: int) -> int:
    """Count a nurse in or out of a duty's slots, and return the change in cost."""
    team, cap = index(covers.team[index(nurse)]), covers.gain.shape[2] - 1
    delta = 0
    for entry in range(covers.slots.shape[2]):
        slot = index(covers.slots[team, index(duty), entry])
        fewer = s.staffed[index(day), slot] + min(sign, 0)
        s.staffed[index(day), slot] += sign
        delta += sign * covers.gain[index(day), slot, index(min(fewer, cap))]
    return delta


@inline
def _price_cover(covers: Covers, s: State, a: int, b: int, day: int) -> int:
    old_a, new_a = s.grid[index(a), day], s.proposal[0, day]
    old_b, new_b = (s.grid[index(b), day], s.proposal[1, day]) if b >= 0 else (old_a, old_a)
    if old_a == new_a and old_b == new_b:
        return 0
    delta = _staff(covers, s, a, day, old_a, -1) + _staff(covers, s, a, day, new_a, 1)
    if old_b != new_b:
        delta += _staff(covers, s, b, day, old_b, -1) + cover_gain(covers, s, b, day, new_b)
        _staff(covers, s, b, day, old_b, 1)
    _staff(covers, s, a, day, new_a, -1)
    _staff(covers, s, a, day, old_a, 1)
    return delta


@inline
def _score_row(t: Tables, s: State, nurse: int, first: int) -> None:
    """Bring a nurse's tracks, counters and cost up to date; nothing changed before `first`."""
    days = s.grid.shape[1]
    tracks, counters = t.tracks, t.counters
    cost = 0
    for track in range(tracks.of_nurse[nurse], tracks.of_nurse[nurse + 1]):
        s.node[track, 0], s.paid[track, 0] = tracks.start[track], tracks.base[track]
        for day in range(first, days):
            arc = s.node[track, day] + tracks.symbol[s.grid[nurse, day]]
            s.node[track, day + 1] = tracks.next[arc]
            s.paid[track, day + 1] = s.paid[track, day] + tracks.cost[arc]
        cost += s.paid[track, days]
    for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
        total = 0
        for day in range(days):
            total += counters.amount[counters.row[counter, day], s.grid[nurse, day]]
        s.total[counter], s.charge[counter] = total, counter_cost(counters, counter, total)
        cost += s.charge[counter]
    for day in range(days):
        cost += t.cells.cost[t.cells.kind[nurse, day], s.grid[nurse, day]]
    s.row_cost[nurse] = cost


@inline
def _exchange(s: State, a: int, b: int, first: int, last: int) -> None:
    for day in range(first, last + 1):
        s.grid[a, day], s.proposal[0, day] = s.proposal[0, day], s.grid[a, day]
        if b >= 0:
            s.grid[b, day], s.proposal[1, day] = s.proposal[1, day], s.grid[b, day]


@inline
def _pairs_near(pairs: Pairs, s: State, a: int, b: int, first: int, last: int) -> int:
    """The cost of the pairs that a change can touch, each counted once."""
    since, until = max(first - 1, 0), min(last + 2, s.grid.shape[1])
    cost = 0
    for side in range(1 + (b >= 0)):
        nurse = b if side else a
        for entry in range(pairs.range_of[nurse, since], pairs.range_of[nurse, until]):
            pair = pairs.involving[entry]
            if not side or (pairs.spec[pair, 0] != a and pairs.spec[pair, 1] != a):
                cost += _pair_cost(pairs, s, pair)
    return cost


@inline
def _pair_cost(pairs: Pairs, s: State, pair: int) -> int:
    spec = pairs.spec[pair]
    nurse, other, day = spec[0], spec[1], spec[2]
    if not pairs.sets[spec[5], s.grid[nurse, day]]:
        return 0
    meets = False
    for offset in range(-1, 2):
        if spec[7 + offset] and pairs.sets[spec[7 + offset], s.grid[other, day + offset]]:
            meets = True
    return int(spec[4]) if meets != bool(spec[3]) else 0


@inline
def _add(s: State, packed: int) -> None:
    broken, unfilled, penalty = unpack(packed)
    s.cost[0] += broken
    s.cost[1] += unfilled
    s.cost[2] += penalty

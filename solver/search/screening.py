"""Sifting swaps in one tight loop. Nearly all are refused, and this refuses them quickly.

It sees each nurse's cells, first track and first counter. On most wards that is all that a swap
changes; whatever passes is priced in full before it is made.
"""

from solver.search.chance import another, below
from solver.search.jit import Floats, index, inline
from solver.search.packing import points
from solver.search.state import State, counter_cost
from solver.search.tables import Tables

CANDIDATES = 24
_LONGEST = 7


@inline
def sift_swaps(
    t: Tables, s: State, a: int, allowance: float, hard: Floats
) -> tuple[int, int, int, int]:
    """The first random swap with `a` that costs at most the allowance, as `(b, first, last)`.

    `b` is -1 if none did. A fourth number counts those refused that would have changed a cell.
    """
    nurses, days = s.grid.shape
    refused = 0
    for _ in range(CANDIDATES):
        b, length = another(s.random, nurses, a), 1 + below(s.random, min(_LONGEST, days))
        first = below(s.random, days - length + 1)
        differs, delta = _price_swap(t, s, index(a), index(b), index(first), index(first + length))
        if differs & (points(delta, hard) <= allowance):
            return b, first, first + length - 1, refused
        refused += differs
    return -1, 0, -1, refused


@inline
def _price_swap(t: Tables, s: State, a: int, b: int, since: int, until: int) -> tuple[bool, int]:
    """Both rows in step, and without a branch that depends on their duties."""
    tracks, cells, counters = t.tracks, t.cells, t.counters
    track_a, track_b = index(tracks.of_nurse[a]), index(tracks.of_nurse[b])
    counter_a, counter_b = index(counters.of_nurse[a]), index(counters.of_nurse[b])
    counted = counter_a < counters.of_nurse[a + 1] and counter_b < counters.of_nurse[b + 1]
    node_a, node_b = s.node[track_a, since], s.node[track_b, since]
    delta = differences = change_a = change_b = 0
    for day in range(since, until):
        hers, theirs = index(s.grid[a, day]), index(s.grid[b, day])
        differences |= hers ^ theirs
        arc_a, arc_b = index(node_a + tracks.symbol[theirs]), index(node_b + tracks.symbol[hers])
        node_a, node_b = tracks.next[arc_a], tracks.next[arc_b]
        kind_a, kind_b = index(cells.kind[a, day]), index(cells.kind[b, day])
        delta += tracks.cost[arc_a] + cells.cost[kind_a, theirs] - cells.cost[kind_a, hers]
        delta += tracks.cost[arc_b] + cells.cost[kind_b, hers] - cells.cost[kind_b, theirs]
        if counted:
            row_a, row_b = index(counters.row[counter_a, day]), index(counters.row[counter_b, day])
            change_a += counters.amount[row_a, theirs] - counters.amount[row_a, hers]
            change_b += counters.amount[row_b, hers] - counters.amount[row_b, theirs]
    day = until
    while day < s.grid.shape[1] and (node_a != s.node[track_a, day]) | (
        node_b != s.node[track_b, day]
    ):
        arc_a = index(node_a + tracks.symbol[index(s.grid[a, day])])
        arc_b = index(node_b + tracks.symbol[index(s.grid[b, day])])
        delta += tracks.cost[arc_a] + tracks.cost[arc_b]
        node_a, node_b, day = tracks.next[arc_a], tracks.next[arc_b], index(day + 1)
    delta -= (
        s.paid[track_a, day]
        - s.paid[track_a, since]
        + s.paid[track_b, day]
        - s.paid[track_b, since]
    )
    if counted:
        delta += (
            counter_cost(counters, counter_a, s.total[counter_a] + change_a) - s.charge[counter_a]
        )
        delta += (
            counter_cost(counters, counter_b, s.total[counter_b] + change_b) - s.charge[counter_b]
        )
    return differences != 0, delta

"""The arrays of pricing. Costs are *scaled* to whole numbers and rounded down, so bounds are exact.

The totals of the carried counters are the digits of one number, the *level*.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.search.jit import Flags, Floats, Ints, inline

UNREACHABLE = 2**30 - 1
"""The cap on scaled costs to go, so that two of them add up within 32 bits."""
ILLEGAL = 2**48
"""The scaled cost of a total that a row may not have."""

SCALE, CEILING, BASE, PRICE_STEP, CARRIED_DAYS, COMPLETE = range(6)
FIRST_STORED, FIRST_LIVE, LAST_LIVE, LAST_STORED = range(4)
CURVE, TOTALS, FIRST_DAY, LAST_DAY, CARRIED, RISE, FALL, UNIT = range(8)
PRICE, STEP, DIRECTION, MISSED, BEST_PRICE = range(5)
NODE, LEVEL, COST, OPEN_COST, RANK, PARENT, DUTY, NEXT, KEY, TOTAL = range(10)


class RowGraph(NamedTuple):
    """The rows that one nurse may work on some days, as paths from node 0 to the last layer."""

    settings: Floats
    """(6,) Scaled units to a point; the most that an arc or an option costs; the points that every
    row costs besides; the first step of a counter's price; the days that have levels; and whether
    the graph holds all of the nurse's automata."""
    layers: Ints
    """(days + 2,) The first node of each day, of the last layer, and the number of nodes."""
    first_arc: Ints
    """(nodes + 1,)"""
    target: Ints
    """(arcs,)"""
    arc_cost: Ints
    """(arcs,) Scaled."""
    option: Ints
    """(arcs,) Duties of one option have the same symbol and add the same to every counter."""
    terminal: Ints
    """(nodes of the last layer,) The scaled cost of the days that follow."""
    option_of: Ints
    """(duties,)"""
    cell_cost: Floats
    """(days, duties) Infinite where the duty is ruled out."""
    counters: Ints
    """(counters, 8) Where its curve starts and how many totals that has; the days between which it
    is open; whether it is carried; the most that a unit can add to its cost, and take from it; and
    the most that one day adds to it."""
    amount: Ints
    """(counters, days, duties)"""
    remaining: Ints
    """(counters, days) The most that the later days can add."""
    curves: Ints
    """(totals,) Each counter's scaled cost at each total. The last holds from there on."""
    step: Ints
    """(days, duties) What each option adds to the level."""
    endings: Ints
    """(levels and a block,) The least that the carried counters cost at each final level."""
    band: Ints
    """(nodes with levels, 4) The levels that arcs lead to, and those among them that can go on."""
    offset: Ints
    """(nodes with levels,) Where level 0 of each node would lie in the dense table."""


class RowGraphs(NamedTuple):
    """Several nurses' graphs, with each of their arrays laid end to end."""

    joined: RowGraph
    starts: Ints
    """(nurses + 1, arrays)"""
    first_counter: Ints
    """(nurses + 1,)"""


class Workspace(NamedTuple):
    """Room for one search at a time."""

    price: Floats
    """(days, duties) Given by the caller: what each duty costs besides the nurse's own rules."""
    row: Ints
    """(days,) The best row found."""
    path: Ints
    """(days,) The last row found."""
    points: Floats
    """(duties,) The costs of the options on the day being evaluated."""
    cost: Ints
    """(days, duties) The scaled cost of each option, above that of the day's cheapest."""
    duty: Ints
    """(days, duties) The cheapest duty of each option."""
    by_level: Ints
    """(nodes times levels,) The dense table of costs to go."""
    by_node: Ints
    """(nodes,) The same, for the days after the carried counters."""
    unit_price: Ints
    """(counters,) Scaled."""
    trial_prices: Floats
    """(counters, 5) As `new_prices`, for a search that is not to disturb those."""
    best_prices: Ints
    """(counters,) The unit prices that have given the highest bound."""
    least: Ints
    """(counters,) The least, over all totals, of the cost less the price."""
    tracked: Flags
    """(counters,)"""
    open: Ints
    """(counters,) The tracked counters that are open on the day being extended."""
    envelope: Ints
    """(totals, 2) The least excess from each total upwards, and downwards."""
    labels: Ints
    """(2, room, 9 + counters) The labels of two days; see `labels.py`."""
    ranks: Ints
    """(room,)"""
    buckets: Ints
    """(a power of two,) One more than the latest label of each hash. All zero between uses."""
    twins: Ints
    """(buckets times `TWINS_A_BUCKET`,) The latest label of each key. It may be out of date."""
    trail: Ints
    """(days, width, 2) The parent and the duty of each label that was kept."""


def join(graphs: Sequence[RowGraph]) -> RowGraphs:
    sizes = [[0] * len(RowGraph._fields), *([len(array) for array in graph] for graph in graphs)]
    starts = np.cumsum(sizes, axis=0)
    joined = RowGraph._make(map(np.concatenate, zip(*graphs, strict=True)))
    return RowGraphs(joined, starts, starts[:, RowGraph._fields.index("counters")].copy())


@inline
def graph_of(graphs: RowGraphs, nurse: int) -> RowGraph:
    joined, first, end = graphs.joined, graphs.starts[nurse], graphs.starts[nurse + 1]
    return RowGraph(
        joined.settings[first[0] : end[0]],
        joined.layers[first[1] : end[1]],
        joined.first_arc[first[2] : end[2]],
        joined.target[first[3] : end[3]],
        joined.arc_cost[first[4] : end[4]],
        joined.option[first[5] : end[5]],
        joined.terminal[first[6] : end[6]],
        joined.option_of[first[7] : end[7]],
        joined.cell_cost[first[8] : end[8]],
        joined.counters[first[9] : end[9]],
        joined.amount[first[10] : end[10]],
        joined.remaining[first[11] : end[11]],
        joined.curves[first[12] : end[12]],
        joined.step[first[13] : end[13]],
        joined.endings[first[14] : end[14]],
        joined.band[first[15] : end[15]],
        joined.offset[first[16] : end[16]],
    )


def table_size(graph: RowGraph) -> int:
    """The entries of the dense table. The first node comes last in it, and has one level."""
    return int(graph.offset[0]) + 1 if len(graph.offset) else 0


def new_workspace(graphs: Sequence[RowGraph], width: int) -> Workspace:
    """A workspace for any of these graphs, and up to `width` labels a day."""
    days, duties = graphs[0].cell_cost.shape
    counters = max(len(graph.counters) for graph in graphs)
    room = tuning.LABEL_ROOM * width
    return Workspace(
        price=np.zeros((days, duties)),
        row=np.zeros(days, np.int16),
        path=np.zeros(days, np.int16),
        points=np.zeros(duties),
        cost=np.zeros((days, duties), np.int32),
        duty=np.zeros((days, duties), np.int16),
        by_level=np.zeros(max(map(table_size, graphs)) + 2 * tuning.BLOCK, np.int32),
        by_node=np.zeros(max(len(graph.first_arc) for graph in graphs), np.int32),
        unit_price=np.zeros(counters, np.int64),
        trial_prices=new_prices(counters),
        best_prices=np.zeros(counters, np.int64),
        least=np.zeros(counters, np.int64),
        tracked=np.zeros(counters, np.bool_),
        open=np.zeros(counters, np.uint32),
        envelope=np.zeros((max(len(graph.curves) for graph in graphs), 2), np.int64),
        labels=np.empty((2, room, TOTAL + counters), np.int64),
        ranks=np.empty(room, np.int64),
        buckets=np.zeros(2 << room.bit_length(), np.int32),
        twins=np.zeros(tuning.TWINS_A_BUCKET << room.bit_length(), np.int32),
        trail=np.empty((days, width, 2), np.int32),
    )


def new_prices(counters: int) -> Floats:
    """What pricing remembers of each counter from one search to the next.

    That is the price of a unit, the step and the direction of its last change, for how many
    more searches the counter is tracked because a row has missed it, and the price that gave the
    best bound last time.
    """
    return np.zeros((counters, 5))

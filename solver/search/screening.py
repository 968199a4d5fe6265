"""Screening swaps in one tight loop. Nearly all are refused, and this refuses them quickly.

It sees each nurse's cells, first automaton and first counter. On most wards that is all that a swap
changes; whatever passes is evaluated in full before it is made.
"""

from solver.search import tuning
from solver.search.jit import Floats, index, inline
from solver.search.packing import points
from solver.search.random_numbers import another, below
from solver.search.state import State, counter_cost
from solver.search.tables import Tables


@inline
def screen_swaps(
    tables: Tables, state: State, nurse_a: int, allowance: float, hard_weights: Floats
) -> tuple[int, int, int, int]:
    """The first random swap within the allowance, as `(nurse_b, first, last)`.

    `nurse_b` is -1 if none is. A fourth number counts the refused swaps that would change a cell.
    """
    nurses, days = state.grid.shape
    refused = 0
    for _ in range(tuning.SCREENED_SWAPS):
        nurse_b, length = (
            another(state.random, nurses, nurse_a),
            1 + below(state.random, min(tuning.SHORT_SWAP_DAYS, days)),
        )
        first = below(state.random, days - length + 1)
        differs, delta = _evaluate_swap(
            tables, state, index(nurse_a), index(nurse_b), index(first), index(first + length)
        )
        if differs & (points(delta, hard_weights) <= allowance):
            return nurse_b, first, first + length - 1, refused
        refused += differs
    return -1, 0, -1, refused


@inline
def _evaluate_swap(
    tables: Tables, state: State, nurse_a: int, nurse_b: int, since: int, until: int
) -> tuple[bool, int]:
    """Whether a swap changes a cell, and its cost: both rows in step, with no branch on duties."""
    automata, cells, counters = tables.automata, tables.cells, tables.counters
    automaton_a, automaton_b = index(automata.of_nurse[nurse_a]), index(automata.of_nurse[nurse_b])
    counter_a, counter_b = index(counters.of_nurse[nurse_a]), index(counters.of_nurse[nurse_b])
    counted = (
        counter_a < counters.of_nurse[nurse_a + 1] and counter_b < counters.of_nurse[nurse_b + 1]
    )
    node_a, node_b = state.node[automaton_a, since], state.node[automaton_b, since]
    delta = differences = change_a = change_b = 0
    for day in range(since, until):
        duty_a, duty_b = index(state.grid[nurse_a, day]), index(state.grid[nurse_b, day])
        differences |= duty_a ^ duty_b
        arc_a, arc_b = (
            index(node_a + automata.symbol[duty_b]),
            index(node_b + automata.symbol[duty_a]),
        )
        node_a, node_b = automata.next[arc_a], automata.next[arc_b]
        kind_a, kind_b = index(cells.kind[nurse_a, day]), index(cells.kind[nurse_b, day])
        delta += automata.cost[arc_a] + cells.cost[kind_a, duty_b] - cells.cost[kind_a, duty_a]
        delta += automata.cost[arc_b] + cells.cost[kind_b, duty_a] - cells.cost[kind_b, duty_b]
        if counted:
            row_a, row_b = index(counters.row[counter_a, day]), index(counters.row[counter_b, day])
            change_a += counters.amount[row_a, duty_b] - counters.amount[row_a, duty_a]
            change_b += counters.amount[row_b, duty_a] - counters.amount[row_b, duty_b]
    day = until
    while day < state.grid.shape[1] and (node_a != state.node[automaton_a, day]) | (
        node_b != state.node[automaton_b, day]
    ):
        arc_a = index(node_a + automata.symbol[index(state.grid[nurse_a, day])])
        arc_b = index(node_b + automata.symbol[index(state.grid[nurse_b, day])])
        delta += automata.cost[arc_a] + automata.cost[arc_b]
        node_a, node_b, day = automata.next[arc_a], automata.next[arc_b], index(day + 1)
    delta -= (
        state.prefix_cost[automaton_a, day]
        - state.prefix_cost[automaton_a, since]
        + state.prefix_cost[automaton_b, day]
        - state.prefix_cost[automaton_b, since]
    )
    if counted:
        delta += (
            counter_cost(counters, counter_a, state.total[counter_a] + change_a)
            - state.total_cost[counter_a]
        )
        delta += (
            counter_cost(counters, counter_b, state.total[counter_b] + change_b)
            - state.total_cost[counter_b]
        )
    return differences != 0, delta

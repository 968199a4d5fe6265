"""The backward pass: the cheapest way to the end from each node and level."""

from solver.relaxation.pricing.blocks import filled, lowered, store
from solver.relaxation.pricing.tables import (
    CARRIED_DAYS,
    FIRST_LIVE,
    FIRST_STORED,
    LAST_LIVE,
    LAST_STORED,
    UNREACHABLE,
    RowGraph,
    Workspace,
)
from solver.relaxation.tuning import BLOCK
from solver.search.jit import index, inline


@inline
def fill_costs_to_go(graph: RowGraph, work: Workspace) -> None:
    days, carried_days = len(work.row), int(graph.settings[CARRIED_DAYS])
    for last in range(len(graph.terminal)):
        work.by_node[graph.layers[days] + last] = graph.terminal[last]
    for day in range(days - 1, carried_days - 1, -1):
        costs = work.cost[day]
        for node in range(index(graph.layers[day]), index(graph.layers[day + 1])):
            least = UNREACHABLE
            for arc in range(index(graph.first_arc[node]), index(graph.first_arc[node + 1])):
                cost = graph.arc_cost[arc] + costs[graph.option[arc]]
                least = min(least, cost + work.by_node[graph.target[arc]])
            work.by_node[node] = least
    for day in range(carried_days if carried_days else -1, -1, -1):
        _fill_levels(graph, work, day, day == carried_days)


@inline
def _fill_levels(graph: RowGraph, work: Workspace, day: int, is_last: bool) -> None:
    """Fill a day's costs to go. A block may overhang its node, as the next is written after it."""
    table, nothing = work.by_level, filled(UNREACHABLE)
    costs, steps = work.cost[day - is_last], graph.step[day - is_last]
    for node in range(index(graph.layers[day]), index(graph.layers[day + 1])):
        band, here = graph.band[node], graph.offset[node]
        for level in range(band[FIRST_STORED], band[FIRST_LIVE], BLOCK):
            store(table, here + level, nothing)
        for level in range(band[FIRST_LIVE], band[LAST_LIVE] + 1, BLOCK):
            block = nothing
            if is_last:
                block = lowered(block, graph.endings, level, work.by_node[node])
            else:
                for arc in range(index(graph.first_arc[node]), index(graph.first_arc[node + 1])):
                    option = graph.option[arc]
                    there = graph.offset[graph.target[arc]] + steps[option] + level
                    block = lowered(block, table, there, graph.arc_cost[arc] + costs[option])
            store(table, here + level, block)
        for level in range(band[LAST_LIVE] + 1, band[LAST_STORED] + 1, BLOCK):
            store(table, here + level, nothing)


@inline
def cost_to_go(graph: RowGraph, work: Workspace, node: int, level: int, has_levels: bool) -> int:
    if has_levels:
        return int(work.by_level[index(graph.offset[index(node)] + level)])
    return int(work.by_node[index(node)])


@inline
def follow_cheapest(graph: RowGraph, work: Workspace) -> int:
    """Write the table's cheapest path to `work.path`, and return its cost without the counters."""
    node = level = total = 0
    for day in range(len(work.path)):
        least, best = 4 * UNREACHABLE, 0
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            option = graph.option[arc]
            reached = level + graph.step[day, option]
            has_levels = day < graph.settings[CARRIED_DAYS]
            cost = graph.arc_cost[arc] + work.cost[day, option]
            cost += cost_to_go(graph, work, graph.target[arc], reached, has_levels)
            if cost < least:
                least, best = cost, arc
        option = graph.option[best]
        work.path[day] = work.duty[day, option]
        total += graph.arc_cost[best] + work.cost[day, option]
        node, level = graph.target[best], level + graph.step[day, option]
    return int(total + work.by_node[node])

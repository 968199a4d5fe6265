"""The two passes together, and what a given row costs."""

import math

from solver.relaxation.pricing.costs_to_go import cost_to_go, fill_costs_to_go, follow_cheapest
from solver.relaxation.pricing.counters import (
    add_excess,
    adjust_prices,
    place_of,
    set_unit_prices,
    total_of,
)
from solver.relaxation.pricing.labels import search_labels
from solver.relaxation.pricing.tables import (
    CARRIED_DAYS,
    CEILING,
    FIRST_DAY,
    LAST_DAY,
    SCALE,
    UNREACHABLE,
    RowGraph,
    Workspace,
)
from solver.search.jit import Floats, Ints, hot, inline


@hot
def cheapest_row(
    graph: RowGraph, work: Workspace, prices: Floats, cutoff: float, width: int
) -> tuple[float, float]:
    """Seek the cheapest row at `work.price`, and write it to `work.row`.

    Returns a cost that no row is below, and that of the row, which is infinite unless it is legal.
    Neither includes the graph's base. Labels seek only rows below `cutoff`, with `width` of them a
    day; with none, this takes the table's row and improves `prices`.
    """
    scale = graph.settings[SCALE]
    unavoidable = set_unit_prices(graph, work, prices) / scale
    unavoidable += _cost_options(graph, work)
    fill_costs_to_go(graph, work)
    proved = cost_to_go(graph, work, 0, 0, graph.settings[CARRIED_DAYS] > 0)
    if proved >= UNREACHABLE:
        return unavoidable + proved / scale, math.inf

    best = follow_cheapest(graph, work) + add_excess(graph, work, prices, False)
    _keep_path(work)
    adjust_prices(graph, work, prices)
    limit = min(best, int(min((cutoff - unavoidable) * scale, UNREACHABLE)))
    while width and proved < limit:
        cost, least = search_labels(graph, work, width, limit)
        proved = max(proved, least)
        if cost >= limit:
            break
        missed = add_excess(graph, work, prices, True)
        if cost + missed < best:
            best, limit = cost + missed, min(limit, cost + missed)
            _keep_path(work)
        if not missed:
            break
    found = unavoidable + best / scale if best < UNREACHABLE else math.inf
    return unavoidable + proved / scale, found


@inline
def _keep_path(work: Workspace) -> None:
    for day in range(len(work.row)):
        work.row[day] = work.path[day]


@inline
def _cost_options(graph: RowGraph, work: Workspace) -> float:
    """Find the cheapest duty of each option on each day, and by how much it exceeds the day's.

    Returns the sum of the days' cheapest.
    """
    scale, ceiling, unavoidable = graph.settings[SCALE], graph.settings[CEILING], 0.0
    (days, duties), options = graph.cell_cost.shape, 0
    for option in graph.option_of:
        options = max(options, option + 1)
    for day in range(days):
        for option in range(options):
            work.points[option] = math.inf
        for duty in range(duties):
            cost, option = graph.cell_cost[day, duty] + work.price[day, duty], graph.option_of[duty]
            if cost < work.points[option]:
                work.points[option], work.duty[day, option] = cost, duty
        for counter in range(len(graph.counters)):
            spec = graph.counters[counter]
            if work.unit_price[counter] and spec[FIRST_DAY] <= day <= spec[LAST_DAY]:
                price = work.unit_price[counter] / scale
                for option in range(options):
                    work.points[option] += (
                        price * graph.amount[counter, day, work.duty[day, option]]
                    )
        cheapest = math.inf
        for option in range(options):
            cheapest = min(cheapest, work.points[option])
        for option in range(options):
            work.cost[day, option] = int(min((work.points[option] - cheapest) * scale, ceiling))
        unavoidable += cheapest
    return unavoidable


@inline
def row_cost(graph: RowGraph, row: Ints) -> float:
    """A row's points without prices or the base; the most there is if the graph lacks the row."""
    scale, node, cells, scaled = graph.settings[SCALE], 0, 0.0, 0
    for day in range(len(row)):
        arc, end = graph.first_arc[node], graph.first_arc[node + 1]
        while arc < end and graph.option[arc] != graph.option_of[row[day]]:
            arc += 1
        if arc == end:
            return float(UNREACHABLE / scale)
        cells += graph.cell_cost[day, row[day]]
        node, scaled = graph.target[arc], scaled + graph.arc_cost[arc]
    scaled += graph.terminal[node - graph.layers[len(row)]]
    for counter in range(len(graph.counters)):
        scaled += graph.curves[place_of(graph, counter, total_of(graph, counter, row))]
    return float(min(cells + scaled / scale, UNREACHABLE / scale))

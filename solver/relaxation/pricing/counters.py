"""The counters that the dense table does not carry: their prices, and what the prices leave out.

A counter's *excess* at a total is its cost there, less the price of that total, above the least
that this can be. A row costs what the table charges for it and the excess of each counter.
"""

from solver.relaxation import tuning
from solver.relaxation.pricing.tables import (
    CARRIED,
    CEILING,
    CURVE,
    DIRECTION,
    FALL,
    FIRST_DAY,
    LAST_DAY,
    MISSED,
    PRICE,
    PRICE_STEP,
    RISE,
    SCALE,
    STEP,
    TOTALS,
    UNIT,
    RowGraph,
    Workspace,
)
from solver.search.jit import Floats, Ints, index, inline


@inline
def set_unit_prices(graph: RowGraph, work: Workspace, prices: Floats) -> int:
    """Set the counters' unit prices. Returns the scaled cost that every row has at these prices."""
    unavoidable = 0
    for counter in range(len(graph.counters)):
        price = work.unit_price[counter] = int(prices[counter, PRICE])
        work.least[counter] = 0
        if price:
            work.least[counter] = excess(graph, work, counter, _best_total(graph, work, counter))
        unavoidable += work.least[counter]
        is_missed = prices[counter, MISSED] > 0
        work.tracked[counter] = price != 0 or is_missed or graph.counters[counter, CARRIED] > 0
        prices[counter, MISSED] -= is_missed
    return unavoidable


@inline
def place_of(graph: RowGraph, counter: int, total: int) -> int:
    """The index of a counter's total in `graph.curves`."""
    spec = graph.counters[index(counter)]
    return index(spec[CURVE] + min(total, spec[TOTALS] - 1))


@inline
def excess(graph: RowGraph, work: Workspace, counter: int, total: int) -> int:
    cost = graph.curves[place_of(graph, counter, total)]
    return int(cost - work.unit_price[counter] * total - work.least[counter])


@inline
def total_of(graph: RowGraph, counter: int, row: Ints) -> int:
    total, spec = 0, graph.counters[counter]
    for day in range(index(spec[FIRST_DAY]), index(spec[LAST_DAY] + 1)):
        total += graph.amount[counter, day, index(row[day])]
    return total


@inline
def _best_total(graph: RowGraph, work: Workspace, counter: int) -> int:
    best, least = 0, excess(graph, work, counter, 0)
    for total in range(1, graph.counters[counter, TOTALS]):
        cost = excess(graph, work, counter, total)
        if cost < least:
            best, least = total, cost
    return best


@inline
def add_excess(graph: RowGraph, work: Workspace, prices: Floats, untracked_only: bool) -> int:
    """The excess of `work.path`. A counter that has any is tracked from now on, for a while."""
    missed = 0
    for counter in range(len(graph.counters)):
        cost = excess(graph, work, counter, total_of(graph, counter, work.path))
        if not (untracked_only and work.tracked[counter]) and cost:
            missed += cost
            work.tracked[counter], prices[counter, MISSED] = True, tuning.SEARCHES_TRACKED
    return missed


@inline
def adjust_prices(graph: RowGraph, work: Workspace, prices: Floats) -> None:
    """Move each price against what `work.path` has too much or too little of.

    The step grows while the direction holds, and shrinks when it turns (Riedmiller and Braun 1993).
    """
    for counter in range(len(graph.counters)):
        spec, own = graph.counters[counter], prices[counter]
        overshoot = _overshoot(graph, work, counter)
        if not overshoot:
            continue
        direction = 1 if overshoot > 0 else -1
        first = graph.settings[PRICE_STEP] * graph.settings[SCALE] / spec[UNIT]
        factor = tuning.STEP_GROWTH if direction == own[DIRECTION] else tuning.STEP_DECAY
        step = max(own[STEP] * factor, first * tuning.LEAST_STEP) if own[STEP] else first
        price = _within_range(graph, counter, own[PRICE] + direction * step)
        own[STEP] = max(abs(price - own[PRICE]), first * tuning.LEAST_STEP)
        own[PRICE], own[DIRECTION] = price, direction


@inline
def aim_prices(graph: RowGraph, work: Workspace, prices: Floats, gain: float) -> None:
    """Move the last search's prices so far that `work.path` would cost `gain` more (Polyak 1969).

    Unlike `adjust_prices`, this does not stall where two counters can only gain together.
    """
    norm = 0.0
    for counter in range(len(graph.counters)):
        norm += (_overshoot(graph, work, counter) / graph.counters[counter, UNIT]) ** 2
    for counter in range(len(graph.counters) if norm else 0):
        slope = _overshoot(graph, work, counter) / graph.counters[counter, UNIT] ** 2
        price = work.unit_price[counter] + gain * graph.settings[SCALE] * slope / norm
        # The best price is often none at all, which a step would jump over.
        has_turned = price * work.unit_price[counter] < 0
        prices[counter, PRICE] = 0 if has_turned else _within_range(graph, counter, price)


@inline
def _overshoot(graph: RowGraph, work: Workspace, counter: int) -> int:
    """How far the total of `work.path` is above the nearest without excess; 0 if carried."""
    total = total_of(graph, counter, work.path)
    if graph.counters[counter, CARRIED] or not excess(graph, work, counter, total):
        return 0
    nearest, best = total, _best_total(graph, work, counter)
    while nearest != best and excess(graph, work, counter, nearest) > 0:
        nearest += 1 if best > nearest else -1
    return total - nearest


@inline
def _within_range(graph: RowGraph, counter: int, price: float) -> float:
    spec = graph.counters[counter]
    highest = graph.settings[CEILING] / spec[UNIT]
    return float(max(-min(spec[FALL], highest), min(price, spec[RISE], highest)))


@inline
def fill_envelopes(graph: RowGraph, work: Workspace) -> None:
    for counter in range(len(graph.counters)):
        if work.tracked[counter] and not graph.counters[counter, CARRIED]:
            first, last = graph.counters[counter, CURVE], graph.counters[counter, TOTALS] - 1
            upwards, downwards = excess(graph, work, counter, last), excess(graph, work, counter, 0)
            for total in range(last + 1):
                upwards = min(upwards, excess(graph, work, counter, last - total))
                downwards = min(downwards, excess(graph, work, counter, total))
                work.envelope[first + last - total, 0] = upwards
                work.envelope[first + total, 1] = downwards


@inline
def least_excess(graph: RowGraph, work: Workspace, counter: int, total: int, day: int) -> int:
    """The least excess of a counter that has this total at the end of the day."""
    highest = total + graph.remaining[counter, day]
    upwards = work.envelope[place_of(graph, counter, total), 0]
    return int(max(upwards, work.envelope[place_of(graph, counter, highest), 1]))

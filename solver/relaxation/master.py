"""The master problem of column generation, solved without a simplex solver.

This is the method of multipliers: each nurse in turn moves share from the dearest row in use to the
cheapest, at duals that answer at once to the load, while the multipliers follow slowly. A sweep
takes microseconds, duals never jump, and nothing needs a restart when rows or costs change.
Accuracy affects only how good the bound is, never whether it is true.
"""

import math

from solver.relaxation import tuning
from solver.relaxation.pricing.cheapest import cheapest_row, row_cost
from solver.relaxation.pricing.counters import aim_prices
from solver.relaxation.pricing.tables import (
    BEST_PRICE,
    MISSED,
    PRICE,
    RowGraphs,
    Workspace,
    graph_of,
)
from solver.relaxation.tables import (
    PAIR_DAY,
    PAIR_LINK,
    PAIR_LOAD,
    PAIR_SET,
    ColumnPool,
    LinkingConstraints,
)
from solver.search.jit import Floats, Ints, hot, inline

_EPSILON = 1e-9
_UNPRICED, _AS_SOUGHT, _AS_LAST_PROVED, _FROM_BEST = range(4)
"""The first steps of a bound, by the prices that they give the counters."""
_ROUNDING = 1e-3
"""The share of a grain that is left to errors of rounding."""


@hot
def sweep(
    links: LinkingConstraints,
    graphs: RowGraphs,
    pool: ColumnPool,
    work: Workspace,
    nurses: Ints,
    pricing_order: Ints,
    width: int,
    augmentation: float,
    multiplier_step: float,
) -> None:
    """Add columns for the nurses of each `pricing_order` row, and rebalance `nurses` after each."""
    for turn in range(len(pricing_order)):
        for nurse in pricing_order[turn]:
            if nurse >= 0:
                _add_cheapest_row(links, graphs, pool, work, nurse, width)
                _rebalance(links, pool, nurse, augmentation)
        for nurse in nurses:
            if pool.size[nurse] > 1:
                _rebalance(links, pool, nurse, augmentation)
        for link in range(len(pool.load)):
            pool.multiplier[link] += multiplier_step * (pool.dual[link] - pool.multiplier[link])
            _update_dual(links, pool, link, augmentation)


@hot
def row_bounds(
    links: LinkingConstraints,
    graphs: RowGraphs,
    pool: ColumnPool,
    work: Workspace,
    nurses: Ints,
    dual: Floats,
    width: int,
    grain: float,
) -> tuple[float, float]:
    """What these nurses' rows cost at least at fixed duals, and what the cheapest known cost.

    `grain` is a number of which every row's cost is a multiple, or 0.
    """
    least = known = 0.0
    for nurse in nurses:
        proved, cost = _row_bound(links, graphs, pool, work, nurse, dual, width, grain)
        least, known = least + proved, known + cost
    return least, known


@inline
def _row_bound(
    links: LinkingConstraints,
    graphs: RowGraphs,
    pool: ColumnPool,
    work: Workspace,
    nurse: int,
    dual: Floats,
    width: int,
    grain: float,
) -> tuple[float, float]:
    """Try the counters' known prices, step on from the best of them, and end with labels."""
    graph = graph_of(graphs, nurse)
    own = pool.counter_prices[graphs.first_counter[nurse] : graphs.first_counter[nurse + 1]]
    trial, best, pace = work.trial_prices, work.best_prices, 1.0
    proved, known = -math.inf, _price_pool(links, pool, work, nurse, dual)
    last = _FROM_BEST + tuning.PRICE_STEPS_A_BOUND + width // tuning.LABELS_A_PRICE_STEP
    for step in range(last + 1):
        for counter in range(len(own)):
            trial[counter, MISSED] = own[counter, MISSED]
            if step == _UNPRICED:
                trial[counter, PRICE] = 0
            elif step < _FROM_BEST:
                trial[counter, PRICE] = own[counter, PRICE if step == _AS_SOUGHT else BEST_PRICE]
            elif step in (_FROM_BEST, last):
                trial[counter, PRICE] = own[counter, BEST_PRICE] = best[counter]
        cutoff = known - grain * (1 - _ROUNDING)
        least, cost = cheapest_row(graph, work, trial, cutoff, width if step == last else 0)
        if cost < known + _EPSILON:
            add_row(links, graphs, pool, nurse, work.row)
        for counter in range(len(own) if least > proved else 0):
            best[counter] = work.unit_price[counter]
        pace *= tuning.PACE_DECAY if least <= proved and step > _FROM_BEST else 1
        proved, known = max(proved, least), min(known, cost)
        if proved > known - grain * (1 - _ROUNDING) - _EPSILON:
            return known, known
        aim_prices(graph, work, trial, pace * (known - least))
    return math.ceil(proved / grain - _ROUNDING / 2) * grain if grain else proved, known


@inline
def _add_cheapest_row(
    links: LinkingConstraints,
    graphs: RowGraphs,
    pool: ColumnPool,
    work: Workspace,
    nurse: int,
    width: int,
) -> None:
    """Seek a row that is cheaper than the pool's, and add it."""
    known = _price_pool(links, pool, work, nurse, pool.dual)
    prices = pool.counter_prices[graphs.first_counter[nurse] : graphs.first_counter[nurse + 1]]
    if cheapest_row(graph_of(graphs, nurse), work, prices, known, width)[1] < known + _EPSILON:
        add_row(links, graphs, pool, nurse, work.row)


@inline
def _price_pool(
    links: LinkingConstraints, pool: ColumnPool, work: Workspace, nurse: int, dual: Floats
) -> float:
    """Fill in what each duty costs a nurse, and return the cost of the pool's cheapest row."""
    _fill_prices(links, pool, work, nurse, dual)
    known = math.inf
    for place in range(pool.size[nurse]):
        known = min(known, _cost_at(pool, nurse, place, dual))
    return known


@inline
def _fill_prices(
    links: LinkingConstraints, pool: ColumnPool, work: Workspace, nurse: int, dual: Floats
) -> None:
    days, duties = work.price.shape
    slots = links.slots[links.team[nurse]]
    for day in range(days):
        for duty in range(duties):
            price = pool.bias[nurse, day, duty]
            for entry in range(slots.shape[1]):
                link = links.of_slot[day, slots[duty, entry]]
                if link >= 0:
                    price += dual[link]
            work.price[day, duty] = price
    for number in range(links.pair_terms_of[nurse], links.pair_terms_of[nurse + 1]):
        term = links.pair_terms[number]
        for duty in range(duties):
            if links.sets[term[PAIR_SET], duty]:
                work.price[term[PAIR_DAY], duty] += term[PAIR_LOAD] * dual[term[PAIR_LINK]]


@inline
def _cost_at(pool: ColumnPool, nurse: int, place: int, dual: Floats) -> float:
    cost: float = pool.biased[nurse, place]
    loaded, amounts = pool.link[nurse, place], pool.amount[nurse, place]
    for entry in range(pool.entries[nurse, place]):
        cost += amounts[entry] * dual[loaded[entry]]
    return cost


@hot
def add_row(
    links: LinkingConstraints, graphs: RowGraphs, pool: ColumnPool, nurse: int, row: Ints
) -> int:
    """Add a row to a nurse's pool without a share. Returns its place, or -1 if none is free."""
    place = -1
    for other in range(pool.size[nurse]):
        if _same(pool.duties[nurse, other], row):
            pool.idle[nurse, other] = 0
            return other
        unused = pool.share[nurse, other] < _EPSILON
        if unused and (place < 0 or pool.idle[nurse, other] > pool.idle[nurse, place]):
            place = other
    if pool.size[nurse] < pool.share.shape[1]:
        place = pool.size[nurse]
        pool.size[nurse] += 1
    if place >= 0:
        _store_column(links, pool, nurse, place, row, row_cost(graph_of(graphs, nurse), row))
    return place


@inline
def _same(one: Ints, other: Ints) -> bool:
    day = 0
    while day < len(one) and one[day] == other[day]:
        day += 1
    return day == len(one)


@inline
def _store_column(
    links: LinkingConstraints, pool: ColumnPool, nurse: int, place: int, row: Ints, cost: float
) -> None:
    loaded, amounts = pool.link[nurse, place], pool.amount[nurse, place]
    entries, bias = 0, 0.0
    for day in range(len(row)):
        duty = pool.duties[nurse, place, day] = row[day]
        bias += pool.bias[nurse, day, duty]
        for slot in links.slots[links.team[nurse], duty]:
            if links.of_slot[day, slot] >= 0:
                loaded[entries], amounts[entries] = links.of_slot[day, slot], 1
                entries += 1
    for number in range(links.pair_terms_of[nurse], links.pair_terms_of[nurse + 1]):
        term = links.pair_terms[number]
        if links.sets[term[PAIR_SET], row[term[PAIR_DAY]]]:
            loaded[entries], amounts[entries] = term[PAIR_LINK], term[PAIR_LOAD]
            entries += 1
    pool.cost[nurse, place], pool.biased[nurse, place] = cost, cost + bias
    pool.entries[nurse, place] = entries
    pool.share[nurse, place] = pool.idle[nurse, place] = 0


@inline
def _rebalance(
    links: LinkingConstraints, pool: ColumnPool, nurse: int, augmentation: float
) -> None:
    """Move share from a nurse's dearest row to the cheapest, until they would cost the same."""
    cheapest = dearest = -1
    low, high = 1e300, -1e300
    for place in range(pool.size[nurse]):
        pool.idle[nurse, place] += 1
        used = pool.share[nurse, place] >= _EPSILON
        # Rows long unused are looked at only now and then.
        if (
            not used
            and pool.idle[nurse, place] > tuning.IDLE_SWEEPS
            and pool.idle[nurse, place] & (tuning.IDLE_SWEEPS - 1)
        ):
            continue
        cost = _cost_at(pool, nurse, place, pool.dual)
        if cost < low:
            cheapest, low = place, cost
        if used:
            pool.idle[nurse, place] = 0
            if cost > high:
                dearest, high = place, cost
    if high - low < _EPSILON:
        return

    for place, sign in ((cheapest, 1.0), (dearest, -1.0)):
        for entry in range(pool.entries[nurse, place]):
            pool.change[pool.link[nurse, place, entry]] += sign * pool.amount[nurse, place, entry]
    curvature = _EPSILON
    for place, sign in ((cheapest, 1.0), (dearest, -1.0)):
        for entry in range(pool.entries[nurse, place]):
            change = pool.change[pool.link[nurse, place, entry]]
            curvature += augmentation * sign * pool.amount[nurse, place, entry] * change
    moved = (high - low) / curvature
    if moved > pool.share[nurse, dearest] - _EPSILON:
        moved = pool.share[nurse, dearest]
    pool.share[nurse, dearest] -= moved
    pool.share[nurse, cheapest] += moved
    for place in (cheapest, dearest):
        for entry in range(pool.entries[nurse, place]):
            link = pool.link[nurse, place, entry]
            if pool.change[link]:
                pool.load[link] += moved * pool.change[link]
                pool.change[link] = 0
                _update_dual(links, pool, link, augmentation)


@inline
def _update_dual(
    links: LinkingConstraints, pool: ColumnPool, link: int, augmentation: float
) -> None:
    """Set a link's dual to the slope of its cost, with each breakpoint smoothed into a ramp."""
    first, last = links.breakpoints_of[link], links.breakpoints_of[link + 1]
    dual = links.breakpoints[first, 2]
    for point in range(first, last):
        load, before, after = (
            links.breakpoints[point, 0],
            links.breakpoints[point, 2],
            links.breakpoints[point, 3],
        )
        wanted = pool.multiplier[link] + augmentation * (pool.load[link] - load)
        dual += min(max(wanted, before), after) - before
    pool.dual[link] = dual


@hot
def refresh(links: LinkingConstraints, pool: ColumnPool, augmentation: float) -> None:
    """Work out loads, duals and biased costs again, after shares or biases were set outside."""
    for link in range(len(pool.load)):
        pool.load[link] = 0
    for nurse in range(len(pool.size)):
        for place in range(pool.size[nurse]):
            cost, share = pool.cost[nurse, place], pool.share[nurse, place]
            for day in range(pool.duties.shape[2]):
                cost += pool.bias[nurse, day, pool.duties[nurse, place, day]]
            pool.biased[nurse, place] = cost
            for entry in range(pool.entries[nurse, place] if share else 0):
                amount = pool.amount[nurse, place, entry]
                pool.load[pool.link[nurse, place, entry]] += share * amount
    for link in range(len(pool.load)):
        _update_dual(links, pool, link, augmentation)


@hot
def add_shares(
    pool: ColumnPool, nurse: int, symbol: Ints, by_duty: Floats, by_symbol: Floats
) -> None:
    """Add a nurse's share in each duty, and in each symbol, on each day."""
    for place in range(pool.size[nurse]):
        for day in range(pool.duties.shape[2] if pool.share[nurse, place] else 0):
            duty = pool.duties[nurse, place, day]
            by_duty[day, duty] += pool.share[nurse, place]
            by_symbol[day, symbol[duty]] += pool.share[nurse, place]

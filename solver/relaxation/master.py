"""The master problem of column generation, solved without a simplex solver.

This is the method of multipliers: each nurse in turn moves share from the dearest row in use to the
cheapest, at duals that answer at once to the load, while the multipliers follow slowly. A sweep
takes microseconds, duals never jump, and nothing needs a restart when rows or costs change.
Accuracy affects only how good the bound is, never whether it is true.
"""

from solver.relaxation import tuning
from solver.relaxation.pricing import cheapest_row
from solver.relaxation.tables import ColumnPool, LinkingConstraints, Paths, Scratch
from solver.search.jit import Floats, Ints, hot, inline
from solver.search.tables import Tables

_EPSILON = 1e-9


@hot
def sweep(
    tables: Tables,
    links: LinkingConstraints,
    paths: Paths,
    pool: ColumnPool,
    scratch: Scratch,
    nurses: Ints,
    pricing_order: Ints,
    augmentation: float,
    multiplier_step: float,
) -> None:
    """For each row of `pricing_order`, add columns for its nurses, then rebalance `nurses`."""
    for turn in range(len(pricing_order)):
        for nurse in pricing_order[turn]:
            if nurse >= 0:
                cheapest_row(tables, links, paths, scratch, nurse, pool.dual, pool.bias[nurse])
                add_row(tables, links, paths, pool, nurse, scratch.row)
                _rebalance(links, pool, scratch, nurse, augmentation)
        for nurse in nurses:
            if pool.size[nurse] > 1:
                _rebalance(links, pool, scratch, nurse, augmentation)
        for link in range(len(pool.load)):
            pool.multiplier[link] += multiplier_step * (pool.dual[link] - pool.multiplier[link])
            _update_dual(links, pool, link, augmentation)


@hot
def row_bounds(
    tables: Tables,
    links: LinkingConstraints,
    paths: Paths,
    pool: ColumnPool,
    scratch: Scratch,
    nurses: Ints,
    dual: Floats,
) -> float:
    """The sum of these nurses' cheapest rows at fixed duals. The rows join their pools."""
    total = 0.0
    for nurse in nurses:
        total += cheapest_row(tables, links, paths, scratch, nurse, dual, pool.bias[nurse])
        add_row(tables, links, paths, pool, nurse, scratch.row)
    return total


@hot
def add_row(
    tables: Tables, links: LinkingConstraints, paths: Paths, pool: ColumnPool, nurse: int, row: Ints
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
        _store_column(tables, links, paths, pool, nurse, place, row)
    return place


@inline
def _same(one: Ints, other: Ints) -> bool:
    day = 0
    while day < len(one) and one[day] == other[day]:
        day += 1
    return day == len(one)


@inline
def _store_column(
    tables: Tables,
    links: LinkingConstraints,
    paths: Paths,
    pool: ColumnPool,
    nurse: int,
    place: int,
    row: Ints,
) -> None:
    counters = tables.counters
    node = tables.automata.start[tables.automata.of_nurse[nurse]]
    cost = entries = index = 0
    bias = 0.0
    for day in range(len(row)):
        duty = pool.duties[nurse, place, day] = row[day]
        arc = node + tables.automata.symbol[duty]
        cost += paths.arc_cost[arc] + paths.cell_cost[tables.cells.kind[nurse, day], duty]
        bias += pool.bias[nurse, day, duty]
        node = tables.automata.next[arc]
        for slot in tables.covers.slots[tables.covers.team[nurse], duty]:
            if links.of_slot[day, slot] >= 0:
                pool.link[nurse, place, entries] = links.of_slot[day, slot]
                pool.amount[nurse, place, entries] = 1
                entries += 1
    for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
        total = 0
        for day in range(len(row)):
            total += counters.amount[counters.row[counter, day], row[day]]
        index += total * paths.stride[counter]
        if total and links.of_counter[counter] >= 0:
            pool.link[nurse, place, entries] = links.of_counter[counter]
            pool.amount[nurse, place, entries] = total * links.per_amount[counter]
            entries += 1
    cost += paths.endings[paths.ending_of[nurse, 0] + index]
    pool.cost[nurse, place] = cost / paths.scale
    pool.biased[nurse, place] = cost / paths.scale + bias
    pool.entries[nurse, place] = entries
    pool.share[nurse, place] = pool.idle[nurse, place] = 0


@inline
def _rebalance(
    links: LinkingConstraints, pool: ColumnPool, scratch: Scratch, nurse: int, augmentation: float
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
        cost = pool.biased[nurse, place]
        loaded, amounts = pool.link[nurse, place], pool.amount[nurse, place]
        for entry in range(pool.entries[nurse, place]):
            cost += amounts[entry] * pool.dual[loaded[entry]]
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
            scratch.change[pool.link[nurse, place, entry]] += (
                sign * pool.amount[nurse, place, entry]
            )
    curvature = _EPSILON
    for place, sign in ((cheapest, 1.0), (dearest, -1.0)):
        for entry in range(pool.entries[nurse, place]):
            change = scratch.change[pool.link[nurse, place, entry]]
            curvature += augmentation * sign * pool.amount[nurse, place, entry] * change
    moved = (high - low) / curvature
    if moved > pool.share[nurse, dearest] - _EPSILON:
        moved = pool.share[nurse, dearest]
    pool.share[nurse, dearest] -= moved
    pool.share[nurse, cheapest] += moved
    for place in (cheapest, dearest):
        for entry in range(pool.entries[nurse, place]):
            link = pool.link[nurse, place, entry]
            if scratch.change[link]:
                pool.load[link] += moved * scratch.change[link]
                scratch.change[link] = 0
                _update_dual(links, pool, link, augmentation)


@inline
def _update_dual(
    links: LinkingConstraints, pool: ColumnPool, link: int, augmentation: float
) -> None:
    """The slope of the link's cost, with each breakpoint smoothed into a ramp."""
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

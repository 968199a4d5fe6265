"""Column generation without a simplex solver.

The master problem is solved by the method of multipliers: each nurse in turn moves share from her
dearest row to her cheapest, at prices that answer at once to the load, while the multipliers
follow slowly. A sweep takes microseconds, prices never jump, and nothing needs a restart when
rows or costs change. Accuracy affects only how good the bound is, never whether it is true.
"""

from solver.relaxation.pricing import cheapest_row
from solver.relaxation.tables import Blend, Paths, Quotas, Scratch
from solver.search.jit import Floats, Ints, hot, inline
from solver.search.tables import Tables

_NOTHING = 1e-9


@hot
def sweep(
    t: Tables,
    quotas: Quotas,
    paths: Paths,
    blend: Blend,
    w: Scratch,
    nurses: Ints,
    priced: Ints,
    stiffness: float,
    follow: float,
) -> None:
    """For each row of `priced`, seek new rows for the nurses in it, then let `nurses` trade."""
    for turn in range(len(priced)):
        for nurse in priced[turn]:
            if nurse >= 0:
                cheapest_row(t, quotas, paths, w, nurse, blend.price, blend.bias[nurse])
                add_row(t, quotas, paths, blend, nurse, w.row)
                _trade(quotas, blend, w, nurse, stiffness)
        for nurse in nurses:
            if blend.size[nurse] > 1:
                _trade(quotas, blend, w, nurse, stiffness)
        for quota in range(len(blend.load)):
            blend.centre[quota] += follow * (blend.price[quota] - blend.centre[quota])
            _reprice(quotas, blend, quota, stiffness)


@hot
def row_bounds(
    t: Tables, quotas: Quotas, paths: Paths, blend: Blend, w: Scratch, nurses: Ints, price: Floats
) -> float:
    """The sum of these nurses' cheapest rows at fixed prices. The rows join their pools."""
    total = 0.0
    for nurse in nurses:
        total += cheapest_row(t, quotas, paths, w, nurse, price, blend.bias[nurse])
        add_row(t, quotas, paths, blend, nurse, w.row)
    return total


@hot
def add_row(t: Tables, quotas: Quotas, paths: Paths, blend: Blend, nurse: int, row: Ints) -> int:
    """Put a row into her pool without a share, and return its place; -1 if all rows have shares."""
    place = -1
    for other in range(blend.size[nurse]):
        if _same(blend.duties[nurse, other], row):
            blend.idle[nurse, other] = 0
            return other
        unused = blend.share[nurse, other] < _NOTHING
        if unused and (place < 0 or blend.idle[nurse, other] > blend.idle[nurse, place]):
            place = other
    if blend.size[nurse] < blend.share.shape[1]:
        place = blend.size[nurse]
        blend.size[nurse] += 1
    if place >= 0:
        _describe(t, quotas, paths, blend, nurse, place, row)
    return place


@inline
def _same(one: Ints, other: Ints) -> bool:
    day = 0
    while day < len(one) and one[day] == other[day]:
        day += 1
    return day == len(one)


@inline
def _describe(
    t: Tables, quotas: Quotas, paths: Paths, blend: Blend, nurse: int, place: int, row: Ints
) -> None:
    counters = t.counters
    node = t.tracks.start[t.tracks.of_nurse[nurse]]
    cost = entries = index = 0
    bias = 0.0
    for day in range(len(row)):
        duty = blend.duties[nurse, place, day] = row[day]
        arc = node + t.tracks.symbol[duty]
        cost += paths.arc_cost[arc] + paths.cell_cost[t.cells.kind[nurse, day], duty]
        bias += blend.bias[nurse, day, duty]
        node = t.tracks.next[arc]
        for slot in t.covers.slots[t.covers.team[nurse], duty]:
            if quotas.of_slot[day, slot] >= 0:
                blend.quota[nurse, place, entries] = quotas.of_slot[day, slot]
                blend.amount[nurse, place, entries] = 1
                entries += 1
    for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
        total = 0
        for day in range(len(row)):
            total += counters.amount[counters.row[counter, day], row[day]]
        index += total * paths.stride[counter]
        if total and quotas.of_counter[counter] >= 0:
            blend.quota[nurse, place, entries] = quotas.of_counter[counter]
            blend.amount[nurse, place, entries] = total * quotas.per_amount[counter]
            entries += 1
    cost += paths.endings[paths.ending_of[nurse, 0] + index]
    blend.cost[nurse, place] = cost / paths.scale
    blend.biased[nurse, place] = cost / paths.scale + bias
    blend.entries[nurse, place] = entries
    blend.share[nurse, place] = blend.idle[nurse, place] = 0


@inline
def _trade(quotas: Quotas, blend: Blend, w: Scratch, nurse: int, stiffness: float) -> None:
    """Move share from her dearest row to her cheapest, until the two would cost the same."""
    cheapest = dearest = -1
    low, high = 1e300, -1e300
    for place in range(blend.size[nurse]):
        blend.idle[nurse, place] += 1
        used = blend.share[nurse, place] >= _NOTHING
        # Rows long unused are looked at only now and then.
        if not used and blend.idle[nurse, place] > 8 and blend.idle[nurse, place] & 7:
            continue
        cost = blend.biased[nurse, place]
        loaded, amounts = blend.quota[nurse, place], blend.amount[nurse, place]
        for entry in range(blend.entries[nurse, place]):
            cost += amounts[entry] * blend.price[loaded[entry]]
        if cost < low:
            cheapest, low = place, cost
        if used:
            blend.idle[nurse, place] = 0
            if cost > high:
                dearest, high = place, cost
    if high - low < _NOTHING:
        return

    for place, sign in ((cheapest, 1.0), (dearest, -1.0)):
        for entry in range(blend.entries[nurse, place]):
            w.change[blend.quota[nurse, place, entry]] += sign * blend.amount[nurse, place, entry]
    curvature = _NOTHING
    for place, sign in ((cheapest, 1.0), (dearest, -1.0)):
        for entry in range(blend.entries[nurse, place]):
            change = w.change[blend.quota[nurse, place, entry]]
            curvature += stiffness * sign * blend.amount[nurse, place, entry] * change
    moved = (high - low) / curvature
    if moved > blend.share[nurse, dearest] - _NOTHING:
        moved = blend.share[nurse, dearest]
    blend.share[nurse, dearest] -= moved
    blend.share[nurse, cheapest] += moved
    for place in (cheapest, dearest):
        for entry in range(blend.entries[nurse, place]):
            quota = blend.quota[nurse, place, entry]
            if w.change[quota]:
                blend.load[quota] += moved * w.change[quota]
                w.change[quota] = 0
                _reprice(quotas, blend, quota, stiffness)


@inline
def _reprice(quotas: Quotas, blend: Blend, quota: int, stiffness: float) -> None:
    """The slope of the quota's cost, with each kink smoothed into a ramp."""
    first, last = quotas.kinks_of[quota], quotas.kinks_of[quota + 1]
    price = quotas.kinks[first, 2]
    for kink in range(first, last):
        load, before, after = quotas.kinks[kink, 0], quotas.kinks[kink, 2], quotas.kinks[kink, 3]
        wanted = blend.centre[quota] + stiffness * (blend.load[quota] - load)
        price += min(max(wanted, before), after) - before
    blend.price[quota] = price


@hot
def refresh(quotas: Quotas, blend: Blend, stiffness: float) -> None:
    """Work out loads, prices and biased costs again, after shares or biases were set outside."""
    for quota in range(len(blend.load)):
        blend.load[quota] = 0
    for nurse in range(len(blend.size)):
        for place in range(blend.size[nurse]):
            cost, share = blend.cost[nurse, place], blend.share[nurse, place]
            for day in range(blend.duties.shape[2]):
                cost += blend.bias[nurse, day, blend.duties[nurse, place, day]]
            blend.biased[nurse, place] = cost
            for entry in range(blend.entries[nurse, place] if share else 0):
                amount = blend.amount[nurse, place, entry]
                blend.load[blend.quota[nurse, place, entry]] += share * amount
    for quota in range(len(blend.load)):
        _reprice(quotas, blend, quota, stiffness)


@hot
def add_shares(blend: Blend, nurse: int, symbol: Ints, by_duty: Floats, by_symbol: Floats) -> None:
    """Add her share in each duty, and in each symbol, on each day."""
    for place in range(blend.size[nurse]):
        for day in range(blend.duties.shape[2] if blend.share[nurse, place] else 0):
            duty = blend.duties[nurse, place, day]
            by_duty[day, duty] += blend.share[nurse, place]
            by_symbol[day, symbol[duty]] += blend.share[nurse, place]

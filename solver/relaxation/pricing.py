"""A nurse's cheapest row at given prices: a shortest path over (node, index of counts)."""

import math

import numpy as np

from solver.relaxation.tables import Paths, Quotas, Scratch
from solver.search.jit import Floats, hot, inline
from solver.search.tables import Tables


@hot
def cheapest_row(
    t: Tables, quotas: Quotas, paths: Paths, w: Scratch, nurse: int, price: Floats, bias: Floats
) -> float:
    """Leaves the row in `w.row`. Returns its cost, never rounded up, without her track's base."""
    days, track = len(w.row), t.tracks.of_nurse[nurse]
    unavoidable = _price_options(t, quotas, paths, w, nurse, price, bias)
    layers, symbols = t.tracks.layers[track], paths.symbols
    first_ending, width = paths.ending_of[nurse, 0], paths.ending_of[nurse, 1]
    origin = layers[0]
    for index in range(width):
        w.to_go[(layers[days] - origin) * width + index] = paths.endings[first_ending + index]

    for day in range(days - 1, -1, -1):
        span = np.uint64(w.reach[day] + 1)
        for node in range(layers[day], layers[day + 1]):
            here = np.uint64((node - origin) * width)
            opened = False
            for option in range(w.day_duty.shape[1]):
                duty = w.day_duty[day, option]
                if duty < 0:
                    continue
                arc = node * symbols + t.tracks.symbol[duty]
                cost = np.int32(paths.arc_cost[arc] + w.day_cost[day, option])
                target = np.uint32(t.tracks.next[arc]) // np.uint32(symbols) - origin
                there = np.uint64(target * width + w.day_step[day, option])
                if opened:
                    for k in range(span):
                        w.to_go[here + k] = min(
                            w.to_go[here + k], np.int32(w.to_go[there + k] + cost)
                        )
                else:
                    for k in range(span):
                        w.to_go[here + k] = w.to_go[there + k] + cost
                    opened = True

    node, index = t.tracks.start[track] // symbols, 0
    total = w.to_go[(node - origin) * width]
    for day in range(days):
        for option in range(w.day_duty.shape[1]):
            if w.day_duty[day, option] < 0:
                continue
            arc = node * symbols + t.tracks.symbol[w.day_duty[day, option]]
            target, reached = t.tracks.next[arc] // symbols, index + w.day_step[day, option]
            cost = paths.arc_cost[arc] + w.day_cost[day, option]
            rest = w.to_go[(target - origin) * width + reached]
            if cost + rest == w.to_go[(node - origin) * width + index]:
                w.row[day], node, index = w.day_duty[day, option], target, reached
                break
    return float(unavoidable + total / paths.scale)


@inline
def _price_options(
    t: Tables, quotas: Quotas, paths: Paths, w: Scratch, nurse: int, price: Floats, bias: Floats
) -> float:
    """Find the cheapest duty of each option on each day, and by how much it exceeds the day's.

    Returns the sum of the days' cheapest.
    """
    counters, unavoidable = t.counters, 0.0
    w.reach[0] = 0
    for day in range(len(w.row)):
        for option in range(w.day_duty.shape[1]):
            w.day_duty[day, option] = -1
        kind, longest, cheapest = t.cells.kind[nurse, day], 0, math.inf
        for choice in range(t.cells.choice_count[kind]):
            duty = t.cells.choices[kind, choice]
            extra, step = bias[day, duty], 0
            for slot in t.covers.slots[t.covers.team[nurse], duty]:
                if quotas.of_slot[day, slot] >= 0:
                    extra += price[quotas.of_slot[day, slot]]
            for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
                amount = counters.amount[counters.row[counter, day], duty]
                step += amount * paths.stride[counter]
                if quotas.of_counter[counter] >= 0:
                    extra += amount * quotas.per_amount[counter] * price[quotas.of_counter[counter]]
            cost = paths.cell_cost[kind, duty] / paths.scale + extra
            option = paths.option[duty]
            if w.day_duty[day, option] < 0 or cost < w.points[option]:
                w.day_duty[day, option], w.day_step[day, option], w.points[option] = (
                    duty,
                    step,
                    cost,
                )
            longest, cheapest = max(longest, step), min(cheapest, cost)
        for option in range(w.day_duty.shape[1]):
            if w.day_duty[day, option] >= 0:
                above = min((w.points[option] - cheapest) * paths.scale, paths.ceiling)
                w.day_cost[day, option] = math.floor(above)
        w.reach[day + 1] = w.reach[day] + longest
        unavoidable += cheapest
    return unavoidable

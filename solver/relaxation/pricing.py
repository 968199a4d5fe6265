"""A nurse's cheapest row at given duals: a shortest path over (node, index of counts)."""

import math

import numpy as np

from solver.relaxation.tables import LinkingConstraints, Paths, Scratch
from solver.search.jit import Floats, hot, inline
from solver.search.tables import Tables


@hot
def cheapest_row(
    tables: Tables,
    links: LinkingConstraints,
    paths: Paths,
    scratch: Scratch,
    nurse: int,
    dual: Floats,
    bias: Floats,
) -> float:
    """Writes the row to `scratch.row`. Returns its cost, never rounded up, without the base."""
    days, automaton = len(scratch.row), tables.automata.of_nurse[nurse]
    unavoidable = _cost_options(tables, links, paths, scratch, nurse, dual, bias)
    layers, symbols = tables.automata.layers[automaton], paths.symbols
    first_ending, width = paths.ending_of[nurse, 0], paths.ending_of[nurse, 1]
    origin = layers[0]
    for index in range(width):
        scratch.cost_to_go[(layers[days] - origin) * width + index] = paths.endings[
            first_ending + index
        ]

    for day in range(days - 1, -1, -1):
        span = np.uint64(scratch.reach[day] + 1)
        for node in range(layers[day], layers[day + 1]):
            here = np.uint64((node - origin) * width)
            opened = False
            for option in range(scratch.day_duty.shape[1]):
                duty = scratch.day_duty[day, option]
                if duty < 0:
                    continue
                arc = node * symbols + tables.automata.symbol[duty]
                cost = np.int32(paths.arc_cost[arc] + scratch.day_cost[day, option])
                target = np.uint32(tables.automata.next[arc]) // np.uint32(symbols) - origin
                there = np.uint64(target * width + scratch.day_step[day, option])
                if opened:
                    for k in range(span):
                        scratch.cost_to_go[here + k] = min(
                            scratch.cost_to_go[here + k],
                            np.int32(scratch.cost_to_go[there + k] + cost),
                        )
                else:
                    for k in range(span):
                        scratch.cost_to_go[here + k] = scratch.cost_to_go[there + k] + cost
                    opened = True

    node, index = tables.automata.start[automaton] // symbols, 0
    total = scratch.cost_to_go[(node - origin) * width]
    for day in range(days):
        for option in range(scratch.day_duty.shape[1]):
            if scratch.day_duty[day, option] < 0:
                continue
            arc = node * symbols + tables.automata.symbol[scratch.day_duty[day, option]]
            target, reached = (
                tables.automata.next[arc] // symbols,
                index + scratch.day_step[day, option],
            )
            cost = paths.arc_cost[arc] + scratch.day_cost[day, option]
            rest = scratch.cost_to_go[(target - origin) * width + reached]
            if cost + rest == scratch.cost_to_go[(node - origin) * width + index]:
                scratch.row[day], node, index = scratch.day_duty[day, option], target, reached
                break
    return float(unavoidable + total / paths.scale)


@inline
def _cost_options(
    tables: Tables,
    links: LinkingConstraints,
    paths: Paths,
    scratch: Scratch,
    nurse: int,
    dual: Floats,
    bias: Floats,
) -> float:
    """Find the cheapest duty of each option on each day, and by how much it exceeds the day's.

    Returns the sum of the days' cheapest.
    """
    counters, unavoidable = tables.counters, 0.0
    scratch.reach[0] = 0
    for day in range(len(scratch.row)):
        for option in range(scratch.day_duty.shape[1]):
            scratch.day_duty[day, option] = -1
        kind, longest, cheapest = tables.cells.kind[nurse, day], 0, math.inf
        for choice in range(tables.cells.choice_count[kind]):
            duty = tables.cells.choices[kind, choice]
            extra, step = bias[day, duty], 0
            for slot in tables.covers.slots[tables.covers.team[nurse], duty]:
                if links.of_slot[day, slot] >= 0:
                    extra += dual[links.of_slot[day, slot]]
            for counter in range(counters.of_nurse[nurse], counters.of_nurse[nurse + 1]):
                amount = counters.amount[counters.row[counter, day], duty]
                step += amount * paths.stride[counter]
                if links.of_counter[counter] >= 0:
                    extra += amount * links.per_amount[counter] * dual[links.of_counter[counter]]
            cost = paths.cell_cost[kind, duty] / paths.scale + extra
            option = paths.option[duty]
            if scratch.day_duty[day, option] < 0 or cost < scratch.points[option]:
                (
                    scratch.day_duty[day, option],
                    scratch.day_step[day, option],
                    scratch.points[option],
                ) = (
                    duty,
                    step,
                    cost,
                )
            longest, cheapest = max(longest, step), min(cheapest, cost)
        for option in range(scratch.day_duty.shape[1]):
            if scratch.day_duty[day, option] >= 0:
                above = min((scratch.points[option] - cheapest) * paths.scale, paths.ceiling)
                scratch.day_cost[day, option] = math.floor(above)
        scratch.reach[day + 1] = scratch.reach[day] + longest
        unavoidable += cheapest
    return unavoidable

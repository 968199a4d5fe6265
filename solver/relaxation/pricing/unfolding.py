"""Runs a nurse's automata side by side over some days, along the arcs that the nurse may take."""

import math
from typing import NamedTuple

import numpy as np

from solver.relaxation import tuning
from solver.relaxation.pricing.tables import UNREACHABLE
from solver.relaxation.weights import PenaltyWeights, row_points
from solver.search.jit import Flags, Ints, hot, index, inline
from solver.search.packing import BROKEN
from solver.search.tables import NurseAutomata


class Choices(NamedTuple):
    """What a row may do, and what that costs."""

    row: Ints
    """(all days,) What the nurse works before and after the days that are open."""
    first_day: int
    allowed: Flags
    """(days, options)"""
    symbol: Ints
    """(options,)"""
    weights: PenaltyWeights
    """The weights, scaled."""
    ceiling: int
    may_break: bool


class Arcs(NamedTuple):
    """A graph's nodes and arcs, with the same fields as in `RowGraph`."""

    layers: Ints
    first_arc: Ints
    target: Ints
    arc_cost: Ints
    option: Ints
    terminal: Ints


def unfold(automata: NurseAutomata, own: range, choices: Choices) -> Arcs | None:
    """The product of these automata, or None if there are several and it is too large."""
    days, options = choices.allowed.shape
    layers = automata.layers[own.start : own.stop, choices.first_day : choices.first_day + days + 2]
    widths = np.diff(layers).astype(np.float64)
    combinations = widths.prod(axis=0)
    most = int(combinations.sum())
    if len(own) > 1:
        most = min(most, tuning.MOST_NODES_A_DAY * days)
        if combinations.max() > tuning.MOST_NODE_COMBINATIONS:
            return None
    most += options
    arcs = Arcs(
        layers=np.zeros(days + 2, np.int32),
        first_arc=np.empty(most + 1, np.int32),
        target=np.empty(most * options, np.uint32),
        arc_cost=np.empty(most * options, np.int32),
        option=np.empty(most * options, np.uint16),
        terminal=np.empty(min(most, int(combinations[-1])), np.int32),
    )
    states = np.empty((most + 1, len(own)), np.int32)
    numbers = np.zeros(int(combinations.max()), np.int32)
    symbols = int(automata.symbol.max()) + 1
    if not _fill_arcs(automata, own.start, symbols, choices, arcs, states, numbers):
        return None
    nodes = arcs.layers[-1]
    sizes = (days + 2, nodes + 1, *[arcs.first_arc[nodes]] * 3, nodes - arcs.layers[-2])
    return Arcs._make(array[:size].copy() for array, size in zip(arcs, sizes, strict=True))


@hot
def _fill_arcs(
    automata: NurseAutomata,
    first: int,
    symbols: int,
    choices: Choices,
    arcs: Arcs,
    states: Ints,
    numbers: Ints,
) -> bool:
    """Write the product's arcs. Returns False if there is no room for its nodes.

    `states` has each node's nodes in the automata, and `numbers` the way back within a layer.
    """
    days, options = choices.allowed.shape
    for own in range(states.shape[1]):
        start = automata.start[first + own]
        states[0, own] = _walk(automata, start, choices.row, 0, choices.first_day)[0]
    nodes, count = 1, 0
    for day in range(days):
        arcs.layers[day + 1], following = nodes, choices.first_day + day + 1
        for node in range(index(arcs.layers[day]), index(nodes)):
            if nodes + options >= len(states):
                return False
            arcs.first_arc[node] = count
            for option in range(options):
                if not choices.allowed[day, option]:
                    continue
                packed = key = 0
                for own in range(states.shape[1]):
                    arc = index(states[node, own] + choices.symbol[option])
                    layers = automata.layers[first + own]
                    states[nodes, own] = automata.next[arc]
                    key *= layers[following + 1] - layers[following]
                    key += automata.next[arc] - layers[following] * symbols
                    packed += automata.cost[arc]
                if packed >= BROKEN // 2 and not choices.may_break:
                    continue
                key = index(key) // index(symbols)
                if numbers[key] < arcs.layers[day + 1]:
                    numbers[key] = nodes
                    nodes += 1
                arcs.target[count], arcs.option[count] = numbers[key], option
                arcs.arc_cost[count] = _scaled(choices, packed)
                count += 1
    arcs.layers[days + 1], arcs.first_arc[nodes] = nodes, count
    for node in range(arcs.layers[days], nodes):
        packed = 0
        for own in range(states.shape[1]):
            since = choices.first_day + days
            packed += _walk(automata, states[node, own], choices.row, since, len(choices.row))[1]
        is_open = packed < BROKEN // 2 or choices.may_break
        cost = min(row_points(choices.weights, packed), UNREACHABLE // 4)
        arcs.first_arc[node] = count
        arcs.terminal[node - arcs.layers[days]] = int(cost) if is_open else UNREACHABLE
    return True


@inline
def _scaled(choices: Choices, packed: int) -> int:
    return math.floor(min(row_points(choices.weights, packed), choices.ceiling))


@inline
def _walk(automata: NurseAutomata, node: int, row: Ints, since: int, until: int) -> tuple[int, int]:
    """The node that these days of the row lead to, and their packed cost."""
    packed = 0
    for day in range(since, until):
        arc = index(node + automata.symbol[row[day]])
        node, packed = automata.next[arc], packed + automata.cost[arc]
    return node, packed

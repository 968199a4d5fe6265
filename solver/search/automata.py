"""Layered weighted automata: their product, and their smallest form."""

from typing import NamedTuple

import numpy as np

from solver.search.jit import Ints, kernel


class Automaton(NamedTuple):
    """A layer of nodes for each day. The last day's arcs lead to the number after the last node."""

    layers: Ints
    """(days + 1,) The first node of each day, and then the number of nodes."""
    next: Ints
    """(nodes, symbols)"""
    cost: Ints
    """(nodes, symbols) Packed."""
    starts: Ints
    """(nurses,) The node that each nurse's history leads to."""
    base: Ints
    """(nurses,) The cost that every row has."""


@kernel
def minimise(automaton: Automaton) -> Automaton:
    """Pay every cost as early as it is certain, then merge the nodes that have the same future."""
    layers, successors, costs = automaton.layers, automaton.next, automaton.cost
    nodes, symbols = successors.shape
    days = len(layers) - 1
    least = np.zeros(nodes + 1, np.int64)  # of the costs from each node to the end
    merged = np.zeros(nodes + 1, np.int32)  # its class, numbered from the end backwards
    class_next = np.zeros((nodes + 1, symbols), np.int32)
    class_cost = np.zeros((nodes + 1, symbols), np.int64)
    classes_by = np.zeros(days + 1, np.int32)
    classes = 0
    for day in range(days - 1, -1, -1):
        size = 2 * (layers[day + 1] - layers[day]) + 1
        table = np.zeros(size, np.int32)
        for node in range(layers[day], layers[day + 1]):
            new = classes + 1
            least[node] = costs[node, 0] + least[successors[node, 0]]
            for symbol in range(symbols):
                target = successors[node, symbol]
                class_next[new, symbol] = merged[target]
                class_cost[new, symbol] = costs[node, symbol] + least[target]
                least[node] = min(least[node], class_cost[new, symbol])
            key = 0
            for symbol in range(symbols):
                class_cost[new, symbol] -= least[node]
                mixed = class_next[new, symbol] * 8191 + class_cost[new, symbol] % 1000003
                key = (key * 131 + mixed) & 0xFFFFFFFFFFF
            slot = key % size
            while table[slot] and not _alike(class_next, class_cost, table[slot], new):
                slot = (slot + 1) % size
            if not table[slot]:
                table[slot] = classes = new
            merged[node] = table[slot]
        classes_by[day] = classes

    new_next = np.empty((classes, symbols), np.int32)
    new_cost = np.empty((classes, symbols), np.int64)
    for node in range(classes):
        for symbol in range(symbols):
            new_next[node, symbol] = classes - class_next[classes - node, symbol]
            new_cost[node, symbol] = class_cost[classes - node, symbol]
    for day in range(days + 1):
        classes_by[day] = classes - classes_by[day]
    starts, base = automaton.starts.copy(), automaton.base.copy()
    for nurse in range(len(starts)):
        base[nurse] += least[starts[nurse]]
        starts[nurse] = classes - merged[starts[nurse]]
    return Automaton(classes_by, new_next, new_cost, starts, base)


@kernel
def _alike(successors: Ints, costs: Ints, one: int, other: int) -> bool:
    for symbol in range(successors.shape[1]):
        if successors[one, symbol] != successors[other, symbol]:
            return False
        if costs[one, symbol] != costs[other, symbol]:
            return False
    return True


@kernel
def multiply(left: Automaton, right: Automaton, most_nodes: int) -> tuple[bool, Automaton]:
    """The product of two automata, after a flag that is false if it needs over `most_nodes`."""
    days, symbols = len(left.layers) - 1, left.next.shape[1]
    layers = np.zeros(days + 1, np.int32)
    room = most_nodes + len(left.starts) + symbols
    successors, costs = np.empty((room, symbols), np.int32), np.empty((room, symbols), np.int64)
    parents = np.empty((room, 2), np.int32)
    starts, base = left.starts.copy(), left.base.copy()

    found = np.full((left.layers[1], right.layers[1]), -1, np.int32)
    nodes = 0
    for nurse in range(len(starts)):
        node_a, node_b = left.starts[nurse], right.starts[nurse]
        if found[node_a, node_b] < 0:
            found[node_a, node_b], parents[nodes, 0], parents[nodes, 1] = nodes, node_a, node_b
            nodes += 1
        starts[nurse] = found[node_a, node_b]
        base[nurse] += right.base[nurse]

    for day in range(days):
        layers[day + 1] = nodes
        a_first, b_first = left.layers[day + 1], right.layers[day + 1]
        a_width = left.layers[day + 2] - a_first if day + 1 < days else 1
        b_width = right.layers[day + 2] - b_first if day + 1 < days else 1
        found = np.full((a_width, b_width), -1, np.int32)
        for node in range(layers[day], layers[day + 1]):
            if nodes > most_nodes:
                return False, left
            for symbol in range(symbols):
                from_a, from_b = parents[node, 0], parents[node, 1]
                node_a, node_b = left.next[from_a, symbol], right.next[from_b, symbol]
                if found[node_a - a_first, node_b - b_first] < 0:
                    found[node_a - a_first, node_b - b_first] = nodes
                    parents[nodes, 0], parents[nodes, 1] = node_a, node_b
                    nodes += 1
                successors[node, symbol] = found[node_a - a_first, node_b - b_first]
                costs[node, symbol] = left.cost[from_a, symbol] + right.cost[from_b, symbol]
    size = layers[days]
    return True, Automaton(layers, successors[:size], costs[:size], starts, base)

"""Compiles each nurse's runs, patterns and weekend counts into as few automata as fit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import TypeGuard

import numpy as np

from solver.model.model import Model
from solver.primitives import Cell, Count, Pattern, RowPrimitive, Run
from solver.search import tuning
from solver.search.automata import Automaton, minimise, multiply
from solver.search.rule_automata import Sequential, sets_read_by, unroll
from solver.search.tables import NurseAutomata


def is_counter(primitive: RowPrimitive) -> TypeGuard[Count]:
    """Whether this is a count of single days, kept beside the automata that it would multiply.

    A short count of equal amounts may prefer them, since they forget a total once it is settled.
    """
    if not isinstance(primitive, Count):
        return False
    if max(map(len, map(attrgetter("days"), primitive.terms)), default=1) > 1:
        return False
    is_short = (
        primitive.prefers_automaton and len(primitive.terms) <= tuning.MOST_DAYS_OF_A_SHORT_COUNT
    )
    return not (is_short and len({v for term in primitive.terms for v in term.values if v}) == 1)


def compile_automata(model: Model) -> NurseAutomata:
    days = model.period.length
    rows = [_sequential(row) for row in model.rows]
    copies: dict[Sequential, list[Sequential]] = defaultdict(list)
    positions: list[list[int]] = []  # of each of a nurse's primitives among its copies
    groups: dict[tuple[Sequential, ...], list[int]] = defaultdict(list)
    for nurse, row in enumerate(rows):
        groups[tuple(row)].append(nurse)
        positions.append([])
        for primitive in row:
            alike = copies[primitive]
            positions[nurse].append(len(alike))
            alike.append(primitive)

    symbol, samples = _symbols(model, copies)
    unrolled = {shape: unroll(alike, days, samples) for shape, alike in copies.items()}
    most_arcs = min(tuning.MOST_ARCS_A_DAY * days, tuning.MOST_ARCS_IN_ALL // len(groups))
    automata: list[list[tuple[int, int, np.ndarray]]] = [[] for _ in rows]
    successors, costs, nodes = [], [], 0
    for shapes, nurses in groups.items():
        factors = (
            _for_nurses(unrolled[shape], [positions[nurse][index] for nurse in nurses])
            for index, shape in enumerate(shapes)
        )
        free = _free_automaton(days, len(samples), len(nurses))
        for automaton in _products(free, factors, most_arcs // len(samples)):
            size = len(automaton.next)
            layers = np.append(automaton.layers, size + 1) + nodes
            for nurse, start, base in zip(nurses, automaton.starts, automaton.base, strict=True):
                automata[nurse].append((start + nodes, base, layers))
            # One more row gives the node after the last day a number of its own.
            successors.append(np.pad(automaton.next + nodes, ((0, 1), (0, 0))))
            costs.append(np.pad(automaton.cost, ((0, 1), (0, 0))))
            nodes += size + 1

    starts, bases, layer_rows = zip(
        *(automaton for own in automata for automaton in own), strict=True
    )
    return NurseAutomata(
        symbol=np.array(symbol, np.int32),
        next=(np.concatenate(successors).ravel() * len(samples)).astype(np.int32),
        cost=np.concatenate(costs).ravel(),
        of_nurse=np.cumsum([0, *map(len, automata)]).astype(np.int32),
        start=np.array(starts, np.int32) * np.int32(len(samples)),
        base=np.array(bases, np.int64),
        layers=np.array(layer_rows, np.int32),
    )


def _sequential(row: list[RowPrimitive]) -> list[Sequential]:
    """A row's primitives for automata, shortest memory first to keep the partial products small."""

    def memory(primitive: Sequential) -> int:
        if isinstance(primitive, Pattern):
            return 0
        return 1 if isinstance(primitive, Run) and all(len(s) == 1 for s in primitive.spans) else 2

    kept = [p for p in row if not isinstance(p, Cell) and not is_counter(p)]
    return sorted(kept, key=memory)


def _symbols(model: Model, shapes: Iterable[Sequential]) -> tuple[list[int], list[int]]:
    """The symbol of each duty, and a duty of each symbol."""
    sets = {model.duties.off, *(duties for shape in shapes for duties in sets_read_by(shape))}
    samples: dict[tuple[bool, ...], int] = {}
    sample_of = [
        samples.setdefault(tuple(duty in duties for duties in sets), duty)
        for duty in range(len(model.duties))
    ]
    symbols = {duty: symbol for symbol, duty in enumerate(samples.values())}
    return [symbols[duty] for duty in sample_of], list(symbols)


def _for_nurses(automaton: Automaton, positions: list[int]) -> Automaton:
    return automaton._replace(starts=automaton.starts[positions], base=automaton.base[positions])


def _free_automaton(days: int, symbols: int, nurses: int) -> Automaton:
    """The automaton that charges nothing."""
    layers = np.arange(days + 1, dtype=np.int32)
    return Automaton(
        layers,
        np.repeat(layers[1:, None], symbols, axis=1),
        np.zeros((days, symbols), np.int64),
        np.zeros(nurses, np.int32),
        np.zeros(nurses, np.int64),
    )


def _products(
    product: Automaton, factors: Iterable[Automaton], most_nodes: int
) -> Iterator[Automaton]:
    for factor in factors:
        fits, larger = multiply(product, factor, most_nodes)
        if fits:
            product = minimise(larger)
        else:
            yield product
            product = factor
    yield product

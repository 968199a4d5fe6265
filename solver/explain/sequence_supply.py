"""The most that one nurse can work of some shifts, under the hard rules on successive days too."""

import functools
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.supply import Gains, Totals, most_under_counts, without_barred
from solver.primitives import AnyOf, Pattern, Primitive, Run
from solver.search.rule_automata import automaton_for

_MOST_STATES = 2000

State = tuple[Hashable, ...]
Arcs = list[tuple[int, int]]
"""The ways into one state: the number of a state of the day before, and a kind of duty."""


class Paths(NamedTuple):
    """Every row that keeps some rules."""

    kinds: list[list[int]]
    """The duties, in groups that the rules do not tell apart."""
    layers: list[list[Arcs]]
    """The ways into each state of each day."""
    ends: list[int]
    """The states in which a row may end."""


class SequenceSupply:
    """A `Bound` that follows the rules' automata, side by side, along the best row."""

    def __init__(self, days: int, duties: int, is_over: Callable[[], bool]) -> None:
        self.days, self.duties, self.is_over = days, duties, is_over
        self.automaton = functools.cache(automaton_for)
        self.step = functools.cache(lambda rule: functools.cache(self.automaton(rule).step))
        self.paths = functools.cache(self._paths)

    def __call__(self, primitives: Sequence[Primitive], gains: Gains) -> Totals:
        most = most_under_counts(primitives, gains)
        rules = tuple(p for p in primitives if isinstance(p, Pattern | Run | AnyOf))
        paths = self.paths(rules, tuple(self.automaton(rule).start(rule) for rule in rules))
        if not (rules and paths):
            return most
        gains = without_barred(primitives, gains)
        by_kind = np.stack([gains[:, kind].max(axis=1) for kind in paths.kinds], axis=1)
        reached = np.zeros((1, gains.shape[2]))
        for day, layer in enumerate(paths.layers):
            sources, kinds = np.array([arc for arcs in layer for arc in arcs]).T
            firsts = np.cumsum([0, *map(len, layer[:-1])])
            reached = np.maximum.reduceat(reached[sources] + by_kind[day, kinds], firsts)
        best = reached[paths.ends].max(axis=0)
        # A nurse without any legal row is a conflict of its own.
        return np.minimum(most, best) if np.isfinite(best).all() else most

    def _paths(self, rules: tuple[Pattern | Run | AnyOf, ...], start: State) -> Paths | None:
        """The rows that keep these rules; None if there are none, or too many to list in time."""
        automata = list(map(self.automaton, rules))
        steps = list(map(self.step, rules))
        kinds = defaultdict(list)
        for duty in range(self.duties):
            kinds[tuple(automaton.reads(duty) for automaton in automata)].append(duty)
        layers, states = [], [start]
        for day in range(self.days):
            following: dict[State, Arcs] = defaultdict(list)
            for source, state in enumerate(states):
                for kind, alike in enumerate(kinds.values()):
                    moves = [
                        step(own, day, alike[0]) for step, own in zip(steps, state, strict=True)
                    ]
                    if not any(units for _target, units in moves):
                        following[tuple(target for target, _units in moves)].append((source, kind))
            if not 0 < len(following) <= _MOST_STATES or self.is_over():
                return None
            layers.append(list(following.values()))
            states = list(following)
        ends = [
            number
            for number, state in enumerate(states)
            if not any(a.finish(own) for a, own in zip(automata, state, strict=True))
        ]
        return Paths(list(kinds.values()), layers, ends) if ends else None

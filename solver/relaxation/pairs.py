"""Pairs as linking constraints, which never charge a legal roster more than the pairs do."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.search.jit import Flags
from solver.search.packing import BROKEN
from solver.search.tables import NurseAutomata, Tables


class Term(NamedTuple):
    """The load on a link when a nurse has one of some duties on a day."""

    nurse: int
    day: int
    duties: Flags
    load: int = 1


class PairLink(NamedTuple):
    weight: int
    """The packed cost of each unit of load above what is free."""
    free: int
    terms: list[Term]


Apart = tuple[Term, list[Term]]
"""A nurse's shift, and what of the other's would meet it: on the same day first."""


def pair_links(tables: Tables, days: range) -> Iterator[PairLink]:
    pairs = tables.pairs
    apart: dict[tuple[int, ...], list[Apart]] = defaultdict(list)
    for number in np.flatnonzero((pairs.spec[:, 2] >= days.start) & (pairs.spec[:, 2] < days.stop)):
        nurse, count, day, together, weight, duties, *sets = pairs.spec[number].tolist()
        own, others = Term(nurse, day, pairs.sets[duties]), pairs.others[number, :count].tolist()
        meetings = [
            Term(other, day + offset, pairs.sets[sets[offset + 1]], -1 if together else 1)
            for offset in (0, -1, 1)
            for other in others
            if sets[offset + 1] or not offset
        ]
        if together:
            yield PairLink(weight, 0, [own, *meetings])
        else:
            apart[weight, nurse, day, *others].append((own, meetings))
    for (weight, *_), shifts in apart.items():
        for group in _overlapping(shifts):
            for terms in _apart_terms(tables.automata, group, is_hard=weight >= BROKEN):
                yield PairLink(weight, 1, terms)


def _overlapping(shifts: list[Apart]) -> list[list[Apart]]:
    """A day's shifts in groups, within which each meets all of the others."""
    groups: list[list[Apart]] = []
    for own, meetings in shifts:
        for group in groups:
            if all(meetings[0].duties[other.duties].all() for other, _ in group):
                group.append((own, meetings))
                break
        else:
            groups.append([(own, meetings)])
    return groups


def _apart_terms(
    automata: NurseAutomata, group: list[Apart], *, is_hard: bool
) -> Iterator[list[Term]]:
    """The terms of one link for the whole group, far tighter than one a shift, and of the rest.

    Two meetings cost no more than one, so a soft pair is charged only for those that rule each
    other out.
    """
    worked = np.any([own.duties for own, _ in group], axis=0)
    common = np.all([meetings[0].duties for _, meetings in group], axis=0)
    for own, (same_day, *others) in group:
        terms = [same_day._replace(duties=same_day.duties & ~common)]
        if others and _exclude_each_other(automata, same_day, others[0]):
            terms.append(others.pop(0))
        if len(group) == 1:
            yield [own, same_day, *terms[1:]]
        elif any(term.duties.any() for term in terms):
            yield [own, *terms]
        yield from ([own, meeting] for meeting in others if is_hard)
    if len(group) > 1:
        yield [own._replace(duties=worked), same_day._replace(duties=common)]


def _exclude_each_other(automata: NurseAutomata, one: Term, other: Term) -> bool:
    """Whether two terms are one nurse's, on successive days, and no legal row has both."""
    first, then = (one, other) if one.day < other.day else (other, one)
    if (then.nurse, then.day) != (first.nurse, first.day + 1):
        return False
    layers = automata.layers[automata.of_nurse[first.nurse]]
    nodes = np.arange(layers[first.day], layers[then.day]) * (automata.symbol.max() + 1)
    for term in (first, then):
        arcs = np.add.outer(nodes, np.unique(automata.symbol[term.duties])).ravel()
        nodes = automata.next[arcs[automata.cost[arcs] < BROKEN // 2]]
    return not len(nodes)

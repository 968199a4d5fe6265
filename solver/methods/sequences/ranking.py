"""Stage one: every sequence of up to five letters, ranked by the rules that concern it alone."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from solver.errors import InputError
from solver.i18n import ngettext
from solver.model.model import Model
from solver.problem.problem import Nurse
from solver.rules.base import Rule
from solver.rules.successions import UnwantedPattern
from solver.search.compiler import compile_model
from solver.search.jit import Ints
from solver.search.packing import UNFILLED
from solver.search.tables import Tables
from solver.ward.duties import OFF, Duties

LONGEST = 5
MOST_SEQUENCES = 3_000_000

SEQUENCE_RULES = {
    "required_skills",
    "secondary_skills",
    "rest_hours",
    "consecutive_days",
    "consecutive_shifts",
    "block_lengths",
    "succession",
    "both_halves",
}

Letters = list[list[int]]
"""What sequences are spelt with. Each letter lists the duties that can stand for it."""


class Ranked(NamedTuple):
    letters: Ints
    """(sequences, LONGEST) Padded with -1; cheapest first."""
    penalty: Ints


def shift_letters(duties: Duties) -> Letters:
    """A letter for each shift, in any of its roles."""
    return [
        [duties.numbers[code] for code, part in duties.parts.items() if part.shift.id == shift]
        for shift in duties.shifts
    ]


def rank_sequences(model: Model, letters: Letters) -> list[Ranked]:
    """Rank each nurse's sequences that break no hard rule with days off before and after."""
    kinds: dict[Hashable, int] = {}
    samples: list[Nurse] = []
    kind_of = []
    for nurse, rules in zip(model.problem.nurses, model.rules, strict=True):
        own = tuple(
            rule.model_copy(update={"history": None}) for _, rule in rules if _concerns(rule)
        )
        key = own, nurse.skills, nurse.secondary_skills
        if key not in kinds:
            kinds[key] = len(samples)
            skills = {"skills": nurse.skills, "secondary_skills": nurse.secondary_skills}
            samples.append(Nurse(id=str(len(samples)), rules=own, history=("",), **skills))
        kind_of.append(kinds[key])
    bare = dict.fromkeys(("contracts", "leave", "requests", "locks", "pairs"), ())
    week = {"days": LONGEST + 2, "nurses": tuple(samples), **bare}
    tables = compile_model(Model(model.problem.model_copy(update=week), chosen=_concerns))
    ranked = [_rank(tables, nurse, letters) for nurse in range(len(samples))]
    return [ranked[kind] for kind in kind_of]


def _concerns(rule: Rule) -> bool:
    return rule.rule in SEQUENCE_RULES or (isinstance(rule, UnwantedPattern) and not rule.starting)


def _rank(tables: Tables, nurse: int, letters: Letters) -> Ranked:
    """Walks the automata a day at a time with all sequences at once. Day 0 is off."""
    automata = tables.automata
    own = slice(automata.of_nurse[nurse], automata.of_nurse[nurse + 1])
    in_cell = tables.cells.cost[tables.cells.kind[nurse, 0]]
    duties = np.array([min(options, key=lambda duty: in_cell[duty]) for options in letters])

    def step(nodes: Ints, duty: Ints | int) -> tuple[Ints, Ints]:
        arcs = nodes + np.reshape(automata.symbol[duty], (-1, 1))
        return automata.next[arcs], automata.cost[arcs].sum(axis=1) + in_cell[duty]

    def rest(nodes: Ints, day: int) -> Ints:
        total = np.zeros(len(nodes), np.int64)
        for _ in range(day, LONGEST + 2):
            nodes, cost = step(nodes, OFF)
            total += cost
        return total

    nodes = automata.start[None, own]
    all_off = rest(nodes, 0)
    nodes, cost = step(nodes, OFF)
    spelt = np.full((1, LONGEST), -1, np.int8)
    found = []
    for position in range(LONGEST):
        if len(nodes) * len(duties) > MOST_SEQUENCES:
            raise InputError(
                ngettext(
                    "sequences cannot suit this problem: its %(count)s shift makes more than "
                    "%(limit)s sequences; group the shifts and use grouped-sequences",
                    "sequences cannot suit this problem: its %(count)s shifts make more than "
                    "%(limit)s sequences; group the shifts and use grouped-sequences",
                    len(duties),
                    limit=MOST_SEQUENCES,
                )
            )
        parent, letter = np.divmod(np.arange(len(nodes) * len(duties)), len(duties))
        nodes, added = step(nodes[parent], duties[letter])
        cost, spelt = cost[parent] + added, spelt[parent]
        spelt[:, position] = letter
        legal = cost < UNFILLED
        nodes, cost, spelt = nodes[legal], cost[legal], spelt[legal]
        closed = cost + rest(nodes, position + 2)
        found.append((spelt[closed < UNFILLED], closed[closed < UNFILLED] - all_off % UNFILLED))
    spelt, penalty = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(penalty, kind="stable")
    return Ranked(spelt[order], penalty[order])

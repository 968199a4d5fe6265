"""A model as arrays. Costs are packed; each shape is stated once, here."""

from typing import NamedTuple

import numpy as np

from solver.search.jit import Flags, Ints


class NurseAutomata(NamedTuple):
    """Runs, patterns and weekend counts. Nurses with equal rules share nodes, not starts."""

    symbol: Ints
    """(duties,) The column of each duty in the automata. A day off is symbol 0."""
    next: Ints
    """(nodes * symbols,) Nodes are multiplied by the symbols, so an arc is `node + symbol`."""
    cost: Ints
    """(nodes * symbols,)"""
    of_nurse: Ints
    """(nurses + 1,) Each nurse's range of automata. Each has at least one."""
    start: Ints
    """(automata,)"""
    base: Ints
    """(automata,) What an automaton costs whatever the row."""
    layers: Ints
    """(automata, days + 2) The first node of each day, not multiplied, and the end of the last."""


class Cells(NamedTuple):
    """The costs and choices of cells. Cells that have the same costs are of one kind."""

    kind: Ints
    """(nurses, days)"""
    cost: Ints
    """(kinds, duties)"""
    choices: Ints
    """(kinds, duties) The duties that the search may put there, then padding."""
    choice_count: Ints
    """(kinds,)"""
    substitute: Ints
    """(kinds, duties) The duty if it is a choice, else its shifts in other roles, else -1."""
    next_role: Ints
    """(kinds, duties) A ring through the choices that have the same shifts."""


class Counters(NamedTuple):
    """Sums over single days of a row. Several limits can share one."""

    of_nurse: Ints
    """(nurses + 1,) Each nurse's range of counters."""
    amount: Ints
    """(rows, duties) What a duty adds. Row 0 adds nothing."""
    row: Ints
    """(counters, days) The row of `amount` that holds on each day."""
    limits_of: Ints
    """(counters + 1,) Each counter's range of limits."""
    limits: Ints
    """(limits, 9) Scale, least, most, unit, rounding, grace, most units, weight, and rising."""


class Covers(NamedTuple):
    """Cover's costs by slot. A slot is a set of nurses and a set of duties, whatever the day."""

    team: Ints
    """(nurses,) Nurses of one team count for the same slots."""
    slots: Ints
    """(teams, duties, width) The slots that a duty counts for, padded with the free slot 0."""
    gain: Ints
    """(days, slots, cap + 1) What one more nurse costs; the last entry holds from there on."""
    empty: Ints
    """(days, slots) The cost with nobody there."""

    def curves(self) -> Ints:
        """(days, slots, cap + 2) The cost at each head count."""
        return np.cumsum(np.concatenate([self.empty[:, :, None], self.gain], axis=2), axis=2)


class Pairs(NamedTuple):
    range_of: Ints
    """(nurses, days + 1) The range in `involving` for each nurse and day."""
    involving: Ints
    """(nurses in pairs,)"""
    others: Ints
    """(pairs, most others) Padded with 0."""
    spec: Ints
    """(pairs, 9) Nurse, count of others, day, together, weight, own set, theirs on 3 days."""
    sets: Flags
    """(sets, duties) Set 0 is empty."""


class Splits(NamedTuple):
    """How duties come apart into single shifts, which are duties themselves."""

    parts: Ints
    """(duties, most parts) Padded with 0."""
    without: Ints
    """(duties, most parts) What is left without each part."""
    joined: Ints
    """(duties, single duties) The duty with one more part, or -1."""


class Tables(NamedTuple):
    automata: NurseAutomata
    cells: Cells
    counters: Counters
    covers: Covers
    pairs: Pairs
    splits: Splits

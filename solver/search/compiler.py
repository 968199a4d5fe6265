"""Turns a model's primitives into tables."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import Generic, TypeVar

import numpy as np

from solver.model.model import Model
from solver.primitives import MOST_RISES, Cell, Count, Cover, Priority, Term
from solver.search.jit import Flags, Ints
from solver.search.nurse_automata import compile_automata, is_counter
from solver.search.packing import BROKEN, UNFILLED, pack
from solver.search.tables import Cells, Counters, Covers, Pairs, Splits, Tables
from solver.ward.duties import Duties, DutySet

NO_LIMIT = 1 << 60

Key = TypeVar("Key", bound=Hashable)


class Numbering(dict[Key, int], Generic[Key]):
    """Gives each new key the next number."""

    def __missing__(self, key: Key) -> int:
        self[key] = len(self)
        return self[key]


def compile_model(model: Model) -> Tables:
    return Tables(
        compile_automata(model),
        _compile_cells(model),
        _compile_counters(model),
        compile_covers(model),
        _compile_pairs(model),
        _compile_splits(model.duties),
    )


def _offsets(sizes: Iterable[int]) -> Ints:
    return np.array([0, *accumulate(sizes)], np.int32)


def _compile_cells(model: Model) -> Cells:
    charges: Numbering[tuple[int, tuple[int, ...], Priority]] = Numbering()
    kinds: Numbering[tuple[int, ...]] = Numbering()
    kind = np.empty((len(model.rows), model.period.length), np.int32)
    for nurse, row in enumerate(model.rows):
        on_day: list[list[int]] = [[] for _ in model.period.days]
        for cell in (primitive for primitive in row if isinstance(primitive, Cell)):
            charge = charges[pack(cell.weighting), cell.units, cell.priority]
            for day in cell.days:
                on_day[day].append(charge)
        kind[nurse] = [kinds[tuple(found)] for found in on_day]

    listed = [(weight * np.array(units, np.int64), priority) for weight, units, priority in charges]
    cost = np.zeros((len(kinds), len(model.duties)), np.int64)
    priorities = np.zeros(cost.shape, np.int64)
    for found, number in kinds.items():
        for charged, priority in (listed[charge] for charge in found):
            cost[number] += charged
            priorities[number] |= (charged >= BROKEN) * (1 << priority)
    # A cell never breaks its lock, then no absence, nor any other hard rule that it can keep.
    broken = (priorities >> 1) * BROKEN + cost // BROKEN
    return _with_choices(kind, cost, broken == broken.min(axis=1, keepdims=True), model.duties)


def _with_choices(kind: Ints, cost: Ints, allowed: Flags, duties: Duties) -> Cells:
    """The table of cells, given which duties are `allowed` to the search in each kind of cell."""
    shifts = [tuple(part.shift.id for part in duty) for duty in duties.items]
    choices, substitute, next_role = (np.full(cost.shape, -1, np.int16) for _ in range(3))
    first_alike: dict[bytes, int] = {}
    for number, flags in enumerate(allowed):
        if (alike := first_alike.setdefault(flags.tobytes(), number)) != number:
            for table in (choices, substitute, next_role):
                table[number] = table[alike]
            continue
        open_duties = np.flatnonzero(flags).tolist()
        rings = defaultdict(list)
        for duty in open_duties:
            rings[shifts[duty]].append(duty)
        for ring in rings.values():
            next_role[number, ring] = ring[1:] + ring[:1]
        choices[number, : len(open_duties)] = open_duties
        substitute[number] = [rings[key][0] if key in rings else -1 for key in shifts]
        substitute[number, open_duties] = open_duties
    return Cells(kind, cost, choices, allowed.sum(axis=1).astype(np.int32), substitute, next_role)


def _compile_counters(model: Model) -> Counters:
    amounts: Numbering[tuple[int, ...]] = Numbering({(0,) * len(model.duties): 0})
    counters: list[dict[tuple[int, ...], list[list[int]]]] = []
    # Equal terms are often one object, which is far quicker to know again than to hash.
    read: dict[int, tuple[tuple[int, ...], int, int]] = {}
    for row in model.rows:
        # Counts in proportion to each other, such as shifts and hours, share a counter.
        limits = defaultdict(list)
        for count in filter(is_counter, row):
            if id(count.terms) not in read:
                read[id(count.terms)] = _read_terms(count.terms, model.period.days, amounts)
            rows, step, highest = read[id(count.terms)]
            if any(count.limits.units(count.carried + total) for total in (0, highest)):
                limits[rows].append(_limit_row(count, step))
        counters.append(limits)
    all_limits = [limits for own in counters for limits in own.values()]
    all_rows = [rows for own in counters for rows in own]
    return Counters(
        of_nurse=_offsets(map(len, counters)),
        amount=np.array(list(amounts), np.int32),
        row=np.array(all_rows, np.int32).reshape(-1, model.period.length),
        limits_of=_offsets(map(len, all_limits)),
        limits=np.array([row for rows in all_limits for row in rows], np.int64).reshape(-1, 9),
    )


def _read_terms(
    terms: Sequence[Term], days: range, amounts: Numbering[tuple[int, ...]]
) -> tuple[tuple[int, ...], int, int]:
    """The row of amounts on each day, what one unit of them is worth, and the highest total."""
    distinct = {term.values for term in terms}
    step = math.gcd(*(value for values in distinct for value in values)) or 1
    row_of = {values: amounts[tuple(v // step for v in values)] for values in distinct}
    on_day = {term.days[0]: row_of[term.values] for term in terms}
    highest = sum(max(term.values) for term in terms)
    return tuple(on_day.get(day, 0) for day in days), step, highest


def _limit_row(count: Count, step: int) -> list[int]:
    limits = count.limits
    return [
        step,
        -NO_LIMIT if limits.least is None else limits.least - count.carried,
        NO_LIMIT if limits.most is None else limits.most - count.carried,
        1 if limits.once else limits.unit,
        0 if limits.round_down or limits.once else limits.unit - 1,
        limits.grace,
        1 if limits.once else NO_LIMIT,
        pack(count.weighting),
        limits.rising,
    ]


def compile_covers(model: Model) -> Covers:
    slots: Numbering[tuple[frozenset[int], DutySet]] = Numbering({(frozenset(), frozenset()): 0})
    numbers = [slots[cover.nurses, cover.duties] for cover in model.covers]
    cap = max(map(_last_bend, model.covers), default=0)
    cost = np.zeros((model.period.length, len(slots), cap + 2), np.int64)
    curves: dict[Hashable, Ints] = {}
    for cover, slot in zip(model.covers, numbers, strict=True):
        if (key := (cover.weighting, cover.limits)) not in curves:
            curves[key] = _cover_curve(cover, cap + 2)
        cost[cover.day, slot] += curves[key]

    teams: Numbering[tuple[int, ...]] = Numbering()
    team = [
        teams[tuple(slot for (nurses, _), slot in slots.items() if nurse in nurses)]
        for nurse in range(len(model.rows))
    ]
    duties_of = [duties for _, duties in slots]
    counted = [
        [[slot for slot in open_slots if duty in duties_of[slot]] for duty in model.duties.all]
        for open_slots in teams
    ]
    return Covers(
        team=np.array(team, np.int32),
        slots=np.array([_padded(lists, _widest(counted)) for lists in counted], np.int32),
        gain=np.diff(cost),
        empty=cost[:, :, 0].copy(),
    )


def _last_bend(cover: Cover) -> int:
    """The number of nurses from which each further one changes the cost by the same amount."""
    limits = cover.limits
    rises = min(limits.rising * MOST_RISES, len(cover.nurses))
    return max(limits.least or 0, limits.most or 0) + rises


def _cover_curve(cover: Cover, size: int) -> Ints:
    return pack(cover.weighting, UNFILLED) * np.array(
        [cover.limits.units(n) for n in range(size)], np.int64
    )


def _widest(tables: Iterable[Iterable[Sequence[int]]]) -> int:
    return max(len(entries) for table in tables for entries in table)


def _padded(lists: Iterable[list[int]], width: int) -> list[list[int]]:
    return [entries + [0] * (width - len(entries)) for entries in lists]


def _compile_pairs(model: Model) -> Pairs:
    days = model.period.length
    sets: Numbering[DutySet] = Numbering({frozenset(): 0})
    spec, cells, numbers = [], [], []
    for number, pair in enumerate(model.pairs):
        meets = [sets[dict(pair.meetings).get(pair.day + d, frozenset())] for d in (-1, 0, 1)]
        head = [pair.nurse, len(pair.others), pair.day, pair.together, pack(pair.weighting)]
        spec.append([*head, sets[pair.duties], *meets])
        cells += [nurse * (days + 1) + pair.day for nurse in (pair.nurse, *pair.others)]
        numbers += [number] * (1 + len(pair.others))
    width = max((len(pair.others) for pair in model.pairs), default=1)
    order = np.argsort(np.array(cells, np.int64), kind="stable")
    index = np.searchsorted(np.sort(cells), np.arange(len(model.rows) * (days + 1)))
    return Pairs(
        range_of=index.astype(np.int32).reshape(-1, days + 1),
        involving=np.array(numbers, np.int32)[order],
        others=np.array(_padded((list(p.others) for p in model.pairs), width), np.int32).reshape(
            -1, width
        ),
        spec=np.array(spec, np.int64).reshape(-1, 9),
        sets=np.array([model.duties.flags(duties) for duties in sets], np.bool_),
    )


def _compile_splits(duties: Duties) -> Splits:
    parts, without = (np.zeros((len(duties), duties.per_day), np.int16) for _ in range(2))
    joined = np.full((len(duties), len(duties.parts) + 1), -1, np.int16)
    joined[:, 0] = range(len(duties))
    for duty in range(len(duties)):
        for position, own in enumerate(whole := duties.duty(duty)):
            part, rest = duties.numbers[str(own)], duties.numbers[str(whole.without([own.shift]))]
            parts[duty, position], without[duty, position], joined[rest, part] = part, rest, duty
    return Splits(parts, without, joined)

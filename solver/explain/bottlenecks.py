"""Demand that is proved too high by counting: it needs more than its nurses' rules let them work.

This takes a fraction of a second where a smallest conflict, which would hold a rule for each of
many nurses, takes minutes. It also says by how much.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.explain.needs import Need, needs_on
from solver.explain.places import unmet_musts
from solver.explain.statements import Statement, statements_of_nurse
from solver.model.model import Grid, Model
from solver.model.supply import Bound, Gains, most_under_counts
from solver.primitives import Primitive

_MOST_REPORTED = 3
_MOST_GAINS = 2_000_000
"""The most entries of the array in which all needs are judged at once."""
_FEW_CELLS = 3000
"""Up to this many cells, sifting the limits on counts is quick enough even when time is over."""


class Bottleneck(NamedTuple):
    need: Need
    able: int
    """The most that its nurses can work of it, in the need's unit."""
    limits: tuple[Statement, ...]
    """The rules, leave and locks that hold them to that."""


def find_bottlenecks(
    model: Model,
    least_bad: Grid | None = None,
    bound: Bound = most_under_counts,
    is_over: Callable[[], bool] = bool,
) -> list[Bottleneck]:
    """Find demand that cannot be met, worst first. A roster shows where to look, and saves time.

    No two bottlenecks share any demand.
    """
    short_days = set(model.period.days)
    if least_bad is not None:
        short_days = {shift.day for shift in unmet_musts(model, least_bad)}
    needs = _distinct(model, needs_on(model, short_days), is_over)
    statements = functools.cache(lambda nurse: list(statements_of_nurse(model, nurse)))
    found: list[Bottleneck] = []
    spent: set[int] = set()
    for need, able in _too_high(model, needs, least_bad, bound, is_over):
        if len(found) < _MOST_REPORTED and spent.isdisjoint(map(id, need.covers)):
            spent.update(map(id, need.covers))
            is_small = len(need.nurses) * model.period.length <= _FEW_CELLS
            gives_up = bool if is_small and bound is most_under_counts else is_over
            limits = _limits(_gains(model, [need]), need, statements, bound, gives_up)
            found.append(Bottleneck(need, able, tuple(limits)))
    return found


def _distinct(model: Model, needs: Iterator[Need], is_over: Callable[[], bool]) -> list[Need]:
    most = _MOST_GAINS // (model.period.length * len(model.duties))
    kept: dict[Hashable, Need] = {}
    for need in needs:
        if len(kept) > most or is_over():
            break
        if need.parts:
            kept.setdefault((need.in_seconds, *map(id, need.covers)), need)
    return list(kept.values())


def _gains(model: Model, needs: Sequence[Need]) -> Gains:
    gains = np.zeros((model.period.length, len(model.duties), len(needs)))
    for number, need in enumerate(needs):
        for part in need.parts:
            gains[part.day, :, number] = part.gains
    return gains


def _too_high(
    model: Model, needs: list[Need], grid: Grid | None, bound: Bound, is_over: Callable[[], bool]
) -> list[tuple[Need, int]]:
    """The needs that cannot be met, each with the most that can be worked; the worst first."""
    gains, days = _gains(model, needs), model.period.days
    members = np.zeros((len(model.rows), len(needs)), np.bool_)
    for number, need in enumerate(needs):
        members[list(need.nurses), number] = True
    worked = np.zeros(members.shape)
    for nurse, row in enumerate(() if grid is None else grid):
        worked[nurse] = gains[days, row].sum(axis=0) * members[nurse]
    # Nurse by nurse, what is worked gives way to the most that could be. Few needs stay short.
    able, amounts = worked.sum(axis=0), np.array([need.amount for need in needs])
    for nurse, primitives in enumerate(model.rows):
        if is_over():
            return []
        if len(short := np.flatnonzero((able < amounts) & members[nurse])):
            hard = [primitive for primitive in primitives if primitive.weighting.hard]
            more = bound(hard, gains[:, :, short]) - worked[nurse, short]
            able[short] += np.maximum(more, 0)

    def severity(number: int) -> tuple[float, int]:
        need = needs[number]
        longest = max(max(part.gains) for part in need.parts) if need.in_seconds else 1
        return -np.ceil((need.amount - able[number]) / longest), len(need.covers) + need.in_seconds

    unmet: list[int] = np.flatnonzero(able < amounts).tolist()
    return [(needs[number], int(able[number])) for number in sorted(unmet, key=severity)]


def _limits(
    gains: Gains,
    need: Need,
    statements: Callable[[int], list[Statement]],
    bound: Bound,
    is_over: Callable[[], bool],
) -> Iterator[Statement]:
    """Each nurse's limits, without any one of which more of the need could be worked.

    Once time is over, some may be named that make no difference.
    """
    days = {part.day for part in need.parts}
    usual: list[Hashable] = []
    for nurse in sorted(need.nurses):
        groups: dict[Hashable, list[Statement]] = defaultdict(list)
        for s in statements(nurse):
            groups[s.text if s.kind == "rule" else (s.kind, s.days[0] in days)].append(s)

        def most(
            keys: Sequence[Hashable], groups: dict[Hashable, list[Statement]] = groups
        ) -> float:
            kept: list[Primitive] = [p for key in keys for s in groups[key] for p in s.primitives]
            return float(bound(kept, gains)[0])

        keys = list(groups)
        lowest = -np.inf if is_over() else most(keys)
        # Colleagues are mostly held back by the same few things.
        if not is_over() and most(shared := [key for key in keys if key in usual]) <= lowest:
            keys = shared
        for key in keys[:]:
            if not is_over() and most(fewer := [kept for kept in keys if kept != key]) <= lowest:
                keys = fewer
        usual += [] if is_over() else keys
        yield from chain.from_iterable(groups[key] for key in keys)

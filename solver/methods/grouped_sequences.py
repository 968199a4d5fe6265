"""Sequences of shift groups: Liogys, "Adaptation of shift sequence based method".

A roster is built as by `sequences`, but over groups of shifts, which leaves far fewer sequences.
Groups are then replaced by real shifts (Algorithm 3), workloads are revised towards the contracts'
hours (Algorithms 4 and 5), and nurses who still miss theirs exchange shifts.

Departures from the paper, besides those of `sequences`:

- While the roster is built, a group is worked as its shift of middle length, so that hours and rest
  have something to count. A shift without a group is a group of one.
- The two halves of a night or a duty stay two letters, which a hard rule keeps together.
- Its Table 2 counts requests for a shift among the rules of a sequence. A sequence has no date, so
  we leave them out of the ranking, and charge them when it is placed.
- It does not say which shift replaces a group. We take the one that costs least, cover included.
- Its repair of cover comes before the replacement, and so sees only groups. We repair again after.
- Its revision ignores every other rule. Ours makes no change that raises the cost.
- Its final exchange pairs a nurse above the contract's hours with one below. Ours tries those pairs
  and any others among the nurses who were off their hours, so that a shift can pass through a third
  nurse. An exchange must lower the penalty, where the paper's may leave it as it is.
"""

import copy
import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from solver.methods.common import fill_cover
from solver.methods.sequences import construction
from solver.methods.sequences.construction import Builder, iterate
from solver.methods.sequences.ranking import MOST_SEQUENCES
from solver.methods.sequences.repair import move_and_refill, offer_greedy_roster
from solver.model.cover import Slot, expand_slot
from solver.model.model import Model
from solver.primitives import Count
from solver.search.compiler import compile_covers
from solver.search.context import SearchContext
from solver.search.greedy import evaluate_cell, set_cell
from solver.search.packing import UNFILLED
from solver.search.state import State, cost_of
from solver.ward.duties import Duties, DutySet
from solver.ward.shift import Shift


class Parameters(construction.Parameters):
    kept: Annotated[int, Field(ge=1)] = MOST_SEQUENCES
    """The sequences kept for each nurse: all, as in the paper, which grouping makes affordable."""


def run(context: SearchContext, parameters: Parameters) -> None:
    model = context.model
    groups = group_members(model.duties)
    by_group = context.tables._replace(covers=compile_covers(_with_cover_by_group(model)))
    letters = [[alike[len(alike) // 2] for alike in by_role] for by_role in groups]
    builder = Builder(context, by_group, letters, parameters)
    everyone = np.arange(len(model.rows), dtype=np.int32)

    def finish(built: State) -> State:
        state = context.state(built.grid)
        context.finishes(replace_groups(context, state))
        context.finishes(fill_cover(context, state, everyone))
        context.finishes(move_and_refill(context, state))
        context.finishes(revise_workloads(context, state))
        rows = enumerate(state.grid.tolist())
        off_target = everyone[[hours_missed(model, nurse, row) != 0 for nurse, row in rows]]
        context.finishes(builder.swap(state, off_target, off_target, context.tables))
        return state

    offer_greedy_roster(context)
    iterate(context, builder, finish)


def group_of(shift: Shift, duties: Duties) -> str:
    is_half = shift.continues_as or shift.id in duties.second_halves
    return shift.id if is_half else shift.group or shift.id


def group_members(duties: Duties) -> list[list[list[int]]]:
    """The single duties of each group in each role, shortest first."""
    groups: dict[str, dict[str | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for code, part in sorted(duties.parts.items(), key=lambda item: item[1].shift.paid_seconds):
        groups[group_of(part.shift, duties)][part.role].append(duties.numbers[code])
    return [list(by_role.values()) for by_role in groups.values()]


def _with_cover_by_group(model: Model) -> Model:
    """The model with the demand for a group's shifts added up for each day, skill and role."""
    duties = model.duties

    @functools.cache
    def duties_of(group: str, role: str | None) -> DutySet:
        return duties.where(
            lambda part: group_of(part.shift, duties) == group and role in (None, part.role)
        )

    alike: dict[tuple[str | None, object], list[Slot]] = defaultdict(list)
    for slot in model.slots:
        demand = slot.demand
        group = (
            group_of(duties.shifts[slot.target], duties) if slot.target in duties.shifts else None
        )
        alike[group, (group or slot.target, slot.day, demand.qualifier)].append(slot)
    grouped = copy.copy(model)
    grouped.covers = []
    for (group, _), slots in alike.items():
        demands = [slot.demand for slot in slots]
        limits = [demand.max for demand in demands if demand.max is not None]
        total = {
            "min": sum(demand.min or 0 for demand in demands),
            "preferred": sum(slot.wanted for slot in slots),
            "max": sum(limits) if len(limits) == len(demands) else None,
        }
        first = slots[0]
        covering = first.duties if group is None else duties_of(group, first.demand.role)
        merged = first._replace(demand=first.demand.model_copy(update=total), duties=covering)
        grouped.covers += expand_slot(merged, model.period, duties)
    return grouped


def _variants(context: SearchContext, kept: DutySet = frozenset()) -> Callable[[int], list[int]]:
    """A function from a duty to those with one shift changed within its group, unless `kept`."""
    splits = context.tables.splits
    alternatives = {
        duty: alike
        for by_role in group_members(context.model.duties)
        for alike in by_role
        for duty in alike
        if duty not in kept
    }

    @functools.cache
    def variants(duty: int) -> list[int]:
        return [
            other
            for part, rest in zip(splits.parts[duty].tolist(), splits.without[duty], strict=True)
            for other in splits.joined[rest, alternatives.get(part, [])].tolist()
            if other >= 0 and other != duty
        ]

    return variants


def replace_groups(context: SearchContext, state: State) -> Iterator[None]:
    """Choose shifts for groups (Algorithm 3): first as hard rules need, then to lower the cost.

    Each is repeated, because an early choice may have to make way for a later one.
    """
    tables, variants = context.tables, _variants(context)
    for limit in (-UNFILLED // 2, 0):
        before = None
        while (now := cost_of(state)) != before and (now.hard or not limit):
            before = now
            for nurse, day in np.argwhere(state.grid).tolist():
                duties = variants(int(state.grid[nurse, day]))
                evaluated = [(evaluate_cell(tables, state, nurse, day, d), d) for d in duties]
                if evaluated and min(evaluated)[0] < limit:
                    set_cell(tables, state, nurse, day, min(evaluated)[1])
                yield


def revise_workloads(context: SearchContext, state: State) -> Iterator[None]:
    """Algorithms 4 and 5: longer or shorter shifts of a group, while that nears the limits.

    Nights stay as they are.
    """
    model, tables, seconds = context.model, context.tables, context.model.duties.seconds
    variants = _variants(context, kept=model.duties.nights)
    for nurse in range(len(state.grid)):
        missed = hours_missed(model, nurse, state.grid[nurse].tolist())
        for day in model.period.days:
            for duty in variants(int(state.grid[nurse, day])) if missed else ():
                left = missed - (seconds[duty] - seconds[state.grid[nurse, day]])
                if abs(left) < abs(missed) and evaluate_cell(tables, state, nurse, day, duty) <= 0:
                    set_cell(tables, state, nurse, day, duty)
                    missed = hours_missed(model, nurse, state.grid[nurse].tolist())
        yield


def hours_missed(model: Model, nurse: int, row: list[int]) -> int:
    """The seconds that a row lacks to be within its limits on hours; negative when over."""
    worked = model.duties.seconds[1:]
    for count in model.rows[nurse]:
        if (
            isinstance(count, Count)
            and len(count.terms) == len(row)
            and count.terms[0].values[1:] == worked
        ):
            total = count.carried + sum(term.value_in(row) for term in count.terms)
            if count.limits.units(total):
                too_many = count.limits.most is not None and total > count.limits.most
                return ((count.limits.most if too_many else count.limits.least) or 0) - total
    return 0

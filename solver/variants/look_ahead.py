"""Keeping the next period possible: a perfect fortnight can leave no legal one after it."""

import copy
import datetime as dt
from dataclasses import replace
from typing import TypeVar

from solver.model.model import Model
from solver.primitives import AnyOf, Count, RowPrimitive
from solver.problem.problem import Contract, Nurse, Problem
from solver.rules.festivals import Festivals
from solver.ward.people import Balance

Owner = TypeVar("Owner", Contract, Nurse)


def with_next_period(model: Model) -> Model:
    """The model over two periods, where the second has known leave, usual demand and hard rules.

    It also has the price of working both of two festivals, which only the first period can spare.
    Days that are published already need no cover. A nurse's own rules reach into them as it is,
    so nothing more is asked of someone who has them.
    """
    problem, days = model.problem, model.period.length
    published = max(len(nurse.following) for nurse in problem.nurses)
    nurses = tuple(nurse.model_copy(update={"following": ()}) for nurse in problem.nurses)
    both = Model(
        problem.model_copy(update={"days": 2 * days, "nurses": nurses}),
        chosen=lambda rule: (
            (rule.has_a_must and not rule.is_per_period) or isinstance(rule, Festivals)
        ),
    )
    second = Model(
        _next_problem(problem), chosen=lambda rule: rule.has_a_must and rule.is_per_period
    )

    longer = copy.copy(both)
    longer.covers = [
        *model.covers,
        *(c for c in both.covers if c.day >= days + published and c.weighting.hard),
    ]
    hard_pairs = [pair for pair in both.pairs if pair.weighting.hard]
    soft_pairs = [pair for pair in model.pairs if not pair.weighting.hard]
    longer.pairs = model.pairs if published else soft_pairs + hard_pairs
    longer.rows = [
        [*own, *_rules_ahead(across, counts, days)] if not nurse.following else own
        for nurse, own, across, counts in zip(
            problem.nurses, model.rows, both.rows, second.rows, strict=True
        )
    ]
    return longer


def _rules_ahead(
    across: list[RowPrimitive], second: list[RowPrimitive], days: int
) -> list[RowPrimitive]:
    counts = (_moved(p, days) for p in second if isinstance(p, Count))
    return [p for p in (*across, *counts) if p.weighting.hard or _is_decided_later(p, days)]


def _is_decided_later(primitive: RowPrimitive, days: int) -> bool:
    """Whether it is a pair of festivals, of which only the earlier lies in the first period."""
    if not isinstance(primitive, AnyOf) or not isinstance(primitive.weighting.source, Festivals):
        return False
    return primitive.days[0] < days <= primitive.days[-1]


def _next_problem(problem: Problem) -> Problem:
    """The period after this one, with nothing carried into it."""
    afresh = {"history": (), "following": (), "balance": Balance(), "due_hours": None}
    afresh |= {"chosen": (), "firm": ()}
    later = {
        "start": problem.start + dt.timedelta(problem.days),
        "contracts": tuple(map(_without_carried, problem.contracts)),
        "nurses": tuple(_without_carried(n).model_copy(update=afresh) for n in problem.nurses),
        "locks": (),
        "requests": (),
    }
    return problem.model_copy(update=later)


def _without_carried(owner: Owner) -> Owner:
    rules = tuple(
        rule.model_copy(update={"carried": 0}) if getattr(rule, "carried", 0) else rule
        for rule in owner.rules
    )
    return owner.model_copy(update={"rules": rules})


def _moved(count: Count, days: int) -> Count:
    terms = tuple(
        term._replace(days=tuple(day + days for day in term.days)) for term in count.terms
    )
    return replace(count, terms=terms)

"""Keeping the next period possible: a perfect fortnight can leave no legal one after it."""

import copy
import datetime as dt
from dataclasses import replace

from solver.model.model import Model
from solver.primitives import Count, RowPrimitive, Term
from solver.ward.people import Balance


def with_next_period(model: Model) -> Model:
    """The model over two periods, where the second has known leave, usual demand and hard rules."""
    problem, days = model.problem, model.period.length
    both = Model(
        problem.model_copy(update={"days": 2 * days}), chosen=lambda r: not r.is_per_period
    )
    nurses = tuple(
        n.model_copy(update={"history": (), "balance": Balance()}) for n in problem.nurses
    )
    later = {
        "start": problem.start + dt.timedelta(days),
        "nurses": nurses,
        "locks": (),
        "requests": (),
    }
    following = Model(problem.model_copy(update=later), chosen=lambda rule: rule.is_per_period)

    longer = copy.copy(both)
    longer.covers = [*model.covers, *(c for c in both.covers if c.day >= days and c.weighting.hard)]
    longer.pairs = [p for p in model.pairs if not p.weighting.hard] + [
        p for p in both.pairs if p.weighting.hard
    ]
    longer.rows = [
        [
            *own,
            *(primitive for primitive in across if primitive.weighting.hard),
            *(_later(p, days) for p in counts if isinstance(p, Count) and p.weighting.hard),
        ]
        for own, across, counts in zip(model.rows, both.rows, following.rows, strict=True)
    ]
    return longer


def _later(count: Count, days: int) -> RowPrimitive:
    terms = tuple(Term(tuple(day + days for day in span), values) for span, values in count.terms)
    return replace(count, terms=terms, carried=0)

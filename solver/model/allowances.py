"""Turns a rule that has exceptions into an `Allowance`, with those that history has used up."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solver.breaches import breaches, days_broken
from solver.model.contexts import make_contexts
from solver.primitives import Allowance, AnyOf, Cell, Finding, Pattern, RowPrimitive, Run
from solver.problem.problem import Nurse, Problem
from solver.rules.context import Context
from solver.rules.exceptions import WithExceptions


def expand_with_exceptions(
    rule: WithExceptions, context: Context, problem: Problem
) -> Iterator[Allowance]:
    allowance = _allowance(rule, context)
    if allowance.parts:
        yield replace(allowance, earlier=_used(rule, context, problem))


def _allowance(rule: WithExceptions, context: Context) -> Allowance:
    def sentence(found: Finding) -> str:
        part, amount = next(
            (part, amount)
            for part in parts
            for _units, days, amount in breaches(part, found.row)
            if list(days) == list(found.days)
        )
        return rule.beyond_exceptions(part.sentence(found._replace(amount=amount)), found.amount)

    parts = tuple(_as_parts(rule.expand(context.for_rule(rule))))
    window = 7 * (rule.exception_weeks or 0)
    return Allowance(
        rule.weighting, sentence, parts, rule.exceptions or 0, window, context.period.length
    )


def _as_parts(primitives: Iterable[RowPrimitive]) -> Iterator[Pattern | Run | AnyOf]:
    for primitive in primitives:
        if isinstance(primitive, Cell):
            duties = frozenset(duty for duty, units in enumerate(primitive.units) if units)
            yield Pattern(primitive.weighting, primitive.sentence, (duties,), primitive.days)
        else:
            assert isinstance(primitive, Pattern | Run | AnyOf)
            yield primitive


def _used(rule: WithExceptions, context: Context, problem: Problem) -> tuple[int, ...]:
    """The days before the period on which the rule was broken, found by scoring them as a row."""
    row = context.history[-7 * (rule.exception_weeks or 0) :]
    if not row:
        return ()
    period = replace(
        context.period, start=context.period.date(-len(row)), length=len(row), unknown=frozenset()
    )
    cells: Sequence[str] = context.nurse.history[: -len(row)]
    nurse = Nurse.model_construct(**dict(context.nurse) | {"history": cells, "following": ()})
    earlier = problem.model_copy(update={"nurses": (nurse,), "requests": (), "locks": ()})
    rules = [[("", own) for own in context.rules]]
    (then,) = make_contexts(earlier, period, context.ward_duties, (), rules, {}, {})
    return tuple(day - len(row) for day in sorted(days_broken(_allowance(rule, then), row)))

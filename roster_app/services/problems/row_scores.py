"""A problem's model, and what it has said of rows so far. Most rows outlive an edit."""

import functools
from collections.abc import Sequence

from solver.explain import shortages
from solver.problem import Problem, TargetHours, TargetShifts
from solver.scoring import Model, Violation, row_violations, row_with_excuses, violations_of


class RowScores:
    """A model with cached row scores. Nothing in it refers back, so it is freed once replaced."""

    def __init__(self, problem: Problem) -> None:
        self.model = model = Model(problem)
        for_each_row = functools.lru_cache(4 * len(problem.nurses) + 200)
        self.violations = for_each_row(functools.partial(_violations, model))
        self.unexcused = for_each_row(functools.partial(_unexcused, model))
        self.shortages = functools.lru_cache(4)(functools.partial(_shortages, model))
        self.target = functools.cache(functools.partial(_target, model))


def _violations(model: Model, nurse: int, row: Sequence[int]) -> tuple[Violation, ...]:
    return tuple(row_violations(model, nurse, row))


def _unexcused(
    model: Model, nurse: int, row: Sequence[int], today: int, absent: frozenset[int]
) -> tuple[Violation, ...]:
    binding = row_with_excuses(model.rows[nurse], row, today, absent)
    return tuple(v for rule in binding for v in violations_of(model, nurse, rule, row))


def _shortages(
    model: Model, fixed: frozenset[tuple[tuple[int, int], int]], since: int
) -> list[str]:
    return shortages(model, dict(fixed), since)


def _target(model: Model, nurse: int, kind: type[TargetShifts | TargetHours]) -> int | None:
    rules = (rule for _, rule in model.rules[nurse] if isinstance(rule, kind))
    return next((rule.target(model.contexts[nurse]) for rule in rules), None)

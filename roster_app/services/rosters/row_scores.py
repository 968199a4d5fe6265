"""A problem's model, and what it has said of rows so far. Most rows outlive an edit."""

import functools
from collections.abc import Sequence

from solver.explain import shortages
from solver.problem import Problem, TargetHours, TargetShifts
from solver.scoring import Model, Violation, row_violations, row_with_excuses, violations_of


class RowScores:
    def __init__(self, problem: Problem) -> None:
        self.model = Model(problem)
        for_each_row = functools.lru_cache(4 * len(problem.nurses) + 200)
        self.violations = for_each_row(self._violations)
        self.unexcused = for_each_row(self._unexcused)
        self.shortages = functools.lru_cache(4)(self._shortages)
        self.target = functools.cache(self._target)

    def _violations(self, nurse: int, row: Sequence[int]) -> tuple[Violation, ...]:
        return tuple(row_violations(self.model, nurse, row))

    def _unexcused(
        self, nurse: int, row: Sequence[int], today: int, absent: frozenset[int]
    ) -> tuple[Violation, ...]:
        binding = row_with_excuses(self.model.rows[nurse], row, today, absent)
        return tuple(v for rule in binding for v in violations_of(self.model, nurse, rule, row))

    def _shortages(self, fixed: frozenset[tuple[tuple[int, int], int]], since: int) -> list[str]:
        return shortages(self.model, dict(fixed), since)

    def _target(self, nurse: int, kind: type[TargetShifts | TargetHours]) -> int | None:
        rules = (rule for _, rule in self.model.rules[nurse] if isinstance(rule, kind))
        return next((rule.target(self.model.contexts[nurse]) for rule in rules), None)

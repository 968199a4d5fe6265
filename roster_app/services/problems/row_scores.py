"""A problem's model, and what it has said of rows so far. Most rows outlive an edit."""

import datetime as dt
import functools
from collections.abc import Sequence

from roster_app.services.problems.arrears import Arrears
from solver.explain import shortages
from solver.problem import Problem, TargetHours, TargetShifts
from solver.scoring import Model, Violation, row_violations, row_with_excuses, violations_of

_NONE = Arrears()


class RowScores:
    """A model with cached row scores. Nothing in it refers back, so it is freed once replaced."""

    def __init__(self, problem: Problem, arrears: Arrears = _NONE) -> None:
        self.model = model = Model(problem, kept={n: dict(kept) for n, kept in arrears.behind})
        self.with_arrears = functools.lru_cache(3)(functools.partial(_with_arrears, problem))
        for_each_row = functools.lru_cache(4 * len(problem.nurses) + 200)
        self.violations = for_each_row(functools.partial(_violations, model))
        self.unexcused = for_each_row(functools.partial(_unexcused, model))
        self.shortages = functools.lru_cache(4)(functools.partial(_shortages, model))
        self.target = functools.cache(functools.partial(_target, model))
        self.is_behind = for_each_row(functools.partial(_is_behind, model))


def _with_arrears(problem: Problem, arrears: Arrears, due: Sequence[float | None]) -> RowScores:
    """The scores of the problem with these arrears. `due` has each nurse's hours on known days."""
    nurses = zip(problem.nurses, due, strict=True)
    changes = {
        "unknown_days": tuple(problem.start + dt.timedelta(day) for day in arrears.unknown),
        "nurses": tuple(nurse.model_copy(update={"due_hours": hours}) for nurse, hours in nurses),
    }
    return RowScores(problem.model_copy(update=changes), arrears)


def _is_behind(model: Model, nurse: int, kept: Sequence[tuple[int, int]]) -> bool:
    rule = hours_rule(model, nurse)
    return bool(rule and rule.deferred(model.contexts[nurse], dict(kept)))


def hours_rule(model: Model, nurse: int) -> TargetHours | None:
    return next((rule for _, rule in model.rules[nurse] if isinstance(rule, TargetHours)), None)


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

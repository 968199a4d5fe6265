"""What scoring returns."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple


class Cost(NamedTuple):
    """A roster's cost, in order: an unfilled shift is less bad than a rule broken for a nurse."""

    broken: int = 0
    """Units of hard rules other than cover."""
    unfilled: int = 0
    """Units of hard cover."""
    penalty: int = 0

    @property
    def hard(self) -> int:
        return self.broken + self.unfilled


@dataclass(frozen=True, slots=True)
class Violation:
    """A place where one rule is broken."""

    rule: str
    title: str
    hard: int
    """Units of a hard rule; 0 for a soft one."""
    cost: int
    nurses: tuple[str, ...]
    """The nurses concerned; none for cover, which concerns a whole day."""
    dates: tuple[dt.date, ...]
    sentence: str
    is_shortfall: bool = False
    """Whether it is cover below its minimum."""

    @property
    def cells(self) -> list[tuple[str, dt.date]]:
        return [(nurse, date) for nurse in self.nurses for date in self.dates]

    def as_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "hard": self.hard,
            "cost": self.cost,
            "nurses": list(self.nurses),
            "days": [date.isoformat() for date in self.dates],
            "cells": [[nurse, date.isoformat()] for nurse, date in self.cells],
            "sentence": self.sentence,
        }


@dataclass(frozen=True)
class Score:
    violations: tuple[Violation, ...]

    @property
    def hard(self) -> int:
        return sum(violation.hard for violation in self.violations)

    @property
    def penalty(self) -> int:
        return sum(violation.cost for violation in self.violations)

    @property
    def cost(self) -> Cost:
        unfilled = sum(violation.hard for violation in self.violations if not violation.nurses)
        return Cost(self.hard - unfilled, unfilled, self.penalty)

    @property
    def by_rule(self) -> dict[str, int]:
        """The penalty of each rule that has one, highest first."""
        return self._sum_by_rule("cost")

    @property
    def hard_by_rule(self) -> dict[str, int]:
        return self._sum_by_rule("hard")

    def as_json(self) -> dict[str, Any]:
        return {
            "hard": self.hard,
            "penalty": self.penalty,
            "by_rule": self.by_rule,
            "hard_by_rule": self.hard_by_rule,
            "violations": [violation.as_json() for violation in self.violations],
        }

    def _sum_by_rule(self, measure: str) -> dict[str, int]:
        totals: Counter[str] = Counter()
        for violation in self.violations:
            totals[violation.rule] += getattr(violation, measure)
        return dict((+totals).most_common())

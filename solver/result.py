"""What solving reports, while it runs and when it ends."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.problem import Roster
from solver.scoring.report import Score


@dataclass(frozen=True)
class Progress:
    """The best roster so far. While `compiling`, the clock has not started and there is none."""

    seconds: float = 0
    hard: int = 0
    penalty: int = 0
    bound: int | None = None
    compiling: bool = False


@dataclass(frozen=True)
class Result:
    roster: Roster
    """The best found. It is legal only if `score.hard` is 0."""
    score: Score
    bound: int | None
    """No legal roster has a lower penalty; with look-ahead, none that a next period can follow."""
    impossible: bool
    """It is proved that no roster is legal."""
    seconds: float
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    """Figures that belong to the method, such as its penalty before annealing."""

    @property
    def optimal(self) -> bool:
        return not self.score.hard and self.score.penalty == self.bound

    @property
    def said_details(self) -> dict[str, str]:
        """The details, with names and values as a person would read them."""

        def said(value: object) -> str:
            parts = value.items() if isinstance(value, dict) else ()
            return ", ".join(f"{name} {number:,}" for name, number in parts) or str(value)

        return {name.replace("_", " ").capitalize(): said(v) for name, v in self.details.items()}

    def as_json(self) -> dict[str, Any]:
        return self.score.as_json() | {
            "bound": self.bound,
            "optimal": self.optimal,
            "impossible": self.impossible,
            "seconds": round(self.seconds, 3),
            "conflicts": [],
            "warnings": list(self.warnings),
            "details": dict(self.details),
        }

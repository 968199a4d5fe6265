"""What solving reports, while it runs and when it ends."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from solver.i18n import N_, _, format_number, join_parts
from solver.problem.problem import Roster
from solver.rules.base import Rule
from solver.scoring.report import Score
from solver.ward.demand import Demand

_DETAIL_LABELS = {
    "heuristics_used": N_("Heuristics used"),
    "iterations": N_("Iterations"),
    "moves": N_("Moves"),
    "neighbourhoods_used": N_("Neighbourhoods used"),
    "patterns": N_("Patterns"),
    "penalty_after_annealing": N_("Penalty after annealing"),
    "penalty_before_annealing": N_("Penalty before annealing"),
    "seconds_needed": N_("Seconds needed"),
    "sequences": N_("Sequences"),
}


@dataclass(frozen=True)
class Progress:
    """The best roster so far. While `compiling`, the clock has not started and there is none."""

    seconds: float = 0
    hard: int = 0
    penalty: int = 0
    bound: int | None = None
    compiling: bool = False
    roster: Callable[[], Roster] | None = field(default=None, repr=False, compare=False)
    """During the search, gives the roster that is best when it is called."""


@dataclass(frozen=True)
class Member:
    """A thing that takes part in a conflict."""

    kind: str
    """What it is: "history", "lock", "leave", "request", "demand", "pair" or "rule"."""
    nurses: tuple[str, ...]
    dates: tuple[dt.date, ...]
    text: str


class Gap(NamedTuple):
    """A number of nurses out of one day's demand."""

    date: dt.date
    demand: Demand
    nurses: int


@dataclass(frozen=True)
class Fix:
    """A change that is checked to resolve a conflict. Others may remain."""

    kind: Literal["unlock", "bank", "extra_shift", "lower_demand"]
    text: str
    nurse: str | None = None
    date: dt.date | None = None
    gaps: tuple[Gap, ...] = ()
    rule: Rule | None = None
    """The nurse's new limit, for `extra_shift`."""

    def as_json(self) -> dict[str, Any]:
        gaps = [
            {
                "date": date.isoformat(),
                "demand": demand.model_dump(mode="json", exclude_defaults=True),
                "nurses": nurses,
            }
            for date, demand, nurses in self.gaps
        ]
        return {
            "kind": self.kind,
            "text": self.text,
            "nurse": self.nurse,
            "date": self.date and self.date.isoformat(),
            "gaps": gaps,
            "rule": self.rule and self.rule.model_dump(mode="json", exclude_defaults=True),
        }


@dataclass(frozen=True)
class Conflict:
    """A set of members that are proved unable to hold together.

    Unless it is a `Shortfall`, they can without any one of them.
    """

    sentence: str
    members: tuple[Member, ...]
    fixes: tuple[Fix, ...] = ()

    @property
    def nurses(self) -> list[str]:
        return list(dict.fromkeys(name for member in self.members for name in member.nurses))

    @property
    def dates(self) -> list[dt.date]:
        return sorted({date for member in self.members for date in member.dates})

    def as_json(self) -> dict[str, Any]:
        def place(nurses: Sequence[str], dates: Sequence[dt.date]) -> dict[str, list[str]]:
            return {"nurses": list(nurses), "days": [date.isoformat() for date in dates]}

        members = [
            {"kind": m.kind, "text": m.text} | place(m.nurses, m.dates) for m in self.members
        ]
        fixes = [fix.as_json() for fix in self.fixes]
        return {"sentence": self.sentence, "members": members, "fixes": fixes} | place(
            self.nurses, self.dates
        )


@dataclass(frozen=True)
class Result:
    roster: Roster
    """The best roster found. It is legal only if `score.hard` is 0."""
    score: Score
    bound: int | None
    """A lower bound on a legal roster's penalty; with look-ahead, one a next period can follow."""
    impossible: bool
    """Whether it is proved that no roster is legal."""
    seconds: float
    conflicts: tuple[Conflict, ...] = ()
    """Why no roster is legal, as far as that was worked out in the time."""
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    """Figures that belong to the method, such as its penalty before annealing."""
    settled: bool = False
    """Whether the search ended because it had stopped gaining."""

    @property
    def optimal(self) -> bool:
        return not self.score.hard and self.score.penalty == self.bound

    @property
    def described_details(self) -> dict[str, str]:
        """The details, with names and values as a person would read them."""

        return {_detail_label(key): _detail_text(value) for key, value in self.details.items()}

    @property
    def said_details(self) -> dict[str, str]:
        """Another name for `described_details`."""
        return self.described_details

    def as_json(self) -> dict[str, Any]:
        return self.score.as_json() | {
            "bound": self.bound,
            "optimal": self.optimal,
            "impossible": self.impossible,
            "seconds": round(self.seconds, 3),
            "conflicts": [conflict.as_json() for conflict in self.conflicts],
            "warnings": list(self.warnings),
            "details": dict(self.details),
        }


def _detail_label(key: str) -> str:
    return _(_DETAIL_LABELS[key]) if key in _DETAIL_LABELS else key.replace("_", " ").capitalize()


def _detail_text(value: object) -> str:
    """A detail as translated text. Methods keep their words in English for JSON, marked `N_`."""
    match value:
        case dict():
            return join_parts(
                join_parts(map(_detail_text, item), separator=" ") for item in value.items()
            )
        case int() | float():
            return format_number(value)
        case str():
            return _(value.replace("%", "%%"))
    return str(value)

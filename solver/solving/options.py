"""How a run is to go, checked before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.errors import InputError
from solver.i18n import _, unknown
from solver.methods import METHODS

_A_WEEK = 7 * 24 * 3600


@dataclass(frozen=True)
class Options:
    """The options of a run, which mean what the arguments of `solve` do."""

    method: str = "auto"
    time_limit: float = 30
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    stay_close: bool = False
    look_ahead: bool = False
    penalty_first: bool = False
    """Whether staying close spares cells only where that costs next to nothing."""
    with_starters: bool = False
    """Whether staying close still gives their hours to those who have few or none."""
    today: int = 0
    """The number of the present day. Locks on earlier days are not offered for release."""
    low_priority: bool = False
    until_settled: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        if not 0 < self.time_limit <= _A_WEEK:
            raise InputError(
                _(
                    "the time limit must be above 0 seconds and at most a week, not %(time_limit)s",
                    time_limit=str(self.time_limit),
                )
            )
        if not 1 <= self.threads <= 64:
            raise InputError(
                _("threads must be from 1 to 64, not %(threads)s", threads=str(self.threads))
            )
        if self.iterations is not None and self.iterations < 1:
            raise InputError(
                _(
                    "iterations must be at least 1, not %(iterations)s",
                    iterations=str(self.iterations),
                )
            )

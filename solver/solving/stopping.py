"""Decides when a search ends before its time limit without a proof, and when that is too short."""

import math
import time

from solver.explain.reasons import COUNTING_SECONDS
from solver.search.context import SearchContext

CONFLICT_SECONDS, LOADING_SECONDS = 8, 0.6
TRIAL_SECONDS = 1
"""How long to look for a legal roster without one of the rules."""
_SPARE_SHARE = 0.3
_STALL_SECONDS, _STALL_SHARE = 2, 0.1
_PATIENCE_SECONDS, _PATIENCE_SHARE = 2.5, 0.5
_LEAST_GAIN = 0.005
_PASSES_TO_A_LEGAL_ROSTER, _MARGIN, _ROUND_SECONDS = 3, 1.5, 10


def is_time_to_move_on(context: SearchContext, seconds: float, may_give_up: bool) -> bool:
    """Whether to go from looking ahead to this period alone, or from the least bad to conflicts."""
    if not context.best.hard:
        return False
    late = context.remaining < _SPARE_SHARE * seconds
    if may_give_up:
        return late or context.impossible
    stalled = time.monotonic() - context.improved_at > max(_STALL_SECONDS, _STALL_SHARE * seconds)
    if stalled and context.remaining < min(COUNTING_SECONDS, _STALL_SHARE * seconds):
        return True
    due = stalled or (late and context.remaining < CONFLICT_SECONDS)
    return due and context.impossible and context.remaining > LOADING_SECONDS


def seconds_needed(first_roster: float, overhead: float) -> int:
    """The time limit for a legal roster, by what its first rows take and all but the search.

    Mending the cover of the first rows takes up to twice as long again as making them.
    """
    seconds = _MARGIN * (overhead + _PASSES_TO_A_LEGAL_ROSTER * first_roster)
    return _ROUND_SECONDS * math.floor(seconds / _ROUND_SECONDS + 0.5)


class Settling:
    """Tells when a search has stopped gaining.

    That is when the penalty has not fallen by half a percent for 2.5 seconds, and for half
    as long as it took to get there, so that large wards and slow machines get longer.
    """

    def __init__(self) -> None:
        self._penalty: int | None = None
        self._gained_at = 0.0

    def is_settled(self, seconds: float, penalty: int) -> bool:
        """Take note of the best legal roster's penalty, so many seconds into the search."""
        if self._penalty is None or penalty < self._penalty * (1 - _LEAST_GAIN):
            self._penalty, self._gained_at = penalty, seconds
        return seconds - self._gained_at > max(_PATIENCE_SECONDS, _PATIENCE_SHARE * self._gained_at)

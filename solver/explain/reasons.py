"""Why a roster is not legal. There is always an answer, and the best that the time allows."""

import time
from collections.abc import Callable
from typing import NamedTuple

from solver.explain.bottlenecks import Bottleneck, find_bottlenecks
from solver.explain.easing import HasRoster, describe_easing, rules_to_ease
from solver.explain.obstacles import describe_obstacles
from solver.explain.sequence_supply import SequenceSupply
from solver.explain.shortfalls import as_shortfall
from solver.model.model import Grid, Model
from solver.problem.problem import Problem
from solver.result import Conflict
from solver.scoring.report import Score

COUNTING_SECONDS = 1.0
"""Counting may take this long even when the time is over."""

_MOST_MEMBERS = 20
"""The most members of a conflict over several days; more are slow to find and hard to read."""


class Reasons(NamedTuple):
    conflicts: tuple[Conflict, ...]
    """The conflicts found, each of which proves that no roster is legal."""
    observations: tuple[str, ...]
    """The rules whose easing mends it; and what stands in the way, when nothing was proved."""


def count_bottlenecks(model: Model, grid: Grid, is_over: Callable[[], bool]) -> list[Bottleneck]:
    """Find bottlenecks under the limits on counts, or else under rules on successive days too."""
    in_sequence = SequenceSupply(model.period.length, len(model.duties), is_over)
    return find_bottlenecks(model, grid, is_over=is_over) or find_bottlenecks(
        model, grid, in_sequence, is_over
    )


def find_reasons(
    model: Model,
    least_bad: Grid,
    score: Score,
    *,
    build: Callable[[Problem], Model],
    has_roster: HasRoster,
    is_over: Callable[[], bool],
    today: int = 0,
) -> Reasons:
    """Smallest conflicts, then shortages that counting proves, and else what the roster shows.

    Where no nurse or day is at fault alone, rules are dropped in turn until a roster is legal.
    `build` makes a model of a problem in the way that `model` was made.
    """
    earliest_end = time.monotonic() + COUNTING_SECONDS
    bottlenecks = count_bottlenecks(
        model, least_bad, lambda: is_over() and time.monotonic() > earliest_end
    )
    wide = [bottleneck for bottleneck in bottlenecks if _is_wide(bottleneck)]
    conflicts: tuple[Conflict, ...] = ()
    finder = None
    if not is_over() and (len(wide) < len(bottlenecks) or not wide or score.cost.broken):
        from solver.explain.conflicts import ConflictFinder  # loading CP-SAT takes half a second

        finder = ConflictFinder(model, build, is_over)
        conflicts = finder.find_local(score, today)
    to_ease = [] if conflicts else rules_to_ease(model, least_bad, bottlenecks, has_roster, is_over)
    if finder and not wide:
        conflicts += finder.find_wider(score, today)
    explained = {m.dates[0] for c in conflicts for m in c.members if m.kind == "demand"}
    conflicts += tuple(
        as_shortfall(model, bottleneck, least_bad)
        for bottleneck in bottlenecks
        if _is_wide(bottleneck)
        or explained.isdisjoint(model.period.date(part.day) for part in bottleneck.need.parts)
    )
    observations = [describe_easing(to_ease)] if to_ease else []
    if not conflicts:
        observations += describe_obstacles(model, least_bad, score, with_guesses=not to_ease)
    return Reasons(conflicts, tuple(observations))


def _is_wide(bottleneck: Bottleneck) -> bool:
    need, _able, limits = bottleneck
    return len(need.parts) > 1 and len(need.covers) + len(limits) > _MOST_MEMBERS

"""A roster in people's terms: shifts filled, rules kept, requests met and hours."""

import statistics
from typing import NamedTuple

from roster_app.services.problems.row_scores import hours_rule
from roster_app.services.problems.scored_roster import ScoredRoster, Totals
from solver.problem import HOUR

_FAR_IN_SHIFTS = 0.75
"""How many shifts from one's hours is far. Whole shifts can bring anyone within half of one."""


class Summary(NamedTuple):
    is_empty: bool
    unfilled: int
    broken: int
    requests: int
    granted: int
    hours_off: float | None
    """The furthest that anyone is from their contract's hours, if any contract has hours."""
    leaderless: int = 0
    """How many shifts have nobody in charge, apart from those with an open place for someone."""
    far_from_hours: int | None = None
    """How many people are far from their hours. Results of earlier releases do not say."""


def summarise(scored: ScoredRoster) -> Summary:
    differences = [abs(off) for off in map(hours_off, scored.totals) if off is not None]
    return Summary(
        is_empty=scored.is_empty,
        unfilled=scored.missing,
        broken=sum(v.hard > 0 and v.rule != "cover" for v in scored.score.violations),
        requests=sum(totals.requests for totals in scored.totals),
        granted=sum(totals.granted for totals in scored.totals),
        hours_off=max(differences, default=None),
        leaderless=len(scored.unmet) - len(scored.open_shifts),
        far_from_hours=len(far_from_hours(scored)),
    )


def hours_off(totals: Totals) -> float | None:
    """Hours above the target, or below it if negative."""
    return None if totals.target_hours is None else round(totals.hours - totals.target_hours, 1)


def far_from_hours(scored: ScoredRoster) -> dict[int, float]:
    """`hours_off` by position, of those who are most of a shift, and their leeway, off target."""
    if scored.is_empty:
        return {}
    lengths = [shift.paid_seconds for shift in scored.model.problem.shifts if shift.paid_seconds]
    far = _FAR_IN_SHIFTS * statistics.median_high(lengths or [HOUR]) / HOUR
    differences = enumerate(map(hours_off, scored.totals))
    return {
        nurse: off
        for nurse, off in differences
        if off is not None and abs(off) >= far
        if (rule := hours_rule(scored.model, nurse)) and abs(off) > rule.tolerance
    }

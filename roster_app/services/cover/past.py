"""Keeping, with each version, how well it met the demand."""

from collections.abc import Sequence

from roster_app.models import Version
from roster_app.models.reports import VersionCover
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import open_shifts
from solver.scoring import Model


def record_cover(version: Version, scored: ScoredRoster) -> None:
    """What a day needs is what it would lack with nobody on duty."""
    nobody = [[0] * len(row) for row in scored.grid]
    needed, missing = (_open_by_day(scored.model, grid) for grid in (nobody, scored.grid))
    VersionCover.objects.create(version=version, needed=needed, missing=missing)


def _open_by_day(model: Model, grid: Sequence[Sequence[int]]) -> list[int]:
    counts = [0] * model.problem.days
    for shift in open_shifts(model, grid):
        counts[shift.day] += shift.missing
    return counts

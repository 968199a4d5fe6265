"""A problem's model, and the plain scorer that judges every roster under it."""

from solver.model.cover import Slot
from solver.model.model import Grid, Model
from solver.model.warnings import problem_warnings
from solver.primitives import Term
from solver.rules.requests import request_terms
from solver.scoring.excused import excused_violations, row_with_excuses, with_excuses
from solver.scoring.fairness import carried_forward
from solver.scoring.report import Score, Violation
from solver.scoring.scorer import (
    count_present,
    cover_violations,
    pair_violations,
    row_violations,
    score_grid,
    violations_of,
    who_is_on,
)

__all__ = [
    "Grid",
    "Model",
    "Score",
    "Slot",
    "Term",
    "Violation",
    "carried_forward",
    "count_present",
    "cover_violations",
    "excused_violations",
    "pair_violations",
    "problem_warnings",
    "request_terms",
    "row_violations",
    "row_with_excuses",
    "score_grid",
    "violations_of",
    "who_is_on",
    "with_excuses",
]

"""Why a roster is as it is, and what would change it."""

from solver.explain.capacity import shortages
from solver.explain.changes import Change, Effect, candidates, effect_of, swap_change
from solver.explain.hours import TeamHours, hours_by_team
from solver.explain.musts import MustCheck, Objection
from solver.explain.shortfalls import find_shortfalls
from solver.explain.unfilled import OpenShift, missing_people, open_shifts
from solver.explain.what_if import (
    WHAT_IF_SECONDS,
    Alternative,
    answer_what_if,
    changed_cells,
    with_alternative,
)

__all__ = [
    "WHAT_IF_SECONDS",
    "Alternative",
    "Change",
    "Effect",
    "MustCheck",
    "Objection",
    "OpenShift",
    "TeamHours",
    "answer_what_if",
    "candidates",
    "changed_cells",
    "effect_of",
    "find_shortfalls",
    "hours_by_team",
    "missing_people",
    "open_shifts",
    "shortages",
    "swap_change",
    "with_alternative",
]

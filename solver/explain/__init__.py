"""Why a roster is as it is, and what would change it."""

from solver.explain.balancing import Tally
from solver.explain.capacity import shortages
from solver.explain.changes import (
    Candidate,
    Effect,
    candidates,
    duties_for,
    effect_of,
    parts_for,
    swap_change,
)
from solver.explain.hours import TeamHours, hours_a_week, hours_by_team
from solver.explain.objections import (
    HEAD_NURSES_OVERRIDE,
    IMPOSSIBLE,
    LASTING,
    NURSES_OVERRIDE,
    Change,
    DutyCheck,
    Ground,
    Objection,
    changed,
    standing,
    unfit_for,
)
from solver.explain.places import OpenShift, Places, as_head_count, is_task, stands_in
from solver.explain.planned import planned_hours
from solver.explain.rows import RowJudge
from solver.explain.shortfalls import find_shortfalls
from solver.explain.what_if import (
    WHAT_IF_SECONDS,
    Alternative,
    answer_what_if,
    changed_cells,
    with_alternative,
)

__all__ = [
    "HEAD_NURSES_OVERRIDE",
    "IMPOSSIBLE",
    "LASTING",
    "NURSES_OVERRIDE",
    "WHAT_IF_SECONDS",
    "Alternative",
    "Candidate",
    "Change",
    "DutyCheck",
    "Effect",
    "Ground",
    "Objection",
    "OpenShift",
    "Places",
    "RowJudge",
    "Tally",
    "TeamHours",
    "answer_what_if",
    "as_head_count",
    "candidates",
    "changed",
    "changed_cells",
    "duties_for",
    "effect_of",
    "find_shortfalls",
    "hours_a_week",
    "hours_by_team",
    "is_task",
    "parts_for",
    "planned_hours",
    "shortages",
    "standing",
    "stands_in",
    "swap_change",
    "unfit_for",
    "with_alternative",
]

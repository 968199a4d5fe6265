"""A ward as a ward file."""

from collections import Counter
from typing import Any

from roster_app.i18n import _
from roster_app.models import (
    Ward,
)
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.pay.ward_file import pay_entry
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.formats import write_ward
from solver.problem import Lock


def export_ward(ward: Ward) -> str:
    """A ward file of the first draft with its locks, or else of the next period.

    Nurses' ids are their staff numbers, or else their names.
    """
    if not ward.nurses.own().exists() or not ward.shifts.exists():
        raise Refused(_("A ward file needs at least one shift and one nurse."))
    roster = ward.rosters.filter(is_draft=True).first() or periods.next_period(ward)
    sources = build_problem(roster, everything=True)
    uses = Counter(nurse.staff_number or nurse.name for nurse in sources.nurses)
    ids = {
        str(nurse.pk): label
        if uses[label := nurse.staff_number or nurse.name] == 1
        else f"{label[:80]} #{nurse.pk}"
        for nurse in sources.nurses
    }
    problem = sources.problem
    if roster.pk:
        scored = ScoredRoster(roster)
        codes, nurses = scored.model.duties.codes, scored.model.problem.nurses
        locks = (
            Lock(nurse=nurses[n].id, date=roster.dates[d], shift=codes[scored.grid[n][d]])
            for n, d in sorted(scored.locked)
            if nurses[n].id in ids
        )
        problem = problem.model_copy(update={"locks": tuple(locks)})

    def renamed(key: str, *fields: str) -> tuple[Any, ...]:
        return tuple(
            e.model_copy(update={f: ids[getattr(e, f)] for f in fields})
            for e in getattr(problem, key)
        )

    changes = {key: renamed(key, "nurse") for key in ("leave", "requests", "locks")}
    changes |= {"nurses": renamed("nurses", "id"), "pairs": renamed("pairs", "nurse", "other")}
    changes["pairs"] = tuple(
        pair.model_copy(update={"others": tuple(map(ids.get, pair.others))})
        for pair in changes["pairs"]
    )
    pay = pay_entry(ward, roster.start, problem.grades)
    return write_ward(problem.model_copy(update={**changes, "pay": pay}))

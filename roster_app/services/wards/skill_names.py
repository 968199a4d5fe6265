"""Skills that differ only in case are one skill in the application."""

from collections import Counter
from typing import Any

from roster_app.models.wards import SENIOR
from solver.formats import plain, to_problem
from solver.problem import Duty, Problem

_LISTS = ("skills", "secondary_skills")


def with_one_spelling(problem: Problem) -> Problem:
    """Give each skill its first spelling. Two that demand itself tells apart stay two."""
    asked = dict.fromkeys(name for d in problem.demand if (name := d.skill or d.role))
    apart = {name for name, count in Counter(map(str.casefold, asked)).items() if count > 1}
    spellings = {SENIOR: SENIOR}
    ward: dict[str, Any] = plain(problem)

    def spelt(name: str) -> str:
        return name if name.casefold() in apart else spellings.setdefault(name.casefold(), name)

    for demand in ward.get("demand", ()):
        demand |= {key: spelt(demand[key]) for key in ("skill", "role") if demand.get(key)}
    changes = [change for nurse in ward["nurses"] for change in nurse.get("changes", ())]
    for entry in (*ward["shifts"], *ward["nurses"], *changes):
        entry |= {
            key: list(dict.fromkeys(map(spelt, entry[key]))) for key in _LISTS if entry.get(key)
        }
    for lock in ward.get("locks", ()):
        parts = Duty.parse(lock["shift"])
        lock["shift"] = str(Duty.of((shift, role and spelt(role)) for shift, role in parts))
    ward["in_charge"] = list(map(spelt, problem.in_charge))
    return to_problem(ward)

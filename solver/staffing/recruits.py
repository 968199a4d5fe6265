"""The people who could be added to a ward, and the terms on which a roster counts as enough."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

from solver.i18n import _
from solver.problem.problem import Nurse, Problem
from solver.rules.targets import TargetHours
from solver.ward.demand import Demand


class Recruit(NamedTuple):
    """A new person, at full time on the ward's first contract."""

    grade: str | None
    skills: tuple[str, ...]


def kinds_of(problem: Problem, lowest: str | None = None) -> list[Recruit]:
    """The recruits that differ in what they can fill, from the `lowest` grade up.

    Each has every skill that is asked for, but for those that only higher grades hold today.
    """
    grades = problem.grades[problem.grades.index(lowest) if lowest else 0 :]
    asked = [name for demand in problem.demand if (name := demand.skill or demand.role)]
    asked += [name for shift in problem.shifts for name in shift.skills]
    holders = {
        skill: [nurse.grade for nurse in problem.nurses if nurse.holds(skill, problem.start)]
        for skill in asked
    }
    demanded, kinds = {demand.grade for demand in problem.demand}, list[Recruit]()
    for grade in grades or (None,):
        skills = tuple(
            skill
            for skill, held in holders.items()
            if not held or any(problem.is_at_least(grade, own) for own in held)
        )
        if not kinds or grade in demanded or skills != kinds[-1].skills:
            kinds.append(Recruit(grade, skills))
    return kinds


def with_recruits(problem: Problem, recruits: Sequence[Recruit]) -> Problem:
    """The problem with a row for each recruit, after those of the present staff."""
    taken = {nurse.id for nurse in problem.nurses}
    ids = (name for number in itertools.count(1) if (name := f"new-{number}") not in taken)
    added = (
        Nurse(id=next(ids), name=_("New %(number)s", number=number), grade=grade, skills=skills)
        for number, (grade, skills) in enumerate(recruits, 1)
    )
    return problem.model_copy(update={"nurses": (*problem.nurses, *added)})


def without_shortcuts(problem: Problem) -> Problem:
    """The problem in which every place must be filled, and nobody may work above their hours."""

    def capped(owner: Any) -> Any:
        rules = tuple(_capped(own) if isinstance(own, TargetHours) else own for own in owner.rules)
        return owner.model_copy(update={"rules": rules})

    changes = {key: tuple(map(capped, getattr(problem, key))) for key in ("contracts", "nurses")}
    return problem.model_copy(update={**changes, "demand": tuple(map(_as_must, problem.demand))})


def _capped(rule: TargetHours) -> TargetHours:
    limits = (own for own in (rule.tolerance, rule.most_overtime) if own is not None)
    return rule.model_copy(update={"most_overtime": min(limits)})


def _as_must(demand: Demand) -> Demand:
    """A should's upper limit goes, since one entry cannot be a must and a should at once."""
    return demand if demand.hard else demand.model_copy(update={"hard": True, "max": None})

"""A ward's establishment by arithmetic (Hurst 2003): its hours, over those of a full-timer."""

import statistics
from collections import defaultdict
from typing import NamedTuple

from solver.explain.hours import hours_a_week
from solver.explain.places import Places
from solver.explain.planned import planned_hours
from solver.model.layers import rules_of
from solver.model.model import Model
from solver.problem.problem import Problem
from solver.staffing.recruits import Recruit, with_recruits
from solver.ward.spec import HOUR


class Band(NamedTuple):
    """The places whose lowest grade is this, and the people who reach it but no higher band."""

    grade: str | None
    hours: float
    """The hours of those places in a week."""
    in_post: float
    """Those people's shares of full time, added up."""


class Establishment(NamedTuple):
    bands: list[Band]
    """The highest first."""
    full_time: float
    """The hours of a week on the first contract."""


def people_for(hours: float, full_time: float, allowance: float, *, is_added_on: bool) -> float:
    """The full-timers for a week's hours. `allowance` is the share for leave, sickness and study.

    It is either added on to the hours, or the part of each person's time that is lost.
    """
    people = hours / full_time if full_time else 0
    return people * (1 + allowance) if is_added_on else people / (1 - allowance)


def establishment_of(problem: Problem) -> Establishment:
    model = Model(problem, chosen=lambda _rule: False)
    places = Places(model, [[0] * problem.days for _nurse in problem.nurses])
    hours: dict[str | None, float] = defaultdict(float)
    for planned in (own for day in model.period.days for own in planned_hours(places, day)):
        hours[planned.grade] += planned.hours * 7 / problem.days
    grades = [own for own in (*reversed(problem.grades), None) if own in hours] or [None]
    in_post = dict.fromkeys(grades, 0.0)
    for context in model.contexts:
        terms = context.terms_on(0)
        if not (terms.supernumerary or 0 in context.unemployed):
            band = next((g for g in grades if problem.is_at_least(terms.grade, g)), grades[-1])
            in_post[band] += terms.share * terms.part
    bands = [Band(grade, hours[grade], in_post[grade]) for grade in grades]
    return Establishment(bands, _full_time(model))


def _full_time(model: Model) -> float:
    problem = with_recruits(model.problem, [Recruit(None, ())])
    rules = rules_of(problem, len(problem.nurses) - 1)
    worked = [s.paid_seconds / HOUR for s in problem.shifts if s.counts_as_cover]
    in_force = [rule for _place, rule in rules if rule.in_force(problem.start)]
    return hours_a_week(in_force, statistics.fmean(worked or [0]), problem.days)

"""The copy of a ward on which its questions of staffing are tried."""

from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Roster, Ward
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.problems.builder import Sources, build_problem
from solver.problem import Problem


class Coming(NamedTuple):
    roster: Roster
    sources: Sources
    problem: Problem
    lowest_grade: str | None
    """The lowest grade on the ward, below which nobody is added."""


def coming_period(ward: Ward) -> Roster:
    """The first period after today and after all that is published, saved or not."""
    published = ward.rosters.exclude(published=None).values_list("end", flat=True).last()
    roster = periods.period_holding(ward, max(published or ward.today, ward.today) + ONE_DAY)
    return (
        roster if roster.start > ward.today else periods.period_holding(ward, roster.end + ONE_DAY)
    )


def coming(ward: Ward) -> Coming:
    """The ward's next unpublished period: its people and leave, but no locks or arrears."""
    roster = coming_period(ward)
    posts = list(ward.nurses.own().during(roster.start, roster.end))
    if not (posts and ward.shifts.exists()):
        raise Refused(_("The ward needs at least one shift and one nurse first."))
    sources = build_problem(roster, posts=posts)
    problem = sources.problem
    nurses = tuple(
        nurse.model_copy(update={"balance": type(nurse.balance)(), "chosen": (), "firm": ()})
        for nurse in problem.nurses
    )
    held = {nurse.grade for nurse in nurses if not nurse.supernumerary}
    lowest = next((grade for grade in problem.grades if grade in held), None)
    return Coming(roster, sources, problem.model_copy(update={"nurses": nurses}), lowest)

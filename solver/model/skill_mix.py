"""The places that belong to each grade, and the covers of `own_grade`.

Demand says "this grade or above", so "4 in all, 2 nurses or above" has two places for the grades
below nurses. A grade without demand of its own belongs with the nearest one below that has some.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.i18n import format_date, format_list, ngettext
from solver.model.cover import Slot
from solver.primitives import Cover, Finding, Limits
from solver.problem.problem import Problem
from solver.rules.context import Context
from solver.rules.skill_mix import OwnGrade


class OwnPlaces(NamedTuple):
    """A shift's places on one day for the grade of `slot`, less those for higher grades."""

    slot: Slot
    nurses: frozenset[int]
    """Whoever fills them without standing in."""
    number: int


def own_places(slots: Sequence[Slot], problem: Problem) -> list[OwnPlaces]:
    """The places of every grade but each shift's highest, where the ward has people for them."""
    grades, graded = problem.grades, {n for n, nurse in enumerate(problem.nurses) if nurse.grade}
    by_shift = defaultdict(list)
    for slot in slots:
        demand = slot.demand
        if demand.min and not (demand.skill or demand.role):
            rank = grades.index(demand.grade) if demand.grade else -1
            by_shift[slot.day, slot.target].append((rank, slot))
    places = []
    for ranked in by_shift.values():
        taken, higher = 0, None
        for _rank, slot in sorted(ranked, key=lambda entry: -entry[0]):
            if (number := (slot.demand.min or 0) - taken) > 0:
                if higher and (nurses := (slot.nurses - higher.nurses) & graded):
                    places.append(OwnPlaces(slot, nurses, min(number, len(nurses))))
                taken, higher = taken + number, slot
    return places


def own_grade_covers(places: Sequence[OwnPlaces], contexts: Sequence[Context]) -> Iterator[Cover]:
    """The covers of `own_grade`, which bind the ward once any nurse has the rule."""
    period, duties = contexts[0].period, contexts[0].ward_duties
    rules = dict.fromkeys(r for c in contexts for r in c.rules if isinstance(r, OwnGrade))
    for own in places:
        date = period.date(own.slot.day)

        def sentence(found: Finding, own: OwnPlaces = own) -> str:
            grades = dict.fromkeys(
                contexts[n].terms_on(own.slot.day).grade for n in sorted(own.nurses)
            )
            return ngettext(
                "%(shift)s on %(date)s has %(count)s %(grade)s place that the grade does not fill",
                "%(shift)s on %(date)s has %(count)s %(grade)s places that the grade does not fill",
                own.number - found.amount,
                shift=own.slot.label(duties),
                date=format_date(period.date(own.slot.day), "MMMEd"),
                grade=format_list(filter(None, grades), "or"),
            )

        if rule := next((rule for rule in rules if rule.in_force(date)), None):
            limits = Limits(own.number)
            yield Cover(rule.weighting, sentence, own.slot.day, own.nurses, own.slot.duties, limits)

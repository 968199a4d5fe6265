"""Models of published rosters that hold demand and people, and no rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from django.db.models import Q

from roster_app.models import (
    ClosedDay,
    Demand,
    Grade,
    Holiday,
    Leave,
    Nurse,
    Roster,
    ShiftType,
    Skill,
    Status,
    Terms,
)
from roster_app.models.wards import SENIOR
from roster_app.services.problems.builder import Entry, demand_entry, shift_entry
from solver.formats import to_problem
from solver.scoring import Model

Value = TypeVar("Value")


def demand_models(rosters: Sequence[Roster]) -> list[Model]:
    """One for each roster, with its snapshot's rows, in a fixed number of queries."""
    if not rosters:
        return []
    wards, day = {roster.ward_id for roster in rosters}, dt.timedelta(1)
    days = min(r.start for r in rosters) - day, max(r.end for r in rosters) + day
    shift_rows = ShiftType.objects.filter(ward__in=wards).select_related("continues_as")
    shifts = _grouped((s.ward_id, shift_entry(s)) for s in shift_rows.prefetch_related("skills"))
    rows = Demand.objects.filter(Q(date=None) | Q(date__range=days), ward__in=wards)
    rows = rows.select_related("shift", "skill", "grade")
    demand = _grouped((row.ward_id, demand_entry(row)) for row in rows)
    holidays, closed = (
        _grouped(kind.objects.filter(ward__in=wards, date__range=days).values_list("ward", "date"))
        for kind in (Holiday, ClosedDay)
    )
    people = _People(wards, *days)
    problems = (
        {
            "name": roster.ward.name,
            "start": roster.start,
            "days": roster.days,
            "closed": closed[roster.ward_id],
            "holidays": holidays[roster.ward_id],
            "grades": [grade.name for grade in people.grades.values()],
            "shifts": shifts[roster.ward_id],
            "shifts_per_day": roster.ward.shifts_per_day,
            "nurses": [
                people.entry(r["id"], roster) for r in roster.live_version.snapshot["nurses"]
            ],
            "leave": people.leave(roster),
            "demand": demand[roster.ward_id],
        }
        for roster in rosters
    )
    return [Model(to_problem(problem), chosen=lambda _rule: False) for problem in problems]


class _Terms(NamedTuple):
    pk: int
    start: dt.date
    grade_id: int


class _People:
    """What the posts of some wards count for. It reads values, as a thousand rows are slow."""

    def __init__(self, wards: set[int], first: dt.date, last: dt.date) -> None:
        posts = Nurse.objects.filter(ward__in=wards)
        self.posts = {pk: rest for pk, *rest in posts.values_list("pk", "person", "supernumerary")}
        self.grades = {grade.pk: grade for grade in Grade.objects.reverse()}
        terms = Terms.objects.filter(person__in=posts.values("person"))
        rows = terms.values_list("person", "pk", "start", "grade")
        self.terms = _grouped((row[0], _Terms(*row[1:])) for row in rows)
        links = (field.through.objects for field in (Terms.skills, Terms.secondary_skills))
        self.skills = _grouped(
            pair
            for rows in links
            for pair in rows.filter(terms__in=terms).values_list("terms", "skill__name")
        )
        names = Skill.objects.filter(ward__in=wards).values_list("ward", "name")
        self.spellings = {(ward, name.casefold()): name for ward, name in names}
        absences = Leave.objects.filter(status=Status.APPROVED, first__lte=last, last__gte=first)
        self.absences = _grouped(
            (person, dict(zip(("from", "to", "start", "end"), rest, strict=True)))
            for person, *rest in absences.values_list(
                "nurse__person", "first", "last", "start", "end"
            )
        )

    def leave(self, roster: Roster) -> list[Entry]:
        posts = (row["id"] for row in roster.live_version.snapshot["nurses"])
        return [{"nurse": str(pk), **a} for pk in posts for a in self.absences[self.posts[pk][0]]]

    def entry(self, post_id: int, roster: Roster) -> Entry:
        person, is_supernumerary = self.posts[post_id]
        terms = self.terms[person]
        opening = [terms[0], *(own for own in terms if own.start <= roster.start)][-1]
        later = (own for own in terms[1:] if roster.start < own.start <= roster.end)
        return {
            "id": str(post_id),
            "supernumerary": is_supernumerary,
            **self._terms(opening, roster),
            "changes": [{"from": own.start, **self._terms(own, roster)} for own in later],
        }

    def _terms(self, terms: _Terms, roster: Roster) -> Entry:
        """A skill of another ward counts as the one here that has its name."""
        grade, held = self.grades[terms.grade_id], self.skills[terms.pk]
        names = [self.spellings.get((roster.ward_id, n.casefold()), n) for n in held]
        return {"grade": grade.name, "skills": [*dict.fromkeys([SENIOR] * grade.is_senior + names)]}


def _grouped(pairs: Iterable[tuple[int, Value]]) -> dict[int, list[Value]]:
    found = defaultdict(list)
    for key, value in pairs:
        found[key].append(value)
    return found

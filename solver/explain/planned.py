"""The hours that a day's places take, by the lowest grade that could fill each."""

from typing import NamedTuple

from solver.explain.places import OpenShift, Places
from solver.model.model import Model
from solver.ward.spec import HOUR


class PlannedHours(NamedTuple):
    shift: str
    """The id of a shift or a group."""
    is_night: bool
    grade: str | None
    hours: float


def planned_hours(places: Places, day: int) -> list[PlannedHours]:
    """A place in a group of shifts takes the hours of the shortest."""
    model, found = places.model, []
    for place in places.all_on(day):
        shift = min(model.duties.shifts_in(place.shift), key=lambda own: own.paid_seconds)
        hours = round(place.missing * shift.paid_seconds / HOUR, 4)
        found.append(PlannedHours(place.shift, shift.is_night, _lowest_grade(model, place), hours))
    return found


def _lowest_grade(model: Model, place: OpenShift) -> str | None:
    """The lowest grade that the place asks for, or that anyone with its skills has, if higher."""
    skills, grades = (*place.skills, *filter(None, [place.role])), model.problem.grades
    staff = (context.terms_on(place.day) for context in model.contexts)
    held = {own.grade for own in staff if not own.supernumerary and all(map(own.holds, skills))}
    lowest = next((grade for grade in grades if grade in held), None)
    return max(filter(None, (lowest, place.grade)), key=grades.index, default=None)

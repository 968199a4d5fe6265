"""The grades that the staff table offers: the hospital's, and new ones that are not stored yet."""

import contextlib
from collections.abc import Sequence

from django import forms
from django.http import QueryDict

from roster_app.forms.staff_table.cells import one_line
from roster_app.i18n import _
from roster_app.models import Grade
from roster_app.spreadsheets.lists.job_titles import REGISTERED, SENIOR_FROM, level_of

MOST_NEW_GRADES = 50


def offered_grades(data: QueryDict | None) -> list[Grade]:
    """The grades to offer, highest first. A new one stands just below the one sent before it."""
    grades, place = list(Grade.objects.all()), 0
    if data is None:
        return grades or _first_grades()
    room = len(grades) + MOST_NEW_GRADES
    for text in data.getlist("grades")[:room]:
        names = [grade.name.casefold() for grade in grades]
        with contextlib.suppress(forms.ValidationError):
            if (name := one_line(text)).casefold() in names:
                place = names.index(name.casefold()) + 1
            elif name:
                grades.insert(place, Grade(name=name, is_senior=text in data.getlist("senior")))
                place += 1
    return grades


def _first_grades() -> list[Grade]:
    """The grades offered to a hospital that has none."""
    return [
        Grade(name=_("Charge nurse"), is_senior=True),
        Grade(name=_("Registered nurse")),
        Grade(name=_("Assistant")),
    ]


def insert_by_title(grades: list[Grade], name: str) -> None:
    """Put a new grade where its name suggests."""
    new = Grade(name=name, is_senior=(level_of(name) or REGISTERED) >= SENIOR_FROM)
    lower = (place for place, grade in enumerate(grades) if _level(grade) < _level(new))
    grades.insert(next(lower, len(grades)), new)


def ordinary_grade(grades: Sequence[Grade]) -> Grade | None:
    """The grade that is most like a registered nurse's."""
    return min(grades, key=lambda g: (g.is_senior, abs(_level(g) - REGISTERED)), default=None)


def _level(grade: Grade) -> float:
    return level_of(grade.name) or (SENIOR_FROM if grade.is_senior else REGISTERED)

"""The hospital's grades, in order."""

from collections.abc import Mapping, Sequence

from django.db.models import ProtectedError

from roster_app.i18n import _
from roster_app.models import Grade, Seniority, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing


def usual_grade(*, senior: bool) -> Grade:
    """The lowest senior grade, or the highest other one. It is made if there is none."""
    alike = Grade.objects.filter(is_senior=senior)
    if found := alike.last() if senior else alike.first():
        return found
    name = str((Seniority.SENIOR if senior else Seniority.JUNIOR).label)
    grade = Grade.objects.get_or_create(name=name, defaults={"rank": 0, "is_senior": senior})[0]
    others = list(Grade.objects.exclude(pk=grade.pk).reverse())
    _number([*others, grade] if senior else [grade, *others])
    return grade


def find_or_add(seniority: Mapping[str, bool]) -> dict[str, Grade]:
    """The grades of these names, which are given lowest first with whether each is senior."""
    order, found, place = list(Grade.objects.reverse()), {}, 0
    known = len(order)
    for name, is_senior in seniority.items():
        grade = next((own for own in order if own.name.casefold() == name.casefold()), None)
        if grade is None:
            grade = Grade.objects.create(name=name, rank=0, is_senior=is_senior)
            order.insert(max(place, sum(not g.is_senior for g in order) * is_senior), grade)
        found[name], place = grade, order.index(grade) + 1
    if len(order) > known:
        _number(order)
    return found


def insert_grades(highest_first: Sequence[Grade]) -> None:
    """Store the unsaved grades, each just below the one that stands before it in the list."""
    order, place = list(Grade.objects.all()), 0
    for grade in highest_first:
        defaults = {"rank": 0, "is_senior": grade.is_senior}
        stored, is_new = Grade.objects.get_or_create(name=grade.name, defaults=defaults)
        if is_new:
            order.insert(place, stored)
        place = order.index(stored) + 1
    _number(order[::-1])


def save_grade(grade: Grade, below: Grade | None, user: User) -> None:
    """Save a grade in the place just under `below`, or at the top."""
    with writing(*Ward.objects.all()):
        order = list(Grade.objects.exclude(pk=grade.pk).reverse())
        order.insert(order.index(below) if below in order else len(order), grade)
        grade.rank = 0
        grade.save()
        _number(order)
        log.record(user, None, _("Saved the grade “%(name)s”", name=grade))


def delete_grade(grade: Grade, user: User) -> None:
    with writing(*Ward.objects.all()):
        log.record(user, None, _("Deleted the grade “%(name)s”", name=grade))
        try:
            grade.delete()
        except ProtectedError:
            raise Refused(
                _(
                    "“%(name)s” cannot be deleted while anyone has or had it, "
                    "or any demand asks for it.",
                    name=grade,
                )
            ) from None


def _number(lowest_first: list[Grade]) -> None:
    """Store the grades' ranks. Every ward's rosters know all the grades, so all are locked."""
    for rank, grade in enumerate(lowest_first):
        grade.rank = rank
    with writing(*Ward.objects.all()):
        Grade.objects.bulk_update(lowest_first, ["rank"])

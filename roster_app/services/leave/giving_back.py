"""Sickness during approved leave: the head nurse says whether those days are given back."""

import datetime as dt
from collections.abc import Iterable, Iterator

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Status, User
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.hours.valuation import by_date, worth_of
from roster_app.services.policy.people import Policy
from solver.i18n import format_date_range

Stretch = tuple[dt.date, dt.date]


def _paid_leave() -> QuerySet[Leave]:
    paid = {"kind__treatment": LeaveKind.Treatment.PAID, "kind__is_study": False}
    return Leave.objects.filter(status=Status.APPROVED, start=None, **paid)


def undecided() -> QuerySet[Leave]:
    """The sicknesses that lie on approved leave, about which nobody has decided."""
    under = _paid_leave().filter(
        nurse__person=OuterRef("nurse__person"),
        first__lte=OuterRef("last"),
        last__gte=OuterRef("first"),
    )
    sick = Leave.objects.filter(kind__treatment=LeaveKind.Treatment.SICKNESS, start=None)
    return sick.filter(Exists(under), status=Status.APPROVED, keeps_leave=False)


def leave_under(sickness: Leave) -> list[Leave]:
    own = _paid_leave().filter(nurse__person=sickness.nurse.person_id)
    return list(own.filter(first__lte=sickness.last, last__gte=sickness.first))


def question(sickness: Leave) -> str:
    return _(
        "%(nurse)s has two absences at once: %(dates)s. Is the leave given back?",
        nurse=sickness.nurse,
        dates=format_date_range(sickness.first, sickness.last),
    )


def answer_page(sickness: Leave) -> str:
    return reverse("give_back_leave", args=[sickness.nurse.ward_id, sickness.pk])


def decide(sickness: Leave, user: User, *, gives_back: bool) -> None:
    """Take the sickness's days out of the leave under it, or note that they stay leave."""
    policy = Policy(user)
    with audited_change(sickness.nurse.ward, user):
        if not undecided().filter(pk=sickness.pk).exists():
            raise Refused(_("This has been answered or changed meanwhile. Please look again."))
        policy.require_leave_change(sickness)
        if gives_back:
            for leave in leave_under(sickness):
                cut_out(leave, [(sickness.first, sickness.last)])
            entry = _("Gave back the leave during: %(row)s", row=sickness)
        else:
            Leave.objects.filter(pk=sickness.pk).update(keeps_leave=True)
            entry = _("Kept the leave during: %(row)s", row=sickness)
        policy.record_absence(sickness, entry)


def cut_out(leave: Leave, stretches: Iterable[Stretch]) -> None:
    """Take days out of an absence, which may part it. Typed hours go with the days that stay."""
    whole = leave.first, leave.last
    if (rest := list(uncovered(whole, stretches))) == [whole]:
        return
    hours = None if leave.hours is None else by_date(worth_of([leave])[0])
    Leave.objects.filter(pk=leave.pk).delete()
    for leave.first, leave.last in rest:
        if hours is not None:
            leave.hours = sum(own for date, own in hours.items() if leave.covers(date))
        leave.pk = None
        leave.save()
    leave.pk = None


def uncovered(days: Stretch, covered: Iterable[Stretch]) -> Iterator[Stretch]:
    """The stretches of these days that none of the others covers."""
    first, last = days
    for start, end in sorted(covered):
        if first < start and first <= last:
            yield first, min(last, start - ONE_DAY)
        first = max(first, end + ONE_DAY)
    if first <= last:
        yield first, last

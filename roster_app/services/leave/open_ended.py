"""Sickness that goes on until someone records the return.

It always reaches a few days ahead: far enough to find cover, without giving away weeks of shifts.
"""

import datetime as dt
from collections.abc import Iterable, Iterator

from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Leave, Status, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.leave import leave_and_requests
from roster_app.services.leave.leave_and_requests import OPEN_ENDED_AHEAD
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Policy
from roster_app.services.policy.stays import stays_of
from roster_app.services.publishing.returns import Returned
from solver.i18n import format_date

_OPEN = {"is_open_ended": True, "status": Status.APPROVED}


def on_wards(wards: Iterable[Ward]) -> Iterator[tuple[int, Leave]]:
    """Each open-ended sickness, with the id of each of these wards that answers for the person."""
    ids = {ward.pk for ward in wards}
    sick = Leave.objects.filter(**_OPEN, nurse__person__posts__ward__in=ids).distinct()
    for leave in sick.select_related("nurse"):
        stays = stays_of(list(leave.nurse.person.posts.select_related("ward")))
        present = {stay.post.ward_id for stay in stays if stay.is_present}
        yield from ((ward_id, leave) for ward_id in sorted(present & ids))


def question(sickness: Leave) -> str:
    return _(
        "%(nurse)s has been away since %(date)s. Record the return when you know it.",
        nurse=sickness.nurse,
        date=format_date(sickness.first),
    )


def answer_page(ward_id: int, sickness: Leave) -> str:
    return reverse("record_return", args=[ward_id, sickness.pk])


@writing()
def record_return(sickness: Leave, back_on: dt.date, user: User) -> Returned:
    """End the sickness on the day before, and give back the later shifts that are still open."""
    lock(sickness.nurse.ward)
    if not (leave := Leave.objects.filter(pk=sickness.pk, **_OPEN).first()):
        raise Refused(_("This has been answered or changed meanwhile. Please look again."))
    if back_on <= leave.first:
        raise Refused(_("That is not after the first day. To take the sick call back, delete it."))
    policy = Policy(user)
    leave.is_open_ended, leave.last = False, back_on - ONE_DAY
    policy.require_leave_change(sickness)
    returned = leave_and_requests.save(leave, user)
    policy.record_absence(leave, _("Recorded the return after: %(row)s", row=leave))
    return returned


def carry_on() -> None:
    """Move each open end on, which takes the person off one more day. It ends with their posts."""
    due = Leave.objects.filter(**_OPEN, last__lte=timezone.localdate() + OPEN_ENDED_AHEAD)
    for listed in due.select_related("nurse__ward"):
        with writing(ward := listed.nurse.ward):
            leave = due.filter(pk=listed.pk).first()
            if leave and leave.last < ward.today + OPEN_ENDED_AHEAD:
                ends = [post.last_day or dt.date.max for post in leave.nurse.person.posts.own()]
                if (end := max(ends, default=leave.last)) < ward.today:
                    leave.is_open_ended, leave.last = False, max(end, leave.first)
                leave_and_requests.save(leave, None)

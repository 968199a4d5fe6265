"""A late finish: a nurse reports it, and a head nurse confirms it."""

import datetime as dt

from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import LateFinish, NoticeKind, Nurse, Status, User
from roster_app.services.errors import Refused
from roster_app.services.facts.published import Assignment
from roster_app.services.platform import notices
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Policy
from roster_app.services.timesheets import records
from solver.problem import DAY_MINUTES

_MOST_MINUTES = 12 * 60


@writing()
def report(
    post: Nurse, date: dt.date, shift_id: int, end: dt.time, note: str, user: User | None
) -> LateFinish:
    """Report a late finish, in place of any earlier report of the shift that is not confirmed."""
    lock(post.ward)
    shift = _published(post, date, shift_id)
    opens, closes = shift.minutes
    minutes = (60 * end.hour + end.minute - closes) % DAY_MINUTES
    if not minutes or minutes > _MOST_MINUTES or closes + minutes - opens > DAY_MINUTES:
        raise Refused(
            _(
                "The shift was to end at %(end)s. Give a time in the hours after it.",
                end=shift.clock_end,
            )
        )
    if shift.end + dt.timedelta(minutes=minutes) > timezone.now():
        raise Refused(_("That time is still to come. Report it when you have finished."))
    before = post.late_finishes.filter(date=date, shift=shift_id).first()
    if before and before.status == Status.APPROVED:
        raise Refused(_("This has been answered already. Please speak to your head nurse."))
    if before and (before.status, before.end, before.note) == (Status.WAITING, end, note):
        return before
    row, _is_new = post.late_finishes.update_or_create(
        date=date,
        shift_id=shift_id,
        defaults={"end": end, "minutes": minutes, "note": note, "status": Status.WAITING},
    )
    Policy(user).record(post, _("Reported: %(row)s", row=row))
    notices.notify(
        notices.approvers(post.ward, but=user), NoticeKind.WARD, question(row), answer_page(row)
    )
    return row


@writing()
def decide(row: LateFinish, status: Status, user: User | None, reply: str = "") -> None:
    """Decline a late finish, or confirm it and record its times. A recorded start stays."""
    post = row.nurse
    lock(post.ward)
    unanswered = LateFinish.objects.filter(pk=row.pk, status=Status.WAITING, end=row.end)
    if not unanswered.update(status=status):
        raise Refused(_("This has been answered or changed meanwhile. Please look again."))
    if status == Status.APPROVED:
        shift = _published(post, row.date, row.shift_id)
        record = post.recorded_times.filter(date=row.date, shift=row.shift_id).first()
        start = record.local_start if record else shift.clock_start
        note = row.note or (record.note if record else "")
        records.record_time(post, row.date, row.shift_id, start, row.end, note, user)
        told = _("Your late finish is confirmed: %(summary)s.", summary=row.summary)
    else:
        Policy(user).record(post, _("Declined: %(row)s", row=row))
        told = _("Your late finish was not confirmed: %(summary)s.", summary=row.summary)
    notices.notify(
        [post.person.user],
        NoticeKind.ANSWERS,
        told,
        reverse("my_day", args=[row.date]),
        reply=reply,
    )


def question(row: LateFinish) -> str:
    return _("%(nurse)s reports a late finish: %(summary)s.", nurse=row.nurse, summary=row.summary)


def answer_page(row: LateFinish) -> str:
    return reverse("review_late_finish", args=[row.nurse.ward_id, row.pk])


def _published(post: Nurse, date: dt.date, shift_id: int) -> Assignment:
    if (shift := records.published_shift(post, date, shift_id)) is None:
        raise Refused(_("That shift is no longer published. Please look again."))
    if records.is_on_call(shift):
        raise Refused(_("That shift is on call. A head nurse records its call-outs."))
    return shift

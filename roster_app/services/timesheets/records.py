"""What a head nurse enters into the hours account: real times, and adjustments."""

import datetime as dt
from typing import Any

from roster_app.i18n import _
from roster_app.models import Adjustment, Nurse, RecordedTime, ShiftType, User
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.platform import log
from roster_app.services.policy.people import Action, Policy

_HOUR = dt.timedelta(hours=1)


def published_shift(post: Nurse, date: dt.date, shift_id: int) -> Assignment | None:
    shifts = Timeline(employments([post.person_id]), date, date).shifts(post, date, date)
    return next((shift for shift in shifts if shift.shift_id == shift_id), None)


def is_on_call(shift: Assignment) -> bool:
    return ShiftType.objects.filter(pk=shift.shift_id, on_call=True).exists()


def shifts_worked(post: Nurse) -> list[tuple[Assignment, RecordedTime | None]]:
    """The post's published shifts of the last year, latest first, each with its real times."""
    today, records = (
        post.ward.today,
        {(r.date, r.shift_id): r for r in post.recorded_times.filter(is_call_out=False)},
    )
    first = today - dt.timedelta(366)
    shifts = Timeline(employments([post.person_id]), first, today).shifts(post, first, today)
    return [(shift, records.get((shift.date, shift.shift_id))) for shift in shifts][::-1]


def record_time(
    post: Nurse,
    date: dt.date,
    shift_id: int,
    start: dt.time,
    end: dt.time,
    note: str,
    user: User | None,
) -> None:
    """Record a shift's real times. Its paid hours change with its length, so its break stays.

    On call, the times are those of one call-out.
    """
    ward, policy = post.ward, Policy(user)
    with audited_change(ward, user):
        policy.require(Action.RECORD_TIMES, post, date)
        if (shift := published_shift(post, date, shift_id)) is None:
            raise Refused(_("That shift is no longer published. Please look again."))
        if date > ward.today:
            raise Refused(_("That shift has not been worked yet."))
        on_call, length = is_on_call(shift), shift.shift["minutes"]
        planned = dt.datetime.combine(date, shift.clock_start, ward.zone)
        planned += dt.timedelta(minutes=length / 2 if on_call else 0)
        starts = (dt.datetime.combine(date + day * ONE_DAY, start, ward.zone) for day in (0, -1, 1))
        began = min(starts, key=lambda moment: abs(moment - planned))
        ended = dt.datetime.combine(began.date() + (end <= start) * ONE_DAY, end, ward.zone)
        paid = (
            (ended - began) / _HOUR
            if on_call
            else max(shift.paid_hours + (ended - began) / _HOUR - length / 60, 0)
        )
        fields = {
            "start": began,
            "end": ended,
            "paid_hours": round(paid, 4),
            "note": note,
            "who": log.name_of(user),
        }
        same: dict[str, Any] = {"date": date, "shift_id": shift_id, "is_call_out": on_call}
        same |= {"start": began} if on_call else {}
        record = post.recorded_times.update_or_create(**same, defaults=fields)[0]
        policy.record(post, _("Recorded: %(row)s", row=record))


def mark_extra(post: Nurse, shift: Assignment, kind: str, reason: str, user: User) -> None:
    """Say what a published shift counts as, or without a `kind` that it is an ordinary one."""
    policy = Policy(user)
    with audited_change(post.ward, user):
        policy.require(Action.RECORD_TIMES, post, shift.date)
        same: dict[str, Any] = {"date": shift.date, "shift_id": shift.shift_id}
        for stored in post.extra_shifts.filter(**same):
            policy.record(post, _("Deleted: %(row)s", row=stored))
            stored.delete()
        if kind:
            extra = post.extra_shifts.create(**same, kind=kind, reason=reason)
            policy.record(post, _("Entered: %(row)s", row=extra))


def adjust(adjustment: Adjustment, user: User | None) -> None:
    """Store an unsaved adjustment. The same again, as from a second click, is stored once."""
    post, policy = adjustment.nurse, Policy(user)
    with audited_change(post.ward, user):
        policy.require(Action.ADJUST_HOURS, post, adjustment.date)
        adjustment.who = log.name_of(user)
        same = ("date", "hours", "leave_kind", "paid_as", "who")
        twins = adjustment.nurse.adjustments.filter(
            **{name: getattr(adjustment, name) for name in same}
        )
        if not any(twin.reason == adjustment.reason for twin in twins):
            adjustment.save()
            policy.record(post, _("Entered: %(row)s", row=adjustment))


def opening_balance(post: Nurse, hours: float) -> Adjustment:
    """An unsaved adjustment for an opening balance, dated the day before the ward's first."""
    return Adjustment(
        nurse=post,
        date=post.ward.first_start - ONE_DAY,
        hours=hours,
        reason=_("Opening balance from the ward file"),
        who=log.name_of(None),
    )


def keep_adjustment(adjustment: Adjustment, user: User) -> None:
    """Mark an adjustment that an upgrade made as reviewed and kept."""
    post, policy = adjustment.nurse, Policy(user)
    with audited_change(post.ward, user):
        policy.require(Action.ADJUST_HOURS, post, post.nearest_day(adjustment.date))
        Adjustment.objects.filter(pk=adjustment.pk).update(to_review=False)
        policy.record(post, _("Kept: %(row)s", row=adjustment))

"""What nurses ask for, and what becomes of it."""

import datetime as dt

from roster_app.models import Leave, Nurse, Request, Roster, Status, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.publishing.snapshots import shifts_in
from roster_app.services.rosters import periods
from roster_app.services.wards import deletion
from roster_app.services.wards.changes import audited_change

LeaveOrRequest = Leave | Request

FURTHEST = dt.timedelta(days=2 * 366)


def closing_date(roster: Roster) -> dt.date:
    """The last day on which nurses may ask for something in it."""
    return roster.start - dt.timedelta(roster.ward.requests_close)


def first_open_period(ward: Ward) -> Roster:
    roster = periods.period_holding(ward, ward.today)
    while roster.published_id or closing_date(roster) < ward.today:
        roster = periods.period_holding(ward, roster.end + periods.ONE_DAY)
    return roster


def first_day(wish: LeaveOrRequest) -> dt.date | None:
    return wish.first if isinstance(wish, Leave) else wish.date


def check_open(nurse: Nurse, date: dt.date) -> None:
    opens = first_open_period(nurse.ward).start
    if date < opens:
        raise Refused(
            f"Requests for days before {opens:%-d %B} have closed. Please speak to your head nurse."
        )
    if date > opens + FURTHEST:
        raise Refused("That is more than two years ahead.")


def ask(wish: LeaveOrRequest, user: User) -> None:
    check_open(wish.nurse, first_day(wish) or dt.date.min)
    with audited_change(wish.nurse.ward, user) as done:
        wish.status = Status.WAITING
        wish.save()
        done.append(f"Asked: {wish}")


def withdraw(wish: LeaveOrRequest, user: User) -> None:
    if wish.status != Status.WAITING:
        raise Refused("This has been answered already. Please speak to your head nurse.")
    deletion.delete(wish, user)


def decide(wish: LeaveOrRequest, status: Status, user: User) -> None:
    with audited_change(wish.nurse.ward, user) as done:
        wish.status = status
        wish.save()
        done.append(f"{status.label}: {wish}")


def waiting(ward: Ward) -> list[LeaveOrRequest]:
    asked = {"nurse__ward": ward, "status": Status.WAITING}
    return [
        *Leave.objects.filter(**asked).select_related("nurse", "kind"),
        *Request.objects.filter(**asked).select_related("nurse", "shift"),
    ]


def is_sudden(leave: Leave) -> bool:
    """Whether it falls on days that are published already."""
    return leave.nurse.ward.rosters.live().touching(leave.first, leave.last).exists()


def outcome(wish: LeaveOrRequest, published: list[Roster]) -> str:
    """In a nurse's words. An approved request is granted only if the published roster meets it."""
    if wish.status != Status.APPROVED:
        return "Waiting for an answer" if wish.status == Status.WAITING else "Declined"
    if isinstance(wish, Leave):
        return "Granted"
    for roster in published:
        if wish.date and roster.start <= wish.date <= roster.end:
            snapshot = roster.live_version.snapshot
            rows = (nurse for nurse in snapshot["nurses"] if nurse["id"] == wish.nurse_id)
            worked = {
                s["id"]
                for row in rows
                for s, _ in shifts_in(snapshot, row, (wish.date - roster.start).days)
            }
            if wish.shift_id:
                worked &= {wish.shift_id}
            elif wish.group:
                worked &= set(
                    roster.ward.shifts.filter(group=wish.group).values_list("pk", flat=True)
                )
            return "Granted" if bool(worked) == (wish.want == "on") else "Could not be met"
    return "Accepted; not in a published roster yet"

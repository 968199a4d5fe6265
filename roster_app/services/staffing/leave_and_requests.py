"""What nurses ask for, and what becomes of it."""

import datetime as dt
from enum import Enum

from roster_app.i18n import _
from roster_app.models import Leave, Nurse, Request, Roster, Status, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.hours.valuation import value_leave
from roster_app.services.publishing.snapshots import Snapshot, assignments, shifts_in
from roster_app.services.rosters import periods
from roster_app.services.rosters.compiled_rules import acknowledge_problem
from roster_app.services.staffing.displaced import open_displaced_shifts
from roster_app.services.staffing.employment import employment_of
from roster_app.services.wards import deletion
from roster_app.services.wards.changes import audited_change
from roster_app.services.wards.counterparts import Counterparts
from solver.i18n import N_, format_date

LeaveOrRequest = Leave | Request

FURTHEST = dt.timedelta(days=2 * 366)


class Outcome(Enum):
    """What has become of leave or a request. It prints as its label."""

    WAITING = N_("Waiting for an answer")
    DECLINED = N_("Declined")
    ACCEPTED = N_("Accepted; not in a published roster yet")
    GRANTED = N_("Granted")
    NOT_MET = N_("Could not be met")

    def __str__(self) -> str:
        return _(self.value)

    @property
    def is_granted(self) -> bool:
        return self is Outcome.GRANTED


def closing_date(roster: Roster) -> dt.date:
    """The last day on which nurses may ask for something in it."""
    return roster.start - dt.timedelta(roster.ward.requests_close)


def first_open_period(ward: Ward) -> Roster:
    roster = periods.period_holding(ward, ward.today)
    while roster.published_id or closing_date(roster) < ward.today:
        roster = periods.period_holding(ward, roster.end + periods.ONE_DAY)
    return roster


def first_day(row: LeaveOrRequest) -> dt.date | None:
    return row.first if isinstance(row, Leave) else row.date


def check_open(nurse: Nurse, date: dt.date) -> None:
    opens = first_open_period(nurse.ward).start
    if date < opens:
        raise Refused(
            _(
                "Requests for days before %(date)s have closed. Please speak to your head nurse.",
                date=format_date(opens, "MMMMd"),
            )
        )
    if date > opens + FURTHEST:
        raise Refused(_("That is more than two years ahead."))


def post_for(row: LeaveOrRequest) -> Nurse:
    """The post that the person holds on its first day, so that the right ward answers it."""
    if (date := first_day(row)) is None or row.nurse.holds_on(date):
        return row.nurse
    return next(iter(employment_of(row.nurse.person_id).own_posts_on(date)), row.nurse)


def store(row: LeaveOrRequest, user: User | None) -> None:
    """Save leave with its hours, opening the shifts that it displaces, or save a request.

    Call it within an audited change.
    """
    post = post_for(row)
    if isinstance(row, Request):
        if post != row.nurse:
            copy = next(iter(Counterparts(post.ward_id).requests(row)), None)
            if copy is None:
                raise Refused(
                    _(
                        "%(nurse)s is on %(ward)s then, which has no such shift.",
                        nurse=post,
                        ward=post.ward,
                    )
                )
            row.nurse, row.shift, row.group = post, copy.shift, copy.group
        row.save()
        return
    row.nurse = post
    row.sudden = row.sudden or (not row.pk and is_sudden(row))
    value_leave([row])
    row.save()
    if row.status == Status.APPROVED:
        open_displaced_shifts([post.person_id], row.first, row.last, user)


def ask(row: LeaveOrRequest, user: User) -> None:
    post = post_for(row)
    check_open(post, first_day(row) or dt.date.min)
    with audited_change(post.ward, user) as log_entries:
        row.status = Status.WAITING
        store(row, user)
        log_entries.append(_("Asked: %(row)s", row=row))


def withdraw(row: LeaveOrRequest, user: User) -> None:
    if row.status != Status.WAITING:
        raise Refused(_("This has been answered already. Please speak to your head nurse."))
    deletion.delete_row(row, user)


def decide(row: LeaveOrRequest, status: Status, user: User) -> None:
    with audited_change(row.nurse.ward, user) as log_entries:
        row.status = status
        if isinstance(row, Leave):
            row.sudden = is_sudden(row)
        store(row, user)
        log_entries.append(describe_decision(row, status))


def describe_decision(row: LeaveOrRequest, status: Status) -> str:
    if status == Status.APPROVED:
        return _("Approved: %(row)s", row=row)
    return _("Declined: %(row)s", row=row)


def enter(roster: Roster, row: LeaveOrRequest, user: User) -> None:
    """Store what a head nurse has entered on the roster's page. It needs no approval."""
    with audited_change(roster.ward, user) as log_entries:
        store(row, user)
        log_entries.append(_("Entered: %(row)s", row=row))
    acknowledge_problem(roster)


def waiting(ward: Ward) -> list[LeaveOrRequest]:
    return [
        *Leave.objects.known_to(ward).filter(status=Status.WAITING).select_related("nurse", "kind"),
        *Request.objects.filter(nurse__ward=ward, status=Status.WAITING).select_related(
            "nurse", "shift"
        ),
    ]


def is_sudden(leave: Leave) -> bool:
    """Whether it falls on days that are published already."""
    published = Roster.objects.touching(leave.first, leave.last)
    return published.filter(published__nurses__person=leave.nurse.person_id).exists()


def outcome(row: LeaveOrRequest, published: list[Roster]) -> Outcome:
    """An approved request is granted only if the published roster meets it."""
    if row.status != Status.APPROVED:
        return Outcome.WAITING if row.status == Status.WAITING else Outcome.DECLINED
    if isinstance(row, Leave):
        return Outcome.GRANTED
    for roster in published:
        if row.date and roster.start <= row.date <= roster.end:
            snapshot = roster.live_version.snapshot
            day = (row.date - roster.start).days
            worked = {
                shift["id"]
                for nurse in snapshot["nurses"]
                if nurse["id"] == row.nurse_id
                for shift, _role in shifts_in(snapshot, nurse, day)
            }
            if row.start:
                worked = _overlapping(snapshot, row)
            elif row.shift_id:
                worked &= {row.shift_id}
            elif row.group:
                worked &= set(
                    roster.ward.shifts.filter(group=row.group).values_list("pk", flat=True)
                )
            return Outcome.GRANTED if bool(worked) == (row.want == "on") else Outcome.NOT_MET
    return Outcome.ACCEPTED


def _overlapping(snapshot: Snapshot, request: Request) -> set[int]:
    """The ids of the nurse's shifts that reach into the times of a request for a date."""
    assert request.date
    assert request.start is not None
    assert request.end is not None
    opens = dt.datetime.combine(request.date, request.start)
    closes = dt.datetime.combine(
        request.date + (request.end <= request.start) * periods.ONE_DAY, request.end
    )
    return {
        worked.shift["id"]
        for worked in assignments(snapshot, {request.nurse_id})
        if worked.start.replace(tzinfo=None) < closes and opens < worked.end.replace(tzinfo=None)
    }

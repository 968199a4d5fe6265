"""What nurses ask for, and what becomes of it."""

import datetime as dt

from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, NoticeKind, Nurse, Request, Roster, Status, User, Ward
from roster_app.services.drafts import periods
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.counterparts import Counterparts
from roster_app.services.facts.employment import employment_of
from roster_app.services.platform import notices
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Action, Policy
from roster_app.services.problems.compiled_rules import acknowledge_problem
from roster_app.services.publishing.displaced import take_off
from roster_app.services.publishing.returns import Returned, put_back
from solver.i18n import format_date, format_date_range

LeaveOrRequest = Leave | Request

FURTHEST = dt.timedelta(days=2 * 366)
OPEN_ENDED_AHEAD = dt.timedelta(3)
"""How far past today an open-ended sickness reaches at least."""


def closing_date(roster: Roster) -> dt.date:
    """The last day on which nurses may make requests for a roster."""
    return roster.start - dt.timedelta(roster.ward.requests_close)


def first_open_period(ward: Ward) -> Roster:
    roster = periods.period_holding(ward, ward.today)
    while roster.published_id or closing_date(roster) < ward.today:
        roster = periods.period_holding(ward, roster.end + periods.ONE_DAY)
    return roster


def first_day(row: LeaveOrRequest) -> dt.date | None:
    return row.first if isinstance(row, Leave) else row.date


def requests_left(post: Nurse, period: Roster) -> int | None:
    """How many more requests the person may make for a period, if the ward has a limit."""
    if (most := post.ward.most_requests) is None:
        return None
    made = Request.objects.filter(
        nurse__person=post.person_id, nurse__ward=post.ward, date__range=(period.start, period.end)
    )
    return max(most - made.exclude(status=Status.DECLINED).count(), 0)


def post_for(row: LeaveOrRequest) -> Nurse:
    """The post held on the first day of leave or a request, so that the right ward answers it."""
    if (date := first_day(row)) is None or row.nurse.holds_on(date):
        return row.nurse
    return next(iter(employment_of(row.nurse.person_id).own_posts_on(date)), row.nurse)


def store(row: LeaveOrRequest, user: User | None) -> None:
    """Save a request, or leave, if the user may. The ward must be locked."""
    policy = Policy(user)
    if isinstance(row, Request):
        policy.require(Action.CHANGE_REQUESTS, post_for(row))
    else:
        before = _stored(row)
        policy.require_leave_change(*filter(None, (before, row)))
        if before and (before.kind_id, before.note) != (row.kind_id, row.note):
            row.is_taken_over |= policy.takes_over(before)
    save(row, user)


def save(row: LeaveOrRequest, user: User | None) -> Returned:
    """Save what the policy has allowed. Approved leave changes published rosters at once."""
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
        return Returned([], [])
    if row.is_open_ended:
        row.last = max(row.last, post.ward.today + OPEN_ENDED_AHEAD)
    row.nurse = post
    row.sudden = row.sudden or (not row.pk and is_sudden(row))
    was = _approved(row)
    if was and row.is_part_of_day and row.minutes != was.minutes:
        # A shift that the new times only cut into would be refused once they are stored.
        Leave.objects.filter(pk=row.pk).update(status=Status.WAITING)
        put_back(was.nurse.person, was.first, was.last, user)
    row.save()
    returned = put_back(was.nurse.person, was.first, was.last, user) if was else Returned([], [])
    if row.status == Status.APPROVED:
        take_off([post.person_id], row.first, row.last, user)
    return returned


@writing()
def cancel(leave: Leave, user: User) -> Returned:
    """Delete an absence, and give back the published shifts that it took, where that can be."""
    lock(leave.nurse.ward)
    if not (policy := Policy(user)).may_take_back(leave):
        policy.require_leave_change(leave)
    was = _approved(leave)
    _delete(leave, user)
    return put_back(was.nurse.person, was.first, was.last, user) if was else Returned([], [])


def _delete(row: LeaveOrRequest, user: User) -> None:
    with audited_change(row.nurse.ward, user):
        record(row, user, _("Deleted: %(row)s", row=row.describe()))
        row.delete()


def record(row: LeaveOrRequest, user: User | None, what: str) -> None:
    """Log what was done with leave or a request, on the wards that may know it."""
    if isinstance(row, Leave):
        Policy(user).record_absence(row, what)
    else:
        Policy(user).record(row.nurse, what)


def _stored(leave: Leave) -> Leave | None:
    return Leave.objects.filter(pk=leave.pk).first() if leave.pk else None


def _approved(leave: Leave) -> Leave | None:
    """The absence as it is stored now, if it is approved."""
    return Leave.objects.filter(pk=leave.pk, status=Status.APPROVED).first() if leave.pk else None


def ask(row: LeaveOrRequest, user: User | None) -> None:
    """Store a nurse's leave from today on, or request for an open roster, to await an answer."""
    post, date = post_for(row), first_day(row) or dt.date.min
    ward = post.ward
    if date > ward.today + FURTHEST:
        raise Refused(_("That is more than two years ahead."))
    if date < ward.today:
        raise Refused(_("That day is past. Please speak to your head nurse."))
    if not post.holds_on(date):
        raise Refused(_("You have no post on %(date)s.", date=format_date(date, "yMMMd")))
    with audited_change(ward, user):
        if isinstance(row, Leave):
            _check_leave(row)
        else:
            _check_request(row, post, date)
        row.status = Status.WAITING
        save(row, user)
        record(row, user, _("Asked: %(row)s", row=row))
        # A ward gets dozens of requests for each roster, and they are answered together.
        approvers = notices.approvers(ward, but=user)
        notices.notify(
            approvers,
            NoticeKind.WARD,
            question(row),
            answer_page(row),
            is_routine=isinstance(row, Request),
        )


def _check_leave(leave: Leave) -> None:
    same_days = Leave.objects.filter(
        nurse__person=leave.nurse.person_id,
        kind__code__iexact=leave.kind.code,
        first__lte=leave.last,
        last__gte=leave.first,
    )
    for other in same_days.exclude(status=Status.DECLINED):
        if not other.is_part_of_day or other.minutes == leave.minutes:
            raise Refused(_("You have asked for this already: %(row)s.", row=other.summary))


def _check_request(request: Request, post: Nurse, date: dt.date) -> None:
    if date < (opens := first_open_period(post.ward).start):
        raise Refused(
            _(
                "Requests for days before %(date)s have closed. You can still ask for leave.",
                date=format_date(opens, "MMMMd"),
            )
        )
    for other in post.requests.filter(date=date).exclude(status=Status.DECLINED):
        if (other.want, other.target) == (request.want, request.target) and not other.start:
            raise Refused(_("You have asked for this already: %(row)s.", row=other.summary))
    period = periods.period_holding(post.ward, date)
    if requests_left(post, period) == 0:
        raise Refused(
            ngettext(
                "The ward allows %(count)s request for %(period)s, and you have none left.",
                "The ward allows %(count)s requests for %(period)s, and you have none left.",
                post.ward.most_requests or 0,
                period=period.period,
            )
        )


@writing()
def withdraw(row: LeaveOrRequest, user: User) -> None:
    lock(row.nurse.ward)
    if not _is_waiting(row):
        raise Refused(_("This has been answered already. Please speak to your head nurse."))
    _delete(row, user)


def decide(row: LeaveOrRequest, status: Status, user: User | None, reply: str = "") -> None:
    """Approve or decline leave or a request, and tell the nurse, with any `reply`."""
    with audited_change(row.nurse.ward, user):
        if not _is_waiting(row):
            raise Refused(_("This has been answered or changed meanwhile. Please look again."))
        row.refresh_from_db()
        row.status = status
        if isinstance(row, Leave):
            row.sudden = is_sudden(row)
        store(row, user)
        record(row, user, describe_decision(row, status))
        path = (
            reverse("my_day", args=[date]) if (date := first_day(row)) else reverse("my_requests")
        )
        notices.notify([row.nurse.person.user], NoticeKind.ANSWERS, _answer(row), path, reply=reply)


def _is_waiting(row: LeaveOrRequest) -> bool:
    """Whether the stored row still waits. Someone may have answered or withdrawn it meanwhile."""
    return type(row).objects.filter(pk=row.pk, status=Status.WAITING).exists()


def question(row: LeaveOrRequest) -> str:
    """Word the notice for approvers. It may be mailed, so it leaves out the kind of leave."""
    if isinstance(row, Leave):
        dates = format_date_range(row.first, row.last, "yMMMd")
        return _("%(nurse)s asks for leave: %(dates)s.", nurse=row.nurse, dates=dates)
    return _("%(nurse)s has a request: %(summary)s.", nurse=row.nurse, summary=row.summary)


def answer_page(row: LeaveOrRequest) -> str:
    if isinstance(row, Leave):
        return reverse("review_leave", args=[row.nurse.ward_id, row.pk])
    return reverse("calendar", args=[row.nurse.ward_id]) + f"?from={row.date}" * bool(row.date)


def _answer(row: LeaveOrRequest) -> str:
    if isinstance(row, Leave):
        dates = format_date_range(row.first, row.last, "yMMMd")
        if row.status == Status.APPROVED:
            return _("Your leave is approved: %(dates)s.", dates=dates)
        return _("Your leave was declined: %(dates)s.", dates=dates)
    if row.status == Status.APPROVED:
        return _(
            "Your request is accepted, and the roster will meet it if it can: %(summary)s.",
            summary=row.summary,
        )
    return _("Your request was declined: %(summary)s.", summary=row.summary)


def describe_decision(row: LeaveOrRequest, status: Status) -> str:
    if status == Status.APPROVED:
        return _("Approved: %(row)s", row=row)
    return _("Declined: %(row)s", row=row)


def enter(roster: Roster, row: LeaveOrRequest, user: User) -> None:
    """Store what a head nurse has entered on the roster's page. It needs no approval."""
    with audited_change(roster.ward, user):
        store(row, user)
        record(row, user, _("Entered: %(row)s", row=row))
    acknowledge_problem(roster)


def waiting(ward: Ward) -> list[LeaveOrRequest]:
    return [
        *Leave.objects.known_to(ward).filter(status=Status.WAITING).select_related("nurse", "kind"),
        *Request.objects.filter(nurse__ward=ward, status=Status.WAITING).select_related(
            "nurse", "shift"
        ),
    ]


def is_sudden(leave: Leave) -> bool:
    """Whether the leave falls on days that are published already."""
    published = Roster.objects.touching(leave.first, leave.last)
    return published.filter(published__nurses__person=leave.nurse.person_id).exists()

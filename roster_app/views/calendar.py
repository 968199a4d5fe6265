"""A ward's leave and requests on a calendar, and the answers that nurses are waiting for."""

import datetime as dt
from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.leave import AnswerForm
from roster_app.i18n import _, pgettext
from roster_app.models import LateFinish, Leave, Request, Role, Status, Ward
from roster_app.services.errors import Refused
from roster_app.services.leave import leave_and_requests
from roster_app.services.leave.entitlement import left_around
from roster_app.services.leave.leave_and_requests import LeaveOrRequest
from roster_app.services.leave.limits import Absences
from roster_app.services.policy.people import Policy
from roster_app.views.common import first_error, flash_errors
from roster_app.views.hours import parse_date
from solver.problem import WEEKDAYS

DAYS = 28
MODELS: dict[str, type[LeaveOrRequest]] = {
    "leave": Leave,
    "requests": Request,
}


def find_leave_or_request(kind: str, **lookup: Any) -> LeaveOrRequest:
    if kind not in MODELS:
        raise Http404
    row: LeaveOrRequest = get_object_or_404(MODELS[kind], **lookup)  # type: ignore[assignment]
    return row


def _short_label(asked: Request) -> str:
    """A request in the few letters that fit a day of the calendar."""
    letter = asked.shift.letter if asked.shift else asked.group[:1]
    if asked.want == "on":
        return letter or pgettext("request to work", "on")
    if letter:
        return pgettext("request not to work a shift", "no %(letter)s", letter=letter)
    return pgettext("request for a day off", "off")


@page(Role.HEAD_NURSE, "GET")
def calendar(request: SignedInRequest, ward: Ward) -> HttpResponse:
    start = ward.start_of_week(parse_date(request.GET.get("from", "")) or ward.today)
    dates = [start + dt.timedelta(day) for day in range(DAYS)]
    shown = Q(nurse__ward=ward) & ~Q(status=Status.DECLINED)
    entries: dict[tuple[int, dt.date], list[tuple[str, LeaveOrRequest, str]]] = defaultdict(list)
    posts = list(ward.nurses.own().during(start, dates[-1]).by_grade())
    people = {post.person_id for post in posts}
    absences = Leave.objects.known_to(ward).exclude(status=Status.DECLINED)
    absences = absences.filter(last__gte=start, first__lte=dates[-1], nurse__person__in=people)
    for leave in request.policy.read(absences.select_related("kind", "nurse")):
        for date in filter(leave.covers, dates):
            entries[leave.nurse.person_id, date].append(("leave", leave, leave.kind.code))
    for asked in Request.objects.filter(shown, Q(date__in=dates) | Q(date=None)).select_related(
        "shift", "nurse"
    ):
        text = _short_label(asked)
        for date in filter(asked.is_about, dates):
            entries[asked.nurse.person_id, date].append(("requests", asked, text))
    days = [
        (
            date,
            "weekend" * (WEEKDAYS[date.weekday()] in ward.weekend)
            + " divider" * (date == ward.start_of_week(date)),
        )
        for date in dates
    ]
    context = {
        "ward": ward,
        "days": days,
        "rows": [
            (
                nurse,
                [
                    (date.isoformat(), marks, entries.get((nurse.person_id, date)))
                    for date, marks in days
                ],
            )
            for nurse in posts
        ],
        "earlier": (start - dt.timedelta(DAYS)).isoformat(),
        "later": (start + dt.timedelta(DAYS)).isoformat(),
        "waiting": _waiting(ward, request.policy),
        "late_finishes": LateFinish.objects.filter(
            nurse__ward=ward, status=Status.WAITING
        ).select_related("nurse", "shift"),
    }
    return render(request, "setup/calendar.html", context)


def _waiting(ward: Ward, policy: Policy) -> list[dict[str, Any]]:
    """The waiting leave and requests, the leave with whatever should stop a quick approval."""
    rows = leave_and_requests.waiting(ward)
    found: list[dict[str, Any]] = []
    asked = policy.read(row for row in rows if isinstance(row, Leave))
    if leave := [row for row in asked if not row.is_masked]:
        absences = Absences(ward, min(row.first for row in leave), max(row.last for row in leave))
        found += (
            {
                "kind": "leave",
                "entry": row,
                "years": left_around(row)
                if policy.may_know_leave_left(row.nurse.person_id)
                else [],
                "is_over_limit": bool(absences.days_over(row)),
                "is_on_published_days": leave_and_requests.is_sudden(row),
            }
            for row in leave
        )
    return found + [{"kind": "requests", "entry": row} for row in rows if isinstance(row, Request)]


@page(Role.HEAD_NURSE, "POST")
def decide(request: SignedInRequest, ward: Ward, kind: str, row_id: int) -> HttpResponse:
    known = {"pk__in": Leave.objects.known_to(ward)} if kind == "leave" else {"nurse__ward": ward}
    row = find_leave_or_request(kind, pk=row_id, **known)
    with flash_errors(request):
        if not (form := AnswerForm(request.POST)).is_valid():
            raise Refused(first_error(form))
        status = form.cleaned_data["answer"]
        leave_and_requests.decide(row, status, request.user, form.cleaned_data["reply"])
        decision = leave_and_requests.describe_decision(row, status)
        messages.success(request, _("%(decision)s.", decision=decision))
    return redirect("calendar", ward.pk)

"""A nurse's own pages: published shifts, leave and requests."""

import datetime as dt

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from roster_app.access import SignedInRequest, current_posts, page, wards_of
from roster_app.forms.nurses import AskForm, AskLeaveForm
from roster_app.i18n import _
from roster_app.models import Leave, Nurse, Request, Role, Roster
from roster_app.services.publishing import notifications
from roster_app.services.publishing.snapshots import assignments
from roster_app.services.staffing import leave_and_requests
from roster_app.views.calendar import find_leave_or_request, kind_of
from roster_app.views.common import flash_errors, form_page, posted
from roster_app.views.hours import leave_preview
from solver.i18n import format_date


def _present_post(posts: list[Nurse]) -> Nurse:
    """Today's home post, or else the next to begin."""
    return min(posts, key=lambda p: (p.nearest_day(p.ward.today), p.part is not None))


@page(Role.NURSE, "GET")
def my_shifts(request: SignedInRequest) -> HttpResponse:
    posts, wards = current_posts(request.user), list(wards_of(request.user))
    today = wards[0].today if wards else timezone.localdate()
    everywhere = list(request.user.posts.select_related("ward"))
    upcoming = Roster.objects.live().filter(end__gte=today)
    rosters = list(upcoming.filter(ward__in=wards))
    shifts = [
        shift
        for roster in upcoming.filter(ward__in={post.ward_id for post in everywhere})
        for shift in assignments(roster.live_version.snapshot, {p.pk for p in everywhere}, today)
    ]
    latest = sorted(
        (
            item
            for post in everywhere
            if post.overlaps(today, None)
            for item in notifications.notifications_for(post, today)
        ),
        key=lambda item: -item.change.pk,
    )
    asked: list[leave_and_requests.LeaveOrRequest] = [
        *Leave.objects.filter(nurse__in=everywhere, last__gte=today).select_related(
            "kind", "nurse"
        ),
        *Request.objects.filter(Q(date__gte=today) | Q(date=None), nurse__in=posts)
        .exclude(last_day__lt=today)
        .select_related("shift", "nurse"),
    ]
    asked.sort(key=lambda row: leave_and_requests.first_day(row) or dt.date.min)
    open_period = leave_and_requests.first_open_period(_present_post(posts).ward) if posts else None
    context = {
        "post": _present_post(posts) if posts else None,
        "today": today,
        "rosters": rosters,
        "notifications": latest,
        "changed": {day.date for item in latest for day in item.days},
        "shifts": sorted(shifts, key=lambda shift: shift.start),
        "asked": [
            (
                kind_of(row),
                row,
                leave_and_requests.outcome(
                    row, [r for r in rosters if r.ward_id == row.nurse.ward_id]
                ),
            )
            for row in asked
        ],
        "open_period": open_period,
        "closes": leave_and_requests.closing_date(open_period) if open_period else None,
    }
    return render(request, "nurse/shifts.html", context)


@page(Role.NURSE, "GET", "POST")
def ask(request: SignedInRequest, kind: str) -> HttpResponse:
    if not (posts := current_posts(request.user)) or kind not in ("leave", "requests"):
        raise Http404
    nurse, back = _present_post(posts), reverse("my_shifts")
    open_period = leave_and_requests.first_open_period(nurse.ward)
    form = (AskLeaveForm if kind == "leave" else AskForm)(posted(request), ward=nurse.ward)
    form.instance.nurse = nurse
    if isinstance(form, AskLeaveForm) and "HX-Request" in request.headers:
        return leave_preview(request, form)

    def save() -> str:
        leave_and_requests.ask(form.instance, request.user)
        messages.success(request, _("Your head nurse will see it and answer."))
        return back

    title = _("Ask for leave") if kind == "leave" else _("Ask for a day off or a shift")
    template = "hours/leave_form.html" if kind == "leave" else "form_page.html"
    intro = _(
        "You can ask for days from %(date)s on.", date=format_date(open_period.start, "MMMMd")
    )
    return form_page(
        request, form, save, template, title=title, intro=intro, button=_("Ask"), back=back
    )


@page(Role.NURSE, "POST")
def withdraw(request: SignedInRequest, kind: str, row_id: int) -> HttpResponse:
    row = find_leave_or_request(kind, pk=row_id, nurse__person__user=request.user)
    with flash_errors(request, _("Withdrawn.")):
        leave_and_requests.withdraw(row, request.user)
    return redirect("my_shifts")

"""A nurse's own pages: published shifts, leave and requests."""

import datetime as dt

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from roster_app.access import SignedInRequest, page
from roster_app.forms.nurses import AskForm, AskLeaveForm
from roster_app.i18n import _, ngettext
from roster_app.models import Leave, Nurse, RecordedTime, Role, Roster, Status
from roster_app.services.choices.own import prompts_for
from roster_app.services.drafts import periods
from roster_app.services.facts.employment import ONE_DAY, employment_of
from roster_app.services.leave import entitlement, leave_and_requests
from roster_app.services.own.month import Month
from roster_app.services.own.schedule import Schedule
from roster_app.services.policy.roles import current_posts, wards_of
from roster_app.services.publishing import notifications
from roster_app.views.calendar import find_leave_or_request
from roster_app.views.common import flash_errors, form_page, posted
from roster_app.views.hours import leave_preview, parse_date
from solver.i18n import format_date, join_parts


def _nearest_post(posts: list[Nurse]) -> Nurse:
    """Today's home post, or else the one that is nearest in time."""

    def distance(post: Nurse) -> tuple[bool, dt.timedelta, bool]:
        today = post.ward.today
        return post.is_guest, abs(post.nearest_day(today) - today), post.part is not None

    return min(posts, key=distance)


def _all_posts(request: SignedInRequest) -> list[Nurse]:
    return list(request.user.posts.select_related("ward"))


@page(Role.NURSE, "GET")
def my_shifts(request: SignedInRequest) -> HttpResponse:
    posts = _all_posts(request)
    post = _nearest_post(posts) if posts else None
    today = post.ward.today if post else timezone.localdate()
    # Last night's shift may still be going on.
    shifts = [s for s in Schedule(posts, today - ONE_DAY).shifts if not s.has_ended]
    latest = sorted(
        (
            item
            for held in posts
            if held.overlaps(today, None)
            for item in notifications.notifications_for(held, today)
            if not item.days or item.days[-1].date >= today
        ),
        key=lambda item: -item.change.pk,
    )
    shown = parse_date(request.GET.get("month", "") + "-01") or today
    upcoming = Roster.objects.exclude(published=None).filter(end__gte=today)
    context = {
        "post": post,
        "today": today,
        "tomorrow": today + ONE_DAY,
        "shifts": shifts,
        "month": Month(posts, post.ward, shown) if post else None,
        "notifications": latest,
        "prompts": prompts_for(request.user),
        "changed": {day.date for item in latest for day in item.days if day.date >= today},
        "rosters": upcoming.filter(ward__in=wards_of(request.user)).select_related("ward"),
    }
    return render(request, "nurse/shifts.html", context)


@page(Role.NURSE, "GET")
def my_day(request: SignedInRequest, day: str) -> HttpResponse:
    """Show one of the user's days: as a page, or for the calendar's script as a dialog."""
    if not (posts := _all_posts(request)) or not (date := parse_date(day)):
        raise Http404
    schedule = Schedule(posts, date, date)
    asked = [item for item in schedule.asked if item.is_about(date)]
    recorded = RecordedTime.objects.filter(nurse__in=posts, date=date, is_call_out=False)
    records = {record.shift_id: record for record in recorded}
    reports = {row.shift_id: row for post in posts for row in post.late_finishes.filter(date=date)}
    on_call = {pk for post in posts for pk in _on_call_shifts(post)} if schedule.shifts else set()
    held = [post for post in posts if not post.is_guest and post.holds_on(date)]
    ward = _nearest_post(held or posts).ward
    is_away = any(
        isinstance(row, Leave) and row.status != Status.DECLINED and not row.is_part_of_day
        for row, _outcome in asked
    )
    can_ask = (
        held and not is_away and ward.today <= date <= ward.today + leave_and_requests.FURTHEST
    )
    context = {
        "date": date,
        "holiday": ward.holidays.filter(date=date).first(),
        "shifts": [
            (shift, pk in on_call, records.get(pk), reports.get(pk))
            for shift in schedule.shifts
            for pk in [shift.worked.shift["id"]]
        ],
        "is_published": schedule.is_published(date),
        "is_away": is_away,
        "asked": asked,
        "can_ask": can_ask,
        "takes_requests": can_ask and date >= leave_and_requests.first_open_period(ward).start,
        "back": _month_page(date),
    }
    is_dialog = "HX-Request" in request.headers
    return render(request, "nurse/day_sheet.html" if is_dialog else "nurse/day.html", context)


def _on_call_shifts(post: Nurse) -> list[int]:
    return list(post.ward.shifts.filter(on_call=True).values_list("pk", flat=True))


def _month_page(date: dt.date) -> str:
    return f"{reverse('my_shifts')}?month={date:%Y-%m}"


@page(Role.NURSE, "GET")
def my_requests(request: SignedInRequest) -> HttpResponse:
    if not (posts := current_posts(request.user)):
        return render(request, "nurse/requests.html")
    post = _nearest_post(posts)
    today, period = post.ward.today, leave_and_requests.first_open_period(post.ward)
    context = {
        "post": post,
        "asked": Schedule(_all_posts(request), today).asked,
        "entitlements": entitlement.entitlements(employment_of(post.person_id), today),
        "terms": _terms_of_requests(post, period),
    }
    return render(request, "nurse/requests.html", context)


def _terms_of_requests(post: Nurse, period: Roster) -> str:
    """Say when a period's requests close, and how many the person has left."""
    closes = format_date(leave_and_requests.closing_date(period), "MMMMEEEEd")
    told = [_("Requests for %(period)s close on %(date)s.", period=period.period, date=closes)]
    if (left := leave_and_requests.requests_left(post, period)) is not None:
        told.append(
            ngettext(
                "You can make %(count)s more request.",
                "You can make %(count)s more requests.",
                left,
            )
        )
    return join_parts(told, " ")


@page(Role.NURSE, "GET", "POST")
def ask(request: SignedInRequest, kind: str) -> HttpResponse:
    """Ask for leave or make a request. The query's `day` is the one tapped in the calendar."""
    if not (posts := current_posts(request.user)) or kind not in ("leave", "requests"):
        raise Http404
    nurse, day = _nearest_post(posts), parse_date(request.GET.get("day", ""))
    ward, back = nurse.ward, _month_page(day) if day else reverse("my_requests")
    form: AskLeaveForm | AskForm
    intro: str
    if kind == "leave":
        initial = {"first": day, "last": day, "kind": ward.leave_kinds.first()}
        form = AskLeaveForm(posted(request), ward=ward, initial=initial)
        title, template = _("Ask for leave"), "hours/leave_form.html"
        intro = _("You can ask for any day to come, also in a published roster.")
    else:
        want = "on" if request.GET.get("want") == "on" else "off"
        form = AskForm(posted(request), ward=ward, initial={"date": day, "want": want})
        title, template = _("Ask for a day off or a shift"), "form_page.html"
        period = leave_and_requests.first_open_period(ward)
        if day and period.end < day <= ward.today + leave_and_requests.FURTHEST:
            period = periods.period_holding(ward, day)
        intro = _terms_of_requests(nurse, period)
    form.instance.nurse = nurse
    if isinstance(form, AskLeaveForm) and "HX-Request" in request.headers:
        return leave_preview(request, form)

    def save() -> str:
        leave_and_requests.ask(form.instance, request.user)
        messages.success(request, _("Your head nurse will see it and answer."))
        return back

    return form_page(
        request, form, save, template, title=title, intro=intro, button=_("Ask"), back=back
    )


@page(Role.NURSE, "POST")
def withdraw(request: SignedInRequest, kind: str, row_id: int) -> HttpResponse:
    row = find_leave_or_request(kind, pk=row_id, nurse__person__user=request.user)
    with flash_errors(request, _("Withdrawn.")):
        leave_and_requests.withdraw(row, request.user)
    day = parse_date(request.POST.get("day", ""))
    return redirect(_month_page(day) if day else reverse("my_requests"))

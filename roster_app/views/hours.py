"""Statements of hours, and what a head nurse enters into them."""

import datetime as dt
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.base import DateField
from roster_app.forms.hours import (
    AdjustmentForm,
    ExtraShiftForm,
    OwnEntitlementForm,
    RecordedTimeForm,
)
from roster_app.forms.nurses import LeaveForm
from roster_app.i18n import _
from roster_app.models import Adjustment, Nurse, OwnEntitlement, RecordedTime, Role, Ward
from roster_app.services.facts.attendance import takes
from roster_app.services.facts.employment import employment_of
from roster_app.services.facts.published import Assignment
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.hours.statement import Statement, period_around
from roster_app.services.hours.valuation import total_hours, worth_of
from roster_app.services.leave import entitlement, impact, limits
from roster_app.services.leave.own_entitlement import set_entitlement
from roster_app.services.pay.statement import pay_statement
from roster_app.services.policy.people import Action
from roster_app.services.timesheets import records
from roster_app.services.wards import deletion
from roster_app.views.common import flash_errors, form_page, posted
from solver.i18n import N_, format_date


@page(Role.NURSE, "GET")
def my_hours(request: SignedInRequest) -> HttpResponse:
    if (post := request.user.posts.select_related("ward").order_by("pk").last()) is None:
        return render(request, "hours/statement.html")
    return render(request, "hours/statement.html", _statement(request, post))


@page(Role.PAYROLL, "GET")
def nurse_hours(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    post = get_object_or_404(ward.nurses, pk=row_id)
    context = {
        "ward": ward,
        "nurse": post,
        "may_adjust": not request.policy.refusal(Action.ADJUST_HOURS, post),
        "may_record": not request.policy.refusal(Action.RECORD_TIMES, post),
    }
    if post.is_guest:
        extras = {(extra.date, extra.shift_id): extra for extra in post.extra_shifts.all()}
        worked = records.shifts_worked(post)
        shifts = [(s, record, extras.get((s.date, s.shift_id))) for s, record in worked]
        return render(request, "hours/guest.html", context | {"shifts": shifts})
    return render(request, "hours/statement.html", _statement(request, post) | context)


def _statement(request: SignedInRequest, post: Nurse) -> dict[str, Any]:
    """A statement's context, with the days of the period that holds the query's `day`, or today."""
    statement = Statement(post.person_id, request.policy)
    periods, today = statement.periods(), post.ward.today
    day = parse_date(request.GET.get("day", "")) or today
    # Hours fall due evenly and shifts come in blocks, so a balance says little in mid-roster.
    present, shown = (period_around(periods, date) for date in (today, day))
    knows_leave = request.policy.may_know_leave_left(post.person_id)
    return {
        "statement": statement,
        "figure_headings": (_("Due"), _("Worked"), _("Credited"), _("Adjusted"), _("Balance")),
        "today": today,
        "present": present,
        "final": periods[-1] if periods else None,
        "periods": periods[::-1],
        "shown": shown,
        "days": statement.days(shown) if shown else [],
        "spans": [(s, 100 * s.terms.share) for s in statement.spans(shown)] if shown else [],
        "entitlements": entitlement.entitlements(statement.person, today) if knows_leave else [],
        "period": (period := pay_statement(statement.person, day, statement.last)),
        "own_rates": post.person.own_rates.all()
        if period and request.policy.sees_own_rates([post.ward_id]) and statement.last >= today
        else (),
        "with_notes": statement.posts_with_notes(),
        "leave_adjustments": post.adjustments.exclude(leave_kind=None).select_related("leave_kind"),
    }


def parse_date(text: str) -> dt.date | None:
    """A date from an address, within the years that forms accept."""
    try:
        date: dt.date = DateField(input_formats=["%Y-%m-%d"]).clean(text)
    except ValidationError:
        return None
    return date


@page(Role.PAYROLL, "GET")
def ward_hours(request: SignedInRequest, ward: Ward) -> HttpResponse:
    posts = list(ward.nurses.own().during(ward.today, dt.date.max).by_grade())
    ledger = ledger_of({post.person_id for post in posts})
    accounts = [ledger.account(post.person_id) for post in posts]
    present = ward.rosters.live().touching(ward.today, ward.today).first()
    until = present.end if present else ward.today
    request.policy.load(post.person_id for post in posts)
    rows = [
        (post, account.balance_after(min(until, last)), account.balance_after(last))
        for post, account in zip(posts, accounts, strict=True)
        for last in [request.policy.known_until(post.person_id)]
    ]
    to_review = Adjustment.objects.filter(nurse__ward=ward, to_review=True).select_related("nurse")
    context = {
        "ward": ward,
        "until": until,
        "rows": rows,
        "later": [_("After the published rosters")] * any(now != then for _post, now, then in rows),
        "guests": ward.nurses.filter(
            is_guest=True, versions__live_for__end__gte=ward.today - dt.timedelta(90)
        ).distinct(),
        "to_review": to_review if request.role.includes(Role.HEAD_NURSE) else (),
    }
    return render(request, "hours/ward.html", context)


@page(Role.HEAD_NURSE, "GET", "POST")
def record_time(
    request: SignedInRequest, ward: Ward, row_id: int, day: str, shift_id: int
) -> HttpResponse:
    post, date = get_object_or_404(ward.nurses, pk=row_id), parse_date(day)
    if not date or not (shift := records.published_shift(post, date, shift_id)):
        raise Http404
    record = post.recorded_times.filter(date=date, shift=shift_id, is_call_out=False).first()
    initial: dict[str, Any] = {"start": shift.clock_start, "end": shift.clock_end}
    if record:
        initial = {"start": record.local_start, "end": record.local_end, "note": record.note}
    question = N_("It was published as %(start)s–%(end)s. When was it really worked?")
    if records.is_on_call(shift):
        initial, question = {}, N_("On call %(start)s–%(end)s. When was the call-out?")
    form, back = RecordedTimeForm(posted(request), initial=initial), _statement_page(post, date)

    def save() -> str:
        records.record_time(post, date, shift_id, user=request.user, **form.cleaned_data)
        messages.success(request, _("The times are recorded."))
        return back

    return form_page(
        request,
        form,
        save,
        ward=ward,
        title=_shift_title(post, shift),
        intro=_(question, start=shift.clock_start, end=shift.clock_end),
        back=back,
        delete_url=reverse("delete_recorded_time", args=[ward.pk, record.pk]) if record else "",
    )


@page(Role.HEAD_NURSE, "GET", "POST")
def extra_shift(
    request: SignedInRequest, ward: Ward, row_id: int, day: str, shift_id: int
) -> HttpResponse:
    post, date = get_object_or_404(ward.nurses, pk=row_id), parse_date(day)
    if not date or not (shift := records.published_shift(post, date, shift_id)):
        raise Http404
    stored = post.extra_shifts.filter(date=date, shift=shift_id).first()
    form, back = ExtraShiftForm(posted(request), post, stored), _statement_page(post, date)

    def save() -> str:
        records.mark_extra(post, shift, user=request.user, **form.cleaned_data)
        return back

    return form_page(request, form, save, ward=ward, title=_shift_title(post, shift), back=back)


def _shift_title(post: Nurse, shift: Assignment) -> str:
    date = format_date(shift.date, "MMMEd")
    return _("%(nurse)s: %(shift)s on %(date)s", nurse=post, shift=shift.name, date=date)


@page(Role.HEAD_NURSE, "GET", "POST")
def own_entitlement(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    post = get_object_or_404(ward.nurses.own(), pk=row_id)
    if request.policy.refusal(Action.ADJUST_HOURS, post):
        raise PermissionDenied
    own = list(OwnEntitlement.objects.filter(nurse__person=post.person_id))
    years = entitlement.entitlements(employment_of(post.person_id), ward.today)
    initial: dict[str, Any] = {"start": years[0].first if years else ward.today}
    for row in own[-1:]:
        initial = {
            "start": row.start,
            "leave_kind": row.leave_kind,
            "yearly_hours": row.yearly_hours,
        }
    initial["service_since"] = post.person.service_since
    form = OwnEntitlementForm(
        posted(request), ward=ward, instance=OwnEntitlement(nurse=post), initial=initial
    )
    title, back = _("The entitlement of %(nurse)s", nurse=post), _statement_page(post, ward.today)

    def save() -> str:
        set_entitlement(form.instance, form.cleaned_data["service_since"], request.user)
        return back

    return form_page(
        request,
        form,
        save,
        "hours/own_entitlement.html",
        ward=ward,
        title=title,
        own=own,
        back=back,
    )


@page(Role.HEAD_NURSE, "POST")
def delete_recorded_time(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    record = get_object_or_404(RecordedTime, pk=row_id, nurse__ward=ward)
    with flash_errors(request, _("The published times count again.")):
        deletion.delete_row(record, request.user)
    return redirect(_statement_page(record.nurse, record.date))


@page(Role.HEAD_NURSE, "GET", "POST")
def adjust(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    post = get_object_or_404(ward.nurses.own(), pk=row_id)
    form = AdjustmentForm(
        posted(request), ward=ward, instance=Adjustment(nurse=post), initial={"date": ward.today}
    )

    def save() -> str:
        records.adjust(form.instance, request.user)
        messages.success(request, _("Saved: %(row)s.", row=form.instance))
        return _statement_page(post, form.instance.date)

    title, back = _("Adjust the hours of %(nurse)s", nurse=post), _statement_page(post, ward.today)
    intro = _("For an opening balance, or for overtime that is paid out.")
    return form_page(request, form, save, ward=ward, title=title, intro=intro, back=back)


@page(Role.HEAD_NURSE, "POST")
def review_adjustment(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    row = get_object_or_404(Adjustment, pk=row_id, nurse__ward=ward)
    was_listed = row.to_review
    if request.POST.get("answer") == "keep":
        with flash_errors(request):
            records.keep_adjustment(row, request.user)
    elif request.POST.get("answer") == "remove":
        with flash_errors(request, _("Deleted: %(row)s.", row=row)):
            deletion.delete_row(row, request.user)
    return redirect(
        reverse("ward_hours", args=[ward.pk])
        if was_listed
        else _statement_page(row.nurse, row.date)
    )


def _statement_page(post: Nurse, date: dt.date) -> str:
    return f"{reverse('nurse_hours', args=[post.ward_id, post.pk])}?day={date}"


def leave_preview(request: SignedInRequest, form: LeaveForm) -> HttpResponse:
    """What the leave on a form is worth and would leave. Until it is whole, what is left today."""
    leave, context, is_whole = form.instance, {}, form.is_valid()
    if leave.nurse_id and not request.policy.may_know_leave_left(leave.nurse.person_id):
        return HttpResponse()
    if is_whole:
        context = {
            "hours": total_hours(worth_of([leave])[0]),
            "years": entitlement.left_around(leave),
            "lost": len(impact.shifts_met(leave, takes)),
            "days_over": limits.Absences(form.ward, leave.first, leave.last).days_over(leave),
        }
    elif leave.nurse_id:
        found = entitlement.entitlements(employment_of(leave.nurse.person_id), form.ward.today)
        context = {"years": [(year, None) for year in found]}
    return render(request, "hours/leave_left.html", context)

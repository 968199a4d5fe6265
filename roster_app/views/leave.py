"""What a head nurse weighs leave by: one request in full, the ward's year, and its limits."""

import datetime as dt
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.leave import AnswerForm, AwayLimitsForm, ReturnForm
from roster_app.grid.job import hold_up
from roster_app.i18n import _
from roster_app.models import Job, Leave, Role, Status, Ward
from roster_app.services.facts.attendance import cuts_into, takes
from roster_app.services.hours.valuation import total_hours, worth_of
from roster_app.services.leave import giving_back, impact, limits, open_ended, trial
from roster_app.services.leave.entitlement import left_around
from roster_app.services.leave.planner import Planner
from roster_app.views.absences import say_returned
from roster_app.views.common import flash_errors, form_page, posted
from roster_app.views.hours import parse_date


@page(Role.HEAD_NURSE, "GET")
def review(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    leave = Leave.objects.known_to(ward).filter(pk=row_id).select_related("nurse", "kind").first()
    if leave is None:  # A notice or a mail outlives what it leads to.
        messages.info(request, _("That leave has been withdrawn or deleted."))
        return redirect("calendar", ward.pk)
    policy = request.policy
    if policy.read([leave])[0].is_masked:
        return redirect("section_edit", ward.pk, "leave", leave.pk)
    absences, person_id = limits.Absences(ward, leave.first, leave.last), leave.nurse.person_id
    context = {
        "ward": ward,
        "leave": leave,
        "years": left_around(leave) if policy.may_know_leave_left(person_id) else [],
        "hours": total_hours(worth_of([leave])[0]),
        "checks": absences.check(leave),
        "others": [
            (other, absences.people[pk].terms_on(max(leave.first, other.first)).grade)
            for pk, own in absences.by_person.items()
            if pk != person_id
            for other in policy.read(own)
        ],
    }
    if leave.status == Status.WAITING:
        periods = impact.cover_without(ward, leave)
        context |= _trial(ward, leave) | {
            "form": AnswerForm(),
            "lost": impact.shifts_met(leave, takes),
            "cut": impact.shifts_met(leave, cuts_into),
            "periods": periods,
            "checked_until": periods[-1].roster.end if periods else None,
        }
    return render(request, "leave/review.html", context)


@page(Role.HEAD_NURSE, "GET", "POST", is_polled=True)
def ask_optimiser(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    """Ask the optimiser to cover some leave. The leave's page then polls this for the answer."""
    leave = get_object_or_404(Leave.objects.known_to(ward), pk=row_id)
    if request.policy.shown(leave).is_masked:
        raise PermissionDenied
    if request.method == "POST":
        with flash_errors(request):
            trial.ask(ward, leave, request.user)
    elif "HX-Request" in request.headers:
        context = {"ward": ward, "leave": leave} | _trial(ward, leave)
        return render(request, "leave/trial.html", context)
    return redirect(reverse("review_leave", args=[ward.pk, leave.pk]) + "#trial")


@page(Role.HEAD_NURSE, "GET", "POST")
def give_back(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    """Ask whether the leave under a sickness is given back."""
    sickness = get_object_or_404(Leave.objects.known_to(ward), pk=row_id)
    if request.policy.read([sickness])[0].is_masked:
        raise PermissionDenied
    if (answer := request.POST.get("answer")) in ("give", "keep"):
        with flash_errors(request, _("Saved.")):
            giving_back.decide(sickness, request.user, gives_back=answer == "give")
    elif giving_back.undecided().filter(pk=row_id).exists():
        under = request.policy.read(giving_back.leave_under(sickness))
        context = {"ward": ward, "sickness": sickness, "under": under}
        return render(request, "leave/give_back.html", context)
    return redirect(f"{reverse('calendar', args=[ward.pk])}?from={sickness.first}")


@page(Role.HEAD_NURSE, "GET", "POST")
def record_return(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    sickness = get_object_or_404(
        Leave.objects.filter(nurse__person__posts__ward=ward).distinct(), pk=row_id
    )
    if request.policy.read([sickness])[0].is_masked:
        raise PermissionDenied
    tomorrow, back = ward.today + dt.timedelta(1), reverse("today")
    form = ReturnForm(
        posted(request), initial={"back_on": max(tomorrow, sickness.first + dt.timedelta(1))}
    )

    def save() -> str:
        returned = open_ended.record_return(sickness, form.cleaned_data["back_on"], request.user)
        messages.success(request, _("The return of %(nurse)s is recorded.", nurse=sickness.nurse))
        say_returned(request, sickness, returned)
        return back

    title = _("The return of %(nurse)s", nurse=sickness.nurse)
    return form_page(request, form, save, ward=ward, title=title, intro=sickness.summary, back=back)


def _trial(ward: Ward, leave: Leave) -> dict[str, Any]:
    if (job := trial.latest(ward, leave)) is None:
        return {}
    return {
        "job": job,
        "hold_up": hold_up(job.queue) if job.state == Job.State.QUEUED else "",
        "is_current": trial.is_current(job, ward),
    }


@page(Role.HEAD_NURSE, "GET")
def planner(request: SignedInRequest, ward: Ward) -> HttpResponse:
    year = (parse_date(request.GET.get("year", "") + "-01-01") or ward.today).year
    shown = Planner(ward, year)
    people = shown.people(request.policy)
    context = {
        "ward": ward,
        "year": year,
        "planner": shown,
        "people": people,
        "has_entitlements": any(row.entitlements for row in people),
    }
    return render(request, "leave/planner.html", context)


@page(Role.HEAD_NURSE, "GET", "POST")
def away_limits(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = AwayLimitsForm(posted(request), ward=ward)

    def save() -> str:
        limits.set_limits(ward, form.limits(), request.user)
        messages.success(request, _("The limits are saved."))
        return reverse("planner", args=[ward.pk])

    intro = _(
        "How many people may be away on one day, in all and of each grade? Leave a field empty "
        "for no limit. You are warned before you approve more, and the choice stays yours."
    )
    return form_page(request, form, save, ward=ward, title=_("People away at once"), intro=intro)

"""The first page: each ward's drafts, its next unplanned period, and what waits for an answer."""

import datetime as dt

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.rosters import StartForm
from roster_app.models import Role, Ward
from roster_app.services import demo
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.leave import leave_and_requests
from roster_app.services.policy.roles import roles_of, wards_of
from roster_app.views.common import first_error, flash_errors

_FIRST_PAGES = {
    Role.ADMIN: "new_ward",
    Role.SHIFT_LEAD: "today",
    Role.PAYROLL: "payroll",
    Role.NURSE: "my_shifts",
}
"""Where someone who heads no ward begins."""


@page(Role.NURSE, "GET")
def home(request: SignedInRequest) -> HttpResponse:
    wards = list(wards_of(request.user, Role.HEAD_NURSE))
    if not wards:
        roles = roles_of(request.user)
        return redirect(next(name for role, name in _FIRST_PAGES.items() if role in roles))
    cards = [
        {
            "ward": ward,
            "rosters": ward.rosters.with_latest()
            .filter(Q(is_draft=True) | Q(end__gte=ward.today - dt.timedelta(7)))
            .order_by("-start"),
            "next": periods.next_period(ward),
            "waiting": len(leave_and_requests.waiting(ward)),
            "nurses": ward.nurses.own().exclude(last_day__lt=ward.today).count(),
        }
        for ward in wards
    ]
    return render(request, "home.html", {"cards": cards, "is_demo": demo.is_loaded()})


@page(Role.HEAD_NURSE, "GET", "POST")
def rosters(request: SignedInRequest, ward: Ward) -> HttpResponse:
    if request.method == "POST":
        with flash_errors(request):
            if not (form := StartForm(request.POST)).is_valid():
                raise Refused(first_error(form))
            return redirect(periods.create_roster(ward, form.cleaned_data["start"], request.user))
        return redirect("rosters", ward.pk)
    context = {
        "ward": ward,
        "rosters": ward.rosters.with_latest().order_by("-start"),
        "next": periods.next_period(ward),
    }
    return render(request, "rosters.html", context)

"""How many people a ward's usual week needs."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from roster_app.access import SignedInRequest, keeps_setup, page, require_keeping_setup
from roster_app.forms.demand import WeeklyRowForm
from roster_app.forms.usual_week import UsualWeekForm
from roster_app.i18n import _
from roster_app.models import Role, Ward
from roster_app.services.wards.capacity import weekly_capacity
from roster_app.services.wards.demand import add_weekly_row, replace_weekly_demand
from roster_app.views import guide
from roster_app.views.common import form_page, posted


@page(Role.HEAD_NURSE, "GET", "POST")
def demand(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """Edit the usual week's demand. Without a roster yet, it is the guide's last step to one."""
    if request.method == "POST":
        require_keeping_setup(request, ward)
    form = UsualWeekForm(posted(request), ward=ward)
    if form.is_bound:
        capacity = weekly_capacity(ward, form.demand, form.leaders) if form.is_valid() else []
    else:
        capacity = weekly_capacity(ward, form.stored)
    if "HX-Request" in request.headers:
        return render(request, "setup/capacity.html", {"form": form, "capacity": capacity})
    steps = guide.steps_while_new(request, ward, "demand")

    def save() -> str:
        has_staff = ward.nurses.own().exists()
        roster = replace_weekly_demand(
            ward,
            form.demand,
            form.changes,
            request.user,
            start_roster=bool(steps) and has_staff,
            in_charge=form.leaders,
        )
        if roster:
            messages.success(
                request, _("The ward is set up. Press Optimise to fill its first roster.")
            )
            return roster.get_absolute_url()
        messages.success(request, _("Saved."))
        return guide.address_of("nurses", ward) if steps else request.path

    return form_page(
        request,
        form,
        save,
        "setup/demand.html",
        ward=ward,
        capacity=capacity,
        steps=steps,
        keeps_setup=keeps_setup(request, ward),
    )


@page(Role.HEAD_NURSE, "GET", "POST")
def new_skill_row(request: SignedInRequest, ward: Ward) -> HttpResponse:
    require_keeping_setup(request, ward)
    form, back = WeeklyRowForm(posted(request), ward=ward), reverse("demand", args=[ward.pk])

    def save() -> str:
        add_weekly_row(form.instance, request.user)
        return back

    return form_page(
        request, form, save, ward=ward, title=_("Demand by skill, group or time of day"), back=back
    )

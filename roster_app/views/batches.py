"""The admin's page for optimising every ward's next period."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.rosters import BatchForm
from roster_app.grid.job import hold_up, waiting_for
from roster_app.i18n import _
from roster_app.models import Queue, Role, Ward
from roster_app.services.drafts import jobs
from roster_app.services.optimisation import batches
from roster_app.views.common import posted


@page(Role.ADMIN, "GET", "POST", is_polled=True)
def all_wards(request: SignedInRequest) -> HttpResponse:
    form = BatchForm(posted(request))
    if "stop" in request.POST:
        batches.stop()
        return redirect("all_wards")
    if form.is_valid():
        keys, seconds = request.POST.getlist("ward"), form.cleaned_data["seconds"]
        for why in batches.start(keys, request.user, seconds) if keys else [_("Choose a ward.")]:
            messages.error(request, why)
        return redirect("all_wards")
    places = jobs.places_in_queues()
    rows = [
        (found, waiting_for(found.job, places) if found.job and found.job.is_active else "")
        for found in batches.candidates(Ward.objects.all())
    ]
    active = sum(bool(found.job and found.job.is_active) for found, _waiting in rows)
    context = {"form": form, "rows": rows, "active": active, "ended": len(rows) - active}
    context["hold_up"] = hold_up(Queue.BATCH) if active else ""
    return render(request, "all_wards.html", context)

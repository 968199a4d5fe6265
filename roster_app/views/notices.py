"""The list of what a person has been told."""

from django.http import HttpResponse
from django.shortcuts import render

from roster_app.access import SignedInRequest, page
from roster_app.models import Role
from roster_app.services.platform import notices
from roster_app.services.policy.roles import wards_of
from roster_app.views.common import paged


@page(Role.NURSE, "GET")
def listing(request: SignedInRequest) -> HttpResponse:
    """List the user's notices and mark them read, so that each is shown as new only once."""
    shown = paged(request, request.user.notices.all())
    rows = list(shown)
    notices.mark_read(rows)
    ward = wards_of(request.user).first()
    context = {"shown": shown, "notices": rows, "zone": ward.time_zone if ward else "UTC"}
    return render(request, "nurse/notices.html", context)

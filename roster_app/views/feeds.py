"""Calendar addresses: showing and resetting them, and answering a calendar service."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.views.decorators.cache import cache_control
from django.views.decorators.http import conditional_page, require_safe

from roster_app.access import SignedInRequest, page
from roster_app.i18n import _
from roster_app.models import Nurse, Role, Ward
from roster_app.services.publishing import calendars
from roster_app.views.common import download, public_address

_ICALENDAR = "text/calendar; charset=utf-8"


@require_safe
@cache_control(private=True, no_cache=True)
@conditional_page
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Serve a calendar. Its address is the only key, as calendar services cannot sign in."""
    if (link := calendars.find_link(secret)) is None:
        raise Http404
    translation.activate(calendars.language_of(link))
    return HttpResponse(calendars.calendar_of(link), _ICALENDAR)


@page(Role.NURSE, "GET", "POST")
def my_feed(request: SignedInRequest) -> HttpResponse:
    if not request.user.posts.exists():
        raise Http404
    # The first post, so that the address stays the same after a move.
    return _address_page(request, request.user.posts.earliest("pk"), title=_("My calendar"))


@page(Role.HEAD_NURSE, "GET", "POST")
def nurse_feed(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    """Show the calendar address of a nurse without an account. With one, only they see it."""
    nurse = get_object_or_404(ward.nurses, pk=row_id, person__user=None)
    return _address_page(request, nurse, title=_("Calendar of %(owner)s", owner=nurse), ward=ward)


@page(Role.HEAD_NURSE, "GET", "POST")
def ward_feed(request: SignedInRequest, ward: Ward) -> HttpResponse:
    return _address_page(request, ward, title=_("Calendar of %(owner)s", owner=ward), ward=ward)


def _address_page(request: SignedInRequest, owner: Nurse | Ward, **context: object) -> HttpResponse:
    if request.method == "POST":
        calendars.reset(owner, request.user)
        messages.success(request, _("This is the new address. The old one no longer works."))
        return redirect(request.path)
    link = calendars.link_of(owner, request.user)
    if "download" in request.GET:
        return download(request, calendars.calendar_of(link), _ICALENDAR, "shifts.ics")
    address = public_address(request, link.get_absolute_url())
    links = {"address": address, "webcal": f"webcal:{address.partition(':')[2]}"}
    return render(request, "feed.html", links | context)

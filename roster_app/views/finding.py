"""Finding one's way: the list of settings, the search box and the manual."""

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from roster_app.access import SignedInRequest, page
from roster_app.models import Role
from roster_app.navigation import manual, menu
from roster_app.navigation.place import Link, Place, place_of
from roster_app.navigation.search import LONGEST_QUERY, search


def _place_of_manager(request: SignedInRequest) -> Place:
    if not (place := place_of(request, request.user)).has(Role.HEAD_NURSE):
        raise PermissionDenied
    return place


@page(Role.NURSE, "GET")
def all_settings(request: SignedInRequest) -> HttpResponse:
    place = _place_of_manager(request)
    of_ward = place.links_to(place.settings(menu.WARD_SETTINGS))
    context = {
        "chosen": place.ward,
        "of_ward": of_ward,
        "wards": [] if of_ward else [Link(w.name, menu.SETTINGS.address(w)) for w in place.headed],
        "of_hospital": place.links_to(place.settings(menu.HOSPITAL_SETTINGS)),
    }
    return render(request, "finding/settings.html", context)


@page(Role.NURSE, "GET")
def results(request: SignedInRequest) -> HttpResponse:
    query = request.GET.get("q", "").strip()[:LONGEST_QUERY]
    groups = search(_place_of_manager(request), query)
    return render(request, "finding/search.html", {"query": query, "groups": groups})


@require_safe
def help_page(request: HttpRequest, name: str = manual.CONTENTS) -> HttpResponseBase:
    """A page or a picture of the manual. It is public, since it also tells how to sign in."""
    if (path := manual.files().get(name)) is None:
        raise Http404
    if path.suffix != ".md":
        return FileResponse(path.open("rb"))
    context = {"chapter": manual.chapter(name), "is_contents": name == manual.CONTENTS}
    return render(request, "finding/help.html", context)

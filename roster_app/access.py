"""The guard of every page, which admits users by their role. `services.policy` has the rules.

An outsider gets 404, which gives nothing away; a member without the right gets 403.
"""

import functools
from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers

from roster_app.models import Role, Roster, User, Ward
from roster_app.navigation.place import remember_ward
from roster_app.services.policy import sessions
from roster_app.services.policy.people import Policy
from roster_app.services.policy.roles import role_on

View = Callable[..., HttpResponseBase]


class SignedInRequest(HttpRequest):
    """The request of someone who is signed in."""

    user: User
    role: Role
    """The user's role on the ward in the address; without one, `ADMIN` or else `NURSE`."""
    policy: Policy


def require(request: SignedInRequest, role: Role) -> None:
    if not request.role.includes(role):
        raise PermissionDenied


def sees_drafts(request: SignedInRequest, roster: Roster) -> bool:
    """Whether the user may see drafts. Anyone else is refused a roster that is not published."""
    if not roster.published_id:
        require(request, Role.HEAD_NURSE)
    return request.role.includes(Role.HEAD_NURSE)


def keeps_setup(request: SignedInRequest, ward: Ward) -> bool:
    """Whether the user may change the ward's usual demand and its nurses' standing rules."""
    return request.role.includes(Role.HEAD_NURSE if ward.head_nurses_keep_setup else Role.ADMIN)


def require_keeping_setup(request: SignedInRequest, ward: Ward) -> None:
    if not keeps_setup(request, ward):
        raise PermissionDenied


def page(
    role: Role, *methods: str, is_polled: bool = False, while_enrolling: bool = False
) -> Callable[[View], View]:
    """Make a decorator that admits only users with this role, and only these HTTP methods.

    A `ward_id` or `roster_id` reaches the view as `ward` or `roster`. Where the page
    `is_polled`, a script's requests keep no session alive. Only a page that is open
    `while_enrolling` admits someone who has yet to set up a required authenticator app.
    """

    def decorate(view: View) -> View:
        @functools.wraps(view)
        def guarded(request: SignedInRequest, **arguments: Any) -> HttpResponseBase:
            from_script = "HX-Request" in request.headers
            is_poll = is_polled and (from_script or "GET" not in methods)
            if request.user.is_authenticated and not is_poll:
                sessions.note_activity(request, request.user)
            is_enrolling = sessions.must_enrol(request) and not while_enrolling
            if is_enrolling or not request.user.is_authenticated:
                # A script would follow a redirect, and take the sign-in page for its answer.
                return HttpResponse(status=401) if from_script else _to_sign_in(request)
            request.policy = Policy(request.user)
            _admit(request, arguments)
            require(request, role)
            if request.method not in (*methods, *["HEAD"] * ("GET" in methods)):
                return HttpResponseNotAllowed(methods)
            response = view(request, **arguments)
            add_never_cache_headers(response)
            remember_ward(request, response)
            return response

        return guarded

    return decorate


def _to_sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return redirect("authenticator")
    sessions.keep_form(request)
    return redirect_to_login(request.get_full_path())


def _admit(request: SignedInRequest, arguments: dict[str, Any]) -> None:
    if "roster_id" in arguments:
        rosters = Roster.objects.select_related("ward")
        arguments["roster"] = get_object_or_404(rosters, pk=arguments.pop("roster_id"))
        ward = arguments["roster"].ward
    elif "ward_id" in arguments:
        ward = arguments["ward"] = get_object_or_404(Ward, pk=arguments.pop("ward_id"))
    else:
        request.role = Role.ADMIN if request.user.is_superuser else Role.NURSE
        return
    if (role := role_on(request.user, ward)) is None:
        raise Http404
    request.role = role

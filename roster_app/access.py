"""Who may do what. Every page is wrapped by one of the decorators here, and by nothing else.

An outsider gets 404, which gives nothing away; a member without the right gets 403.
"""

import functools
from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers

from roster_app.models import Leave, Nurse, Role, Roster, User, Ward

View = Callable[..., HttpResponseBase]


class SignedInRequest(HttpRequest):
    """The request of someone who is signed in."""

    user: User
    role: Role
    """The user's role on the ward in the address; without one, `ADMIN` or else `NURSE`."""


def current_posts(user: User) -> list[Nurse]:
    """The user's posts that have not ended, latest first."""
    posts = user.posts.own().select_related("ward").order_by("-pk")
    return [post for post in posts if not post.last_day or post.last_day >= post.ward.today]


def wards_of(user: User, role: Role = Role.NURSE) -> QuerySet[Ward]:
    """The wards on which the user has at least this role."""
    if user.is_superuser:
        return Ward.objects.all()
    has_role = Q(memberships__user=user, memberships__role__gte=role)
    if role == Role.NURSE:
        has_role |= Q(pk__in=[post.ward_id for post in current_posts(user)])
    return Ward.objects.filter(has_role).distinct()


def role_on(user: User, ward: Ward) -> Role | None:
    if user.is_superuser:
        return Role.ADMIN
    if role := user.memberships.filter(ward=ward).values_list("role", flat=True).first():
        return Role(role)
    return Role.NURSE if any(post.ward_id == ward.pk for post in current_posts(user)) else None


def may_know_why(user: User, person_id: int) -> Callable[[Leave], bool]:
    """Which of a person's absences the user may see the kind of.

    The person and admins see all. A head nurse sees all while the person has a post of their own
    on the ward, and afterwards only those that fell within that post.
    """
    if user.is_superuser or user.posts.filter(person=person_id).exists():
        return lambda _leave: True
    headed = Nurse.objects.own().filter(person=person_id, ward__in=wards_of(user, Role.HEAD_NURSE))
    posts = list(headed.select_related("ward"))
    return lambda leave: any(
        post.holds_on(post.ward.today) or post.overlaps(leave.first, leave.last) for post in posts
    )


def require(request: SignedInRequest, role: Role) -> None:
    if request.role < role:
        raise PermissionDenied


def keeps_setup(request: SignedInRequest, ward: Ward) -> bool:
    """Whether the user may change the ward's usual demand and its nurses' standing rules."""
    return request.role >= (Role.HEAD_NURSE if ward.head_nurses_keep_setup else Role.ADMIN)


def require_keeping_setup(request: SignedInRequest, ward: Ward) -> None:
    if not keeps_setup(request, ward):
        raise PermissionDenied


def page(role: Role, *methods: str) -> Callable[[View], View]:
    """Make a decorator that admits only users with this role, and only these HTTP methods.

    A `ward_id` or `roster_id` reaches the view as `ward` or `roster`.
    """

    def decorate(view: View) -> View:
        @functools.wraps(view)
        def guarded(request: SignedInRequest, **arguments: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                # A script would follow a redirect, and take the sign-in page for its answer.
                from_script = "HX-Request" in request.headers
                return (
                    HttpResponse(status=401)
                    if from_script
                    else redirect_to_login(request.get_full_path())
                )
            _admit(request, arguments)
            require(request, role)
            if request.method not in (*methods, *["HEAD"] * ("GET" in methods)):
                return HttpResponseNotAllowed(methods)
            response = view(request, **arguments)
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate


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

"""Sessions on shared computers: they end when idle, and a form that meets the end is kept."""

import time
from enum import StrEnum
from typing import NamedTuple

from django.contrib import auth
from django.http import HttpRequest

from roster_app.i18n import _
from roster_app.models import AccessEntry, Authenticator, Role, Safeguards, User
from roster_app.services.platform import access_log
from roster_app.services.policy.roles import roles_of
from solver.i18n import N_

BACKEND = "django.contrib.auth.backends.ModelBackend"
_RENEW_SECONDS = 30
"""A session is written no more often than this, since every write takes SQLite's one lock."""
_MOST_KEPT = 2_000_000
_KEPT_SECONDS = 12 * 3600


class Way(StrEnum):
    """How someone proved who they are."""

    PASSWORD = "password"
    SIGN_ON = "sign_on"
    LINK = "link"


_SIGNED_IN = {
    Way.PASSWORD: N_("Signed in with a password"),
    Way.SIGN_ON: N_("Signed in with the hospital's sign-in"),
    Way.LINK: N_("Signed in by a link from the command line"),
}


class SentForm(NamedTuple):
    path: str
    fields: list[tuple[str, str]]


def sign_in(request: HttpRequest, user: User, way: Way, *, is_own_device: bool = False) -> None:
    """Begin a session. A form that was kept for someone else is dropped."""
    auth.login(request, user, BACKEND)
    if request.session.pop("ended_for", None) != user.pk:
        request.session.pop("kept", None)
    request.session.update({"way": way, "is_own_device": is_own_device})
    renew(request, user)
    access_log.note(AccessEntry.Kind.SIGN_IN, request, user, _(_SIGNED_IN[way]))


def note_activity(request: HttpRequest, user: User) -> None:
    if time.time() - request.session.get("active_at", 0) >= _RENEW_SECONDS:
        renew(request, user)


def renew(request: HttpRequest, user: User) -> None:
    """Start the idle time again, under the safeguards and the roles that hold now."""
    session, limits, roles = request.session, Safeguards.current(), roles_of(user)
    # Anyone with a further role can see other people's data, wherever they sit.
    is_trusted = session.get("is_own_device") and roles == {Role.NURSE}
    seconds = limits.own_device_days * 24 * 3600 if is_trusted else limits.idle_minutes * 60
    session["active_at"], session["ends_at"] = time.time(), time.time() + seconds
    session.set_expiry(seconds if is_trusted else 0)
    session["must_enrol"] = (
        session.get("way", Way.PASSWORD) == Way.PASSWORD
        and needs_authenticator(user, limits)
        and not Authenticator.objects.filter(user=user).exists()
    )


def needs_authenticator(user: User, limits: Safeguards) -> bool:
    return limits.requires_authenticator and bool(roles_of(user) & {Role.ADMIN, Role.HEAD_NURSE})


def must_enrol(request: HttpRequest) -> bool:
    """Whether the user must set up an authenticator app before anything else."""
    return bool(request.session.get("must_enrol"))


def end_if_idle(request: HttpRequest) -> None:
    if time.time() > request.session.get("ends_at", float("inf")):
        user_id = request.user.pk
        auth.logout(request)
        request.session["ended_for"] = user_id
        request.session.set_expiry(_KEPT_SECONDS)


def has_ended(request: HttpRequest) -> bool:
    """Whether this browser's session was ended for being idle."""
    return bool(request.session.get("ended_for"))


def sent_form(request: HttpRequest) -> SentForm | None:
    """What a request has posted, unless it holds a password or a file, or is very large."""
    fields = [(name, value) for name, values in request.POST.lists() for value in values]
    fields = [field for field in fields if field[0] != "csrfmiddlewaretoken"]
    is_private = request.path.startswith("/accounts/")
    if request.method != "POST" or is_private or request.FILES:
        return None
    is_small = sum(len(name) + len(value) for name, value in fields) <= _MOST_KEPT
    return SentForm(request.get_full_path(), fields) if is_small else None


def keep_form(request: HttpRequest) -> None:
    """Keep a form that was sent after its session had ended, until its sender is back."""
    if has_ended(request) and (form := sent_form(request)):
        request.session["kept"] = form


def has_kept_form(request: HttpRequest) -> bool:
    return "kept" in request.session


def take_kept_form(request: HttpRequest) -> SentForm | None:
    kept = request.session.pop("kept", None)
    return SentForm(*kept) if kept else None

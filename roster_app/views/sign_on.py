"""Single sign-on: going to the provider, and coming back."""

import time
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from roster_app.access import SignedInRequest, page
from roster_app.i18n import _
from roster_app.models import Role, User
from roster_app.services.platform import identities, oidc
from roster_app.services.policy import sessions
from roster_app.views.common import flash_errors, public_address
from roster_app.views.sent_forms import after_signing_in

_SIGNED_OUT = "signed_out"
_A_MONTH = 30 * 24 * 3600
_CONFIRM_SECONDS = 300


def after_signing_out(request: HttpRequest, response: HttpResponse, address: str) -> HttpResponse:
    """Go on to the provider's `address` for signing out, if any. The next sign-on asks afresh."""
    if address:
        response = _moving_on(request, address, _("Signing out of the hospital's sign-in too"))
    if settings.OIDC_ISSUER:
        secure = settings.SESSION_COOKIE_SECURE
        response.set_cookie(
            _SIGNED_OUT, "1", _A_MONTH, secure=secure, httponly=True, samesite="Lax"
        )
    return response


@require_GET
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    _require_provider()
    following = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(following, request.get_host(), request.is_secure()):
        following = ""
    with flash_errors(request):
        afresh = _SIGNED_OUT in request.COOKIES or sessions.has_ended(request)
        purpose = {"next": following, "is_own_device": "own_device" in request.GET}
        return redirect(oidc.start(request, _return_to(request), purpose, afresh=afresh))
    return redirect("login")


@page(Role.NURSE, "POST")
def bind_own(request: SignedInRequest) -> HttpResponse:
    return bind(request, request.user)


def bind(request: HttpRequest, user: User, invitation: str = "") -> HttpResponse:
    """Send someone to the provider to link their account. It is told to ask afresh."""
    _require_provider()
    with flash_errors(request):
        purpose = {"user": user.pk, "invitation": invitation}
        address = oidc.start(request, _return_to(request), purpose, afresh=True, named=True)
        return _moving_on(request, address, _("On to the hospital's sign-in"))
    return redirect(request.path if invitation else "account")


def _moving_on(request: HttpRequest, address: str, title: str) -> HttpResponse:
    """Answer a form with a page that moves on, since `form-action` forbids a redirect there."""
    response = render(request, "accounts/to_provider.html", {"address": address, "title": title})
    response["Refresh"] = f"0; url={address}"
    return response


@require_GET
@never_cache
def finish(request: HttpRequest) -> HttpResponse:
    """Take the provider's answer. Unless it has just checked who this is, the user is asked."""
    _require_provider()
    with flash_errors(request):
        answer = oidc.finish(request, public_address(request, reverse("login")))
        is_linking = "user" in answer.purpose
        if answer.is_fresh and not is_linking:
            return _accept(request, answer)
        account = _to_link(answer.purpose) if is_linking else identities.user_of(answer)
        request.session["unconfirmed"] = [time.time() + _CONFIRM_SECONDS, answer]
        context = {"answer": answer, "account": account, "is_linking": is_linking}
        return render(request, "accounts/confirm_identity.html", context)
    return _back(request)


@require_POST
@never_cache
def confirm(request: HttpRequest) -> HttpResponse:
    _require_provider()
    with flash_errors(request):
        until, fields = request.session.pop("unconfirmed", (0, ()))
        if time.time() > until:
            raise oidc.not_begun_here()
        answer = oidc.Answer(*fields)
        if "mine" in request.POST:
            return _accept(request, answer)
        if not answer.sign_out_address:
            text = _(
                "Someone else is still signed in to the hospital's sign-in in this browser. "
                "Sign them out there, or use a private window, and try again."
            )
            messages.warning(request, text)
        return after_signing_out(request, _back(request), answer.sign_out_address)
    return _back(request)


def _to_link(purpose: dict[str, Any]) -> User:
    if (user := User.objects.filter(pk=purpose["user"]).first()) is None:
        raise oidc.not_begun_here()
    return user


def _accept(request: HttpRequest, answer: oidc.Answer) -> HttpResponse:
    purpose = answer.purpose
    if "user" not in purpose:
        user = identities.user_of(answer)
    elif purpose["invitation"]:
        user = identities.bind_invited(purpose["user"], purpose["invitation"], answer)
    else:
        return _bind_signed_in(request, answer)
    is_own_device = purpose.get("is_own_device", False)
    sessions.sign_in(request, user, sessions.Way.SIGN_ON, is_own_device=is_own_device)
    request.session["sign_out_address"] = answer.sign_out_address
    following = purpose.get("next") or reverse(settings.LOGIN_REDIRECT_URL)
    response = HttpResponseRedirect(after_signing_in(request, following))
    response.delete_cookie(_SIGNED_OUT)
    return response


def _bind_signed_in(request: HttpRequest, answer: oidc.Answer) -> HttpResponse:
    if not isinstance(request.user, User) or request.user.pk != answer.purpose["user"]:
        raise oidc.not_begun_here()
    identities.bind(request.user, answer)
    request.session["sign_out_address"] = answer.sign_out_address
    messages.success(request, _("From now on you can use your hospital sign-in."))
    return redirect("account")


def _back(request: HttpRequest) -> HttpResponse:
    return redirect("account" if request.user.is_authenticated else "login")


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _return_to(request: HttpRequest) -> str:
    return public_address(request, reverse("sign_on_return"))

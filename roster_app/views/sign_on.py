"""Single sign-on: going to the provider, and coming back."""

from django.conf import settings
from django.contrib import auth, messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from roster_app.access import SignedInRequest, page
from roster_app.i18n import _
from roster_app.models import Role, User
from roster_app.services.errors import Refused
from roster_app.services.platform import identities, oidc
from roster_app.views.common import flash_errors, public_address

BACKEND = "django.contrib.auth.backends.ModelBackend"
_SIGNED_OUT = "signed_out"
_A_MONTH = 30 * 24 * 3600


def note_signing_out(response: HttpResponse) -> None:
    """Make the next sign-on ask afresh, or the provider would let in whoever comes next."""
    if settings.OIDC_ISSUER:
        secure = settings.SESSION_COOKIE_SECURE
        response.set_cookie(
            _SIGNED_OUT, "1", _A_MONTH, secure=secure, httponly=True, samesite="Lax"
        )


@require_GET
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    _require_provider()
    following = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(following, request.get_host(), request.is_secure()):
        following = ""
    with flash_errors(request):
        afresh = _SIGNED_OUT in request.COOKIES
        return redirect(
            oidc.start(request, _return_to(request), {"next": following}, afresh=afresh)
        )
    return redirect("login")


@page(Role.NURSE, "POST")
def bind_own(request: SignedInRequest) -> HttpResponse:
    return bind(request, request.user)


def bind(request: HttpRequest, user: User, invitation: str = "") -> HttpResponse:
    """Answers a form with a page that moves on, since `form-action` forbids it a redirect there.

    The provider asks afresh, so that a colleague who is still signed in to it is not bound.
    """
    _require_provider()
    with flash_errors(request):
        purpose = {"user": user.pk, "invitation": invitation}
        address = oidc.start(request, _return_to(request), purpose, afresh=True)
        response = render(request, "accounts/to_provider.html", {"address": address})
        response["Refresh"] = f"0; url={address}"
        return response
    return redirect(request.path if invitation else "account")


@require_GET
@never_cache
def finish(request: HttpRequest) -> HttpResponse:
    _require_provider()
    with flash_errors(request):
        subject, purpose = oidc.finish(request)
        if "user" not in purpose:
            user = identities.user_of(subject)
        elif purpose["invitation"]:
            user = identities.bind_invited(purpose["user"], purpose["invitation"], subject)
        else:
            return _bind_signed_in(request, purpose["user"], subject)
        auth.login(request, user, BACKEND)
        response = HttpResponseRedirect(purpose.get("next") or reverse(settings.LOGIN_REDIRECT_URL))
        response.delete_cookie(_SIGNED_OUT)
        return response
    return redirect("account" if request.user.is_authenticated else "login")


def _bind_signed_in(request: HttpRequest, user_id: int, subject: str) -> HttpResponse:
    if not isinstance(request.user, User) or request.user.pk != user_id:
        raise Refused(_("That sign-in was not begun here, or is over. Please try again."))
    identities.bind(request.user, subject)
    messages.success(request, _("From now on you can use your hospital sign-in."))
    return redirect("account")


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _return_to(request: HttpRequest) -> str:
    return public_address(request, reverse("sign_on_return"))

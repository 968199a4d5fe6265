"""An authenticator app: setting one up, giving its code after a password, and removing it."""

import time

import segno
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from roster_app.access import SignedInRequest, page
from roster_app.forms.accounts import CodeForm, NewAuthenticatorForm
from roster_app.i18n import _
from roster_app.models import AccessEntry, Role, User
from roster_app.services.errors import Refused
from roster_app.services.platform import access_log, authenticators
from roster_app.services.policy import sessions
from roster_app.views.common import form_page, posted
from roster_app.views.sent_forms import after_signing_in

_CODE_SECONDS = 600
"""How long after a right password its code may follow."""


def after_password(
    request: HttpRequest, user: User, following: str, *, is_own_device: bool = False
) -> str:
    """Sign in someone who has given their password, or ask for a code. Returns where to go."""
    if authenticators.is_set_up(user):
        proof = user.pk, user.get_session_auth_hash(), time.time() + _CODE_SECONDS
        request.session.cycle_key()
        request.session["awaits_code"] = [*proof, following, is_own_device]
        return reverse("sign_in_code")
    sessions.sign_in(request, user, sessions.Way.PASSWORD, is_own_device=is_own_device)
    return after_signing_in(request, following)


@require_http_methods(["GET", "POST"])
@never_cache
def give_code(request: HttpRequest) -> HttpResponse:
    if not (awaited := request.session.get("awaits_code")):
        return redirect("login")
    user_id, state, until, following, is_own_device = awaited
    user = User.objects.filter(pk=user_id, is_active=True).first()
    if not user or user.get_session_auth_hash() != state or time.time() > until:
        return redirect("login")
    form = CodeForm(posted(request))

    def save() -> str:
        try:
            authenticators.check(user, form.cleaned_data["code"])
        except Refused:
            access_log.note(AccessEntry.Kind.SIGN_IN, request, user, _("Gave a wrong code"))
            raise
        del request.session["awaits_code"]
        sessions.sign_in(request, user, sessions.Way.PASSWORD, is_own_device=is_own_device)
        return after_signing_in(request, following)

    intro = _("Type the code from your authenticator app, or one of your recovery codes.")
    return form_page(request, form, save, title=_("Sign in"), intro=intro, button=_("Continue"))


@page(Role.NURSE, "GET", "POST", while_enrolling=True)
def own_authenticator(request: SignedInRequest) -> HttpResponse:
    if not settings.PASSWORDS:
        raise Http404
    return _remove_own(request) if authenticators.is_set_up(request.user) else _set_up(request)


def _set_up(request: SignedInRequest) -> HttpResponse:
    user, form = request.user, NewAuthenticatorForm(request.user, posted(request))
    secret = request.session.setdefault("new_secret", authenticators.new_secret())
    if form.is_valid():
        try:
            codes = authenticators.set_up(user, secret, form.cleaned_data["code"])
        except Refused as refusal:
            form.add_error("code", str(refusal))
        else:
            del request.session["new_secret"]
            sessions.renew(request, user)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
    picture = segno.make(authenticators.address_for(user, secret))
    context = {
        "form": form,
        "secret": " ".join(secret[at : at + 4] for at in range(0, len(secret), 4)),
        "picture": picture.svg_data_uri(scale=5, light="white"),
        "is_required": sessions.must_enrol(request),
        "button": _("Turn it on"),
    }
    return render(request, "accounts/authenticator.html", context)


def _remove_own(request: SignedInRequest) -> HttpResponse:
    form = CodeForm(posted(request))

    def save() -> str:
        authenticators.check(request.user, form.cleaned_data["code"])
        authenticators.turn_off(request.user, request.user)
        sessions.renew(request, request.user)
        messages.success(request, _("The authenticator app is removed."))
        return reverse("account")

    return form_page(
        request,
        form,
        save,
        title=_("Remove the authenticator app"),
        intro=_("For a new phone or new recovery codes, remove it and set it up again."),
        button=_("Remove"),
        back=reverse("account"),
    )


@page(Role.ADMIN, "POST")
def reset(request: SignedInRequest, row_id: int) -> HttpResponse:
    authenticators.turn_off(get_object_or_404(User, pk=row_id), request.user)
    messages.success(request, _("The authenticator app is removed."))
    return redirect("person", row_id)

"""Signing in and out, one-time links, the first admin, and a person's own account."""

from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordChangeForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from roster_app.access import SignedInRequest, page
from roster_app.forms.accounts import AccountForm, AddressForm, FirstAdminForm, SignInForm
from roster_app.i18n import _
from roster_app.models import AccessEntry, Role, User
from roster_app.navigation.menu import TODAY
from roster_app.services import demo
from roster_app.services.platform import (
    access_log,
    accounts,
    authenticators,
    identities,
    languages,
    links,
    mail,
)
from roster_app.services.policy import sessions
from roster_app.services.staff import posts
from roster_app.views import sign_on
from roster_app.views.authenticator import after_password
from roster_app.views.common import form_page, posted


def _ways_in() -> dict[str, object]:
    return {
        "has_passwords": settings.PASSWORDS,
        "has_sign_on": bool(settings.OIDC_ISSUER),
        "provider": settings.OIDC_NAME,
    }


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), "dispatch")
class SignIn(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not settings.PASSWORDS:
            return render(request, self.template_name, _ways_in(), status=403)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        user, is_own = form.get_user(), form.cleaned_data["own_device"]
        following = self.get_success_url()
        if not self.get_redirect_url() and (ward := demo.first_ward(user)):
            following = TODAY.address(ward)
        return HttpResponseRedirect(
            after_password(self.request, user, following, is_own_device=is_own)
        )

    def form_invalid(self, form: Any) -> HttpResponse:
        # An unknown name is not kept: it may be a password that was typed into the wrong field.
        named = User.objects.filter(username=form.cleaned_data.get("username", "")).first()
        access_log.note(AccessEntry.Kind.SIGN_IN, self.request, named, _("Failed to sign in"))
        return super().form_invalid(form)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        known = {
            "is_new": accounts.needs_first_admin(),
            "has_mail": mail.can_send_links(),
            "has_ended": sessions.has_ended(self.request),
            "has_kept_form": sessions.has_kept_form(self.request),
        }
        return super().get_context_data(**known, **_ways_in(), **kwargs)


class SignOut(auth_views.LogoutView):
    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        address = request.session.get("sign_out_address", "")
        return sign_on.after_signing_out(request, super().post(request, *args, **kwargs), address)


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), "dispatch")
class Invitation(auth_views.PasswordResetConfirmView):
    """The page where an invited person chooses a password, or binds single sign-on."""

    template_name = "accounts/set_password.html"
    token_generator = links.invitation_tokens
    success_url = reverse_lazy(settings.LOGIN_REDIRECT_URL)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if settings.PASSWORDS and "sign_on" not in request.POST:
            return super().post(request, *args, **kwargs)
        assert self.user, "only a valid link gets this far"
        token = request.session[auth_views.INTERNAL_RESET_SESSION_TOKEN]
        return sign_on.bind(request, self.user, token)

    def form_valid(self, form: Any) -> HttpResponse:
        super().form_valid(form)
        return redirect(after_password(self.request, form.user, self.get_success_url()))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**_ways_in(), **kwargs)


@require_http_methods(["GET", "POST"])
@never_cache
def enter(request: HttpRequest, code: str) -> HttpResponse:
    """Sign in by a `wardroster sign-in-link`, on POST only, as a preview may open the link."""
    user = links.user_entering(code)
    if user and request.method == "POST":
        sessions.sign_in(request, user, sessions.Way.LINK)
        accounts.log_entry_by_link(user)
        return redirect("account")
    return render(request, "accounts/enter.html", {"person": user})


@page(Role.NURSE, "GET", "POST")
def account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    post = user.posts.select_related("person").first()
    initial = {"language": user.language, "phone": post.person.phone if post else ""}
    form = AccountForm(posted(request), initial=initial, is_staff=bool(post))

    def save() -> str:
        languages.choose(user, form.cleaned_data["language"])
        if post and "phone" in form.data:
            posts.set_phone(post, form.cleaned_data["phone"], user)
        with translation.override(languages.language_of(user)):
            messages.success(request, _("Saved."))
        return reverse("account")

    context: dict[str, Any] = _ways_in() | {
        "is_bound": identities.is_bound(user),
        "has_authenticator": authenticators.is_set_up(user),
    }
    return form_page(request, form, save, "accounts/account.html", **context)


@page(Role.NURSE, "GET", "POST")
def change_password(request: SignedInRequest) -> HttpResponse:
    if not settings.PASSWORDS:
        raise Http404
    form = PasswordChangeForm(request.user, posted(request))

    def save() -> str:
        accounts.set_password(request.user, form.cleaned_data["new_password1"])
        auth.update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed."))
        return reverse("home")

    return form_page(request, form, save, title=_("Change your password"), back=reverse("account"))


@require_http_methods(["GET", "POST"])
def first_admin(request: HttpRequest, code: str) -> HttpResponse:
    if (
        not constant_time_compare(code, accounts.first_admin_code())
        or not accounts.needs_first_admin()
    ):
        raise Http404
    form = FirstAdminForm(posted(request))

    def save() -> str:
        accounts.create_first_admin(form.instance, form.cleaned_data.get("password1"))
        sessions.sign_in(request, form.instance, sessions.Way.PASSWORD)
        return reverse("new_ward" if settings.PASSWORDS else "account")

    intro = _(
        "Make your own account first. You will be the admin, who sets up wards and invites others."
    )
    return form_page(
        request, form, save, title=_("Welcome to Wardroster"), intro=intro, button=_("Continue")
    )


@require_http_methods(["GET", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    if not (settings.PASSWORDS and mail.can_send_links()):
        raise Http404
    form = AddressForm(posted(request))

    def save() -> str:
        accounts.mail_forgotten_password(form.cleaned_data["email"])
        messages.success(request, _("If that address has an account, a link is on its way."))
        return reverse("login")

    return form_page(
        request,
        form,
        save,
        title=_("Forgotten password"),
        button=_("Send a link"),
        back=reverse("login"),
    )

"""Signing in, the first admin, people and API tokens."""

from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordChangeForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.views.decorators.http import require_http_methods

from roster_app.access import SignedInRequest, page
from roster_app.forms.accounts import (
    FirstAdminForm,
    ForgottenForm,
    LanguageForm,
    PersonForm,
    TokenForm,
)
from roster_app.forms.base import changed_labels
from roster_app.i18n import _
from roster_app.models import ApiToken, Role, User
from roster_app.services.platform import accounts, languages, mail
from roster_app.views.common import form_page, posted, public_address


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), "dispatch")
class SignIn(auth_views.LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            is_new=accounts.needs_first_admin(), has_mail=mail.can_send_links(), **kwargs
        )


@method_decorator(require_http_methods(["GET", "HEAD", "POST"]), "dispatch")
class SetPassword(auth_views.PasswordResetConfirmView):
    template_name = "accounts/set_password.html"
    post_reset_login = True
    post_reset_login_backend = settings.AUTHENTICATION_BACKENDS[-1]
    success_url = reverse_lazy("home")


@page(Role.NURSE, "GET", "POST")
def account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = LanguageForm(posted(request), initial={"language": user.language})

    def save() -> str:
        languages.choose(user, form.cleaned_data["language"])
        with translation.override(languages.language_of(user)):
            messages.success(request, _("Your language is saved."))
        return reverse("account")

    return form_page(request, form, save, "accounts/account.html")


@page(Role.NURSE, "GET", "POST")
def change_password(request: SignedInRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, posted(request))

    def save() -> str:
        accounts.set_password(request.user, form.cleaned_data["new_password1"])
        auth.update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed."))
        return reverse("home")

    return form_page(request, form, save, title=_("Change your password"), back=reverse("home"))


@require_http_methods(["GET", "POST"])
def first_admin(request: HttpRequest, code: str) -> HttpResponse:
    if (
        not constant_time_compare(code, accounts.first_admin_code())
        or not accounts.needs_first_admin()
    ):
        raise Http404
    form = FirstAdminForm(posted(request))

    def save() -> str:
        accounts.create_first_admin(form.instance, form.cleaned_data["password1"])
        auth.login(request, form.instance, settings.AUTHENTICATION_BACKENDS[-1])
        return reverse("new_ward")

    intro = _(
        "Make your own account first. You will be the admin, who sets up wards and invites others."
    )
    return form_page(
        request, form, save, title=_("Welcome to Wardroster"), intro=intro, button=_("Continue")
    )


@require_http_methods(["GET", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    if not mail.can_send_links():
        raise Http404
    form = ForgottenForm(posted(request))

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


@page(Role.ADMIN, "GET")
def people(request: SignedInRequest) -> HttpResponse:
    return render(
        request,
        "accounts/people.html",
        {"people": User.objects.prefetch_related("memberships__ward", "person__posts__ward")},
    )


@page(Role.ADMIN, "GET", "POST")
def person(request: SignedInRequest, row_id: int | None = None) -> HttpResponse:
    row = get_object_or_404(User, pk=row_id) if row_id else None
    title = str(row) if row else _("Invite someone")
    form = PersonForm(posted(request), editor=request.user, instance=row)

    def save() -> str:
        post, changed = form.cleaned_data["post"], changed_labels(form)
        accounts.save_person(form.instance, form.roles(), post, changed, request.user)
        return reverse("people")

    if not row and form.is_valid():
        save()
        return _show_link(request, form.instance)
    return form_page(
        request,
        form,
        save,
        title=title,
        back=reverse("people"),
        button=_("Save") if row else _("Invite"),
    )


@page(Role.ADMIN, "POST")
def password_link(request: SignedInRequest, row_id: int) -> HttpResponse:
    row = get_object_or_404(User, pk=row_id)
    accounts.log_password_link(row, request.user)
    return _show_link(request, row)


def _show_link(request: SignedInRequest, row: User) -> HttpResponse:
    link = public_address(request, accounts.password_path(row))
    return render(
        request,
        "accounts/link.html",
        {"person": row, "link": link, "mailed": accounts.mail_password_link(row)},
    )


@page(Role.ADMIN, "GET", "POST")
def tokens(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        secret, form = accounts.create_token(user=request.user, **form.cleaned_data), TokenForm()
    context = {"form": form, "secret": secret, "tokens": ApiToken.objects.prefetch_related("wards")}
    return render(request, "accounts/tokens.html", context)


@page(Role.ADMIN, "POST")
def revoke_token(request: SignedInRequest, row_id: int) -> HttpResponse:
    accounts.revoke_token(get_object_or_404(ApiToken, pk=row_id), request.user)
    return redirect("tokens")

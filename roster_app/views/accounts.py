"""Accounts, invitations and API tokens, for admins."""

from django.contrib import auth, messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.accounts import PersonForm, TokenForm
from roster_app.forms.base import changed_labels
from roster_app.i18n import _, ngettext
from roster_app.models import ApiToken, Role, User, Ward
from roster_app.services.platform import accounts, identities, invitations, links, mail
from roster_app.views.common import form_page, posted, public_address


@page(Role.ADMIN, "GET")
def people(request: SignedInRequest) -> HttpResponse:
    context = {
        "people": User.objects.prefetch_related("memberships__ward", "person__posts__ward"),
        "bound": set(identities.present().values_list("user", flat=True)),
        "outdated": identities.users_to_relink().count(),
    }
    return render(request, "accounts/people.html", context)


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
        "accounts/person.html",
        person=row,
        is_bound=row and identities.is_bound(row),
        title=title,
        back=reverse("people"),
        button=_("Save") if row else _("Invite"),
    )


@page(Role.ADMIN, "POST")
def password_link(request: SignedInRequest, row_id: int) -> HttpResponse:
    row = get_object_or_404(User, pk=row_id)
    if "afresh" in request.POST:
        identities.allow_relinking(row, request.user)
    accounts.log_password_link(row, request.user)
    return _show_link(request, row)


@page(Role.ADMIN, "POST")
def relink(request: SignedInRequest) -> HttpResponse:
    mailed = sum(map(accounts.mail_invitation, identities.users_to_relink()))
    text = ngettext(
        "%(count)s link is on its way. Pass one on to anyone who gets no mail.",
        "%(count)s links are on their way. Pass one on to anyone who gets no mail.",
        mailed,
    )
    messages.success(request, text)
    return redirect("people")


def _show_link(request: SignedInRequest, row: User) -> HttpResponse:
    link = public_address(request, links.invitation_path(row))
    return render(
        request,
        "accounts/link.html",
        {"person": row, "link": link, "mailed": accounts.mail_invitation(row)},
    )


@page(Role.ADMIN, "POST")
def unbind(request: SignedInRequest, row_id: int) -> HttpResponse:
    row = get_object_or_404(User, pk=row_id)
    identities.unbind(row, request.user)
    if row == request.user:
        auth.update_session_auth_hash(request, row)
    return redirect("person", row.pk)


@page(Role.ADMIN, "GET", "POST")
def invite_ward(request: SignedInRequest, ward: Ward) -> HttpResponse:
    context: dict[str, object] = {"ward": ward, "has_mail": mail.can_send_links()}
    if request.method == "POST":
        context["invited"] = [
            (user, "" if is_mailed else public_address(request, links.invitation_path(user)))
            for user, is_mailed in invitations.invite_all(ward, request.user)
        ]
    context["staff"] = invitations.candidates(ward)
    return render(request, "accounts/invite_ward.html", context)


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

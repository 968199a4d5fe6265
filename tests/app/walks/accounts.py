import re

import pyotp
from django.template.loader import render_to_string
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import translation

from roster_app.i18n import _
from roster_app.models import Mail, NoticeKind, Person, User
from roster_app.services.drafts import periods
from roster_app.services.platform import accounts, authenticators, links, notices
from roster_app.services.publishing import notifications, versions
from tests.app.conftest import (
    fresh,
    make_ward,
    publish_rows,
)
from tests.support.provider import Provider
from tests.support.pseudo_language import LANGUAGE, texts_of


def walk_errors_and_accounts(walk, ward, nurse):
    assert walk.open(nurse, reverse("settings", args=[ward.pk])).status_code == 403
    assert walk.open(nurse, "/nowhere/").status_code == 404
    walk.open(Client(enforce_csrf_checks=True), reverse("login"), "post")
    walk.open(Client(), reverse("login"), "post", username="nurse", password="wrong")
    walk.open(Client(), links.invitation_path(nurse.user))
    walk.page(Client(), "forgotten")
    with translation.override(LANGUAGE):
        for name in ("500.html", "accounts/locked.html"):
            walk.keep(name, texts_of(render_to_string(name)))


def walk_mail(walk, ward, head, nurse):
    roster = periods.create_roster(ward, periods.next_period(ward).start, None)
    publish_rows(roster, "MM")
    Mail.objects.all().delete()
    User.objects.update(language=LANGUAGE)
    nurse.user.refresh_from_db()
    with translation.override("en-gb"):
        notifications.notify_of_version(fresh(roster).published, None)
        publish_rows(roster, "EM", note="Swapped")
        versions.withdraw(roster, head.user, 2, "Mistaken")
        notifications.notify_head_nurses(roster)
        accounts.mail_invitation(nurse.user)
        notices.notify([nurse.user], NoticeKind.SHIFTS, _("Withdrawn."), "/")
    for mail in Mail.objects.all():
        assert not re.search(r"^\s|\n[ \t]|[ \t]\n|\n\n\n", mail.text), mail.text
        walk.keep("mail", [mail.subject, *re.sub(r"https://\S+", "", mail.text).splitlines()])


def walk_sign_on(walk, nurse, admin):
    with Provider() as provider, override_settings(**provider.settings):
        walk.page(Client(), "login")
        walk.open(Client(), links.invitation_path(nurse.user))
        walk.open(Client(), links.entry_path(nurse.user))
        walk.open(Client(), reverse("sign_on_return"))
        walk.open(nurse, reverse("sign_on_link"), "post")
        with override_settings(PASSWORDS=False):
            walk.page(nurse, "account")
        nurse.user.identities.create(issuer=provider.issuer, subject="1")
        walk.page(nurse, "account")
        walk.page(admin, "person", nurse.user.pk)
        walk.page(admin, "people")
        nurse.user.identities.update(client_id=provider.settings["OIDC_CLIENT_ID"])
        walk.page(admin, "person", nurse.user.pk)
        provider.claims, client = {"auth_time": None}, Client()
        walk.open(client, provider.authorise(client.get(reverse("sign_on")).url, "1"))


def walk_privacy(walk, ward, head, nurse):
    with translation.override(LANGUAGE):
        kept = {"sent": {"path": "/", "fields": []}, "csrf_token": "unused"}
        for name, context in (("send_again", kept), ("recovery_codes", {})):
            walk.keep(name, texts_of(render_to_string(f"accounts/{name}.html", context)))
    authenticators.set_up(
        nurse.user, secret := authenticators.new_secret(), pyotp.TOTP(secret).now()
    )
    walk.page(nurse, "authenticator")
    guest = ward.nurses.create(
        person=make_ward("Hazel").nurses.first().person, name="N0", is_guest=True
    )
    leave = guest.leave.create(kind=ward.leave_kinds.first(), first=ward.today, last=ward.today)
    walk.page(head, "section_edit", ward.pk, "leave", leave.pk)


def walk_inviting_and_the_outbox(walk, ward, admin):
    Person.objects.filter(name__in=("N1", "N2")).update(email="shared@example.org")
    walk.page(admin, "invite_ward", ward.pk)
    walk.open(admin, reverse("invite_ward", args=[ward.pk]), "post")
    Mail.objects.filter(pk=Mail.objects.first().pk).update(has_failed=True)
    walk.page(admin, "outbox")


@override_settings(EMAIL_HOST="localhost", PUBLIC_URL="https://roster.example")
def steps(walk, ward, roster, head, nurse, admin):
    walk_errors_and_accounts(walk, ward, nurse)
    walk_mail(walk, ward, head, nurse)
    walk_sign_on(walk, nurse, admin)
    walk_inviting_and_the_outbox(walk, ward, admin)
    walk_privacy(walk, ward, head, nurse)

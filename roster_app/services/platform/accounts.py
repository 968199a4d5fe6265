"""Accounts, API tokens, and the way in for the first admin."""

import hashlib
import secrets
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from roster_app.i18n import _
from roster_app.models import ApiToken, CalendarLink, Nurse, Person, Role, User, Ward
from roster_app.services.platform import log, mail
from roster_app.services.platform.links import invitation_path
from solver.i18n import active_language

_SECONDS_BETWEEN_MAILS = 300


def _digest(secret: str) -> str:
    """Hash a token's secret. It is long and random, so it needs no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def create_token(name: str, wards: Iterable[Ward], user: User | None, **limits: Any) -> str:
    """Create an API token and return its secret, which is not stored and cannot be shown again."""
    secret = f"wr_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(name=name, digest=_digest(secret), **limits).wards.set(wards)
    log.record(user, None, _("Made the API token “%(name)s”", name=name))
    return secret


def find_token(secret: str) -> ApiToken | None:
    """The unrevoked token with this secret. Raw SQL spares each API call the ORM's overhead."""
    sql = "SELECT * FROM roster_app_apitoken WHERE digest = %s AND revoked_at IS NULL"
    return next(iter(ApiToken.objects.raw(sql, [_digest(secret)])), None)


@transaction.atomic
def revoke_token(token: ApiToken, user: User) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        log.record(user, None, _("Revoked the API token “%(name)s”", name=token))


def needs_first_admin() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def first_admin_code() -> str:
    """The code for becoming the first admin, shown only to whoever started the server."""
    return salted_hmac("first admin", "", algorithm="sha256").hexdigest()[:32]


@transaction.atomic
def create_first_admin(admin: User, password: str | None) -> None:
    admin.is_superuser = True
    set_password(admin, password)
    log.record(admin, None, _("Became the first admin"))


def set_password(user: User, password: str | None) -> None:
    user.set_password(password)
    user.save()


@transaction.atomic
def save_person(
    person: User,
    roles: Mapping[Ward, int],
    post: Nurse | None,
    changed: Sequence[str],
    editor: User,
) -> None:
    """Store an account with its roles and its latest post. A new one has no password yet.

    `changed` holds the labels of the fields that differ.
    """
    if is_new := person.pk is None:
        person.set_unusable_password()
        person.browser_language = active_language()
    # Also on the way back, for an account that was deactivated by other means.
    was_inactive = User.objects.filter(pk=person.pk, is_active=False).exists()
    person.save()
    if was_inactive or not person.is_active:
        end_access(person)
    person.memberships.all().delete()
    for ward, role in roles.items():
        person.memberships.create(ward=ward, role=role)
    if not person.is_superuser:
        headed = [ward for ward, role in roles.items() if role == Role.HEAD_NURSE]
        CalendarLink.objects.filter(user=person, nurse=None).exclude(ward__in=headed).delete()
    CalendarLink.objects.delete_outdated()
    if post != person.posts.order_by("pk").last():
        Person.objects.filter(user=person).update(user=None)
        Person.objects.filter(posts=post.pk if post else 0).update(user=person)
    if is_new:
        entry = _("Invited “%(username)s”", username=person.username)
    else:
        entry = log.changed(_("Account “%(username)s”", username=person.username), changed)
    log.record(editor, None, entry)


def end_access(user: User) -> None:
    """End the account's sessions, one-time links and calendar addresses, for good."""
    user.access_key = secrets.token_hex(16)
    user.save(update_fields=["access_key"])
    CalendarLink.objects.filter(user=user).delete()


def log_password_link(person: User, admin: User) -> None:
    log.record(admin, None, _("Made a password link for “%(username)s”", username=person.username))


def log_entry_by_link(user: User) -> None:
    log.record(user, None, _("Signed in by a link from the command line"))


def mail_forgotten_password(address: str) -> None:
    """Mail a link to each active account with this address, at most once in five minutes.

    Not to one that has only single sign-on, whose owner the provider may have shut out.
    """
    for person in User.objects.filter(email__iexact=address, is_active=True):
        may_have_one = person.has_usable_password() or not person.identities.exists()
        if may_have_one and cache.add(f"mailed-{person.pk}", True, _SECONDS_BETWEEN_MAILS):
            mail_invitation(person)


def mail_invitation(user: User) -> bool:
    """Mail a user their invitation link. Returns whether it could be put in the outbox."""
    if not (mail.can_send_links() and user.email and user.is_active):
        return False
    has_choice = bool(settings.OIDC_ISSUER)
    subject = _("Sign in to Wardroster") if has_choice else _("Choose your Wardroster password")
    mail.enqueue(user, subject, "password", invitation_path(user), has_sign_on=has_choice)
    return True

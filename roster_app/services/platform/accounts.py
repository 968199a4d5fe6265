"""API tokens, one-time links, and the way in for the first admin."""

import hashlib
import logging
import secrets
from collections.abc import Iterable

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode

from roster_app.models import ApiToken, User, Ward
from roster_app.services.platform import log, mail

logger = logging.getLogger(__name__)


def _digest(secret: str) -> str:
    """The secret is long and random, so it needs no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def create_token(name: str, wards: Iterable[Ward], user: User | None, **limits: int) -> str:
    """Returns the secret, which is not stored and cannot be shown again."""
    secret = f"wr_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(name=name, digest=_digest(secret), **limits).wards.set(wards)
    log.record(user, None, f"Made the API token “{name}”")
    return secret


def find_token(secret: str) -> ApiToken | None:
    """In SQL, to spare every call of the API the time that the ORM takes to build a query."""
    sql = "SELECT * FROM roster_app_apitoken WHERE digest = %s AND revoked_at IS NULL"
    return next(iter(ApiToken.objects.raw(sql, [_digest(secret)])), None)


@transaction.atomic
def revoke_token(token: ApiToken, user: User) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        log.record(user, None, f"Revoked the API token “{token}”")


def needs_first_admin() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def first_admin_code() -> str:
    """Printed where the server was started, so only whoever started it can become the admin."""
    return salted_hmac("first admin", "", algorithm="sha256").hexdigest()[:32]


def password_path(user: User) -> str:
    """A link that sets the password. It works once, and for three days."""
    token = default_token_generator.make_token(user)
    return reverse("set_password", args=[urlsafe_base64_encode(force_bytes(user.pk)), token])


def mail_password_link(user: User) -> bool:
    if not (mail.can_send_links() and user.email):
        return False
    text = render_to_string(
        "mail/password.txt", {"person": user, "link": settings.PUBLIC_URL + password_path(user)}
    )
    try:
        send_mail("Choose your Wardroster password", text, None, [user.email])
    except OSError as error:
        logger.warning("Mail could not be sent: %s", error)
        return False
    return True

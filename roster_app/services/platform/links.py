"""One-time links: to choose a way of signing in, and to get back in from the command line."""

import datetime as dt
from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core import signing
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode

from roster_app.models import User

ENTRY_LIFETIME = dt.timedelta(minutes=15)
_ENTRY_SALT = "entry link"


class _InvitationTokens(PasswordResetTokenGenerator):
    """Invitation tokens. A sign-in or a new password ends one, and here deactivation too."""

    def check_token(self, user: Any, token: str | None) -> bool:
        return super().check_token(user, token) and user.is_active

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}{user.access_key}"


invitation_tokens = _InvitationTokens()


def invitation_path(user: User) -> str:
    """The link that sets a password or binds single sign-on. It works once, and for three days."""
    token = invitation_tokens.make_token(user)
    return reverse("set_password", args=[urlsafe_base64_encode(force_bytes(user.pk)), token])


def entry_path(user: User) -> str:
    """The link that signs in without password or provider. It works once, for `ENTRY_LIFETIME`."""
    return reverse("enter", args=[signing.dumps([user.pk, _state(user)], salt=_ENTRY_SALT)])


def user_entering(code: str) -> User | None:
    try:
        user_id, state = signing.loads(code, salt=_ENTRY_SALT, max_age=ENTRY_LIFETIME)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=user_id, is_active=True).first()
    return user if user and constant_time_compare(state, _state(user)) else None


def _state(user: User) -> str:
    state = f"{user.last_login} {user.get_session_auth_hash()}"
    return salted_hmac(_ENTRY_SALT, state, algorithm="sha256").hexdigest()[:20]

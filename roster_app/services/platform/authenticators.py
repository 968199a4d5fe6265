"""Authenticator apps (RFC 6238, through PyOTP), and the recovery codes that stand in for one."""

import datetime as dt
import hashlib
import secrets

import pyotp
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from roster_app.i18n import _
from roster_app.models import Authenticator, User
from roster_app.services.errors import Refused
from roster_app.services.platform import log

_RECOVERY_CODES, _MOST_FAILURES = 10, 5
_PAUSE = dt.timedelta(minutes=10)
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"
"""The letters of recovery codes, without those that are mistaken for each other."""


def is_set_up(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def new_secret() -> str:
    return pyotp.random_base32()


def address_for(user: User, secret: str) -> str:
    """The `otpauth:` address that an app reads from the QR code."""
    return pyotp.TOTP(secret).provisioning_uri(user.username, issuer_name="Wardroster")


@transaction.atomic
def set_up(user: User, secret: str, code: str) -> list[str]:
    """Store an app that has given a right code. Returns the recovery codes, which are not kept."""
    if (step := _step_of(secret, code)) is None:
        raise _wrong_code()
    codes = [_new_recovery_code() for _number in range(_RECOVERY_CODES)]
    values = {"secret": secret, "last_step": step, "recovery_codes": list(map(_digest, codes))}
    if not Authenticator.objects.get_or_create(user=user, defaults=values)[1]:
        raise Refused(_("This account has an authenticator app already."))
    log.record(user, None, _("Set up an authenticator app for “%(name)s”", name=user.username))
    return codes


def check(user: User, code: str) -> None:
    """Use up a code of the app or a recovery code, or raise `Refused`. Guessing is slowed down."""
    with transaction.atomic():
        if (app := Authenticator.objects.select_for_update().filter(user=user).first()) is None:
            return
        is_paused = app.failed_at and timezone.now() < app.failed_at + _PAUSE
        if app.failures >= _MOST_FAILURES and is_paused:
            raise Refused(_("There were too many wrong codes. Please try again in ten minutes."))
        if (step := _step_of(app.secret, code)) and step > app.last_step:
            app.last_step, app.failures = step, 0
        elif _digest(code) in app.recovery_codes:
            app.recovery_codes.remove(_digest(code))
            app.failures = 0
        else:
            app.failures, app.failed_at = app.failures + 1, timezone.now()
        app.save()
    if app.failures:
        raise _wrong_code()


@transaction.atomic
def turn_off(user: User, by: User) -> None:
    if Authenticator.objects.filter(user=user).delete()[0]:
        log.record(by, None, _("Removed the authenticator app of “%(name)s”", name=user.username))


def _step_of(secret: str, code: str) -> int | None:
    """The half minute whose code this is: the present one or, as clocks differ, one beside it."""
    totp = pyotp.TOTP(secret)
    now = totp.timecode(timezone.now())
    steps = (now + 1, now, now - 1)
    return next(
        (s for s in steps if constant_time_compare(totp.generate_otp(s), _plain(code))), None
    )


def _new_recovery_code() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _n in range(4)) for _group in range(4))


def _plain(code: str) -> str:
    return "".join(filter(str.isalnum, code)).lower()


def _digest(code: str) -> str:
    return hashlib.sha256(_plain(code).encode()).hexdigest()


def _wrong_code() -> Refused:
    return Refused(_("That code is wrong, or has been used. Please try the next one."))

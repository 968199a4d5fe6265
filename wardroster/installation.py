"""Reaching an installation from the command line, with one clear line when that fails."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection

from roster_app.i18n import _
from solver.problem import InputError

_SHORTEST_KEY = 50
_MIGRATION_LOCK = 0x77617264
_SCHEMES = {
    "WARDROSTER_URL": ("https", "http"),
    "DATABASE_URL": ("postgres", "postgresql", "sqlite"),
    "REDIS_URL": ("redis", "rediss"),
}
_NUMBERS = ("WARDROSTER_THREADS", "WARDROSTER_WEB_PROCESSES", "SMTP_PORT")


def require_hospital_settings() -> None:
    """Parts that run apart can share no key that is made on the spot, and must know their name."""
    key = os.environ.get("WARDROSTER_SECRET_KEY", "")
    if len(key) < _SHORTEST_KEY or len(set(key)) < 5:
        raise InputError(
            _(
                "set WARDROSTER_SECRET_KEY to at least %(length)s random characters, such as "
                "the output of `openssl rand -hex 32`",
                length=_SHORTEST_KEY,
            )
        )
    if not os.environ.get("WARDROSTER_URL"):
        raise InputError(_("set WARDROSTER_URL to the address that people use, with its host name"))


def _check_environment() -> None:
    """No value is repeated in a message, as it may hold a password."""
    for name, schemes in _SCHEMES.items():
        if (value := os.environ.get(name)) and value.partition("://")[0] not in schemes:
            raise InputError(
                _("%(name)s must begin with %(scheme)s://", name=name, scheme=schemes[0])
            )
    if address := os.environ.get("WARDROSTER_URL"):
        parts = urlsplit(address)
        if not parts.hostname or parts.path.strip("/"):
            raise InputError(_("WARDROSTER_URL must have a host name, and no path after it"))
    for name in _NUMBERS:
        if not os.environ.get(name, "1").isdecimal() and os.environ[name]:
            raise InputError(_("%(name)s must be a whole number", name=name))


@contextmanager
def installation() -> Iterator[None]:
    os.environ["DJANGO_SETTINGS_MODULE"] = "roster_app.settings"
    try:
        _check_environment()
        django.setup()
    except OSError as error:
        raise InputError(_("the data folder cannot be used: %(reason)s", reason=error)) from None
    except InputError:
        raise
    except (ImproperlyConfigured, ValueError) as error:
        raise InputError(_("a setting cannot be read: %(reason)s", reason=error)) from None
    try:
        yield
    except DatabaseError as error:
        raise InputError(
            _("the database cannot be used: %(reason)s", reason=str(error).splitlines()[0])
        ) from None
    finally:
        connection.close()


def migrate() -> None:
    """Web servers that start together take turns. The lock ends with the connection."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    call_command("migrate", verbosity=0)

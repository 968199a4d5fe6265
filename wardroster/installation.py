"""Reaching an installation from the command line, with one clear line when that fails."""

import os
import re
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from kombu.utils.url import parse_url

from roster_app.environment import parse_sender
from roster_app.i18n import _
from solver.i18n import format_list
from solver.problem import InputError

_SHORTEST_KEY = 50
_MIGRATION_LOCK = 0x77617265
"""Not the key of the releases to 0.2, whose lock may still be held inside a pool."""
_LOCK_SECONDS = 0.2
_SCHEMES = {
    "WARDROSTER_URL": ("https", "http"),
    "DATABASE_URL": ("postgres", "postgresql", "sqlite"),
    "REDIS_URL": ("redis", "rediss"),
}
_NUMBERS = (
    "WARDROSTER_THREADS",
    "WARDROSTER_WEB_PROCESSES",
    "WARDROSTER_BACKUPS",
    "SMTP_PORT",
    "SMTP_CONNECTIONS",
)
_CHOICES = {
    "OIDC_AUTH_METHOD": ("client_secret_basic", "client_secret_post"),
    "OIDC_SIGN_OUT": ("0", "1", "return"),
}


def require_hospital_settings() -> None:
    """Require a secret key and a URL: parts that run apart can share no key made on the spot."""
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


def check_environment() -> None:
    """Refuse malformed settings. No value is repeated in a message, as it may hold a password."""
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
    for name, choices in _CHOICES.items():
        if (value := os.environ.get(name)) and value not in choices:
            raise InputError(
                _("%(name)s must be %(choices)s", name=name, choices=format_list(choices, "or"))
            )
    _check_mail()
    _check_certificates()
    _check_sign_in()


def _check_mail() -> None:
    if not 0 < int(os.environ.get("SMTP_PORT") or 1) < 65536:
        raise InputError(_("SMTP_PORT must be from 1 to 65535"))
    if re.search(r"[/@\s]|^[^:]*:[^:]*$", os.environ.get("SMTP_HOST", "")):
        raise InputError(_("SMTP_HOST must be a host name alone; the port goes in SMTP_PORT"))
    if int(os.environ.get("SMTP_CONNECTIONS") or 1) < 1:
        raise InputError(_("SMTP_CONNECTIONS must be at least 1"))
    if not re.fullmatch(r"[A-Za-z0-9.:\[\]-]*", os.environ.get("SMTP_HELO", "")):
        raise InputError(_("SMTP_HELO must be a host name"))
    if (sender := os.environ.get("SMTP_FROM")) and not parse_sender(sender):
        raise InputError(_("SMTP_FROM must be an address, or a name and an <address>"))


def _check_certificates() -> None:
    if authorities := os.environ.get("SSL_CERT_FILE"):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(authorities)
        except OSError:
            raise InputError(_("SSL_CERT_FILE must be a file of PEM certificates")) from None
    else:  # Compose passes on an empty one, which OpenSSL would take for a file's name.
        os.environ.pop("SSL_CERT_FILE", None)
    try:
        options = parse_url(os.environ.get("REDIS_URL") or "redis://").get("ssl", {})
    except (KeyError, ValueError):
        raise InputError(_("REDIS_URL has a port or an option that cannot be read")) from None
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not os.path.isfile(options[name]):
            raise InputError(_("the %(option)s in REDIS_URL is not a file", option=name))


def _check_sign_in() -> None:
    issuer = urlsplit(os.environ.get("OIDC_ISSUER", ""))
    if bool(issuer.geturl()) != bool(os.environ.get("OIDC_CLIENT_ID")):
        raise InputError(_("set both OIDC_ISSUER and OIDC_CLIENT_ID, or neither"))
    is_local = issuer.scheme == "http" and issuer.hostname in ("localhost", "127.0.0.1", "::1")
    if issuer.geturl() and not (is_local or (issuer.scheme == "https" and issuer.hostname)):
        raise InputError(
            _("%(name)s must begin with %(scheme)s://", name="OIDC_ISSUER", scheme="https")
        )
    passwords = os.environ.get("WARDROSTER_PASSWORDS") or "1"
    if passwords not in ("0", "1"):
        raise InputError(_("WARDROSTER_PASSWORDS must be 0 or 1"))
    if passwords == "0" and not issuer.geturl():
        raise InputError(_("set OIDC_ISSUER before you turn passwords off, or nobody can sign in"))


@contextmanager
def installation() -> Iterator[None]:
    os.environ["DJANGO_SETTINGS_MODULE"] = "roster_app.settings"
    try:
        check_environment()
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


def migrate(is_stopped: Callable[[], bool]) -> None:
    """Back the database up if it is of an earlier release, and migrate it."""
    from roster_app.services.platform.kept_backups import keep_before_upgrade

    with _taking_turns(is_stopped):
        try:
            if path := keep_before_upgrade():
                print(_("Backed up to %(path)s before the upgrade.", path=path), flush=True)
        except OSError as error:
            raise InputError(
                _(
                    "nothing was upgraded, as no backup could be made first (%(reason)s); mend "
                    "that, or back up yourself and set WARDROSTER_BACKUPS=0",
                    reason=error,
                )
            ) from None
        call_command("migrate", verbosity=0)


@contextmanager
def _taking_turns(is_stopped: Callable[[], bool]) -> Iterator[None]:
    """Wait until no other server migrates, and exit if told to stop meanwhile.

    The lock is a transaction's, on a connection of its own. One of the session would stay behind
    on whichever connection a pool such as PgBouncer had lent for it.
    """
    if connection.vendor != "postgresql":
        yield
        return
    with closing(connection.copy()) as holder, holder.cursor() as cursor:
        while True:
            cursor.execute("BEGIN")
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
            cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
            if cursor.fetchone()[0]:
                break
            cursor.execute("ROLLBACK")
            if is_stopped():
                raise SystemExit(0)
            time.sleep(_LOCK_SECONDS)
        yield
        cursor.execute("ROLLBACK")

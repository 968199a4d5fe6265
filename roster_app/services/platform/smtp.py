"""Django's SMTP backend, with the waits of RFC 5321 and passwords in any script."""

import base64
import contextlib
import smtplib
from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend
from django.utils.encoding import punycode

COMMAND_SECONDS = 300
"""The wait for the answer to a command. The answer to the mail itself gets twice as long."""
_QUIT_SECONDS = 5


class Unconfirmed(smtplib.SMTPException):
    """The server has the whole mail and did not answer, so it may yet deliver it."""


class _Connection(smtplib.SMTP):
    _is_handed_over = False

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options | {"local_hostname": _own_name()})

    def send(self, s: Any) -> None:
        super().send(s)
        self._is_handed_over = isinstance(s, bytes) and s.endswith(b"\r\n.\r\n")

    def getreply(self) -> tuple[int, bytes]:
        if not (self._is_handed_over and self.sock):
            return super().getreply()
        self.sock.settimeout(2 * self.timeout)
        try:
            return super().getreply()
        except smtplib.SMTPServerDisconnected as error:
            if isinstance(error.__context__, TimeoutError):
                raise Unconfirmed from error
            raise

    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        """Sign in with UTF-8 as RFC 4616 allows, since smtplib sends only ASCII."""
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        if "PLAIN" in self.esmtp_features.get("auth", "").upper().split():
            lines = [f"AUTH PLAIN {_encoded('', user, password)}"]
        else:
            lines = ["AUTH LOGIN", _encoded(user), _encoded(password)]
        for line in lines:
            code, answer = self.docmd(line)
            if code != 334:
                break
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, answer)
        return code, answer

    def quit(self) -> tuple[int, bytes]:
        """End the session without ever failing, since by now the mail's fate is known."""
        with contextlib.suppress(OSError):
            if self.sock:
                self.sock.settimeout(_QUIT_SECONDS)
            return super().quit()
        self.close()
        return -1, b""


class _TlsConnection(_Connection, smtplib.SMTP_SSL):
    pass


def _own_name() -> str | None:
    """The name to greet with. A container's own is an id, which strict relays refuse.

    With None, smtplib gives the machine's full name, or else its address.
    """
    sender = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    names = (urlsplit(settings.PUBLIC_URL).hostname or "", sender)
    full = (punycode(name) for name in names if "." in name and not name[-1].isdigit())
    return settings.SMTP_HELO or next(full, None)


def _encoded(*parts: str) -> str:
    return base64.b64encode("\0".join(parts).encode(errors="surrogateescape")).decode()


class Backend(EmailBackend):
    def __init__(self, timeout: float | None = None, **options: Any) -> None:
        super().__init__(timeout=timeout or COMMAND_SECONDS, **options)

    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _TlsConnection if self.use_ssl else _Connection

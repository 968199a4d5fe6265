"""A real SMTP server on loopback, which can be told to refuse mail or to keep it waiting."""

import asyncio
import email
import email.policy
import threading

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.support.backing import PATIENCE, free_port


class MailServer:
    """The part of an address before the @ says what happens: `slow`, `550` or `450`."""

    def __init__(self, password=None, **options):
        self.received, self.recipients, self.released = [], [], threading.Event()
        self.port, self.password = free_port(), password
        self.greetings, self.refusal = [], ""
        """`refusal` is the answer to every mail, once it is set."""
        if password:
            options |= {
                "authenticator": self._authenticate,
                "auth_required": "tls_context" in options,
            }
            options["auth_require_tls"] = "tls_context" in options
        self._controller = Controller(
            self,
            "127.0.0.1",
            self.port,
            ready_timeout=PATIENCE,
            server_hostname="localhost",
            **options,
        )

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self.released.set()
        self._controller.stop()

    def _authenticate(self, _server, _session, _envelope, _mechanism, login):
        return AuthResult(success=login.password.decode() == self.password, handled=False)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        self.recipients.append(address)
        if (code := address.partition("@")[0]).isdigit():
            return f"{code} Not this one"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, session, envelope):
        self.greetings.append(session.host_name)
        if self.refusal:
            return self.refusal
        self.received.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        while envelope.rcpt_tos[0].startswith("slow") and not self.released.is_set():
            await asyncio.sleep(0.02)
        return "250 OK"

"""The threads that empty the outbox: one while the server is quick, and more while it is slow."""

import threading
import time

from django.conf import settings
from django.db import connection

from roster_app.models import Mail
from roster_app.services.platform import mail

SLOW_SECONDS = 2


class _Sender(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.mail_id, self.since = 0, time.monotonic()

    def run(self) -> None:
        try:
            mail.send_due(self._note)
        finally:
            connection.close()

    def _note(self, claimed: Mail) -> None:
        self.mail_id, self.since = claimed.pk, time.monotonic()
        # The database has few connections to spare for a wait of minutes.
        connection.close()


class Senders:
    def __init__(self) -> None:
        self.running: list[_Sender] = []

    def tend(self) -> None:
        """Start another sender if mail is due and all are held up. Never waits for the server."""
        self.running = [sender for sender in self.running if sender.is_alive()]
        mail.keep_claimed([sender.mail_id for sender in self.running])
        held_up = all(time.monotonic() - s.since >= SLOW_SECONDS for s in self.running)
        if held_up and len(self.running) < settings.SMTP_CONNECTIONS and mail.due().exists():
            self.running.append(_Sender())
            self.running[-1].start()

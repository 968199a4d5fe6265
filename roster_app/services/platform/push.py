"""The outbox of push messages. Each is stored with the change that it tells of, and sent later."""

import datetime as dt
import json
import logging
from email.utils import parseaddr
from http import HTTPStatus
from urllib.parse import urlsplit

import requests
from django.conf import settings
from django.utils import timezone, translation

from roster_app.models import Push, PushKey, User
from roster_app.services.platform import devices
from roster_app.services.platform.languages import in_active_language, language_of
from roster_app.services.platform.trust import SystemTrust

logger = logging.getLogger(__name__)

RETRY_AFTER = dt.timedelta(minutes=2)
MOST_ATTEMPTS = 10
_LONGEST_TEXT, _KEPT_SECONDS, _TIMEOUT_SECONDS = 500, 24 * 3600, 10
_DEAD = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)


def enqueue(user: User, text: str, path: str, due_at: dt.datetime) -> None:
    """Put a message in the outbox for each of the user's devices, in the user's language."""
    with translation.override(language_of(user)):
        words = "".join(in_active_language(text))[:_LONGEST_TEXT]
    own = user.devices.all()
    Push.objects.bulk_create(Push(device=d, text=words, path=path, due_at=due_at) for d in own)


def send_due() -> None:
    """Send what is due. Any number of callers may run at once, as each claims its message."""
    due = Push.objects.filter(due_at__lte=timezone.now()).select_related("device__user")
    if not (due.exists() and (key := devices.active_key())):
        return
    silent: set[str] = set()
    with requests.Session() as session:
        session.mount("https://", SystemTrust())
        # A redirect could lead away from the known services.
        session.max_redirects = 0
        for push in due:
            unclaimed = Push.objects.filter(pk=push.pk, attempts=push.attempts)
            push.attempts += 1
            if unclaimed.update(attempts=push.attempts, due_at=timezone.now() + RETRY_AFTER):
                _attempt(push, key, session, silent)


def _attempt(push: Push, key: PushKey, session: requests.Session, silent: set[str]) -> None:
    """`silent` has the services that have just failed to answer, and are not tried again."""
    device, status = push.device, 0
    if not (devices.is_known_service(device.endpoint) and device.user.is_active):
        device.delete()
        return
    if (host := urlsplit(device.endpoint).netloc) not in silent:
        try:
            status = _send(push, key, session)
        except requests.RequestException as error:
            # The error's own text would hold the device's secret address.
            logger.warning("The push service %s did not answer: %s", host, type(error).__name__)
            silent.add(host)
    may_pass = (
        status in (0, HTTPStatus.TOO_MANY_REQUESTS) or status >= HTTPStatus.INTERNAL_SERVER_ERROR
    )
    if status >= HTTPStatus.MULTIPLE_CHOICES:
        logger.warning("The push service %s answered %s", host, status)
    if status in _DEAD:
        device.delete()
    elif not may_pass or push.attempts >= MOST_ATTEMPTS:
        push.delete()


def _send(push: Push, key: PushKey, session: requests.Session) -> int:
    # Only the scheduler sends, and the library is slow to load.
    from py_vapid import Vapid
    from pywebpush import WebPushException, webpush

    device, sender = push.device, parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    try:
        answer = webpush(
            {"endpoint": device.endpoint, "keys": {"p256dh": device.p256dh, "auth": device.auth}},
            json.dumps({"text": push.text, "path": push.path}, ensure_ascii=False),
            vapid_private_key=Vapid.from_pem(key.private_key.encode()),
            vapid_claims={"sub": f"mailto:{sender}"},
            ttl=_KEPT_SECONDS,
            timeout=_TIMEOUT_SECONDS,
            requests_session=session,
        )
    except WebPushException as error:
        answer = error.response
    return int(getattr(answer, "status_code", HTTPStatus.BAD_REQUEST))

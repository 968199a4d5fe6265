"""The outbox. Mail is stored with the change that it tells of, and the scheduler sends it later."""

import datetime as dt
import logging

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import timezone, translation

from roster_app.models import Mail, User
from roster_app.services.platform.languages import in_active_language, language_of

logger = logging.getLogger(__name__)

RETRY_AFTER = dt.timedelta(minutes=10)
MOST_ATTEMPTS = 144
"""A day's worth."""


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def can_send_links() -> bool:
    """Links need the public address: one is never made from a request's forgeable host name."""
    return is_set_up() and bool(settings.PUBLIC_URL)


def compose(user: User, subject: str, template: str, path: str, **context: object) -> Mail:
    """An unsaved mail in the user's language. Messages in `context` are put into it too."""
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + path
    with translation.override(language_of(user)):
        context = {name: in_active_language(value) for name, value in context.items()}
        text = render_to_string(f"mail/{template}.txt", {"person": user, "link": link, **context})
        subject = " ".join(in_active_language(subject).split())
    return Mail(address=user.email, subject=subject, text=text)


def enqueue(user: User, subject: str, template: str, path: str, **context: object) -> None:
    """Put a mail that links to `path` in the outbox, if the user can get mail."""
    if is_set_up() and user.email and user.is_active:
        compose(user, subject, template, path, **context).save()


def send_due() -> None:
    for mail in Mail.objects.filter(due_at__lte=timezone.now()):
        # In order, or a withdrawal could arrive after the version that follows it.
        if Mail.objects.filter(address=mail.address, pk__lt=mail.pk).exists():
            continue
        unclaimed = Mail.objects.filter(pk=mail.pk, attempts=mail.attempts)
        if not unclaimed.update(attempts=mail.attempts + 1, due_at=timezone.now() + RETRY_AFTER):
            continue
        try:
            send_mail(mail.subject, mail.text, None, [mail.address])
        except (OSError, ValueError) as error:
            giving_up = mail.attempts + 1 >= MOST_ATTEMPTS
            fate = "is dropped" if giving_up else "will be tried again"
            logger.warning("Mail %s could not be sent, and %s: %s", mail.pk, fate, error)
            if not giving_up:
                continue
        mail.delete()

"""The outbox. Mail is stored with the change that it tells of, and the scheduler sends it later."""

import datetime as dt
import logging
import re
import smtplib
import ssl
from collections.abc import Callable
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.crypto import salted_hmac
from django.utils.encoding import punycode

from roster_app.i18n import _
from roster_app.models import Mail, User
from roster_app.services.errors import Refused
from roster_app.services.platform.languages import in_active_language, language_of
from roster_app.services.platform.smtp import Unconfirmed

logger = logging.getLogger(__name__)

RETRY_AFTER = dt.timedelta(minutes=10)
MOST_ATTEMPTS = 144
"""The attempts after which a mail has failed: a day's worth."""
KEEP_FAILED = dt.timedelta(days=30)
_TEST_SECONDS = 20
_QUOTA_DAYS = 3
_SENDING_QUOTA = re.compile(
    r"\b5\.4\.5\b|\b5\.7\.23[23]\b|(daily|hourly|send|submission|relay|rate).{0,30}(quota|limit)",
    re.IGNORECASE,
)
"""How servers say that the sender has sent enough for now. Gmail and Microsoft use a 550."""


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def can_send_links() -> bool:
    """Whether mail and the public address are set up. Links never use a forgeable host name."""
    return is_set_up() and bool(settings.PUBLIC_URL)


def is_held_up() -> bool:
    """Whether mail is stuck for a reason that an admin can mend, such as a quota or a password."""
    return Mail.objects.filter(is_held_up=True).exists()


def compose(user: User, subject: str, template: str, path: str, **context: object) -> Mail:
    """An unsaved mail in the user's language. Messages in `context` are put into it too."""
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + path
    with translation.override(language_of(user)):
        context = {name: in_active_language(value) for name, value in context.items()}
        text = render_to_string(f"mail/{template}.txt", {"person": user, "link": link, **context})
        subject = " ".join(in_active_language(subject).split())
    return Mail(address=user.email, subject=subject, text=text)


def enqueue(
    user: User,
    subject: str,
    template: str,
    path: str,
    due_at: dt.datetime | None = None,
    **context: object,
) -> None:
    """Put a mail that links to `path` in the outbox, if the user can get mail."""
    if is_set_up() and user.email and user.is_active:
        mail = compose(user, subject, template, path, **context)
        mail.due_at = due_at or mail.due_at
        mail.save()


def due() -> QuerySet[Mail]:
    """The due mail, but only each address's first, so that none overtakes an earlier one."""
    # Mail that waits for the end of someone's quiet hours holds up no link for signing in.
    waiting = Mail.objects.filter(
        Q(attempts__gt=0) | Q(due_at__lte=timezone.now()), has_failed=False
    )
    earlier = waiting.filter(address=OuterRef("address"), pk__lt=OuterRef("pk"))
    return waiting.filter(~Exists(earlier), due_at__lte=timezone.now())


def send_due(on_claim: Callable[[Mail], object] = id) -> None:
    """Send due mail one by one. Any number of callers may run at once, as each claims its mail."""
    while mail := due().first():
        unclaimed = Mail.objects.filter(pk=mail.pk, attempts=mail.attempts, due_at=mail.due_at)
        mail.attempts += 1
        if unclaimed.update(attempts=mail.attempts, due_at=timezone.now() + RETRY_AFTER):
            on_claim(mail)
            _attempt(mail)


def keep_claimed(mail_ids: list[int]) -> None:
    """Extend the claim on mail that is still being sent, so that it does not fall due again."""
    running_out = Mail.objects.filter(pk__in=mail_ids, due_at__lt=timezone.now() + RETRY_AFTER / 2)
    if running_out.exists():
        running_out.update(due_at=timezone.now() + RETRY_AFTER)


def retry_all() -> None:
    """Make failed mail, and mail that waits for its next attempt, due now."""
    Mail.objects.filter(has_failed=True).update(has_failed=False, attempts=0)
    Mail.objects.exclude(error="").update(due_at=timezone.now(), error="")


def discard_failed(older_than: dt.timedelta = KEEP_FAILED) -> None:
    Mail.objects.filter(has_failed=True, created_at__lte=timezone.now() - older_than).delete()


def send_test(address: str) -> None:
    """Send a test mail while an admin waits. Raises `Refused` with the reason if it fails."""
    text = _("This is a test. Mail from Wardroster reaches you.")
    try:
        _send(Mail(address=address, subject=_("A test from Wardroster"), text=text), _TEST_SECONDS)
    except (OSError, ValueError) as error:
        raise Refused(_describe(error)) from None


def _attempt(mail: Mail) -> None:
    stored = Mail.objects.filter(pk=mail.pk)
    if mail.error:  # Or `retry_all` would take it for one that waits.
        stored.update(error="")
    try:
        _send(mail)
    except (OSError, ValueError) as error:
        is_held_up = _stops_all_mail(error)
        most = MOST_ATTEMPTS * (_QUOTA_DAYS if _is_over_quota(error) else 1)
        has_failed = (_is_final(error) and not is_held_up) or mail.attempts >= most
        fate = "has failed" if has_failed else "will be tried again"
        logger.warning("Mail %s could not be sent, and %s: %r", mail.pk, fate, error)
        later = timezone.now() + RETRY_AFTER
        stored.update(
            error=_describe(error), has_failed=has_failed, is_held_up=is_held_up, due_at=later
        )
    else:
        stored.delete()


def _send(mail: Mail, timeout: float | None = None) -> None:
    """Send a mail, always with the same Message-ID, by which a mailbox can drop a second copy."""
    unique = salted_hmac("mail", f"{mail.pk} {mail.created_at}", algorithm="sha256").hexdigest()
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Message-ID": f"<{unique[:32]}@{punycode(domain)}>"}
    headers["Auto-Submitted"] = "auto-generated"
    connection = get_connection(timeout=timeout)
    message = EmailMessage(mail.subject, mail.text, to=[mail.address], headers=headers)
    try:
        connection.send_messages([message])
    finally:
        connection.close()


def _answer_in(error: Exception) -> tuple[int, str]:
    """The server's code and words, or 0 if it gave none."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, words = next(iter(error.recipients.values()))
        return code, words.decode(errors="replace")
    if isinstance(error, smtplib.SMTPResponseException):
        said = error.smtp_error
        return error.smtp_code, said if isinstance(said, str) else said.decode(errors="replace")
    return 0, ""


def _is_over_quota(error: Exception) -> bool:
    return bool(_SENDING_QUOTA.search(_answer_in(error)[1]))


def _stops_all_mail(error: Exception) -> bool:
    """Whether any mail would have met this error. Such mail waits, whatever the code."""
    of_this_mail = smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError | Unconfirmed
    is_the_servers = isinstance(error, OSError) and not isinstance(error, of_this_mail)
    return is_the_servers or _is_over_quota(error)


def _is_final(error: Exception) -> bool:
    is_malformed = not isinstance(error, OSError)
    return is_malformed or isinstance(error, Unconfirmed) or _answer_in(error)[0] >= 500


def _describe(error: Exception) -> str:
    code, words = _answer_in(error)
    if code:
        answer = f"{code} {words[:300]}".replace("\0", "")
        return _("The mail server answered: %(answer)s", answer=answer)
    if isinstance(error, Unconfirmed):
        return _("The mail server took it, but never answered. It may have been delivered.")
    if isinstance(error, ssl.SSLCertVerificationError):
        return _(
            "The mail server's certificate is not trusted (%(reason)s). For a private authority, "
            "set %(setting)s.",
            reason=error.verify_message,
            setting="SSL_CERT_FILE",
        )
    if isinstance(error, OSError):
        return _("There was no exchange with the mail server: %(reason)s", reason=error)
    return _("It cannot be sent to this address: %(reason)s", reason=error)

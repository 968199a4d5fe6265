"""Purging what is older than its retention period. Nothing is purged until an admin sets one."""

import datetime as dt
from collections.abc import Sequence

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.contrib.sessions.models import Session
from django.db import transaction
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import AccessEntry, Leave, LogEntry, Notice, Safeguards, User, Ward
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing


@transaction.atomic
def save_safeguards(safeguards: Safeguards, changed: Sequence[str], admin: User) -> None:
    safeguards.save()
    log.record(admin, None, log.changed(_("Safeguards"), changed))


def purge() -> None:
    limits = Safeguards.current()
    if limits.keep_notes_days:
        old = Leave.objects.filter(last__lt=_ago(limits.keep_notes_days).date()).exclude(note="")
        for ward in Ward.objects.filter(pk__in=old.values("nurse__ward")):
            with writing(ward):
                old.filter(nurse__ward=ward).update(note="")
    if limits.keep_logs_days:
        for entries in (LogEntry.objects, AccessEntry.objects, Notice.objects):
            entries.filter(at__lt=_ago(limits.keep_logs_days)).delete()
    if limits.keep_sessions_days:
        since = _ago(limits.keep_sessions_days)
        Session.objects.filter(expire_date__lt=since).delete()
        for attempts in (AccessAttempt, AccessFailureLog, AccessLog):
            attempts.objects.filter(attempt_time__lt=since).delete()


def _ago(days: int) -> dt.datetime:
    return timezone.now() - dt.timedelta(days)

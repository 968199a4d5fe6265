"""The log of who signed in, what they downloaded, and whose sickness they read."""

import datetime as dt
from collections.abc import Iterable

from axes.helpers import get_client_ip_address
from django.http import HttpRequest
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import AccessEntry, LeaveKind, LogEntry, Nurse, User

_SAME_READING = dt.timedelta(hours=1)
"""Reading the same person's records again within this time makes no further entry."""


def note(kind: AccessEntry.Kind, request: HttpRequest, user: User | None, what: str) -> None:
    who, address = user.username if user else "", get_client_ip_address(request)
    AccessEntry.objects.create(kind=kind, who=who, what=what, address=(address or "")[:45])


def note_sickness_read(user: User, posts: Iterable[Nurse]) -> None:
    if not (people := {post.person_id: post for post in posts}):
        return
    same = {"kind": AccessEntry.Kind.SICKNESS, "who": user.username}
    recent = AccessEntry.objects.filter(**same, at__gt=timezone.now() - _SAME_READING)
    noted = set(recent.values_list("about", flat=True))
    AccessEntry.objects.bulk_create(
        AccessEntry(**same, about_id=pk, what=_("Read a sickness of %(nurse)s", nurse=post))
        for pk, post in people.items()
        if pk not in noted
    )


def note_entries_read(user: User, entries: Iterable[LogEntry]) -> None:
    """Note the reading of those entries of the log that name a kind of sickness."""
    kinds = LeaveKind.objects.filter(treatment=LeaveKind.Treatment.SICKNESS).exclude(ward=None)
    names = set(kinds.values_list("name", flat=True))
    people = {entry.about_id for entry in entries if any(name in entry.what for name in names)}
    note_sickness_read(user, Nurse.objects.filter(person__in=people).exclude(person__user=user))

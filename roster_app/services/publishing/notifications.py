"""Telling people what a version or a withdrawal means for them."""

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Change, NoticeKind, Nurse, Roster, User, Version
from roster_app.services.facts.differences import Difference, by_nurse, differences
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.platform import notices
from roster_app.services.platform.notices import Letter


class Notification(NamedTuple):
    change: Change
    days: list[Difference]
    """The changed days. Empty for a withdrawal, or for the same shifts coming back after one."""


def notifications_for(nurse: Nurse, today: dt.date) -> Iterator[Notification]:
    """Each version that changed the nurse's shifts, and each withdrawal, in unended rosters."""
    for roster in nurse.ward.rosters.filter(end__gte=today):
        changes = list(Change.objects.filter(version__roster=roster).select_related("version"))
        if changes and roster.published_id is None:
            yield Notification(changes[-1], [])
            continue
        for old, new in pairwise(c for c in changes if c.kind == Change.Kind.PUBLISHED):
            days = differences(old.version.snapshot, new.version.snapshot, nurse.pk)
            if days or changes[changes.index(new) - 1].kind == Change.Kind.WITHDRAWN:
                yield Notification(new, days)


def notify_of_version(version: Version, before: Version | None) -> None:
    """Tell everyone in a first version, and for a later one those whose shifts change."""
    roster, path = version.roster, reverse("my_shifts")
    if before is None:
        for nurse_id, user in _accounts(version.nurses.values_list("pk", flat=True)):
            shifts = list(PublishedRoster(version.snapshot).assignments({nurse_id}))
            subject = _("Your shifts: %(roster)s", roster=roster)
            text = _("The roster for %(roster)s is published.", roster=roster)
            letter = Letter(subject, "published", {"version": version, "shifts": shifts})
            notices.notify([user], NoticeKind.SHIFTS, text, path, letter=letter)
        return
    changed = {
        nurse["id"]: days
        for nurse, days in by_nurse(differences(before.snapshot, version.snapshot))
    }
    for nurse_id, user in _accounts(changed):
        subject = _("Your shifts have changed: %(roster)s", roster=roster)
        letter = Letter(subject, "changed", {"version": version, "days": changed[nurse_id]})
        notices.notify([user], NoticeKind.SHIFTS, subject, path, letter=letter)


def notify_of_withdrawal(version: Version, note: str) -> None:
    subject = _("Withdrawn: %(roster)s", roster=version.roster)
    letter = Letter(subject, "withdrawn", {"version": version, "note": note})
    users = (user for _nurse_id, user in _accounts(version.nurses.values_list("pk", flat=True)))
    notices.notify(users, NoticeKind.SHIFTS, subject, reverse("my_shifts"), letter=letter)


def notify_head_nurses(roster: Roster) -> None:
    """Notify the ward's head nurses of the roster's `history_warning`."""
    subject, path = _("Please check: %(roster)s", roster=roster), roster.get_absolute_url()
    letter = Letter(subject, "notice", {"text": roster.history_warning})
    notices.notify(notices.head_nurses(roster.ward), NoticeKind.WARD, subject, path, letter=letter)


def _accounts(nurse_ids: Iterable[int]) -> list[tuple[int, User]]:
    nurses = Nurse.objects.filter(pk__in=nurse_ids).select_related("person__user")
    return [(nurse.pk, nurse.person.user) for nurse in nurses if nurse.person.user]

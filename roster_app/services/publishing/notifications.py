"""Telling people what a version or a withdrawal means for them."""

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from django.urls import reverse

from roster_app.models import Change, Nurse, Role, Roster, User, Version
from roster_app.services.platform import mail
from roster_app.services.publishing.differences import Difference, by_nurse, differences
from roster_app.services.publishing.snapshots import assignments


class Notification(NamedTuple):
    change: Change
    days: list[Difference]
    """Empty for a withdrawal, or for the same shifts coming back after one."""


def notifications_for(nurse: Nurse, today: dt.date) -> Iterator[Notification]:
    """Of the rosters that have not ended: each version that changed her shifts, or a withdrawal."""
    for roster in nurse.ward.rosters.filter(end__gte=today):
        changes = list(Change.objects.filter(version__roster=roster).select_related("version"))
        if changes and roster.published_id is None:
            yield Notification(changes[-1], [])
            continue
        for old, new in pairwise(c for c in changes if c.kind == Change.Kind.PUBLISHED):
            days = differences(old.version.snapshot, new.version.snapshot, nurse.pk)
            if days or changes[changes.index(new) - 1].kind == Change.Kind.WITHDRAWN:
                yield Notification(new, days)


def tell_of_version(version: Version, before: Version | None) -> None:
    """A first version is news to everyone in it; a later one, to those whose shifts change."""
    roster, path = version.roster, reverse("my_shifts")
    if before is None:
        for nurse_id, user in _accounts(version.nurses.values_list("pk", flat=True)):
            shifts = list(assignments(version.snapshot, {nurse_id}))
            subject = f"Your shifts: {roster}"
            mail.post(user, subject, "published", path, version=version, shifts=shifts)
        return
    changed = {
        nurse["id"]: days
        for nurse, days in by_nurse(differences(before.snapshot, version.snapshot))
    }
    for nurse_id, user in _accounts(changed):
        subject = f"Your shifts have changed: {roster}"
        mail.post(user, subject, "changed", path, version=version, days=changed[nurse_id])


def tell_of_withdrawal(version: Version, note: str) -> None:
    subject = f"Withdrawn: {version.roster}"
    for _, user in _accounts(version.nurses.values_list("pk", flat=True)):
        mail.post(user, subject, "withdrawn", reverse("my_shifts"), version=version, note=note)


def tell_head_nurses(roster: Roster) -> None:
    heads = User.objects.filter(memberships__ward=roster.ward, memberships__role=Role.HEAD_NURSE)
    for user in heads:
        path = roster.get_absolute_url()
        mail.post(user, f"Please check: {roster}", "history_warning", path, roster=roster)


def _accounts(nurse_ids: Iterable[int]) -> list[tuple[int, User]]:
    nurses = Nurse.objects.filter(pk__in=nurse_ids).select_related("user")
    return [(nurse.pk, nurse.user) for nurse in nurses if nurse.user]

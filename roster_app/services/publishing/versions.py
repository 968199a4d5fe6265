"""Freezing a draft as the next version, and withdrawing a roster."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction
from django.db.models import Max

from roster_app.models import Change, Job, Roster, User, Version
from roster_app.services.errors import Refused
from roster_app.services.optimisation import jobs
from roster_app.services.platform import log
from roster_app.services.publishing import notifications
from roster_app.services.publishing.snapshots import digest_of, take_snapshot
from roster_app.services.rosters import periods
from roster_app.services.rosters.editing import locked_roster
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import counted

LAST_DAYS = 7
"""A change in these is always told to the next roster; an earlier one, if it alters its score."""


@transaction.atomic
def publish(
    roster: Roster,
    user: User | None,
    revision: int,
    note: str = "",
    reason: str = "",
    *,
    seen: str = "",
    tell_nurses: bool = True,
) -> Version:
    """`revision` and the snapshot's digest `seen` are those of what she looked at."""
    roster = locked_roster(roster)
    scored, before = ScoredRoster(roster), roster.published
    snapshot = take_snapshot(scored)
    if roster.revision != revision or seen not in ("", digest_of(snapshot)):
        raise Refused("The roster has changed since you looked at it. Please check it again.")
    jobs.leave_batch(roster)
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused("The optimiser is still working on this roster. Wait for it, or stop it.")
    if before and before.snapshot == snapshot:
        roster.is_draft = False
        roster.save(update_fields=["is_draft"])
        return before
    if scored.score.hard and not reason.strip():
        raise Refused(
            "A rule is broken or a shift is unfilled. Say why it is published all the same."
        )
    version = roster.versions.create(
        number=roster.versions.count() + 1,
        published_by=log.name_of(user),
        note=note,
        reason=reason if scored.score.hard else "",
        hard=scored.score.hard,
        penalty=scored.score.penalty,
        snapshot=snapshot,
        totals=_totals(scored),
    )
    version.nurses.set(scored.compiled.nurses)
    with _rescoring_the_next(roster, f"Version {version.number} of {roster.period} was published"):
        roster.published, roster.is_draft, roster.history_warning = version, False, ""
        roster.save(update_fields=["published", "is_draft", "history_warning"])
    roster.jobs.update(reviewed=True)
    log.record(user, roster.ward, f"Published version {version.number} of {roster.period}")
    if tell_nurses:
        notifications.tell_of_version(version, before)
    _add_to_feed(version, Change.Kind.PUBLISHED, user, note)
    return version


@transaction.atomic
def withdraw(roster: Roster, user: User, number: int, note: str) -> None:
    """Its versions are kept, and its cells are a draft again."""
    roster = locked_roster(roster)
    if (version := roster.published) is None or version.number != number:
        raise Refused(f"Version {number} is no longer the published one. Please look again.")
    with _rescoring_the_next(roster, f"The roster for {roster.period} was withdrawn"):
        roster.published, roster.is_draft = None, True
        roster.save(update_fields=["published", "is_draft"])
    log.record(user, roster.ward, f"Withdrew version {number} of {roster.period}: {note}")
    notifications.tell_of_withdrawal(version, note)
    _add_to_feed(version, Change.Kind.WITHDRAWN, user, note)


def _totals(scored: ScoredRoster) -> dict[str, dict[str, Any]]:
    return {
        str(nurse.pk): totals._asdict()
        | {
            "share": nurse.share,
            "hours_over": 0 if totals.target_hours is None else totals.hours - totals.target_hours,
        }
        for nurse, totals in zip(scored.compiled.nurses, scored.totals, strict=True)
    }


def _add_to_feed(version: Version, kind: Change.Kind, user: User | None, note: str) -> None:
    """The last step before the commit, as every other ward's publishing waits for it.

    Without the lock, a later id could be committed first, and a client that read it would never
    see the earlier one. SQLite has only one writer anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Change._meta.db_table} IN EXCLUSIVE MODE")
    # By the clock, so that a restored backup never gives out an id that a client has seen.
    latest = Change.objects.aggregate(id=Max("id", default=0))["id"]
    number = max(latest + 1, time.time_ns() // 10**6)
    Change.objects.create(id=number, version=version, kind=kind, who=log.name_of(user), note=note)


@contextmanager
def _rescoring_the_next(roster: Roster, event: str) -> Iterator[None]:
    """Around a change to what is published, which is the history of the rosters after it."""
    following = roster.ward.rosters.filter(start=roster.end + periods.ONE_DAY).first()
    before = ScoredRoster(following) if following else None
    yield
    roster.ward.invalidate_cache()
    if following is None or before is None or before.is_empty:
        return
    after = ScoredRoster(following)
    if _last_days(before) == _last_days(after) and before.score.cost == after.score.cost:
        return
    broken = sum(violation.hard > 0 for violation in after.score.violations)
    following.history_warning = (
        f"{event}, which changes the days before {following.period}. Rescored, it breaks "
        f"{counted(broken, 'rule') if broken else 'no rule'}, and its penalty is "
        f"{after.score.penalty} (it was {before.score.penalty})."
    )
    following.save(update_fields=["history_warning"])
    log.record(None, roster.ward, following.history_warning)
    notifications.tell_head_nurses(following)


def _last_days(scored: ScoredRoster) -> list[tuple[str, ...]]:
    return [nurse.history[-LAST_DAYS:] for nurse in scored.model.problem.nurses]

"""Publishing a draft as the next version, and withdrawing a roster."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction
from django.db.models import Max

from roster_app.i18n import _, ngettext
from roster_app.models import Change, Job, Roster, User, Version
from roster_app.services.errors import Refused
from roster_app.services.optimisation import jobs
from roster_app.services.platform import log
from roster_app.services.publishing import notifications
from roster_app.services.publishing.snapshots import digest_of, take_snapshot
from roster_app.services.rosters import periods
from roster_app.services.rosters.editing import locked_roster
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import join_parts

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
    digest: str = "",
    tell_nurses: bool = True,
) -> Version:
    """Store the draft as the next version.

    `revision` and the snapshot's `digest` are those of the draft that the person checked.
    """
    roster = locked_roster(roster)
    scored, before = ScoredRoster(roster), roster.published
    snapshot = take_snapshot(scored)
    if roster.revision != revision or digest not in ("", digest_of(snapshot)):
        raise Refused(_("The roster has changed since you looked at it. Please check it again."))
    jobs.leave_batch(roster)
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused(_("The optimiser is still working on this roster. Wait for it, or stop it."))
    if before and before.snapshot == snapshot:
        roster.is_draft = False
        roster.save(update_fields=["is_draft"])
        return before
    if scored.score.hard and not reason.strip():
        raise Refused(
            _("A rule is broken or a shift is unfilled. Say why it is published all the same.")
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
    event = _(
        "Version %(number)s of %(period)s was published.",
        number=version.number,
        period=roster.period,
    )
    with _rescoring_the_next(roster, event):
        roster.published, roster.is_draft, roster.history_warning = version, False, ""
        roster.save(update_fields=["published", "is_draft", "history_warning"])
    roster.jobs.update(reviewed=True)
    log.record(
        user,
        roster.ward,
        _(
            "Published version %(number)s of %(period)s",
            number=version.number,
            period=roster.period,
        ),
    )
    if tell_nurses:
        notifications.notify_of_version(version, before)
    _add_to_feed(version, Change.Kind.PUBLISHED, user, note)
    return version


@transaction.atomic
def withdraw(roster: Roster, user: User, number: int, note: str) -> None:
    """Make a published roster a draft again. Its versions are kept."""
    roster = locked_roster(roster)
    if (version := roster.published) is None or version.number != number:
        raise Refused(
            _(
                "Version %(number)s is no longer the published one. Please look again.",
                number=number,
            )
        )
    event = _("The roster for %(period)s was withdrawn.", period=roster.period)
    with _rescoring_the_next(roster, event):
        roster.published, roster.is_draft = None, True
        roster.save(update_fields=["published", "is_draft"])
    log.record(
        user,
        roster.ward,
        _(
            "Withdrew version %(number)s of %(period)s: %(note)s",
            number=number,
            period=roster.period,
            note=note,
        ),
    )
    notifications.notify_of_withdrawal(version, note)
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
    """Append to the change feed. Call it last, as other wards' publishing waits for the commit.

    Without the lock, a later id could be committed first, and a client that read it would never
    see the earlier one. SQLite has only one writer anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Change._meta.db_table} IN EXCLUSIVE MODE")
    # By the clock, so that a restored backup never gives out an id that a client has digest.
    latest = Change.objects.aggregate(id=Max("id", default=0))["id"]
    number = max(latest + 1, time.time_ns() // 10**6)
    Change.objects.create(id=number, version=version, kind=kind, who=log.name_of(user), note=note)


@contextmanager
def _rescoring_the_next(roster: Roster, event: str) -> Iterator[None]:
    """Wraps a change to what is published, and warns the next roster if its history changes."""
    following = roster.ward.rosters.filter(start=roster.end + periods.ONE_DAY).first()
    before = ScoredRoster(following) if following else None
    yield
    roster.ward.invalidate_cache()
    if following is None or before is None or before.is_empty:
        return
    after = ScoredRoster(following)
    if _last_days(before) == _last_days(after) and before.score.cost == after.score.cost:
        return
    following.history_warning = _history_warning(event, before, after)
    following.save(update_fields=["history_warning"])
    log.record(None, roster.ward, following.history_warning)
    notifications.notify_head_nurses(following)


def _history_warning(event: str, before: ScoredRoster, after: ScoredRoster) -> str:
    cause = _("This changes the days before %(period)s.", period=after.roster.period)
    penalties = {"after": after.score.penalty, "before": before.score.penalty}
    if broken := sum(violation.hard > 0 for violation in after.score.violations):
        effect = ngettext(
            "Rescored, it breaks %(count)s rule, and its penalty is %(after)s (it was %(before)s).",
            "Rescored, it breaks %(count)s rules, and its penalty is %(after)s "
            "(it was %(before)s).",
            broken,
            **penalties,
        )
    else:
        effect = _(
            "Rescored, it breaks no rule, and its penalty is %(after)s (it was %(before)s).",
            **penalties,
        )
    return join_parts((event, cause, effect), " ")


def dismiss_history_warning(roster: Roster) -> None:
    Roster.objects.filter(pk=roster.pk).update(history_warning="")


def _last_days(scored: ScoredRoster) -> list[tuple[str, ...]]:
    return [nurse.history[-LAST_DAYS:] for nurse in scored.model.problem.nurses]

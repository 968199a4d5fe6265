"""Publishing a draft as the next version, and withdrawing a roster."""

import time
from typing import Any

from django.db import connection
from django.db.models import Max

from roster_app.i18n import _
from roster_app.models import Change, Job, Roster, User, Version
from roster_app.services.cover import past
from roster_app.services.drafts import jobs
from roster_app.services.drafts.closing_rounds import close_rounds
from roster_app.services.drafts.editing import locked_roster
from roster_app.services.errors import Refused
from roster_app.services.facts.differences import differences
from roster_app.services.facts.snapshots import Snapshot, is_same
from roster_app.services.facts.timeline import PublishedVersion
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from roster_app.services.problems.draft_snapshots import digest_of, take_snapshot
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import away_days, notifications, warnings
from roster_app.services.publishing.lapsing import lapse_overtaken
from solver.scoring import carried_forward


@writing()
def publish(
    roster: Roster,
    user: User | None,
    revision: int,
    note: str = "",
    reason: str = "",
    *,
    digest: str = "",
    as_worked: bool = False,
) -> Version:
    """Store the draft as the next version.

    `revision` and the snapshot's `digest` are those of the draft that the person checked.
    `as_worked` is for imported history, of which nurses are told only if it corrects a version.
    """
    roster = locked_roster(roster)
    close_rounds(roster)
    scored, before = ScoredRoster(roster), roster.published
    snapshot = take_snapshot(scored)
    if roster.revision != revision or digest not in ("", digest_of(snapshot)):
        raise Refused(_("The roster has changed since you looked at it. Please check it again."))
    jobs.leave_batch(roster)
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused(_("The optimiser is still working on this roster. Wait for it, or stop it."))
    if before and is_same(before.snapshot, snapshot):
        roster.is_draft = False
        roster.save(update_fields=["is_draft"])
        return before
    needs_reason = bool(scored.score.hard or Eligibility(scored).impossible_shifts())
    if needs_reason and not reason.strip():
        raise Refused(
            _("A rule is broken or a shift is unfilled. Say why it is published all the same.")
        )
    last = roster.versions.last()
    version = roster.versions.create(
        number=roster.versions.count() + 1,
        published_by=log.name_of(user),
        note=note,
        reason=reason if needs_reason else "",
        hard=scored.score.hard,
        penalty=scored.score.penalty,
        snapshot=snapshot,
        totals=with_marks(totals_of(scored, as_worked=as_worked), away_days.of_draft(scored, last)),
    )
    version.nurses.set(scored.compiled.nurses)
    event = _(
        "Version %(number)s of %(period)s was published.",
        number=version.number,
        period=roster.period,
    )
    with warnings.rescoring_neighbours(roster, event):
        roster.published, roster.is_draft, roster.history_warning = version, False, ""
        roster.save(update_fields=["published", "is_draft", "history_warning"])
    recount_cover(roster, last.snapshot if last else None)
    past.settle(roster.ward)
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
    if before or not as_worked:
        notifications.notify_of_version(version, before)
    lapse_overtaken(roster)
    add_to_feed(version, Change.Kind.PUBLISHED, user, note)
    return version


@writing()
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
    with warnings.rescoring_neighbours(roster, event):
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
    lapse_overtaken(roster)
    add_to_feed(version, Change.Kind.WITHDRAWN, user, note)


def recount_cover(roster: Roster, before: Snapshot | None) -> None:
    """Count the cover again of the past days that the new live version has changed."""
    changes = differences(before, roster.live_version.snapshot) if before else []
    if dates := {change.date for change in changes if change.date < roster.ward.today}:
        rosters = Roster.objects.filter(pk=roster.pk)
        past.recount(roster.ward, rosters, lambda date, _old, _new: date in dates)


def with_marks(totals: dict[str, Any], marks: dict[int, away_days.Marks]) -> dict[str, Any]:
    """The totals with each post's marks of absences, where it has any."""
    marked = {str(post): own for post, own in marks.items() if any(own.values())}
    plain = (
        {key: n for key, n in own.items() if key not in ("taken", "away")}
        for own in totals.values()
    )
    return {post: {**own, **marked.get(post, {})} for post, own in zip(totals, plain, strict=True)}


def totals_of(scored: ScoredRoster, *, as_worked: bool = False) -> dict[str, dict[str, Any]]:
    """Each nurse's totals, by id, as a version stores them.

    Hours fall due for everyone in a planned roster's first version. Someone who is on no imported
    sheet, or was added since, owes none until given a shift.
    """
    last, compiled = scored.roster.versions.last(), scored.compiled
    if last:
        counted = PublishedVersion(last).counted
    else:
        counted = set() if as_worked else set(compiled.position)
    over_share = carried_forward(scored.model, scored.grid)
    return {
        str(nurse.pk): totals._asdict()
        | {
            "share": share,
            "counts_hours": nurse.pk in counted or any(row),
            "over_share": over_share[str(nurse.pk)],
        }
        for nurse, share, totals, row in zip(
            compiled.nurses, compiled.shares, scored.totals, scored.grid, strict=True
        )
    }


def add_to_feed(version: Version, kind: Change.Kind, user: User | None, note: str) -> None:
    """Append to the change feed. Call it last, as other wards' publishing waits for the commit.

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

"""Changing a few published cells at once, as a new version, without publishing the draft."""

from collections.abc import Collection

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Change, NoticeKind, Nurse, Roster, User, Version
from roster_app.models.live import Amendment, Cause
from roster_app.services.drafts import editing
from roster_app.services.drafts.editing import Contents
from roster_app.services.errors import Refused
from roster_app.services.facts.differences import by_nurse, differences
from roster_app.services.facts.snapshots import Key, Snapshot
from roster_app.services.platform import log
from roster_app.services.platform.notices import notify
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.live_roster import Cells, LiveRoster, published_now
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import away_days, versions, warnings
from roster_app.services.publishing.lapsing import lapse_overtaken
from solver.i18n import format_list, join_parts


@writing()
def amend(
    roster: Roster, cells: Cells, cause: Cause, user: User | None, *, tell: bool = True
) -> Version:
    """Publish the live version with these cells changed, and change them in the draft too.

    It checks no rule. With `tell`, those affected get a notice.
    Neither the version nor the feed names `user`, whose name would give the cause away.
    """
    lock(roster.ward)
    roster = published_now(roster)
    before, after = roster.live_version, LiveRoster(roster, cells=cells)
    snapshot, posts = _amended(before.snapshot, after), {post for post, _day in cells}
    listed = {str(row["id"]) for row in snapshot["nurses"]}
    marks = away_days.of_amendment(before, cells, cause)
    totals = versions.with_marks(before.totals | versions.totals_of(after), marks)
    was_draft, overwritten = roster.is_draft, _take_up(after, cells)
    version = roster.versions.create(
        number=roster.versions.count() + 1,
        published_by=log.name_of(None),
        reason=before.reason,
        hard=after.score.hard,
        penalty=after.score.penalty,
        snapshot=snapshot,
        totals={post: own for post, own in totals.items() if post in listed},
    )
    version.nurses.set([*before.nurses.values_list("pk", flat=True), *posts])
    Amendment.objects.create(version=version, cause=cause, who=log.name_of(user)).nurses.set(posts)
    event = _(
        "Version %(number)s of %(period)s was published.",
        number=version.number,
        period=roster.period,
    )
    is_draft = was_draft and bool(differences(snapshot, take_snapshot(ScoredRoster(roster))))
    with warnings.checking_neighbours(roster, event, cells):
        # The revision rises even if the draft had these cells, so that older pages are stale.
        roster.published, roster.is_draft, roster.revision = version, is_draft, roster.revision + 1
        roster.save(update_fields=["published", "is_draft", "revision"])
    versions.recount_cover(roster, before.snapshot)
    log.record(user, roster.ward, event)
    if overwritten:
        _warn_of_overwriting(after, overwritten)
    if tell:
        _tell(before.snapshot, snapshot, user)
    lapse_overtaken(roster, after)
    versions.add_to_feed(version, Change.Kind.PUBLISHED, None, "")
    return version


def unchanged_since(roster: Roster, revision: int) -> LiveRoster:
    """Lock and read the live roster, or refuse if it has left the revision that a page showed."""
    lock(roster.ward)
    if (roster := published_now(roster)).revision != revision:
        raise Refused(_("The roster has changed since this was checked. Please look again."))
    return LiveRoster(roster)


def planned_otherwise(live: LiveRoster, keys: Collection[Key]) -> list[Key]:
    """Find which of these cells differ between the draft and what is published."""
    drafted = editing.contents_of(live.roster, {post for post, _day in keys})
    compiled = live.compiled
    return [
        (post, day)
        for post, day in keys
        if compiled.with_role_names(drafted.get((post, day), Contents()).duty)
        != compiled.with_role_names(compiled.with_role_keys(live.published.row(post)[day]))
    ]


def _amended(old: Snapshot, after: LiveRoster) -> Snapshot:
    """The old snapshot with the new cells, and any row or shift they need. Names and times stay."""
    new, listed = take_snapshot(after), {row["id"] for row in old["nurses"]}
    rows = [row.copy() for row in old["nurses"]]
    rows += [row for row in new["nurses"] if row["id"] not in listed and any(row["cells"])]
    for row in rows:
        row["cells"] = list(map(str, after.rows[row["id"]]))
    duties = {duty for row in after.rows.values() for duty in row}
    used = {key for duty in duties for key in duty.shifts}
    added = {key: shift for key, shift in new["shifts"].items() if key in used}
    amended: Snapshot = {
        **old,
        "split_duties": old["split_duties"] or any(duty.is_split for duty in duties),
        "shifts": added | old["shifts"],
        "nurses": rows,
    }
    amended.pop("unknown_days", None)
    if after.unknown_days:
        amended["unknown_days"] = list(after.unknown_days)
    return amended


def _take_up(after: LiveRoster, cells: Cells) -> list[Key]:
    """Write the cells to the draft, and return those in which it had planned a third thing.

    It makes no undo entry: older entries and a running job leave a cell alone once it has changed.
    """
    current = editing.contents_of(after.roster, {post for post, _day in cells})
    wanted = {}
    for key, cell in cells.items():
        contents = current.get(key, Contents())
        duty, locked = after.compiled.with_role_keys(cell), contents.locked and bool(cell)
        wanted[key] = contents._replace(duty=duty, locked=locked)
    overwritten = [
        key
        for key in planned_otherwise(after, cells)
        if current.get(key, Contents()).duty != wanted[key].duty
    ]
    editing.write(after.roster, current, wanted)
    return overwritten


def _warn_of_overwriting(after: LiveRoster, keys: list[Key]) -> None:
    names = dict(Nurse.objects.filter(pk__in=dict(keys)).values_list("pk", "name"))
    places = [
        _("%(nurse)s on %(date)s", nurse=names[post], date=after.roster.dates[day])
        for post, day in keys
    ]
    warning = _(
        "A change to the published roster has replaced what the draft had for %(cells)s.",
        cells=format_list(places),
    )
    warnings.warn(after.roster, warning)


def _tell(old: Snapshot, new: Snapshot, user: User | None) -> None:
    """Notify each person whose shifts have changed, of their own days only."""
    changed = {nurse["id"]: days for nurse, days in by_nurse(differences(old, new))}
    for post in Nurse.objects.filter(pk__in=changed).select_related("person__user"):
        text = _(
            "Your shifts on %(ward)s have changed. %(days)s.",
            ward=new["ward"],
            days=join_parts([day.sentence for day in changed[post.pk]], "; "),
        )
        if post.person.user != user:
            notify([post.person.user], NoticeKind.SHIFTS, text, reverse("my_shifts"))

"""The reports about rosters as wholes: how far ahead they were published, and what changed."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from django.db.models import Count, Q
from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models import Cause, Roster, Version
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Key, Snapshot
from roster_app.services.platform.batches import in_batches
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Column, Report, Row
from solver.problem import Duty

_GOOD_NOTICE_DAYS = 42
_CAUSES = (
    (Cause.SICK_CALL, Cause.ABSENCE, Cause.POST_ENDED),
    (Cause.SWAP,),
    (Cause.CLAIM, Cause.COVER, Cause.LOAN),
    (None,),
)
"""The columns of changes. A version that a head nurse published from the draft has no cause."""


def notice(scope: Scope) -> Report:
    firsts = Version.objects.filter(roster__in=scope.rosters, number=1)
    published_at = dict(firsts.values_list("roster", "published_at"))
    ahead = {}
    for roster in scope.rosters:
        date = published_at[roster.pk].astimezone(scope.wards[roster.ward_id].zone).date()
        if date <= roster.end:
            ahead[roster] = (roster.start - date).days

    def cells(rosters: Iterable[Roster]) -> list[Cell]:
        days = [ahead[roster] for roster in rosters]
        if not days:
            return [0, 0, None, None]
        in_time = sum(number >= _GOOD_NOTICE_DAYS for number in days)
        return [len(days), in_time, min(days), statistics.fmean(days)]

    total = Row([_("In all"), *cells(ahead)])
    average = round(total.number(-1))
    return Report(
        title=_("How far ahead rosters were published"),
        headline=ngettext(
            "%(count)s day ahead on average", "%(count)s days ahead on average", average
        )
        if average >= 0
        else ngettext("%(count)s day late on average", "%(count)s days late on average", -average),
        note=_(
            "From its first version to its first day, for each roster that touches these dates. "
            "One that was entered after its last day is history, and is left out."
        ),
        columns=[
            Column(_heading(scope)),
            Column(_("Rosters")),
            Column(_("Six weeks ahead or more")),
            Column(_("Fewest days ahead")),
            Column(_("Days ahead on average"), "main"),
        ],
        rows=[Row([label, *cells(own)], path) for label, path, own in _grouped(scope, ahead)],
        total=total,
    )


def changes(scope: Scope) -> Report:
    later = Version.objects.filter(roster__in=scope.rosters, number__gt=1).order_by()
    causes: dict[int, Counter[str | None]] = defaultdict(Counter)
    for pk, cause, count in later.values_list("roster", "amendment__cause").annotate(Count("pk")):
        causes[pk][cause] = count
    moved = dict(_days_changed(scope, [roster for roster in scope.rosters if roster.pk in causes]))

    def cells(rosters: list[Roster]) -> list[Cell]:
        counts = [sum(causes[r.pk][cause] for r in rosters for cause in own) for own in _CAUSES]
        return [sum(moved.get(roster.pk, 0) for roster in rosters), *counts, sum(counts)]

    total = Row([_("In all"), *cells(scope.rosters)])
    return Report(
        title=_("Changes after publishing"),
        headline=ngettext("%(count)s change", "%(count)s changes", total.number(-1)),
        note=_(
            "Every version after the first is one change, for each roster that touches these "
            "dates. A person's day has changed if it is no longer what was first published."
        ),
        columns=[
            Column(_heading(scope)),
            Column(_("People's days changed")),
            Column(_("Sickness and leave"), "bad"),
            Column(_("Swaps"), "main"),
            Column(_("Open shifts filled"), "pale"),
            Column(_("Published again"), "second"),
            Column(_("Changes")),
        ],
        rows=[
            Row([label, *cells(own)], path) for label, path, own in _grouped(scope, scope.rosters)
        ],
        total=total,
    )


def _days_changed(scope: Scope, rosters: list[Roster]) -> Iterator[tuple[int, int]]:
    """Each roster's id, and how many cells on the scope's dates differ from its first version."""
    by_id = {roster.pk: roster for roster in rosters}
    ends = Q(number=1) | Q(live_for__isnull=False)
    versions = Version.objects.filter(ends, roster__in=rosters).order_by("roster", "number")
    snapshots = in_batches(versions.values_list("roster", "snapshot"), 100)
    for pk, own in groupby(snapshots, lambda version: version[0]):
        cells, dates = [_cells(snapshot) for _pk, snapshot in own], by_id[pk].dates
        changed = {place for place, _cell in cells[0] ^ cells[-1]}
        yield pk, sum(scope.first <= dates[day] <= scope.last for _post, day in changed)


def _cells(snapshot: Snapshot) -> set[tuple[Key, Duty]]:
    roster = PublishedRoster(snapshot)
    rows = ((post, roster.row(post)) for post in roster.nurses)
    return {((post, day), duty) for post, row in rows for day, duty in enumerate(row) if duty}


def _heading(scope: Scope) -> str:
    return _("Roster") if scope.is_of_one_ward else _("Ward")


def _grouped(scope: Scope, rosters: Iterable[Roster]) -> list[tuple[str, str, list[Roster]]]:
    """Group rosters by ward or, for one ward, singly. Each group has a label and an address."""
    if scope.is_of_one_ward:
        return [(r.period, reverse("versions", args=[r.pk]), [r]) for r in rosters]
    of_ward: dict[int, list[Roster]] = defaultdict(list)
    for roster in rosters:
        of_ward[roster.ward_id].append(roster)
    return [(group.label, group.path, of_ward[group.ward_id]) for group in scope.groups]

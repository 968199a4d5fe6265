"""Published shifts that an absence or the end of a post has displaced."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable

from roster_app.i18n import _, ngettext
from roster_app.models import Cell, Nurse, RecordedTime, Roster, User
from roster_app.services.drafts import editing
from roster_app.services.facts.employment import employments
from roster_app.services.facts.timeline import PublishedShift, Timeline
from roster_app.services.hours.ledger import hours_lost
from roster_app.services.publishing import warnings
from solver.i18n import format_date, format_date_range, format_list, join_parts


def open_displaced_shifts(
    person_ids: Iterable[int], first: dt.date, last: dt.date, user: User | None
) -> None:
    """On every ward, open these people's shifts that they can no longer work, and flag the roster.

    Only the draft changes: what is published stays until the next version. A shift that part of a
    day's absence cuts into is flagged and left in place, as is one whose real times are recorded.
    """
    timeline = Timeline(employments(person_ids), first, last)
    records = RecordedTime.objects.filter(
        nurse__person__in=timeline.people, date__range=(first, last)
    )
    worked = set(records.values_list("nurse", "date"))
    posts = {post.pk: post for person in timeline.people.values() for post in person.posts}

    def is_gone(post: Nurse, date: dt.date) -> bool:
        whole_days = (a for a in timeline.absences[post.person_id] if not a.is_part_of_day)
        is_away = not post.holds_on(date) or any(leave.covers(date) for leave in whole_days)
        return is_away and (post.pk, date) not in worked

    def is_cut(post: Nurse, shift: PublishedShift) -> bool:
        absences = (a for a in timeline.absences[post.person_id] if a.covers(shift.date))
        return any(leave.is_part_of_day and hours_lost(shift, leave) for leave in absences)

    flagged: dict[int, dict[Nurse, list[dt.date]]] = defaultdict(lambda: defaultdict(list))
    for post in posts.values():
        for shift in timeline.shifts(post, first, last):
            if is_gone(post, shift.date) or is_cut(post, shift):
                flagged[shift.roster_id][post].append(shift.date)
    cleared: dict[int, list[tuple[int, dt.date]]] = defaultdict(list)
    cells = Cell.objects.filter(nurse__in=posts, date__range=(first, last)).exclude(duty="")
    for roster_id, post_id, date in cells.exclude(roster__published=None).values_list(
        "roster", "nurse", "date"
    ):
        if is_gone(posts[post_id], date):
            cleared[roster_id].append((post_id, date))
    for roster_id in sorted({*flagged, *cleared}):
        roster = Roster.objects.select_related("ward").get(pk=roster_id)
        _clear(roster, cleared[roster_id], user)
        if flagged[roster_id]:
            warnings.warn(roster, _warning(flagged[roster_id]))


def _clear(roster: Roster, cells: list[tuple[int, dt.date]], user: User | None) -> None:
    current = editing.contents_of(roster, {post for post, _date in cells})
    keys = [(post, (date - roster.start).days) for post, date in cells]
    wanted = {key: current[key]._replace(duty="", locked=False) for key in keys}
    editing.record_changes(roster, user, current, wanted)


def _warning(days: dict[Nurse, list[dt.date]]) -> str:
    """It never says why, since a ward that has only borrowed the person reads it too."""
    sentences = (
        ngettext(
            "%(nurse)s can no longer work the published shift on %(dates)s.",
            "%(nurse)s can no longer work the published shifts on %(dates)s.",
            len(dates),
            nurse=nurse,
            dates=format_list(map(format_date, dates))
            if len(dates) < 4
            else format_date_range(dates[0], dates[-1]),
        )
        for nurse, dates in days.items()
    )
    return join_parts((*sentences, _("Find cover, and publish again.")), " ")

"""Taking people off the published shifts that an absence, or the end of a post, displaces."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _, ngettext
from roster_app.models import Cell, LeaveKind, NoticeKind, Nurse, Roster, User
from roster_app.models.live import Cause
from roster_app.services.drafts import editing
from roster_app.services.facts.attendance import cuts_into, takes
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.snapshots import Key
from roster_app.services.facts.timeline import Timeline
from roster_app.services.platform.notices import head_nurses, notify
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import compiled_rules_for
from roster_app.services.publishing import warnings
from roster_app.services.publishing.amendments import amend
from solver.i18n import format_date, format_date_range, format_list, join_parts
from solver.problem import Duty

Shifts = dict[int, dict[Nurse, list[Assignment]]]
"""Shifts by their roster's id, and then by post."""


@writing()
def take_off(person_ids: Iterable[int], first: dt.date, last: dt.date, user: User | None) -> None:
    """On every ward, publish again without the shifts that these people miss between the dates.

    A shift that an absence only cuts into stays, and its roster is marked "Please check".
    """
    since, until = first - ONE_DAY, min(last, dt.date.max - ONE_DAY) + ONE_DAY
    timeline = Timeline(employments(person_ids), since, until)
    posts = [post for person in timeline.people.values() for post in person.posts]
    missed, cut = (
        shifts_by_roster(timeline, posts, first, last, timeline.misses),
        shifts_by_roster(timeline, posts, since, until, partial(_is_cut, timeline, first, last)),
    )
    for roster in Roster.objects.select_related("ward").filter(pk__in=missed):
        _publish_without(roster, missed[roster.pk], timeline, user)
    _clear_drafts(posts, first, last, user)
    for roster in Roster.objects.select_related("ward").filter(pk__in=cut):
        warnings.warn(roster, _cut_warning(cut[roster.pk]))


def shifts_by_roster(
    timeline: Timeline,
    posts: Iterable[Nurse],
    first: dt.date,
    last: dt.date,
    is_wanted: Callable[[Nurse, Assignment], bool],
) -> Shifts:
    found: Shifts = defaultdict(lambda: defaultdict(list))
    for post in posts:
        for shift in timeline.shifts(post, first, last):
            if is_wanted(post, shift):
                found[shift.roster_id][post].append(shift)
    return found


def _is_cut(
    timeline: Timeline, first: dt.date, last: dt.date, post: Nurse, shift: Assignment
) -> bool:
    """Whether an absence cuts into a shift. A whole day's does not count once the night is over."""
    return not timeline.misses(post, shift) and any(
        cuts_into(leave, shift.date, shift.minutes)
        and (leave.is_part_of_day or shift.end > timezone.now())
        for leave in timeline.absences[post.person_id]
        if leave.first <= last and first <= leave.last
    )


def _publish_without(
    roster: Roster, missed: dict[Nurse, list[Assignment]], timeline: Timeline, user: User | None
) -> None:
    """Make one version for each cause, and tell the head nurses."""
    by_cause: dict[Cause, dict[Key, Duty]] = defaultdict(dict)
    for post, shifts in missed.items():
        (published,) = (own for own in timeline.rosters_of(post) if own.id == roster.pk)
        left = timeline.attended_row(post, published)
        for shift in shifts:
            day = (shift.date - roster.start).days
            by_cause[_cause(timeline, post, shift)][post.pk, day] = left[day]
    for cause, cells in by_cause.items():
        amend(roster, cells, cause, user)
    for post, shifts in missed.items():
        # It never says why, since a ward that has only borrowed the person reads it too.
        if shifts[-1].date >= roster.ward.today - ONE_DAY:
            text = _(
                "%(nurse)s is off the roster of %(ward)s: %(dates)s.",
                nurse=post,
                ward=roster.ward,
                dates=format_date_range(shifts[0].date, shifts[-1].date),
            )
            others = (head for head in head_nurses(roster.ward) if head != user)
            notify(others, NoticeKind.WARD, text, reverse("open_shifts", args=[roster.pk]))


def _cause(timeline: Timeline, post: Nurse, shift: Assignment) -> Cause:
    if not post.holds_on(shift.date):
        return Cause.POST_ENDED
    is_sickness = any(
        leave.kind.treatment == LeaveKind.Treatment.SICKNESS
        for leave in timeline.absences[post.person_id]
        if takes(leave, shift.date, shift.minutes)
    )
    return Cause.SICK_CALL if is_sickness and not post.is_guest else Cause.ABSENCE


def _clear_drafts(posts: list[Nurse], first: dt.date, last: dt.date, user: User | None) -> None:
    """Clear the missed shifts that only the draft of a published roster has."""
    cells = Cell.objects.filter(nurse__in=posts, date__range=(first, last)).exclude(duty="")
    drafts = Roster.objects.filter(pk__in=cells.values("roster"), is_draft=True)
    for roster in drafts.exclude(published=None).select_related("ward"):
        current, compiled = (
            editing.contents_of(roster, (p.pk for p in posts)),
            compiled_rules_for(roster),
        )
        wanted = {}
        for (post, day), contents in current.items():
            missed = compiled.missed.get((compiled.position.get(post, -1), day), ())
            left = str(Duty.parse(contents.duty).without(missed))
            if left != contents.duty and first <= roster.dates[day] <= last:
                wanted[post, day] = contents._replace(duty=left, locked=False)
        editing.record_changes(roster, user, current, wanted)


def _cut_warning(shifts: dict[Nurse, list[Assignment]]) -> str:
    sentences = (
        ngettext(
            "%(nurse)s is away for part of the published shift on %(dates)s.",
            "%(nurse)s is away for part of the published shifts on %(dates)s.",
            len(own),
            nurse=post,
            dates=_dates(own),
        )
        for post, own in shifts.items()
    )
    return join_parts(
        (*sentences, _("If cover is needed, change the roster and publish again.")), " "
    )


def missed_warning(shifts: dict[Nurse, list[Assignment]]) -> str:
    """Word the warning for a roster whose live version has shifts that will be missed."""
    sentences = (
        ngettext(
            "%(nurse)s can no longer work the published shift on %(dates)s.",
            "%(nurse)s can no longer work the published shifts on %(dates)s.",
            len(own),
            nurse=post,
            dates=_dates(own),
        )
        for post, own in shifts.items()
    )
    return join_parts((*sentences, _("Find cover, and publish again.")), " ")


def _dates(shifts: list[Assignment]) -> str:
    dates = list(dict.fromkeys(shift.date for shift in shifts))
    if len(dates) < 4:
        return format_list(map(format_date, dates))
    return format_date_range(dates[0], dates[-1])

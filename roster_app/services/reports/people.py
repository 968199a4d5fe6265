"""The reports that have a row for each person: hours, and leave."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.urls import reverse

from roster_app.i18n import _, pgettext
from roster_app.models import Leave, LeaveKind, Nurse
from roster_app.name_order import name_key
from roster_app.services.hours.valuation import Worth
from roster_app.services.leave.entitlement import (
    code_of,
    hours_by_date,
    sum_within,
)
from roster_app.services.policy.reading import shows_kind_in_row
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Column, Report, Row
from solver.i18n import format_list, join_parts


def hours(scope: Scope) -> Report:
    found = []
    for person_id, figures in scope.hours.of_people.items():
        if any(figures):
            posts = scope.posts[person_id]
            spans = scope.people[person_id].spans(*scope.days_held(posts))
            keeps_balance = bool(figures.adjusted) or any(span.hours for span in spans)
            found.append((posts, figures, figures.change if keeps_balance else None))
    found.sort(key=lambda item: (item[2] is None, -(item[2] or 0), name_key(item[0][0].name)))
    changes = [change for _posts, _figures, change in found if change is not None]
    return Report(
        title=_("Hours over and under"),
        headline=_(
            "%(over)s h over, %(under)s h under",
            over=round(sum(change for change in changes if change > 0), 1),
            under=round(-sum(change for change in changes if change < 0), 1),
        ),
        note=_(
            "Worked, credited and adjusted, less what was due, on published days. It is each "
            "person's whole account, with shifts on other wards. Shifts come in blocks, so whole "
            "rosters compare best."
        ),
        columns=[
            *_who_columns(),
            *map(Column, (_("Due"), _("Worked"), _("Credited"), _("Adjusted"))),
            Column(_("Over or under"), "main"),
        ],
        rows=[
            Row([*_who(scope, posts), *figures[:4], change], _statement(scope, posts))
            for posts, figures, change in found
        ],
        is_by_person=True,
        empty=_("No contract states hours for these days, so nobody is over or under.")
        if found
        else "",
    )


def leave(scope: Scope) -> Report:
    people = sorted(scope.posts.values(), key=lambda posts: name_key(posts[0].name))
    found = [(posts, *line) for posts in people for line in _leave_of(scope, posts)]
    has_several_kinds = len({code_of(kind) for _posts, kind, _taken, _year in found}) > 1
    in_all = round(sum(taken for _posts, _kind, taken, _year in found), 1)
    left = [year[-1] for _posts, _kind, _taken, year in found if year]
    return Report(
        title=_("Leave taken and left"),
        headline=_("%(taken)s h taken, %(left)s h left", taken=in_all, left=round(sum(left), 1)),
        note=_(
            "Approved leave, past or to come, without sickness. The entitlement and what is left "
            "are for the leave year of the last of these dates."
        ),
        columns=[
            *_who_columns(),
            Column(_("Kind")),
            Column(_("Taken on these dates")),
            Column(_("Entitlement")),
            Column(_("Taken in the leave year")),
            Column(pgettext("hours of leave", "Left")),
        ],
        rows=[
            Row(
                [*_who(scope, posts), kind.name, taken, *(year or [None] * 3)],
                _statement(scope, posts),
                join_parts((posts[0].name, kind.code)) if has_several_kinds else "",
            )
            for posts, kind, taken, year in found
        ],
        drawn=_by_share_left([year for _posts, _kind, _taken, year in found if year]),
        empty=_("No kind of leave has hours a year, so there is nothing to have left."),
    )


def _by_share_left(years: Sequence[tuple[float, ...]]) -> Report:
    """How many entitlements have how much left. A bar for each person would look all alike."""
    labels = [
        _("Nothing is left"),
        _("Up to a quarter is left"),
        _("Up to half is left"),
        _("Up to three quarters are left"),
        _("More than three quarters are left"),
    ]
    quarters = Counter(
        min(4, math.ceil(4 * left / total)) if left > 0 and total > 0 else 0
        for total, _taken, left in years
    )
    rows = [Row([label, quarters[quarter]]) for quarter, label in enumerate(labels)]
    return Report("", "", "", [Column(""), Column(_("People"), "main")], rows if years else [])


def _leave_of(
    scope: Scope, posts: Sequence[Nurse]
) -> Iterator[tuple[LeaveKind, float, tuple[float, ...]]]:
    """Each kind of a person's leave, its hours taken, and any year's total, taken and left."""
    person, (first, last) = scope.people[posts[0].person_id], scope.days_held(posts)
    by_code: dict[str, list[tuple[Leave, Worth]]] = defaultdict(list)
    for absence, worth in scope.ledger.valuation.approved(person.person_id):
        if any(shows_kind_in_row(post, absence) for post in posts):
            by_code[code_of(absence.kind)].append((absence, worth))
    taken = {code: sum_within(hours_by_date(own), first, last) for code, own in by_code.items()}
    # A ward that someone has left is not told how much leave they take.
    if any(post.overlaps(scope.wards[post.ward_id].today, None) for post in posts):
        for year in scope.leave_accounts.around(person, last):
            figures = year.left + year.taken, year.taken, year.left
            yield year.kind, taken.pop(code_of(year.kind), 0.0), figures
    for code, in_all in taken.items():
        kind = by_code[code][0][0].kind
        if in_all and kind.treatment != LeaveKind.Treatment.SICKNESS:
            yield kind, in_all, ()


def _who_columns() -> list[Column]:
    return [Column(_("Name")), Column(_("Staff number")), Column(_("Ward"))]


def _who(scope: Scope, posts: Sequence[Nurse]) -> list[Cell]:
    wards = dict.fromkeys(scope.wards[post.ward_id].name for post in posts)
    return [posts[-1].name, posts[-1].staff_number, format_list(wards)]


def _statement(scope: Scope, posts: Sequence[Nurse]) -> str:
    return f"{reverse('nurse_hours', args=[posts[-1].ward_id, posts[-1].pk])}?day={scope.last}"

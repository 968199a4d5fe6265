"""The reports that sum a ward's days: absence, bank hours, cover and requests."""

import datetime as dt
import functools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from roster_app.i18n import _, pgettext
from roster_app.models import Nurse, Request
from roster_app.services.hours.ledger import dates_from
from roster_app.services.leave.outcomes import Outcome, Outcomes
from roster_app.services.reports.accounts import Use
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Column, Report, Row, as_percent, percent
from roster_app.services.staffing.timeline import PublishedRoster

Daily = dict[int, NDArray[np.float64]]
"""By ward's id: several figures, each for every day of the scope's ledger."""


def absence(scope: Scope) -> Report:
    def cells(hours: Sequence[float]) -> list[Cell]:
        lost = [hours[use] for use in (Use.LEAVE, Use.SICKNESS, Use.STUDY, Use.UNPAID)]
        whole = hours[Use.WORKED] + sum(lost)
        return [hours[Use.WORKED], *lost, *(percent(n, whole) for n in (*lost, sum(lost)))]

    rows, total = _by_group(scope, scope.hours.of_wards, cells)
    return Report(
        title=_("Hours lost to absence"),
        headline=_("%(share)s of hours lost", share=_share(total)),
        note=_(
            "The hours that the ward's own people were away on published days, as a share of "
            "those and the hours that they worked."
        ),
        columns=[
            Column(scope.group_heading),
            Column(_("Hours worked")),
            Column(_("Hours of leave")),
            Column(_("Hours of sickness")),
            Column(_("Hours of study")),
            Column(_("Hours unpaid")),
            Column(pgettext("time off", "Leave"), "main", is_percent=True),
            Column(_("Sickness"), "bad", is_percent=True),
            Column(pgettext("training", "Study"), "second", is_percent=True),
            Column(_("Unpaid leave"), "pale", is_percent=True),
            Column(_("Lost in all"), is_percent=True),
        ],
        rows=rows,
        total=total,
    )


def bank(scope: Scope) -> Report:
    def cells(hours: Sequence[float]) -> list[Cell]:
        own, hired, lent = hours[Use.WORKED], hours[Use.BANK], hours[Use.ON_LOAN]
        return [own, hired, lent, percent(hired, own + hired + lent)]

    rows, total = _by_group(scope, scope.hours.of_wards, cells)
    hired = round(total.number(2), 1)
    return Report(
        title=_("Bank and agency hours"),
        headline=_("%(hours)s h, %(share)s of hours worked", hours=hired, share=_share(total)),
        note=_("Hours worked on published days by people who have no post on the ward."),
        columns=[
            Column(scope.group_heading),
            Column(_("The ward's own people")),
            Column(_("Bank and agency"), "main"),
            Column(_("Lent by other wards"), "pale"),
            Column(_("Share of bank and agency"), is_percent=True),
        ],
        rows=rows,
        total=total,
        figure=2,
    )


def cover(scope: Scope) -> Report:
    def cells(shifts: Sequence[float]) -> list[Cell]:
        needed, filled, above = shifts
        return [needed, filled, needed - filled, above, percent(filled, needed)]

    daily, uncounted = _daily(scope, 3), _days_not_counted(scope)
    posts = (post for person in scope.people.values() for post in person.posts)
    rosters = {r.id: r for post in posts for r in scope.timeline.rosters_of(post)}
    for roster in (roster for roster in rosters.values() if roster.ward_id in daily):
        days = daily[roster.ward_id][:, scope.ledger.days(roster.start, roster.end)]
        for needed, present in _staffed(roster, uncounted):
            filled = np.minimum(needed, present)
            days += np.array([needed, filled, present - filled])[:, : days.shape[1]]
    rows, total = _by_group(scope, daily, cells)
    return Report(
        title=_("Shifts filled against demand"),
        headline=_("%(share)s filled", share=_share(total)),
        note=_(
            "Each shift of each published day against the fewest people that it needed. People "
            "above that do not make up for a gap elsewhere, and skills are not looked at."
        ),
        columns=[
            Column(scope.group_heading),
            Column(_("Needed")),
            Column(_("Filled"), "main"),
            Column(_("Unfilled"), "bad"),
            Column(_("Above the minimum")),
            Column(_("Share filled"), is_percent=True),
        ],
        rows=rows,
        total=total,
    )


def _days_not_counted(scope: Scope) -> dict[int, Callable[[dt.date], bool]]:
    """For the posts that have any: the days on which a published shift is no cover."""
    found: dict[int, Callable[[dt.date], bool]] = {}
    for person in scope.people.values():
        away = {
            date
            for leave in scope.timeline.absences[person.person_id]
            if not leave.is_part_of_day
            for date in dates_from(leave.first, leave.last)
        }
        for post in person.posts:
            worked = {date for date, _shift in scope.ledger.recorded[post.pk]}
            if away or post.supernumerary or post.first_day or post.last_day:
                found[post.pk] = functools.partial(_is_no_cover, post, away - worked)
    return found


def _is_no_cover(post: Nurse, away: set[dt.date], date: dt.date) -> bool:
    return post.supernumerary or date in away or not post.holds_on(date)


def _staffed(
    roster: PublishedRoster, uncounted: dict[int, Callable[[dt.date], bool]]
) -> Iterator[tuple[list[int], list[int]]]:
    """For each shift that has demand: the people needed and the people on it, day by day."""
    dates = dates_from(roster.start, roster.end)
    held = Counter(
        (day, cell)
        for post, row in roster.cells.items()
        for day, cell in enumerate(row)
        if cell and not (post in uncounted and uncounted[post](dates[day]))
    )
    present: dict[str, list[int]] = defaultdict(lambda: [0] * len(dates))
    for (day, cell), count in held.items():
        for key, _times in roster.parts(cell, day):
            present[key][day] += count
    for key, shift in roster.shifts.items():
        if any(shift["needed"]):
            yield shift["needed"], present[key]


def requests(scope: Scope) -> Report:
    def cells(counts: Sequence[float]) -> list[Cell]:
        return [sum(counts), *counts, percent(counts[0], sum(counts))]

    order = (Outcome.GRANTED, Outcome.NOT_MET, Outcome.DECLINED, Outcome.WAITING)
    daily, outcomes, ledger = _daily(scope, len(order)), Outcomes(scope.timeline), scope.ledger
    wards = {post.pk: post.ward_id for person in scope.people.values() for post in person.posts}
    published = {(r.ward_id, date) for r in scope.rosters for date in r.dates}
    asked = Request.objects.filter(nurse__ward__in=daily, date__range=(scope.first, scope.last))
    for request in asked.order_by().iterator():
        ward_id, date = wards[request.nurse_id], request.date
        if date and (ward_id, date) in published and (outcome := outcomes.of(request)) in order:
            daily[ward_id][order.index(outcome), ledger.days(date, date)] += 1
    rows, total = _by_group(scope, daily, cells)
    return Report(
        title=_("Requests granted"),
        headline=_("%(share)s granted", share=_share(total)),
        note=_(
            "Requests for single days that are published. One is granted if it was approved and "
            "the roster, as it stands now, meets it."
        ),
        columns=[
            Column(scope.group_heading),
            Column(_("Requests")),
            Column(_("Granted"), "main"),
            Column(_("Could not be met"), "bad"),
            Column(_("Declined"), "second"),
            Column(_("Never answered"), "pale"),
            Column(_("Share granted"), is_percent=True),
        ],
        rows=rows,
        total=total,
    )


def _daily(scope: Scope, figures: int) -> Daily:
    return {pk: np.zeros((figures, len(scope.ledger.column()))) for pk in scope.wards}


def _by_group(
    scope: Scope, daily: Daily, cells: Callable[[Sequence[float]], list[Cell]]
) -> tuple[list[Row], Row]:
    """A row for each group, and one for them all. `cells` makes a row's from its sums."""

    def sums(ward_id: int, first: dt.date, last: dt.date) -> NDArray[np.float64]:
        found: NDArray[np.float64] = daily[ward_id][:, scope.ledger.days(first, last)].sum(axis=1)
        return found

    rows = [
        Row([g.label, *cells(sums(g.ward_id, g.first, g.last).tolist())], g.path)
        for g in scope.groups
    ]
    in_all = np.sum([sums(pk, scope.first, scope.last) for pk in daily], axis=0)
    return rows, Row([_("In all"), *cells(in_all.tolist())])


def _share(total: Row) -> str:
    return as_percent(total.number(-1))

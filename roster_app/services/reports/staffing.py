"""The reports that sum a ward's days: absence, bank hours, cover and requests."""

from collections.abc import Sequence

import numpy as np

from roster_app.i18n import _, pgettext
from roster_app.models import Request, Roster
from roster_app.services.cover.past import cover_by_day
from roster_app.services.leave.outcomes import Outcome, Outcomes, RequestValues
from roster_app.services.reports.accounts import Use
from roster_app.services.reports.daily import by_group, empty_days
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Column, Report, Row, as_percent, percent


def absence(scope: Scope) -> Report:
    def cells(hours: Sequence[float]) -> list[Cell]:
        lost = [hours[use] for use in (Use.LEAVE, Use.SICKNESS, Use.STUDY, Use.UNPAID)]
        whole = hours[Use.WORKED] + sum(lost)
        return [hours[Use.WORKED], *lost, *(percent(n, whole) for n in (*lost, sum(lost)))]

    rows, total = by_group(scope, scope.hours.of_wards, cells)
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
        own, lent = hours[Use.WORKED], hours[Use.ON_LOAN]
        hired = hours[Use.BANK] + hours[Use.AGENCY]
        return [own, hired, lent, percent(hired, own + hired + lent), *hours[Use.BANK :]]

    rows, total = by_group(scope, scope.hours.of_wards, cells)
    hired = round(total.number(2), 1)
    return Report(
        title=_("Bank and agency hours"),
        headline=_(
            "%(hours)s h, %(share)s of hours worked", hours=hired, share=as_percent(total.number(4))
        ),
        note=_("Hours on published days that were worked through the bank or an agency, and why."),
        columns=[
            Column(scope.group_heading),
            Column(_("The ward's own people")),
            Column(_("Bank and agency")),
            Column(_("Lent by other wards"), "pale"),
            Column(_("Share of bank and agency"), is_percent=True),
            Column(_("Bank"), "main"),
            Column(_("Agency"), "second"),
            Column(_("For sickness")),
            Column(_("For a vacancy")),
            Column(_("For extra need")),
        ],
        rows=rows,
        total=total,
        figure=2,
    )


def cover(scope: Scope) -> Report:
    def cells(shifts: Sequence[float]) -> list[Cell]:
        needed, unfilled, above = shifts
        return [needed, needed - unfilled, unfilled, above, percent(needed - unfilled, needed)]

    daily = empty_days(scope, 3)
    rosters = {roster.pk: roster for roster in scope.rosters}
    for pk, figures in cover_by_day(Roster.objects.filter(pk__in=rosters), scope.wards):
        roster = rosters[pk]
        counts = np.array([(day.needed, day.missing, day.above) for day in figures]).T
        days = daily[roster.ward_id][:, scope.ledger.days(roster.start, roster.end)]
        days += counts[:, : days.shape[1]]
    rows, total = by_group(scope, daily, cells)
    return Report(
        title=_("Shifts filled against demand"),
        headline=_("%(share)s filled", share=_share(total)),
        note=_(
            "Each published day against the fewest people, with their skills, that it needed. "
            "People above that on one shift do not make up for a gap on another."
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
        draws_shares=True,
    )


def requests(scope: Scope) -> Report:
    def cells(counts: Sequence[float]) -> list[Cell]:
        return [sum(counts), *counts, percent(counts[0], sum(counts))]

    order = (Outcome.GRANTED, Outcome.NOT_MET, Outcome.DECLINED, Outcome.WAITING)
    daily, outcomes, ledger = empty_days(scope, len(order)), Outcomes(scope.timeline), scope.ledger
    wards = {post.pk: post.ward_id for person in scope.people.values() for post in person.posts}
    published = {(r.ward_id, date) for r in scope.rosters for date in r.dates}
    asked = Request.objects.filter(nurse__ward__in=daily, date__range=(scope.first, scope.last))
    for request in map(RequestValues._make, asked.order_by().values_list(*RequestValues._fields)):
        ward_id, date = wards[request.nurse_id], request.date
        if (ward_id, date) in published and (outcome := outcomes.of(request)) in order:
            daily[ward_id][order.index(outcome), (date - ledger.first).days] += 1
    rows, total = by_group(scope, daily, cells)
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
            Column(pgettext("count of requests", "Granted"), "main"),
            Column(pgettext("count of requests", "Could not be met"), "bad"),
            Column(pgettext("count of requests", "Declined"), "second"),
            Column(_("Never answered"), "pale"),
            Column(_("Share granted"), is_percent=True),
        ],
        draws_shares=True,
        rows=rows,
        total=total,
    )


def _share(total: Row) -> str:
    return as_percent(total.number(-1))

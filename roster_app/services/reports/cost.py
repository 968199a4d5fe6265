"""The report that sets each ward's cost against its budget."""

import calendar
import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from roster_app.i18n import _
from roster_app.models import WardPay
from roster_app.services.pay.wages import Wages, source_of
from roster_app.services.reports.scope import Group, Scope
from roster_app.services.reports.table import Cell, Column, Report, Row
from solver.i18n import format_list, format_money
from solver.pay import Part, in_cents

_PARTS = (Part.BASIC, Part.ABSENCE, Part.ENHANCEMENTS, Part.OVERTIME, Part.BANK, Part.AGENCY)


def costed(ward_ids: Sequence[int]) -> dict[int, WardPay]:
    """How each of these wards is paid, by its id, where its scheme has rates."""
    uses = WardPay.objects.filter(ward__in=ward_ids, scheme__rates__hourly__isnull=False)
    return {pay.ward_id: pay for pay in uses.select_related("scheme").distinct()}


def cost(scope: Scope) -> Report:
    uses = costed(list(scope.wards))
    by_day: dict[tuple[int, dt.date, Part], Decimal] = defaultdict(Decimal)
    unpriced, rosters = set(), [roster for roster in scope.rosters if roster.ward_id in uses]
    if rosters:
        first, last = min(r.start for r in rosters), max(r.end for r in rosters)
        dates, own_rates = (
            (max(first, scope.first), min(last, scope.last)),
            scope.policy.sees_own_rates(uses),
        )
        people = {
            pk: own for pk, own in scope.people.items() if any(p.ward_id in uses for p in own.posts)
        }
        wages = Wages(people, *dates, own_rates=own_rates)
        for line in (line for person in people for line in wages.of(person).lines()):
            source = source_of(line)
            if line.amount is not None:
                by_day[source.post.ward_id, line.work.date, line.part] += line.amount
            elif source.post.ward_id in uses:
                unpriced.add(source.grade.name)

    def sums(group: Group) -> list[Decimal]:
        """Each part, and then the budget of the days that are published and go by a scheme."""
        pay, ward = uses[group.ward_id], group.ward_id
        dates = [
            d
            for r in rosters
            if r.ward_id == ward
            for d in r.dates
            if group.first <= d <= group.last
        ]
        parts = (
            sum((by_day.get((ward, d, part), Decimal()) for d in dates), Decimal())
            for part in _PARTS
        )
        month = pay.budget or Decimal()
        days = (calendar.monthrange(d.year, d.month)[1] for d in dates if d >= pay.start)
        return [*map(in_cents, parts), in_cents(sum((month / n for n in days), Decimal()))]

    groups = [(group, sums(group)) for group in scope.groups if group.ward_id in uses]
    currencies = {pay.scheme.definition.get("currency") for pay in uses.values() if pay.scheme}
    in_all = [
        sum(column, Decimal()) for column in zip(*(own for _group, own in groups), strict=True)
    ]
    has_budgets = all(pay.budget for pay in uses.values())
    total = [*in_all[:-1], in_all[-1] * has_budgets] if in_all and len(currencies) == 1 else []
    money = functools.partial(Column, decimals=0)
    return Report(
        title=_("Cost against budget"),
        headline=_headline(total, next(iter(currencies), None), sorted(unpriced)),
        note=_(
            "Published days, at the rates that are entered and without the employer's taxes. "
            "The budget is the month's part for those days. Bank hours include their enhancements."
        ),
        columns=[
            Column(scope.group_heading),
            money(_("Basic pay"), "main"),
            money(_("Paid absence"), "pale"),
            money(_("Enhancements"), "second"),
            money(_("Overtime"), "third"),
            money(_("Bank"), "fourth"),
            money(_("Agency"), "bad"),
            money(_("In all")),
            money(_("Budget")),
            money(_("Over or under")),
        ],
        rows=[Row([group.label, *_cells(own)], group.path) for group, own in groups],
        total=Row([_("In all"), *_cells(total)]) if total else None,
        figure=7,
    )


def _cells(sums: list[Decimal]) -> list[Cell]:
    *parts, budget = sums
    against = (float(budget), float(sum(parts) - budget)) if budget else (None, None)
    return [*map(float, parts), float(sum(parts)), *against]


def _headline(total: list[Decimal], currency: str | None, unpriced: list[str]) -> str:
    if not total:
        return _("These wards pay in different currencies, so there is no total.")
    amount, budget = (
        format_money(own, currency, whole=True) for own in (sum(total[:-1], Decimal()), total[-1])
    )
    if unpriced:
        return _(
            "%(cost)s, without %(grades)s, for whom no rate is entered",
            cost=amount,
            grades=format_list(unpriced),
        )
    return (
        _("%(cost)s against a budget of %(budget)s", cost=amount, budget=budget)
        if total[-1]
        else amount
    )

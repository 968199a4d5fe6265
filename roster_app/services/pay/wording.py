"""A pay scheme's parts in words."""

import datetime as dt
from collections.abc import Iterator

from roster_app.i18n import _
from roster_app.models import PayScheme
from solver.i18n import (
    N_,
    format_date,
    format_list,
    format_money,
    format_number,
    join_parts,
    weekday_name,
)
from solver.problem import HOLIDAY, WEEKDAYS, Allowance, Overtime, Window

_ABOVE = {
    "week": N_("Above %(hours)s h in a week"),
    "fortnight": N_("Above %(hours)s h in a fortnight"),
    "average_week": N_("Above %(hours)s h a week, on average over the reference period"),
}


def window(own: Window, currency: str | None) -> str:
    parts: list[str] = [format_list(map(_day, own.days)) if own.days else _("Every day")]
    if own.minutes:
        parts.append(_("%(start)s–%(end)s", start=own.start, end=own.end))
    if own.amount is None:
        parts.append(_("%(percent)s%% on top", percent=float(own.percent or 0)))
    else:
        parts.append(_("%(amount)s an hour on top", amount=format_money(own.amount, currency)))
    if own.by_band:
        figures = format_list(format_number(float(figure)) for figure in own.by_band)
        parts.append(_("in the lowest bands %(percent)s%%", percent=figures))
    if own.whole_shift:
        parts.append(_("the whole shift if more than half is in it"))
    if own.group:
        parts.append(_("in the group “%(group)s”", group=own.group))
    return join_parts(parts, " · ")


def _day(name: str) -> str:
    if name in WEEKDAYS:
        return weekday_name(name)
    return (
        _("Public holidays")
        if name == HOLIDAY
        else format_date(dt.date.fromisoformat(f"2024-{name}"))
    )


def allowance(own: Allowance, paid_for: object, currency: str | None) -> str:
    return join_parts((paid_for, format_money(own.amount, currency)), " · ")


def overtime(rule: Overtime | None) -> str:
    if rule is None:
        return _("This scheme has no overtime.")
    parts = [_(_ABOVE[rule.per], hours=rule.hours)] if rule.hours else []
    if rule.day_hours:
        parts.append(_("Above %(hours)s h in a day", hours=rule.day_hours))
    return join_parts((*parts, _("%(percent)s%% on top", percent=float(rule.percent))), " · ")


def rates(scheme: PayScheme, date: dt.date) -> list[str]:
    """Each grade that has an hourly rate on a date, with that rate."""

    def described() -> Iterator[str]:
        held = scheme.rates.filter(start__lte=date).order_by("-grade__rank", "start")
        for grade, hourly in dict(held.values_list("grade__name", "hourly")).items():
            if hourly:
                yield join_parts(
                    (grade, format_money(hourly, scheme.definition.get("currency"))), ": "
                )

    return list(described())

"""A ward's pay in a ward file. It has the grades' rates, and never a person's own."""

import datetime as dt
from collections.abc import Collection, Mapping
from typing import Any

from roster_app.i18n import _
from roster_app.models import Grade, User, Ward, WardPay
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.pay import schemes
from solver.problem import SCHEME_NAMES, Pay, Scheme, load_scheme

_NAMES: Any = {"windows": {"__all__": {"name"}}, "allowances": {"__all__": {"name"}}}


def store_pay(ward: Ward, pay: Pay, grades: Mapping[Any, Grade], user: User | None) -> None:
    """Give a new ward a scheme of its own, with the file's rates. `grades` are by their names."""
    title = _(schemes.TITLES[pay.scheme]) if isinstance(pay.scheme, str) else ward.name
    scheme, start = (
        schemes.new_scheme(title, pay.rules),
        max(ward.first_start, schemes.earliest_start()),
    )
    use = WardPay(
        ward=ward, start=start, time_owed=pay.time_owed, reference_weeks=pay.reference_weeks
    )
    schemes.save_ward_pay(use, scheme, user)
    schemes.save_rates(
        scheme, start, {grades[name].pk: dict(own) for name, own in pay.grades.items()}, user
    )


def pay_entry(ward: Ward, date: dt.date, grades: Collection[str]) -> Pay | None:
    """The ward's pay as it is on a date, for these grades."""
    if not ((pay := pay_of(ward)) and pay.scheme):
        return None
    rules, rates = (
        pay.scheme.rules,
        pay.scheme.rates.filter(start__lte=date, grade__name__in=grades),
    )
    latest = {rate.grade.name: rate.pay for rate in rates.select_related("grade")}
    return Pay(
        scheme=next((name for name in SCHEME_NAMES if _is_same(load_scheme(name), rules)), rules),
        grades={name: own for name, own in latest.items() if own.band or not rules.has_bands},
        reference_weeks=pay.reference_weeks,
        time_owed=pay.time_owed and rules.allows_time_owed,
    )


def _is_same(one: Scheme, other: Scheme) -> bool:
    return one.model_dump(exclude=_NAMES) == other.model_dump(exclude=_NAMES)

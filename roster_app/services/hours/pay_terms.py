"""The pay rules and the rates that hold for people on each day."""

import datetime as dt
import functools
import json
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from roster_app.models import Closing, GradeRate, Holiday, OwnRate, Ward, WardPay
from roster_app.services.facts.employment import Employment
from solver.pay import Calendar, PayRules, Rate
from solver.problem import GradePay, Scheme

_USUAL_REFERENCE_DAYS = 28
_NO_RATE = GradePay()


class Stretch(NamedTuple):
    """Days on which a ward pays by the same rules."""

    first: dt.date
    last: dt.date
    scheme_id: int
    rules: PayRules


def pay_of(ward: Ward) -> WardPay | None:
    """How the ward is paid, or None if it has no scheme."""
    return WardPay.objects.filter(ward=ward).exclude(scheme=None).select_related("scheme").first()


def stored_rules(pay: WardPay) -> dict[str, Any]:
    """A ward's present rules, as a closed period keeps them."""
    assert pay.scheme
    ward, weeks = pay.ward, pay.reference_weeks
    return {
        "scheme": pay.scheme.definition,
        "week_start": str(ward.start_of_week(ward.first_start)),
        "period_start": str(pay.reference_start or ward.first_start),
        "reference_days": 7 * weeks if weeks else ward.roster_days or _USUAL_REFERENCE_DAYS,
        "time_owed": pay.time_owed,
    }


def rules_from(stored: dict[str, Any]) -> PayRules:
    return _parsed(json.dumps(stored, sort_keys=True))


@functools.lru_cache(256)
def _parsed(text: str) -> PayRules:
    stored = json.loads(text)
    starts = (dt.date.fromisoformat(stored[key]) for key in ("week_start", "period_start"))
    scheme, (week, period) = Scheme.model_validate(stored["scheme"]), starts
    return PayRules(scheme, week, period, stored["reference_days"], stored["time_owed"])


class PayTerms:
    """A closed period keeps the rules that it was closed under, whatever they have become."""

    def __init__(self, people: Iterable[Employment], *more_wards: int) -> None:
        self._people = list(people)
        self._wards = {*more_wards, *(p.ward_id for own in self._people for p in own.posts)}
        self._stretches: dict[int, list[Stretch]] = defaultdict(list)
        """Each ward's, the closed ones first."""
        uses = list(WardPay.objects.filter(ward__in=self._wards).select_related("ward", "scheme"))
        closed = Closing.objects.filter(ward__in=[pay.ward_id for pay in uses])
        for ward, first, last, scheme, rules in closed.values_list(
            "ward", "first", "last", "scheme", "rules"
        ):
            self._stretches[ward].append(Stretch(first, last, scheme, rules_from(rules)))
        for pay in uses:
            if pay.scheme_id:
                present = Stretch(
                    pay.start, dt.date.max, pay.scheme_id, rules_from(stored_rules(pay))
                )
                self._stretches[pay.ward_id].append(present)
        self._all = {own.rules for ward in self._stretches.values() for own in ward}
        self.pays_all_overtime = any(rules.pays_all_overtime for rules in self._all)
        """Whether rostered hours can be paid as overtime anywhere, and so leave a balance."""

    def __bool__(self) -> bool:
        return bool(self._all)

    def widened(
        self, first: dt.date, last: dt.date, *, for_pay: bool = False
    ) -> tuple[dt.date, dt.date]:
        """The dates with all the days on which their balance, or their pay, can depend."""
        counted = [rules for rules in self._all if for_pay or rules.pays_all_overtime]
        starts = (r.overtime_period(first)[0] for r in counted if first > dt.date.min)
        periods = (r.overtime_period(last) for r in counted if last < dt.date.max)
        ends = (start + dt.timedelta(days - 1) for start, days in periods)
        return min([first, *starts]), max([last, *ends])

    def of_ward(self, ward_id: int | None, date: dt.date) -> Stretch | None:
        stretches = self._stretches.get(ward_id or 0, ())
        return next((own for own in stretches if own.first <= date <= own.last), None)

    def of_shift(self, home: int | None, ward_id: int, date: dt.date) -> tuple[Stretch, int] | None:
        """The rules for a shift, and the ward that sends it to payroll, if any does.

        The rules are the home ward's. The ward where it is worked sends it. Where only one of the
        two has a scheme, that one does both.
        """
        here = self.of_ward(ward_id, date)
        at_home = here if home == ward_id else self.of_ward(home, date)
        if here:
            return at_home or here, ward_id
        return (at_home, home) if at_home and home else None

    def rate(
        self, scheme_id: int, grade_id: int, date: dt.date, person_id: int | None = None
    ) -> Rate:
        """A grade's rate on a date and, if the person is named, any rate of their own."""
        rates = self._rates.get((scheme_id, grade_id), ())
        own = self._own_rates.get(person_id, ()) if person_id else ()
        return Rate(
            next((pay for start, pay in rates if start <= date), _NO_RATE),
            next((hourly for start, hourly in own if start <= date), None),
        )

    def calendar(self, ward_id: int) -> Calendar:
        return self._calendars[ward_id]

    @cached_property
    def _rates(self) -> dict[tuple[int, int], list[tuple[dt.date, GradePay]]]:
        rates = defaultdict(list)
        for row in GradeRate.objects.reverse():
            rates[row.scheme_id, row.grade_id].append((row.start, row.pay))
        return rates

    @cached_property
    def _own_rates(self) -> dict[int, list[tuple[dt.date, Decimal | None]]]:
        rates = defaultdict(list)
        for row in OwnRate.objects.filter(
            person__in=[own.person_id for own in self._people]
        ).reverse():
            rates[row.person_id].append((row.start, row.hourly))
        return rates

    @cached_property
    def _calendars(self) -> dict[int, Calendar]:
        holidays = defaultdict(set)
        for ward, date in Holiday.objects.filter(ward__in=self._wards).values_list("ward", "date"):
            holidays[ward].add(date)
        zones = Ward.objects.filter(pk__in=self._wards).values_list("pk", "time_zone")
        return {pk: _shared(Calendar(frozenset(holidays[pk]), zone)) for pk, zone in zones}


@functools.lru_cache(256)
def _shared(calendar: Calendar) -> Calendar:
    """One object for equal calendars, which the engine's caches then compare at a glance."""
    return calendar


def home_ward(person: Employment, date: dt.date) -> int | None:
    return next((post.ward_id for post in person.own_posts_on(date)), None)

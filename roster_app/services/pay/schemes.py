"""Setting pay up: schemes, rates, the wards that use them, and the hospital's pay periods."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import count
from typing import Any

from django.db.models import Max

from roster_app.i18n import _
from roster_app.models import (
    Closing,
    GradeRate,
    PayCalendar,
    PayScheme,
    Person,
    User,
    Ward,
    WardPay,
)
from roster_app.models.people import ALWAYS
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.hours.pay_terms import stored_rules
from roster_app.services.platform import log
from roster_app.services.platform.writing import renew_caches, writing
from solver.formats import plain
from solver.i18n import N_, format_date
from solver.problem import Scheme

TITLES = {
    "agenda-for-change": N_("Agenda for Change (England)"),
    "tvoed": N_("TVöD (German public hospitals)"),
    "flsa-40": N_("FLSA, 40 hours a week (United States)"),
    "flsa-8-80": N_("FLSA, 8 and 80 (United States)"),
}


@contextmanager
def _changing_pay(user: User | None, ward: Ward | None, entry: str) -> Iterator[None]:
    """Lock every ward, since balances and costs follow people across them."""
    with writing(*Ward.objects.all()):
        yield
        renew_caches()
        log.record(user, ward, entry)


def new_scheme(title: str, rules: Scheme) -> PayScheme:
    """An unsaved scheme, under a name that no other has."""
    taken = set(PayScheme.objects.values_list("name", flat=True))
    names = (f"{title[:90]} {number}" if number > 1 else title[:100] for number in count(1))
    return PayScheme(
        name=next(name for name in names if name not in taken), definition=plain(rules)
    )


def earliest_start() -> dt.date:
    """The first day from which a ward can begin, without adding to a file that payroll has had."""
    closed: dt.date | None = Closing.objects.aggregate(last=Max("last"))["last"]
    return closed + ONE_DAY if closed else dt.date.min


def save_ward_pay(pay: WardPay, scheme: PayScheme | None, user: User | None) -> None:
    """Put a ward on a scheme, which may be unsaved, or take it off."""
    entry = _("Pay now goes by “%(scheme)s”", scheme=scheme) if scheme else _("Switched pay off")
    with _changing_pay(user, pay.ward, entry):
        stored = WardPay.objects.filter(ward=pay.ward_id).first()
        is_unmoved = stored and stored.scheme_id and stored.start == pay.start
        if scheme and not is_unmoved and pay.start < (earliest := earliest_start()):
            raise Refused(
                _(
                    "Earlier periods are closed, so the first day can be %(date)s at the earliest.",
                    date=format_date(earliest, "yMMMd"),
                )
            )
        if scheme and not scheme.pk:
            scheme.save()
        pay.pk, pay.scheme = stored.pk if stored else None, scheme
        pay.save()


def save_scheme(scheme: PayScheme, name: str, rules: Scheme, user: User) -> None:
    """Change a scheme for all days that are not closed, unless it has changed since it was read."""
    with _changing_pay(user, None, _("Changed the pay scheme “%(scheme)s”", scheme=name)):
        stored = PayScheme.objects.get(pk=scheme.pk)
        if stored.definition != scheme.definition:
            raise Refused(_("Someone else has just changed this scheme. Please look again."))
        stored.name, stored.definition = name, plain(rules)
        stored.save()


def closed_otherwise(pay: WardPay) -> list[Closing]:
    """The ward's closed periods that go by other rules than it has now."""
    rules, closings = stored_rules(pay), pay.ward.closings.defer("rows", "days")
    return [own for own in closings if (own.scheme_id, own.rules) != (pay.scheme_id, rules)]


def correct_closed(pay: WardPay, since: dt.date, user: User) -> None:
    """Let the present rules hold for the closed periods from a day on. Their files stay."""
    entry = _("The present pay rules hold from %(date)s", date=format_date(since, "yMMMd"))
    with _changing_pay(user, pay.ward, entry):
        closed = pay.ward.closings.filter(last__gte=since)
        closed.update(scheme=pay.scheme, rules=stored_rules(pay))


def save_rates(
    scheme: PayScheme, start: dt.date, rates: dict[int, dict[str, Any]], user: User | None
) -> None:
    """Set the grades' figures, by their ids, from a day on. A grade's first hold for all time."""
    with _changing_pay(user, None, _("Changed the rates of “%(scheme)s”", scheme=scheme)):
        for grade_id, figures in rates.items():
            own = scheme.rates.filter(grade=grade_id)
            since = start if own.exclude(hourly=None).exists() else ALWAYS
            new, held = GradeRate(**figures), own.filter(start__lte=since).last()
            if new.pay != (held or GradeRate()).pay:
                scheme.rates.update_or_create(grade_id=grade_id, start=since, defaults=figures)


def delete_rates(scheme: PayScheme, start: dt.date, user: User) -> None:
    with _changing_pay(user, None, _("Changed the rates of “%(scheme)s”", scheme=scheme)):
        scheme.rates.filter(start=start).delete()


def save_own_rate(person: Person, start: dt.date, hourly: Decimal | None, user: User) -> None:
    """Set a person's rate from a day on, in place of any later ones. No ward's log tells of it."""
    with writing(*Ward.objects.filter(nurses__person=person)):
        person.own_rates.filter(start__gte=start).delete()
        if hourly or person.own_rates.exists():
            person.own_rates.create(start=start, hourly=hourly)
        renew_caches()
        log.record(user, None, _("Changed the hourly rate of %(name)s", name=person), person.pk)


def save_calendar(calendar: PayCalendar, user: User) -> None:
    with _changing_pay(user, None, _("Changed the pay periods")):
        uses = WardPay.objects.exclude(scheme=None).annotate(closed=Max("ward__closings__last"))
        earliest = earliest_start()
        begins = (max(pay.start, (pay.closed or dt.date.min) + ONE_DAY) for pay in uses)
        if any(first < earliest for first in begins):
            raise Refused(
                _("Some wards have signed off a period and others have not. Wait for those.")
            )
        calendar.save()

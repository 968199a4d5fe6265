"""One pay period across wards: which have signed it off, and which have yet to."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple, Self

from django.db.models import Max, QuerySet

from roster_app.models import Closing, PayCalendar, Ward, WardPay
from roster_app.models.pay import pay_period_name
from roster_app.services.facts.employment import ONE_DAY


class PayPeriod(NamedTuple):
    first: dt.date
    last: dt.date
    closings: list[Closing]
    """The wards' closed periods, without their rows."""
    waiting: list[Ward]

    @classmethod
    def shown(cls, wards: Sequence[Ward], date: dt.date | None) -> Self | None:
        """The period that holds a date, or None if none of the wards has ever had a scheme.

        Without a date it is the first that has ended and still waits, or else the last signed off.
        """
        uses = WardPay.objects.filter(ward__in=wards).annotate(closed=Max("ward__closings__last"))
        opens = {
            pay.ward: max(pay.start, (pay.closed or dt.date.min) + ONE_DAY)
            for pay in uses.select_related("ward")
            if pay.scheme_id
        }
        signed = Closing.objects.filter(ward__in=wards).defer("rows", "days", "rules")
        calendar, latest = PayCalendar.current(), signed.last()
        if not (opens or latest):
            return None
        if date is None:
            ended = (d for w, d in opens.items() if calendar.period_holding(d)[1] <= w.today)
            date = min(ended, default=latest.last if latest else min(opens.values()))
        # A closed period keeps its days, even if the hospital has since changed their length.
        holding = signed.filter(first__lte=date, last__gte=date).first()
        first, last = calendar.period_holding(date)
        closings = list(
            signed.filter(last=holding.last if holding else last).select_related("ward")
        )
        if closings and closings[0].last != last:
            first, last = min(own.first for own in closings), closings[0].last
        waiting = [ward for ward in wards if opens.get(ward, dt.date.max) <= last]
        return cls(first, last, closings, waiting)

    @property
    def name(self) -> str:
        return pay_period_name(self.first, self.last)

    @property
    def is_ready(self) -> bool:
        return bool(self.closings) and not self.waiting

    @property
    def earlier(self) -> dt.date:
        return self.first - ONE_DAY

    @property
    def later(self) -> dt.date:
        return self.last + ONE_DAY

    def with_rows(self) -> QuerySet[Closing]:
        return Closing.objects.filter(pk__in=[own.pk for own in self.closings]).defer(
            "days", "rules"
        )

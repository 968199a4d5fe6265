"""What pay is worked out from: stretches of work, each with its rules, rate and calendar."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from solver.problem.pay import GradePay
from solver.problem.pay_scheme import Scheme

Minutes = tuple[int, int]
"""A start and an end on the clock, in minutes from the midnight before a shift."""


class Basis(StrEnum):
    """On what footing a shift is worked."""

    CONTRACT = "contract"
    OWED = "owed"
    """An extra shift whose hours go to the balance."""
    OVERTIME = "overtime"
    """An extra shift that is paid: at the plain rate up to the threshold, and as overtime above."""
    BANK = "bank"
    AGENCY = "agency"


@dataclass(frozen=True, eq=False)
class PayRules:
    """A scheme as one ward uses it."""

    scheme: Scheme
    week_start: dt.date
    """A day on which one of the ward's weeks begins."""
    period_start: dt.date
    """A day on which one of its fortnights and one of its reference periods begin."""
    reference_days: int
    time_owed: bool
    """Whether rostered hours above the threshold go to the balance, and are not paid."""

    @property
    def pays_all_overtime(self) -> bool:
        is_owed = self.time_owed and self.scheme.allows_time_owed
        return self.scheme.overtime is not None and not is_owed

    def overtime_period(self, date: dt.date) -> tuple[dt.date, int]:
        """The first day and the length of the period over which a date's hours are counted."""
        per = self.scheme.overtime.per if self.scheme.overtime else "week"
        start = self.week_start if per == "week" else self.period_start
        days = 7 if per == "week" else 14 if per == "fortnight" else self.reference_days
        return date - dt.timedelta((date - start).days % days), days


class Calendar(NamedTuple):
    holidays: frozenset[dt.date] = frozenset()
    time_zone: str = "UTC"


class Rate(NamedTuple):
    grade: GradePay = GradePay()
    own_hourly: Decimal | None = None


class Work(NamedTuple):
    """A shift, or a call-out, as it was worked."""

    date: dt.date
    minutes: Minutes
    hours: float
    """The paid hours, as on a night without a change of the clocks."""
    rules: PayRules
    calendar: Calendar
    rate: Rate
    basis: Basis = Basis.CONTRACT
    gaps: tuple[Minutes, ...] = ()
    """The times that are not worked. Any other unpaid time is spread over the shift."""
    share: float = 1
    """The person's share of full time."""
    kinds: tuple[str, ...] = ("shift",)
    """Which allowances it earns: "shift", "night" or "on_call". Being on call is in no window."""
    source: object = None
    """Whatever the caller needs to tell where a line came from."""


def shift_kinds(*, is_night: bool, is_on_call: bool) -> tuple[str, ...]:
    """The `kinds` of a shift's `Work`."""
    return ("on_call",) if is_on_call else ("shift", *["night"] * is_night)

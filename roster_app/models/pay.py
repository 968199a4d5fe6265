"""Pay schemes and rates, how each ward uses them, and the periods that wards have signed off."""

import calendar
import datetime as dt
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.people import ALWAYS, Grade, Person
from roster_app.models.wards import OfWard, Ward
from solver.i18n import format_date, format_date_range, join_parts
from solver.problem import BANDS, GradePay, Scheme

MOST_REFERENCE_WEEKS = 52


def _amount(most: int, least: str = "0.01") -> "models.DecimalField[Any, Decimal | None]":
    limits = [MinValueValidator(Decimal(least)), MaxValueValidator(most)]
    return models.DecimalField(
        max_digits=14, decimal_places=4, null=True, blank=True, validators=limits
    )


class PayScheme(models.Model):
    """A scheme of the hospital, which any number of wards may use."""

    name = models.CharField(max_length=100, unique=True)
    definition = models.JSONField()
    """The scheme as a ward file writes it."""

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name

    @property
    def rules(self) -> Scheme:
        return Scheme.model_validate(self.definition)


class GradeRate(models.Model):
    """What a grade is paid under a scheme, from `start` until its next rate."""

    scheme = models.ForeignKey(PayScheme, models.CASCADE, related_name="rates")
    grade = models.ForeignKey(Grade, models.CASCADE, related_name="+")
    start = models.DateField(default=ALWAYS)
    hourly = _amount(1_000_000)
    band = models.PositiveSmallIntegerField(null=True, blank=True, choices=[(n, n) for n in BANDS])
    overtime_percent = _amount(1000, "0")
    agency_hourly = _amount(1_000_000)

    class Meta:
        ordering = ("start",)
        constraints = (
            models.UniqueConstraint(fields=("scheme", "grade", "start"), name="one_rate_a_day"),
        )

    def __str__(self) -> str:
        return str(self.grade)

    @property
    def pay(self) -> GradePay:
        return GradePay(**{name: getattr(self, name) for name in GradePay.model_fields})


class OwnRate(models.Model):
    """A person's hourly rate in place of their grade's. Without one, the grade's holds again."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="own_rates")
    start = models.DateField()
    hourly = _amount(1_000_000)

    class Meta:
        ordering = ("start",)
        constraints = (
            models.UniqueConstraint(fields=("person", "start"), name="one_own_rate_a_day"),
        )

    def __str__(self) -> str:
        return str(self.person)


class PayCalendar(models.Model):
    """The hospital's pay periods. There is one row, once an admin has saved it."""

    weeks = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        choices=[
            (None, gettext_lazy("A calendar month")),
            (2, gettext_lazy("Two weeks")),
            (4, gettext_lazy("Four weeks")),
        ],
    )
    start = models.DateField(null=True, blank=True)
    """For periods of weeks: the first day of any one of them."""

    def __str__(self) -> str:
        return "pay calendar"

    @classmethod
    def current(cls) -> "PayCalendar":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    def period_holding(self, date: dt.date) -> tuple[dt.date, dt.date]:
        if not (self.weeks and self.start):
            return date.replace(day=1), date.replace(
                day=calendar.monthrange(date.year, date.month)[1]
            )
        first = date - dt.timedelta((date - self.start).days % (7 * self.weeks))
        return first, first + dt.timedelta(7 * self.weeks - 1)


class WardPay(OfWard):
    """How a ward's hours are paid."""

    ward = models.OneToOneField(Ward, models.CASCADE, related_name="pay")
    scheme = models.ForeignKey(PayScheme, models.PROTECT, null=True, related_name="uses")
    """None once the ward has stopped. Its closed periods stay."""
    start = models.DateField()
    """The first day whose hours go to payroll."""
    time_owed = models.BooleanField(default=True)
    """Whether rostered hours above the threshold go to the balance, where the scheme allows it."""
    reference_weeks = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_REFERENCE_WEEKS)],
    )
    """The weeks over which hours are averaged for overtime, or None for the length of a roster."""
    reference_start = models.DateField(null=True, blank=True)
    """The first day of any reference period or fortnight, or None for that of the first roster."""
    budget = _amount(1_000_000_000)
    """The ward's budget for a calendar month."""

    def __str__(self) -> str:
        return _("Pay on %(ward)s", ward=self.ward)


class Closing(models.Model):
    """A pay period that a ward has signed off. Only erasing a person ever changes its rows."""

    ward = models.ForeignKey(Ward, models.PROTECT, related_name="closings")
    first = models.DateField()
    last = models.DateField()
    at = models.DateTimeField(auto_now_add=True)
    who = models.CharField(max_length=310)
    scheme = models.ForeignKey(PayScheme, models.PROTECT, related_name="+")
    rules = models.JSONField()
    """The rules by which its days are paid, and corrected. See `services.hours.pay_terms`."""
    rows = models.JSONField()
    """Its part of payroll's file. See `services.pay.closing.FileRow`."""
    days = models.JSONField()
    """The same quantities day by day, against which later periods find corrections."""

    class Meta:
        ordering = ("last", "ward_id")
        constraints = (models.UniqueConstraint(fields=("ward", "last"), name="one_closing"),)

    def __str__(self) -> str:
        return join_parts((self.ward, pay_period_name(self.first, self.last)), ": ")


def pay_period_name(first: dt.date, last: dt.date) -> str:
    is_month = (first, last) == PayCalendar().period_holding(first)
    return format_date(first, "yMMMM") if is_month else format_date_range(first, last, "yMMMd")

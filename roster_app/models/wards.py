"""A ward and what it is set up with."""

import datetime as dt
import uuid
from typing import TYPE_CHECKING, Any, ClassVar
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.name_order import NameKey
from solver.i18n import N_, format_date, join_parts, weekday_name
from solver.problem import HOUR, WEEKDAYS, Shift, is_night, minutes_of

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

WEEKDAY_CHOICES = [(day, lazy(weekday_name, str)(day)) for day in WEEKDAYS]
COLOURS = {
    "yellow": gettext_lazy("Yellow"),
    "green": gettext_lazy("Green"),
    "blue": gettext_lazy("Blue"),
    "orange": gettext_lazy("Orange"),
    "purple": gettext_lazy("Purple"),
    "teal": gettext_lazy("Teal"),
    "pink": gettext_lazy("Pink"),
    "lime": gettext_lazy("Lime"),
    "sky": gettext_lazy("Sky"),
    "grey": gettext_lazy("Grey"),
}
SENIOR = "senior"
"""The skill that every ward has, and that a nurse holds by a senior grade."""


class ExtraKind(models.TextChoices):
    """What someone gets for a shift on top of their roster. The values are `solver.pay.Basis`'s."""

    OWED = "owed", gettext_lazy("Time owed")
    OVERTIME = "overtime", gettext_lazy("Paid overtime")
    BANK = "bank", gettext_lazy("Bank shift")
    AGENCY = "agency", gettext_lazy("Agency shift")


class BookingReason(models.TextChoices):
    SICKNESS = "sickness", gettext_lazy("Sickness")
    VACANCY = "vacancy", gettext_lazy("Vacancy")
    EXTRA_NEED = "extra_need", gettext_lazy("Extra need")


def usual_weekend() -> list[str]:
    return ["sat", "sun"]


def new_key() -> str:
    return uuid.uuid4().hex


class WardQuerySet(models.QuerySet["Ward"]):
    def linked_to(self, *ward_ids: int) -> "WardQuerySet":
        """These wards, and those that share a person with one of them."""
        sharing = Ward.objects.filter(nurses__person__posts__ward__in=ward_ids)
        return self.filter(models.Q(pk__in=ward_ids) | models.Q(pk__in=sharing.values("pk")))


class Ward(models.Model):
    name = models.CharField(max_length=100, unique=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    weekend = models.JSONField(default=usual_weekend)
    week_starts = models.CharField(max_length=3, choices=WEEKDAY_CHOICES, default="mon")
    roster_days = models.PositiveSmallIntegerField(
        default=14, null=True, blank=True, validators=[MinValueValidator(7), MaxValueValidator(42)]
    )
    """The usual length of a roster, or None for calendar months."""
    first_start = models.DateField()
    shifts_per_day = models.PositiveSmallIntegerField(default=1)
    country = models.CharField(max_length=2, blank=True)
    region = models.CharField(max_length=40, blank=True)
    holidays_until = models.PositiveSmallIntegerField(default=0, editable=False)
    """The last year that the country's holidays were added for. None is added twice."""
    holidays_language = models.CharField(max_length=20, blank=True, editable=False)
    requests_close = models.PositiveSmallIntegerField(default=7, validators=[MaxValueValidator(90)])
    """How many days before a roster starts its nurses must have asked."""
    most_requests = models.PositiveSmallIntegerField(null=True, blank=True)
    """How many requests a person may make for one roster."""
    swaps_need_approval = models.BooleanField(default=True)
    extra_shifts = models.CharField(max_length=10, choices=ExtraKind, default=ExtraKind.OWED)
    """What is proposed when an open shift is offered or given."""
    self_rostering = models.BooleanField(default=False)
    """Whether its rosters can be opened for the nurses' own choices."""
    firm_days = models.PositiveSmallIntegerField(default=2, validators=[MaxValueValidator(42)])
    """How many of their chosen days a nurse may mark as firm in one roster."""
    head_nurses_keep_setup = models.BooleanField(default=False)
    """Whether its head nurses may change its usual demand and its nurses' standing rules."""
    cache_key = models.UUIDField(default=uuid.uuid4, editable=False)
    """A key that `writing` renews when anything but cells changes that a score depends on."""
    identity = models.UUIDField(default=uuid.uuid4, editable=False)
    """A fixed id that keeps the ward's calendar events apart from any other hospital's."""

    objects = WardQuerySet.as_manager()

    class Meta:
        ordering = (NameKey("name"), "id")

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def start_of_week(self, date: dt.date) -> dt.date:
        return date - dt.timedelta((date.weekday() - WEEKDAYS.index(self.week_starts)) % 7)

    @property
    def today(self) -> dt.date:
        return timezone.localdate(timezone=self.zone)


class OfWard(models.Model):
    """A row of a ward's set-up. Writing one renews the ward's caches."""

    ward_lookup: ClassVar[str] = "ward"
    description: ClassVar[str] = "%(name)s"
    """The message key of `describe`."""

    class Meta:
        abstract = True

    def describe(self) -> str:
        """The row's kind and name, such as Shift “Night”, as a message that the log can store."""
        return _(self.description, name=self)

    def owner(self) -> Ward:
        found: Any = self
        for name in self.ward_lookup.split("__"):
            found = getattr(found, name)
        assert isinstance(found, Ward)
        return found


def unique_in_ward(field: str, message: "StrOrPromise") -> models.UniqueConstraint:
    return models.UniqueConstraint(
        fields=("ward", field), name=f"%(class)s_{field}_unique", violation_error_message=message
    )


class Holiday(OfWard):
    description = N_("Public holiday “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="holidays")
    date = models.DateField()
    name = models.CharField(max_length=100)
    is_estimate = models.BooleanField(default=False, editable=False)
    """Whether the date was worked out before it was announced, and no admin has saved it since."""

    class Meta:
        ordering = ("date",)
        constraints = (unique_in_ward("date", gettext_lazy("This date is a holiday already.")),)

    def __str__(self) -> str:
        return join_parts((self.name, format_date(self.date, "yMMMd")))


class ClosedDay(OfWard):
    """A date on which no shift starts, and nobody is needed."""

    description = N_("Closed day “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="closed_days")
    date = models.DateField()

    class Meta:
        ordering = ("date",)
        constraints = (
            unique_in_ward("date", gettext_lazy("The ward is closed on this date already.")),
        )

    def __str__(self) -> str:
        return format_date(self.date, "yMMMEd")


class Skill(OfWard):
    description = N_("Skill “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="skills")
    key = models.CharField(max_length=100, default=new_key, editable=False)
    """The name by which cells call it as a role. It never changes, so `name` can."""
    name = models.CharField(max_length=100)
    former_names = models.JSONField(default=list, editable=False)
    """The names that it has had, by which published versions still call it."""
    takes_charge = models.BooleanField(default=False)
    """Whether whoever works a shift in this role is in charge of that shift."""

    class Meta:
        ordering = (NameKey("name"), "id")
        constraints = (
            unique_in_ward("name", gettext_lazy("There is a skill of this name already.")),
        )

    def __str__(self) -> str:
        return self.name


class ShiftType(OfWard):
    description = N_("Shift “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="shifts")
    key = models.CharField(max_length=100, editable=False)
    """The name by which cells and rules call the shift. It never changes, so its letter can."""
    letter = models.CharField(max_length=100)
    name = models.CharField(max_length=100)
    colour = models.CharField(max_length=10, choices=COLOURS)
    start = models.TimeField()
    end = models.TimeField()
    break_minutes = models.PositiveSmallIntegerField(default=0)
    break_start = models.TimeField(null=True, blank=True)
    """When the break begins, for pay. Without it, the break is spread over the shift."""
    hours = models.FloatField(null=True, blank=True)
    group = models.CharField(max_length=100, blank=True)
    night = models.BooleanField(null=True, blank=True)
    only_on = models.JSONField(default=list, blank=True)
    not_on_holidays = models.BooleanField(default=False)
    on_call = models.BooleanField(default=False)
    continues_as = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="+"
    )
    counts_as_cover = models.BooleanField(default=True)
    skills = models.ManyToManyField(Skill, blank=True, related_name="shifts")

    class Meta:
        ordering = ("start", "id")
        constraints = (
            unique_in_ward("key", gettext_lazy("There is such a shift already.")),
            unique_in_ward("letter", gettext_lazy("Another shift has this letter.")),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def is_night(self) -> bool:
        return is_night(minutes_of(self.start, self.end)[1], self.night, on_call=self.on_call)

    @property
    def paid_hours(self) -> float:
        times = {"start": self.start, "end": self.end, "break_minutes": self.break_minutes}
        return round(
            Shift(id=self.key, hours=self.hours, on_call=self.on_call, **times).paid_seconds / HOUR,
            4,
        )


class LeaveKind(OfWard):
    class Treatment(models.TextChoices):
        """What a kind of leave does to the hours account."""

        PAID = "paid", gettext_lazy("Paid leave or study: its hours are credited")
        SICKNESS = "sickness", gettext_lazy("Sickness: the shifts that it displaces are credited")
        UNPAID = "unpaid", gettext_lazy("Unpaid leave: fewer hours are due")
        UNAVAILABLE = "unavailable", gettext_lazy("Unavailable: the same hours are due")

    description = N_("Kind of leave “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, null=True, related_name="leave_kinds")
    """None for a kind that says only how it counts, which erased people's absences have."""
    code = models.CharField(max_length=3)
    name = models.CharField(max_length=100)
    treatment = models.CharField(max_length=12, choices=Treatment, default=Treatment.PAID)
    is_study = models.BooleanField(default=False)
    """Whether reports count it as study, and not as leave."""
    day_hours = models.FloatField(null=True, blank=True)
    """What a day of it is worth, whatever the shift. Without it, study is a fifth of a week."""
    yearly_hours = models.FloatField(null=True, blank=True)
    """The entitlement at full time, for a kind that has one."""
    service_steps = models.JSONField(default=list, blank=True)
    """Pairs of years of service, and the `yearly_hours` from then on, in order."""
    is_shared = models.BooleanField(default=False)
    """Whether it is the hospital's: every ward has it, and a change reaches them all."""
    year_starts = models.PositiveSmallIntegerField(default=1)
    """The first month of the leave year."""
    carry_over_hours = models.FloatField(default=0)
    """The most that is carried into the next leave year."""

    class Meta:
        ordering = ("id",)
        constraints = (
            unique_in_ward("code", gettext_lazy("Another kind of leave has this code.")),
        )

    def __str__(self) -> str:
        return self.name

    def yearly_hours_after(self, years: int) -> float:
        steps = (hours for since, hours in reversed(self.service_steps) if since <= years)
        return float(next(steps, self.yearly_hours or 0))

    @property
    def has_own_day(self) -> bool:
        return self.treatment != self.Treatment.SICKNESS and bool(self.day_hours or self.is_study)

    @property
    def is_paid(self) -> bool:
        return self.treatment in (self.Treatment.PAID, self.Treatment.SICKNESS)


class Contract(OfWard):
    description = N_("Contract “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="contracts")
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ("id",)
        constraints = (
            unique_in_ward("name", gettext_lazy("There is a contract of this name already.")),
        )

    def __str__(self) -> str:
        return self.name


class ForShift(OfWard):
    """A row that is about one shift, or about a group of shifts."""

    shift = models.ForeignKey(ShiftType, models.RESTRICT, null=True, blank=True, related_name="+")
    group = models.CharField(max_length=100, blank=True)

    class Meta:
        abstract = True

    @property
    def target(self) -> str:
        return self.shift.key if self.shift else self.group

    @property
    def target_name(self) -> str:
        return self.shift.name if self.shift else self.group


class SheetAnswer(models.Model):
    """What was last said about a code, a name or a column in the ward's spreadsheets."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="sheet_answers")
    question = models.CharField(max_length=40)
    """A digest of the question's topic and subject."""
    answer = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("ward", "question"), name="one_answer"),)

    def __str__(self) -> str:
        return self.answer

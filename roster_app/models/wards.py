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
from solver.i18n import N_, format_date, join_parts, weekday_name
from solver.problem import WEEKDAYS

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
"""The skill that every ward has, and that a nurse holds by seniority."""


def usual_weekend() -> list[str]:
    return ["sat", "sun"]


class Ward(models.Model):
    name = models.CharField(max_length=100, unique=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    weekend = models.JSONField(default=usual_weekend)
    roster_days = models.PositiveSmallIntegerField(
        default=14, null=True, blank=True, validators=[MinValueValidator(7), MaxValueValidator(42)]
    )
    """None for calendar months."""
    first_start = models.DateField()
    shifts_per_day = models.PositiveSmallIntegerField(default=1)
    country = models.CharField(max_length=2, blank=True)
    region = models.CharField(max_length=40, blank=True)
    requests_close = models.PositiveSmallIntegerField(default=7, validators=[MaxValueValidator(90)])
    """How many days before a roster starts its nurses must have asked."""
    cache_key = models.UUIDField(default=uuid.uuid4, editable=False)
    """Changes with anything, other than cells, that a roster's score depends on."""
    identity = models.UUIDField(default=uuid.uuid4, editable=False)
    """Never changes. It keeps the ward's calendar events apart from any other hospital's."""

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.cache_key = uuid.uuid4()
        super().save(*args, **kwargs)

    def invalidate_cache(self) -> None:
        self.cache_key = uuid.uuid4()
        Ward.objects.filter(pk=self.pk).update(cache_key=self.cache_key)

    def lock(self) -> None:
        """Other writers to the ward wait until the transaction ends.

        Every write takes this one lock first, so no two can deadlock.
        """
        Ward.objects.select_for_update(no_key=True).get(pk=self.pk)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def today(self) -> dt.date:
        return timezone.localdate(timezone=self.zone)


class OfWard(models.Model):
    """A row that bears on a ward's scores: saving or deleting it renews its `cache_key`."""

    ward_lookup: ClassVar[str] = "ward"
    description: ClassVar[str] = "%(name)s"
    """The message key of `describe`."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        self.owner().invalidate_cache()

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        ward, deleted = self.owner(), super().delete(*args, **kwargs)
        ward.invalidate_cache()
        return deleted

    def describe(self) -> str:
        """Its kind and its name, such as Shift “Night”, as a message that the log can store."""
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

    class Meta:
        ordering = ("date",)
        constraints = (unique_in_ward("date", gettext_lazy("This date is a holiday already.")),)

    def __str__(self) -> str:
        return join_parts((self.name, format_date(self.date, "yMMMd")))


class Skill(OfWard):
    description = N_("Skill “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="skills")
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ("name",)
        constraints = (
            unique_in_ward("name", gettext_lazy("There is a skill of this name already.")),
        )

    def __str__(self) -> str:
        return self.name


class ShiftType(OfWard):
    description = N_("Shift “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="shifts")
    key = models.CharField(max_length=100, editable=False)
    """What cells and rules call it. It never changes, so its letter can."""
    letter = models.CharField(max_length=100)
    name = models.CharField(max_length=100)
    colour = models.CharField(max_length=10, choices=COLOURS)
    start = models.TimeField()
    end = models.TimeField()
    break_minutes = models.PositiveSmallIntegerField(default=0)
    hours = models.FloatField(null=True, blank=True)
    group = models.CharField(max_length=100, blank=True)
    night = models.BooleanField(null=True, blank=True)
    only_on = models.JSONField(default=list, blank=True)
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


class LeaveKind(OfWard):
    description = N_("Kind of leave “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="leave_kinds")
    code = models.CharField(max_length=3)
    name = models.CharField(max_length=100)
    paid = models.BooleanField(default=True)

    class Meta:
        ordering = ("id",)
        constraints = (
            unique_in_ward("code", gettext_lazy("Another kind of leave has this code.")),
        )

    def __str__(self) -> str:
        return self.name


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
    """About one shift, or about a group of them."""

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


class Demand(ForShift):
    """For a weekday, for public holidays, or for one date."""

    PRICING = ("hard", "weight", "surplus_weight", "preferred_weight", "shortfall_once")

    description = N_("Demand “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="demand")
    skill = models.ForeignKey(Skill, models.RESTRICT, null=True, blank=True, related_name="+")
    as_role = models.BooleanField(default=False)
    weekday = models.CharField(max_length=3, choices=WEEKDAY_CHOICES, blank=True)
    on_holidays = models.BooleanField(default=False)
    date = models.DateField(null=True, blank=True)
    minimum = models.PositiveSmallIntegerField(null=True, blank=True)
    preferred = models.PositiveSmallIntegerField(null=True, blank=True)
    maximum = models.PositiveSmallIntegerField(null=True, blank=True)
    pricing = models.JSONField(default=dict, editable=False)
    """The ward file's other keys, such as `preferred_weight`, where they are not the defaults."""

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        shift = self.target_name
        if self.skill:
            shift = _("%(shift)s (%(skill)s)", shift=shift, skill=self.skill)
        if self.date:
            return _("%(shift)s on %(date)s", shift=shift, date=format_date(self.date, "yMMMd"))
        if self.weekday:
            return _("%(shift)s on %(weekday)s", shift=shift, weekday=weekday_name(self.weekday))
        return _("%(shift)s on holidays", shift=shift)


class SheetAnswer(models.Model):
    """What was last said about a code, a name or a column in the ward's spreadsheets."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="sheet_answers")
    question = models.CharField(max_length=40)
    """A digest of its subject."""
    answer = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("ward", "question"), name="one_answer"),)

    def __str__(self) -> str:
        return self.answer

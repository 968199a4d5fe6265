"""A ward's staffing standard, and its counts of patients. No patient is ever named."""

import datetime as dt

from django.db import models
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.wards import Ward
from solver.problem import DAY_MINUTES, minutes_of

MOST_PATIENTS = 999


class Rounding(models.TextChoices):
    UP = "up", gettext_lazy("Up, to whole people")
    NEAREST = "nearest", gettext_lazy("To the nearest whole person")
    NONE = "none", gettext_lazy("Not at all")


class Standard(models.Model):
    """How many people a ward's patients need, by day and by night."""

    ward = models.OneToOneField(Ward, models.CASCADE, related_name="standard")
    day_starts = models.TimeField(default=dt.time(6))
    night_starts = models.TimeField(default=dt.time(22))
    day_ratio = models.FloatField(null=True, blank=True)
    night_ratio = models.FloatField(null=True, blank=True)
    """The patients for each nurse."""
    levels = models.JSONField(default=dict)
    """In place of ratios: each level's `name`, and its minutes by `day` and `night`, by its key."""
    day_posts = models.PositiveSmallIntegerField(default=0)
    night_posts = models.PositiveSmallIntegerField(default=0)
    """The people who are needed on top, however many patients there are."""
    least = models.PositiveSmallIntegerField(default=0)
    """The fewest registered nurses at any time."""
    rounding = models.CharField(max_length=10, choices=Rounding, default=Rounding.UP)
    day_assistants = models.FloatField(default=0)
    night_assistants = models.FloatField(default=0)
    """The largest share of those who count that may be unregistered."""
    usual_patients = models.JSONField(default=dict)
    """The usual count, as the fields of a `PatientCount`."""
    has_red_flags = models.BooleanField(default=False)
    has_monthly_average = models.BooleanField(default=False)

    def __str__(self) -> str:
        return _("The staffing standard of %(ward)s", ward=self.ward)

    def minutes(self, *, is_night: bool) -> tuple[int, int]:
        """When the day or the night starts and ends, from the midnight before the day."""
        opens, closes = minutes_of(self.day_starts, self.night_starts)
        return (closes, opens + DAY_MINUTES) if is_night else (opens, closes)

    def is_night_at(self, time: dt.time) -> bool:
        return not self.day_starts <= time < self.night_starts

    def assistants(self, *, is_night: bool) -> float:
        return self.night_assistants if is_night else self.day_assistants


class PatientCount(models.Model):
    """How many patients a ward had at a moment. It holds until the next, for a day at most."""

    LASTS = dt.timedelta(hours=24)

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="patient_counts")
    at = models.DateTimeField()
    patients = models.PositiveSmallIntegerField()
    levels = models.JSONField(default=dict)
    """How many of the patients are at each level, by its key."""
    one_to_one = models.PositiveSmallIntegerField(default=0)
    """How many of the patients need someone to themselves."""

    class Meta:
        ordering = ("at",)
        constraints = (models.UniqueConstraint(fields=("ward", "at"), name="one_patient_count"),)

    def __str__(self) -> str:
        return str(self.patients)

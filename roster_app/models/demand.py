"""How many nurses a ward needs."""

from django.db import models

from roster_app.i18n import _
from roster_app.models.people import Grade
from roster_app.models.wards import WEEKDAY_CHOICES, ForShift, Skill, Ward
from solver.i18n import N_, format_date, join_parts, weekday_name


def team_label(skill: object, grade: object) -> str:
    """Name the people with a skill, or of at least a grade, or both. Empty with neither."""
    return join_parts(filter(None, (skill, grade and _("%(grade)s or above", grade=grade))))


class Demand(ForShift):
    """How many people a shift needs on a weekday, on public holidays, or on one date."""

    PRICING = ("hard", "weight", "surplus_weight", "preferred_weight", "shortfall_once")

    description = N_("Demand “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="demand")
    skill = models.ForeignKey(Skill, models.RESTRICT, null=True, blank=True, related_name="+")
    as_role = models.BooleanField(default=False)
    grade = models.ForeignKey(Grade, models.PROTECT, null=True, blank=True, related_name="demand")
    """The lowest grade that counts."""
    start = models.TimeField(null=True, blank=True)
    end = models.TimeField(null=True, blank=True)
    """A time of day, in place of a shift: whoever is on duty from `start` to `end` counts."""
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
        shift = self.label
        if self.date:
            return _("%(shift)s on %(date)s", shift=shift, date=format_date(self.date, "yMMMd"))
        if self.weekday:
            return _("%(shift)s on %(weekday)s", shift=shift, weekday=weekday_name(self.weekday))
        return _("%(shift)s on holidays", shift=shift)

    @property
    def target(self) -> str:
        return f"{self.start:%H:%M}/{self.end:%H:%M}" if self.start else super().target

    @property
    def target_name(self) -> str:
        return (
            _("%(start)s–%(end)s", start=self.start, end=self.end)
            if self.start
            else super().target_name
        )

    @property
    def label(self) -> str:
        """What is to be staffed, and by whom."""
        if who := team_label(self.skill, self.grade):
            return _("%(shift)s (%(skill)s)", shift=self.target_name, skill=who)
        return self.target_name

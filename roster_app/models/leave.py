"""Limits on absence, and times that nurses report."""

from django.db import models
from django.db.models import Q

from roster_app.i18n import _
from roster_app.models.nurses import Nurse, Status
from roster_app.models.people import Grade
from roster_app.models.wards import ShiftType, Ward
from solver.i18n import format_date

__all__ = ["AwayLimit", "LateFinish"]


class AwayLimit(models.Model):
    """How many people may be away on one day. It informs whoever approves, and refuses nothing."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="away_limits")
    grade = models.ForeignKey(Grade, models.CASCADE, null=True, related_name="+")
    """The grade that is limited, or None for all grades together."""
    most = models.PositiveSmallIntegerField()

    class Meta:
        ordering = (models.F("grade__rank").desc(nulls_first=True), "id")
        constraints = (
            models.UniqueConstraint(fields=("ward", "grade"), name="one_away_limit_a_grade"),
            models.UniqueConstraint(
                fields=("ward",), condition=Q(grade=None), name="one_away_limit_a_ward"
            ),
        )

    def __str__(self) -> str:
        return _("%(who)s: at most %(count)s away", who=self.who, count=self.most)

    @property
    def who(self) -> str:
        return self.grade.name if self.grade else _("The whole ward")


class LateFinish(models.Model):
    """A nurse's word that a shift ended late. It counts once it is confirmed as a recorded time."""

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="late_finishes")
    date = models.DateField()
    shift = models.ForeignKey(ShiftType, models.CASCADE, related_name="+")
    end = models.TimeField()
    minutes = models.PositiveSmallIntegerField()
    """The minutes on the clock after the published end."""
    note = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)

    class Meta:
        ordering = ("date", "id")
        constraints = (
            models.UniqueConstraint(
                fields=("nurse", "date", "shift"), name="one_late_finish_a_shift"
            ),
        )

    def __str__(self) -> str:
        return _("%(nurse)s: %(summary)s", nurse=self.nurse, summary=self.summary)

    @property
    def summary(self) -> str:
        return _(
            "%(shift)s on %(date)s, finished at %(end)s, %(minutes)s min late",
            shift=self.shift,
            date=format_date(self.date, "MMMEd"),
            end=self.end,
            minutes=self.minutes,
        )

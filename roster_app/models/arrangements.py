"""The commonest ways in which one person's work differs from their contract's."""

import datetime as dt

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy

from roster_app.i18n import _, ngettext
from roster_app.models.nurses import Nurse, OfNurse
from solver.i18n import N_, format_date, format_list, join_parts, weekday_name


class Arrangement(OfNurse):
    """A person's working pattern. It is made into rules afresh, so it follows the ward's shifts."""

    class Kind(models.TextChoices):
        NIGHTS_ONLY = "nights_only", gettext_lazy("Nights only")
        NO_NIGHTS = "no_nights", gettext_lazy("No nights")
        NEVER_ON = "never_on", gettext_lazy("Never on certain weekdays")
        FIXED_DAYS = "fixed_days", gettext_lazy("Fixed days")
        OFFICE_HOURS = "office_hours", gettext_lazy("Office hours")
        ROTATION = "rotation", gettext_lazy("A rotation")

    description = N_("Arrangement “%(name)s”")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="arrangements")
    kind = models.CharField(max_length=12, choices=Kind)
    weekdays = models.JSONField(default=list)
    pattern = models.JSONField(default=list)
    """Shifts' keys, "work" or "off": a rotation's days from `first_day`, or what is worked on
    each of the `weekdays`."""
    night_before = models.BooleanField(default=False)
    """Whether no night may run into the weekdays that are never worked."""
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.CheckConstraint(
                condition=Q(last_day__gte=F("first_day")), name="arrangement_ends_after_starting"
            ),
        )

    def __str__(self) -> str:
        return _("%(nurse)s: %(summary)s", nurse=self.nurse, summary=self.summary)

    @property
    def summary(self) -> str:
        parts = [self._what()]
        if self.first_day:
            parts.append(_("from %(date)s", date=format_date(self.first_day, "yMMMd")))
        if self.last_day:
            parts.append(_("until %(date)s", date=format_date(self.last_day, "yMMMd")))
        return join_parts(parts)

    def holds_on(self, date: dt.date) -> bool:
        return (self.first_day or date) <= date <= (self.last_day or date)

    def _what(self) -> str:
        days = list(map(weekday_name, self.weekdays))
        match self.kind:
            case self.Kind.NIGHTS_ONLY:
                return _("Nights only")
            case self.Kind.NO_NIGHTS:
                return _("No nights")
            case self.Kind.NEVER_ON:
                return _("Never on %(weekdays)s", weekdays=format_list(days, "or"))
            case self.Kind.FIXED_DAYS:
                return _("Fixed days: %(weekdays)s", weekdays=format_list(days))
            case self.Kind.OFFICE_HOURS:
                return _("Office hours: %(weekdays)s", weekdays=format_list(days))
        weeks, odd_days = divmod(length := len(self.pattern), 7)
        if odd_days:
            return ngettext("A rotation of %(count)s day", "A rotation of %(count)s days", length)
        return ngettext("A rotation of %(count)s week", "A rotation of %(count)s weeks", weeks)

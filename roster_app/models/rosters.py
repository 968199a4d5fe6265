"""A roster's working cells, and the steps that changed them."""

import datetime as dt
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.db.models import F, Max, Q
from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models.fields import MessageField
from roster_app.models.nurses import Nurse
from roster_app.models.wards import Ward
from solver.i18n import format_date_range, join_parts

if TYPE_CHECKING:
    from roster_app.models.publishing import Version


class RosterQuerySet(models.QuerySet["Roster"]):
    def live(self) -> "RosterQuerySet":
        """The published rosters, each with its current version."""
        return self.exclude(published=None).select_related("published").defer("published__totals")

    def touching(self, first: dt.date, last: dt.date) -> "RosterQuerySet":
        return self.filter(start__lte=last, end__gte=first)

    def with_latest(self) -> "RosterQuerySet":
        """Adds `latest`, the number of the last version, which may have been withdrawn."""
        return self.annotate(latest=Max("versions__number"))


class Roster(models.Model):
    """A ward's roster for one period. The database forbids overlaps: see the second migration."""

    ward = models.ForeignKey(Ward, models.PROTECT, related_name="rosters")
    start = models.DateField()
    end = models.DateField()
    """The last day."""
    revision = models.PositiveIntegerField(default=0)
    """A counter that rises with every change to the cells."""
    is_draft = models.BooleanField(default=True)
    """Whether its cells are not, or are no longer, what is published."""
    published = models.OneToOneField("Version", models.PROTECT, null=True, related_name="live_for")
    seen = models.CharField(max_length=32, blank=True)
    """The fingerprint of its problem when it was last worked on."""
    bound = models.PositiveBigIntegerField(null=True)
    bound_holds_for = models.CharField(max_length=32, blank=True)
    """A digest of the rules and locks under which the bound was proved."""
    history_warning = MessageField(default=str, blank=True)
    """A warning of what a change elsewhere has done to this roster, until it is dismissed."""

    objects = RosterQuerySet.as_manager()

    class Meta:
        ordering = ("start",)
        constraints = (
            models.UniqueConstraint(fields=("ward", "start"), name="one_roster_a_start"),
            models.CheckConstraint(
                condition=Q(end__gte=F("start")), name="roster_ends_after_start"
            ),
        )

    def __str__(self) -> str:
        return join_parts((self.ward, self.period))

    def get_absolute_url(self) -> str:
        return reverse("roster", args=[self.pk])

    @property
    def live_version(self) -> "Version":
        """The published version. The roster must be known to be published."""
        assert self.published
        self.published.roster = self
        return self.published

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def dates(self) -> list[dt.date]:
        return [self.start + dt.timedelta(day) for day in range(self.days)]

    @property
    def period(self) -> str:
        return format_date_range(self.start, self.end, "yMMMd")


class Cell(models.Model):
    """One nurse's day in a draft. A cell that has no row is a day off."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="cells")
    nurse = models.ForeignKey(Nurse, models.PROTECT, related_name="cells")
    date = models.DateField()
    duty = models.CharField(max_length=1000, blank=True)
    """The duty as a roster CSV writes it, with the shifts' keys."""
    locked = models.BooleanField(default=False)
    note = models.CharField(max_length=200, blank=True)
    revision = models.PositiveIntegerField()
    """The roster's revision when the cell last changed."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("roster", "nurse", "date"), name="one_cell"),
        )

    def __str__(self) -> str:
        return _("%(nurse)s on %(date)s", nurse=self.nurse, date=self.date)


class UndoEntry(models.Model):
    """One person's edit or optimisation, which only that person can undo."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="undo_entries")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    changes = models.JSONField()
    """Each changed cell: the nurse's id, the day's number, and its contents before and after."""
    addition = models.TextField(blank=True)
    """A rule or a demand that it added, as Django serialises it."""
    undone = models.BooleanField(default=False)

    def __str__(self) -> str:
        return ngettext(
            "%(count)s cell of %(roster)s",
            "%(count)s cells of %(roster)s",
            len(self.changes),
            roster=self.roster,
        )

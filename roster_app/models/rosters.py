"""A roster's working cells, the steps that changed them, and its published versions."""

import datetime as dt

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from roster_app.models.nurses import Nurse
from roster_app.models.wards import Ward
from solver.period import say_dates


class Roster(models.Model):
    ward = models.ForeignKey(Ward, models.PROTECT, related_name="rosters")
    start = models.DateField()
    end = models.DateField()
    """The last day."""
    revision = models.PositiveIntegerField(default=0)
    """Rises with every change to its cells."""
    is_draft = models.BooleanField(default=True)
    """Its cells are not, or are no longer, what is published."""
    published = models.OneToOneField("Version", models.PROTECT, null=True, related_name="live_for")
    seen = models.CharField(max_length=32, blank=True)
    """The fingerprint of its problem when it was last worked on."""
    bound = models.PositiveBigIntegerField(null=True)
    bound_holds_for = models.CharField(max_length=32, blank=True)
    """A digest of the rules and locks under which the bound was proved."""

    class Meta:
        ordering = ("start",)
        constraints = (
            models.UniqueConstraint(fields=("ward", "start"), name="one_roster_a_start"),
            models.CheckConstraint(
                condition=Q(end__gte=F("start")), name="roster_ends_after_start"
            ),
        )

    def __str__(self) -> str:
        return f"{self.ward}, {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("roster", args=[self.pk])

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def dates(self) -> list[dt.date]:
        return [self.start + dt.timedelta(day) for day in range(self.days)]

    @property
    def period(self) -> str:
        return f"{say_dates(self.start, self.end)} {self.end.year}"


class Cell(models.Model):
    """A cell that has no row is a day off."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="cells")
    nurse = models.ForeignKey(Nurse, models.PROTECT, related_name="cells")
    date = models.DateField()
    duty = models.CharField(max_length=1000, blank=True)
    """As in a roster CSV, with the shifts' keys."""
    locked = models.BooleanField(default=False)
    note = models.CharField(max_length=200, blank=True)
    revision = models.PositiveIntegerField()
    """The roster's, when it last changed."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("roster", "nurse", "date"), name="one_cell"),
        )

    def __str__(self) -> str:
        return f"{self.nurse} on {self.date}"


class Step(models.Model):
    """One person's edit or optimisation, which she can undo."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="steps")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    changes = models.JSONField()
    """For each cell: the nurse's id, the day's number, and its contents before and after."""
    addition = models.TextField(blank=True)
    """A rule or a demand that it added, as Django serialises it."""
    undone = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{len(self.changes)} cells of {self.roster}"


class Version(models.Model):
    """What was published. It refers to nothing that can change, and is never changed itself."""

    roster = models.ForeignKey(Roster, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    published_at = models.DateTimeField(auto_now_add=True)
    published_by = models.CharField(max_length=300)
    note = models.CharField(max_length=500, blank=True)
    reason = models.CharField(max_length=500, blank=True)
    """Why it was published although a hard rule is broken."""
    hard = models.PositiveIntegerField()
    penalty = models.PositiveBigIntegerField()
    snapshot = models.JSONField()
    """See `services.snapshots`. Nurses and API clients may see all of it."""
    totals = models.JSONField()
    """By nurse's id. For head nurses only, as it counts requests."""

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=("roster", "number"), name="one_version_a_number"),
        )

    def __str__(self) -> str:
        return f"{self.roster}, version {self.number}"

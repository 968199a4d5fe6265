"""Nurses, their rules, their leave and their requests."""

from typing import ClassVar

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.wards import Contract, ForShift, LeaveKind, OfWard, Skill, Ward
from solver.i18n import (
    N_,
    format_date,
    format_date_range,
    format_list,
    join_parts,
    weekday_name,
)

WEIGHTS = {"low": 5, "medium": 20, "high": 50}


class Seniority(models.TextChoices):
    SENIOR = "senior", gettext_lazy("Senior")
    JUNIOR = "junior", gettext_lazy("Junior")


class Status(models.TextChoices):
    """Only what is approved counts in a roster."""

    WAITING = "waiting", gettext_lazy("Waiting")
    APPROVED = "approved", gettext_lazy("Approved")
    DECLINED = "declined", gettext_lazy("Declined")


class Nurse(OfWard):
    """A nurse's post on one ward. A move to another ward ends it and begins a new one."""

    description = N_("Nurse “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="nurses")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="posts"
    )
    name = models.CharField(max_length=100)
    staff_number = models.CharField(max_length=100, blank=True)
    seniority = models.CharField(max_length=10, choices=Seniority, default=Seniority.JUNIOR)
    contract = models.ForeignKey(Contract, models.RESTRICT, related_name="nurses")
    share = models.FloatField(default=1)
    supernumerary = models.BooleanField(default=False)
    is_bank = models.BooleanField(default=False, editable=False)
    """A bank nurse works only the shifts that are given by name."""
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    skills = models.ManyToManyField(Skill, blank=True, related_name="nurses")
    secondary_skills = models.ManyToManyField(Skill, blank=True, related_name="secondary_nurses")
    opening = models.JSONField(default=dict, editable=False)
    """The `history` and `balance` on the ward's first day, where they came with a ward file."""

    class Meta:
        ordering = ("-seniority", "name", "id")
        constraints = (
            models.CheckConstraint(
                condition=Q(share__gt=0, share__lte=2),
                name="share_in_range",
                violation_error_message=gettext_lazy(
                    "The share of full time must be above 0 and at most 200%%."
                ),
            ),
            models.CheckConstraint(
                condition=Q(last_day__gte=F("first_day")),
                name="leaves_after_starting",
                violation_error_message=gettext_lazy("The last day is before the first."),
            ),
        )

    def __str__(self) -> str:
        return self.name


class Rule(OfWard):
    """A rule of a contract, or of one nurse, perhaps for one roster only."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="rules")
    contract = models.ForeignKey(Contract, models.CASCADE, null=True, related_name="rules")
    nurse = models.ForeignKey(Nurse, models.CASCADE, null=True, related_name="rules")
    roster = models.ForeignKey("Roster", models.CASCADE, null=True, related_name="rules")
    definition = models.JSONField()
    """As in a ward file."""

    class Meta:
        ordering = ("id",)
        constraints = (
            models.CheckConstraint(
                condition=Q(contract__isnull=False, nurse=None, roster=None)
                | Q(contract=None, nurse__isnull=False),
                name="rule_has_one_owner",
            ),
        )

    def __str__(self) -> str:
        return _("Rule of %(owner)s", owner=self.contract or self.nurse)


class OfNurse(OfWard):
    ward_lookup: ClassVar[str] = "nurse__ward"

    class Meta:
        abstract = True


class Pairing(OfNurse):
    description = N_("Pair “%(name)s”")
    KINDS = (
        ("tutor", gettext_lazy("Works only with a tutor")),
        ("apart", gettext_lazy("Never works with")),
    )

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="pairings")
    kind = models.CharField(max_length=5, choices=KINDS)
    other = models.ForeignKey(Nurse, models.CASCADE, related_name="+")
    hard = models.BooleanField(default=False)
    weight = models.PositiveIntegerField(default=20)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.CheckConstraint(
                condition=~Q(nurse=F("other")),
                name="pair_of_two",
                violation_error_message=gettext_lazy("Choose two different nurses."),
            ),
        )

    def __str__(self) -> str:
        if self.kind == "tutor":
            return _(
                "%(nurse)s works only with the tutor %(other)s", nurse=self.nurse, other=self.other
            )
        return _("%(nurse)s never works with %(other)s", nurse=self.nurse, other=self.other)


class Leave(OfNurse):
    description = N_("Leave “%(name)s”")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="leave")
    kind = models.ForeignKey(LeaveKind, models.RESTRICT, related_name="+")
    first = models.DateField()
    last = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.APPROVED)
    sudden = models.BooleanField(default=False)
    """A stretch of work that it cuts short is excused."""
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ("first", "id")
        constraints = (
            models.CheckConstraint(
                condition=Q(last__gte=F("first")),
                name="leave_ends_after_start",
                violation_error_message=gettext_lazy("The last day is before the first."),
            ),
        )

    def __str__(self) -> str:
        return _("%(nurse)s: %(summary)s", nurse=self.nurse, summary=self.summary)

    @property
    def summary(self) -> str:
        return join_parts((self.kind, format_date_range(self.first, self.last, "yMMMd")))


class Request(ForShift, OfNurse):
    ward_lookup: ClassVar[str] = "nurse__ward"

    description = N_("Request “%(name)s”")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="requests")
    want = models.CharField(
        max_length=3,
        choices=(("off", gettext_lazy("Not to work")), ("on", gettext_lazy("To work"))),
        default="off",
    )
    date = models.DateField(null=True, blank=True)
    weekdays = models.JSONField(default=list, blank=True)
    hard = models.BooleanField(default=False)
    weight = models.PositiveIntegerField(default=20)
    paid_leave = models.BooleanField(default=False, editable=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.APPROVED)
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return _("%(nurse)s: %(summary)s", nurse=self.nurse, summary=self.summary)

    @property
    def summary(self) -> str:
        if self.date:
            return join_parts((self.what, format_date(self.date, "yMMMEd")))
        weekdays = format_list(map(weekday_name, self.weekdays))
        return _("%(request)s, every %(weekdays)s", request=self.what, weekdays=weekdays)

    @property
    def what(self) -> str:
        if self.want == "on":
            return self.target_name or _("Any shift")
        return _("No %(shift)s", shift=self.target_name) if self.target_name else _("Day off")

"""Nurses, their rules, their leave and their requests."""

import datetime as dt
from typing import Any, ClassVar

from django.db import models
from django.db.models import F, OuterRef, Q, Subquery
from django.urls import reverse
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.people import ALWAYS, Person, Terms
from roster_app.models.wards import Contract, ForShift, OfWard, Ward
from roster_app.name_order import NameKey
from solver.i18n import (
    N_,
    format_date,
    format_list,
    join_parts,
    weekday_name,
)
from solver.problem import WEEKDAYS

WEIGHTS = {"low": 5, "medium": 20, "high": 50}


class Status(models.TextChoices):
    """The answer to leave or a request. Only what is approved counts in a roster."""

    WAITING = "waiting", gettext_lazy("Waiting")
    APPROVED = "approved", gettext_lazy("Approved")
    DECLINED = "declined", gettext_lazy("Declined")


class NurseQuerySet(models.QuerySet["Nurse"]):
    def own(self) -> "NurseQuerySet":
        """The posts that are not guests'."""
        return self.filter(is_guest=False)

    def during(self, first: dt.date, last: dt.date) -> "NurseQuerySet":
        return self.exclude(first_day__gt=last).exclude(last_day__lt=first)

    def by_grade(self) -> "NurseQuerySet":
        """Order by the grade in each person's latest terms, highest first, and then by name."""
        latest = Terms.objects.filter(person=OuterRef("person")).order_by("-start")
        return self.order_by(
            Subquery(latest.values("grade__rank")[:1]).desc(), NameKey("name"), "id"
        )


class Nurse(OfWard):
    """A person's post on one ward: a row in its rosters, and the API's nurse."""

    description = N_("Nurse “%(name)s”")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="nurses")
    person = models.ForeignKey(Person, models.CASCADE, related_name="posts")
    name = models.CharField(max_length=100)
    staff_number = models.CharField(max_length=100, blank=True)
    """Name and number are the person's. Joined posts keep their own until either next changes."""
    part = models.FloatField(null=True, blank=True)
    """The post's part of the person's hours, 0 to 1. None on the home post, which has the rest."""
    supernumerary = models.BooleanField(default=False)
    """Whether the holder works without counting as cover, until the first of the changes."""
    supernumerary_changes = models.JSONField(default=dict, editable=False)
    """The value of `supernumerary` from each later date, by the date in ISO 8601."""
    is_guest = models.BooleanField(default=False, editable=False)
    """Whether the holder is lent or booked from the pool, and works only shifts given by name."""
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    opening = models.JSONField(default=dict, editable=False)
    """The `history`, `balance` and shifts `elsewhere` that came with a ward file."""

    objects = NurseQuerySet.as_manager()

    class Meta:
        ordering = (NameKey("name"), "id")
        constraints = (
            models.CheckConstraint(
                condition=Q(last_day__gte=F("first_day")),
                name="leaves_after_starting",
                violation_error_message=gettext_lazy("The last day is before the first."),
            ),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("nurse_hours" if self.is_guest else "nurse", args=[self.ward_id, self.pk])

    @property
    def percent(self) -> float:
        return 100 * (self.part or 0)

    def is_supernumerary_on(self, date: dt.date) -> bool:
        begun = [day for day in self.supernumerary_changes if day <= date.isoformat()]
        return bool(self.supernumerary_changes[max(begun)] if begun else self.supernumerary)

    @property
    def supernumerary_tag(self) -> str:
        """A few words on the holder's present or next time as supernumerary; empty without one."""
        day = self.nearest_day(self.ward.today)
        starts = (d for d, own in self.supernumerary_changes.items() if own and d > day.isoformat())
        parts = [_("Supernumerary")]
        if not self.is_supernumerary_on(day):
            if not (first := min(starts, default=None)):
                return ""
            parts.append(
                _("from %(date)s", date=format_date(dt.date.fromisoformat(first), "yMMMd"))
            )
        if until := self.supernumerary_until(day):
            parts.append(_("until %(date)s", date=format_date(until, "yMMMd")))
        return join_parts(parts)

    def supernumerary_until(self, date: dt.date) -> dt.date | None:
        """The last day of the supernumerary time that holds on a date or follows, if it ends."""
        changes = sorted(self.supernumerary_changes.items())
        ends = (day for day, value in changes if day > date.isoformat() and not value)
        return next((dt.date.fromisoformat(day) - dt.timedelta(1) for day in ends), None)

    def set_supernumerary(self, value: bool, since: dt.date, until: dt.date | None = None) -> None:
        """Change the status from a date on, in place of any later changes. It is not saved.

        After `until`, the holder counts as cover.
        """
        changes = self.supernumerary_changes.items()
        self.supernumerary_changes = {day: own for day, own in changes if day < since.isoformat()}
        if since <= (self.first_day or ALWAYS):
            self.supernumerary, self.supernumerary_changes = value, {}
        elif value != self.is_supernumerary_on(since):
            self.supernumerary_changes[since.isoformat()] = value
        if value and until:
            self.set_supernumerary(False, max(since, until + dt.timedelta(1)))

    def holds_on(self, date: dt.date) -> bool:
        return self.overlaps(date, date)

    def overlaps(self, first: dt.date | None, last: dt.date | None) -> bool:
        """Whether the post holds on any day between these dates. None is an open end."""
        begins_in_time = (self.first_day or dt.date.min) <= (last or dt.date.max)
        return begins_in_time and (self.last_day or dt.date.max) >= (first or dt.date.min)

    def nearest_day(self, date: dt.date) -> dt.date:
        """The date if the post holds on it, or else the post's first or last day."""
        return min(max(date, self.first_day or date), self.last_day or dt.date.max)


class Rule(OfWard):
    """A rule of a contract, or of one nurse, perhaps for one roster only."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="rules")
    contract = models.ForeignKey(Contract, models.CASCADE, null=True, related_name="rules")
    nurse = models.ForeignKey(Nurse, models.CASCADE, null=True, related_name="rules")
    roster = models.ForeignKey("Roster", models.CASCADE, null=True, related_name="rules")
    definition = models.JSONField()
    """The rule as a ward file writes it."""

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

    @property
    def dated_definition(self) -> dict[str, Any]:
        """The definition, limited to its roster's days if the rule is for one roster."""
        dates = {"from": self.roster.start, "to": self.roster.end} if self.roster else {}
        return {**dates, **self.definition}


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
    others = models.ManyToManyField(Nurse, blank=True, related_name="+")
    """Further tutors, of whom any one will do, or further nurses to keep apart from."""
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
        others = [self.other, *(self.others.all() if self.pk else ())]
        if self.kind == "tutor":
            return _(
                "%(nurse)s works only with tutor %(other)s",
                nurse=self.nurse,
                other=format_list(others, "or"),
            )
        return _(
            "%(nurse)s never works with %(other)s",
            nurse=self.nurse,
            other=format_list(others, "or"),
        )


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
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    """`first_day` and `last_day` limit the dates of a standing request."""
    start = models.TimeField(null=True, blank=True)
    end = models.TimeField(null=True, blank=True)
    """`start` and `end` are set for a request about part of the day."""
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
        parts = [_("%(request)s, every %(weekdays)s", request=self.what, weekdays=weekdays)]
        if self.first_day:
            parts.append(_("from %(date)s", date=format_date(self.first_day, "yMMMd")))
        if self.last_day:
            parts.append(_("until %(date)s", date=format_date(self.last_day, "yMMMd")))
        return join_parts(parts)

    def is_about(self, date: dt.date) -> bool:
        is_in_force = (self.first_day or date) <= date <= (self.last_day or date)
        return date == self.date or (is_in_force and WEEKDAYS[date.weekday()] in self.weekdays)

    @property
    def what(self) -> str:
        if self.start:
            return _("Off %(start)s–%(end)s", start=self.start, end=self.end)
        if self.want == "on":
            return self.target_name or _("Any shift")
        return _("No %(shift)s", shift=self.target_name) if self.target_name else _("Day off")

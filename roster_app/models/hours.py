"""What bears on a person's hours besides published shifts: absences, real times, adjustments."""

import copy
import datetime as dt

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.fields import MessageField
from roster_app.models.nurses import Nurse, OfNurse, Status
from roster_app.models.wards import BookingReason, ExtraKind, LeaveKind, ShiftType, Ward
from solver.i18n import N_, format_date, format_date_range, join_parts
from solver.problem import minutes_of


class LeaveQuerySet(models.QuerySet["Leave"]):
    def known_to(self, ward: Ward) -> "LeaveQuerySet":
        """The leave that was entered on the ward, or that falls within one of its own posts."""
        posts = ward.nurses.filter(is_guest=False, person=OuterRef("nurse__person")).filter(
            Q(first_day=None) | Q(first_day__lte=OuterRef("last")),
            Q(last_day=None) | Q(last_day__gte=OuterRef("first")),
        )
        return self.filter(Q(nurse__ward=ward) | Exists(posts))


class Leave(OfNurse):
    """An absence of any kind. It holds on all the person's posts, wherever it was entered."""

    description = N_("Leave “%(name)s”")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="leave")
    kind = models.ForeignKey(LeaveKind, models.RESTRICT, related_name="+")
    first = models.DateField()
    last = models.DateField()
    start = models.TimeField(null=True, blank=True)
    end = models.TimeField(null=True, blank=True)
    """`start` and `end` are set for an absence of part of each day."""
    status = models.CharField(max_length=10, choices=Status, default=Status.APPROVED)
    sudden = models.BooleanField(default=False)
    """Whether it came without notice, so that a stretch of work that it cuts short is excused."""
    is_open_ended = models.BooleanField(default=False)
    """Whether a sickness goes on until the return is recorded. Its `last` then moves on daily."""
    note = models.CharField(max_length=200, blank=True)
    is_taken_over = models.BooleanField(default=False, editable=False)
    """Whether another ward has changed it, since its own lost the person or only borrowed them."""
    hours = models.FloatField(null=True, blank=True)
    """The total that someone typed in place of what `services.hours.valuation` gives."""
    keeps_leave = models.BooleanField(default=False, editable=False)
    """For a sickness: whether a head nurse has decided that the leave under it stays leave."""
    former_worth = models.JSONField(null=True, editable=False)
    """The hours that an earlier release had stored, until the upgrade has compared them."""

    objects = LeaveQuerySet.as_manager()
    is_masked = False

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
        parts = [str(self.kind), format_date_range(self.first, self.last, "yMMMd")]
        if self.is_open_ended:
            parts[1] = _(
                "from %(date)s until further notice", date=format_date(self.first, "yMMMd")
            )
        if self.is_part_of_day:
            parts.append(_("%(start)s–%(end)s", start=self.start, end=self.end))
        return join_parts(parts)

    @property
    def is_part_of_day(self) -> bool:
        return self.start is not None

    @property
    def minutes(self) -> tuple[int, int]:
        """The start and end in minutes from midnight. The end may be on the next day."""
        return minutes_of(self.start or dt.time(), self.end or dt.time())

    def masked(self, until: dt.date, kind: LeaveKind | None = None) -> "Leave":
        """A copy to show, never to save: without its note and later days, and as `kind` or Away."""
        shown = copy.copy(self)
        shown.is_masked, shown.note, shown.hours = True, "", None
        shown.is_open_ended = self.is_open_ended and bool(kind) and self.last <= until
        shown.last = min(self.last, until)
        shown.kind = kind or LeaveKind(name=_("Away"), code="–", treatment="")
        return shown

    def covers(self, date: dt.date) -> bool:
        return self.first <= date <= self.last


class RecordedTime(OfNurse):
    """When a published shift was really worked. It counts while that shift is published."""

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="recorded_times")
    date = models.DateField()
    shift = models.ForeignKey(ShiftType, models.RESTRICT, related_name="+")
    start = models.DateTimeField()
    end = models.DateTimeField()
    paid_hours = models.FloatField()
    is_call_out = models.BooleanField(default=False, editable=False)
    """Whether it is one of any number of call-outs on a shift on call, which add to its hours."""
    note = models.CharField(max_length=200, blank=True)
    who = models.CharField(max_length=310)

    class Meta:
        ordering = ("date", "id")
        constraints = (
            models.UniqueConstraint(
                fields=("nurse", "date", "shift"),
                condition=Q(is_call_out=False),
                name="one_record_a_shift",
            ),
        )

    def __str__(self) -> str:
        return _(
            "%(nurse)s: %(shift)s on %(date)s, worked %(start)s–%(end)s",
            nurse=self.nurse,
            shift=self.shift,
            date=format_date(self.date, "yMMMd"),
            start=self.local_start,
            end=self.local_end,
        )

    @property
    def local_start(self) -> dt.time:
        return self.start.astimezone(self.nurse.ward.zone).time()

    @property
    def local_end(self) -> dt.time:
        return self.end.astimezone(self.nurse.ward.zone).time()


class ExtraShift(OfNurse):
    """What someone gets for a shift that they took on. It counts while that shift is published."""

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="extra_shifts")
    date = models.DateField()
    shift = models.ForeignKey(ShiftType, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=ExtraKind)
    reason = models.CharField(max_length=10, choices=BookingReason, blank=True)

    class Meta:
        ordering = ("date", "id")
        constraints = (
            models.UniqueConstraint(fields=("nurse", "date", "shift"), name="one_extra_a_shift"),
        )

    def __str__(self) -> str:
        return _(
            "%(nurse)s: %(shift)s on %(date)s (%(kind)s)",
            nurse=self.nurse,
            shift=self.shift,
            date=format_date(self.date, "yMMMd"),
            kind=self.get_kind_display(),
        )

    @property
    def is_paid(self) -> bool:
        """Whether its hours are paid, and so stay out of the balance."""
        return self.kind != ExtraKind.OWED


class OwnEntitlement(OfNurse):
    """A person's hours a year of a kind of leave, from a day on, in place of the kind's."""

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="own_entitlements")
    leave_kind = models.ForeignKey(LeaveKind, models.CASCADE, related_name="+")
    start = models.DateField()
    yearly_hours = models.FloatField(null=True, blank=True)
    """The hours at full time, or None for the kind's again."""

    class Meta:
        ordering = ("start", "id")

    def __str__(self) -> str:
        values = {"kind": self.leave_kind, "date": format_date(self.start, "yMMMd")}
        if self.yearly_hours is None:
            return _("%(kind)s: the usual entitlement from %(date)s", **values)
        return _("%(kind)s: %(hours)s h a year from %(date)s", hours=self.yearly_hours, **values)


class Adjustment(OfNurse):
    """Hours added to a balance or taken from it, such as overtime that was paid out."""

    class PaidAs(models.TextChoices):
        NOT = "", gettext_lazy("No")
        EXTRA = "extra", gettext_lazy("Yes, at the plain rate")
        OVERTIME = "overtime", gettext_lazy("Yes, as overtime")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="adjustments")
    date = models.DateField()
    hours = models.FloatField()
    leave_kind = models.ForeignKey(
        LeaveKind, models.RESTRICT, null=True, blank=True, related_name="+"
    )
    """The kind of leave whose entitlement it adjusts. None for the hours account."""
    paid_as = models.CharField(max_length=10, choices=PaidAs, blank=True)
    """How payroll is to pay the hours that it takes from the balance, if at all."""
    reason = MessageField()
    who = models.CharField(max_length=310)
    to_review = models.BooleanField(default=False)
    """Whether an upgrade made it, and no head nurse has yet chosen to keep it."""

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return _(
            "%(nurse)s: adjustment of %(hours)s h on %(date)s (%(reason)s)",
            nurse=self.nurse,
            hours=self.hours,
            date=format_date(self.date, "yMMMd"),
            reason=self.reason,
        )

"""Who may do what, and what they did."""

from django.contrib.auth.models import AbstractUser
from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.fields import MessageField
from roster_app.models.nurses import Nurse, NurseQuerySet
from roster_app.models.people import Person
from roster_app.models.wards import Ward
from roster_app.name_order import NameKey
from solver.i18n import N_, join_parts


class User(AbstractUser):
    """An account. A superuser is an admin of every ward."""

    language = models.CharField(max_length=20, blank=True)
    """The language that the user chose. Without one, pages follow the browser."""
    browser_language = models.CharField(max_length=20, blank=True)
    """The language of the last visit or, before the first, that of whoever invited the user."""
    access_key = models.CharField(max_length=32, blank=True, editable=False)
    """A key to which sessions and one-time links are tied, so that a new one ends them all."""
    notice_channels = models.JSONField(default=dict, editable=False)
    """The ways in which each `NoticeKind` reaches the user. A kind that is missing has them all."""
    quiet_from = models.TimeField(null=True, editable=False)
    quiet_until = models.TimeField(null=True, editable=False)

    class Meta:
        ordering = (NameKey("username"), "id")

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + self.access_key

    @property
    def posts(self) -> NurseQuerySet:
        return Nurse.objects.filter(person__user=self)


class Role(models.IntegerChoices):
    """A user's rights on a ward. The numbers are stored, and are in no order."""

    NURSE = 1, gettext_lazy("Nurse")
    HEAD_NURSE = 2, gettext_lazy("Head nurse")
    ADMIN = 3, gettext_lazy("Admin")
    SHIFT_LEAD = 4, gettext_lazy("Shift lead")
    PAYROLL = 5, gettext_lazy("Payroll")

    @property
    def included_in(self) -> frozenset["Role"]:
        """The roles that may do all that this one may."""
        if self == Role.NURSE:
            return frozenset(Role)
        return frozenset({self, Role.ADMIN, *[Role.HEAD_NURSE] * (self != Role.ADMIN)})

    def includes(self, other: "Role") -> bool:
        return self in other.included_in


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=[c for c in Role.choices if c[0] != Role.ADMIN])

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "ward"), name="one_role_a_ward"),)

    def __str__(self) -> str:
        sentences: dict[int, str] = {
            Role.NURSE: N_("Nurse of %(ward)s"),
            Role.HEAD_NURSE: N_("Head nurse of %(ward)s"),
            Role.SHIFT_LEAD: N_("Shift lead of %(ward)s"),
            Role.PAYROLL: N_("Payroll of %(ward)s"),
        }
        return _(sentences[self.role], ward=self.ward)


class ApiToken(models.Model):
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    wards = models.ManyToManyField(Ward, related_name="tokens")
    per_minute = models.PositiveIntegerField(
        gettext_lazy("requests a minute"), default=600, validators=[MinValueValidator(1)]
    )
    reads_payroll = models.BooleanField(default=False)
    sends_patient_counts = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, editable=False)
    last_day = models.DateField(null=True, blank=True)
    """The last day on which it works, in UTC. Without one it never expires."""

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.last_day is not None and self.last_day < timezone.localdate()


class LogEntry(models.Model):
    at = models.DateTimeField(auto_now_add=True)
    who = models.CharField(max_length=310)
    ward = models.ForeignKey(Ward, models.CASCADE, null=True, related_name="log")
    what = MessageField()
    about = models.ForeignKey(Person, models.SET_NULL, null=True, related_name="+")
    """The one person whom it concerns, where that was noted."""

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return join_parts((self.who, self.what), ": ")

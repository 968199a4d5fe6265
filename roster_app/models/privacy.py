"""The hospital's safeguards, and the log of access."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy

from roster_app.models.fields import MessageField
from roster_app.models.people import Person
from solver.i18n import join_parts


def _between(least: int, most: int) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def _retention() -> "models.PositiveIntegerField[int | None, int | None]":
    return models.PositiveIntegerField(null=True, blank=True, validators=_between(1, 36_500))


class Safeguards(models.Model):
    """Limits on sessions and on keeping data. There is one row, once an admin has saved it."""

    idle_minutes = models.PositiveIntegerField(default=30, validators=_between(5, 14 * 24 * 60))
    own_device_days = models.PositiveIntegerField(default=14, validators=_between(1, 90))
    requires_authenticator = models.BooleanField(default=False)
    """Whether admins and head nurses need one to sign in with a password."""
    pay_record_years = models.PositiveIntegerField(default=6, validators=_between(0, 100))
    """For how long after someone's last working day they cannot be erased."""
    keep_notes_days = _retention()
    keep_logs_days = _retention()
    keep_sessions_days = _retention()
    """The three retention periods. Without one, nothing of that kind is purged."""

    def __str__(self) -> str:
        return "safeguards"

    @classmethod
    def current(cls) -> "Safeguards":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class AccessEntry(models.Model):
    class Kind(models.TextChoices):
        SIGN_IN = "sign_in", gettext_lazy("Sign-ins")
        EXPORT = "export", gettext_lazy("Downloads")
        SICKNESS = "sickness", gettext_lazy("Reading of sickness records")

    at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=10, choices=Kind)
    who = models.CharField(max_length=150, blank=True)
    """A username, or nothing for a failed sign-in under a name that no account has."""
    address = models.CharField(max_length=45, blank=True)
    about = models.ForeignKey(Person, models.SET_NULL, null=True, related_name="+")
    what = MessageField()

    class Meta:
        ordering = ("-id",)
        indexes = (models.Index(fields=("who", "at")),)

    def __str__(self) -> str:
        return join_parts((self.who, self.what), ": ")

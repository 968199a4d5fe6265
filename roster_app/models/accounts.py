"""Who may do what, and what they did."""

from django.contrib.auth.models import AbstractUser
from django.core.validators import MinValueValidator
from django.db import models

from roster_app.models.fields import MessageField
from roster_app.models.wards import Ward


class User(AbstractUser):
    """A superuser is an admin of every ward."""

    class Meta:
        ordering = ("username",)

    def __str__(self) -> str:
        return self.get_full_name() or self.username


class Role(models.IntegerChoices):
    """Each may do all that the lower ones may."""

    NURSE = 1
    HEAD_NURSE = 2, "Head nurse"
    ADMIN = 3


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role.choices[:2])

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "ward"), name="one_role_a_ward"),)

    def __str__(self) -> str:
        return f"{self.get_role_display()} of {self.ward}"


class ApiToken(models.Model):
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    wards = models.ManyToManyField(Ward, related_name="tokens")
    per_minute = models.PositiveIntegerField(
        "requests a minute", default=600, validators=[MinValueValidator(1)]
    )
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name


class LogEntry(models.Model):
    at = models.DateTimeField(auto_now_add=True)
    who = models.CharField(max_length=310)
    ward = models.ForeignKey(Ward, models.CASCADE, null=True, related_name="log")
    what = MessageField()

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.who}: {self.what}"

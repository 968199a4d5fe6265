"""People, the hospital's grades, and the terms on which each person works."""

import datetime as dt

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy

from roster_app.models.wards import Contract, Skill
from roster_app.name_order import NameKey

ALWAYS = dt.date(1900, 1, 1)
"""The start of a person's first terms."""


class Seniority(models.TextChoices):
    SENIOR = "senior", gettext_lazy("Senior")
    JUNIOR = "junior", gettext_lazy("Junior")


class Grade(models.Model):
    name = models.CharField(max_length=100, unique=True)
    rank = models.PositiveSmallIntegerField()
    """The grade's place in the order. A higher grade has a higher rank."""
    is_senior = models.BooleanField(default=False)
    is_registered = models.BooleanField(default=True)

    class Meta:
        ordering = ("-rank", "id")

    def __str__(self) -> str:
        return self.name

    @property
    def seniority(self) -> Seniority:
        return Seniority.SENIOR if self.is_senior else Seniority.JUNIOR


class Person(models.Model):
    """A member of staff. Rest, hours and leave are the person's, and run on across posts."""

    name = models.CharField(max_length=100)
    staff_number = models.CharField(max_length=100, blank=True)
    email = models.EmailField(blank=True)
    """Where an invitation goes. Once there is an account, mail goes to the account's address."""
    phone = models.CharField(
        max_length=30,
        blank=True,
        validators=[
            RegexValidator(
                r"\A\+?(?:[ ()./-]*[0-9]){3,}[ )]*\Z",
                gettext_lazy("A phone number has digits, and may begin with a plus."),
            )
        ],
    )
    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="person"
    )
    in_pool = models.BooleanField(default=False)
    """Bank or agency staff, whom any ward can book."""
    is_agency = models.BooleanField(default=False)
    """Whether an agency employs them, and not the hospital's bank."""
    service_since = models.DateField(null=True, blank=True)
    """The day from which their service counts, where that is not the first day of their posts."""
    is_erased = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = (NameKey("name"), "id")

    def __str__(self) -> str:
        return self.name


class Terms(models.Model):
    """A person's contract, share, grade and skills, from `start` until their next terms."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="terms")
    start = models.DateField(default=ALWAYS)
    contract = models.ForeignKey(Contract, models.RESTRICT, null=True, related_name="terms")
    """A contract of the home ward, which governs every post. Bank staff may have none."""
    share = models.FloatField(default=1)
    """The share of full time, for all posts together."""
    grade = models.ForeignKey(Grade, models.PROTECT, related_name="terms")
    skills = models.ManyToManyField(Skill, related_name="terms")
    """Skills of any ward. On another ward, a skill counts as the one that has its name."""
    secondary_skills = models.ManyToManyField(Skill, related_name="secondary_terms")

    class Meta:
        ordering = ("start",)
        constraints = (
            models.UniqueConstraint(fields=("person", "start"), name="one_terms_a_day"),
            models.CheckConstraint(
                condition=Q(share__gt=0, share__lte=2), name="terms_share_in_range"
            ),
        )

    def __str__(self) -> str:
        return str(self.person)


class PendingUpgrade(models.Model):
    """Work that a migration has left to `services.upgrade`, because it needs today's code."""

    name = models.CharField(max_length=40, unique=True)

    def __str__(self) -> str:
        return self.name

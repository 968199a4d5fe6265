"""What has been published, and the ways by which it reaches people and other systems."""

import secrets
from collections.abc import Sequence

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.fields import MessageField
from roster_app.models.nurses import Nurse
from roster_app.models.rosters import Roster
from roster_app.models.wards import Ward
from solver.i18n import join_parts


class Version(models.Model):
    """A roster as it was published. Only erasing a person ever changes it."""

    roster = models.ForeignKey(Roster, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    published_at = models.DateTimeField(auto_now_add=True)
    published_by = models.CharField(max_length=310)
    note = models.CharField(max_length=500, blank=True)
    reason = models.CharField(max_length=500, blank=True)
    """Why it was published although a hard rule is broken."""
    hard = models.PositiveIntegerField()
    penalty = models.PositiveBigIntegerField()
    snapshot = models.JSONField()
    """The roster itself; see `services.facts.snapshots`. Nurses and API clients may see it all."""
    totals = models.JSONField()
    """Each nurse's totals, by id. They are for head nurses only, as they count requests."""
    nurses = models.ManyToManyField(Nurse, related_name="versions")
    """The nurses in the snapshot, so that they can be searched for."""
    erasures = models.PositiveIntegerField(default=0)
    """How often a person has been erased from it."""

    STATE = ("published_at", "erasures")
    """The fields under which it is cached. Its time is one, as a restored backup reuses ids."""

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=("roster", "number"), name="one_version_a_number"),
        )

    def __str__(self) -> str:
        return _("%(roster)s, version %(number)s", roster=self.roster, number=self.number)

    def counts_hours_of(self, post_id: int, cells: Sequence[object]) -> bool:
        """Whether the post's hours fall due in it. Versions that do not say go by its shifts."""
        return bool(self.totals.get(str(post_id), {}).get("counts_hours", any(cells)))


class Change(models.Model):
    """An entry of the change feed. Ids rise in the order in which entries were committed."""

    class Kind(models.TextChoices):
        PUBLISHED = "published", gettext_lazy("Published")
        WITHDRAWN = "withdrawn", gettext_lazy("Withdrawn")

    version = models.ForeignKey(Version, models.PROTECT, related_name="changes")
    kind = models.CharField(max_length=10, choices=Kind)
    at = models.DateTimeField(auto_now_add=True)
    who = models.CharField(max_length=310)
    note = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return join_parts((self.version, self.get_kind_display()), ": ")


def new_secret() -> str:
    return secrets.token_urlsafe(24)


class CalendarLinkQuerySet(models.QuerySet["CalendarLink"]):
    def delete_outdated(self) -> None:
        """Delete nurses' links of a former account. Do so before a change that may revive one."""
        same_account = Q(user=F("nurse__person__user")) | Q(user=None, nurse__person__user=None)
        self.filter(ward=None).exclude(pk__in=self.filter(same_account)).delete()


class CalendarLink(models.Model):
    """The private address of a nurse's calendar, or of a ward's."""

    ward = models.ForeignKey(Ward, models.CASCADE, null=True, related_name="+")
    nurse = models.OneToOneField(Nurse, models.CASCADE, null=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    """The account whose address it is, and with which it ends. Each head nurse has their own."""
    language = models.CharField(max_length=20, blank=True)
    """The calendar's language where there is no account: that of whoever made the link."""
    secret = models.CharField(max_length=64, unique=True, default=new_secret)
    """The secret in the address. It is not hashed, as its owner must be able to look it up."""

    objects = CalendarLinkQuerySet.as_manager()

    class Meta:
        constraints = (
            models.CheckConstraint(
                condition=Q(ward=None) ^ Q(nurse=None), name="calendar_has_one_owner"
            ),
            models.UniqueConstraint(fields=("ward", "user"), name="one_ward_calendar_each"),
        )

    def __str__(self) -> str:
        return _("Calendar of %(owner)s", owner=self.nurse or self.ward)

    def get_absolute_url(self) -> str:
        return reverse("feed", args=[self.secret])


class Mail(models.Model):
    """An email that the scheduler has yet to send, or could not."""

    address = models.EmailField()
    subject = models.TextField()
    text = models.TextField()
    due_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    error = MessageField(default=str, blank=True)
    """Why the last attempt failed."""
    is_held_up = models.BooleanField(default=False)
    """Whether the last attempt failed for a reason that any mail would meet, such as a quota."""
    has_failed = models.BooleanField(default=False)
    """Whether sending was given up. The mail is then tried again only if an admin says so."""

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.subject

"""Optimisation jobs. The row is the truth; a message to the worker carries only its id."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy

from roster_app.models.fields import MessageField
from roster_app.models.rosters import Roster, UndoEntry


class Queue(models.TextChoices):
    """A queue of jobs. Each has its own workers, so that nobody waits behind a batch."""

    PERSONAL = "personal"
    BATCH = "batch"


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", gettext_lazy("Queued")
        RUNNING = "running", gettext_lazy("Running")
        DONE = "done", gettext_lazy("Done")
        FAILED = "failed", gettext_lazy("Failed")
        CANCELLED = "cancelled", gettext_lazy("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    options = models.JSONField()
    """What was asked for. See `services.drafts.jobs.Options`."""
    revision = models.PositiveIntegerField()
    """The roster's revision when the job was asked for. Cells changed since are left alone."""
    queue = models.CharField(max_length=10, choices=Queue, default=Queue.PERSONAL)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    created_at = models.DateTimeField(auto_now_add=True)
    sent_at = models.DateTimeField(null=True)
    """When the broker last took a message for it."""
    heartbeat = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    stop_requested = models.BooleanField(default=False)
    trace = models.JSONField(default=list)
    """Seconds, hard breaches, penalty and bound, at each change."""
    preview = models.JSONField(default=dict)
    """The running job's best roster so far, as stored cells by the nurse's id."""
    outcome = MessageField(default=dict)
    error = MessageField(default=str, blank=True)
    undo_entry = models.OneToOneField(UndoEntry, models.SET_NULL, null=True, related_name="job")
    reviewed = models.BooleanField(default=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("roster",),
                condition=Q(state__in=("queued", "running")),
                name="one_active_job",
            ),
        )
        indexes = (models.Index(fields=("state",)),)

    def __str__(self) -> str:
        return f"job {self.pk} ({self.state})"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE


class Heartbeat(models.Model):
    """The last sign of life of a worker or a scheduler."""

    SCHEDULER = "scheduler"

    host = models.CharField(max_length=255)
    process = models.PositiveIntegerField()
    part = models.CharField(max_length=10)
    """A worker's queue, or `SCHEDULER`."""
    seen_at = models.DateTimeField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("host", "process", "part"), name="one_heartbeat"),
        )

    def __str__(self) -> str:
        return f"{self.part} on {self.host}"

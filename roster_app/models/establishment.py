"""The people that a ward is funded for, and the optimiser's studies of how many it needs."""

from django.db import models

from roster_app.models.fields import MessageField
from roster_app.models.jobs import Job, Queue
from roster_app.models.wards import Ward


class Funding(models.Model):
    ward = models.OneToOneField(Ward, models.CASCADE, related_name="funding")
    funded = models.JSONField(default=dict)
    """The full-time posts, by the grade's id."""
    allowance = models.FloatField(null=True, blank=True)
    """The share for leave, sickness and study, where it is not taken from the ward's record."""
    is_added_on = models.BooleanField(default=False)
    """Whether that share is added on to the hours, and is not the part of them that is lost."""

    def __str__(self) -> str:
        return str(self.ward)


class Study(models.Model):
    """Work for the optimiser on a copy of a ward. A ward keeps its latest of each kind."""

    class Kind(models.TextChoices):
        FEWEST = "fewest"
        WHAT_IF = "what_if"

    queue = Queue.BATCH
    """Its workers are not those for which a head nurse waits at the grid."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="studies")
    kind = models.CharField(max_length=10, choices=Kind)
    scenarios = MessageField(default=list)
    """Each what-if's `label`, and its `scenario` as the engine takes it."""
    state = models.CharField(max_length=10, choices=Job.State, default=Job.State.QUEUED)
    created_at = models.DateTimeField(auto_now_add=True)
    sent_at = models.DateTimeField(null=True)
    heartbeat = models.DateTimeField(null=True)
    stop_requested = models.BooleanField(default=False)
    status = MessageField(default=str, blank=True)
    """A sentence on how far it has come, or on why it failed."""
    result = MessageField(default=dict)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("ward", "kind"), name="one_study"),)

    def __str__(self) -> str:
        return f"study {self.pk} ({self.state})"

    @property
    def is_active(self) -> bool:
        return self.state in Job.ACTIVE

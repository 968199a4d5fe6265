"""Self-rostering: a roster's two rounds, and the row that each nurse chooses."""

import datetime as dt
from typing import ClassVar

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.i18n import _
from roster_app.models.nurses import Nurse
from roster_app.models.rosters import Roster
from roster_app.models.wards import OfWard


class Stage(models.IntegerChoices):
    CHOOSING = 1, gettext_lazy("Choosing")
    BALANCING = 2, gettext_lazy("Balancing")
    OVER = 3, gettext_lazy("The rounds are over")


class Rounds(OfWard):
    """The deadlines of a roster that is open for choices. Its stage follows from the clock."""

    ward_lookup: ClassVar[str] = "roster__ward"

    roster = models.OneToOneField(Roster, models.CASCADE, related_name="rounds")
    choose_until = models.DateTimeField()
    balance_until = models.DateTimeField()
    announced = models.PositiveSmallIntegerField(choices=Stage, null=True)
    """The last stage of which people were told."""
    is_closed = models.BooleanField(default=False)
    """Whether the choices are part of the roster's problem, as they are once it is optimised."""

    class Meta:
        constraints = (
            models.CheckConstraint(
                condition=Q(balance_until__gte=F("choose_until")), name="rounds_in_order"
            ),
        )

    def __str__(self) -> str:
        return _("Choices for %(period)s", period=self.roster.period)

    @property
    def stage(self) -> Stage:
        now = timezone.now()
        return Stage(1 + (self.choose_until <= now) + (self.balance_until <= now))

    @property
    def deadline(self) -> dt.datetime:
        """When the present round ends, or the last one ended, on the ward's clock."""
        until = self.choose_until if self.stage == Stage.CHOOSING else self.balance_until
        return until.astimezone(self.roster.ward.zone)


class Choice(models.Model):
    """What one nurse has chosen. Its fields go by dates in ISO 8601."""

    rounds = models.ForeignKey(Rounds, models.CASCADE, related_name="choices")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="choices")
    days = models.JSONField(default=dict)
    """A shift's key, or nothing for a day off. A date that is missing has no preference."""
    firm = models.JSONField(default=list)
    first_days = models.JSONField(default=dict)
    """The `days` at the end of the first round."""
    judged = models.JSONField(default=dict)
    """What each move of the second round was worth, by date and then by key: 1, 0 or -1."""
    credit = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rounds", "nurse"), name="one_choice"),)

    def __str__(self) -> str:
        return str(self.nurse)

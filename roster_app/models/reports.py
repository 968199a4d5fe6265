"""What reports need and cannot work out afterwards."""

from django.db import models

from roster_app.models.rosters import Roster


class PastCover(models.Model):
    """How a published roster's past days met the demand of their time."""

    roster = models.OneToOneField(Roster, models.CASCADE, related_name="past_cover")
    days = models.JSONField()
    """The places, the open ones and the people on duty, for each day from the roster's first."""
    planned = models.JSONField(null=True)
    """The hours of each of those days' places, as `services.cover.past.Planned` has them."""
    last = models.DateField()
    """The date of the last of these days."""

    def __str__(self) -> str:
        return str(self.roster)

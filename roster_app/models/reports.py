"""What reports need and cannot work out afterwards."""

from django.db import models

from roster_app.models.publishing import Version


class VersionCover(models.Model):
    """A version against the demand of its time, with skills, grades, roles and groups of shifts."""

    version = models.OneToOneField(Version, models.CASCADE, related_name="cover")
    needed = models.JSONField()
    missing = models.JSONField()
    """Both are numbers of people, for each day."""

    def __str__(self) -> str:
        return str(self.version)

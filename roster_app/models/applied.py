"""Requests from the roster page that have taken effect."""

from django.conf import settings
from django.db import models

from roster_app.models.fields import MessageField

__all__ = ["AppliedRequest"]


class AppliedRequest(models.Model):
    """A request that has taken effect. The page resends it if the answer is lost on its way."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    request_id = models.CharField(max_length=64)
    """The id that the browser chose for the request."""
    notice = MessageField(default=str, blank=True)
    """The notice that the first answer gave."""
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("user", "request_id"), name="a_request_applies_once"),
        )
        indexes = (models.Index(fields=("user", "at")),)

    def __str__(self) -> str:
        return self.request_id

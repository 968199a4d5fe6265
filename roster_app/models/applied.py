"""Requests from the roster page that have taken effect."""

from django.conf import settings
from django.db import models

from roster_app.models.fields import MessageField

__all__ = ["AppliedRequest"]


class AppliedRequest(models.Model):
    """The page sends a request until it is answered, and an answer can be lost on its way."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    request_id = models.CharField(max_length=64)
    """Chosen by the browser."""
    notice = MessageField(default=str, blank=True)
    """What the first answer said."""
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("user", "request_id"), name="a_request_applies_once"),
        )
        indexes = (models.Index(fields=("user", "at")),)

    def __str__(self) -> str:
        return self.request_id

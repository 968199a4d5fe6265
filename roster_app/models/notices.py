"""What a person is told."""

from django.db import models

from roster_app.models.accounts import User
from roster_app.models.fields import MessageField


class Notice(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    text = MessageField()
    path = models.CharField(max_length=200)
    """The page on which it can be acted on."""
    at = models.DateTimeField(auto_now_add=True)
    is_read = models.BooleanField(default=False)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return str(self.text)

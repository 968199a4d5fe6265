"""What a person is told, and the devices to which it is pushed."""

from django.db import models
from django.utils.translation import gettext_lazy

from roster_app.models.accounts import User
from roster_app.models.fields import MessageField


class NoticeKind(models.TextChoices):
    """What a notice is about. Each person says for each kind how it reaches them."""

    SHIFTS = "shifts", gettext_lazy("My roster is published or changed")
    OPEN_SHIFTS = "open_shifts", gettext_lazy("Open shifts")
    SWAPS = "swaps", gettext_lazy("Swaps")
    ANSWERS = "answers", gettext_lazy("Answers to what I asked")
    CHOICES = "choices", gettext_lazy("Choosing my shifts")
    WARD = "ward", gettext_lazy("What waits for a head nurse")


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


class PushKey(models.Model):
    """The key with which this installation signs push messages. There is one row, once it is on."""

    private_key = models.TextField()
    is_on = models.BooleanField(default=True)

    def __str__(self) -> str:
        return "push key"


class Device(models.Model):
    """A browser's subscription to push messages, as RFC 8291 describes it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="devices")
    endpoint = models.CharField(max_length=2000, unique=True)
    p256dh = models.CharField(max_length=100)
    auth = models.CharField(max_length=30)
    added_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return str(self.user)


class Push(models.Model):
    """A push message that the scheduler has yet to send."""

    device = models.ForeignKey(Device, models.CASCADE, related_name="+")
    text = models.TextField()
    path = models.CharField(max_length=200)
    due_at = models.DateTimeField()
    attempts = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.text

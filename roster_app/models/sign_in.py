"""Single sign-on."""

from django.db import models

from roster_app.models.accounts import User

__all__ = ["Identity"]


class Identity(models.Model):
    """Who an account's owner is at an OpenID Connect provider."""

    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("issuer", "subject"), name="one_account_an_identity"),
            models.UniqueConstraint(fields=("issuer", "user"), name="one_identity_an_account"),
        )

    def __str__(self) -> str:
        return self.subject

"""Single sign-on, and authenticator apps."""

from django.db import models

from roster_app.models.accounts import User

__all__ = ["Authenticator", "Identity"]


class Identity(models.Model):
    """Who an account's owner is at an OpenID Connect provider."""

    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    client_id = models.CharField(max_length=255, blank=True)
    """The app registration through which it was last seen. Another may name its owner otherwise."""
    lasting_id = models.CharField(max_length=255, blank=True)
    """The provider's `oid`, where it gives one, which is the same for every registration."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("issuer", "subject"), name="one_account_an_identity"),
            models.UniqueConstraint(fields=("issuer", "user"), name="one_identity_an_account"),
        )

    def __str__(self) -> str:
        return self.subject


class Authenticator(models.Model):
    """The authenticator app whose code an account gives after its password."""

    user = models.OneToOneField(User, models.CASCADE, related_name="authenticator")
    secret = models.CharField(max_length=64)
    last_step = models.BigIntegerField(default=0)
    """The half minute of the last code that was taken, so that none is taken twice."""
    recovery_codes = models.JSONField(default=list)
    """Digests of the recovery codes that have not been used."""
    failures = models.PositiveIntegerField(default=0)
    failed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.user)

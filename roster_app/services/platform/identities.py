"""Linking accounts to identities at the provider. No email address decides it; no role follows."""

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from roster_app.i18n import _
from roster_app.models import Identity, User
from roster_app.services.errors import Refused
from roster_app.services.platform import accounts, log
from roster_app.services.platform.links import invitation_tokens


def _issuer() -> str:
    return settings.OIDC_ISSUER.rstrip("/")


def present() -> QuerySet[Identity]:
    """The identities at the provider that is set up. Another's subjects mean nothing to it."""
    return Identity.objects.filter(issuer=_issuer())


def is_bound(user: User) -> bool:
    return present().filter(user=user).exists()


def user_of(subject: str) -> User:
    identity = present().select_related("user").filter(subject=subject).first()
    if identity is None:
        raise Refused(
            _(
                "Your hospital sign-in is not linked to an account here. Open the link in your "
                "invitation, or ask your admin for a new one."
            )
        )
    if not identity.user.is_active:
        raise Refused(_("This account may not sign in. Ask your admin."))
    return identity.user


@transaction.atomic
def bind_invited(user_id: int, token: str, subject: str) -> User:
    """Bind an invited account, if its invitation holds now and not only when the visit began."""
    user = User.objects.select_for_update().filter(pk=user_id).first()
    if not (user and invitation_tokens.check_token(user, token)):
        raise Refused(_("A link works once, and for three days. Ask your admin for a new one."))
    bind(user, subject)
    return user


def bind(user: User, subject: str) -> None:
    if present().filter(user=user, subject=subject).exists():
        return
    if is_bound(user):
        raise Refused(_("This account is linked to another hospital sign-in. Ask your admin."))
    try:
        with transaction.atomic():
            user.identities.create(issuer=_issuer(), subject=subject)
            entry = _("Linked “%(username)s” to a hospital sign-in", username=user.username)
            log.record(user, None, entry)
    except IntegrityError:
        raise Refused(_("That hospital sign-in belongs to another account here.")) from None


@transaction.atomic
def unbind(user: User, admin: User) -> None:
    """Undo a binding to the wrong person, and end all that they had access by."""
    if user.identities.all().delete()[0]:
        accounts.end_access(user)
        entry = _("Unlinked “%(username)s” from its hospital sign-in", username=user.username)
        log.record(admin, None, entry)

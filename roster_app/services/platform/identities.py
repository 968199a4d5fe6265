"""Linking accounts to identities at the provider. No email address decides it; no role follows."""

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from roster_app.i18n import _
from roster_app.models import Identity, User
from roster_app.services.errors import Refused
from roster_app.services.platform import accounts, authenticators, log
from roster_app.services.platform.links import invitation_tokens
from roster_app.services.platform.oidc import Answer


def _issuer() -> str:
    return settings.OIDC_ISSUER.rstrip("/")


def present() -> QuerySet[Identity]:
    """The identities at the provider that is set up. Another's subjects mean nothing to it."""
    return Identity.objects.filter(issuer=_issuer())


def is_bound(user: User) -> bool:
    return present().filter(user=user, client_id=settings.OIDC_CLIENT_ID).exists()


def users_to_relink() -> QuerySet[User]:
    """The accounts that the present app registration has not seen, and may name otherwise."""
    outdated = present().exclude(client_id=settings.OIDC_CLIENT_ID)
    return User.objects.filter(is_active=True, identities__in=outdated)


def user_of(answer: Answer) -> User:
    """The account of an identity. Its lasting id finds it again under a new app registration."""
    known = present().select_related("user")
    identity = known.filter(subject=answer.subject).first()
    if identity is None and answer.lasting_id:
        identity = known.filter(lasting_id=answer.lasting_id).first()
    if identity is None:
        raise Refused(
            _(
                "Your hospital sign-in is not linked to an account here. Open the link in your "
                "invitation, or ask your admin for a new one."
            )
        )
    if not identity.user.is_active:
        raise Refused(_("This account may not sign in. Ask your admin."))
    known.filter(pk=identity.pk).update(**_fields(answer))
    return identity.user


def _fields(answer: Answer) -> dict[str, str]:
    fields = {"subject": answer.subject, "client_id": settings.OIDC_CLIENT_ID}
    return fields | ({"lasting_id": answer.lasting_id} if answer.lasting_id else {})


@transaction.atomic
def bind_invited(user_id: int, token: str, answer: Answer) -> User:
    """Bind an invited account, if its invitation holds now and not only when the visit began."""
    user = User.objects.select_for_update().filter(pk=user_id).first()
    if not (user and invitation_tokens.check_token(user, token)):
        raise Refused(_("A link works once, and for three days. Ask your admin for a new one."))
    if authenticators.is_set_up(user):
        # Or a mailed link alone would get round the code.
        raise Refused(_("Sign in with your password and your code first, and link it from there."))
    bind(user, answer)
    return user


def bind(user: User, answer: Answer) -> None:
    """Link an account. That replaces a link made under another app registration."""
    if present().filter(user=user, subject=answer.subject).update(**_fields(answer)):
        return
    if is_bound(user):
        raise Refused(_("This account is linked to another hospital sign-in. Ask your admin."))
    try:
        with transaction.atomic():
            present().filter(user=user).delete()
            user.identities.create(issuer=_issuer(), **_fields(answer))
            entry = _("Linked “%(username)s” to a hospital sign-in", username=user.username)
            log.record(user, None, entry)
    except IntegrityError:
        raise Refused(_("That hospital sign-in belongs to another account here.")) from None


@transaction.atomic
def allow_relinking(user: User, admin: User) -> None:
    """Let the next invitation replace the account's link, and leave its calendars alone."""
    if present().filter(user=user).update(client_id=""):
        log.record(admin, None, _("Let “%(username)s” link afresh", username=user.username))


@transaction.atomic
def unbind(user: User, admin: User) -> None:
    """Undo a binding to the wrong person, and end all that they had access by."""
    if user.identities.all().delete()[0]:
        accounts.end_access(user)
        entry = _("Unlinked “%(username)s” from its hospital sign-in", username=user.username)
        log.record(admin, None, entry)

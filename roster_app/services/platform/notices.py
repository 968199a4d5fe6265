"""Notices: listed in the product, and mailed where mail is set up."""

from collections.abc import Iterable

from roster_app.i18n import _
from roster_app.models import Notice, Role, User, Ward
from roster_app.services.platform import mail
from solver.i18n import join_parts


def notify(
    users: Iterable[User | None], text: str, path: str, *, by_mail: bool = True, reply: str = ""
) -> None:
    """Notify users. `text` is a whole sentence made with `_`, so each reads their own language.

    Someone's own words, the `reply`, follow it, and stay out of a mail's subject.
    """
    whole = join_parts((text, _("“%(text)s”", text=reply)), " ") if reply else text
    readers = list(dict.fromkeys(filter(None, users)))
    Notice.objects.bulk_create(Notice(user=user, text=whole, path=path) for user in readers)
    for user in readers if by_mail else ():
        mail.enqueue(user, text, "notice", path, text=whole)


def head_nurses(ward: Ward) -> list[User]:
    return list(User.objects.filter(memberships__ward=ward, memberships__role=Role.HEAD_NURSE))


def approvers(ward: Ward, but: User | None = None) -> list[User]:
    """The ward's head nurses, without whoever asks. Where none is left, the admins."""
    heads = [head for head in head_nurses(ward) if head != but and head.is_active]
    return heads or list(User.objects.filter(is_superuser=True, is_active=True))


def mark_read(shown: Iterable[Notice]) -> None:
    Notice.objects.filter(pk__in=[n.pk for n in shown if not n.is_read]).update(is_read=True)

"""Notices: listed in the product, and mailed where mail is set up."""

from collections.abc import Iterable

from roster_app.models import Notice, Role, User, Ward
from roster_app.services.platform import mail


def notify(users: Iterable[User | None], text: str, path: str, *, by_mail: bool = True) -> None:
    """Notify users. `text` is a whole sentence made with `_`, so each reads their own language."""
    readers = list(dict.fromkeys(filter(None, users)))
    Notice.objects.bulk_create(Notice(user=user, text=text, path=path) for user in readers)
    for user in readers if by_mail else ():
        mail.enqueue(user, text, "notice", path, text=text)


def head_nurses(ward: Ward) -> list[User]:
    return list(User.objects.filter(memberships__ward=ward, memberships__role=Role.HEAD_NURSE))


def approvers(ward: Ward) -> list[User]:
    """The ward's head nurses or, where it has none, the admins."""
    return head_nurses(ward) or list(User.objects.filter(is_superuser=True, is_active=True))


def mark_read(shown: Iterable[Notice]) -> None:
    Notice.objects.filter(pk__in=[n.pk for n in shown if not n.is_read]).update(is_read=True)

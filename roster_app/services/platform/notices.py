"""Notices: listed in the product, and mailed where mail is set up."""

from collections.abc import Iterable

from roster_app.models import Role, User, Ward
from roster_app.services.platform import mail


def notify(users: Iterable[User | None], text: str, path: str) -> None:
    """`text` is a whole sentence made with `_`, so that each reads it in their own language."""
    for user in dict.fromkeys(filter(None, users)):
        user.notices.create(text=text, path=path)
        mail.enqueue(user, text, "notice", path, text=text)


def head_nurses(ward: Ward) -> list[User]:
    return list(User.objects.filter(memberships__ward=ward, memberships__role=Role.HEAD_NURSE))

"""Notices: always listed in the product, and pushed or mailed as each person has chosen."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Notice, NoticeKind, Role, User, Ward
from roster_app.services.platform import devices, mail, push
from solver.i18n import join_parts

PUSH, MAIL = "push", "mail"


class Letter(NamedTuple):
    """A mail that says more than its notice."""

    subject: str
    template: str
    context: Mapping[str, Any]


def notify(
    users: Iterable[User | None],
    kind: NoticeKind,
    text: str,
    path: str,
    *,
    is_routine: bool = False,
    reply: str = "",
    letter: Letter | None = None,
) -> None:
    """Notify users. `text` is a whole sentence made with `_`, so each reads their own language.

    It must hold no reason for an absence. Someone's own words, the `reply`, could, so they stay
    out of a push message and a mail's subject. What `is_routine` is only listed.
    """
    whole = join_parts((text, _("“%(text)s”", text=reply)), " ") if reply else text
    letter = letter or Letter(text, "notice", {"text": whole})
    readers = list(dict.fromkeys(filter(None, users)))
    Notice.objects.bulk_create(Notice(user=user, text=whole, path=path) for user in readers)
    can_push = bool(readers and devices.active_key())
    for user in (user for user in readers if user.is_active and not is_routine):
        channels, due_at = channels_of(user, kind), _after_quiet_hours(user)
        if MAIL in channels:
            mail.enqueue(
                user, letter.subject, letter.template, path, due_at=due_at, **letter.context
            )
        if PUSH in channels and can_push:
            push.enqueue(user, text, path, due_at)


def channels_of(user: User, kind: NoticeKind) -> list[str]:
    return list(user.notice_channels.get(kind, (PUSH, MAIL)))


def set_preferences(
    user: User,
    channels: dict[str, list[str]],
    quiet_from: dt.time | None,
    quiet_until: dt.time | None,
) -> None:
    own = User.objects.filter(pk=user.pk)
    own.update(
        notice_channels=user.notice_channels | channels,
        quiet_from=quiet_from,
        quiet_until=quiet_until,
    )


def _after_quiet_hours(user: User) -> dt.datetime:
    """Now, or the end of the user's quiet hours by the clock of their latest ward."""
    now, start, end = timezone.now(), user.quiet_from, user.quiet_until
    if start is None or end is None:
        return now
    ward = (
        Ward.objects.filter(Q(nurses__person__user=user) | Q(memberships__user=user))
        .order_by("pk")
        .last()
    )
    local = now.astimezone(ward.zone if ward else dt.UTC)
    time = local.time()
    if not (start <= time < end if start < end else not end <= time < start):
        return now
    return dt.datetime.combine(local.date() + dt.timedelta(end <= time), end, local.tzinfo)


def head_nurses(ward: Ward) -> list[User]:
    return list(User.objects.filter(memberships__ward=ward, memberships__role=Role.HEAD_NURSE))


def approvers(ward: Ward, but: User | None = None) -> list[User]:
    """The ward's head nurses, without whoever asks. Where none is left, the admins."""
    heads = [head for head in head_nurses(ward) if head != but and head.is_active]
    return heads or list(User.objects.filter(is_superuser=True, is_active=True))


def mark_read(shown: Iterable[Notice]) -> None:
    Notice.objects.filter(pk__in=[n.pk for n in shown if not n.is_read]).update(is_read=True)

"""The log of who changed what."""

from collections.abc import Sequence

from roster_app.i18n import _
from roster_app.models import LogEntry, User, Ward
from solver.i18n import format_list


def name_of(user: User | None) -> str:
    return str(user) if user else "Wardroster"


def record(user: User | None, ward: Ward | None, what: str, about: int | None = None) -> None:
    """Add a log entry. `what` is a message, so that each reader gets it in their own language.

    `about` is the id of the one person whom it concerns.
    """
    LogEntry.objects.create(who=name_of(user), ward=ward, what=what, about_id=about)


def changed(row: str, fields: Sequence[str]) -> str:
    """The entry for a form that was saved. `fields` are the labels of what differs."""
    if not fields:
        return _("Saved without a change: %(row)s", row=row)
    return _("Changed: %(row)s (%(fields)s)", row=row, fields=format_list(fields))

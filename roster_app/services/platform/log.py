"""The log of who changed what."""

from roster_app.models import LogEntry, User, Ward


def name_of(user: User | None) -> str:
    return str(user) if user else "Wardroster"


def record(user: User | None, ward: Ward | None, what: str) -> None:
    LogEntry.objects.create(who=name_of(user), ward=ward, what=what)

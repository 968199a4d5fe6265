"""Fills the web server's caches before anyone waits for them."""

import logging
import time
from collections import Counter
from collections.abc import Sequence
from uuid import UUID

from django.conf import settings
from django.db import connections
from django.db.models import Q
from django.template.loader import get_template
from django.utils import translation

from roster_app.grid.page import RosterPage
from roster_app.models import Role, Roster, User, Ward
from roster_app.services.platform import heartbeats, languages
from roster_app.services.problems.compiled_rules import CACHED_ROSTERS
from roster_app.services.today.overview import Today
from roster_app.services.today.waiting import waiting_on

_MOST_SECONDS = 10
_POLL_SECONDS = 0.5


def warm_up() -> None:
    """Before the server forks, so that its processes share them. Pages report any fault."""
    try:
        if users := list(User.objects.filter(is_active=True)):
            with _in_usual_language(users):
                _read_present_rosters(users[0])
    except Exception as error:  # One ward must not keep the server from starting.
        logging.getLogger(__name__).warning("The caches were not filled: %r", error)
    finally:
        connections.close_all()


def keep_warm() -> None:
    """In each process. Reading a changed ward takes longer than all the rest of Today."""
    seen: dict[int, UUID] = {}
    heartbeats.repeat(lambda: read_changed_wards(seen), after=_POLL_SECONDS, every=_POLL_SECONDS)


def read_changed_wards(seen: dict[int, UUID]) -> None:
    """`seen` has each ward's last `cache_key`, and is brought up to date."""
    keys = dict(Ward.objects.order_by().values_list("pk", "cache_key"))
    if changed := [pk for pk, key in keys.items() if seen.get(pk) != key]:
        seen.update(keys)  # First, so that a ward with a fault is tried only once.
        heads = Q(is_superuser=True) | Q(memberships__role=Role.HEAD_NURSE)
        if users := list(User.objects.filter(heads, is_active=True).distinct()):
            with _in_usual_language(users):
                _read_today(list(Ward.objects.filter(pk__in=changed)))


def _in_usual_language(users: Sequence[User]) -> translation.override:
    return translation.override(Counter(map(languages.language_of, users)).most_common(1)[0][0])


def _read_today(wards: Sequence[Ward]) -> list[Roster]:
    """Returns the wards' present rosters."""
    today = Today(wards)
    today.shortages(wards)
    waiting_on(wards)
    return [roster for ward in wards if (roster := today.shifts(ward).roster)]


def _read_present_rosters(user: User) -> None:
    deadline = time.monotonic() + _MOST_SECONDS
    rosters = _read_today(list(Ward.objects.all()))
    for roster in rosters[:CACHED_ROSTERS]:
        if time.monotonic() < deadline:
            RosterPage(roster, user)
    folder = settings.ASSETS / "templates"
    for path in folder.rglob("*.html") if rosters else ():
        get_template(path.relative_to(folder).as_posix())

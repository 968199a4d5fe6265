"""Fills the web server's caches before anyone waits for them."""

import logging
import time
from collections import Counter

from django.conf import settings
from django.db import connections
from django.template.loader import get_template
from django.utils import translation

from roster_app.grid.page import RosterPage
from roster_app.models import User, Ward
from roster_app.services.platform import languages
from roster_app.services.problems.compiled_rules import CACHED_ROSTERS
from roster_app.services.today.overview import Today

_MOST_SECONDS = 10


def warm_up() -> None:
    """Read the present rosters before the server forks, so that its processes share them."""
    try:
        if users := list(User.objects.filter(is_active=True)):
            ((usual, _count),) = Counter(map(languages.language_of, users)).most_common(1)
            with translation.override(usual):
                _read_present_rosters(users[0])
    except Exception as error:  # One ward must not keep the server from starting.
        logging.getLogger(__name__).warning("The caches were not filled: %r", error)
    finally:
        connections.close_all()


def _read_present_rosters(user: User) -> None:
    deadline = time.monotonic() + _MOST_SECONDS
    today = Today(wards := list(Ward.objects.all()))
    today.shortages(wards)
    today.waiting(wards)
    rosters = [roster for ward in wards if (roster := today.shifts(ward).roster)]
    for roster in rosters[:CACHED_ROSTERS]:
        if time.monotonic() < deadline:
            RosterPage(roster, user)
    folder = settings.ASSETS / "templates"
    for path in folder.rglob("*.html") if rosters else ():
        get_template(path.relative_to(folder).as_posix())

"""Fills the caches before the web server forks, so that its processes share them.

Otherwise each process would expand each ward's rules for itself, while the first people wait.
"""

import logging
import time
from collections import Counter

from django.conf import settings
from django.db import connections
from django.template.loader import get_template
from django.utils import translation

from roster_app.grid.page import RosterPage
from roster_app.models import User, Ward
from roster_app.services.live.today import Today
from roster_app.services.platform import languages
from roster_app.services.rosters.compiled_rules import CACHED_ROSTERS

_MOST_SECONDS = 10


def warm_up() -> None:
    """For the language that most people read. A fault is left for the pages to report."""
    try:
        if users := list(User.objects.filter(is_active=True)):
            language = Counter(map(languages.language_of, users)).most_common(1)[0][0]
            with translation.override(language):
                _read_present_rosters(users[0])
    except Exception as error:  # One ward must not keep the server from starting.
        logging.getLogger(__name__).warning("The caches were not filled: %r", error)
    finally:
        connections.close_all()


def _read_present_rosters(user: User) -> None:
    deadline, wards = time.monotonic() + _MOST_SECONDS, list(Ward.objects.all())
    today = Today(wards)
    today.shortages(wards)
    today.waiting(wards)
    rosters = [roster for ward in wards if (roster := today.shifts(ward).roster)]
    for roster in rosters[:CACHED_ROSTERS]:
        if time.monotonic() < deadline:
            RosterPage(roster, user)
    folder = settings.ASSETS / "templates"
    for path in folder.rglob("*.html") if rosters else ():
        get_template(path.relative_to(folder).as_posix())

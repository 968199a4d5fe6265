"""Work that repeats in the background, and the signs of life that it leaves."""

import datetime as dt
import logging
import os
import socket
import threading
from collections.abc import Callable

from django.db import Error, close_old_connections, connection
from django.db.models import QuerySet
from django.utils import timezone

from roster_app.models import Heartbeat

logger = logging.getLogger(__name__)

BEAT_SECONDS = 2
SILENCE = dt.timedelta(seconds=20)
"""A process or a job that has given no sign for this long is taken for dead."""


def beat(part: str) -> None:
    own = {"host": socket.gethostname(), "process": os.getpid(), "part": part}
    # Not update_or_create, whose transaction would hold SQLite's lock while it waits for the GIL.
    if not Heartbeat.objects.filter(**own).update(seen_at=timezone.now()):
        Heartbeat.objects.create(**own, seen_at=timezone.now())


def alive(part: str) -> QuerySet[Heartbeat]:
    return Heartbeat.objects.filter(part=part, seen_at__gt=timezone.now() - SILENCE)


def delete_stale() -> None:
    Heartbeat.objects.filter(seen_at__lt=timezone.now() - dt.timedelta(hours=1)).delete()


def repeat(
    work: Callable[[], object], *, after: float = 0, every: float = BEAT_SECONDS
) -> threading.Event:
    """Repeat `work` on its own thread until the returned event is set. No failure ends it."""
    ended = threading.Event()

    def loop(pause: float) -> None:
        while not ended.wait(pause):
            try:
                close_old_connections()
                work()
                pause = every
            except Error as error:
                logger.warning("The database did not answer: %s", str(error).partition("\n")[0])
                pause = BEAT_SECONDS
            except Exception:
                logger.exception("Background work failed")
                pause = every
        connection.close()

    threading.Thread(target=loop, args=(after,), daemon=True).start()
    return ended

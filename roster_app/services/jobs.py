"""Asking for an optimisation, stopping it, and recovering those that get lost."""

import datetime as dt
import logging
import os
import socket
from typing import Annotated

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from kombu.exceptions import KombuError
from pydantic import Field

from roster_app.celery import OPTIMISE, app
from roster_app.models import Job, Roster, User, Worker
from roster_app.services import editing
from solver.explain.why import Alternative
from solver.spec import Spec

logger = logging.getLogger(__name__)

BEAT_SECONDS = 2
SILENCE = dt.timedelta(seconds=20)
"""A worker or a job that has given no sign for this long is taken for dead."""
RESEND_AFTER = dt.timedelta(seconds=15)
MOST_ATTEMPTS = 3
LOST = "The optimiser stopped unexpectedly, several times. The roster is as it was."


class Options(Spec):
    method: str = "auto"
    seconds: Annotated[float, Field(gt=0, le=3600)] = 30
    stay_close: bool = False
    look_ahead: bool = True
    only: tuple[editing.Key, ...] = ()
    """The cells that may change; all when empty."""
    why: Alternative | None = None
    """Only answer what this would cost, and leave the roster as it is."""
    for_demo: bool = False
    """Fill the past as well, and publish the result."""


@transaction.atomic
def request_job(roster: Roster, user: User | None, options: Options) -> Job:
    """A second click while one is under way makes no second job."""
    roster = editing.locked_roster(roster)
    if active := roster.jobs.filter(state__in=Job.ACTIVE).first():
        return active
    job = roster.jobs.create(
        user=user, options=options.model_dump(mode="json"), revision=roster.revision
    )
    transaction.on_commit(lambda: send(job))
    return job


def send(job: Job) -> None:
    """If the broker is down the job stays queued, and `keep_house` sends it later."""
    try:
        app.send_task(OPTIMISE, [job.pk], retry=False)
    except (KombuError, OSError) as error:
        logger.warning("Job %s could not be sent to the broker: %s", job.pk, type(error).__name__)
    else:
        Job.objects.filter(pk=job.pk).update(sent_at=timezone.now())


def stop_job(roster: Roster) -> None:
    """A running job keeps its best so far; one that has not started is dropped."""
    roster.jobs.filter(state=Job.State.QUEUED).update(state=Job.State.CANCELLED, reviewed=True)
    roster.jobs.filter(state=Job.State.RUNNING).update(stop_requested=True)
    # With no roster yet there is nothing to keep, and compiling cannot be interrupted.
    roster.jobs.filter(state=Job.State.RUNNING, trace=[]).update(
        state=Job.State.CANCELLED, reviewed=True
    )


@transaction.atomic
def review_job(roster: Roster, *, keep: bool) -> str:
    roster = editing.locked_roster(roster)
    job = latest_job(roster)
    if job is None or job.is_active or job.reviewed:
        return ""
    roster.jobs.filter(pk=job.pk).update(reviewed=True)
    return "" if keep or not job.step or job.step.undone else editing.turn_back(roster, job.step)


def latest_job(roster: Roster) -> Job | None:
    return roster.jobs.select_related("step").order_by("pk").last()


def jobs_ahead(job: Job) -> int:
    return Job.objects.filter(state__in=Job.ACTIVE, pk__lt=job.pk).count()


def worker_is_alive() -> bool:
    return Worker.objects.filter(seen_at__gt=timezone.now() - SILENCE).exists()


def keep_house() -> None:
    """Each worker calls this all the time: a sign of life, then a sweep for lost jobs."""
    now = timezone.now()
    Worker.objects.update_or_create(
        name=f"{socket.gethostname()}:{os.getpid()}", defaults={"seen_at": now}
    )
    Worker.objects.filter(seen_at__lt=now - dt.timedelta(hours=1)).delete()
    dead = Job.objects.filter(state=Job.State.RUNNING, heartbeat__lt=now - SILENCE)
    dead.filter(stop_requested=True).update(state=Job.State.CANCELLED, reviewed=True)
    dead.filter(attempts__gte=MOST_ATTEMPTS).update(state=Job.State.FAILED, error=LOST)
    dead.update(state=Job.State.QUEUED, sent_at=None, trace=[])
    # A broker can lose a message. A repeated one is harmless, as only one worker can claim a job.
    overdue = Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER)
    for job in Job.objects.filter(overdue, state=Job.State.QUEUED).order_by("pk"):
        send(job)

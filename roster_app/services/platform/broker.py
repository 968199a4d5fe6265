"""Celery's broker: Redis, or a folder. It may be away, and may forget."""

import contextlib
import logging
import os

import redis
from django.conf import settings
from django.utils import timezone
from kombu.exceptions import ChannelError, KombuError

from roster_app.celery import OPTIMISE, STUDY, app
from roster_app.models import Job, Study

logger = logging.getLogger(__name__)

_FAILURES = (KombuError, ChannelError, redis.RedisError, OSError)


def prepare() -> None:
    """Make the queue's folder, which kombu does not do, even after someone has cleared it away."""
    if not settings.REDIS_URL:
        with contextlib.suppress(OSError):
            settings.QUEUE_FOLDER.mkdir(exist_ok=True)


def send(job: Job | Study) -> bool:
    """Send a job to the broker. If that is away, return False: the scheduler sends it later."""
    prepare()
    try:
        task = OPTIMISE if isinstance(job, Job) else STUDY
        app.send_task(task, [job.pk], queue=job.queue, retry=False)
    except _FAILURES as error:
        # Only the kind of error, as its text may hold the broker's password.
        logger.warning("Job %s could not be sent to the broker: %s", job.pk, type(error).__name__)
        return False
    type(job).objects.filter(pk=job.pk).update(sent_at=timezone.now())
    return True


def is_reachable() -> bool:
    if not settings.REDIS_URL:
        return settings.QUEUE_FOLDER.is_dir() and os.access(settings.QUEUE_FOLDER, os.W_OK)
    # Through kombu, so that the address is read as it is when a job is sent.
    quickly = {"socket_timeout": 1, "socket_connect_timeout": 1}
    try:
        with app.connection_for_write(transport_options=quickly) as connection:
            connection.ensure_connection(max_retries=0)
    except _FAILURES:
        return False
    return True

"""The Celery application: `celery -A roster_app worker`."""

import os

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")

OPTIMISE, STUDY = "wardroster.optimise", "wardroster.study"

app = Celery("wardroster", include=["roster_app.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")


@setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """Do nothing. Unless this signal has a listener, Celery sets up its own log on stderr."""

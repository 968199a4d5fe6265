"""The Celery application: `celery -A roster_app worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")

OPTIMISE = "wardroster.optimise"

app = Celery("wardroster", include=["roster_app.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")

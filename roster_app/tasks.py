"""What a worker does. Only a worker loads Numba and OR-Tools, and only when it needs them."""

import functools
import threading
from typing import Any

from celery.signals import worker_ready
from django.db import connection

from roster_app.celery import OPTIMISE, STUDY, app
from roster_app.models import Queue
from roster_app.services import demo
from roster_app.services.establishment.runner import run_study
from roster_app.services.optimisation.results import result_stored
from roster_app.services.optimisation.runner import run_job
from roster_app.services.platform import heartbeats
from solver.solving import lower_thread_priority, prepare_method

result_stored.connect(demo.publish_first_roster)


@app.task(name=OPTIMISE)
def optimise(job_id: int) -> None:
    run_job(job_id)


@app.task(name=STUDY)
def study(study_id: int) -> None:
    run_study(study_id)


@worker_ready.connect
def start_background_work(sender: Any, **_: object) -> None:
    queues = [queue.name for queue in sender.task_consumer.queues]
    for queue in queues:
        heartbeats.repeat(functools.partial(heartbeats.beat, queue))
    if Queue.PERSONAL in queues:
        threading.Thread(target=prepare_method, args=("auto",), daemon=True).start()
    elif connection.vendor != "sqlite":
        # All of a job, not only its search. On SQLite a slowed writer would hold up every ward.
        lower_thread_priority()

"""What a worker does. Only a worker loads Numba and OR-Tools, and only when it needs them."""

import functools
import threading
from typing import Any

from celery.signals import worker_ready

from roster_app.celery import OPTIMISE, app
from roster_app.models import Lane
from roster_app.services import heartbeats


@app.task(name=OPTIMISE)
def optimise(job_id: int) -> None:
    from roster_app.services.optimiser import run_job

    run_job(job_id)


@worker_ready.connect
def start_background_work(sender: Any, **_: object) -> None:
    lanes = [queue.name for queue in sender.task_consumer.queues]
    for lane in lanes:
        heartbeats.repeat(functools.partial(heartbeats.beat, lane))
    if Lane.PERSONAL in lanes:
        from solver.running import compile_kernels

        threading.Thread(target=compile_kernels, args=("auto",), daemon=True).start()

"""What the worker does. Only the worker imports this, and with it Numba and OR-Tools."""

import threading

from celery.signals import worker_ready

from roster_app.celery import OPTIMISE, app
from roster_app.services import jobs, optimiser
from solver.running import compile_kernels


@app.task(name=OPTIMISE)
def optimise(job_id: int) -> None:
    optimiser.run_job(job_id)


@worker_ready.connect
def start_background_work(**_: object) -> None:
    forever = threading.Event()
    threading.Thread(target=optimiser.repeat, args=(jobs.keep_house, forever), daemon=True).start()
    threading.Thread(target=compile_kernels, args=("auto",), daemon=True).start()

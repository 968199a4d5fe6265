"""The web server and the workers as child processes, which are started again when they die."""

import contextlib
import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Sequence

from roster_app.i18n import _

_GRACE_SECONDS = 2
_MOST_RESTARTS_A_MINUTE = 5
_POLL_SECONDS = 0.2
_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


class Child:
    """A child process, in a process group of its own so that Ctrl-C is ours."""

    def __init__(
        self, restart_notice: str, arguments: list[str], *, descriptors: Sequence[int] = ()
    ) -> None:
        self.restart_notice, self.arguments = restart_notice, arguments
        self.descriptors = descriptors
        self.starts: list[float] = []
        self._start()

    def _start(self) -> None:
        self.starts.append(time.monotonic())
        self.process = subprocess.Popen(
            [sys.executable, "-m", *self.arguments],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            pass_fds=self.descriptors,
            process_group=0,
            # Celery's warning about root concerns pickled messages, which are not accepted.
            env=os.environ | {"C_FORCE_ROOT": "1", "PYTHONWARNINGS": "ignore:::celery.platforms"},
            preexec_fn=self._enter,
        )

    def _enter(self) -> None:
        if _prctl:  # Leave no server behind, even if this command is killed outright.
            _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)

    def keep_running(self) -> None:
        """Restart the process if it has died, but only a few times a minute if it keeps dying."""
        if self.process.poll() is None:
            return
        self.starts = [start for start in self.starts if start > time.monotonic() - 60]
        if len(self.starts) <= _MOST_RESTARTS_A_MINUTE:
            self.send(signal.SIGKILL)
            print(self.restart_notice, flush=True)
            self._start()

    def send(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)


def web_server(listener: socket.socket, *, log_requests: bool) -> Child:
    arguments = ["gunicorn", "--config=python:wardroster.gunicorn_settings"]
    arguments += [f"--bind=fd://{listener.fileno()}", *["--access-logfile=-"] * log_requests]
    return Child(
        _("The web server stopped, and is being started again."),
        arguments,
        descriptors=[listener.fileno()],
    )


def workers() -> list[Child]:
    """A worker process for each queue."""
    celery = ["celery", "--quiet", "--app=roster_app", "worker", "--pool=solo"]
    celery += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    return [
        Child(_("The worker stopped, and is being started again."), [*celery, "--queues=personal"]),
        Child(
            _("The batch worker stopped, and is being started again."), [*celery, "--queues=batch"]
        ),
    ]


class StopSignal:
    """Whether the process has been told to stop.

    A plain flag: a handler interrupts the main thread anywhere, so it must never wait for a lock.
    """

    def __init__(self) -> None:
        self.received = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, self._receive)

    def _receive(self, _number: int, _frame: object) -> None:
        self.received = True


def supervise(children: list[Child], stop: StopSignal) -> None:
    """Keep children running until told to stop. The scheduler reruns a job that this cuts off."""
    try:
        while not stop.received:
            for child in children:
                child.keep_running()
            time.sleep(_POLL_SECONDS)
    finally:
        for child in children:
            child.send(signal.SIGTERM)
        deadline = time.monotonic() + _GRACE_SECONDS
        for child in children:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.process.wait(deadline - time.monotonic())
            child.send(signal.SIGKILL)
            child.process.wait()

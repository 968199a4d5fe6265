"""`wardroster serve`: the database, the web server and a worker, started and stopped together."""

import argparse
import contextlib
import ctypes
import errno
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator

from solver.errors import InputError

_GRACE_SECONDS = 2
_PR_SET_PDEATHSIG = 1
_MOST_RESTARTS_A_MINUTE = 5


def serve(options: argparse.Namespace) -> int:
    with _listen(options.host, options.port) as listener:
        host, port = listener.getsockname()[:2]
        everywhere = host in ("0.0.0.0", "::")
        # Listening everywhere, it is reached by names that we cannot know, unless we are told one.
        open_to_any = everywhere and not os.environ.get("WARDROSTER_URL")
        os.environ["WARDROSTER_HOST"] = "*" if open_to_any else _in_address(options.host)
        os.environ["DJANGO_SETTINGS_MODULE"] = "roster_app.settings"
        address = f"http://{'127.0.0.1' if everywhere else _in_address(options.host)}:{port}"
        stopping = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stopping.set())
        welcome = _prepare(address, demo=options.demo)

        python = [sys.executable, "-m"]
        web = [
            *python,
            "gunicorn",
            "roster_app.wsgi",
            "--preload",
            f"--bind=fd://{listener.fileno()}",
        ]
        web += ["--workers=2", "--threads=4", "--graceful-timeout=1", "--log-level=warning"]
        worker = [*python, "celery", "--quiet", "--app=roster_app", "worker", "--pool=solo"]
        worker += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        children = [_Child("web server", web, listener.fileno()), _Child("worker", worker)]
        try:
            print(*welcome, sep="\n", flush=True)
            while not stopping.wait(0.2):
                if failed := next((child for child in children if not child.keep_running()), None):
                    print(
                        f"wardroster: the {failed.name} keeps stopping; see above", file=sys.stderr
                    )
                    return 1
        finally:
            _stop(children)
    return 0


def _in_address(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _listen(host: str, port: str) -> socket.socket:
    """Taken before anything else, so that a port in use costs no time and changes nothing."""
    if not (port.isascii() and port.isdigit() and int(port) < 65536):
        raise InputError(f"the port must be a number up to 65535, not {port!r}")
    try:
        return socket.create_server(
            (host, int(port)), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is already in use; choose another, as in PORT={int(port) % 65535 + 1}"
            ) from None
        raise InputError(f"cannot listen on {host}, port {port}: {error.strerror}") from None


def _prepare(address: str, *, demo: bool) -> list[str]:
    """Bring the database up to date, and return what to tell the person who started it."""
    import django
    from django.core.management import call_command
    from django.db import OperationalError, connection

    try:
        django.setup()
        call_command("migrate", verbosity=0)
    except OSError as error:
        raise InputError(f"the data folder cannot be used: {error}") from None
    except OperationalError as error:
        raise InputError(f"the database cannot be used: {str(error).splitlines()[0]}") from None
    lines = [
        "",
        f"Wardroster is at {address}/",
        *(_demo_logins() if demo else _first_admin(address)),
    ]
    connection.close()
    return [*lines, "", "Ctrl-C stops it."]


def _demo_logins() -> Iterator[str]:
    from django.conf import settings

    from roster_app.data_folder import write_private
    from roster_app.services import accounts, demo

    path = settings.DATA / "demo.json"
    if not demo.is_loaded():
        if not accounts.needs_first_admin():
            raise InputError(
                "this database is in real use; give the demo "
                "its own WARDROSTER_DATA, or leave out --demo"
            )
        demo.load_demo(lambda logins: write_private(path, json.dumps(logins, indent=2) + "\n"))
    if not path.exists():
        yield (
            f"The demo's logins were in {path}, which is "
            "gone. `manage.py changepassword` sets new ones."
        )
        return
    logins = json.loads(path.read_text())
    yield ""
    for key in ("head_nurse", "nurse", "admin"):
        yield (
            f"  {key.replace('_', ' ').capitalize():<11} "
            f"{logins[key]['username']:<16} {logins[key]['password']}"
        )
    yield f"  {'API token':<11} {logins['api_token']}"
    yield f"\nThese are kept in {path}. The demo's nurses are fictional."


def _first_admin(address: str) -> Iterator[str]:
    from django.conf import settings
    from django.urls import reverse

    from roster_app.services import accounts

    if accounts.needs_first_admin():
        path = reverse("first_admin", args=[accounts.first_admin_code()])
        yield "\nTo make the first admin, open this address. It works once:"
        yield f"  {settings.PUBLIC_URL or address}{path}"


class _Child:
    """A process that is started again when it dies.

    It has its own group, so that Ctrl-C is ours.
    """

    def __init__(self, name: str, command: list[str], *descriptors: int) -> None:
        self.name, self.command, self.descriptors = name, command, descriptors
        self.starts: list[float] = []
        self._start()

    def _start(self) -> None:
        self.starts = [*(t for t in self.starts if t > time.monotonic() - 60), time.monotonic()]
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            process_group=0,
            # Celery's warning about root concerns pickled messages, which are not accepted.
            env=os.environ | {"C_FORCE_ROOT": "1", "PYTHONWARNINGS": "ignore:::celery.platforms"},
            preexec_fn=_die_with_parent,
        )

    def keep_running(self) -> bool:
        if self.process.poll() is None:
            return True
        self.send(signal.SIGKILL)
        if len(self.starts) > _MOST_RESTARTS_A_MINUTE:
            return False
        print(f"The {self.name} stopped, and is being started again.", flush=True)
        self._start()
        return True

    def send(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)


def _die_with_parent() -> None:
    """On Linux, leave no server behind even if this command is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(children: list[_Child]) -> None:
    """A job that is cut off here is found and run again after the next start."""
    for child in children:
        child.send(signal.SIGTERM)
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.process.wait(deadline - time.monotonic())
        child.send(signal.SIGKILL)
        child.process.wait()

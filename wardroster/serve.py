"""Running Wardroster: all of it with `serve`, or a part at a time with `run`."""

import argparse
import errno
import json
import os
import socket
from collections.abc import Iterator
from http.client import HTTPConnection

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from roster_app.data_folder import private_file
from roster_app.i18n import _
from solver.i18n import N_
from solver.problem import InputError
from wardroster import processes
from wardroster.installation import installation, migrate, require_hospital_settings

_RUNNING = {
    "web": N_("Wardroster's web is running."),
    "worker": N_("Wardroster's worker is running."),
    "scheduler": N_("Wardroster's scheduler is running."),
}
_WELL = {
    "web": N_("The web is well."),
    "worker": N_("The worker is well."),
    "scheduler": N_("The scheduler is well."),
}
_NOT_ANSWERING = {
    "web": N_("The web is not answering."),
    "worker": N_("The worker is not answering."),
    "scheduler": N_("The scheduler is not answering."),
}


def serve(options: argparse.Namespace) -> int:
    with _listen(options.host, options.port) as listener:
        host, port = listener.getsockname()[:2]
        everywhere = host in ("0.0.0.0", "::")
        # Listening everywhere, it is reached by names that we cannot know, unless we are told one.
        open_to_any = everywhere and not os.environ.get("WARDROSTER_URL")
        os.environ["WARDROSTER_HOST"] = "*" if open_to_any else _in_address(options.host)
        address = f"http://{'127.0.0.1' if everywhere else _in_address(options.host)}:{port}"
        stop = processes.StopSignal()
        with installation():
            migrate(lambda: stop.received)
            welcome = list(_demo_logins() if options.demo else _first_admin(address))
        _start_scheduler()
        _start_backups()
        children = [processes.web_server(listener, log_requests=False), *processes.workers()]
        lines = [
            "",
            _("Wardroster is at %(address)s", address=f"{address}/"),
            *welcome,
            "",
            _("Ctrl-C stops it."),
        ]
        print(*lines, sep="\n", flush=True)
        processes.supervise(children, stop)
    return 0


def run(options: argparse.Namespace) -> int:
    require_hospital_settings()
    stop, children = processes.StopSignal(), []
    with installation():
        if options.part == "web":
            listener = _listen(options.host, options.port)
            migrate(lambda: stop.received)
            _start_backups()
            print(*_first_admin(""), sep="\n", flush=True)
            children = [processes.web_server(listener, log_requests=True)]
        elif options.part == "worker":
            children = processes.workers()
        else:
            _start_scheduler()
    print(_(_RUNNING[options.part]), flush=True)
    processes.supervise(children, stop)
    return 0


def check(options: argparse.Namespace) -> int:
    """Tell a container's health check whether this host's part is at work."""
    if options.part == "web":
        connection = HTTPConnection("127.0.0.1", _port_number(options.port), timeout=10)
        try:
            connection.request("GET", "/healthz")
            is_well = connection.getresponse().status == 200
        except OSError:
            is_well = False
    else:
        with installation():
            from roster_app.models import Heartbeat, Queue
            from roster_app.services.platform.heartbeats import alive

            parts = Queue.values if options.part == "worker" else [Heartbeat.SCHEDULER]
            is_well = all(alive(part).filter(host=socket.gethostname()).exists() for part in parts)
    print(_((_WELL if is_well else _NOT_ANSWERING)[options.part]))
    return 0 if is_well else 1


def _start_scheduler() -> None:
    from roster_app.services import scheduler
    from roster_app.services.platform import broker

    broker.prepare()
    scheduler.start()


def _start_backups() -> None:
    """Keep daily backups. The web's host does, since its System page lists them."""
    from roster_app.services.platform import heartbeats, kept_backups

    heartbeats.repeat(kept_backups.keep_daily, every=600)


def _in_address(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _port_number(port: str) -> int:
    if not (port.isascii() and port.isdigit() and int(port) < 65536):
        raise InputError(_("the port must be a number up to 65535, not %(port)s", port=repr(port)))
    return int(port)


def _listen(host: str, port: str) -> socket.socket:
    """Open the port. This comes first, so that one in use costs no time and changes nothing."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _port_number(port)), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                _(
                    "port %(port)s is already in use; choose another, as in PORT=%(other)s",
                    port=port,
                    other=str(int(port) % 65535 + 1),
                )
            ) from None
        raise InputError(
            _(
                "cannot listen on %(host)s, port %(port)s: %(reason)s",
                host=host,
                port=port,
                reason=error.strerror,
            )
        ) from None


def _demo_logins() -> Iterator[str]:
    from roster_app.services import demo
    from roster_app.services.platform import accounts

    path = settings.DATA / "demo.json"
    if not demo.is_loaded():
        if not accounts.needs_first_admin():
            raise InputError(
                _(
                    "this database is in real use; give the demo its own WARDROSTER_DATA, or "
                    "leave out --demo"
                )
            )
        # The logins are kept before the commit, so that no demo is left that nobody can enter.
        with transaction.atomic(), private_file(path) as file:
            file.write(json.dumps(demo.load_demo(), indent=2).encode() + b"\n")
    if not path.exists():
        yield _(
            "The demo's logins were in %(path)s, which is gone. `wardroster sign-in-link` lets "
            "you in.",
            path=path,
        )
        return
    logins = json.loads(path.read_text())
    yield ""
    for key, label in (
        ("head_nurse", _("Head nurse")),
        ("nurse", _("Nurse")),
        ("admin", _("Admin")),
    ):
        yield f"  {label:<11} {logins[key]['username']:<16} {logins[key]['password']}"
    label = _("API token")
    yield f"  {label:<11} {logins['api_token']}"
    yield ""
    yield _("These are kept in %(path)s. The demo's nurses are fictional.", path=path)


def _first_admin(address: str) -> Iterator[str]:
    from roster_app.services.platform import accounts

    if accounts.needs_first_admin():
        path = reverse("first_admin", args=[accounts.first_admin_code()])
        yield ""
        yield _("To make the first admin, open this address. It works once:")
        yield f"  {settings.PUBLIC_URL or address}{path}"

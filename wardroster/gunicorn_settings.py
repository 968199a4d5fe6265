"""How gunicorn is run."""

import gc
import logging.config
import os
import sys
from typing import Any

from gunicorn.glogging import Logger

from roster_app.logs import LOGGING

wsgi_app = "roster_app.wsgi"
preload_app = True
workers = int(os.environ.get("WARDROSTER_WEB_PROCESSES") or 2)
threads = 8
"""Enough threads that readers do not queue behind writers who wait for a lock."""
graceful_timeout = 1
keepalive = 130
"""Seconds to keep a connection: more than a proxy (Caddy: 120), so none sends on a closing one."""
control_socket_disable = True
access_log_format = "%(m)s %(U)s %(s)s %(M)s ms"

_SWITCH_SECONDS = 0.001
"""How long a busy thread keeps the interpreter, each of the several times a query gives it up."""


class DiscreetLogger(Logger):  # type: ignore[misc]
    """Writes through the application's handler, since gunicorn's own would show every address."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        logging.config.dictConfig(LOGGING)
        self.access_log.handlers, self.access_log.propagate = [], True


logger_class = DiscreetLogger


def when_ready(_server: object) -> None:
    from roster_app.warm_up import warm_up

    warm_up()
    # The collector would otherwise walk all that is loaded, in the middle of some requests.
    gc.collect()
    gc.freeze()
    sys.setswitchinterval(_SWITCH_SECONDS)

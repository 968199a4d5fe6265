"""Every process logs to standard output, with whatever would let its reader in blanked out."""

import logging
import re
from typing import Any

_SECRETS = re.compile(
    r"(?:(?<=/calendars/)|(?<=/set-password/)|(?<=/first/)|(?<=/enter/)|(?<=Bearer ))[^\s'\"]+"
    r"|wr_[\w-]{20,}|[\w-]{20,}(?=\.ics)|(?<=://)[^\s/@]+(?=@)"
)


class DiscreetFormatter(logging.Formatter):
    """Blanks out secrets. It is a formatter and not a filter, so as to cover tracebacks too."""

    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub("[hidden]", super().format(record))


LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "discreet": {
            "()": DiscreetFormatter,
            "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {
        "out": {
            "class": "logging.StreamHandler",
            "stream": "ext://sys.stdout",
            "formatter": "discreet",
        }
    },
    "root": {"handlers": ["out"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "gunicorn.error": {"level": "WARNING", "handlers": [], "propagate": True},
    },
}

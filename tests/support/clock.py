"""The tests' clock, which starts at `START` and ticks on, whatever the machine's date.

`set_to` moves it for the rest of a test. A Python process that a test starts takes the clock as it
is at that moment, through startup/sitecustomize.py, and does not follow later moves.

Chromium, OpenSSL, PostgreSQL and Redis keep the machine's date, and nothing that they judge depends
on it: cookies have a Max-Age, and the tests' certificates hold for centuries.
"""

import datetime as dt
import os
import time
from pathlib import Path

import time_machine

START = dt.datetime(2027, 6, 9, 9, 10, tzinfo=dt.UTC)
"""A Wednesday, months from a change of the clocks or the year, and off the hours that tests set."""

STARTUP = str(Path(__file__).with_name("startup"))

_traveller = None
_moment = None
"""What the clock was last set to, as a timestamp. None while it runs from `START`."""
_shift = 0.0
"""How many seconds it is ahead of the clock that runs from `START`."""
_reached = {}
"""For each moment that it has been set to, how far it then ran."""


def start():
    global _traveller
    _traveller = time_machine.travel(START.timestamp()).start()
    os.environ["PYTHONPATH"] = python_path()
    reset()


def python_path(*folders):
    """A PYTHONPATH with these folders, which keeps a process on the tests' clock."""
    paths = [STARTUP, *map(str, folders), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return os.pathsep.join(dict.fromkeys(filter(None, paths)))


def set_to(moment):
    """Moves the clock to an aware datetime, from which it ticks on until the test ends.

    Set to the same moment again, it goes on from where it had got to. Versions are cached by their
    id and time, and tests reuse ids, so no two tests may see the same instant.
    """
    global _moment
    assert moment.tzinfo, "the moment needs a time zone"
    reset()
    _moment = moment.timestamp()
    _move(_reached.get(_moment, _moment) - time.time())


def reset():
    """Returns to the clock that has run from `START`, which servers shared by tests are on."""
    global _moment
    if _moment is not None:
        _reached[_moment], _moment = time.time(), None
    _move(-_shift)


def _move(seconds):
    global _shift
    _traveller.shift(seconds)
    _shift += seconds
    os.environ["TEST_CLOCK_OFFSET"] = str(time.time() - time_machine.escape_hatch.time.time())

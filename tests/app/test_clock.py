"""The tests' own clock."""

import datetime as dt
import sys
import time

from django.utils import timezone

from tests.support import clock
from tests.support.server import run

NEW_YEARS_EVE = dt.datetime(2030, 12, 31, 22, tzinfo=dt.UTC)


def time_in_a_new_process():
    return float(run({}, sys.executable, "-c", "import time; print(time.time())").stdout)


def test_a_new_process_takes_the_clock_as_it_is_set():
    assert dt.date.today() == timezone.localdate() == clock.START.date()
    assert time.time() < time_in_a_new_process() < time.time()
    clock.set_to(NEW_YEARS_EVE)
    assert dt.date.today() == timezone.localdate() == NEW_YEARS_EVE.date()
    assert time.time() < time_in_a_new_process() < time.time()


def test_no_instant_comes_twice():
    before = timezone.now()
    clock.set_to(NEW_YEARS_EVE)
    time.sleep(0.01)
    first = timezone.now()
    clock.reset()
    assert before < timezone.now() < NEW_YEARS_EVE
    clock.set_to(NEW_YEARS_EVE)
    assert NEW_YEARS_EVE < first < timezone.now()

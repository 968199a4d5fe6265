"""The clock, which tests share a process, and which `make test` leaves to `make test-slow`."""

import functools
import gc

import pytest

from tests.support import clock
from tests.support.stack import with_room

_LONG_JOURNEYS = ("every_page", "spreadsheets", "month_end", "self_rostering", "staffing")
_LONG_JOURNEYS += ("reading_by_example", "tutorial")
SLOW_FILES = ("system/*", *(f"browser/test_{name}.py" for name in _LONG_JOURNEYS))

# Before any test module is imported, since some have dates as constants.
clock.start()
# As in the web server, since collecting as often as by default slows the building of rules.
gc.set_threshold(10_000)


@pytest.fixture(autouse=True)
def _reset_clock():
    yield
    clock.reset()


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    test = pyfuncitem.obj
    pyfuncitem.obj = functools.partial(with_room, test)
    try:
        return (yield)
    finally:
        pyfuncitem.obj = test


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        group = item.path.stem
        if "browser" in item.fixturenames:
            group = "browser"
        elif "site" in item.fixturenames:
            group = "site"
        item.add_marker(pytest.mark.xdist_group(group))
        if "demo" in item.fixturenames or any(map(item.path.match, SLOW_FILES)):
            item.add_marker(pytest.mark.slow)

"""A search at low priority slows only itself."""

import os
import sys
import threading

import pytest

from solver import solve
from solver.solving import supervisor
from solver.solving.priority import LOW_PRIORITY_NICENESS
from tests.support.wards import small_ward


def niceness():
    return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a niceness for each thread")
@pytest.mark.parametrize("low_priority", [False, True])
def test_only_the_search_threads_are_lowered(low_priority, monkeypatch):
    usual, searching, reporting = niceness(), [], set()

    def method(context):
        context.on_each_thread(lambda _: searching.append(niceness()))

    monkeypatch.setattr(supervisor, "load_method", lambda *_: method)
    monkeypatch.setattr(supervisor, "compile_kernels", lambda _: None)
    solve(
        small_ward(days=7),
        threads=2,
        iterations=1,
        low_priority=low_priority,
        progress=lambda _: reporting.add(niceness()),
    )
    assert searching == [max(usual, LOW_PRIORITY_NICENESS) if low_priority else usual] * 2
    assert reporting | {niceness()} == {usual}

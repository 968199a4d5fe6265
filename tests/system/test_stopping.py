"""A signal stops the supervising loop, wherever in the loop it arrives."""

import subprocess
import sys

from tests.support.backing import PATIENCE

SIGNAL_AT_EVERY_LINE = """
import itertools, signal, sys
from wardroster import processes

processes._POLL_SECONDS = 0.001
for moment in range(100):
    stop, lines = processes.StopSignal(), itertools.count()

    def trace(frame, event, argument):
        if next(lines) == moment:
            signal.raise_signal(signal.SIGINT)
            signal.raise_signal(signal.SIGTERM)
        return trace

    sys.settrace(trace)
    processes.supervise([], stop)
    sys.settrace(None)
print("stopped", moment + 1, "times")
"""


def test_two_signals_at_any_moment_stop_the_server():
    command = [sys.executable, "-c", SIGNAL_AT_EVERY_LINE]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.stdout, done.stderr) == ("stopped 100 times\n", "")

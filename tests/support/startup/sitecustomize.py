"""Puts a Python that a test starts on the tests' clock. clock.py adds this folder to PYTHONPATH."""

import os
import sys
import time
from importlib.util import find_spec

# Some tests start a Python from outside the environment, which has no time-machine.
if "TEST_CLOCK_OFFSET" in os.environ and find_spec("time_machine"):
    # It would import pytest for its plugin, which slows the start of every process.
    sys.modules["pytest"] = None
    import time_machine

    del sys.modules["pytest"]
    time_machine.travel(time.time() + float(os.environ["TEST_CLOCK_OFFSET"])).start()
    time.time()  # It ticks from its first reading.

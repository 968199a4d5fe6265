"""Searching at low priority, without slowing the thread that asked for it."""

import os
import sys
import threading

LOW_PRIORITY_NICENESS = 10


def lower_thread_priority() -> None:
    """Make this thread, and those that it starts, yield the processor to others.

    The rest of the process keeps its priority, since it may hold a lock that others wait for, such
    as a database's. Only Linux gives a thread a niceness of its own; elsewhere this does nothing.
    """
    if sys.platform == "linux":
        thread = threading.get_native_id()
        if os.getpriority(os.PRIO_PROCESS, thread) < LOW_PRIORITY_NICENESS:
            os.setpriority(os.PRIO_PROCESS, thread, LOW_PRIORITY_NICENESS)

"""Which days of a long roster each thread works on next."""

import contextlib
import threading
from collections.abc import Iterator

import numpy as np

from solver.search.tables import Covers

_BUSY = 1000


class WindowSchedule:
    """Spreads the visits evenly over the days, and keeps the threads apart."""

    def __init__(self, covers: Covers) -> None:
        self.multipliers = np.zeros(covers.empty.shape)
        """(days, slots) Those of cover at the last visit, from which the next one starts."""
        self._visits, self._lock = np.zeros(len(covers.empty)), threading.Lock()

    @property
    def passes(self) -> int:
        """How often most days have been visited."""
        return int(np.median(self._visits % _BUSY))

    @contextlib.contextmanager
    def window(self, length: int, generator: np.random.Generator) -> Iterator[range]:
        """Windows may hang over an edge by half, so that the edge days get their turns."""
        with self._lock:
            days, overhang = len(self._visits), length // 2
            padded = np.pad(self._visits, overhang, mode="edge")
            visits = np.convolve(padded, np.ones(length), "valid")
            first = int(np.argmin(visits + overhang * generator.random(len(visits)))) - overhang
            chosen = range(max(first, 0), min(first + length, days))
            self._visits[chosen] += _BUSY + 1
        try:
            yield chosen
        finally:
            with self._lock:
                self._visits[chosen] -= _BUSY

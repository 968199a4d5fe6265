"""Which days of a long roster each thread works on next."""

import contextlib
import threading
from collections.abc import Iterator

import numpy as np

from solver.methods import tuning
from solver.search.tables import Covers

_BUSY = 1000


class WindowSchedule:
    """Spreads the visits evenly over the days, keeps the threads apart, and lengthens the windows.

    Longer ones can move hours and weekends further, and are worth it once short ones gain little.
    """

    def __init__(self, covers: Covers) -> None:
        self.multipliers = np.zeros(covers.empty.shape)
        """(days, slots) The multipliers of cover at the last visit, from which the next starts."""
        self.nurses = min(len(covers.team), tuning.MOST_WINDOW_NURSES)
        """How many nurses a window has."""
        self.arcs_a_day = 1.0
        """The arcs a day in the last window."""
        self._share = self.nurses / len(covers.team)
        self._visits, self._busy = np.zeros((2, len(covers.empty)))
        self._lock = threading.Lock()

    @property
    def passes(self) -> float:
        """How often the average cell has been in a window."""
        return float(self._visits.mean())

    @contextlib.contextmanager
    def window(self, generator: np.random.Generator) -> Iterator[range]:
        """Reserve the next window. It may overhang an edge by half, so edge days get turns."""
        days = len(self._visits)
        wanted = generator.uniform(*tuning.WINDOW_DAYS) * (1 + tuning.WINDOW_GROWTH * self.passes)
        longest = max(tuning.MOST_WINDOW_ARCS / self.arcs_a_day, tuning.FEWEST_DAYS)
        length = int(min(wanted, longest, tuning.MOST_WINDOW_DAYS, days))
        overhang = length // 2 if length < days else 0
        with self._lock:
            padded = np.pad(self._visits + _BUSY * self._busy, overhang, mode="edge")
            visits = np.convolve(padded, np.ones(length), "valid")
            first = int(np.argmin(visits + overhang * generator.random(len(visits)))) - overhang
            chosen = range(max(first, 0), min(first + length, days))
            self._busy[chosen] += 1
        try:
            yield chosen
        finally:
            with self._lock:
                self._busy[chosen] -= 1
                self._visits[chosen] += self._share

"""Cutting a failing history down to the few steps that matter, by playing parts of it again."""

import time

from tests.simulation.history import History

SCENERY = {"plan_next_roster", "let_time_pass"}
"""The kinds of step without which later ones seldom find anything to do."""


def shrink(history, broken, seconds):
    """The shortest history found in this time that fails in the same way, with its failure."""
    shrinker = _Shrinker(history, broken, time.monotonic() + seconds)
    shrinker.keep_the_end()
    shrinker.remove_stretches()
    return shrinker.history, shrinker.broken


class _Shrinker:
    def __init__(self, history, broken, deadline):
        self.history, self.broken, self.deadline = history, broken, deadline
        self.reads_pages = False

    def keep_the_end(self):
        """Try first what most faults need: the rosters, the right day and the last few steps."""
        *earlier, last = self.history.steps
        steps = [step for step in earlier if step not in self.history.idle] + [last]
        for kept in (1, 4, 16, len(steps)):
            scenery = [step for step in steps[:-kept] if step.kind in SCENERY]
            if self._still_fails(scenery + steps[-kept:]):
                return
        # The fault needs the pages that were read on the way, as a stale cache would.
        self.reads_pages = True

    def remove_stretches(self):
        """Delta debugging (Zeller and Hildebrandt 2002): ever shorter stretches, from the end."""
        length = len(self.history.steps)
        while length > 1:
            length = (length + 1) // 2
            for start in reversed(range(0, len(self.history.steps), length)):
                steps = self.history.steps
                if start < len(steps):
                    self._still_fails(steps[:start] + steps[start + length :])

    def _still_fails(self, steps):
        if time.monotonic() > self.deadline:
            return False
        history = History(self.history.seed, reads_pages=self.reads_pages)
        broken = history.play(steps)
        if broken is None or broken.kind != self.broken.kind:
            return False
        self.history, self.broken = history, broken
        return True

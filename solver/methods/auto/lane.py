"""What one thread of `auto` works with."""

import functools

from solver.relaxation.relaxation import Relaxation
from solver.relaxation.setup import Tariff
from solver.search.context import SearchContext

BROKEN_PER_UNFILLED = 4
"""More than the shifts that breaking a rule by one unit can usually fill."""


class Lane:
    def __init__(self, attempt: SearchContext, number: int) -> None:
        self.attempt, self.number = attempt, number
        self.generator = attempt.generator(number)
        self.is_last = number == attempt.budget.threads - 1

    @functools.cached_property
    def relaxation(self) -> Relaxation:
        """Converged and without bias once the first dive is over; tactics work on forks of it."""
        scales = self.attempt.scales
        unfilled = 10.0 * scales.largest + 30 * scales.typical
        return self.relax(Tariff(BROKEN_PER_UNFILLED * unfilled, unfilled, 1), scales.typical)

    def relax(self, tariff: Tariff, stiffness: float) -> Relaxation:
        attempt = self.attempt
        return Relaxation(attempt.tables, tariff, stiffness, attempt.start, self.generator)

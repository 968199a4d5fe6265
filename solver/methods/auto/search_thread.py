"""What one thread of `auto` works with."""

import functools

from solver.methods import tuning
from solver.relaxation.builder import PenaltyWeights
from solver.relaxation.relaxation import Relaxation
from solver.search.context import SearchContext


class SearchThread:
    def __init__(self, context: SearchContext, number: int) -> None:
        self.context, self.number = context, number
        self.generator = context.generator(number)
        self.is_last = number == context.budget.threads - 1

    @functools.cached_property
    def relaxation(self) -> Relaxation:
        """Converged and without bias once the first dive is over; operators work on forks of it."""
        scales = self.context.scales
        unfilled = (
            tuning.UNFILLED_PER_LARGEST * scales.largest
            + tuning.UNFILLED_PER_TYPICAL * scales.typical
        )
        return self.relax(
            PenaltyWeights(tuning.BROKEN_PER_UNFILLED * unfilled, unfilled, 1), scales.typical
        )

    def relax(self, weights: PenaltyWeights, augmentation: float) -> Relaxation:
        context = self.context
        return Relaxation(context.tables, weights, augmentation, context.start, self.generator)

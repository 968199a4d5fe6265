"""Steps that several of the papers' methods share."""

from collections.abc import Iterator

import numpy as np

from solver.search.context import SearchContext
from solver.search.greedy import fill_day
from solver.search.jit import Ints
from solver.search.state import State, within_choices


def empty_grid(context: SearchContext) -> Ints:
    """A roster with everyone off, but for locks."""
    return within_choices(context.tables, np.zeros_like(context.start))


def single_duties(context: SearchContext) -> Ints:
    """The duties that consist of a single shift."""
    return np.arange(1, len(context.model.duties.parts) + 1, dtype=np.int16)


def shuffled_nurses(context: SearchContext, generator: np.random.Generator) -> Ints:
    return generator.permutation(len(context.start)).astype(np.int32)


def fill_cover(
    context: SearchContext, state: State, nurses: Ints, duties: Ints | None = None
) -> Iterator[None]:
    """Give each missing shift to the nurse whom it costs least, pausing after each day."""
    duties = single_duties(context) if duties is None else duties
    for day in context.model.period.days:
        fill_day(context.tables, state, day, duties, nurses)
        yield

"""Steps that several of the papers' methods share."""

from collections.abc import Iterator

import numpy as np

from solver.search.context import SearchContext
from solver.search.greedy import fill_day
from solver.search.jit import Ints
from solver.search.state import State, within_choices


def empty_grid(attempt: SearchContext) -> Ints:
    """Everyone off, but for her locks."""
    return within_choices(attempt.tables, np.zeros_like(attempt.start))


def single_duties(attempt: SearchContext) -> Ints:
    """The duties of one shift."""
    return np.arange(1, len(attempt.model.duties.parts) + 1, dtype=np.int16)


def shuffled_nurses(attempt: SearchContext, generator: np.random.Generator) -> Ints:
    return generator.permutation(len(attempt.start)).astype(np.int32)


def fill_cover(
    attempt: SearchContext, state: State, nurses: Ints, duties: Ints | None = None
) -> Iterator[None]:
    """Give each missing shift to the nurse whom it costs least, pausing after each day."""
    duties = single_duties(attempt) if duties is None else duties
    for day in attempt.model.period.days:
        fill_day(attempt.tables, state, day, duties, nurses)
        yield

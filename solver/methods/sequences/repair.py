"""Our additions to the greedy repair of cover, so that a run does not end short of a shift."""

from collections.abc import Iterator

import numpy as np

from solver.methods.common import empty_grid, fill_cover, shuffled_nurses, single_duties
from solver.search.context import SearchContext
from solver.search.greedy import evaluate_cell, fill_day, set_cell
from solver.search.packing import BROKEN
from solver.search.state import State, cost_of


def offer_greedy_roster(context: SearchContext) -> None:
    """Offer a roster made by repair alone, as the time may end before the first one is built."""
    if context.best.unfilled:
        state = context.state(empty_grid(context))
        context.finishes(fill_cover(context, state, shuffled_nurses(context, context.generator())))
        context.finishes(move_and_refill(context, state))
        context.offer(state.grid, cost_of(state))


def move_and_refill(context: SearchContext, state: State) -> Iterator[None]:
    """Fill shifts that nobody who is off can take: move one who can, and fill the place left."""
    tables, duties = context.tables, single_duties(context)
    everyone = np.arange(len(state.grid), dtype=np.int32)
    for cover in context.model.covers if cost_of(state).unfilled else ():
        day, least = cover.day, cover.limits.least
        if not (cover.weighting.hard and least):
            continue
        column = state.grid[:, day].tolist()
        missing = least - sum(column[nurse] in cover.duties for nurse in cover.nurses)
        wanted = [duty for duty in duties.tolist() if duty in cover.duties]
        movable = [n for n in sorted(cover.nurses) if column[n] in duties] if missing > 0 else []
        for nurse, duty in ((n, d) for n in movable for d in wanted if missing > 0):
            old, before, kept = (
                int(state.grid[nurse, day]),
                cost_of(state),
                state.grid[:, day].copy(),
            )
            if old in cover.duties or evaluate_cell(tables, state, nurse, day, duty) > BROKEN // 2:
                continue
            set_cell(tables, state, nurse, day, duty)
            fill_day(tables, state, day, duties, everyone)
            if cost_of(state).hard < before.hard:
                missing -= 1
            else:
                for changed in np.flatnonzero(state.grid[:, day] != kept).tolist():
                    set_cell(tables, state, changed, day, int(kept[changed]))
            yield

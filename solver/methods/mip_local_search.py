"""Integer programming as local search, after the title of Rivera and Mesa (2015).

Some nurses or some days are freed, the rest is fixed, and the programme of `mip` is solved on what
is left. Kinds of neighbourhood are drawn by their recent success, and each grows while it can be
solved exactly in its time and shrinks when it cannot. An iteration is one neighbourhood.

The paper announces this search but solves only the whole programme, so the neighbourhoods are ours.
Without a starting roster, it begins from one that gives each needed shift to the cheapest nurse.
"""

import itertools
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.exact.cpsat import minimise
from solver.exact.encoding import Encoding, domains
from solver.i18n import N_
from solver.methods import tuning
from solver.methods.common import fill_cover, shuffled_nurses
from solver.methods.mip import cost_weights
from solver.search.context import SearchContext
from solver.search.jit import Flags, Ints


@dataclass
class Neighbourhood:
    name: str
    days: Callable[[int], int]
    """The number of days that it frees, given the roster's."""
    cells: float = tuning.FIRST_FREE_CELLS
    """How many cells it frees, which decides the number of nurses."""
    gain: float = 0
    """The points that it has lately gained in a second."""
    uses: int = 0

    def draw(self, row_cost: Ints, days: int, generator: np.random.Generator) -> Flags:
        length = min(self.days(days), days)
        count = int(np.clip(round(self.cells / length), 1, len(row_cost)))
        # Nurses whose rows cost most are the likeliest to gain.
        rank = np.argsort(np.argsort(row_cost)) + len(row_cost) / 4
        nurses = generator.choice(len(row_cost), count, replace=False, p=rank / rank.sum())
        first = int(
            np.clip(
                generator.integers(-(length // 3), days - length + length // 3 + 1),
                0,
                days - length,
            )
        )
        free = np.zeros((len(row_cost), days), np.bool_)
        free[nurses, first : first + length] = True
        return free


def run(context: SearchContext) -> None:
    state = context.state(context.start)
    context.finishes(fill_cover(context, state, shuffled_nurses(context, context.generator())))
    context.offer(state.grid)
    kinds = [
        Neighbourhood(N_("nurses"), lambda days: days),
        Neighbourhood(N_("fortnight"), lambda _: 14),
        Neighbourhood(N_("week"), lambda _: 7),
        Neighbourhood(N_("days"), lambda _: 3),
    ]
    merging = threading.Lock()

    def run_thread(number: int) -> None:
        generator = context.generator(number)
        for _ in itertools.islice(itertools.count(), context.budget.iterations):
            if context.is_over():
                return
            gains = np.array([kind.gain for kind in kinds])
            odds = gains + tuning.EXPLORATION * gains.max() + 1e-9
            untried = [kind for kind in kinds if not kind.uses]
            kind = (
                untried[0] if untried else kinds[generator.choice(len(kinds), p=odds / odds.sum())]
            )
            _search(context, kind, generator, merging)

    context.on_each_thread(run_thread)
    context.details["neighbourhoods_used"] = {kind.name: kind.uses for kind in kinds}


def _search(
    context: SearchContext,
    kind: Neighbourhood,
    generator: np.random.Generator,
    merging: threading.Lock,
) -> None:
    began, weights = time.monotonic(), cost_weights(context)
    kind.uses += 1
    state = context.state(context.best_grid)
    free = kind.draw(state.row_cost, context.model.period.length, generator)
    legal = not state.cost[:2].any()
    nurses = np.flatnonzero(free.any(axis=1)).tolist()
    cells = domains(context.tables, state.grid, free)
    encoding = Encoding(
        context.model, cells, legal_only=legal, nurses=nurses, is_over=context.is_over
    )
    outcome = minimise(
        encoding.programme,
        encoding.programme.objective(weights),
        seconds=min(tuning.NEIGHBOURHOOD_SECONDS, context.remaining),
        seed=int(generator.integers(2**31)),
        hint=encoding.hint(state.grid),
        is_over=context.is_over,
    )
    gained = 0
    if outcome.values:
        # Another thread may have moved on: lay the freed cells over what is best now.
        with merging:
            before = context.best
            context.offer(np.where(free, encoding.grid(outcome.values), context.best_grid))
            gained = (
                before.penalty
                - context.best.penalty
                + context.scales.largest * (before.hard - context.best.hard)
            )
        if outcome.complete and legal and free.all():
            context.raise_bound(outcome.bound)
    seconds = time.monotonic() - began
    kind.gain += tuning.GAIN_SMOOTHING * (max(gained, 0) / seconds - kind.gain)
    quick = outcome.complete and seconds < tuning.NEIGHBOURHOOD_SECONDS / 2
    if quick:
        kind.cells *= tuning.FREE_CELLS_INCREASE
    elif not outcome.complete:
        kind.cells *= tuning.FREE_CELLS_DECREASE
    kind.cells = float(np.clip(kind.cells, tuning.LEAST_FREE_CELLS, free.size))

"""The integer programme of Rivera and Mesa (2015), solved whole, with its bound.

As in the paper there is a 0-1 variable for each nurse, day, shift and skill, and a slack variable
for each way to break a soft rule. Here the rows are generated from the primitives, so the programme
states any ward, and for INRC-II it follows the competition's rules where the printed equations do
not: the weight on days off, requests by day, and successions from history. OR-Tools' CP-SAT solves
it, with its linear relaxation switched on. If no roster is legal, it is solved again with the hard
rules as costs.
"""

import math
from pathlib import Path

from solver.errors import InputError
from solver.exact.cpsat import Outcome, minimise
from solver.exact.encoding import Encoding, domains
from solver.exact.mps import write_mps
from solver.i18n import _
from solver.search.context import SearchContext
from solver.ward.spec import Spec

MOST_VARIABLES = 400_000


class Parameters(Spec):
    mps: Path | None = None
    """Write the programme to this file."""


def run(context: SearchContext, parameters: Parameters) -> None:
    cells = context.tables.cells
    if (size := int(cells.choice_count[cells.kind].sum())) > MOST_VARIABLES:
        raise InputError(
            _(
                "mip cannot suit this problem: it would have %(size)s assignment variables, and "
                "the limit is %(limit)s; use mip-local-search or auto",
                size=size,
                limit=MOST_VARIABLES,
            )
        )
    if parameters.mps:
        programme = Encoding(context.model, domains(context.tables), legal_only=True).programme
        try:
            parameters.mps.write_text(write_mps(programme))
        except OSError as error:
            raise InputError(
                _(
                    "%(path)s cannot be written: %(reason)s",
                    path=parameters.mps,
                    reason=error.strerror,
                )
            ) from None
    solve_whole(context, context.budget.threads, until=0)


def solve_whole(context: SearchContext, threads: int, until: float) -> None:
    """Work until so many seconds remain. Ends the search if it proves a roster the least bad."""
    if not context.impossible:
        _solve(context, threads, until, legal_only=True)
    if context.impossible:
        _solve(context, threads, until, legal_only=False)


def _solve(context: SearchContext, threads: int, until: float, *, legal_only: bool) -> None:
    cells = domains(context.tables)
    encoding = Encoding(context.model, cells, legal_only=legal_only, is_over=context.is_over)

    def search(objective: dict[int, int]) -> Outcome:
        return minimise(
            encoding.programme,
            objective,
            seconds=context.remaining - until,
            threads=threads,
            seed=context.budget.seed,
            linearise=bool(objective),
            hint=None if legal_only and context.best.hard else encoding.hint(context.best_grid),
            found=lambda values: context.offer(encoding.grid(values)),
            bounded=context.raise_bound if legal_only and objective else None,
            is_over=context.is_over,
        )

    # Any legal roster is found far sooner without the objective, and then serves as a start.
    if legal_only and context.best.hard and search({}).bound == math.inf:
        context.impossible = True
        return
    outcome = search(encoding.programme.objective(cost_weights(context)))
    if legal_only:
        context.raise_bound(outcome.bound)
    elif outcome.complete:
        context.end()


def cost_weights(context: SearchContext) -> tuple[int, int, int]:
    """Weights under which one sum ranks rosters by broken rules, then cover, then penalty."""
    unfilled = 100 * context.scales.largest
    return 100 * unfilled, unfilled, 1

"""Changing as little as possible."""

import copy
from dataclasses import replace

from solver.i18n import N_
from solver.model.model import Grid, Model
from solver.primitives import Cell, Weighting

_OVER_LARGEST_WEIGHT = 10
"""A changed cell's cost in largest weights. It touches few rules, so this outweighs any gain."""
_CELLS_A_POINT = 20


def _magnified(weighting: Weighting) -> Weighting:
    return replace(weighting, weight=_CELLS_A_POINT * weighting.weight)


def staying_close(
    model: Model, grid: Grid, *, penalty_first: bool = False, with_starters: bool = False
) -> Model:
    """The model in which each cell that differs from `grid` costs more than any soft rule.

    With `penalty_first` it costs far less instead, and so chooses among rosters that are as good.
    `with_starters` lets whoever has yet to be given their hours gain shifts for nothing.
    """
    largest = max(
        (weighting.weight for weighting in model.weightings if not weighting.hard), default=1
    )
    weight = 1 if penalty_first else _OVER_LARGEST_WEIGHT * largest
    unplanned = _unplanned(model, grid) if with_starters else set()
    weighting = Weighting(False, weight, "changes", N_("Changed cells"))
    if penalty_first:
        model = model.reweighted(_magnified)
    duties = model.duties
    other_than = {duty: duties.flags(duties.all - {duty}) for duty in {d for r in grid for d in r}}
    close = copy.copy(model)
    close.rows = [
        [
            *row,
            *(
                Cell(weighting, str, (day,), other_than[duty])
                for day, duty in enumerate(cells)
                if duty or nurse not in unplanned
            ),
        ]
        for nurse, (row, cells) in enumerate(zip(model.rows, grid, strict=True))
    ]
    return close


def _unplanned(model: Model, grid: Grid) -> set[int]:
    """The nurses who have less than half of the work that their targets ask for."""
    seconds = model.duties.seconds
    return {
        nurse
        for nurse, (planned, row) in enumerate(zip(model.staff.planned, grid, strict=True))
        if 2 * sum(seconds[duty] for duty in row) < (planned or 0)
    }

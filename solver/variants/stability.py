"""Changing as little as possible."""

import copy

from solver.model import Grid, Model
from solver.primitives import Cell, Price

_OVER_LARGEST_WEIGHT = 10
"""One changed cell touches few rules, so this outweighs whatever it could gain."""


def staying_close(model: Model, grid: Grid) -> Model:
    """The model in which each cell that differs from `grid` costs more than any soft rule."""
    largest = max((price.weight for price in model.prices if not price.hard), default=1)
    price = Price(False, _OVER_LARGEST_WEIGHT * largest, "changes", "Changed cells")
    duties = model.duties
    other_than = {duty: duties.flags(duties.all - {duty}) for duty in {d for r in grid for d in r}}
    close = copy.copy(model)
    close.rows = [
        [*row, *(Cell(price, str, (day,), other_than[duty]) for day, duty in enumerate(cells))]
        for row, cells in zip(model.rows, grid, strict=True)
    ]
    return close

"""Figures for each ward and day, summed into a report's rows."""

import datetime as dt
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from roster_app.i18n import _
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Row

Daily = dict[int, NDArray[np.float64]]
"""Several figures for every day of the scope's ledger, by ward's id."""


def empty_days(scope: Scope, figures: int) -> Daily:
    return {pk: np.zeros((figures, len(scope.ledger.column()))) for pk in scope.wards}


def by_group(
    scope: Scope, daily: Daily, cells: Callable[[Sequence[float]], list[Cell]]
) -> tuple[list[Row], Row]:
    """A row for each group, and one for them all. `cells` makes a row's from its sums."""

    def sums(ward_id: int, first: dt.date, last: dt.date) -> NDArray[np.float64]:
        found: NDArray[np.float64] = daily[ward_id][:, scope.ledger.days(first, last)].sum(axis=1)
        return found

    rows = [
        Row([g.label, *cells(sums(g.ward_id, g.first, g.last).tolist())], g.path)
        for g in scope.groups
    ]
    in_all = np.sum([sums(pk, scope.first, scope.last) for pk in daily], axis=0)
    return rows, Row([_("In all"), *cells(in_all.tolist())])

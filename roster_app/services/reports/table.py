"""The form that every report has: a table, some of whose columns are also drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from roster_app.i18n import _
from solver.i18n import format_number

Cell = str | float | None


class Column(NamedTuple):
    heading: str
    fill: str = ""
    """One of the fills of reports.css, if the column is drawn."""
    is_percent: bool = False
    decimals: int = 1

    def text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return as_percent(cell) if self.is_percent else format_number(cell, self.decimals)


class Row(NamedTuple):
    cells: Sequence[Cell]
    path: str = ""
    """The page that has more about it."""
    label: str = ""
    """The row's label in the chart, where that is not its first cell."""

    def number(self, place: int) -> float:
        cell = self.cells[place]
        return 0 if cell is None or isinstance(cell, str) else cell


@dataclass(frozen=True)
class Report:
    title: str
    headline: str
    """The answer in a few words."""
    note: str
    """What is counted."""
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: Row | None = None
    figure: int = -1
    """The column whose figure stands beside each bar."""
    draws_shares: bool = False
    """Whether each bar has the full length, and shows its parts' shares."""
    is_by_person: bool = False
    """Whether the rows are people, of whom only those with the largest figures are drawn."""
    empty: str = ""
    """Why there is nothing to draw, where there is a usual reason."""
    further: Sequence[str] = ()
    """Figures that are said in words below the chart."""
    drawn: "Report | None" = None
    """Another table, which is drawn in place of this one."""


def percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def as_percent(number: float | None) -> str:
    return _("%(percent)s%%", percent=round(number or 0, 1))

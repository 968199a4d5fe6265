"""Which cells of a sheet are days, names and shifts, as plain data.

Positions count from 0, in the table as it lies when its days run across. So for a sheet whose days
run down, a "line" here is one of its columns, and a "column" one of its rows.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from roster_app.spreadsheets.table import Area, Table

Kind = Literal["roster", "staff", "leave"]
Direction = Literal["across", "down"]
Cells = Literal["shifts", "names"]
Part = Literal["code", "start", "end", "ignored"]
"""What one of several cells of a person's day holds."""

LineLabel = Literal["name", "grade", "ignored"]
"""What stands in the column of names on one of a person's several lines."""
Between = Literal["lines", "commas", "spaces"]
"""What parts names in a cell. Lines, semicolons and slashes always do; spaces include commas."""

LineKind = Literal[
    "person",
    "duty",
    "continues",
    "shift-names",
    "day-headings",
    "heading",
    "totals",
    "legend",
    "remark",
    "unnamed",
    "repeat",
    "left-out",
]
"""What a line is. A person's holds shifts and a duty's names; the next may continue either.

"shift-names" says which shift each column of a day is for. The other kinds are not read.
"""

ENTRIES = ("person", "duty")
READ = (*ENTRIES, "continues")


@dataclass(frozen=True)
class Block:
    """A table of days: the whole roster, or one of several weeks or months."""

    heading: int | None
    """The line that names the days, if any does."""
    days: tuple[tuple[int, ...], ...]
    """The columns of each day."""
    lines: Mapping[int, LineKind] = field(default_factory=dict)
    names: int | None = None
    """The block's own column of names, where blocks stand side by side."""

    @property
    def columns(self) -> list[int]:
        return [column for day in self.days for column in day]


@dataclass(frozen=True)
class Layout:
    """How a sheet is read. The user's marks are a layout too, with the rest None or empty."""

    kind: Kind | None = None
    direction: Direction | None = None
    """The way that the days run. A list has none."""
    cells: Cells | None = None
    area: Area | None = None
    """The extent of the table, in the sheet's own rows and columns. A list's begins with its
    headings."""
    columns: Mapping[int, str] = field(default_factory=dict)
    """The role of each column that holds no day, such as "name" or "grade"."""
    blocks: tuple[Block, ...] = ()
    lines: Mapping[int, LineKind] = field(default_factory=dict)
    """Lines that the user has marked. These outrank what a block says."""
    day_parts: tuple[Part, ...] = ()
    """What each column of a day holds. Empty if all hold codes."""
    line_parts: tuple[Part, ...] = ()
    """What each line of a person holds."""
    line_labels: tuple[LineLabel, ...] = ()
    """What each line of a person holds in the column of names. Empty if the first has the name."""
    blank: str = ""
    """The code that an empty cell stands for, if that is not a day off."""
    between: Between | None = None
    people: Mapping[str, str] | None = None
    """Who each letter is, where cells hold letters for people."""
    colours: Mapping[str, str] | None = None
    """The code that an empty cell stands for, by its fill."""
    start: dt.date | None = None
    """The first day, where the headings do not give it or are wrong."""
    since: dt.date | None = None
    until: dt.date | None = None
    """The last day to take. Only the days from `since` to this one are taken."""

    def oriented(self, table: Table) -> Table:
        """The table with its days across."""
        return table.turned() if self.direction == "down" else table

    def name_columns(self, block: Block | None = None) -> list[int]:
        """The columns that together hold a name, or else the staff number's."""
        if block and block.names is not None:
            return [block.names]
        at = {role: column for column, role in sorted(self.columns.items(), reverse=True)}
        for roles in (["name"], ["given", "family"], ["number"]):
            if found := [at[role] for role in roles if role in at]:
                return found
        return []

    def column_of(self, role: str) -> int | None:
        return min((c for c, its in self.columns.items() if its == role), default=None)

    def marks_line(self, line: int) -> bool:
        return line in self.lines or any(line in block.lines for block in self.blocks)

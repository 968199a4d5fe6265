"""What each cell of a sheet was taken for, to colour it by."""

from typing import Literal

from roster_app.spreadsheets.columns import OF_NAMES
from roster_app.spreadsheets.layout import READ, Block, Layout
from roster_app.spreadsheets.rosters.days import weekdays_in
from roster_app.spreadsheets.table import Place, Table

CellKind = Literal["day", "name", "shift", "detail", "left-out"]


def cell_kinds(table: Table, layout: Layout) -> dict[Place, CellKind]:
    """The kind of each cell that plays a part, by the sheet's own rows and columns."""
    kinds: dict[Place, CellKind] = {}
    width = layout.oriented(table).width
    for block in layout.blocks:
        for place, kind in _of_block(layout, block, width).items():
            if kinds.get(place, "left-out") == "left-out":
                kinds[place] = kind
        if block.heading and weekdays_in(layout.oriented(table), block.heading - 1, block.days):
            kinds |= {(block.heading - 1, column): "day" for column in block.columns}
    if not layout.blocks:
        kinds = _of_list(layout, len(layout.oriented(table).rows), width)
    return {(c, r): kind for (r, c), kind in kinds.items()} if layout.direction == "down" else kinds


def _of_block(layout: Layout, block: Block, width: int) -> dict[Place, CellKind]:
    label: CellKind = "shift" if layout.cells == "names" else "name"
    cell: CellKind = "name" if layout.cells == "names" else "shift"
    of_entry: dict[int, CellKind] = dict.fromkeys(layout.columns, "detail")
    of_entry |= dict.fromkeys(layout.name_columns(block), label)
    for day in block.days:
        parts = layout.day_parts
        of_entry |= {
            c: "left-out" if parts[at : at + 1] == ("ignored",) else cell
            for at, c in enumerate(day)
        }
    by_line: dict[int, dict[int, CellKind]] = {}
    for line, kind in block.lines.items():
        if kind in READ:
            by_line[line] = of_entry
        elif kind in ("day-headings", "shift-names"):
            by_line[line] = dict.fromkeys(
                block.columns, "day" if kind == "day-headings" else "shift"
            )
        else:
            by_line[line] = dict.fromkeys(
                range(width), "detail" if kind == "heading" else "left-out"
            )
    if block.heading is not None:
        by_line[block.heading] = dict.fromkeys(block.columns, "day")
    return {(line, c): kind for line, kinds in by_line.items() for c, kind in kinds.items()}


def _of_list(layout: Layout, height: int, width: int) -> dict[Place, CellKind]:
    def kind(role: str) -> CellKind:
        is_dated = role in ("date", "first", "last", "back", "month", "year")
        return (
            "name"
            if role in OF_NAMES
            else "day"
            if is_dated
            else "shift"
            if role in ("what", "shift", "start", "end")
            else "detail"
        )

    of_entry = {column: kind(role) for column, role in layout.columns.items() if role != "ignored"}
    left_out: dict[int, CellKind] = dict.fromkeys(range(width), "left-out")
    lines = layout.area.rows if layout.area and layout.direction != "down" else range(height)
    return {
        (line, column): its
        for line in lines
        for column, its in (
            of_entry if layout.lines.get(line, "person") in READ else left_out
        ).items()
    }

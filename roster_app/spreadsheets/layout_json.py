"""A layout as JSON, with rows as numbers and columns as letters, as a spreadsheet shows them."""

import datetime as dt
import functools
import re
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from roster_app.i18n import _
from roster_app.spreadsheets.layout import (
    Between,
    Block,
    Cells,
    Direction,
    Kind,
    Layout,
    LineKind,
    LineLabel,
    Part,
)
from roster_app.spreadsheets.table import MAX_CELLS, Area, Table, column_letters
from solver.problem import InputError

_MOST_BLOCKS, _MOST_POSITIONS, _MOST_PARTS = 400, 100_000, 60
_CELL = re.compile(r"([A-Z]{1,3})?([1-9]\d{0,6})?")

Label = str | int
T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)


class _Json(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _BlockJson(_Json):
    heading: Label | None = None
    days: str | Annotated[list[Label], Field(min_length=1)]
    """Each day, such as "B" or "B:E"; or one range for all."""
    lines: dict[str, LineKind] = {}
    names: Label | None = None


class _LayoutJson(_Json):
    kind: Kind | None = None
    days: Direction | None = None
    cells: Cells | None = None
    table: str | None = None
    columns: dict[str, str] = {}
    blocks: list[_BlockJson] = Field([], max_length=_MOST_BLOCKS)
    lines: dict[str, LineKind] = {}
    day_parts: list[Part] = Field([], max_length=_MOST_PARTS)
    line_parts: list[Part] = Field([], max_length=_MOST_PARTS)
    line_labels: list[LineLabel] = Field([], max_length=_MOST_PARTS)
    blank: str = Field("", max_length=40)
    between_names: Between | None = None
    people: dict[str, str] | None = None
    colours: dict[str, str] | None = None
    start: dt.date | None = None
    since: dt.date | None = None
    until: dt.date | None = None


def _column_number(letters: str) -> int:
    return functools.reduce(lambda number, sign: 26 * number + ord(sign) - 64, letters, 0) - 1


def area_of(text: str, table: Table | None = None) -> Area:
    """Parse B3, B3:H9, or whole columns and rows such as B:D and 3:5, cut to the table's size."""
    corners = [_CELL.fullmatch(corner) for corner in re.sub(r"[\s$]", "", text).upper().split(":")]
    found = [corner for corner in corners if corner and corner[0]]
    if len(found) != len(corners) or len(found) > 2:
        raise InputError(_("“%(text)s” is not a cell or a range such as B3:H3.", text=text[:40]))
    rows = [int(corner[2]) - 1 for corner in found if corner[2]] or [0, MAX_CELLS]
    columns = [_column_number(corner[1]) for corner in found if corner[1]] or [0, MAX_CELLS]
    height, width = (len(table.rows), table.width) if table else (MAX_CELLS, MAX_CELLS)
    area = Area(
        range(min(rows), min(max(rows) + 1, height)),
        range(min(columns), min(max(columns) + 1, width)),
    )
    if not area.rows or not area.columns:
        raise InputError(_("%(cells)s lies outside the sheet.", cells=text[:40]))
    return area


class _Axis:
    """The rows of a sheet, or its columns."""

    def __init__(self, *, is_rows: bool) -> None:
        self.is_rows, self.count = is_rows, 0

    def label(self, position: int) -> str:
        return str(position + 1) if self.is_rows else column_letters(position)

    def span_label(self, positions: tuple[int, ...]) -> str:
        if positions != tuple(range(positions[0], positions[-1] + 1)):
            return ",".join(map(self.label, positions))
        return ":".join(dict.fromkeys(map(self.label, (positions[0], positions[-1]))))

    def span(self, label: Label) -> list[int]:
        found: list[int] = []
        for text in str(label).split(","):
            if not re.fullmatch(r"\d+(:\d+)?" if self.is_rows else r"[A-Za-z]+(:[A-Za-z]+)?", text):
                raise InputError(
                    _(
                        "The layout has “%(text)s” where the number of a row belongs.",
                        text=text[:20],
                    )
                    if self.is_rows
                    else _(
                        "The layout has “%(text)s” where the letter of a column belongs.",
                        text=text[:20],
                    )
                )
            positions = area_of(text)[not self.is_rows]
            self.count += len(positions)
            if self.count > _MOST_POSITIONS:
                raise InputError(_("The layout is too large."))
            found += positions
        return found

    def position(self, label: Label | None) -> int | None:
        return None if label is None else self.span(label)[0]

    def keyed(self, values: dict[str, T]) -> dict[int, T]:
        return {at: value for label, value in values.items() for at in self.span(label)}


def _axes(direction: Direction | None) -> tuple[_Axis, _Axis]:
    """The axis of the lines, and that of the columns."""
    return _Axis(is_rows=direction != "down"), _Axis(is_rows=direction == "down")


def to_json(layout: Layout) -> dict[str, Any]:
    """A layout as JSON data, without what is not set."""
    lines, columns = _axes(layout.direction)
    blocks = [
        _BlockJson(
            heading=None if block.heading is None else lines.label(block.heading),
            days=[columns.span_label(day) for day in block.days],
            lines={lines.label(line): kind for line, kind in block.lines.items()},
            names=None if block.names is None else columns.label(block.names),
        )
        for block in layout.blocks
    ]
    area = layout.area
    return _LayoutJson.model_construct(
        kind=layout.kind,
        days=layout.direction,
        cells=layout.cells,
        table=area
        and ":".join(f"{column_letters(area.columns[at])}{area.rows[at] + 1}" for at in (0, -1)),
        columns={columns.label(column): role for column, role in layout.columns.items()},
        blocks=blocks,
        lines={lines.label(line): kind for line, kind in layout.lines.items()},
        day_parts=list(layout.day_parts),
        line_parts=list(layout.line_parts),
        line_labels=list(layout.line_labels),
        blank=layout.blank,
        between_names=layout.between,
        people=None if layout.people is None else dict(layout.people),
        colours=None if layout.colours is None else dict(layout.colours),
        start=layout.start,
        since=layout.since,
        until=layout.until,
    ).model_dump(mode="json", exclude_defaults=True)


def validated(model: type[M], data: object) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"][:3]))
        raise InputError(
            _("The layout has an unknown key or a wrong value at “%(key)s”.", key=key[:60])
        ) from None


def from_json(data: object) -> Layout:
    given = validated(_LayoutJson, data)
    direction = given.days or ("across" if given.blocks else None)
    lines, columns = _axes(direction)

    def days(block: _BlockJson) -> tuple[tuple[int, ...], ...]:
        if isinstance(block.days, list):
            return tuple(tuple(columns.span(day)) for day in block.days)
        every, width = columns.span(block.days), len(given.day_parts) or 1
        return tuple(tuple(every[at : at + width]) for at in range(0, len(every), width))

    return Layout(
        kind=given.kind,
        direction=direction,
        cells=given.cells,
        area=area_of(given.table) if given.table else None,
        columns=columns.keyed(given.columns),
        blocks=tuple(
            Block(
                lines.position(b.heading), days(b), lines.keyed(b.lines), columns.position(b.names)
            )
            for b in given.blocks
        ),
        lines=lines.keyed(given.lines),
        day_parts=tuple(given.day_parts),
        line_parts=tuple(given.line_parts),
        line_labels=tuple(given.line_labels),
        blank=given.blank.upper(),
        between=given.between_names,
        people=given.people,
        colours=given.colours
        and {colour.upper(): code.upper() for colour, code in given.colours.items()},
        start=given.start,
        since=given.since,
        until=given.until,
    )


def lies_within(layout: Layout, table: Table) -> bool:
    """Whether every line and column that it names is in the table, and none is read very often."""
    table = layout.oriented(table)
    lines = [*layout.lines, *(n for b in layout.blocks for n in (b.heading or 0, *b.lines))]
    columns = [*layout.columns, *(c for b in layout.blocks for c in (b.names or 0, *b.columns))]
    cells = sum(len(block.lines or table.rows) * len(block.columns) for block in layout.blocks)
    return (
        max(lines, default=0) < len(table.rows)
        and max(columns, default=0) < table.width
        and cells <= 4 * MAX_CELLS
    )

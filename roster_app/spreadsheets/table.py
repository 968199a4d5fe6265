"""A sheet as text, whatever kind of file it came from."""

import datetime as dt
import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from roster_app.i18n import _
from solver.formats import without_guard
from solver.problem import InputError

MAX_CELLS = 1_000_000
UNCALCULATED = "#FORMULA"
"""Stands for a formula that was saved without its result."""

Place = tuple[int, int]
"""A row and a column, from 0."""


class Area(NamedTuple):
    rows: range
    columns: range

    def turned(self) -> "Area":
        return Area(self.columns, self.rows)


_LONGEST_TEXT = 2000
_WIDE_FIGURES = str.maketrans("０１２３４５６７８９．％：", "0123456789.%:")
_NO_FILL = ("", "#FFFFFF")
_ESCAPED = re.compile("_x(00[01][0-9A-F])_", re.IGNORECASE)
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_FAULT = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])|Err:\d+")


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[list[str]]
    """The cells, in rows of one length. A merged cell's text is in every cell that it covers."""
    copies: frozenset[Place] = frozenset()
    """The cells of merged ranges, other than the first."""
    fills: Mapping[Place, str] = field(default_factory=dict)
    """The colour of each cell that has one, as #RRGGBB."""
    is_active: bool = False
    """Whether this sheet was open when the file was saved."""
    is_turned: bool = False
    is_lenient: bool = False
    """Whether a cell that shows an error is read as it stands, to try a layout out."""

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def address(self, row: int, column: int) -> str:
        """A cell's address as the spreadsheet program shows it, such as B3."""
        row, column = (column, row) if self.is_turned else (row, column)
        return f"{column_letters(column)}{row + 1}"

    def raw(self, row: int, column: int) -> str:
        """A cell's text on one line; empty outside the table."""
        is_inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column].replace("\n", " ") if is_inside else ""

    def text(self, row: int, column: int) -> str:
        """A cell's text on one line. One with no real value is refused, not read as blank."""
        text = self.raw(row, column)
        if self.is_lenient:
            return text
        if text == UNCALCULATED:
            raise InputError(
                _(
                    "%(cell)s is a formula that was saved without its result. "
                    "Open the file in a spreadsheet program and save it again.",
                    cell=self.address(row, column),
                )
            )
        if _FAULT.fullmatch(text):
            raise InputError(
                _("%(cell)s shows the error %(error)s.", cell=self.address(row, column), error=text)
            )
        return text

    def refusal(self, row: int, column: int, sentence: str, **values: object) -> InputError:
        """An error about one cell. `sentence` is a key with the places `cell` and `text`."""
        cell, text = self.address(row, column), self.raw(row, column)[:40]
        return InputError(_(sentence, cell=cell, text=text, **values))

    def titles(self, row: int, column: int, since: int = 0) -> list[str]:
        """The lines above a row, and what stands before a column in it."""
        lines = [*self.rows[since:row], self.rows[row][:column]]
        return [" ".join(dict.fromkeys(cells)).replace("\n", " ").strip() for cells in lines]

    def turned(self) -> "Table":
        """The table with rows for columns, and the same addresses."""
        return self._turned

    def lenient(self) -> "Table":
        return replace(self, is_lenient=True)

    def within(self, area: Area) -> "Table":
        """The table with every cell outside the area empty."""
        rows = [
            [text if r in area.rows and c in area.columns else "" for c, text in enumerate(cells)]
            for r, cells in enumerate(self.rows)
        ]
        return replace(self, rows=rows)

    @functools.cached_property
    def _turned(self) -> "Table":
        return replace(
            self,
            rows=[list(column) for column in zip(*self.rows, strict=True)],
            copies=frozenset((column, row) for row, column in self.copies),
            fills={(column, row): fill for (row, column), fill in self.fills.items()},
            is_turned=not self.is_turned,
        )


def is_error(text: str) -> bool:
    """Whether a cell shows an error, or is a formula without its result."""
    return text == UNCALCULATED or bool(_FAULT.fullmatch(text))


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Tables:
    """Collects a file's sheets, and holds them together to the limit."""

    def __init__(self) -> None:
        self.found: list[Table] = []
        self._cells = 0

    def check(self, cells: int) -> None:
        if self._cells + cells > MAX_CELLS:
            raise InputError(_("The file spans more than the limit of a million cells."))

    def add(
        self,
        name: str,
        values: Mapping[Place, str],
        merged: Iterable[tuple[Place, Place]] = (),
        fills: Mapping[Place, str] | None = None,
        *,
        is_active: bool = False,
    ) -> None:
        """Add a sheet. `values` leaves out blank cells; a merged range is given by two corners."""
        height, width = (max((place[i] + 1 for place in values), default=0) for i in (0, 1))
        self.check(height * width)
        rows = [[""] * width for _row in range(height)]
        for (row, column), text in values.items():
            rows[row][column] = text
        copies: list[Place] = []
        for (top, left), (bottom, right) in merged:
            if text := values.get((top, left), ""):
                for row in range(top, min(bottom + 1, height)):
                    for column in range(left, min(right + 1, width)):
                        rows[row][column] = text
                        copies += [(row, column)] * ((row, column) != (top, left))
                self.check(len(copies))
        self._cells += height * width
        if values:
            coloured = {
                (row, column): fill
                for (row, column), fill in (fills or {}).items()
                if fill not in _NO_FILL and row < height and column < width
            }
            self.found.append(Table(to_text(name), rows, frozenset(copies), coloured, is_active))


def to_text(value: object, number_format: str = "") -> str:
    """A cell's value as text. Dates become ISO, and leading zeros that are shown are kept."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case dt.datetime():
            return value.isoformat(" ", "minutes").removesuffix(" 00:00")
        case dt.time():
            return f"{value:%H:%M}"
        case dt.timedelta():
            hours, minutes = divmod(round(value.total_seconds() / 60), 60)
            return f"{hours:02}:{minutes:02}"
        case int() | float():
            return f"{value:.15g}".zfill(len(number_format) if set(number_format) == {"0"} else 0)
    return _tidy(str(value)[:_LONGEST_TEXT])


@functools.lru_cache(1024)
def _tidy(text: str) -> str:
    text = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
    lines = unicodedata.normalize(
        "NFC", _INVISIBLE.sub("", text.translate(_WIDE_FIGURES))
    ).splitlines()
    return without_guard("\n".join(filter(None, (" ".join(line.split()) for line in lines))))

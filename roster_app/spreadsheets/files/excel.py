"""Excel's two formats.

Unlike python-calamine, openpyxl and xlrd tell an error from a blank, which would be a day off.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
import xlrd
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils.cell import coordinate_to_tuple

from roster_app.i18n import _
from roster_app.spreadsheets.files.fills import fill_colour, theme_colours
from roster_app.spreadsheets.table import MAX_CELLS, UNCALCULATED, Place, Tables, to_text
from solver.problem import InputError

_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=.([A-Z]+\d+):([A-Z]+\d+)")
_NO_RESULT = re.compile(rb"(?:</f>|<f[^<>]*/>)\s*(?:<v ?/>|<v></v>|</c>)")

_STRICT = b"purl.oclc.org/ooxml"

warnings.filterwarnings("ignore", module="openpyxl")


def read_xlsx(content: bytes, archive: zipfile.ZipFile, tables: Tables) -> None:
    if "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml"):
        raise InputError(
            _(
                "The file is a Strict Open XML workbook. In Excel, choose File, Save As and the "
                "type “Excel Workbook (.xlsx)”, and use that copy."
            )
        )
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    theme = theme_colours(book.loaded_theme or b"")
    colours: dict[int, str] = {}
    sheets: list[Any] = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    # Streaming keeps memory small, but leaves out merged ranges, so the XML is searched too.
    sources = [archive.read(sheet._worksheet_path) for sheet in sheets]
    tables.check(sum(_VALUE.subn(b"", source)[1] for source in sources))
    for sheet, source in zip(sheets, sources, strict=True):
        values, blank_results = {}, set()
        fills: dict[Place, str] = {}
        for place, cell in _cells(sheet):
            if (fill := cell.style_array.fillId) not in colours:
                colours[fill] = fill_colour(cell.fill, theme)
            if colours[fill] and len(fills) < MAX_CELLS:
                fills[place] = colours[fill]
            if text := to_text(cell.value, cell.number_format if cell.data_type == "n" else ""):
                values[place] = text
                tables.check((place[0] + 1) * (place[1] + 1))
            elif cell.data_type in ("s", "str"):
                blank_results.add(place)
        if _NO_RESULT.search(source):
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[sheet.title]
            for place, cell in _cells(formulas):
                if cell.data_type == "f" and place not in blank_results:
                    values.setdefault(place, UNCALCULATED)
        merged = [(_place(first), _place(last)) for first, last in _MERGED.findall(source)]
        tables.add(sheet.title, values, merged, fills, is_active=sheet is book.active)


def _cells(sheet: Any) -> Iterator[tuple[Place, Any]]:
    sheet.reset_dimensions()  # Some programs state a wrong size.
    for row in sheet.iter_rows():
        for cell in row:
            if cell is not EMPTY_CELL:
                yield (cell.row - 1, cell.column - 1), cell


def _place(address: bytes) -> Place:
    row, column = coordinate_to_tuple(address.decode())
    return row - 1, column - 1


def read_xls(content: bytes, tables: Tables) -> None:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    for sheet in (sheet for sheet in book if not sheet.visibility):
        tables.check(sum(map(sheet.row_len, range(sheet.nrows))))
        values = {
            (row, column): text
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if (text := _xls_text(book, cell))
        }
        merged = [((top, left), (end - 1, side - 1)) for top, end, left, side in sheet.merged_cells]
        fills = {
            (row, column): _xls_fill(book, cell)
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
        }
        tables.add(sheet.name, values, merged, fills, is_active=bool(sheet.sheet_selected))


def _xls_fill(book: Any, cell: Any) -> str:
    background = book.xf_list[cell.xf_index].background
    colour = background.fill_pattern and book.colour_map.get(background.pattern_colour_index)
    return f"#{bytes(colour).hex().upper()}" if colour else ""


def _xls_text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return to_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return to_text(moment if cell.value >= 1 else moment.time())
    shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return to_text(cell.value, (shown and shown.format_str) or "")

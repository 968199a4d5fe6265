"""Rows of cells, saved as the files that wards keep."""

import csv
import datetime as dt
import io
from typing import NamedTuple

import openpyxl
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

FORMATS = ("csv", "xlsx", "xls", "ods")
WORKBOOKS = FORMATS[1:]
_XLS_COLOURS = {"#FFFF00": "yellow", "#00FF00": "bright_green", "#0000FF": "blue"}


class Merged(NamedTuple):
    value: object
    across: int = 1
    down: int = 1


class Padded(NamedTuple):
    """A number that is shown with leading zeros."""

    number: int
    digits: int


class Filled(NamedTuple):
    colour: str
    value: object = ""


class Formula(NamedTuple):
    text: str
    result: object


def saved(rows, form="csv", **more_sheets):
    """`more_sheets` come before the one that holds the rows."""
    if form == "csv":
        return as_csv(rows)
    output = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](more_sheets | {"Sheet1": rows}, output)
    return output.getvalue()


def as_csv(rows, delimiter=",", encoding="utf-8", ending="\r\n"):
    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter, lineterminator=ending)
    writer.writerows(
        [cell.value if isinstance(cell, Merged) else cell for cell in row] for row in rows
    )
    return output.getvalue().encode(encoding)


def _cells(rows):
    for r, row in enumerate(rows):
        yield from ((r, c, cell) for c, cell in enumerate(row) if cell != "")


def _xlsx(sheets, output):
    with xlsxwriter.Workbook(output, {"default_date_format": "d mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, cell in _cells(rows):
                if isinstance(cell, Merged):
                    sheet.merge_range(r, c, r + cell.down - 1, c + cell.across - 1, cell.value)
                elif isinstance(cell, Padded):
                    sheet.write(
                        r, c, cell.number, book.add_format({"num_format": "0" * cell.digits})
                    )
                elif isinstance(cell, Filled):
                    sheet.write(r, c, cell.value, book.add_format({"bg_color": cell.colour}))
                elif isinstance(cell, Formula):
                    sheet.write_formula(r, c, cell.text, None, cell.result)
                else:
                    sheet.write(r, c, cell)


def _xls(sheets, output):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Merged):
                sheet.write_merge(r, r + cell.down - 1, c, c + cell.across - 1, cell.value)
            elif isinstance(cell, Padded):
                sheet.write(r, c, cell.number, xlwt.easyxf(num_format_str="0" * cell.digits))
            elif isinstance(cell, Filled):
                fill = f"pattern: pattern solid, fore_colour {_XLS_COLOURS[cell.colour]}"
                sheet.write(r, c, cell.value, xlwt.easyxf(fill))
            elif isinstance(cell, dt.date):
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str="d mmm"))
            elif isinstance(cell, Formula) and cell.result == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            else:
                sheet.write(r, c, cell.result if isinstance(cell, Formula) else cell)
    book.save(output)


def _ods_cell(cell):
    attributes = {}
    if isinstance(cell, Merged):
        attributes = {"numbercolumnsspanned": cell.across, "numberrowsspanned": cell.down}
        cell = cell.value
    elif isinstance(cell, Filled):
        attributes, cell = {"stylename": f"c{cell.colour[1:]}"}, cell.value
    elif isinstance(cell, Formula):
        attributes, cell = {"formula": f"of:{cell.text}"}, cell.result
    if isinstance(cell, Padded):
        attributes, cell = (
            {"valuetype": "float", "value": cell.number},
            f"{cell.number:0{cell.digits}}",
        )
    elif isinstance(cell, dt.date):
        attributes, cell = {"valuetype": "date", "datevalue": cell.isoformat()}, cell.day
    elif isinstance(cell, bool):
        attributes |= {"valuetype": "boolean", "booleanvalue": cell}
    elif isinstance(cell, int | float):
        attributes |= {"valuetype": "float", "value": cell}
    element = table.TableCell(**attributes)
    for line in str(cell).splitlines():
        element.addElement(text.P(text=line))
    return element


def _ods(sheets, output):
    document = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        for colour in {cell.colour for *_, cell in _cells(rows) if isinstance(cell, Filled)}:
            fill = style.Style(name=f"c{colour[1:]}", family="table-cell")
            fill.addElement(style.TableCellProperties(backgroundcolor=colour.lower()))
            document.automaticstyles.addElement(fill)
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for cell in row:
                line.addElement(_ods_cell(cell))
            line.addElement(table.TableCell(numbercolumnsrepeated=16_000))
            sheet.addElement(line)
        sheet.addElement(table.TableRow(numberrowsrepeated=1_000_000))
        document.spreadsheet.addElement(sheet)
    document.write(output)


def edited(content, form, changes):
    """`changes` are by row and column, from 0."""
    if form == "csv":
        rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
        for (row, column), value in changes.items():
            rows[row][column] = value
        return as_csv(rows)
    book, output = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for (row, column), value in changes.items():
        book.active.cell(row + 1, column + 1).value = value or None
    book.save(output)
    return output.getvalue()


def in_roman(number):
    """Up to 39."""
    return (
        "X" * (number // 10)
        + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[number % 10]
    )

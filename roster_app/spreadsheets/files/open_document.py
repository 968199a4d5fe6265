"""LibreOffice's format. No library for it both keeps merged cells and bounds repeated ones."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from roster_app.spreadsheets.table import MAX_CELLS, UNCALCULATED, Place, Tables, to_text

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)


_BACKGROUND = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}background-color"
_MOST_REPEATS = 400
"""A fill that is repeated more often is the background of the whole sheet."""


def read_ods(archive: zipfile.ZipFile, tables: Tables) -> None:
    source = archive.read("content.xml")
    tables.check(source.count(b"office:value-type="))
    document = fromstring(source)
    hidden = {
        style.get(f"{STYLE}name")
        for style in document.iter(f"{STYLE}style")
        if any(part.get(f"{TABLE}display") == "false" for part in style)
    }
    colours = {
        style.get(f"{STYLE}name"): colour.upper()
        for style in document.iter(f"{STYLE}style")
        for part in style.findall(f"{STYLE}table-cell-properties")
        if re.fullmatch("#[0-9a-fA-F]{6}", colour := part.get(_BACKGROUND, ""))
    }
    settings = archive.read("settings.xml") if "settings.xml" in archive.namelist() else b""
    active = re.search(rb'"ActiveTable"[^>]{0,99}>([^<]*)', settings)
    for sheet in document.iter(f"{TABLE}table"):
        if sheet.get(f"{TABLE}style-name") not in hidden:
            _read_sheet(sheet, tables, active[1].decode() if active else "", colours)


def _read_sheet(
    sheet: Element, tables: Tables, active: str, colours: dict[str | None, str]
) -> None:
    values: dict[Place, str] = {}
    fills: dict[Place, str] = {}
    merged = []
    for rows, row in _repeated(sheet.iter(f"{TABLE}table-row"), "rows"):
        for columns, cell in _repeated(iter(row), "columns"):
            colour = colours.get(cell.get(f"{TABLE}style-name"))
            if colour and len(rows) * len(columns) <= _MOST_REPEATS and len(fills) < MAX_CELLS:
                fills |= dict.fromkeys(product(rows, columns), colour)
            if cell.tag == f"{TABLE}table-cell" and (text := _text(cell)):
                tables.check(rows.stop * columns.stop)
                values |= dict.fromkeys(product(rows, columns), text)
                down, across = (_count(cell, f"{way}-spanned") - 1 for way in ("rows", "columns"))
                if down or across:
                    merged += [((r, c), (r + down, c + across)) for r, c in product(rows, columns)]
    name = sheet.get(f"{TABLE}name", "")
    tables.add(name, values, merged, fills, is_active=name == active)


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{TABLE}number-{what}", 1)), 1)


def _repeated(elements: Iterator[Element], way: str) -> Iterator[tuple[range, Element]]:
    """Each element with the positions that it stands for."""
    positions = range(0)
    for element in elements:
        positions = range(positions.stop, positions.stop + _count(element, f"{way}-repeated"))
        yield positions, element


def _text(cell: Element) -> str:
    lines = cell.findall(f"{TEXT}p")
    for line in lines:
        for tag, sign in (("s", " "), ("tab", " "), ("line-break", "\n")):
            for space in line.iter(TEXT + tag):
                space.text = sign
    shown = to_text("\n".join("".join(line.itertext()) for line in lines))
    kind = cell.get(f"{OFFICE}value-type")
    if kind == "date":
        return cell.get(f"{OFFICE}date-value", "").removesuffix("T00:00:00")
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value", "").upper()
    if kind in ("float", "percentage") and not re.fullmatch(r"0\d+|#.*|Err:.*", shown):
        return to_text(float(cell.get(f"{OFFICE}value", "")))
    if not lines and not kind and cell.get(f"{TABLE}formula"):
        return UNCALCULATED
    return shown or to_text(cell.get(f"{OFFICE}string-value"))

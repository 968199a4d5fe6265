"""A file's visible sheets. Its kind is told by its content, since names often lie."""

import csv
import io
import re
import zipfile
from collections import Counter
from itertools import islice

from roster_app.i18n import _
from roster_app.spreadsheets.table import Table, Tables, to_text
from solver.formats import decode
from solver.i18n import N_
from solver.problem import InputError

MAX_BYTES, MAX_UNPACKED = 10_000_000, 100_000_000

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_A_SPREADSHEET = N_(
    "The file is not a spreadsheet that can be read. Save it as .xlsx, .xls, .ods or CSV."
)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        limit = MAX_BYTES // 1_000_000
        raise InputError(_("The file is larger than the limit of %(limit)s MB.", limit=limit))


def read_tables(content: bytes) -> tuple[list[Table], list[str]]:
    """The visible sheets, and notes on what had to be assumed to read them."""
    check_size(len(content))
    tables = Tables()
    notes: list[str] = []
    if content.startswith((_ZIP, _OLE)):
        _read_workbook(content, tables)
    else:
        notes = _read_text(content, tables)
    if not tables.found:
        raise InputError(_("The file is empty."))
    return tables.found, notes


def _read_workbook(content: bytes, tables: Tables) -> None:
    # Their libraries are slow to load, and most processes never need them.
    from roster_app.spreadsheets import excel, open_document

    try:
        if content.startswith(_OLE):
            return excel.read_xls(content, tables)
        archive = zipfile.ZipFile(io.BytesIO(content))
        # zipfile never unpacks more than an entry declares.
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
            raise InputError(
                _(
                    "The file unpacks to more than the limit of %(limit)s MB.",
                    limit=MAX_UNPACKED // 1_000_000,
                )
            )
        if "content.xml" in archive.namelist():
            return open_document.read_ods(archive, tables)
        return excel.read_xlsx(content, archive, tables)
    except InputError:
        raise
    except Exception as error:  # On a damaged file these libraries raise nearly anything.
        if "EncryptedPackage".encode("utf-16-le") in content or "encrypted" in str(error):
            raise InputError(
                _("The file is protected by a password. Save a copy without one.")
            ) from None
        raise InputError(
            _("The file is damaged, or is no spreadsheet. Save it as .xlsx, .xls, .ods or CSV.")
        ) from error


def _read_text(content: bytes, tables: Tables) -> list[str]:
    notes: list[str] = []
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8")):
        raise InputError(_(_NOT_A_SPREADSHEET))
    try:
        text = decode(content)
    except InputError:
        text = decode(content, fallback="cp1252")
        notes.append(_("The file is not UTF-8, and was read as Windows-1252. Check the accents."))
    if re.match(r'\s*(<(html|!doctype|\?xml|table)|\{\s*")', text, re.IGNORECASE):
        raise InputError(_(_NOT_A_SPREADSHEET))
    if (nul := text.find("\x00")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise InputError(
            _(
                "The file has a NUL byte in line %(line)s, so it is not a spreadsheet.",
                line=str(line),
            )
        )
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    tables.check(text.count(delimiter) + text.count("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(
            _("Line %(line)s is not CSV: %(cause)s.", line=str(reader.line_num), cause=error)
        ) from None
    _check_quoting(text, rows, delimiter)
    values = {
        (row, column): value
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if cell and (value := to_text(_unwrapped(cell)))
    }
    tables.add("", values)
    return notes


def _check_quoting(text: str, rows: list[list[str]], delimiter: str) -> None:
    """An open quotation mark swallows the rest of the file; a missing one moves a row along."""
    last = rows[-1][-1] if rows and rows[-1] else ""
    if "\n" in last and delimiter in last and text.endswith(last[-20:]):
        raise InputError(
            _("Row %(row)s has a quotation mark that is never closed.", row=str(len(rows)))
        )
    lengths = Counter(len(cells) for cells in rows if len(cells) > 2)
    usual = max(lengths, key=lambda length: (lengths[length], -length), default=0)
    for number, line in enumerate(text.split("\n") if delimiter == "," else (), 1):
        if '"' not in line and line.count(",") == usual and line.count(", ") == 1 and usual:
            raise InputError(
                _(
                    "Line %(line)s has one cell too many. "
                    "Put a name with a comma in quotation marks.",
                    line=str(number),
                )
            )


def _unwrapped(cell: str) -> str:
    """`="007"` is how programs keep leading zeros in a CSV file."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _delimiter(text: str) -> str:
    """The one that splits the most lines. Names and decimals hold commas, so those come last."""
    lines = list(islice(re.sub(r'"[^"]*"', "", text[:100_000]).splitlines(), 200))
    counts = {sign: [line.count(sign) for line in lines] for sign in "\t;|,"}
    most = max(map(sum, counts.values()))
    frequent = (sign for sign, found in counts.items() if 5 * sum(found) >= most)
    return max(frequent, key=lambda sign: sum(map(bool, counts[sign])))

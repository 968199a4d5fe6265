"""CSV and its kin, in any encoding and with any usual separator."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from roster_app.i18n import _
from roster_app.spreadsheets.files.encodings import ENCODINGS, likely_encodings
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.table import Tables, to_text
from solver.formats import decode
from solver.i18n import N_
from solver.problem import InputError

NOT_A_SPREADSHEET = N_(
    "The file is not a spreadsheet that can be read. Save it as .xlsx, .xls, .ods or CSV."
)


def _decoded(content: bytes, chosen: str, parsed: ParsedSheet) -> str:
    """A file's text. Unicode is read as such, whatever encoding was chosen."""
    if not content.strip():
        raise InputError(_("The file is empty."))
    try:
        return decode(content)
    except InputError:
        if content.isascii():
            raise
    likely = [chosen] if chosen else likely_encodings(content)
    text = decode(content.decode(chosen, "replace").encode() if chosen else content, likely[0])
    parsed.encoding, name = (
        likely[0],
        _(ENCODINGS[likely[0]]) if likely[0] in ENCODINGS else likely[0],
    )
    sentence = _(
        "The file is not UTF-8, and was read as %(encoding)s. Check the names.", encoding=name
    )
    if likely[1:] or "\ufffd" in text:
        parsed.doubt(f"encoding:{likely[0]}", sentence)
    else:
        parsed.notes.append(sentence)
    return text


def read_text(content: bytes, encoding: str, tables: Tables, parsed: ParsedSheet) -> None:
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8")):
        raise InputError(_(NOT_A_SPREADSHEET))
    text = _decoded(content, encoding, parsed)
    if re.match(r'\s*(<(html|!doctype|\?xml|table)|\{\s*")', text, re.IGNORECASE):
        raise InputError(_(NOT_A_SPREADSHEET))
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


def _check_quoting(text: str, rows: list[list[str]], delimiter: str) -> None:
    """Refuse a quotation mark that is open (it swallows the file) or missing (it moves a row)."""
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
    """Strip `="…"` from a cell, which is how programs keep leading zeros in a CSV file."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _delimiter(text: str) -> str:
    """The separator that splits most lines. Commas come last, as names and decimals hold them."""
    lines = list(islice(re.sub(r'"[^"]*"', "", text[:100_000]).splitlines(), 200))
    counts = {sign: [line.count(sign) for line in lines] for sign in "\t;|,"}
    most = max(map(sum, counts.values()))
    frequent = (sign for sign, found in counts.items() if 5 * sum(found) >= most)
    return max(frequent, key=lambda sign: sum(map(bool, counts[sign])))

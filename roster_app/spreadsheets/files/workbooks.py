"""A file's visible sheets. Its kind is told by its content, since names often lie."""

import io
import zipfile

from roster_app.i18n import _
from roster_app.spreadsheets.files.text import read_text
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.table import Table, Tables
from solver.problem import InputError

MAX_BYTES, MAX_UNPACKED = 10_000_000, 100_000_000

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        limit = MAX_BYTES // 1_000_000
        raise InputError(_("The file is larger than the limit of %(limit)s MB.", limit=limit))


def read_tables(content: bytes, encoding: str, parsed: ParsedSheet) -> list[Table]:
    """The visible sheets. What had to be assumed to read them is noted in `parsed`."""
    check_size(len(content))
    tables = Tables()
    if content.startswith((_ZIP, _OLE)):
        _read_workbook(content, tables)
    else:
        read_text(content, encoding, tables, parsed)
    if not tables.found:
        raise InputError(_("The file is empty."))
    return tables.found


def _read_workbook(content: bytes, tables: Tables) -> None:
    # Their libraries are slow to load, and most processes never need them.
    from roster_app.spreadsheets.files import excel, open_document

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

"""`wardroster read-sheet`: what the importer understands of a file, as JSON."""

import argparse
import codecs
import contextlib
import datetime as dt
import json
from pathlib import Path
from typing import Any

from roster_app.i18n import _
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.files.encodings import ENCODINGS
from roster_app.spreadsheets.files.workbooks import MAX_BYTES
from roster_app.spreadsheets.parsed import (
    AmbiguousDates,
    LeaveRow,
    ParsedSheet,
    ReadOptions,
    StaffRow,
    distinct_names,
)
from roster_app.spreadsheets.saved_layouts import SavedLayout, save
from roster_app.spreadsheets.words import OFF
from solver.formats import decode, read_bytes
from solver.i18n import N_, format_list
from solver.problem import InputError, at

_FLAGS = {
    "start": N_("Give the first day with --start."),
    "day_first": N_("Say which with --order."),
    "weeks": N_("Take some of them with --from and --to."),
}


def read_sheet(arguments: argparse.Namespace) -> int:
    saved = _saved_layout(arguments.layout) if arguments.layout else None
    options = ReadOptions(
        today=dt.date.today(),
        file_name=arguments.file.stem,
        sheet=lambda _sheets: arguments.sheet,
        kind=arguments.kind,
        start=arguments.start,
        month=arguments.month,
        since=arguments.since,
        until=arguments.until,
        encoding=_encoding(arguments.encoding) if arguments.encoding else "",
        marks=lambda table: saved.marks_for(table) if saved else None,
        day_first=arguments.order and arguments.order == "day-first",
    )
    parsed = ParsedSheet()
    with at(str(arguments.file)):
        try:
            detect(read_bytes(arguments.file, MAX_BYTES), options, parsed)
        except AmbiguousDates as question:
            raise InputError(f"{question} {_(_FLAGS[question.choice])}") from None
    if saved and parsed.table and saved.marks_for(parsed.table) is None:
        parsed.doubt(
            "layout", _("The layout that you gave does not fit this sheet, and was not used.")
        )
    print(json.dumps(as_json(parsed), default=str))
    return 0


def _saved_layout(given: str) -> SavedLayout:
    """Read a layout from JSON or a file of it, which may be all that the command has printed."""
    with at("--layout"):
        text = given if given.lstrip().startswith("{") else decode(read_bytes(Path(given)))
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(_("The layout is not JSON: %(cause)s.", cause=error)) from None
        with contextlib.suppress(KeyError, TypeError):
            data = data["details"]["sheet_layout"]
        return SavedLayout.from_json(data)


def _encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise InputError(
            _(
                "“%(name)s” is no encoding. The usual ones are %(encodings)s.",
                name=name,
                encodings=format_list(ENCODINGS),
            )
        ) from None
    return codecs.lookup(name).name


def as_json(parsed: ParsedSheet) -> dict[str, Any]:
    details: dict[str, Any] = {
        "sheet": parsed.sheet,
        "sheets": parsed.sheets,
        "layout": f"days {parsed.layout.direction}" if parsed.layout.blocks else "list",
        "columns": {column.title: column.role for column in parsed.columns},
        "notes": parsed.notes,
        "skipped": parsed.skipped,
        "doubts": list(parsed.doubts.values()),
        "sheet_layout": save(parsed.layout, parsed).as_json(),
    }
    if parsed.kind != "roster":
        rows = [*map(_entry, parsed.staff), *map(_entry, parsed.leave)]
        return {"kind": parsed.kind, "rows": rows, "details": details}
    named = dict(zip(distinct_names([row.person for row in parsed.rows]), parsed.rows, strict=True))
    details["staff_numbers"] = {
        name: row.person.number for name, row in named.items() if row.person.number
    }
    return {
        "kind": parsed.kind,
        "dates": parsed.dates,
        "rows": {
            name: ["" if code in OFF else code for code in row.codes] for name, row in named.items()
        },
        "details": details,
    }


def _entry(row: StaffRow | LeaveRow) -> dict[str, Any]:
    fields = {name: value for name, value in row._asdict().items() if name != "person"}
    return {"name": row.person.name, "staff_number": row.person.number, **fields}

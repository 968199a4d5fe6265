"""`wardroster read-sheet`: what the importer understands of a file, as JSON."""

import argparse
import datetime as dt
import json
from typing import Any

from roster_app.i18n import _
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.files import MAX_BYTES
from roster_app.spreadsheets.parsed import (
    AmbiguousDates,
    LeaveRow,
    ParsedSheet,
    ReadOptions,
    StaffRow,
    distinct_names,
)
from roster_app.spreadsheets.words import OFF
from solver.formats import read_bytes
from solver.i18n import N_
from solver.problem import InputError, at

_FLAGS = {
    "start": N_("Give the first day with --start."),
    "day_first": N_("Say which with --order."),
}


def read_sheet(arguments: argparse.Namespace) -> int:
    options = ReadOptions(
        today=dt.date.today(),
        file_name=arguments.file.stem,
        sheet=lambda _sheets: arguments.sheet,
        kind=arguments.kind,
        start=arguments.start,
        day_first=arguments.order and arguments.order == "day-first",
    )
    parsed = ParsedSheet()
    with at(str(arguments.file)):
        try:
            detect(read_bytes(arguments.file, MAX_BYTES), options, parsed)
        except AmbiguousDates as question:
            raise InputError(f"{question} {_(_FLAGS[question.choice])}") from None
    print(json.dumps(as_json(parsed), default=str))
    return 0


def as_json(parsed: ParsedSheet) -> dict[str, Any]:
    details: dict[str, Any] = {
        "sheet": parsed.sheet,
        "sheets": parsed.sheets,
        "layout": parsed.layout,
        "columns": {column.title: column.role for column in parsed.columns},
        "notes": parsed.notes,
        "skipped": parsed.skipped,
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

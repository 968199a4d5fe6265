"""`wardroster read-sheet`: what the importer understands of a file, as JSON."""

import argparse
import datetime as dt
import json
from typing import Any

from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.files import MAX_BYTES
from roster_app.spreadsheets.reading import (
    Choices,
    LeaveRow,
    Reading,
    StaffRow,
    Unclear,
    distinct_names,
)
from roster_app.spreadsheets.words import OFF
from solver.formats import read_bytes
from solver.problem import InputError, at

_FLAGS = {"start": "give the first day with --start", "day_first": "say which with --order"}


def read_sheet(options: argparse.Namespace) -> int:
    choices = Choices(
        today=dt.date.today(),
        file_name=options.file.stem,
        sheet=lambda _: options.sheet,
        kind=options.kind,
        start=options.start,
        day_first=options.order and options.order == "day-first",
    )
    reading = Reading()
    with at(str(options.file)):
        try:
            detect(read_bytes(options.file, MAX_BYTES), choices, reading)
        except Unclear as question:
            raise InputError(f"{question}; {_FLAGS[question.choice]}") from None
    print(json.dumps(as_json(reading), default=str))
    return 0


def as_json(reading: Reading) -> dict[str, Any]:
    details: dict[str, Any] = {
        "sheet": reading.sheet,
        "sheets": reading.sheets,
        "layout": reading.layout,
        "columns": {column.title: column.role for column in reading.columns},
        "notes": reading.notes,
        "skipped": reading.skipped,
    }
    if reading.kind != "roster":
        rows = [*map(_entry, reading.staff), *map(_entry, reading.leave)]
        return {"kind": reading.kind, "rows": rows, "details": details}
    named = dict(
        zip(distinct_names([row.person for row in reading.rows]), reading.rows, strict=True)
    )
    details["staff_numbers"] = {
        name: row.person.number for name, row in named.items() if row.person.number
    }
    return {
        "kind": reading.kind,
        "dates": reading.dates,
        "rows": {
            name: ["" if code in OFF else code for code in row.codes] for name, row in named.items()
        },
        "details": details,
    }


def _entry(row: StaffRow | LeaveRow) -> dict[str, Any]:
    fields = {name: value for name, value in row._asdict().items() if name != "person"}
    return {"name": row.person.name, "staff_number": row.person.number, **fields}

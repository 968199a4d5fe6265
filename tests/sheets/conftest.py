"""One clean roster, which every other form must be read the same as. Its nurses are fictional."""

import datetime as dt
import json

import pytest

from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from solver.errors import InputError
from wardroster.read_sheet import as_json

TODAY = dt.date(2026, 12, 19)
ROWS = {
    "Ann Lee": "MMEE..NNNN..MM",
    "Zoë Müller": "..MMMEE..NNNN.",
    "Bo Kay": "NN..EMMEE..MEE",
    "May Day": "EENN...MMME..N",
}
CLEAN = {name: [letter.strip(".") for letter in row] for name, row in ROWS.items()}


def fortnight(start=dt.date(2027, 1, 4)):
    return [start + dt.timedelta(day) for day in range(14)]


DATES = fortnight()
ISO = [date.isoformat() for date in DATES]


def grid(headings=DATES, off="", names=ROWS):
    body = (
        [name, *(code or off for code in codes)]
        for name, codes in zip(names, CLEAN.values(), strict=True)
    )
    return [["Name", *headings], *body]


def read(content, **options):
    parsed = ParsedSheet()
    detect(content, ReadOptions(TODAY, **options), parsed)
    return json.loads(json.dumps(as_json(parsed), default=str))


def assert_clean(content, dates=DATES, rows=CLEAN, **options):
    found = read(content, **options)
    assert (found["kind"], found["dates"]) == ("roster", [date.isoformat() for date in dates])
    assert found["rows"] == rows
    return found["details"]


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)

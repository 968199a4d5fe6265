"""Layouts of real rosters and lists, redrawn small, which live beside the checkout."""

import json

import pytest

from benchmarks.instances import SHARED
from wardroster.cli import main

FOLDER = SHARED / "cases" / "sheets"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else {}


def copies(name):
    """The file, and if it is text, the same with other encodings and separators."""
    content = (FOLDER / name).read_bytes()
    yield content
    for encoding, separator in (("utf-16", "\t"), ("cp949", ";")) if name.endswith(".csv") else ():
        yield content.decode().replace(",", separator).encode(encoding)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_case_is_read_rightly(name, tmp_path, capsys):
    expected, path = EXPECTED[name], tmp_path / name
    for content in copies(name):
        path.write_bytes(content)
        assert main(["read-sheet", str(path), *expected["flags"]]) == 0
        # Where the sheet names no duty, any one code is right.
        found = json.loads(capsys.readouterr().out.replace('"DUTY"', '"ON CALL"'))
        rows = found["rows"]
        if expected["kind"] != "roster":
            rows = [{key: row[key] for key in expected["rows"][0]} for row in rows]
        assert (found["kind"], found.get("dates"), rows) == (
            expected["kind"],
            expected.get("dates"),
            expected["rows"],
        )


MORE = SHARED / "cases" / "more-sheets"
MORE_EXPECTED = json.loads((MORE / "expected.json").read_text()) if MORE.is_dir() else {}
DOUBTS = {
    "blank-is-the-day-shift.xlsx": "Blank cells",
    "staff-number-twice.xlsx": "both have the number",
    "stale-weekday-row.xlsx": "weekdays",
}
CODES = {
    "three-rows-a-person.xlsx": {"LD", ""},
    "surname-comma-name-beside-duties.xlsx": {"EA", "D", "CO", "LA", ""},
    "weekday-calendar-2027-01.xlsx": {"FIRST", "SECOND", "SHORT", "EXTRA", "REST", "AWAY", ""},
}


@pytest.mark.parametrize("name", MORE_EXPECTED)
def test_a_further_case_is_read_rightly_with_no_doubt_but_its_true_one(name, capsys):
    expected = MORE_EXPECTED[name]
    assert main(["read-sheet", str(MORE / name), *expected.get("flags", ())]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["kind"], found["dates"][0], len(found["dates"]), len(found["rows"])) == tuple(
        expected[key] for key in ("kind", "first_date", "number_of_days", "number_of_people")
    )
    assert set(found["rows"]) == set(expected.get("names", found["rows"]))
    codes = {code for row in found["rows"].values() for code in row}
    assert codes <= CODES.get(name, codes)
    assert not any("+" in code for code in codes)
    doubts = found["details"]["doubts"]
    assert [DOUBTS[name] in doubt for doubt in doubts] == [True] if name in DOUBTS else not doubts

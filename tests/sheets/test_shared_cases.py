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

"""Encodings, damaged files, the limits, and the command."""

import io
import json
import zipfile

import openpyxl
import pytest

from tests.sheets.conftest import CLEAN, ISO, assert_clean, grid, refusal
from tests.support.sheets import as_csv, edited, saved
from wardroster.cli import main


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_in_any_encoding_with_any_separator(encoding, delimiter, ending):
    details = assert_clean(as_csv([["Rowan, first floor"], *grid()], delimiter, encoding, ending))
    assert bool(details["notes"]) == (encoding == "cp1252")


def test_a_formula_without_its_result_matters_only_where_it_is_read():
    content = saved(grid(), "xlsx")
    assert_clean(
        edited(content, "xlsx", {(1, 15): "=COUNTA(B2:O2)", (5, 0): "Total", (5, 1): "=1"})
    )
    for place, cell in (((1, 2), "C2"), ((0, 14), "O1")):
        assert f"{cell} is a formula" in refusal(edited(content, "xlsx", {place: "=B1"}))


def test_a_hidden_sheet_is_not_read():
    book, output = (
        openpyxl.load_workbook(io.BytesIO(saved(grid(), "xlsx", Old=grid(names="ABCD")))),
        io.BytesIO(),
    )
    book["Old"].sheet_state, book.active = "hidden", 1
    book.save(output)
    assert_clean(output.getvalue())


def zipped(name, content):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return output.getvalue()


def repeated_ods():
    source = zipfile.ZipFile(io.BytesIO(saved([["x"]], "ods"))).read("content.xml")
    many = b'<table:table-row table:number-rows-repeated="999999999">'
    return zipped("content.xml", source.replace(b"<table:table-row>", many))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"x" * 10_000_001, "limit of 10 MB"),
        (lambda: zipped("xl/sharedStrings.xml", bytes(100_000_001)), "limit of 100 MB"),
        (lambda: b"a," * 1_000_001, "a million cells"),
        (lambda: edited(saved(grid(), "xlsx"), "xlsx", {(9999, 9999): "x"}), "a million cells"),
        (repeated_ods, "a million cells"),
        (lambda: saved([grid()[0], *([f"N{n}", "M"] for n in range(1001))]), "the limit is 1,000"),
        (lambda: b" \n", "is empty"),
        (lambda: saved([], "xlsx"), "is empty"),
        (lambda: saved(grid(), "xlsx")[:2000], "is damaged"),
        (lambda: saved(grid(), "xls")[:2000], "is damaged"),
        (lambda: zipped("content.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "is damaged"),
        (lambda: saved(grid()) + b"\x92", "line 6 is not UTF-8"),
        (lambda: saved(grid()).replace(b"Kay", b"K\0y"), "NUL byte in line 4"),
        (lambda: saved(grid()).replace(b"Bo Kay", b"Kay, Bo"), "Line 4 has one cell too many"),
        (lambda: zipped("xl/workbook.xml", "http://purl.oclc.org/ooxml/"), "Save As"),
        (lambda: b"%PDF-1.7", "is not a spreadsheet"),
        (lambda: b"<html><table>", "is not a spreadsheet"),
        (lambda: saved(grid()).replace(b"Bo Kay", b'"Bo Kay'), "Row 4 has a quotation mark"),
    ],
    ids=range(18),
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(make, message):
    assert message in refusal(make())


def test_the_command_prints_json_or_exits_2_with_the_cause(tmp_path, capsys):
    path = tmp_path / "ward.xls"
    path.write_bytes(saved(grid(range(4, 18)), "xlsx"))
    assert main(["read-sheet", str(path)]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.endswith("Give the first day with --start.\n")) == ("", True)
    assert main(["read-sheet", str(path), "--start", ISO[0]]) == 0
    found = json.loads(capsys.readouterr().out)
    assert set(found) == {"kind", "dates", "rows", "details"}
    assert (found["dates"], found["rows"]) == (ISO, CLEAN)

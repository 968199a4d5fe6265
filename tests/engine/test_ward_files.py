"""Ward files and roster files as people write them, and get them wrong."""

import json
from pathlib import Path

import jsonschema
import pytest

from solver import InputError, read_problem
from solver.formats.roster_csv import read_roster, write_roster
from solver.formats.ward_file import ward_schema, write_ward
from solver.i18n import Message
from solver.model.model import Model
from solver.problem.presets import PRESET_NAMES, load_preset
from solver.rules.preset_texts import PRESET_TEXTS
from tests.support.random_wards import random_ward
from tests.support.wards import SHIFTS, day, ward, ward_data

ROOT = Path(__file__).parents[2]


def one_rule(**rule):
    return {"contracts": [{"id": "C", "rules": [rule]}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "format: the file has format 2; this version reads format 1"),
        ({"preset": "ukmc"}, "preset: unknown preset 'ukmc'; did you mean 'ukmmc'?"),
        ({"start": "4/1/27"}, "start: '4/1/27' is not a date such as 2027-01-04"),
        ({"days": "14"}, 'days: the value should be a valid integer, not "14"'),
        ({"days": 367}, "has 367 days; the limit is 366 days"),
        ({"nurses": [{"id": str(n)} for n in range(1001)]}, "the limit is 1,000 nurses"),
        ({"shifts": [SHIFTS[0] | {"id": str(n)} for n in range(65)]}, "the limit is 64 shifts"),
        ({"nurses": []}, "nurses: the list's length should be at least 1"),
        ({"nurses": [{"id": "A"}, {"id": "A"}]}, "nurses[1].id: duplicate id 'A', as in nurses[0]"),
        ({"nurses": [{"id": "A", "skils": []}]}, "nurses[0].skils: this is not a known key"),
        ({"nurses": [{"id": "A", "history": ["X"]}]}, "nurses[0].history: unknown shift 'X'"),
        ({"nurses": [{"id": "A", "contract": "Z"}]}, "nurses[0].contract: unknown contract 'Z'"),
        ({"shifts": [SHIFTS[0] | {"end": "25:00"}]}, "shifts[0].end: '25:00' is not a time"),
        ({"demand": [{"shift": "X", "min": 1}]}, "demand[0].shift: unknown shift 'X'"),
        (
            {"demand": [{"shift": "M", "min": -1}]},
            "demand[0].min: the value should be greater than or equal to 0",
        ),
        ({"demand": [{"shift": "M", "min": 3, "max": 2}]}, "demand[0]: min (3) is above max (2)"),
        (
            {"leave": [{"nurse": "Anne", "from": day(0), "to": day(1)}]},
            "leave[0].nurse: unknown nurse 'Anne'",
        ),
        (
            {"leave": [{"nurse": "Ann", "from": day(2), "to": day(1)}]},
            "leave[0]: ends (2027-01-05) before",
        ),
        (
            {"locks": [{"nurse": "Ann", "date": day(14), "shift": ""}]},
            "locks[0].date: 2027-01-18 is outside",
        ),
        (
            {"locks": [{"nurse": "Ann", "date": day(0), "shift": s} for s in "ME"]},
            "locks[1]: Ann is already",
        ),
        (
            {"requests": [{"nurse": "Ann", "date": day(0), "want": "off"}]},
            'requests[0]: needs a "weight"',
        ),
        ({"time_zone": "../London"}, "time_zone: '../London' is not a time zone"),
        ({"time_zone": "Europe"}, "time_zone: 'Europe' is not a time zone"),
        ({"nurses": [{"id": "A", "grade": "6"}]}, "nurses[0].grade: unknown grade '6'"),
        ({"nurses": [{"id": "A", "following": ["X"]}]}, "nurses[0].following: unknown shift 'X'"),
        ({"demand": [{"min": 1}]}, "demand[0]: needs either a shift or a start and an end time"),
        (
            {"shifts": SHIFTS[:2], "demand": [{"start": "05:00", "end": "09:00", "min": 1}]},
            "demand[0]: no shift covers 05:00–07:00",
        ),
        (
            one_rule(rule="fair_share", of="night", weight=1),
            "rules[0]: unknown shift 'night'; did you mean 'nights'?",
        ),
        (
            one_rule(rule="hours", most=9, per="any_days", weight=1),
            "rules[0].window_days: this is needed",
        ),
        (
            one_rule(rule="rotation", pattern=["M"], counted_from=day(0), weight=1),
            "rules[0].pattern: the list's length should be at least 2",
        ),
        ({"weekend": ["fri", "sun"]}, "weekend: the days of a weekend must follow one another"),
        (
            one_rule(rule="hour", weight=1),
            "contracts[0].rules[0]: unknown rule 'hour'; did you mean 'hours'?",
        ),
        (
            one_rule(rule="hours", least=9, most=8, weight=1),
            "contracts[0].rules[0]: least (9) is above most (8)",
        ),
        (
            one_rule(rule="hours", most="x", weight=1),
            "contracts[0].rules[0].most: the value should be a valid number",
        ),
        (
            one_rule(rule="pattern", pattern=["Q"], weight=1),
            "contracts[0].rules[0]: unknown shift 'Q'",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, changes, message):
    (path := tmp_path / "ward.json").write_text(json.dumps(ward_data(**changes)))
    with pytest.raises(InputError) as refusal:
        read_problem(path)
    assert str(refusal.value).startswith(f"{path}: ")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b'{"format": 1,\n "name": }', "line 2, column 10"),
        (b'{"format": 1, "format": 1}', "'format' is given twice"),
        (b"[1]", "one JSON object"),
        (b"[" * 100_000, "is malformed"),
        (b'{"name": "Caf\xe9"}', "line 1 is not UTF-8"),
        (b"nurse,M", "is not a ward file"),
        (b" " * 20_000_001, "the limit of 20 MB"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_ward_file(tmp_path, content, message):
    (path := tmp_path / "ward.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_problem(path)


def test_leave_may_lie_far_outside_the_period():
    model = Model(ward(leave=[{"nurse": "Ann", "from": "0001-01-01", "to": "9999-12-31"}]))
    assert model.contexts[0].away >= set(range(14))


@pytest.mark.parametrize("name", PRESET_NAMES)
def test_a_preset_brings_shifts_and_a_contract_and_says_what_it_leaves_unchecked(name):
    assert Model(ward(preset=name)).rows[0]
    assert load_preset(name).does_not_check


def test_the_published_schema_is_current_and_accepts_what_is_written():
    schema = json.loads((ROOT / "docs" / "ward-file.schema.json").read_text())
    assert schema == ward_schema(), "run `make schema`"
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(ward_data(preset="ukmmc"))
    for seed in range(3):
        validator.validate(json.loads(write_ward(random_ward(seed))))
    assert not validator.is_valid(ward_data(nurses=[{"name": "No id"}]))


TWO = Model(ward(days=3, nurses=[{"id": "Zoë"}, {"id": "=007"}]))
ROSTER = {"Zoë": ["M", "", "N"], "=007": ["", "E", ""]}


@pytest.mark.parametrize(
    "content",
    [
        write_roster(TWO, ROSTER).encode(),
        write_roster(TWO, ROSTER).encode("utf-16"),
        "id;1;2;3\r\nZoë;M;;N\r\n=007;;E;\r\n".encode("cp1252"),
        "\ufeffsep=;\nid;a;b;c\n=007;;E;\n\nZoë; M ;\u00a0;N;;\n".encode(),
        "January\n\n\tid\t1\t2\t3\r\tZoë\tM\t\tN\r\t=007\t\tE\t\r".encode(),
        "id,,1,2,3\nZoë,,M,,N\n=007,,,E,\n".encode(),
    ],
)
def test_a_roster_reads_alike_however_it_was_saved(tmp_path, content):
    (path := tmp_path / "roster.csv").write_bytes(content)
    assert read_roster(TWO, path) == ROSTER


def test_an_id_that_looks_like_a_formula_is_written_as_text():
    assert "\n'=007," in write_roster(TWO, ROSTER)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,1,2,3\nZoë,M,,X", "line 2: 2027-01-06: unknown shift 'X'"),
        ("id,1,2,3\nZoë,M+E,,", "'M\\+E' has 2 shifts; this ward allows 1"),
        ("id,1,2,3\nZoe,M,,", "line 2: unknown nurse 'Zoe'"),
        ("id,1,2,3\nZoë,M,", "line 2: the row has 2 cells after the id, and should have 3"),
        ("id,1,2,3\nZoë,M,,\nZoë,,,", "line 3: nurse 'Zoë' has a second row"),
        ("id,1,2,3\nZoë,M,,", "nurse '=007' has no row"),
        ("Zoë,M,,\n=007,,,", "a header row must come first"),
        (
            f"id,{day(1)},{day(2)},{day(3)}\nZoë,M,,",
            "column 2 is 2027-01-05, but should be 2027-01-04",
        ),
    ],
)
def test_a_mistake_in_a_roster_is_named_with_its_line(tmp_path, text, message):
    (path := tmp_path / "roster.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_roster(TWO, path)


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (" Ann ", "Ann"),
        ("Zoe\u0308", "Zo\u00eb"),
        ("Ann\u00a0Elm", "Ann\u00a0Elm"),
        ("\u06af\u0644\u200c\u0646\u0627\u0632", "\u06af\u0644\u200c\u0646\u0627\u0632"),
    ],
)
def test_names_as_people_type_them(tmp_path, typed, read):
    content = json.dumps(ward_data(nurses=[{"id": typed}]), ensure_ascii=False)
    (path := tmp_path / "ward.json").write_bytes(content.encode())
    assert read_problem(path).nurses[0].id == read


def test_a_presets_titles_are_translated_and_typed_ones_are_not():
    rules = [rule for name in PRESET_NAMES for rule in load_preset(name).contracts[0].rules]
    assert all(isinstance(rule.weighting.title, Message) for rule in rules)
    assert {getattr(rule, "reason", None) for rule in rules} - {None} <= PRESET_TEXTS
    typed = rules[0].model_copy(update={"title": "100% ours"}).weighting.title
    assert (typed, type(typed)) == ("100% ours", str)

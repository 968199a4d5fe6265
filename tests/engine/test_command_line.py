import json
import subprocess
import sys

import pytest

from tests.support.wards import day, ward_data
from wardroster.cli import main


@pytest.fixture
def ward_file(tmp_path):
    def write(nurses=8):
        staff = [{"id": f"N{number}"} for number in range(nurses)]
        requests = [
            {"nurse": "N0", "date": day(1), "want": want, "weight": 4} for want in ("on", "off")
        ]
        demand = [{"shift": shift, "min": 1} for shift in "MEN"]
        data = ward_data(preset="ukmmc", nurses=staff, demand=demand, requests=requests)
        (path := tmp_path / "ward.json").write_text(json.dumps(data))
        return str(path)

    return write


def run_json(capsys, *arguments):
    status = main([*arguments, "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_solve_writes_a_roster_that_scores_the_same_after_conversion(ward_file, tmp_path, capsys):
    roster, converted = str(tmp_path / "roster.csv"), str(tmp_path / "converted.json")
    status, solved = run_json(capsys, "solve", ward_file(), "--out", roster, "--time-limit", "600")
    assert status == 0
    assert {
        key: solved[key] for key in ("hard", "penalty", "by_rule", "bound", "optimal", "conflicts")
    } == {
        "hard": 0,
        "penalty": 4,
        "by_rule": {"requests": 4},
        "bound": 4,
        "optimal": True,
        "conflicts": [],
    }
    assert solved["violations"][0]["cells"] == [["N0", day(1)]]
    assert main(["convert", ward_file(), "--out", converted]) == 0
    status, scored = run_json(capsys, "score", converted, "--roster", roster)
    assert (status, scored["violations"]) == (0, solved["violations"])


def test_an_illegal_roster_is_still_written_and_shown(ward_file, tmp_path, capsys):
    roster = tmp_path / "roster.csv"
    assert main(["solve", ward_file(nurses=3), "--out", str(roster), "--iterations", "60"]) == 1
    shown = capsys.readouterr().out
    assert "Unfilled shifts: broken" in shown
    assert "NOT LEGAL" in shown
    assert "No legal roster exists." in shown
    assert main(["score", ward_file(nurses=3), "--roster", str(roster)]) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json: the file cannot be read"),
        (["solve", "WARD", "--out", "no/such/folder.csv"], "the folder no/such does not exist"),
        (["solve", "WARD", "--out", "WARD"], "is one of the input files"),
        (["solve", "WARD", "--solution", "x"], "only for INRC-I and INRC-II"),
        (["solve", "WARD", "--time-limit", "-1"], "time limit must be above 0"),
        (["solve", "WARD", "--set", "swaps"], "NAME=VALUE"),
        (["score", "WARD", "--roster", "missing.csv"], "missing.csv: the file cannot be read"),
    ],
)
def test_bad_input_is_one_line_and_status_2(ward_file, capsys, arguments, message):
    assert main([ward_file() if word == "WARD" else word for word in arguments]) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert message in output.err


def test_scoring_loads_neither_numba_nor_or_tools():
    code = "import sys, wardroster.rosters; sys.exit(bool({'numba', 'ortools'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

"""The files of Curtois and Qu: each rule on a small one, and the public ones by their judge."""

import random

import pytest

from benchmarks.instances import find_instance
from solver import InputError, read_problem, score
from solver.formats.nrp import parse_nrp
from solver.formats.reading import read_model
from solver.formats.ward_file import parse_ward, write_ward
from solver.scoring.scorer import score_grid
from tests.support.wards import cells, needs_shared

TEXT = """# A fortnight
SECTION_HORIZON
14

SECTION_SHIFTS
L,720,E
E,480,

SECTION_STAFF
A,E=14|L=2,3840,2400,4,2,2,1

SECTION_DAYS_OFF
A,3

SECTION_SHIFT_ON_REQUESTS
A,0,E,3

SECTION_SHIFT_OFF_REQUESTS
A,1,L,5

SECTION_COVER
0,E,1,100,1
1,E,-0,100,7
"""


@pytest.mark.parametrize(
    ("row", "broken", "penalty"),
    [
        ("EE.....EEE....", set(), 7),
        ("LL.....EEE....", set(), 108),
        ("E......EEE...E", set(), 0),
        (".EE....EEE....", set(), 110),
        ("LE.....EEE....", {"succession"}, 110),
        ("E......LLL....", {"shift_count"}, 0),
        ("E......EEE....", {"hours"}, 0),
        ("E......EEEEE..", {"consecutive_days"}, 0),
        ("E...E..EEE....", {"consecutive_days"}, 0),
        ("EEE.EE........", {"consecutive_days_off"}, 7),
        ("E...EE.....EE.", {"weekend_count"}, 0),
        ("E..EE...EE....", {"requests"}, 0),
    ],
)
def test_each_rule(row, broken, penalty):
    scored = score(parse_nrp(TEXT), {"A": cells(row)})
    assert ({v.rule for v in scored.violations if v.hard}, scored.penalty) == (broken, penalty)


def test_a_file_that_went_through_a_spreadsheet_reads_alike(tmp_path):
    padded = "".join(f"{line.replace(',', ', ')},,\n" for line in ["", *TEXT.splitlines()])
    (path := tmp_path / "ward.csv").write_text(padded, encoding="utf-16", newline="\r\n")
    assert read_problem(path) == parse_nrp(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SECTION_COVER", "SECTION_CUVER", "line 21: unknown section .* mean 'SECTION_COVER'"),
        ("SECTION_DAYS_OFF", "SECTION_STAFF", "line 12: SECTION_STAFF is given twice"),
        ("SECTION_DAYS_OFF\nA,3", "", "SECTION_DAYS_OFF is missing"),
        ("\n14\n", "\n", "SECTION_HORIZON is empty"),
        ("\n14\n", "\n400\n", "line 3: .* the limit is 366 days"),
        ("L,720,E", "L,720,X", "line 6: unknown shift 'X'"),
        ("E,480,", "E,8h,", "line 7: expected a whole number, found '8h'"),
        ("E,480,", "E,480,\nE,480,", "line 8: duplicate shift 'E'"),
        (",2,2,1", ",2,2", "line 10: expected 8 values between commas, found 7"),
        ("3840,2400", "2400,3840", r"line 10: the minimum \(3,840\) is above"),
        ("A,3", "A,14", "line 13: 14 is not from 0 to 13"),
        ("A,0,E,3", "B,0,E,3", "line 16: unknown nurse 'B'"),
        ("1,E,-0", "0,E,0", "line 23: duplicate requirement 0,E"),
    ],
)
def test_what_is_wrong_is_refused_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_nrp(TEXT.replace(old, new))


@needs_shared
@pytest.mark.parametrize("name", ["Instance2", "Instance9", "Instance15"])
def test_scores_are_the_judges_and_survive_conversion(name):
    instance, r = find_instance(name), random.Random(0)
    model, _ = read_model(*instance.files)
    assert parse_ward(write_ward(model.problem)) == model.problem
    for _ in range(3):
        grid = [[r.randrange(len(model.duties)) for _ in model.period.days] for _ in model.rows]
        scored, (hard, penalty) = score_grid(model, grid), instance.judge(model.to_roster(grid))
        assert (scored.hard > 0, scored.penalty) == (hard > 0, penalty)

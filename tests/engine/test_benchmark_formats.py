"""The public formats, against the official evaluators' figures and the independent judges."""

import json
import random
import re
from xml.etree import ElementTree

import pytest

from benchmarks.instances import SHARED, Instance, find_instance, judge_files, listed_instances
from solver import InputError, read_problem, score
from solver.formats.reading import read_model
from solver.formats.ward_file import parse_ward, write_ward
from solver.scoring.scorer import score_grid
from tests.support.random_wards import random_grid
from tests.support.wards import needs_shared
from wardroster.cli import main

pytestmark = needs_shared

SCORED = sorted(SHARED.glob("benchmarks/*/scored/*.jsonl"))


@pytest.mark.parametrize("path", SCORED, ids=lambda path: path.stem)
def test_official_totals(path):
    model, _ = read_model(*Instance(path.parts[-3], path.stem).files)
    for line in map(json.loads, path.read_text().splitlines()):
        scored = score_grid(model, model.to_grid(line["roster"]))
        assert (scored.hard, scored.penalty) == (0, line["total"])


def assert_agrees_with_judge(files, rosters=3):
    model, _ = read_model(*files)
    assert parse_ward(write_ward(model.problem)) == model.problem
    for seed in range(rosters):
        grid = random_grid(model, seed)
        scored = score_grid(model, grid)
        assert (scored.hard, scored.penalty) == judge_files(files, model.to_roster(grid))


def one_of_each_kind(instances):
    """Those that differ only in their last number, or in INRC-II's weeks, have alike rules.

    Wards of 60 nurses and more are left to the slow test.
    """
    kinds = {re.sub(r"_\d.*|\d\d$", "", instance.name): instance for instance in instances}
    return [one for one in kinds.values() if not re.match(r"n(0[6-9]|1)\d+w", one.name)]


@pytest.mark.parametrize(
    "instance", one_of_each_kind(listed_instances()), ids=lambda instance: instance.name
)
def test_random_rosters_and_conversion(instance):
    assert_agrees_with_judge(instance.files, rosters=1 if instance.family == "inrc2" else 2)


@pytest.mark.slow
@pytest.mark.parametrize("instance", listed_instances(), ids=lambda instance: instance.name)
def test_random_rosters_and_conversion_of_every_instance(instance):
    assert_agrees_with_judge(instance.files)


def edited(tmp_path, name, *replacements):
    (source,) = find_instance(name).files
    text = source.read_text()
    for pattern, replacement in replacements:
        text, count = re.subn(pattern, replacement, text, flags=re.DOTALL)
        assert count, pattern
    (path := tmp_path / source.name).write_text(text)
    return path


def random_history(r, employee):
    numbers = ("WorkingDays", "FreeDays", "FreeDaysAndHoliday", "WorkingWeekends", "HolidayDaysOff")
    flags = ("NightShiftThursday", "NightShiftFriday", "PreviousFridayWorked", "PreviousNightShift")
    flags += tuple(f"WeekendWorked{ago}Ago" for ago in ("OneWeek", "TwoWeeks", "ThreeWeeks"))
    shifts = [shift.id for shift in read_problem(*find_instance("BCV-A.12.1").files).shifts]
    values = {f"PreviousConsecutive{tag}": r.choice([0, 0, 1, 2, 9]) for tag in numbers}
    values |= {tag: r.choice(["true", "false"]) for tag in flags}
    values |= {
        "PreviousWorkingBankHolidays": r.randint(0, 30),
        "PreviousOvertime": r.choice(["0", "12.25", "-7.6"]),
        "PreviousFreeDaysAfterNightShift": r.randint(0, 2),
        "LastDayType": "WorkingDay",
        "LastDayShifts": r.choice(["", f"<Shift>{r.choice(shifts)}</Shift>"]),
        "PreviousConsecutiveShifts": "".join(
            f"<PreviousConsecutiveShift><ShiftTypeID>{shift}</ShiftTypeID>"
            f"<Count>{r.randint(0, 8)}</Count></PreviousConsecutiveShift>"
            for shift in r.sample(shifts, 2)
        ),
    }
    inside = "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())
    return f'<EmployeeHistory EmployeeID="{employee}">{inside}</EmployeeHistory>'


@pytest.mark.parametrize(
    ("seed", "rosters"),
    [(seed, 4) for seed in range(4)]
    + [pytest.param(seed, 6, marks=pytest.mark.slow) for seed in range(8)],
)
def test_bcv_history_even_where_its_figures_contradict_each_other(tmp_path, seed, rosters):
    r = random.Random(seed)
    histories = "".join(random_history(r, employee) for employee in "ABCDEFGH")
    weekend = r.choice(["SaturdaySunday", "FridaySaturdaySunday", "FridaySaturdaySundayMonday"])
    path = edited(
        tmp_path,
        "BCV-A.12.1",
        (
            r"<SchedulingHistory\s*(/>|>\s*</SchedulingHistory>)",
            f"<SchedulingHistory>{histories}</SchedulingHistory>",
        ),
        (r"(?<=<WeekendDefinition>)\w+", weekend),
        (r">false</(Identical|TwoFree)", r">true</\1"),
        (r"(?<=<MasterWeights>).*(?=<PrefOverStaffing>)", lambda m: re.sub(">0<", ">3<", m[0])),
    )
    assert_agrees_with_judge([path], rosters)


def test_inrc1_requests_take_the_weight_of_a_nurses_first(tmp_path):
    r = random.Random(0)
    path = edited(
        tmp_path, "sprint01", (r'Off weight="1"', lambda _: f'Off weight="{r.randint(0, 9)}"')
    )
    assert_agrees_with_judge([path])


def test_inrc2_from_a_later_week(tmp_path):
    scenario, history, *weeks = find_instance("n005w4_0_1-2-3-3").files
    text = history.read_text().replace("0 n005w4", "2 n005w4").replace("Sara 0 0", "Sara 14 3")
    (later := tmp_path / "history.txt").write_text(text)
    assert_agrees_with_judge([scenario, later, *weeks[:2]])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("name", ["sprint01", "BCV-5.4.1", "CICU-busy", "n005w4_0_1-2-3-3"])
def test_files_read_alike_however_they_were_saved(tmp_path, name, encoding):
    files = find_instance(name).files
    for file in files:
        (tmp_path / file.name).write_text(file.read_text(), encoding=encoding, newline="\r\n")
    assert read_problem(*(tmp_path / file.name for file in files)) == read_problem(*files)


@pytest.mark.parametrize(
    ("name", "pattern", "replacement", "message"),
    [
        (
            "sprint01",
            "</Contract>",
            "<MaxNights>2</MaxNights></Contract>",
            "Contract/MaxNights: .*not supported",
        ),
        (
            "sprint01",
            "</CoverRequirements>",
            "<DateSpecificCover/></CoverRequirements>",
            "DateSpecificCover",
        ),
        (
            "sprint01",
            "<Preferred>2",
            "<Preferred>two",
            r"Cover\[1\]/Preferred: 'two' is not a whole number",
        ),
        ("sprint01", "<ContractID>0", "<ContractID>9", r"Employee\[1\]/ContractID: '9' is unknown"),
        ("sprint01", 'Employee ID="1"', 'Employee ID="0"', "duplicate ID '0'"),
        ("sprint01", "<EndDate>2010", "<EndDate>2012", "the limit is 366 days"),
        ("sprint01", "</Skills>.*", "", "not well-formed XML"),
        ("sprint01", r"\?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', "entities"),
        ("BCV-5.4.1", "</Preferred>", "</Preferred><Min>1</Min>", "Cover/Min: .*not supported"),
        (
            "BCV-5.4.1",
            r'(<MaxHoursPerWeek on=)"0"(.*<MaxHoursPerWeek>)0',
            r'\1"1"\g<2>5',
            "MaxHoursPerWeek: .*not supported",
        ),
    ],
)
def test_what_is_wrong_or_unsupported_is_refused_by_name(
    tmp_path, name, pattern, replacement, message
):
    with pytest.raises(InputError, match=message):
        read_problem(edited(tmp_path, name, (pattern, replacement)))


def test_inrc2_files_must_be_complete_and_in_order():
    scenario, history, *weeks = find_instance("n005w4_0_1-2-3-3").files
    for files, message in (
        ([scenario], "only a part"),
        ([history, scenario, *weeks], "should begin with SCENARIO"),
        ([scenario, history, *weeks[:3]], "needs 4 week files, not 3"),
    ):
        with pytest.raises(InputError, match=message):
            read_problem(*files)


def solved(name, tmp_path, solution):
    files = [str(file) for file in find_instance(name).files]
    assert main(["solve", *files, "--iterations", "5", "--solution", str(tmp_path / solution)]) == 0
    problem = read_problem(*files)
    return problem, {nurse.id: [""] * problem.days for nurse in problem.nurses}


def test_inrc1_solution_file(tmp_path):
    problem, roster = solved("sprint01", tmp_path, "solution.xml")
    root = ElementTree.parse(tmp_path / "solution.xml").getroot()
    for entry in root.findall("Assignment"):
        roster[entry.findtext("Employee")][int(entry.findtext("Date")[-2:]) - 1] = entry.findtext(
            "ShiftType"
        )
    assert root.findtext("SchedulingPeriodID") == "sprint01"
    assert (score(problem, roster).hard, score(problem, roster).penalty) == (
        0,
        int(root.findtext("SoftConstraintsPenalty")),
    )


def test_inrc2_solution_files(tmp_path):
    problem, roster = solved("n005w4_0_1-2-3-3", tmp_path, "weeks")
    for week in range(4):
        lines = (tmp_path / "weeks" / f"sol-week{week}.txt").read_text().splitlines()
        assert lines[:4] == ["SOLUTION", f"{week} n005w4", "", f"ASSIGNMENTS = {len(lines) - 4}"]
        for nurse, weekday, shift, skill in map(str.split, lines[4:]):
            roster[nurse][7 * week + "MonTueWedThuFriSatSun".index(weekday) // 3] = (
                f"{shift}/{skill}"
            )
    assert score(problem, roster).hard == 0

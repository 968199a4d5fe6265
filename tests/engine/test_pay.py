"""Pay from files, on cases small enough to check by hand."""

import json
import random
from decimal import Decimal

import pytest

from solver.formats import parse_ward, write_ward
from solver.pay import cost_of
from solver.problem import SCHEME_NAMES, InputError
from solver.scoring import Model
from wardroster.cli import main

SHIFTS = {
    "N": ("19:00", "06:00"),
    "L": ("16:00", "24:00"),
    "M": ("22:00", "06:00"),
    "E": ("08:00", "16:00"),
    "D": ("07:00", "19:00"),
}
BAND_5 = {"hourly": 20, "band": 5}


def ward(scheme, grade=None, days=14, shift=None, nurse=None, pay=None, **more):
    """It starts on Monday 4 January 2027, and has one nurse."""
    usual = BAND_5 if scheme == "agenda-for-change" else {"hourly": 20}
    return {
        "format": 1,
        "name": "Rowan",
        "start": "2027-01-04",
        "days": days,
        "grades": ["Lower", "Nurse"],
        "shifts": [
            {"id": k, "start": a, "end": b, **(shift or {})} for k, (a, b) in SHIFTS.items()
        ],
        "nurses": [{"id": "Ann", "grade": "Nurse", **(nurse or {})}],
        "pay": {"scheme": scheme, "grades": {"Nurse": usual if grade is None else grade}}
        | (pay or {}),
        **more,
    }


def costed(data, row):
    cells = [letter.strip(".") for letter in row.ljust(data["days"], ".")]
    return cost_of(Model(parse_ward(json.dumps(data))), {"Ann": cells})


def hours(data, row):
    return {line.code: line.quantity for line in costed(data, row).people[0].lines}


@pytest.mark.parametrize(
    ("scheme", "row", "total"),
    [
        ("agenda-for-change", ".N", 286),
        ("agenda-for-change", "....N", 286),
        ("agenda-for-change", ".....N", 322),
        ("agenda-for-change", "......N", 316),
        ("agenda-for-change", "L", 184),
        ("tvoed", "......M", 202),
        ("flsa-40", "DDD....DDD", 72 * 20),
        ("flsa-8-80", "DDD....DDD", 72 * 20 + 24 * 10),
    ],
)
def test_the_agreements_worked_examples(scheme, row, total):
    assert costed(ward(scheme), row).total == total


def test_overtime_goes_by_the_average_of_two_rates():
    nurse = {"grade": "Lower", "changes": [{"from": "2027-01-07", "grade": "Nurse"}]}
    grades = {"Lower": {"hourly": 8}, "Nurse": {"hourly": 9}}
    assert costed(ward("flsa-40", nurse=nurse, pay={"grades": grades}), "EEEEEE").total == 442


def test_a_differential_is_part_of_the_regular_rate():
    scheme = {
        "windows": [{"code": "late", "start": "16:00", "end": "24:00", "amount": 1}],
        "overtime": {"hours": 40, "of_regular_rate": True},
    }
    assert costed(ward(scheme, {"hourly": 8}), "EEELLL").total == 442


def test_an_hour_is_overtime_once():
    assert hours(ward("flsa-8-80"), "DDDEE..EEEEEE")["overtime"] == 12 + 8


@pytest.mark.parametrize(("band", "percent"), [(1, 94), (2, 83), (3, 69), (4, 60), (9, 60)])
def test_lower_bands_get_more_on_a_sunday(band, percent):
    data = ward("agenda-for-change", {"hourly": 12.5, "band": band})
    assert costed(data, "......E").total == 100 + percent


def test_overtime_is_averaged_and_replaces_enhancements():
    data = ward("agenda-for-change", holidays=["2027-01-15"])
    assert "overtime" not in hours(data, "DDDD...DD")
    assert hours(data, "DDDD...DD..D") == {"basic": 75, "holiday": 3, "holiday-overtime": 9}
    assert costed(data, "DDDD...DD..D").total == 75 * 20 + 3 * 12 + 9 * 40
    weekly = ward("agenda-for-change", pay={"reference_weeks": 1})
    assert hours(weekly, "DDDD...DD") == {"basic": 61.5, "overtime": 10.5}


def test_there_is_no_overtime_above_band_7_or_where_time_is_owed():
    assert hours(ward("agenda-for-change", {"hourly": 30, "band": 8}, 7), "DDDD") == {"basic": 48}
    assert hours(ward("tvoed", days=7, pay={"time_owed": True}), "DDDD") == {"basic": 48}


def test_a_grade_has_its_own_figure_for_overtime():
    data = ward("tvoed", {"hourly": 20, "overtime_percent": 15}, 7)
    assert costed(data, "EEEEE").total == 40 * 20 + Decimal("1.5") * 3


def test_leave_counts_towards_overtime_where_the_scheme_says_so():
    leave = [{"nurse": "Ann", "from": "2027-01-07", "to": "2027-01-08"}]
    assert hours(ward("agenda-for-change", days=7, leave=leave), "DDD")["overtime"] == 13.5
    assert hours(ward("flsa-40", days=7, leave=leave), "DDD") == {"basic": 36}


def test_earlier_days_and_other_wards_count_towards_overtime_but_cost_nothing_here():
    elsewhere = [{"date": "2027-01-06", "start": "07:00", "end": "19:00"}]
    data = ward(
        "flsa-40", nurse={"history": ["D", "D"], "elsewhere": elsewhere}, start="2027-01-06"
    )
    assert hours(data, ".D") == {"basic": 4, "overtime": 8}


def test_christmas_eves_night_has_holiday_hours_after_midnight():
    data = ward("tvoed", start="2026-12-24", holidays=["2026-12-25"])
    assert hours(data, "M") == {"basic": 8, "night": 8, "eve": 2, "holiday": 6}
    data = ward("agenda-for-change", start="2026-12-24", holidays=["2026-12-25"])
    assert hours(data, "M") == {"basic": 8, "night": 2, "holiday": 6}


def test_a_break_is_spread_unless_the_shift_says_when_it_is():
    data = ward("tvoed", shift={"break_minutes": 60})
    assert hours(data, "......M") == {"basic": 7, "night": 7, "sunday": 1.75}
    data["shifts"][2]["break_start"] = "02:00"
    assert hours(data, "......M") == {"basic": 7, "night": 7, "sunday": 2}


@pytest.mark.parametrize(("start", "elapsed"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_the_scheme_says_how_a_change_of_the_clocks_is_paid(start, elapsed):
    when = {"start": start, "time_zone": "Europe/Berlin"}
    assert hours(ward("tvoed", **when), "M") == {
        "basic": elapsed,
        "night": elapsed,
        "sunday": elapsed - 2,
    }
    assert hours(ward("agenda-for-change", **when), "M")["basic"] == 8


def test_being_on_call_earns_a_flat_sum_and_no_enhancement():
    scheme = {
        "windows": [{"code": "all", "percent": 10}],
        "allowances": [{"code": "on-call", "amount": 15.1}],
    }
    assert costed(ward(scheme, shift={"on_call": True, "hours": 1}), "NNN").total == Decimal(
        "105.3"
    )


def test_without_rates_there_are_hours_and_no_cost():
    cost = costed(ward("tvoed", {}), "......M")
    assert cost.total is None
    assert [line.quantity for line in cost.people[0].lines] == [8, 8, 2]


@pytest.mark.parametrize("scheme", SCHEME_NAMES)
def test_each_hour_worked_is_under_one_of_the_main_codes(scheme):
    dice, length = random.Random(1), {"N": 11, "L": 8, "M": 8, "E": 8, "D": 12, ".": 0}
    data = ward(scheme, days=28, holidays=["2027-01-09", "2027-01-24"])
    for _case in range(30):
        row = "".join(dice.choices("NLMED..", k=28))
        own = hours(data, row)
        main_codes = ("basic", "overtime", "holiday-overtime")
        assert sum(own.get(code, 0) for code in main_codes) == sum(map(length.get, row))


SUNDAY = {"code": "sunday", "days": ["sun"], "percent": 50}


@pytest.mark.parametrize(
    ("pay", "message"),
    [
        ({"scheme": "agenda"}, "pay.scheme: the value should be 'agenda-for-change'"),
        ({"grades": {"Nurse": {"hourly": -1}}}, "pay.grades.Nurse.hourly: the value should be gr"),
        ({"grades": {"Nurse": {"hourly": "a lot"}}}, "hourly: the value should be a valid number"),
        ({"grades": {"Nurze": {"hourly": 1}}}, "pay.grades: .*Nurze"),
        ({"scheme": "agenda-for-change"}, "“Nurse” needs a band"),
        ({"scheme": "flsa-40", "time_owed": True}, "time owed cannot replace"),
        ({"scheme": {"windows": [{**SUNDAY, "days": ["24-12"]}]}}, r"windows\[0\].days\[0\]: '24"),
        ({"scheme": {"windows": [SUNDAY, {**SUNDAY, "percent": 5}]}}, "two different things"),
        ({"scheme": {"windows": [SUNDAY, {**SUNDAY, "code": "b"}]}}, "overlap and pay the same"),
        ({"scheme": {"windows": [SUNDAY, {"code": "b", "amount": 2}]}}, "cannot be compared"),
    ],
)
def test_bad_pay_is_refused_with_its_place(pay, message):
    with pytest.raises(InputError, match=message):
        costed(ward("tvoed", pay=pay), "")


def test_pay_survives_being_written():
    problem = parse_ward(json.dumps(ward({"windows": [SUNDAY]}, {"hourly": 20.15})))
    assert '"hourly": 20.15' in write_ward(problem)
    assert parse_ward(write_ward(problem)) == problem


def test_the_command(tmp_path, capsys):
    file, roster = tmp_path / "ward.json", tmp_path / "roster.csv"
    file.write_text(json.dumps(ward("tvoed", days=7)))
    dates = ",".join(f"2027-01-{day:02}" for day in range(4, 11))
    roster.write_text(f"Nurse,{dates}\nAnn,,,,,,,M\n")
    assert main(["cost", str(file), "--roster", str(roster), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    amounts = {line["code"]: line["amount"] for line in answer["people"][0]["lines"]}
    assert (answer["total"], amounts) == (202, {"basic": 160, "night": 32, "sunday": 10})
    assert main(["cost", str(file), "--roster", str(roster)]) == 0
    assert "€202.00" in capsys.readouterr().out
    file.write_text(json.dumps(ward("tvoed", days=7) | {"pay": None}))
    assert main(["cost", str(file), "--roster", str(roster)]) == 2

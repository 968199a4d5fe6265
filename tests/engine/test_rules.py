"""Each rule alone, on a row short enough to check in the head. Rows start on Monday 4 January."""

import pytest

from solver import score
from solver.rules.catalogue import RULES
from tests.support.wards import SHIFTS, cells, day, score_row, ward

LEAVE = {"leave": [{"nurse": "Ann", "from": day(2), "to": day(3)}]}
UNPAID = {"leave": [{"nurse": "Ann", "from": day(2), "to": day(3), "paid": False}]}
FRI_SAT = {"weekend": ["fri", "sat"]}
SKILLED = {"shifts": [SHIFTS[0] | {"skills": ["icu"]}, SHIFTS[1]]}
HALVES = {
    "shifts": [
        {"id": "A", "start": "19:00", "end": "24:00", "continues_as": "B"},
        {"id": "B", "start": "00:00", "end": "09:00"},
        {"id": "M", "start": "07:00", "end": "14:00"},
        {"id": "L", "start": "09:00", "end": "17:00"},
    ],
    "shifts_per_day": 2,
}
ON_CALL = {"shifts": [*SHIFTS, {"id": "C", "start": "21:00", "end": "07:00", "on_call": True}]}
ROTATION = {"pattern": ["M", "M", "N", "N", "off", "off|N", "off"], "counted_from": day(0)}
FORTNIGHTS = {"per": "block", "window_weeks": 2, "counted_from": day(-7)}
AVERAGE = {"per": "average", "window_weeks": 2}
FREE = {"nurse": "Ann", "want": "off", "weight": 0}
TWO_DAYS = {"most": 24, "per": "any_days", "window_days": 2, "pro_rata": False}
A_YEAR = {"weekdays": ["sun"], "per": "any_days", "window_days": 364}
STANDBY = {"shifts": ["C"], "without": ["work"], "most": 0}
PAIRS_OF_NIGHTS = {"shift": "N", "least": 2}
SPLIT_ONCE = {"least": 2, "exceptions": 1, "exception_weeks": 4}
ONCE_A_WEEK = {"exceptions": 1, "exception_weeks": 1}
FESTIVALS = {"one": ["01-05"], "other": ["01-09"]}
SUNDAYS = {"earned_by": "sundays", "within_days": 3}
HOLIDAYS = {"earned_by": "holidays", "within_days": 3}
THIRD_NIGHTS = {"earned_by": "nights", "every": 3, "within_days": 3}


def _worked(*dates):
    return {"nurse": {"balance": {"festivals": list(dates)}}}


def _away(*spans, **more):
    return {"leave": [{"nurse": "Ann", "from": day(a), "to": day(b)} | more for a, b in spans]}


A_WEEKS_LEAVE = _away((7, 11))

# The rule, its parameters, the row, the units that it costs, and what else the ward needs.
CASES = [
    ("shift_count", {"least": 3}, "M......", 2, {}),
    ("shift_count", {"most": 1, "shifts": ["Days"]}, "MEN.M..", 2, {}),
    ("shift_count", {"most": 2, "per": "week"}, "MMM....MM", 1, {}),
    ("shift_count", {"most": 2, "per": "week"}, "M......", 1, {"history": "MM", "start": day(2)}),
    ("shift_count", {"least": 2, "per": "week"}, "MM.......", 0, {}),
    ("shift_count", {"least": 7}, "MM..MMM", 0, LEAVE),
    ("shift_count", {"least": 7}, "MM..MMM", 2, UNPAID),
    ("shift_count", {"most": 4}, "MMM....", 1, {"nurse": {"share": 0.5}}),
    ("shift_count", {"most": 1}, "AB.AB", 1, HALVES),
    ("target_shifts", {"shifts": 10, "for_days": 14}, "MMMMM..", 0, {}),
    ("target_shifts", {"shifts": 10, "for_days": 14}, "M......", 1, {}),
    ("hours", {"most": 20}, "NN.M...", 7, {}),
    ("hours", {"least": 20.5, "per": "week"}, "NN.....", 1, {}),
    ("hours", {"least": 30, "pro_rata": False, "leave_hours": 8}, "MM.....", 0, LEAVE),
    ("hours", {"most": 4.5, "grace": 2, "round_down": True}, "M", 2, {}),
    ("hours", {"most": 5, "grace": 2}, "M", 0, {}),
    ("target_hours", {"hours": 21}, "MMM....", 0, {}),
    (
        "target_hours",
        {"hours": 21, "tolerance": 1},
        "MMM....",
        6,
        {"nurse": {"balance": {"hours": 7}}},
    ),
    ("weekday_count", {"weekdays": ["mon"], "most": 1}, "M......M", 1, {}),
    ("holiday_count", {"most": 0}, "MM.", 1, {"holidays": [day(1), day(2)]}),
    ("weekday_count", {"weekdays": ["mon"], "least": 2}, "M.......", 1, {}),
    ("weekday_count", {"weekdays": ["wed"], "least": 1}, ".......", 0, LEAVE),
    ("days_off", {"least": 3}, "MMMMM..", 1, {}),
    ("days_off", {"most": 2}, "MM.....", 1, LEAVE),
    ("days_off", {"least": 2, "per": "month"}, "M" * 28, 0, {}),
    ("days_off", {"least": 2, "per": "month"}, "M" * 28, 1, {"history": "M.M"}),
    ("weekly_rest", {"hours": 35}, "EE.MM..", 0, {"history": "MM"}),
    ("weekly_rest", {"hours": 35}, "EE.MMMM", 1, {"history": "MM"}),
    ("weekly_rest", {"hours": 35}, "MM.MMMMMME.MMM", 1, {"history": "MM"}),
    ("day_night_changes", {}, "MNN.MNE", 3, {}),
    ("rotation", ROTATION, "MMM.N..MMNN...", 3, {}),
    ("rotation", ROTATION, "MM.....", 0, LEAVE),
    ("rotation", ROTATION | {"counted_from": day(3)}, "EEEMMNN", 0, {}),
    ("protected_days_off", {}, "NN..N", 1, LEAVE),
    ("protected_days_off", {}, "NN", 1, UNPAID),
    ("own_choices", {}, "M.N", 1, {"nurse": {"chosen": ["M", None, ""]}}),
    ("own_choices", {}, "M....", 0, LEAVE | {"nurse": {"chosen": ["M", "", "N", "N"]}}),
    ("fair_requests", {}, "MMM", 3, {"requests": [FREE | {"date": day(n)} for n in range(3)]}),
    ("no_filler", {}, "MEN", 2, {"demand": [{"shift": "M", "min": 1, "hard": False}]}),
    ("rotation", {"pattern": ["M", "N", "off"], "counted_from": day(-1)}, "N.MN.MM", 1, {}),
    ("rotation", ROTATION | {"off_on_holidays": True}, "M.NN...", 0, {"holidays": [day(1)]}),
    ("rotation", ROTATION | {"off_on_holidays": True}, "MMNN...", 1, {"holidays": [day(1)]}),
    # Two days here hold 20 hours at most, but the 48 hours from Monday's night hold 27.
    ("hours", TWO_DAYS, "NNE", 0, {}),
    ("hours", TWO_DAYS | {"by_the_clock": True}, "N.E", 0, {}),
    ("hours", TWO_DAYS | {"by_the_clock": True}, "NNE", 3, {}),
    ("hours", TWO_DAYS | {"by_the_clock": True}, "E", 3, {"history": "NN"}),
    ("weekday_count", A_YEAR | {"most": 39}, "......M", 0, {"history": "......M" * 38}),
    ("weekday_count", A_YEAR | {"most": 39}, "......M", 1, {"history": "......M" * 39}),
    ("weekday_count", A_YEAR | {"most": 1}, "......M", 0, {"history": "M" + "." * 357}),
    ("shift_count", STANDBY, ["M+C", "C", "", "E+C"], 1, ON_CALL | {"shifts_per_day": 2}),
    (
        "shift_count",
        STANDBY | {"without": ["M"]},
        ["M+C", "C", "", "E+C"],
        2,
        ON_CALL | {"shifts_per_day": 2},
    ),
    ("consecutive_shifts", PAIRS_OF_NIGHTS, "..M", 1, {"history": ".N"}),
    ("consecutive_shifts", PAIRS_OF_NIGHTS, "....", 0, LEAVE | {"history": ".N", "start": day(2)}),
    ("consecutive_shifts", PAIRS_OF_NIGHTS, "....", 0, LEAVE | {"history": ".N", "start": day(1)}),
    ("consecutive_shifts", PAIRS_OF_NIGHTS, "....", 0, LEAVE | {"nurse": {"following": ["N", ""]}}),
    ("consecutive_days_off", SPLIT_ONCE, "M.MM..M", 0, {}),
    ("consecutive_days_off", SPLIT_ONCE, "M.M.M.M", 2, {}),
    ("consecutive_days_off", SPLIT_ONCE, "M.MM..M", 1, {"history": "M.M" + "M" * 20}),
    ("consecutive_days_off", SPLIT_ONCE, "M.MM..M", 0, {"history": "M.M" + "M" * 26}),
    ("rest_hours", {"hours": 11} | ONCE_A_WEEK, "EM.EM", 1, {}),
    ("rest_hours", {"hours": 11} | ONCE_A_WEEK, "EM.....EM", 0, {}),
    ("festivals", FESTIVALS, ".M.....", 0, {}),
    ("festivals", FESTIVALS, ".M...M.", 1, {}),
    ("festivals", FESTIVALS, "N...N..", 1, {}),
    ("festivals", FESTIVALS, "E...E..", 0, {}),
    ("festivals", FESTIVALS, "..M", 1, {"history": "N..", "start": day(3)}),
    ("festivals", FESTIVALS, "..M", 1, {"start": day(3)} | _worked(day(1))),
    ("festivals", FESTIVALS, "..M", 0, {"start": day(3)}),
    ("festivals", FESTIVALS | {"days_off": 3}, "M...MMM", 0, {}),
    ("festivals", FESTIVALS | {"days_off": 3}, "M..MM..M", 1, {}),
    ("festivals", {"one": [day(1)], "other": [day(5)]}, ".M...M.", 1, {}),
    ("weekend_beside_leave", {}, ".....M.......M", 1, A_WEEKS_LEAVE),
    ("weekend_beside_leave", {}, "....N........M", 1, A_WEEKS_LEAVE),
    ("weekend_beside_leave", {}, "MMMMM.......MM", 0, A_WEEKS_LEAVE),
    ("weekend_beside_leave", {"days": 6}, ".....M.......M", 0, A_WEEKS_LEAVE),
    ("weekend_beside_leave", {}, ".....M.......M", 0, _away((7, 11), sudden=True)),
    ("weekend_beside_leave", {}, "." * 12 + "M" + "." * 8, 1, _away((7, 11), (14, 18))),
    ("day_off_in_lieu", SUNDAYS, "......MMM.", 0, {}),
    ("day_off_in_lieu", SUNDAYS, "......MMMM", 1, {}),
    ("day_off_in_lieu", SUNDAYS, "MMM.", 1, {"history": "M"}),
    ("day_off_in_lieu", SUNDAYS, "MN.M", 1, {"history": "M"}),
    ("day_off_in_lieu", SUNDAYS | {"besides": 1}, "M.M.", 1, {"history": "M"}),
    ("day_off_in_lieu", SUNDAYS | {"besides": 1}, "M..M", 0, {"history": "M"}),
    ("day_off_in_lieu", HOLIDAYS, "MM.MMM", 1, {"holidays": [day(0), day(1)]}),
    ("day_off_in_lieu", HOLIDAYS, "MM.M.M", 0, {"holidays": [day(0), day(1)]}),
    ("day_off_in_lieu", THIRD_NIGHTS, "NN.MMM", 0, {}),
    ("day_off_in_lieu", THIRD_NIGHTS, "NN.MMM", 1, {"history": "N."}),
    ("day_off_in_lieu", THIRD_NIGHTS, "NN..MM", 0, {"history": "N."}),
    ("day_off_in_lieu", THIRD_NIGHTS, "NN.MMM", 0, {"history": "N..."}),  # last year's night
    ("weekend_count", {"least": 2}, ".....M........", 1, {}),
    ("weekend_count", {"most": 0, "night_before_counts": True}, "....N......E..", 1, {}),
    ("weekend_count", {"most": 0, "night_before_counts": True}, "....N", 1, {}),
    ("consecutive_weekends", {"most": 1, "night_before_counts": True}, "....N......N..", 1, {}),
    ("weekend_day_off", {"night_before_counts": True}, "....N.M", 1, {}),
    ("hours", {"most": 21, "per": "week"}, "M..M.MM", 7, {"start": day(6), "week_starts": "sun"}),
    ("shift_count", {"most": 5, "per": "any_days", "window_days": 7}, "...MMM.MMM....", 1, {}),
    ("shift_count", {"most": 2} | FORTNIGHTS, "M.....MM.....M", 1, {"history": "M"}),
    ("hours", {"most": 14, "pro_rata": False} | AVERAGE, "MMMM...", 0, {"history": "." * 7}),
    (
        "hours",
        {"most": 14, "pro_rata": False} | AVERAGE,
        "MM..MM.",
        4,
        LEAVE | {"history": "." * 7},
    ),
    ("hours", {"most": 14, "pro_rata": False} | AVERAGE, "MM.....", 7, {"history": "MMM...."}),
    ("shift_count", {"most": 0, "shifts": ["N"], "from": day(2)}, "NNNN", 2, {}),
    (
        "shift_count",
        {"most": 14, "for_days": 7, "pro_rata": False, "least": 7, "to": day(1)},
        "M..MMMM",
        1,
        {},
    ),
    ("consecutive_days", {"most": 2, "from": day(4), "to": day(5)}, "MMMMMMM", 2, {}),
    ("succession", {"first": ["N"], "then": ["M"], "from": day(3)}, "NMNM", 1, {}),
    ("consecutive_days", {"most": 2}, "MMCMC", 1, ON_CALL),
    ("rest_hours", {"hours": 11}, "ECM", 0, ON_CALL),
    ("consecutive_days_off", {"least": 2}, "M.C..M", 1, ON_CALL),
    ("shift_count", {"most": 1}, "MCC", 0, ON_CALL),
    ("rest_hours", {"hours": 17}, "MMM", 1, {"start": "2027-03-26", "time_zone": "Europe/London"}),
    ("rest_hours", {"hours": 11}, "EMEM", 1, {"start": "2027-10-30", "time_zone": "Europe/London"}),
    ("shift_days", {}, "MM", 1, {"closed": [day(1)]}),
    (
        "shift_days",
        {},
        "MM",
        1,
        {"holidays": [day(1)], "shifts": [SHIFTS[0] | {"not_on_holidays": True}]},
    ),
    ("target_hours", {"hours": 21, "rising": True}, "." * 7, 21 + 13 + 5, {}),
    ("consecutive_days", {"most": 2}, "MMMM.MMM", 3, {}),
    ("consecutive_days", {"most": 2}, "M.", 1, {"history": "MMMM"}),
    ("consecutive_days", {"most": 2, "charge_history": True}, "M.", 3, {"history": "MMMM"}),
    ("consecutive_days", {"least": 3}, "M.M.M", 2, {}),
    ("consecutive_days", {"least": 3}, "..", 2, {"history": ".M"}),
    ("consecutive_days", {"least": 3, "judge_first": True, "judge_last": True}, "M.M.M", 6, {}),
    ("consecutive_days_off", {"least": 2}, "M.M..M", 1, {}),
    ("consecutive_days_off", {"most": 2}, "M....M", 2, {}),
    ("consecutive_days_off", {"most": 2}, "M....M", 0, LEAVE),
    ("consecutive_shifts", {"shift": "N", "least": 2, "most": 3}, ".N.NNNN", 2, {}),
    ("block_lengths", {"shift": "N", "lengths": [2, 4]}, ".NNN.NN.N", 1, {}),
    ("block_lengths", {"shift": "N", "lengths": [4]}, "NN..M", 0, LEAVE | {"history": "."}),
    ("block_lengths", {"shift": "N", "lengths": [2]}, ".NNN", 1, {}),
    ("rest_hours", {"hours": 11}, "EMNEME", 3, {}),
    ("rest_hours", {"hours": 11}, "M", 1, {"history": "N"}),
    ("rest_hours", {"hours": 35, "only_with_day_off": True}, "E.M.M", 1, {}),
    ("rest_hours", {"hours": 24, "after": ["B"]}, "ABM.ABL", 1, HALVES),
    ("rest_hours", {"hours": 24, "after": ["B"]}, ["A", "B+L"], 1, HALVES),
    ("succession", {"first": ["N"], "then": ["Days"]}, "NMNEN", 2, {}),
    ("days_off_after_nights", {"days": 2}, "NN.M.NM", 3, {}),
    ("days_off_after_nights", {"days": 2}, "M", 1, {"history": "N."}),
    ("pattern", {"pattern": ["N", "off", "off", "M|N"]}, "NNNN..M", 1, {}),
    ("pattern", {"pattern": ["off", "work"], "starting": ["fri"]}, ".M...M.", 1, {}),
    ("split_duty_gaps", {}, ["M+A", "B+L"], 5, HALVES),
    ("complete_weekends", {}, ".....M......MM", 1, {}),
    ("complete_weekends", {}, "....MM.", 0, FRI_SAT),
    ("complete_weekends", {}, ".", 1, {"history": "M", "start": day(6)}),
    (
        "complete_weekends",
        {"weekend": ["fri", "sat", "sun"], "count_missing_days": True},
        "....M.M",
        4,
        {},
    ),
    ("complete_weekends", {"with_day_before": True}, ".....MM", 1, {}),
    ("identical_weekends", {}, ".....ME.....M.", 1, {}),
    ("identical_weekends", {"count_missing_days": True}, ".....ME.....M.", 3, {}),
    ("no_night_before_free_weekend", {}, "....N......NN.", 1, {}),
    ("consecutive_weekends", {"most": 1}, ".....M......M.", 1, {}),
    ("consecutive_weekends", {"most": 1}, ".....M.", 1, {"history": "M"}),
    ("consecutive_weekends", {"least": 2}, ".....M........", 1, {"history": ".."}),
    ("weekend_count", {"most": 1}, ".....MM.....M.", 1, {}),
    ("weekend_count", {"most": 2, "in_weeks": 4}, ".....M.", 1, {"history": "M......M"}),
    ("weekend_day_off", {}, ".....MM.....MM", 1, {}),
    ("weekend_day_off", {}, ".....MM.....M.", 0, {}),
    ("required_skills", {}, "MEM", 2, SKILLED),
    ("secondary_skills", {}, "ME", 1, SKILLED | {"nurse": {"secondary_skills": ["icu"]}}),
    ("employment", {}, "MMMMM", 3, {"nurse": {"first_day": day(1), "last_day": day(2)}}),
    (
        "shift_days",
        {},
        "MM...M.",
        1,
        {"shifts": [SHIFTS[0] | {"only_on": ["sat", "holiday"]}], "holidays": [day(1)]},
    ),
    ("both_halves", {}, "AB.A..B", 2, HALVES),
    (
        "fair_share",
        {"of": "nights"},
        "NNN",
        2,
        {"demand": [{"shift": "N", "dates": [day(0)], "min": 1}]},
    ),
]


@pytest.mark.parametrize(("kind", "parameters", "row", "units", "setting"), CASES)
def test_rule(kind, parameters, row, units, setting):
    soft = score_row(row, {"rule": kind, "weight": 10, **parameters}, **setting)
    hard = score_row(row, {"rule": kind, "hard": True, **parameters}, **setting)
    assert (soft.hard, soft.by_rule) == (0, {kind: 10 * units} if units else {})
    assert (hard.hard, hard.penalty) == (units, 0)


def test_every_rule_has_a_case_that_breaks_it():
    """Two rules need several nurses, and have their cases in test_common_sense.py."""
    alone = set(RULES) - {"even_cover", "own_grade"}
    assert {kind for kind, _, _, units, _ in CASES if units} == alone


@pytest.mark.parametrize(
    ("last_time", "row", "penalty"),
    [("2026-01-05", ".M.....", 5), ("2026-01-05", ".....M.", 0), ("2026-01-09", "....N..", 5)],
)
def test_whoever_worked_one_festival_last_year_is_off_at_it_this_year(last_time, row, penalty):
    rule = {"rule": "festivals", "hard": True, "repeat_weight": 5} | FESTIVALS
    assert score_row(row, rule, **_worked(last_time)).cost == (0, 0, penalty)


def test_a_breach_beyond_the_exceptions_says_how_many_there_are():
    rule = {"rule": "consecutive_days_off", "hard": True} | SPLIT_ONCE
    (violation,) = score_row("M.M.M", rule).violations
    assert violation.sentence == (
        "Ann has 1 day off in a row, 7 Jan; the least is 2. That makes 2 times within 4 weeks, "
        "and the limit is 1"
    )


def test_a_violation_names_its_rule_cost_cells_and_cause():
    (violation,) = score_row(
        "..MMMMM.", {"rule": "consecutive_days", "most": 4, "weight": 7}
    ).violations
    assert (violation.rule, violation.cost) == ("consecutive_days", 7)
    assert [(nurse, date.day) for nurse, date in violation.cells] == [
        ("Ann", d) for d in range(6, 11)
    ]
    assert violation.sentence == "Ann works 5 days in a row, 6–10 Jan; the limit is 4"


@pytest.mark.parametrize(
    ("row", "penalty"), [("NNNN..E", 0), ("MMMM.", 0), ("EEMM.", 10), ("MMEE.", 10), ("NNNN..M", 1)]
)
def test_table_3_of_abobaker(row, penalty):
    by_rule = score_row(row, preset="ukmmc").by_rule
    assert sum(by_rule.values()) - by_rule.get("equal_workload", 0) == penalty


def test_a_nurses_own_rule_replaces_only_the_contracts_rule_on_the_same_subject():
    contract = [
        {"rule": "shift_count", "most": 1, "weight": 1},
        {"rule": "shift_count", "most": 0, "shifts": ["N"], "weight": 100},
    ]
    own = {"rule": "shift_count", "most": 2, "weight": 1}
    assert score_row("MMN", own, contracts=[{"id": "C", "rules": contract}]).penalty == 101


@pytest.mark.parametrize(
    ("request_", "sentences"),
    [
        ({"want": "off", "date": day(0)}, ["Ann asked for 4 Jan off"]),
        ({"want": "on", "date": day(1)}, ["Ann asked to work on 5 Jan"]),
        ({"want": "on", "date": day(0), "shift": "N"}, ["Ann asked for Night on 4 Jan"]),
        ({"want": "on", "date": day(0), "shift": "Days"}, []),
        (
            {"want": "off", "weekdays": ["mon"], "shift": "M"},
            ["Ann asked not to work Morning on 4 Jan and 11 Jan"],
        ),
    ],
)
def test_requests(request_, sentences):
    scored = score_row("M......M", requests=[{"nurse": "Ann", "weight": 5} | request_])
    assert [violation.sentence for violation in scored.violations] == sentences
    assert scored.penalty == 5 * sum(len(violation.dates) for violation in scored.violations)


def test_leave_and_locks_are_hard():
    scored = score_row("MMMM", locks=[{"nurse": "Ann", "date": day(0), "shift": ""}], **LEAVE)
    assert scored.hard_by_rule == {"leave": 2, "lock": 1}


def score_pair(first, second, ann=None, **changes):
    nurses = [{"id": "Ann", "skills": ["senior"]} | (ann or {}), {"id": "Bea"}]
    rows = [cells(row) if isinstance(row, str) else row for row in (first, second)]
    return score(
        ward(days=len(first), nurses=nurses, **changes),
        dict(zip(("Ann", "Bea"), rows, strict=True)),
    )


def test_cover_has_a_minimum_a_preferred_level_and_a_maximum():
    demand = [{"shift": "Days", "min": 1, "preferred": 2}, {"shift": "N", "max": 1}]
    scored = score_pair("MMN", "E.N", demand=demand)
    assert (scored.hard_by_rule, scored.by_rule) == (
        {"cover": 1, "surplus_cover": 1},
        {"preferred_cover": 30},
    )


def test_dates_override_holidays_which_override_weekdays():
    demand = [
        {"shift": "M", "dates": [day(2)], "min": 0},
        {"shift": "M", "holidays": True, "min": 1},
        {"shift": "M", "min": 2},
    ]
    scored = score_pair("...", "...", demand=demand, holidays=[day(1), day(2)])
    assert [violation.hard for violation in scored.violations] == [2, 1]


def test_a_senior_counts_twice_but_fills_one_role_at_a_time():
    at_once = [{"shift": "M", "min": 1}, {"shift": "M", "skill": "senior", "min": 1}]
    assert score_pair("M", ".", demand=at_once).hard == 0
    assert score_pair(".", "M", demand=at_once).violations[0].sentence == (
        "Morning on Mon 4 Jan has 0 senior nurses; it needs 1"
    )
    roles = [{"shift": "M", "role": role, "min": 1} for role in ("senior", "triage")]
    assert score_pair(["M/senior"], ".", {"skills": ["senior", "triage"]}, demand=roles).hard == 1


def test_students_and_study_days_are_work_but_not_cover():
    shifts = [
        *SHIFTS,
        {"id": "S", "start": "09:00", "end": "17:00", "group": "Days", "counts_as_cover": False},
    ]
    rules = [{"rule": "shift_count", "least": 1, "hard": True}]
    setting = {
        "shifts": shifts,
        "demand": [{"shift": "Days", "min": 1}],
        "contracts": [{"id": "C", "rules": rules}],
    }
    assert score_pair("M", "S", {"supernumerary": True}, **setting).hard_by_rule == {"cover": 1}


def test_pairs():
    pair = {"nurse": "Bea", "other": "Ann", "weight": 3}
    assert score_pair("MME.", "ME.N", pairs=[pair | {"kind": "tutor"}]).by_rule == {"tutorship": 6}
    assert score_pair("MME.", "ME.N", pairs=[pair | {"kind": "apart"}]).by_rule == {"apart": 3}


def test_a_night_from_before_the_period_keeps_a_pair_apart():
    shifts = [SHIFTS[0], SHIFTS[2] | {"end": "07:30"}]
    pairs = [{"kind": "apart", "nurse": "Bea", "other": "Ann", "hard": True}]
    assert score_pair(".", "M", {"history": ["N"]}, shifts=shifts, pairs=pairs).hard == 1


def test_fair_shares_follow_contracts_and_earlier_rosters():
    contract = {"id": "C", "rules": [{"rule": "fair_share", "of": "nights", "weight": 1}]}
    setting = {"contracts": [contract], "demand": [{"shift": "N", "min": 1}]}
    assert score_pair("NN....", "..NNNN", {"share": 0.5}, **setting).penalty == 0
    assert score_pair("NNN...", "...NNN", {"share": 0.5}, **setting).penalty == 2
    assert score_pair("N.....", ".NNNNN", {"balance": {"nights": 4}}, **setting).penalty == 0

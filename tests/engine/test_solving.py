"""What `solve` promises.

Runs end on a proof, a stop or iterations; the time limit is a backstop.
"""

import threading
import time
from pathlib import Path

import pytest

from benchmarks.fortnights import following_period
from benchmarks.instances import find_instance, listed_instances
from benchmarks.split_duty import hours_off_contract, split_duty_ward
from solver import InputError, read_problem, score, solve
from solver.methods import METHODS
from solver.model.model import Model
from solver.scoring.excused import excused_violations, with_excuses
from solver.scoring.scorer import score_grid
from solver.solving.stopping import Settling
from solver.solving.supervisor import DEAD_END
from solver.ward.people import Leave
from tests.support.random_wards import random_ward
from tests.support.wards import cells, day, needs_shared, small_ward, ward

LONG = 600
BRIEF = {"annealing": 200_000, "harmony": 5000, "patterns": 40}


@needs_shared
@pytest.mark.parametrize("instance", listed_instances("ukmmc"), ids=lambda instance: instance.name)
def test_every_ukmmc_ward_is_proved_optimal(instance):
    result = solve(read_problem(*instance.files), time_limit=LONG, threads=2)
    assert instance.judge(result.roster) == (0, instance.best)
    assert (result.optimal, result.bound) == (True, instance.best)


@needs_shared
@pytest.mark.parametrize(
    "name", ["GPost", "Ikegami-3Shift-DATA1", "NSPLib-N30-5-case-11", "ORTEC01"]
)
def test_a_tight_classic_ward_is_proved_at_its_best_known(name):
    (instance,) = (found for found in listed_instances("classic") if found.name == name)
    result = solve(read_problem(*instance.files), time_limit=LONG, threads=2)
    assert (result.score.penalty, result.bound) == (instance.best, instance.best)


@needs_shared
def test_weights_of_many_thousands_do_not_blur_a_bound_of_ten():
    result = solve(read_problem(*find_instance("BCV-4.13.1").files), time_limit=120, threads=2)
    assert (result.score.penalty, result.bound) == (10, 10)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_locks_leave_and_history(method):
    nurses = [{"id": f"N{n}", "history": cells(".NN" if n == 1 else "...")} for n in range(8)]
    problem = small_ward(
        days=7,
        nurses=nurses,
        locks=[
            {"nurse": "N0", "date": day(3), "shift": "E"},
            {"nurse": "N0", "date": day(0), "shift": ""},
        ],
        leave=[{"nurse": "N2", "from": day(1), "to": day(4)}],
    )
    result = solve(
        problem, method=method, time_limit=LONG, threads=1, iterations=BRIEF.get(method, 30)
    )
    assert (result.roster["N0"][3], result.roster["N0"][0]) == ("E", "")
    assert result.roster["N2"][1:5] == ["", "", "", ""]
    assert result.roster["N1"][:2] == ["N", "N"]
    assert result.score == score(problem, result.roster)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_on_any_ward_reports_progress_and_stops_when_told(method):
    for seed in range(6):
        seen, threads = [], set()

        def stop(seen=seen, threads=threads):
            threads.add(threading.get_ident())
            return len(seen) > 2

        result = solve(
            random_ward(seed),
            method=method,
            time_limit=LONG,
            threads=2,
            progress=seen.append,
            stop=stop,
        )
        assert (seen[-1].hard, seen[-1].penalty) == (result.score.hard, result.score.penalty)
        assert threads <= {threading.get_ident()}


@pytest.mark.parametrize(
    "method", ["annealing", "patterns", "sequences", "grouped-sequences", "harmony"]
)
def test_a_run_repeats_with_one_thread_a_seed_and_iterations(method):
    def run(seed):
        options = {
            "method": method,
            "threads": 1,
            "time_limit": LONG,
            "iterations": BRIEF.get(method, 3),
        }
        return solve(small_ward(), seed=seed, **options).roster

    assert run(1) == run(1) != run(2)


def test_a_short_staffed_ward_leaves_shifts_unfilled_and_breaks_nothing_else():
    result = solve(small_ward(nurses=3), time_limit=LONG, threads=2, iterations=60)
    assert set(result.score.hard_by_rule) == {"cover"}
    assert (result.impossible, result.optimal, result.bound) == (True, False, None)


def test_locks_hold_even_where_they_break_a_rule():
    locks = [{"nurse": "N0", "date": day(d), "shift": shift} for d, shift in ((4, "N"), (5, "M"))]
    result = solve(small_ward(locks=locks), time_limit=LONG, threads=1, iterations=40)
    assert result.roster["N0"][4:6] == ["N", "M"]
    assert (result.score.hard_by_rule, result.impossible) == ({"night_block": 1}, True)


def test_the_result_is_never_worse_than_the_starting_roster():
    best = solve(small_ward(), time_limit=LONG)
    again = solve(small_ward(), start=best.roster, method="harmony", iterations=1)
    assert again.score.cost == best.score.cost


def test_a_search_has_settled_when_it_has_long_gained_next_to_nothing():
    settling = Settling()
    trace = [(0.5, 1000), (1.9, 999), (2, 900), (3.4, 898), (6, 800), (8.9, 799), (9.1, 798)]
    assert [settling.is_settled(*point) for point in trace] == [False] * 6 + [True]


@needs_shared
def test_a_search_ends_once_it_has_settled_if_asked_to(monkeypatch):
    monkeypatch.setattr("solver.solving.stopping._PATIENCE_SECONDS", 0)
    problem = read_problem(*find_instance("Instance18").files)
    result = solve(problem, time_limit=LONG, until_settled=True)
    assert (result.settled, result.optimal, result.score.hard) == (True, False, 0)


def test_a_run_that_was_too_short_for_a_legal_roster_names_the_time_that_it_needs(monkeypatch):
    monkeypatch.setattr("solver.methods.tuning.FIRST_ROWS_SECONDS", 0)
    hurried = solve(small_ward(), time_limit=5, threads=1, began=time.monotonic() - 100)
    needed = hurried.details["seconds_needed"]
    assert hurried.score.hard
    assert needed > 100
    assert f"Allow {needed} seconds for a legal roster" in hurried.warnings[0]
    patient = solve(small_ward(), time_limit=needed, began=time.monotonic() - 100)
    assert (patient.score.hard, patient.details) == (0, {})


def test_a_run_whose_time_went_on_reading_says_so_and_still_keeps_each_nurses_rules():
    result = solve(small_ward(), time_limit=5, began=time.monotonic() - 60)
    assert "though the limit was 5. Reading the ward" in result.warnings[-1]
    assert (result.seconds > 60, result.score.cost.broken) == (True, 0)


def test_staying_close_fills_a_sick_day_with_the_fewest_changes():
    rules = [{"rule": "shift_count", "most": 3, "weight": 1}]
    setting = {
        "days": 4,
        "nurses": [{"id": name} for name in "ABC"],
        "demand": [{"shift": shift, "min": 1} for shift in "ME"],
        "contracts": [{"id": "C", "rules": rules}],
    }
    before = {"A": cells("MMMM"), "B": cells("EEEE"), "C": cells("....")}
    problem = ward(**setting, leave=[{"nurse": "A", "from": day(1), "to": day(1)}])
    result = solve(problem, start=before, stay_close=True, time_limit=LONG)
    changed = [(n, d) for n in before for d in range(4) if before[n][d] != result.roster[n][d]]
    assert (result.score.hard, changed) == (0, [("A", 1), ("C", 1)])
    assert not result.optimal


def two_nurses_on_nights(leave):
    """Ann would like the last night, but then cannot work the next two days."""
    return ward(
        days=2,
        nurses=[{"id": "Ann"}, {"id": "Bea"}],
        contracts=[{"id": "C", "rules": [{"rule": "days_off_after_nights", "hard": True}]}],
        demand=[
            {"shift": "N", "dates": [day(1)], "min": 1},
            {"shift": "M", "dates": [day(2)], "min": 1},
        ],
        requests=[{"nurse": "Ann", "date": day(1), "want": "on", "shift": "N", "weight": 5}],
        leave=[{"nurse": nurse, "from": day(2), "to": day(2)} for nurse in leave],
    )


def test_look_ahead_pays_now_to_keep_the_next_period_possible():
    problem = two_nurses_on_nights(leave=["Bea"])
    assert solve(problem, time_limit=LONG).score.penalty == 0
    result = solve(problem, look_ahead=True, time_limit=LONG)
    assert (result.roster["Bea"][1], result.score.penalty, result.warnings) == ("N", 5, ())


@needs_shared
def test_looking_ahead_goes_on_from_a_legal_start(monkeypatch):
    problem = read_problem(*find_instance("CICU-busy").files)
    first = solve(problem, look_ahead=True, time_limit=LONG, iterations=5)
    monkeypatch.setattr("solver.methods.auto.operators.first_round", lambda t: [t.context.end()])
    afresh, again = (
        solve(problem, start=start, look_ahead=True, time_limit=LONG, threads=1)
        for start in (None, first.roster)
    )
    assert again.score.cost <= first.score.cost < afresh.score.cost


def test_look_ahead_keeps_this_period_legal_and_warns_when_nothing_can_follow():
    result = solve(two_nurses_on_nights(leave=["Ann", "Bea"]), look_ahead=True, time_limit=LONG)
    assert (result.score.cost, result.warnings) == ((0, 0, 0), (DEAD_END,))


@needs_shared
def test_fortnights_follow_one_another_with_look_ahead():
    problem = read_problem(*find_instance("CICU").files)
    for _ in range(8):
        result = solve(problem, look_ahead=True, time_limit=LONG, iterations=200)
        assert (result.score.hard, result.warnings) == (0, ())
        problem = following_period(problem, result.roster)


@pytest.mark.parametrize(
    ("row", "today", "absent", "excused", "remaining"),
    [
        ("M.M.MMMM.MMMM.", 0, [], [], ["isolated_day"]),
        ("M.M.MMMM.MMMM.", 4, [], ["isolated_day"], []),
        ("MMMMM.MMMM.M.M", 6, [], ["consecutive_days"], ["isolated_day"]),
        ("MMMM.NN...MMMM", 0, [7, 8], ["night_block"], []),
        ("MMMM.M...MMMM.", 0, [6, 7], ["isolated_day"], []),
    ],
)
def test_excuses_cover_what_nobody_can_mend(row, today, absent, excused, remaining):
    leave = [{"nurse": "Ann", "from": day(d), "to": day(d)} for d in absent]
    model = Model(ward(preset="ukmmc", leave=leave))
    grid = model.to_grid({"Ann": cells(row)})
    lenient = score_grid(with_excuses(model, grid, today, {0: absent}), grid)
    assert [note.rule for note in excused_violations(score_grid(model, grid), lenient)] == excused
    assert list(lenient.hard_by_rule) == remaining


def test_the_split_duty_ward_is_planted_and_solved_within_an_hour_of_every_contract():
    problem, planted = split_duty_ward()
    assert problem == read_problem(Path(__file__).parents[2] / "examples" / "split-duty.json")
    assert score(problem, planted).hard == 0
    assert max(hours_off_contract(problem, planted)) <= 1
    seen = []

    def is_good():
        return (
            bool(seen) and not seen[-1].compiling and not seen[-1].hard and seen[-1].penalty < 100
        )

    result = solve(problem, time_limit=LONG, threads=2, progress=seen.append, stop=is_good)
    assert result.score.hard == 0
    assert max(hours_off_contract(problem, result.roster)) <= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "anealing"}, "did you mean 'annealing'"),
        ({"time_limit": 0}, "time limit must be above 0"),
        ({"time_limit": float("nan")}, "time limit must be above 0"),
        ({"threads": 0}, "threads must be from 1"),
        ({"stay_close": True}, "needs a roster to start from"),
        ({"parameters": {"x": 1}}, "auto has no parameters"),
        ({"method": "harmony", "parameters": {"hms": 1}}, "hms: this is not a known key"),
        ({"start": {"Nobody": []}}, "unknown nurse 'Nobody'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(small_ward(), **options)


def test_a_ward_without_rules_or_demand_or_anyone_present_is_solved():
    everyone_away = (Leave(nurse="Ann", first=day(0), last=day(13)),)
    for problem in (
        ward(),
        ward(days=1),
        ward(preset="ukmmc").model_copy(update={"leave": everyone_away}),
    ):
        assert solve(problem, time_limit=LONG).optimal

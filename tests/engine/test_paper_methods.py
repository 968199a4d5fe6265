"""What is particular to each paper's method."""

import numpy as np
import pytest
from ortools.linear_solver.python import model_builder

from benchmarks.instances import find_instance
from benchmarks.split_duty import split_duty_ward
from solver import InputError, read_problem, solve
from solver.methods.grouped_sequences import revise_workloads
from solver.methods.patterns import allocate, paper_patterns
from solver.methods.sequences.ranking import rank_sequences, shift_letters
from solver.methods.sequences.repair import move_and_refill, offer_greedy_roster
from solver.model.model import Model
from solver.search.context import Budget, SearchContext
from tests.support.wards import cells, day, needs_shared, small_ward, ward

LONG = 600


def test_the_night_pattern_is_dealt_out_turned_by_four_until_nights_are_covered():
    model = Model(small_ward(nurses=6))
    grid = allocate(SearchContext(model, Budget(np.inf)), paper_patterns(model), rotation=4)
    rows = ["".join(cell or "O" for cell in row) for row in model.to_roster(grid.tolist()).values()]
    assert rows == [
        "NNNNOOEEEEOMMO",
        "OMMONNNNOOEEEE",
        "EEEEOMMONNNNOO",
        "NNOOEEEEOMMONN",
        "MMMMOEEEEOMMMO",
        "MMMOMMMMOEEEEO",
    ]


def test_patterns_reports_its_penalty_before_and_after_annealing():
    result = solve(small_ward(), method="patterns", time_limit=LONG, parameters={"moves": 1000})
    assert result.details["patterns"] == "the paper's"
    assert result.details["penalty_before_annealing"] > result.details["penalty_after_annealing"]
    assert result.score.cost == (0, 0, result.details["penalty_after_annealing"])


def test_patterns_are_derived_for_another_contract():
    problem = small_ward(preset="two-shifts", demand=[{"shift": shift, "min": 1} for shift in "DN"])
    result = solve(problem, method="patterns", time_limit=LONG, parameters={"moves": 500})
    assert (result.details["patterns"], result.score.hard) == ("derived from the contract", 0)


@pytest.fixture(scope="module")
def sequences_of_1a():
    """Employee 1A of Brucker et al. (2010): the rules of Table 3, the shifts of Table 4."""
    times = {
        "D": ("08:00", "16:30"),
        "E": ("06:30", "14:30"),
        "L": ("14:00", "22:00"),
        "N": ("21:30", "07:00"),
    }
    lengths = {"L": [3, 4], "N": [3, 4], "D": [2, 3, 4, 5], "E": [3, 4]}
    barred = {"D": ["E"], "L": ["D", "E", "N"], "N": ["D", "E", "L"]}
    rules = [
        {"rule": "shift_count", "most": 19, "weight": 5},
        {"rule": "consecutive_days", "least": 2, "most": 5, "weight": 10},
        {"rule": "consecutive_days_off", "least": 2, "weight": 10},
        *(
            {"rule": "block_lengths", "shift": s, "lengths": valid, "weight": 10}
            for s, valid in lengths.items()
        ),
        *(
            {"rule": "succession", "first": [s], "then": then, "weight": 5}
            for s, then in barred.items()
        ),
    ]
    shifts = [{"id": shift, "start": start, "end": end} for shift, (start, end) in times.items()]
    model = Model(ward(shifts=shifts, nurses=[{"id": "1A", "rules": rules}]))
    (ranked,) = rank_sequences(model, shift_letters(model.duties))
    spelt = ("".join("DELN"[letter] for letter in row if letter >= 0) for row in ranked.letters)
    return dict(zip(spelt, ranked.penalty.tolist(), strict=True))


def test_table_5_of_brucker(sequences_of_1a):
    table = {"DD": 0, "EEE": 0, "DDEEE": 5, "LLLDD": 5, "NN": 10, "EDD": 10}
    table |= {"DDE": 15, "LDD": 15, "LN": 25, "DEE": 25, "DEDE": 50}
    assert {sequence: sequences_of_1a[sequence] for sequence in table} == table


def test_thirteen_sequences_cost_nothing_and_rank_first(sequences_of_1a):
    penalties = list(sequences_of_1a.values())
    assert (penalties.count(0), penalties) == (13, sorted(penalties))


@needs_shared
@pytest.mark.parametrize("swaps", [True, False])
@pytest.mark.parametrize("ordering", [True, False])
def test_sequences_is_legal_with_swaps_and_ordering_on_or_off(swaps, ordering):
    instance, parameters = find_instance("BCV-1.8.1"), {"swaps": swaps, "ordering": ordering}
    problem = read_problem(*instance.files)
    result = solve(
        problem,
        method="sequences",
        threads=1,
        iterations=3,
        time_limit=LONG,
        parameters=parameters,
    )
    assert instance.judge(result.roster) == (0, result.score.penalty)


def test_grouped_sequences_is_legal_on_the_split_duty_ward():
    result = solve(
        split_duty_ward()[0], method="grouped-sequences", threads=1, iterations=6, time_limit=LONG
    )
    assert result.score.hard == 0
    assert result.details["sequences"] < 500


def grouped_ward(hours=(), **changes):
    """One group of a short, a middle and a long shift, and one of two nights."""
    times = {"S": "12:00", "M": "14:00", "L": "16:00"}
    shifts = [{"id": s, "start": "08:00", "end": end, "group": "Day"} for s, end in times.items()]
    shifts += [
        {"id": s, "start": start, "end": "06:00", "group": "Nights"}
        for s, start in (("N", "22:00"), ("O", "20:00"))
    ]
    nurses = [
        {"id": f"N{n}", "rules": [{"rule": "target_hours", "hours": target, "weight": 1}]}
        for n, target in enumerate(hours)
    ]
    return ward(**{"shifts": shifts, "nurses": nurses} | changes)


def after(step, problem, *rows):
    """The rows once one step of a method has worked on them."""
    context = SearchContext(model := Model(problem), Budget(np.inf))
    grid = model.to_grid(dict(zip(model.index_of, map(cells, rows), strict=True)))
    state = context.state(np.array(grid))
    assert context.finishes(step(context, state))
    roster = model.to_roster(state.grid.tolist())
    return ["".join(cell or "." for cell in row) for row in roster.values()]


def test_groups_are_replaced_by_shifts_where_cover_is_only_a_should():
    demand = [{"shift": shift, "min": 1, "hard": False, "weight": 100} for shift in "SL"]
    problem = grouped_ward(days=7, nurses=[{"id": "Ann"}, {"id": "Bea"}], demand=demand)
    result = solve(problem, method="grouped-sequences", threads=1, iterations=1, time_limit=LONG)
    assert result.score.cost == (0, 0, 0)


@pytest.mark.parametrize(
    ("hours", "revised"),
    [(26, "MMMN"), (30, "LLMN"), (24, "SMMN"), (60, "LLLN"), (10, "SSSN")],
)
def test_shifts_grow_or_shrink_until_the_hours_are_met_and_nights_stay(hours, revised):
    assert after(revise_workloads, grouped_ward([hours], days=4), "MMMN") == [revised]


def test_revising_hours_does_not_give_up_cover():
    demand = [{"shift": "M", "min": 1, "dates": [day(0)], "hard": False, "weight": 100}]
    assert after(revise_workloads, grouped_ward([16], days=2, demand=demand), "MM") == ["ML"]


def test_a_skilled_nurse_is_moved_to_the_shift_that_nobody_else_can_take():
    problem = ward(
        days=1,
        nurses=[{"id": "Ann", "skills": ["ICU"]}, {"id": "Bea"}],
        demand=[{"shift": "M", "min": 1}, {"shift": "N", "skill": "ICU", "min": 1}],
    )
    assert after(move_and_refill, problem, "M", ".") == ["N", "M"]


@needs_shared
@pytest.mark.parametrize("name", ["BCV-3.46.1", "BCV-7.10.1", "BCV-A.12.1"])
def test_sequences_has_a_legal_bcv_roster_before_its_first_iteration(name):
    instance = find_instance(name)
    context = SearchContext(Model(read_problem(*instance.files)), Budget(np.inf))
    offer_greedy_roster(context)
    assert instance.judge(context.model.to_roster(context.best_grid.tolist()))[0] == 0


def test_sequences_says_why_it_cannot_suit_a_ward_of_many_shifts():
    shifts = [{"id": f"S{number}", "start": "08:00", "end": "16:00"} for number in range(30)]
    with pytest.raises(InputError, match=r"30 shifts make more than .* use grouped-sequences"):
        solve(ward(shifts=shifts), method="sequences")


def test_harmony_counts_the_use_of_each_heuristic():
    used = solve(small_ward(nurses=3), method="harmony", iterations=50).details["heuristics_used"]
    assert [name[:2] for name in used] == ["h1", "h2", "h3", "h4"]
    assert sum(used.values()) == 50 * 10


@needs_shared
def test_mip_proves_sprint01():
    result = solve(
        read_problem(*find_instance("sprint01").files), method="mip", threads=1, time_limit=LONG
    )
    assert (result.score.penalty, result.optimal) == (56, True)


def wishful_ward():
    requests = [
        {"nurse": f"N{n}", "date": day(2), "want": "off", "weight": 3 + n} for n in range(5)
    ]
    return small_ward(nurses=5, days=7, requests=requests)


def test_the_exported_programme_has_the_same_optimum_in_another_solver(tmp_path):
    result = solve(
        wishful_ward(), method="mip", time_limit=LONG, parameters={"mps": tmp_path / "ward.mps"}
    )
    programme, other = model_builder.Model(), model_builder.Solver("scip")
    assert programme.import_from_mps_file(str(tmp_path / "ward.mps"))
    assert other.solve(programme) == model_builder.SolveStatus.OPTIMAL
    assert round(other.objective_value) == result.score.penalty > 0


def test_mip_local_search_reaches_the_optimum_of_a_small_ward():
    result = solve(
        wishful_ward(), method="mip-local-search", threads=1, iterations=200, time_limit=LONG
    )
    assert result.score.cost == solve(wishful_ward(), time_limit=LONG).score.cost

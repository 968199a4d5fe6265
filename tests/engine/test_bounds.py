"""Bounds and proofs against brute force, on wards small enough to list every roster."""

import itertools

import numpy as np
import pytest

from solver import solve
from solver.methods.auto.proofs import branch_in_larger_steps
from solver.model.model import Model
from solver.relaxation.branching import branch_and_bound, converge
from solver.relaxation.pairs import pair_links
from solver.relaxation.pricing.builder import GraphBuilder
from solver.relaxation.pricing.tables import CARRIED
from solver.scoring.report import Cost
from solver.scoring.scorer import cover_violations, pair_violations, row_violations
from solver.search.coarsening import coarsened
from solver.search.compiler import compile_model
from solver.search.context import Budget, SearchContext
from solver.search.state import cost_of, new_state
from solver.ward.people import Pairing
from tests.support.random_wards import random_ward, ward_of_many_counters
from tests.support.search import thread_of
from tests.support.wards import day, ward

SEEDS = range(60)


def tiny_ward(seed):
    return random_ward(seed, nurses=2, days=4, rules=6, tiny=True, hardness=0.15)


def best_legal_penalty(model):
    def legal_rows(nurse):
        for row in itertools.product(range(len(model.duties)), repeat=model.period.length):
            violations = list(row_violations(model, nurse, row))
            if not any(violation.hard for violation in violations):
                yield row, sum(violation.cost for violation in violations)

    penalties = []
    for (first, cost), (second, other_cost) in itertools.product(legal_rows(0), legal_rows(1)):
        shared = [
            *cover_violations(model, [first, second]),
            *pair_violations(model, [first, second]),
        ]
        if not any(violation.hard for violation in shared):
            penalties.append(cost + other_cost + sum(violation.cost for violation in shared))
    return min(penalties, default=None)


def best_bound(problem):
    context, bounds = SearchContext(Model(problem), Budget(np.inf)), []
    context.finishes(converge(thread_of(context).relaxation, 1, bounds.append))
    return max(bounds)


@pytest.fixture(scope="module")
def optima():
    found = {seed: best_legal_penalty(Model(tiny_ward(seed))) for seed in SEEDS}
    assert 10 < sum(penalty is None for penalty in found.values()) < 45
    return found


def test_the_relaxation_never_bounds_above_the_optimum(optima):
    tight = 0
    for seed, optimum in optima.items():
        if optimum is not None:
            bound = best_bound(tiny_ward(seed))
            assert bound <= optimum + 1e-6, seed
            tight += bound > optimum - 1
    assert tight > 10


@pytest.mark.parametrize(
    ("kind", "demand"),
    [("apart", {"D": 2}), ("tutor", {"D": 1, "N": 1}), ("apart", {"D": 1, "N": 1})],
)
def test_the_bound_takes_in_pairs(kind, demand):
    """Both must work every day, and the long day and the night overlap at each end."""
    problem = ward(
        days=3,
        shifts=[
            {"id": "D", "start": "07:00", "end": "19:30"},
            {"id": "N", "start": "19:00", "end": "07:30"},
        ],
        nurses=[{"id": "Ann"}, {"id": "Bea"}],
        contracts=[{"id": "C", "rules": [{"rule": "rest_hours", "hours": 11, "hard": True}]}],
        requests=[
            {"nurse": "Bea", "date": day(d), "want": "off", "shift": "D", "hard": True}
            for d in range(3 if kind == "tutor" else 0)
        ],
        demand=[{"shift": shift, "min": count} for shift, count in demand.items()],
        pairs=[{"kind": kind, "nurse": "Ann", "other": "Bea", "weight": 7}],
    )
    assert best_legal_penalty(Model(problem)) == 3 * 7
    assert best_bound(problem) == pytest.approx(3 * 7, abs=0.5)


@pytest.mark.parametrize("seed", range(12))
def test_the_links_of_pairs_never_charge_a_legal_roster_more_than_it_pays(seed):
    problem, rows = ward_of_many_counters(seed)
    kinds = [("apart", "P0", "P1"), ("apart", "P2", "P0"), ("tutor", "P1", "P2")]
    pairs = tuple(Pairing(kind=kind, nurse=a, other=b, weight=7) for kind, a, b in kinds)
    model = Model(problem.model_copy(update={"pairs": pairs}))
    grid = model.to_grid(rows)
    charged = sum(
        weight * max(sum(t.load for t in terms if t.duties[grid[t.nurse][t.day]]) - free, 0)
        for weight, free, terms in pair_links(compile_model(model), model.period.days)
    )
    paid = sum(violation.cost for violation in pair_violations(model, grid))
    assert 0.7 * paid < charged <= paid


def test_branching_never_discards_the_optimum(optima):
    finished = 0
    for seed, optimum in optima.items():
        if optimum is not None:
            context = SearchContext(Model(tiny_ward(seed)), Budget(np.inf))

            def cutoff(context=context):
                return 1e9 if context.best.hard else context.best.penalty - 0.999

            search = branch_and_bound(thread_of(context).relaxation, cutoff, context.offer)
            if outcome_of(search, most_steps=20_000):
                assert context.best == Cost(0, 0, optimum), seed
                finished += 1
    assert finished > 10


@pytest.mark.parametrize("seed", range(20))
def test_coarsened_costs_are_whole_steps_and_never_higher(seed):
    model, generator = Model(random_ward(seed)), np.random.default_rng(seed)
    tables = compile_model(model)
    grid = generator.integers(len(model.duties), size=tables.cells.kind.shape)
    true = cost_of(new_state(tables, grid, generator))
    assert cost_of(new_state(coarsened(tables, 1), grid, generator)) == true
    for step in (5, 10, 30):
        coarse = cost_of(new_state(coarsened(tables, step), grid, generator))
        assert coarse[:2] == true[:2]
        assert coarse.penalty <= true.penalty
        assert coarse.penalty % step == 0


def test_bounds_in_larger_steps_never_pass_the_optimum(optima):
    proved = 0
    for seed, optimum in optima.items():
        if optimum is not None:
            context = SearchContext(Model(tiny_ward(seed)), Budget(np.inf))
            outcome_of(branch_in_larger_steps(thread_of(context)), most_steps=3_000)
            assert context.bound <= optimum, seed
            proved += context.bound == optimum > 0
    assert proved


def test_one_small_weight_does_not_keep_a_bound_from_rounding_up():
    """Of three who want the shift only one may work it, and the relaxation gives each a half."""
    names = ["Ann", "Bea", "Cy"]
    problem = ward(
        days=1,
        shifts=[{"id": "D", "start": "07:00", "end": "15:00"}],
        nurses=[{"id": name} for name in (*names, "Di")],
        requests=[
            {"nurse": name, "date": day(0), "want": "on", "weight": weight}
            for name, weight in {**dict.fromkeys(names, 10), "Di": 3}.items()
        ],
        pairs=[
            {"kind": "apart", "nurse": one, "other": other, "hard": True}
            for one, other in itertools.combinations(names, 2)
        ],
    )
    assert best_bound(problem) == pytest.approx(15, abs=0.5)
    context = SearchContext(Model(problem), Budget(np.inf))
    context.finishes(branch_in_larger_steps(thread_of(context)))
    assert context.bound == 20


def outcome_of(generator, most_steps):
    try:
        for _ in range(most_steps):
            next(generator)
    except StopIteration as end:
        return end.value
    return None


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_the_optimum_is_found_and_proved_or_its_absence_is(optima, method, monkeypatch):
    monkeypatch.setattr("solver.methods.tuning.HEAD_START_SECONDS", 0.03)
    for seed, optimum in optima.items():
        seen = []
        result = solve(
            tiny_ward(seed), method=method, threads=1, time_limit=600, progress=seen.append
        )
        if optimum is None:
            assert result.score.hard, seed
            assert result.impossible, seed
        else:
            assert (result.score.penalty, result.optimal, result.impossible) == (
                optimum,
                True,
                False,
            ), seed
            assert all((progress.bound or 0) <= optimum for progress in seen)


def test_tightening_keeps_just_the_rosters_that_pay_no_weight_above_the_best_penalty():
    tightened = 0
    for seed in SEEDS:
        context = SearchContext(Model(tiny_ward(seed)), Budget(np.inf))
        generator, shape = context.generator(), context.start.shape
        grids = [generator.integers(len(context.model.duties), size=shape) for _ in range(200)]
        costs = [context.cost(grid) for grid in grids]
        context.best = Cost(0, 0, penalty := context.scales.largest - 1)
        context.tighten()
        for grid, cost in zip(grids, costs, strict=True):
            after = context.cost(grid)
            assert after == cost or (after.hard and (cost.hard or cost.penalty > penalty)), seed
            tightened += bool(after.hard and not cost.hard)
    assert tightened > 100


def test_bounds_from_larger_tables_meet_the_optimum_and_never_pass_it(optima, monkeypatch):
    """The usual tables carry nothing here, so counters have prices when the larger take over."""
    monkeypatch.setattr("solver.relaxation.tuning.MOST_FIRST_WORK", 0)
    monkeypatch.setattr("solver.relaxation.tuning.MOST_WORK_A_DAY", 1)
    met = carried = 0
    for seed in (seed for seed in SEEDS if optima[seed] is not None):
        thread = thread_of(SearchContext(Model(tiny_ward(seed)), Budget(np.inf)))
        relaxation, shared, bounds = thread.relaxation, thread.shared, []
        thread.context.finishes(converge(relaxation, 1, bool))
        usual = shared.builder
        builder = GraphBuilder(usual.tables, usual.weights, usual.price_step, effort=10**6)
        graphs = [shared.rows.graph(nurse, shared.whole.days, builder) for nurse in range(2)]
        relaxation.prove_with(graphs)
        thread.context.finishes(converge(relaxation, 1, bounds.append))
        assert max(bounds) <= optima[seed] + 1e-6, seed
        met += max(bounds) > optima[seed] - 1
        carried += any(graph.counters[:, CARRIED].any() for graph in graphs)
    assert min(met, carried) > 5

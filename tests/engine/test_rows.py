"""One nurse's row: the cheapest is found, and a legal one is never given up."""

import itertools
import sys

import numpy as np
import pytest

from solver import score, solve
from solver.model.model import Model
from solver.relaxation import tuning
from solver.relaxation.pricing.builder import Breaches, GraphBuilder
from solver.relaxation.pricing.cheapest import cheapest_row, row_cost
from solver.relaxation.pricing.tables import BASE, new_prices, new_workspace
from solver.relaxation.weights import PenaltyWeights
from solver.search import tuning as search_tuning
from solver.search.compiler import compile_model
from solver.search.packing import BROKEN
from solver.search.state import own_cost
from solver.solving import prepare_method
from tests.support.random_wards import random_ward, ward_of_many_counters
from tests.support.wards import small_ward

LONG = 600


def own_breaches(result):
    return [v.sentence for v in result.violations if v.hard and len(v.nurses) == 1]


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("carried", [0, 3])
def test_pricing_agrees_with_a_list_of_all_rows(seed, carried, monkeypatch):
    """Five days are open: those of a whole short roster, or some amid a longer one."""
    monkeypatch.setattr(tuning, "MOST_CARRIED", carried)
    if seed % 4 == 1:
        monkeypatch.setattr(search_tuning, "MOST_ARCS_A_DAY", 30)
    length, days = (14, range(4, 9)) if seed % 2 else (5, range(5))
    problem, planted = ward_of_many_counters(seed, nurses=2, days=length, hardness=0.3)
    model, generator = Model(problem), np.random.default_rng(seed)
    tables, row = compile_model(model), np.array(model.to_grid(planted)[0], np.int16)
    graph = GraphBuilder(tables, PenaltyWeights(4000, 1000, 1), 1).graph(
        0, row, days, Breaches.NONE
    )

    rows = np.tile(row, (5**5, 1))
    rows[:, days] = list(itertools.product(range(5), repeat=5))
    own = np.array([own_cost(tables, 0, candidate) for candidate in rows])
    legal, own = rows[own < BROKEN][:, days].copy(), own[own < BROKEN]
    (outside,) = set(own - [row_cost(graph, candidate) for candidate in legal])
    assert length > 5 or outside == graph.settings[BASE]

    work, prices = new_workspace([graph], 1000), new_prices(len(graph.counters))
    for _ in range(5):
        work.price[:] = generator.integers(-20, 20, work.price.shape)
        costs = own - outside + work.price[range(5), legal].sum(axis=1)
        for width in (0, 1, 2):
            least, found = cheapest_row(graph, work, prices, np.inf, width)
            assert least <= costs.min() <= found
        assert cheapest_row(graph, work, prices, np.inf, 1000) == (costs.min(), costs.min())
        assert costs[(legal == work.row).all(axis=1)] == costs.min()


@pytest.mark.parametrize("seed", range(24))
def test_nobody_who_has_a_legal_row_gets_an_illegal_one(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(tuning, "MOST_ARCS", 0)
    problem, planted = ward_of_many_counters(seed)
    assert not own_breaches(score(problem, planted))
    seen = []

    def has_rows():
        return bool(seen) and seen[-1].roster and any(map(any, seen[-1].roster().values()))

    result = solve(problem, time_limit=LONG, threads=1, progress=seen.append, stop=has_rows)
    assert not own_breaches(result.score)


def test_a_roster_too_large_to_relax_whole_is_solved_in_windows(monkeypatch):
    problem, seen = small_ward(days=28), []
    best = solve(problem, time_limit=LONG, threads=2, iterations=40).score.cost
    monkeypatch.setattr(tuning, "MOST_ARCS", 0)
    monkeypatch.setattr("solver.methods.tuning.MOST_FIRST_SLICES", 0)
    monkeypatch.setattr("solver.methods.tuning.MOST_WINDOW_NURSES", 6)
    monkeypatch.setattr("solver.methods.auto.operators.anneal", lambda thread: iter(()))

    def is_good():
        return bool(seen) and not seen[-1].hard and seen[-1].penalty <= best.penalty + 100

    result = solve(problem, time_limit=LONG, threads=2, progress=seen.append, stop=is_good)
    assert (result.score.hard, result.bound or None) == (0, None)
    assert result.score.penalty <= best.penalty + 100


@pytest.mark.parametrize("random_wards", [2, pytest.param(4, marks=pytest.mark.slow)])
def test_no_kernel_is_compiled_once_the_method_is_prepared(monkeypatch, random_wards):
    def compiled():
        modules = [module for name, module in sys.modules.items() if name.startswith("solver.")]
        kernels = {k for m in modules for k in vars(m).values() if hasattr(type(k), "signatures")}
        return {(kernel.__name__, len(kernel.signatures)) for kernel in kernels}

    prepare_method("auto")
    before = compiled()
    wards = [
        small_ward(nurses=3),
        ward_of_many_counters(1, days=14)[0],
        *map(random_ward, range(random_wards)),
    ]
    for most_arcs in (tuning.MOST_ARCS, 0):
        monkeypatch.setattr(tuning, "MOST_ARCS", most_arcs)
        monkeypatch.setattr("solver.methods.tuning.MOST_CP_SAT_VARIABLES", 0)
        for problem in wards:
            solve(problem, time_limit=LONG, threads=1, iterations=12 if most_arcs else 1)
    assert compiled() == before

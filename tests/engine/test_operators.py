"""Operators of `auto`, each alone."""

import itertools
import math

import numpy as np
import pytest

from solver import solve
from solver.methods.auto import operators
from solver.methods.auto.long_annealing import anneal_at_length
from solver.model.model import Model
from solver.search.context import Budget, SearchContext
from tests.support.search import thread_of
from tests.support.wards import small_ward


@pytest.fixture(scope="module")
def problem():
    return small_ward(nurses=7, preset="two-shifts", demand=[{"shift": s, "min": 1} for s in "DN"])


@pytest.fixture
def thread(problem):
    return thread_of(SearchContext(Model(problem), Budget(math.inf)))


def poor_roster(problem):
    """Four nurses take turns at two days and two nights, and the others never work."""
    turn = ["D", "D", "", "N", "N", "", "", ""]
    rows = [[turn[(day + 2 * n) % 8] for day in range(14)] for n in range(4)]
    rows += [[""] * 14] * 3
    return {nurse.id: row for nurse, row in zip(problem.nurses, rows, strict=True)}


def test_fresh_dives_reach_the_optimum_without_a_good_roster_to_start_from(problem, thread):
    best = solve(problem, time_limit=600)
    dives = (won for won in operators.dive_afresh(thread) if won is not None)
    assert next(dives)
    assert any(thread.context.best == best.score.cost for _ in itertools.islice(dives, 30))


def test_a_neighbourhood_can_hold_cells_by_less_than_a_point(thread):
    seen = []

    def loosely(_thread, deviation_cost):
        deviation_cost[:] = 0.25
        seen.append(deviation_cost.max())

    next(operators.dive_near_best(thread, loosely))
    assert seen == [0.25]


def test_a_long_round_of_annealing_improves_a_poor_roster(problem, thread, monkeypatch):
    monkeypatch.setattr("solver.methods.tuning.FIRST_LONG_ROUND_SECONDS", 0.01)
    context = thread.context
    context.offer(np.array(context.model.to_grid(poor_roster(problem)), np.int16))
    before = context.best
    assert not before.hard
    assert any(anneal_at_length(thread))
    assert context.best < before


def test_long_rounds_end_when_they_do_worse_than_the_relaxation(thread, monkeypatch):
    """No round can match a best roster that is said to cost less than nothing."""
    monkeypatch.setattr("solver.methods.tuning.FIRST_LONG_ROUND_SECONDS", 0.01)
    thread.context.best = thread.context.best._replace(broken=0, unfilled=0, penalty=-1)
    assert not any(anneal_at_length(thread))


def test_long_rounds_are_left_out_until_a_roster_is_legal(thread):
    assert thread.context.best.hard
    assert not list(anneal_at_length(thread))

"""Bounds and proofs against brute force, on wards small enough to list every roster."""

import itertools

import numpy as np
import pytest

from solver import solve
from solver.methods.auto.search_thread import SearchThread
from solver.model.model import Model
from solver.relaxation.branching import branch_and_bound, converge
from solver.scoring.report import Cost
from solver.scoring.scorer import cover_violations, pair_violations, row_violations
from solver.search.context import Budget, SearchContext
from tests.support.random_wards import random_ward

SEEDS = range(60)


def tiny_ward(seed):
    return random_ward(seed, nurses=2, days=4, rules=6, tiny=True, hardness=0.08)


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


@pytest.fixture(scope="module")
def optima():
    found = {seed: best_legal_penalty(Model(tiny_ward(seed))) for seed in SEEDS}
    assert 10 < sum(penalty is None for penalty in found.values()) < 45
    return found


def test_the_relaxation_never_bounds_above_the_optimum(optima):
    tight = 0
    for seed, optimum in optima.items():
        if optimum is not None:
            context = SearchContext(Model(tiny_ward(seed)), Budget(np.inf))
            bound = max(converge(SearchThread(context, 0).relaxation, 1))
            assert bound <= optimum + 1e-6, seed
            tight += bound > optimum - 1
    assert tight > 10


def test_branching_never_discards_the_optimum(optima):
    finished = 0
    for seed, optimum in optima.items():
        if optimum is not None:
            context = SearchContext(Model(tiny_ward(seed)), Budget(np.inf))

            def cutoff(context=context):
                return 1e9 if context.best.hard else context.best.penalty - 0.999

            search = branch_and_bound(SearchThread(context, 0).relaxation, cutoff, context.offer)
            if outcome_of(search, most_steps=20_000):
                assert context.best == Cost(0, 0, optimum), seed
                finished += 1
    assert finished > 10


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

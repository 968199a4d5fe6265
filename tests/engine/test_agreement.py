"""The plain scorer, the incremental score and the integer programme must agree."""

import numpy as np
import pytest

from solver.exact.cpsat import minimise
from solver.exact.encoding import Encoding
from solver.formats.ward_file import parse_ward, write_ward
from solver.model.model import Model
from solver.rules.catalogue import RULES
from solver.scoring.scorer import score_grid
from solver.search import tuning
from solver.search.compiler import compile_model
from solver.search.greedy import evaluate
from solver.search.metropolis import new_record, run_metropolis
from solver.search.moves import MOVES
from solver.search.state import cost_of, make_change, new_state, within_choices
from tests.support.random_wards import MAKERS, random_grid, random_ward


def test_random_wards_draw_on_every_rule():
    assert set(MAKERS) == set(RULES)


def programme_cost(model, grid):
    """The least that the slack variables can cost, with the cells held by constraints."""
    encoding = Encoding(
        model, [[list(model.duties.all)] * len(row) for row in grid], legal_only=False
    )
    programme = encoding.programme
    for variable, value in encoding.hint(np.array(grid)).items():
        programme.require([(variable, 1)], value, value)
    outcome = minimise(programme, programme.objective((1, 1, 1)), seconds=60)
    assert outcome.complete
    parts = (programme.objective(weights) for weights in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    return tuple(sum(outcome.values[v] * c for v, c in part.items()) for part in parts)


@pytest.mark.parametrize("seed", range(120))
def test_three_scores_agree(seed):
    model = Model(random_ward(seed))
    grid = random_grid(model, seed)
    plain = score_grid(model, grid).cost
    assert (
        cost_of(new_state(compile_model(model), np.array(grid), np.random.default_rng(0))) == plain
    )
    assert programme_cost(model, grid) == plain


@pytest.mark.parametrize("move", range(MOVES))
def test_incremental_score_follows_every_kind_of_move(move):
    changed = 0
    for seed in range(25):
        model = Model(random_ward(1000 + seed))
        tables = compile_model(model)
        start = within_choices(tables, np.array(random_grid(model, seed)))
        state = new_state(tables, start, np.random.default_rng(seed))
        record = new_record(state)
        for _ in range(3):
            run_metropolis(
                tables, state, record, np.array([move], np.int8), 40, 50.0, np.array([20.0, 10.0])
            )
            assert cost_of(state) == score_grid(model, state.grid.tolist()).cost
        assert tuple(record.cost) == score_grid(model, record.grid.tolist()).cost
        assert (within_choices(tables, state.grid) == state.grid).all()
        changed += (state.grid != start).any()
    assert changed > 15


@pytest.mark.parametrize("seed", range(20))
def test_a_change_and_its_undo_leave_no_trace(seed):
    model = Model(random_ward(2000 + seed))
    tables = compile_model(model)
    state = new_state(tables, np.array(random_grid(model, seed)), np.random.default_rng(0))
    before = [array.copy() for array in state[:8]]
    state.proposal[:] = random_grid(model, seed + 1)[:2]
    for _ in range(2):
        make_change(tables, state, 0, 2, 1, 4, evaluate(tables, state, 0, 2, 1, 4))
        assert cost_of(state) == score_grid(model, state.grid.tolist()).cost
    assert all((now == then).all() for now, then in zip(state, before, strict=False))


def test_rules_too_large_for_one_automaton_are_split_over_several(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_ARCS_A_DAY", 12)
    for seed in range(10):
        model = Model(random_ward(seed, rules=20))
        tables, grid = compile_model(model), random_grid(model, seed)
        assert len(tables.automata.start) > len(grid)
        state = new_state(tables, np.array(grid), np.random.default_rng(0))
        assert cost_of(state) == score_grid(model, grid).cost


@pytest.mark.parametrize("seed", range(30))
def test_a_ward_file_holds_every_problem_and_every_rule_has_words(seed):
    problem = random_ward(seed)
    assert parse_ward(write_ward(problem)) == problem
    model = Model(problem)
    assert all(
        rule.describe(model.duties)[0].isalnum() for rules in model.rules for _, rule in rules
    )

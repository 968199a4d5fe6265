"""Shortages, replacements, and the cost of an alternative."""

import json
import math

import pytest

from solver.exact.cpsat import minimise
from solver.exact.encoding import Encoding
from solver.explain import DutyCheck, Places
from solver.explain.capacity import shortages
from solver.explain.changes import candidates, effect_of, swap_change
from solver.model.model import Model
from solver.scoring.scorer import score_grid
from tests.support.random_wards import random_grid, random_ward
from tests.support.wards import cells, day, small_ward, ward_data
from wardroster.cli import main


def test_shortages_by_day_by_skill_and_for_the_period():
    leave = [{"nurse": f"N{n}", "from": day(8), "to": day(8)} for n in range(6)]
    assert shortages(Model(small_ward(leave=leave))) == [
        "Tuesday 12 Jan needs 3 nurses; 2 are available."
    ]
    assert shortages(Model(small_ward(3))) == [
        "The roster needs 42 shifts of the nurses; they can work 36."
    ]
    seniors = small_ward(demand=[{"shift": "N", "skill": "senior", "min": 1, "dates": [day(0)]}])
    assert "Monday 4 Jan needs 1 senior nurse; none is available." in shortages(Model(seniors))
    hours = small_ward(
        3, preset="two-shifts", demand=[{"shift": shift, "min": 1} for shift in "DN"]
    )
    assert shortages(Model(hours)) == [
        "The roster needs 28 shifts of the nurses; they can work 24."
    ]


def test_a_shortage_is_never_reported_where_a_legal_roster_exists():
    warned = [
        seed for seed in range(500) if shortages(Model(random_ward(seed, days=7, hardness=0.15)))
    ]
    assert len(warned) > 10
    for seed in warned:
        model = Model(random_ward(seed, days=7, hardness=0.15))
        anything = [[sorted(model.duties.all)] * 7] * len(model.rows)
        programme = Encoding(model, anything, legal_only=True).programme
        assert minimise(programme, {}, seconds=600).bound == math.inf, seed


@pytest.mark.parametrize("seed", range(30))
def test_the_effect_of_a_swap_is_the_difference_of_the_scores(seed):
    model = Model(random_ward(seed))
    before = random_grid(model, seed)
    change = swap_change(before, 0, 2, [1, 3])
    after = [
        [change.get((n, d), duty) for d, duty in enumerate(row)] for n, row in enumerate(before)
    ]
    was, now, effect = (
        score_grid(model, before),
        score_grid(model, after),
        effect_of(DutyCheck(model, before), change),
    )
    assert (effect.penalty, effect.mends) == (
        now.penalty - was.penalty,
        max(0, was.hard - now.hard),
    )
    assert now.hard <= was.hard or effect.blocks or effect.warnings


def test_who_can_take_a_night_who_can_with_a_warning_and_who_cannot():
    rows = {
        "Finishing": ".NNN...MM.MMMM",
        "Free": "MM.....MMMM.MM",
        "Evening": "EEEE..EEEE.EE.",
        "Away": "MMM...MMMM.MM.",
    }
    problem = small_ward(
        [{"id": name} for name in rows],
        demand=[{"shift": "N", "dates": [day(4)], "min": 1}],
        leave=[{"nurse": "Away", "from": day(4), "to": day(4)}],
    )
    model = Model(problem)
    grid = model.to_grid({name: cells(row) for name, row in rows.items()})
    (shift,) = Places(model, grid).open_shifts()
    best, warned, *others = candidates(DutyCheck(model, grid), shift)
    assert (best.nurse, best.effect.blocks, best.effect.warnings) == (0, [], [])
    assert best.summary == "72 → 82 hours, 14 hours of rest before, 48 hours of rest after"
    assert (warned.nurse, warned.effect.blocks) == (1, [])
    assert "nights come in fours" in " ".join(warned.effect.warnings)
    reasons = {other.nurse: other.effect.blocks[0] for other in others}
    assert ("5 days in a row" in reasons[2], "while on leave" in reasons[3]) == (True, True)


@pytest.mark.parametrize(("row", "rested"), [("..EE.....", True), (".....MM..", False)])
def test_a_forbidden_succession_is_a_warning_only_with_a_full_day_of_rest(row, rested):
    model = Model(small_ward([{"id": "Ann"}], demand=[{"shift": "N", "dates": [day(4)], "min": 1}]))
    grid = model.to_grid({"Ann": cells(row + ".....")})
    (found,) = candidates(DutyCheck(model, grid), *Places(model, grid).open_shifts())
    assert ("Evening to Night" in " ".join(found.effect.warnings)) == rested
    assert bool(found.effect.blocks) != rested


@pytest.fixture
def files(tmp_path):
    data = ward_data(
        days=2,
        nurses=[{"id": "Ann"}, {"id": "Bea"}],
        demand=[{"shift": "M", "min": 1}],
        requests=[{"nurse": "Bea", "date": day(0), "want": "off", "weight": 20}],
        leave=[{"nurse": "Bea", "from": day(1), "to": day(1)}],
    )
    (tmp_path / "ward.json").write_text(json.dumps(data))
    (tmp_path / "roster.csv").write_text("nurse,1,2\nAnn,M,M\nBea,,\n")
    return ["explain", str(tmp_path / "ward.json"), "--roster", str(tmp_path / "roster.csv")]


def test_why_gives_the_price_or_the_conflict(files, capsys):
    assert main([*files, "--why", "Ann", day(0), ""]) == 0
    assert capsys.readouterr().out.startswith(
        "Giving Ann 4 Jan off costs 20 more: Bea loses a request for 4 Jan, and 2 cells change.\n"
    )
    assert main([*files, "--why", "Ann", day(1), ""]) == 1
    assert (
        "is impossible. These cannot all hold: Ann is locked to off on 5 Jan; Bea is on leave"
        in capsys.readouterr().out
    )
    assert main([*files, "--why", "Ann", "tomorrow", ""]) == 2


def test_a_sick_call_on_the_command_line(files, capsys):
    assert main([*files, "--absent", "Ann", day(0), day(0)]) == 1
    assert capsys.readouterr().out.startswith(
        "Morning on Mon 4 Jan: 1 missing\n  Bea can: 0 → 7 hours\n  Ann cannot"
    )

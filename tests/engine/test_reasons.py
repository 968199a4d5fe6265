"""An impossible ward always gets a reason, and a shortage that is reported is a real one."""

import itertools
import json
import random
import re

import numpy as np
import pytest

from solver import solve
from solver.breaches import breaches
from solver.explain import find_shortfalls
from solver.explain.easing import rules_to_ease
from solver.explain.reasons import count_bottlenecks, find_reasons
from solver.explain.sequence_supply import SequenceSupply
from solver.explain.shortfalls import as_shortfall
from solver.explain.statements import shortened
from solver.model.model import Model
from solver.scoring.scorer import score_grid
from tests.support.wards import cells, day, ward, ward_data
from wardroster.cli import main

SUNDAYS = {"rule": "weekday_count", "weekdays": ["sun"], "most": 1}


def month_data(*rules, nurses=26, needed=(3, 2, 2), **changes):
    """Four weeks. The first ten nurses are senior, and the first four hold the skill ICU."""
    staff = [
        {"id": f"N{n}", "grade": "Senior" if n < 10 else "Junior", "skills": ["ICU"] * (n < 4)}
        for n in range(nurses)
    ]
    demand = [{"shift": shift, "min": n} for shift, n in zip("MEN", needed, strict=True) if n]
    return {
        "days": 28,
        "grades": ["Junior", "Senior"],
        "nurses": staff,
        "contracts": [{"id": "C", "rules": [rule | {"hard": True} for rule in rules]}],
        "demand": demand + changes.pop("more", []),
    } | changes


def on_each_shift(**entry):
    return [{"shift": shift, "min": 1} | entry for shift in "MEN"]


IMPOSSIBLE = {
    "sundays": (
        month_data(SUNDAYS),
        "Morning, Evening and Night on each Sunday of 10–31 Jan: at least 2 shifts cannot be "
        "filled. 28 shifts are needed, and at most 26 can be worked. The nurses are held back by "
        "the rule “At most 1 working day on a Sunday in a roster” for 26 nurses. To mend it, ease "
        "that, add bank nurses, or lower the demand on those days.",
    ),
    "senior sundays": (
        month_data(SUNDAYS, needed=(2, 2, 2), more=on_each_shift(grade="Senior")),
        r"\(Senior or above\) on each Sunday .* at least 2 shifts .* for 10 nurses",
    ),
    "weekends": (
        month_data({"rule": "weekend_count", "most": 1}),
        "on 9–10 Jan, 16–17 Jan, 23–24 Jan and 30–31 Jan: at least 4 shifts .*1 worked weekend",
    ),
    "weekends in a row": (
        month_data({"rule": "consecutive_weekends", "most": 1}, nurses=13),
        "on 9–10 Jan, .* at least 4 shifts .*1 worked weekend in a row” for 13",
    ),
    "nights": (
        month_data({"rule": "shift_count", "shifts": ["N"], "most": 2}, SUNDAYS | {"most": 3}),
        "^Night on 4–31 Jan: at least 4 shifts .* by the rule “[^”]*Night[^”]*” for 26 nurses. ",
    ),
    "hours": (
        month_data({"rule": "hours", "most": 14, "per": "week", "pro_rata": False}),
        "at least 84 hours .* 1,540 hours are needed, and at most 1,456 .*14 hours a week",
    ),
    "skills": (
        month_data({"rule": "consecutive_days", "most": 2}, more=on_each_shift(skill="ICU")),
        r"\(ICU\) on .* at least 8 shifts .*2 working days in a row” for N0, N1, N2 and N3",
    ),
    "rest": (
        month_data(
            {"rule": "rest_hours", "hours": 11},
            {"rule": "consecutive_days", "most": 6},
            more=[
                {"shift": "N", "min": 14, "dates": [day(3)]},
                {"shift": "M", "min": 14, "dates": [day(4)]},
            ],
        ),
        "^Night on Thu 7 Jan and Morning and Evening on Fri 8 Jan: at least 4 shifts .* by the "
        "rule “At least 11 hours of rest between shifts” for 26 nurses. ",
    ),
    "locks and leave": (
        month_data(
            SUNDAYS | {"most": 2},
            nurses=15,
            locks=[{"nurse": "N0", "date": day(d), "shift": ""} for d in (6, 13, 20)],
            leave=[{"nurse": "N1", "from": day(6), "to": day(27)}],
        ),
        "each Sunday .* at least 1 shift .* for 13 nurses, 4 days of leave or absence and 3 locked",
    ),
}


@pytest.mark.parametrize("kind", IMPOSSIBLE)
def test_the_days_the_grade_the_rule_and_the_amount_are_named(kind):
    data, expected = IMPOSSIBLE[kind]
    model = Model(ward(**data))
    worst, *_others = count_bottlenecks(model, [[0] * 28 for _ in model.rows], bool)
    assert re.search(expected, as_shortfall(model, worst).sentence), as_shortfall(
        model, worst
    ).sentence


def test_a_ward_with_just_enough_has_no_shortfall():
    assert not find_shortfalls(Model(ward(**month_data(SUNDAYS, nurses=28))))


def test_the_explain_command_names_it(tmp_path, capsys):
    (path := tmp_path / "ward.json").write_text(json.dumps(ward_data(**month_data(SUNDAYS))))
    assert main(["explain", str(path)]) == 1
    assert capsys.readouterr().out == IMPOSSIBLE["sundays"][1] + "\n"


def test_solving_names_it_and_offers_bank_nurses_for_what_is_open():
    result = solve(ward(**month_data(SUNDAYS)), time_limit=600)
    (conflict,) = result.as_json()["conflicts"]
    assert (result.impossible, conflict["short_by"]) == (True, {"shifts": 2})
    assert conflict["days"] == [day(6), day(13), day(20), day(27)]
    ((kind, gaps),) = [(fix["kind"], fix["gaps"]) for fix in conflict["fixes"]]
    assert (kind, len(gaps)) == ("bank", result.score.hard)


def test_the_rule_that_is_named_is_one_without_which_a_roster_is_legal():
    rules = [
        {"rule": "rest_hours", "hours": 11, "hard": True},
        {"rule": "hours", "most": 60, "per": "week", "hard": True},
        {"rule": "consecutive_weekends", "most": 1, "hard": True},
    ]
    demand = [{"shift": "M", "min": 2}]
    staff = [{"id": name} for name in "ABC"]
    model = Model(ward(nurses=staff, contracts=[{"id": "C", "rules": rules}], demand=demand))
    least_bad = model.to_grid(solve(model, time_limit=600, iterations=3).roster)

    def has_roster(eased):
        return not solve(eased, time_limit=600, iterations=3).score.hard

    assert rules_to_ease(model, least_bad, [], has_roster, is_over=bool) == [
        "At most 1 worked weekend in a row"
    ]


def test_a_long_listing_is_cut_short():
    assert shortened(["x" * 90] * 7) == [*["x" * 90] * 2, "5 more like these"]


def observations(problem, *rows):
    model = Model(problem)
    grid = model.to_grid(dict(zip(model.index_of, map(cells, rows), strict=True)))
    score, is_over = score_grid(model, grid), lambda: True
    reasons = find_reasons(model, grid, score, build=Model, has_roster=bool, is_over=is_over)
    assert not reasons.conflicts
    return reasons.observations


def test_without_a_proof_the_roster_shows_what_is_in_the_way():
    rule = {"rule": "consecutive_days", "most": 2}
    problem = ward(**month_data(rule, nurses=2, needed=(1, 0, 0), days=4))
    assert observations(problem, "MM..", "MM.M") == (
        "The nearest roster leaves 1 shift open (Morning on Wed 6 Jan: 1 missing). Those who are "
        "off then are kept from them mostly by “At most 2 working days in a row”. Bank nurses on "
        "those shifts, or less demand, would mend it.",
    )


def test_a_search_that_was_cut_short_is_not_blamed_on_a_rule():
    (text,) = observations(ward(**month_data(nurses=1, needed=(1, 0, 0), days=2)), "M.")
    assert text.endswith("could take them, so a longer search should fill more.")


def test_so_it_does_where_contracts_hold_more_work_than_the_shifts_take():
    demand = [{"shift": shift, "max": int(shift == "M")} for shift in "MEN"]
    problem = ward(
        **month_data({"rule": "shift_count", "least": 2}, nurses=2, days=3, demand=demand)
    )
    (text,) = observations(problem, "MM.", ".MM")
    assert "Morning on Tue 5 Jan has 2 nurses; the limit is 1" in text
    assert "kept there mostly by “At least 2 shifts in a roster”" in text


@pytest.mark.parametrize("seed", range(20))
def test_no_legal_row_works_more_than_the_bound(seed):
    r = random.Random(seed)
    rules = [
        {"rule": "hours", "most": r.randint(7, 40), "round_down": r.random() < 0.5},
        {"rule": "hours", "most": r.randint(10, 20), "per": "any_days", "window_days": 3},
        {"rule": "shift_count", "shifts": ["N"], "most": r.randint(0, 2)},
        {"rule": "weekend_count", "most": r.randint(0, 1), "night_before_counts": True},
        {"rule": "consecutive_days", "least": 2, "most": 3},
        {"rule": "rest_hours", "hours": 11},
        {"rule": "days_off_after_nights"},
    ]
    nurse = {
        "id": "Ann",
        "history": cells(r.choice(["", "MM", "N", "."])),
        "rules": [rule | {"hard": True} for rule in r.sample(rules, 3)],
    }
    locks = [{"nurse": "Ann", "date": day(r.randint(5, 7)), "shift": r.choice(["", "M", "N"])}]
    primitives = Model(ward(start=day(3), days=5, nurses=[nurse], locks=locks)).rows[0]
    generator = np.random.default_rng(seed)
    gains = generator.integers(0, 3, (5, 4, 8)) * np.array([0.0, 1, 1, 1])[:, None]
    bound = SequenceSupply(5, 4, bool)(primitives, gains)
    for row in itertools.product(range(4), repeat=5):
        if not any(any(breaches(primitive, row)) for primitive in primitives):
            assert (gains[range(5), row].sum(axis=0) <= bound).all(), row

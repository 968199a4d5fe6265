"""How many people a ward needs: the arithmetic, the fewest to add, and what-ifs."""

import itertools
import json
import random

import pytest

from solver import score, solve
from solver.exact.cpsat import minimise
from solver.exact.encoding import Encoding
from solver.model.model import Model
from solver.staffing import (
    Rise,
    Scenario,
    establishment_of,
    fewest_people,
    figures_of,
    people_for,
    with_scenario,
)
from tests.support.wards import cells, day, ward, ward_data
from wardroster.cli import main

REST = {"rule": "rest_hours", "hours": 11, "hard": True}
HOURS = {"rule": "target_hours", "hours": 35, "for_days": 7, "weight": 5}
ALTERNATE_WEEKENDS = {"rule": "consecutive_weekends", "most": 1, "hard": True}
GRADES = ["Assistant", "Nurse", "Sister"]


def staffed(people, demand, *rules, make=ward, **changes):
    nurses = [{"id": f"P{n}"} for n in range(people)] if isinstance(people, int) else people
    contracts = [{"id": "All", "rules": [HOURS, *rules]}]
    return make(nurses=nurses, demand=demand, contracts=contracts, **changes)


def fewest(problem, **options):
    return fewest_people(problem, time_limit=240, threads=1, **options)


def test_the_worked_example_of_an_establishment():
    people = [round(people_for(455, 37.5, 0.22, is_added_on=way), 2) for way in (True, False)]
    assert people == [14.8, 15.56]


def test_the_arithmetic_goes_by_the_lowest_grade_that_can_fill_a_place():
    nurses = [
        {"id": "A", "grade": "Assistant", "share": 0.5},
        {"id": "B", "grade": "Nurse"},
        {"id": "C", "grade": "Sister"},
        {"id": "Student", "grade": "Nurse", "supernumerary": True},
        {"id": "Starter", "grade": "Nurse", "first_day": day(3)},
    ]
    demand = [{"shift": "M", "min": 3}, {"shift": "M", "min": 2, "grade": "Nurse"}]
    bands, full_time = establishment_of(staffed(nurses, demand, grades=GRADES))
    assert (bands, full_time) == ([("Nurse", 98, 2), ("Assistant", 49, 0.5)], 35)


class TestFewest:
    def test_enough_people_need_nobody(self):
        needed = fewest(staffed(2, [{"shift": "M", "min": 1}]))
        assert (needed.as_json()["add"], needed.is_proved, needed.reason) == ({}, True, "")

    def test_a_rule_can_need_more_than_the_hours_do_and_is_named(self):
        demand = [{"shift": "M", "min": 3, "weekdays": ["sat", "sun"]}]
        needed = fewest(staffed(4, demand, ALTERNATE_WEEKENDS))
        assert (len(needed.recruits), needed.is_proved) == (2, True)
        assert "fewer than 2 more people" in needed.headline
        assert "weekend" in needed.reason
        assert score(needed.problem, needed.roster).hard == 0

    def test_overtime_and_unfilled_shoulds_are_no_way_out_but_the_tolerance_is(self):
        demand = [{"shift": "M", "min": 1, "hard": False, "weight": 1}]
        assert len(fewest(staffed(1, demand)).recruits) == 1
        lenient = [{"id": "Ann", "rules": [HOURS | {"tolerance": 28}]}]
        assert fewest(staffed(lenient, demand)).recruits == ()

    def test_each_is_of_the_lowest_grade_that_will_do(self):
        demand = [{"shift": "M", "min": 3}, {"shift": "M", "min": 1, "grade": "Nurse"}]
        problem = staffed([{"id": "Ann", "grade": "Sister"}], demand, grades=GRADES)
        assert fewest(problem).as_json()["add"] == {"Nurse": 1, "Assistant": 3}
        assert fewest(problem, lowest="Nurse").as_json()["add"] == {"Nurse": 4}

    def test_only_the_skills_that_are_short_are_asked_for(self):
        nurses = [{"id": "Ann", "skills": ["icu", "drugs"]}]
        demand = [
            {"shift": "M", "min": 1, "skill": "icu"},
            {"shift": "M", "min": 1, "skill": "drugs", "weekdays": ["mon"]},
        ]
        assert [own.skills for own in fewest(staffed(nurses, demand)).recruits] == [("icu",)]

    @pytest.mark.parametrize(
        ("rule", "demand", "named"),
        [
            ({"rule": "shift_count", "shifts": ["N"], "most": 0}, {"shift": "N"}, "Night"),
            ({"rule": "shift_count", "least": 9}, {"shift": "M", "max": 1}, "at least 9"),
        ],
    )
    def test_where_no_number_helps_the_rule_is_named(self, rule, demand, named):
        barred = [{"shift": shift, "max": 0} for shift in "MEN" if shift != demand["shift"]]
        needed = fewest(staffed(1, [demand | {"min": 1}, *barred], rule | {"hard": True}))
        assert (needed.is_hopeless, needed.as_json()["add"]) == (True, None)
        assert named.lower() in needed.reason.lower()

    def test_a_stop_gives_the_range_that_is_proved(self):
        heard = []
        needed = fewest(
            staffed(1, [{"shift": "M", "min": 5}]),
            report=lambda *bounds: heard.append(bounds),
            stop=lambda: any(most for _least, most in heard),
        )
        assert (needed.at_least, len(needed.recruits), needed.is_proved) == (5, 8, False)
        assert "Between 5 and 8" in needed.headline


def random_small_ward(seed):
    r = random.Random(seed)
    musts = [
        REST,
        {"rule": "consecutive_days", "most": r.randint(2, 4), "hard": True},
        {"rule": "consecutive_shifts", "shift": "N", "least": 2, "hard": True},
        {"rule": "complete_weekends", "hard": True},
        {"rule": "shift_count", "shifts": ["N"], "most": r.randint(1, 3), "hard": True},
        {"rule": "shift_count", "least": 3, "hard": True},
    ]
    nurses = [
        {"id": f"P{n}", "grade": r.choice(GRADES[:2]), "share": r.choice([1, 1, 0.6])}
        for n in range(r.randint(1, 4))
    ]
    demand = [
        {"shift": s, "min": (n := r.randint(0, 2)), "max": n + r.choice([0, 9])} for s in "MN"
    ]
    demand += [{"shift": "E", "max": r.choice([0, 9])}, {"shift": "M", "min": 1, "grade": "Nurse"}]
    demand[0]["max"] += 1
    leave = [{"nurse": "P0", "from": day(1), "to": day(r.randint(1, 5))}]
    given = {"days": 7, "grades": GRADES[:2], "leave": leave, "make": ward_data}
    return staffed(nurses, demand, *r.sample(musts, 3), **given)


def has_a_roster(data, grades):
    """By CP-SAT alone, on a ward file that is written out here."""
    rules = [HOURS | {"most_overtime": 0}, *data["contracts"][0]["rules"][1:]]
    added = [{"id": f"R{n}", "grade": grade} for n, grade in enumerate(grades)]
    changes = {"nurses": data["nurses"] + added, "contracts": [{"id": "All", "rules": rules}]}
    model = Model(ward(**data | changes))
    choices = [[sorted(model.duties.all)] * data["days"]] * len(model.rows)
    outcome = minimise(Encoding(model, choices, legal_only=True).programme, {}, seconds=120)
    assert outcome.complete
    return outcome.values is not None


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 20))]
)
def test_it_equals_a_search_over_every_number_of_people(seed):
    data = random_small_ward(seed)
    teams = (t for n in range(20) for t in itertools.combinations_with_replacement(GRADES[:2], n))
    expected = next((team for team in teams if has_a_roster(data, team)), None)
    needed = fewest(ward(**data))
    assert (needed.recruits and tuple(sorted(own.grade for own in needed.recruits))) == expected
    assert needed.is_proved or needed.is_hopeless


def test_the_command(tmp_path, capsys):
    file = tmp_path / "ward.json"
    file.write_text(json.dumps(staffed(1, [{"shift": "M", "min": 1}], make=ward_data)))
    assert main(["staffing", str(file), "--json", "--allowance", "30", "--time-limit", "240"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["add"], answer["proved"]) == ({"any": 1}, True)
    assert answer["arithmetic"] == [{"grade": None, "hours_a_week": 49, "needed": 2, "in_post": 1}]
    assert main(["staffing", str(file), "--time-limit", "240"]) == 0
    assert "Add 1 full-time person." in capsys.readouterr().out
    assert main(["staffing", str(file), "--allowance", "100"]) == 2


class TestWhatIf:
    PROBLEM = staffed(6, [{"shift": shift, "min": 1} for shift in "MEN"], REST, days=7)

    def tried(self, **scenario):
        model = Model(with_scenario(self.PROBLEM, Scenario(**scenario)))
        roster = solve(model, time_limit=120, threads=1).roster
        return roster, figures_of(model, roster, {f"P{n}" for n in range(1, 6)})

    def test_someone_stops_nights_or_leaves(self):
        roster, figures = self.tried(kind="no_nights", nurse="P0")
        assert (any(roster["P0"]), figures.nights) == (True, 7 / 5)
        roster, figures = self.tried(kind="leaves", nurse="P0")
        assert (any(roster["P0"]), figures.weekend_days >= 6 / 5) == (False, True)

    def test_someone_drops_hours(self):
        roster, _figures = self.tried(kind="share", nurse="P0", share=0.4)
        assert sum(map(bool, roster["P0"])) == 2

    def test_more_demand_shows_as_overtime_and_then_as_unfilled_places(self):
        _roster, figures = self.tried(kind="more_demand", rises=[Rise("M", 4)])
        assert (figures.unfilled, figures.broken) == (7, 0)
        assert figures.overtime > 0

    def test_long_days_replace_the_day_shifts(self):
        problem = with_scenario(self.PROBLEM, Scenario(kind="long_days"))
        assert establishment_of(problem).bands[0].hours == 7 * 2 * 11.5
        roster = {nurse.id: cells("E......") for nurse in problem.nurses}
        assert "shift_count" in {own.rule for own in score(problem, roster).violations if own.hard}

"""Rising prices, shares among those who can, and what a roster carries forward."""

from collections import Counter

import pytest

from solver import score, solve
from solver.model.apportion import Claim, apportion
from solver.primitives import MOST_RISES, Limits
from solver.scoring import Model, carried_forward
from tests.support.wards import SHIFTS, cells, day, score_row, ward

NIGHTS = {"rule": "fair_share", "of": "nights", "rising": True, "weight": 1}
NO_NIGHTS = {"rules": [{"rule": "shift_count", "shifts": ["N"], "most": 0, "hard": True}]}
ONLY_NIGHTS = {
    "rules": [
        {"rule": "shift_count", "shifts": ["Days"], "most": 0, "hard": True},
        {"rule": "target_hours", "hours": 60, "weight": 1},
    ]
}


def team(nurses, *rules, **changes):
    staff = [{"id": f"P{n}"} | nurse for n, nurse in enumerate(nurses)]
    return ward(nurses=staff, contracts=[{"id": "C", "rules": list(rules)}], **changes)


def sharing_nights(nurses, rule=NIGHTS, demand=(), **changes):
    demand = [{"shift": "M", "min": 1}, {"shift": "N", "min": 1}, *demand]
    return Model(team(nurses, rule, **{"days": 12, "demand": demand} | changes))


def shares(model):
    due = model.contexts[0].fair_shares
    return [
        round(due[key].amount, 2) if (key := ("nights", name)) in due else None
        for name in model.index_of
    ]


def scored(problem, *rows):
    return score(problem, {f"P{n}": cells(row) for n, row in enumerate(rows)})


def best(problem):
    result = solve(problem, time_limit=600, threads=1)
    assert result.optimal
    return list(result.roster.values())


def test_a_rising_price_stops_rising():
    assert [Limits(most=0, rising=2).units(n) for n in range(6)] == [0, 1, 2, 4, 6, 9]
    far = Limits(most=0, rising=1)
    assert far.units(101) - far.units(100) == MOST_RISES


def test_an_amount_is_divided_within_limits_and_groups():
    claims = [Claim(1), Claim(1, most=1), Claim(2)]
    assert apportion(claims, 10) == pytest.approx([3, 1, 6])
    assert apportion(claims, 10, [({0}, 7)]) == pytest.approx([7, 1, 2])


@pytest.mark.parametrize(
    ("nurses", "setting", "expected"),
    [
        ([{}, {}, NO_NIGHTS], {}, [6, 6, None]),
        ([{}, {"share": 0.5}, {"part": 0}], {}, [8, 4, None]),
        ([{}, {}, ONLY_NIGHTS], {}, [3, 3, None]),
        ([{}, {}, {"rules": [NO_NIGHTS["rules"][0] | {"most": 2}]}], {}, [5, 5, 2]),
        ([{}, {"rules": [NO_NIGHTS["rules"][0] | {"from": day(6)}]}], {}, [8, 4]),
        ([{}, {"first_day": day(6)}], {}, [8, 4]),
        (
            [{"skills": ["senior"]}] * 2 + [{}] * 4,
            {"demand": [{"shift": "N", "min": 2}, {"shift": "N", "skill": "senior", "min": 1}]},
            [6, 6, 3, 3, 3, 3],
        ),
        ([{"balance": {"over_share": {"nights": n}}} for n in (1, -1, 0)], {}, [3, 5, 4]),
        ([{"balance": {"nights": n}} for n in (60, 60, 0)], {}, [3, 3, 6]),
    ],
)
def test_nights_are_shared_among_those_who_can(nurses, setting, expected):
    assert shares(sharing_nights(nurses, **setting)) == expected


def test_someone_exempt_does_not_distort_a_plain_share_either():
    nurses = [{"balance": {"nights": 26}}] * 2 + [NO_NIGHTS]
    assert shares(sharing_nights(nurses, NIGHTS | {"rising": False})) == [6, 6, None]


def test_any_shift_can_be_shared():
    problem = team([{}, {}], NIGHTS | {"of": "E"}, days=4, demand=[{"shift": "E", "min": 1}])
    assert scored(problem, "EE..", "..EE").penalty == 0
    # Two too many and two too few cost 3 each, and the fourth is above the ceiling.
    assert scored(problem, "EEEE", "....").penalty == 3 + 3 + 10


def test_being_exempt_away_or_new_builds_no_debt():
    away = [{"nurse": "P3", "from": day(0), "to": day(11)}]
    model = sharing_nights([{}, {"first_day": day(6)}, NO_NIGHTS, {}], leave=away)
    rows = ["N" * 9 + "...", "." * 9 + "NNN", "M" * 12, "." * 12]
    grid = model.to_grid({f"P{n}": cells(row) for n, row in enumerate(rows)})
    assert carried_forward(model, grid) == {
        "P0": {"nights": 1},
        "P1": {"nights": -1},
        "P2": {},
        "P3": {},
    }


def test_whoever_lost_a_request_last_time_is_ahead():
    def contest(balances):
        asked = [{"nurse": f"P{n}", "date": day(0), "want": "off", "weight": 20} for n in (0, 1)]
        nurses = [{"balance": {"over_share": balance}} for balance in balances]
        rule = {"rule": "fair_requests", "weight": 20}
        return team(nurses, rule, days=1, demand=[{"shift": "M", "min": 1}], requests=asked)

    model = Model(contest([{}, {}]))
    carried = carried_forward(model, model.to_grid({"P0": ["M"], "P1": [""]}))
    again = contest(carried.values())
    assert [scored(again, *rows).penalty for rows in (".M", "M.")] == [20, 40]


@pytest.mark.parametrize(("row", "refused"), [("N..", 1), ("NN.", 1), (".M.", 1), ("M.N", 0)])
def test_the_night_before_a_requested_day_off_refuses_it_once(row, refused):
    asked = [{"nurse": "Ann", "date": day(1), "want": "off", "weight": 1}]
    found = score_row(row, {"rule": "protected_days_off", "hard": True}, requests=asked)
    assert found.penalty == refused
    assert [v.sentence for v in found.violations] == ["Ann asked for 5 Jan off"] * refused


def test_a_standing_request_is_not_unmet_on_leave_or_where_its_shift_does_not_run():
    setting = {
        "shifts": [SHIFTS[0] | {"only_on": ["mon", "wed"]}],
        "leave": [{"nurse": "Ann", "from": day(0), "to": day(0)}],
        "requests": [
            {"nurse": "Ann", "want": "on", "weekdays": ["mon", "tue", "wed"], "weight": 1}
        ],
    }
    assert score_row("...", {"rule": "protected_days_off", "hard": True}, **setting).penalty == 1
    assert score_row("...", **setting).penalty == 3


def test_the_optimiser_never_rosters_over_leave():
    asked = {"nurse": "Ann", "date": day(0), "want": "on", "hard": True}
    away = [{"nurse": "Ann", "from": day(0), "to": day(0)}]
    problem = ward(
        days=1,
        leave=away,
        requests=[asked, asked | {"shift": "M"}],
        demand=[{"shift": "M", "min": 1}],
    )
    assert solve(problem, method="annealing", iterations=100, threads=1).roster == {"Ann": [""]}


def test_spare_shifts_are_priced_by_their_distance_from_an_even_spread():
    rules = {"rule": "even_cover", "weight": 1}, {"rule": "target_hours", "hours": 14, "weight": 1}
    problem = team([{}] * 4, *rules, days=4, demand=[{"shift": "M", "min": 1, "hard": False}])
    assert scored(problem, "MM..", "MM..", "..MM", "..MM").penalty == 0
    assert scored(problem, "MM..", "MM..", "M.M.", "M..M").by_rule == {"even_cover": 3 + 1 + 1}


def on_preset(preset, nurses, demand, **changes):
    staff = [{"id": f"P{n}"} | nurse for n, nurse in enumerate(nurses)]
    return ward(**{"preset": preset, "days": 7, "nurses": staff, "demand": demand} | changes)


def test_idle_hours_are_spread_and_nothing_is_filler():
    office = {"id": "O", "start": "09:00", "end": "17:00", "counts_as_cover": False}
    demand = [{"shift": "E", "min": 1, "max": 1}, {"shift": "N", "min": 1}]
    rows = best(on_preset("three-shifts", [{}] * 6, demand, shifts=[office]))
    assert Counter(cell for row in rows for cell in row if cell) == {"E": 7, "N": 7}
    assert {sum(map(bool, row)) for row in rows} == {2, 3}


def test_overtime_is_spread_and_beyond_its_limit_shifts_stay_open():
    half_timers, demand = [{"share": 0.5}] * 4, [{"shift": "D", "min": 2}]
    rows = best(on_preset("two-shifts", half_timers, demand))
    assert {row.count("D") for row in rows} == {3, 4}
    capped = {"rule": "target_hours", "hours": 14, "most_overtime": 7, "weight": 1}
    assert scored(team([{}], capped, days=5), "MMMM.").hard_by_rule == {"overtime": 7}


def test_refusals_are_spread():
    asked = [
        {"nurse": f"P{n}", "date": day(d), "want": "off", "weight": 20}
        for n in range(3)
        for d in range(3)
    ]
    rows = best(on_preset("three-shifts", [{}] * 3, [{"shift": "E", "min": 2}], requests=asked))
    assert [row[:3].count("") for row in rows] == [1, 1, 1]

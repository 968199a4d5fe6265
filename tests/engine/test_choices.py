"""Closing a roster whose rows the nurses have chosen, and judging one row by itself."""

import pytest

from solver import InputError, score, solve
from solver.explain import RowJudge, Tally
from solver.model.model import Model
from solver.model.warnings import problem_warnings
from solver.scoring.fairness import carried_forward
from tests.support.wards import cells, day, score_row, ward

RULE = {"rule": "own_choices", "weight": 100}
REST = {"rule": "rest_hours", "hours": 11, "hard": True}


def choosing(rows, demand, rules=(), **extras):
    """A ward whose nurses chose these rows, or nothing where a row is None."""
    nurses = [
        {"id": name} | ({"chosen": cells(row)} if row else {}) | extras.get(name, {})
        for name, row in rows.items()
    ]
    contracts = [{"id": "All", "rules": [RULE, *rules]}]
    days = max(len(row or "") for row in rows.values())
    return ward(days=days, nurses=nurses, demand=demand, contracts=contracts)


def closed(problem):
    result = solve(problem, time_limit=120, threads=1)
    assert result.score.hard == 0
    assert result.bound == result.score.penalty
    return {name: "".join(cell or "." for cell in row) for name, row in result.roster.items()}


def changes(row, chosen):
    return sum(one != other for one, other in zip(row, chosen, strict=True))


def exactly(count, shift="M", **more):
    return {"shift": shift, "min": count, "max": count} | more


class TestPrices:
    def penalty(self, row, **nurse):
        return score_row(row, RULE, nurse={"chosen": cells("MMMM")} | nurse).penalty

    def test_each_further_change_costs_more(self):
        assert [self.penalty(row) for row in ("MMMM", ".MMM", "..MM", "...M")] == [0, 100, 225, 375]

    def test_a_firm_day_costs_more_than_all_the_others(self):
        assert self.penalty(".MMM", firm=[day(0)]) > self.penalty("M...", firm=[day(0)])

    def test_credit_and_past_losses_make_a_change_dearer(self):
        assert self.penalty(".MMM", choice_credit=1) == 150
        assert self.penalty(".MMM", balance={"over_share": {"choices": 3}}) == 250
        assert self.penalty(".MMM", balance={"over_share": {"choices": -3}}) == 100

    def test_choices_cost_nothing_without_the_rule(self):
        assert score_row("....", nurse={"chosen": cells("MMMM")}).penalty == 0


class TestClosing:
    def test_rows_that_fit_are_kept(self):
        rows = {"Ann": "MM..", "Bo": "..MM"}
        assert closed(choosing(rows, [exactly(1)])) == rows

    def test_the_changes_are_few_and_shared_evenly(self):
        rows = dict.fromkeys(("Ann", "Bo", "Cy"), "MMMMMM")
        result = closed(choosing(rows, [exactly(2)]))
        assert [changes(result[name], rows[name]) for name in rows] == [2, 2, 2]

    def test_a_firm_day_is_spared_even_if_one_colleague_loses_all(self):
        firm = {"firm": [day(0), day(1), day(2)]}
        problem = choosing({"Ann": "...", "Bo": "..."}, [exactly(1)], Ann=firm)
        assert closed(problem) == {"Ann": "...", "Bo": "MMM"}

    def test_cover_comes_before_a_firm_day_and_a_must_before_both(self):
        firm = {"firm": [day(0), day(1)]}
        assert closed(choosing({"Ann": ".."}, [exactly(1)], Ann=firm)) == {"Ann": "MM"}
        assert closed(choosing({"Ann": "NM"}, [], [REST], Ann=firm))["Ann"] != "NM"

    @pytest.mark.parametrize("spared", ["Ann", "Bo"])
    def test_whoever_lost_most_lately_is_spared(self, spared):
        lost = {spared: {"balance": {"over_share": {"choices": 2}}}}
        assert closed(choosing({"Ann": "M", "Bo": "M"}, [exactly(1)], **lost))[spared] == "M"

    def test_someone_who_chose_nothing_carries_only_a_fair_share_of_nights(self):
        rows = {"Ann": "......", "Bo": "......", "Cy": None}
        assert closed(choosing(rows, [exactly(1, "N")]))["Cy"].count("N") == 2

    def test_someone_who_chose_the_nights_keeps_them_all(self):
        rows = {"Ann": "NNNNNN", "Bo": "......", "Cy": None}
        assert closed(choosing(rows, [exactly(1, "N")]))["Ann"] == "NNNNNN"

    def test_a_row_may_leave_its_hours_a_shift_out_and_no_more(self):
        hours = {"rule": "target_hours", "hours": 28, "weight": 1, "balance_step": 14}
        for row, owed, shifts in (("MMM....", 0, 3), ("M......", 0, 3), ("MMM....", -14, 5)):
            ann = {"balance": {"hours": owed}}
            problem = choosing({"Ann": row}, [], [hours], Ann=ann)
            problem = problem.model_copy(update={"shifts": problem.shifts[:1]})
            assert closed(problem)["Ann"].count("M") == shifts

    def test_whoever_owes_nights_cannot_go_on_choosing_none(self):
        owing = {"balance": {"over_share": {"nights": -3}}}
        problem = choosing({"Ann": "NNNNNN", "Bo": "......"}, [exactly(1, "N")], Bo=owing)
        assert closed(problem)["Bo"].count("N") >= 3

    def test_what_each_lost_above_the_mean_is_carried_forward(self):
        model = Model(choosing({"Ann": "MM", "Bo": "MM", "Cy": None}, []))
        grid = model.to_grid({"Ann": cells(".."), "Bo": cells("MM"), "Cy": cells("..")})
        carried = carried_forward(model, grid)
        assert [carried[name].get("choices") for name in ("Ann", "Bo", "Cy")] == [1, -1, None]


@pytest.mark.parametrize(
    ("given", "place"),
    [
        ({"chosen": ["M", "X"]}, r"nurses\[0\].chosen\[1\]"),
        ({"chosen": ["M"] * 15}, "more cells than the roster has days"),
        ({"firm": [day(14)]}, r"nurses\[0\].firm\[0\]"),
    ],
)
def test_a_bad_choice_is_refused_with_its_place(given, place):
    with pytest.raises(InputError, match=place):
        score(ward(nurses=[{"id": "Ann"} | given]), {"Ann": [""] * 14})


class TestOneRow:
    def judge(self, *rules, **nurse):
        self.model = Model(ward(days=7, nurses=[{"id": "Ann", "rules": [REST, *rules]} | nurse]))
        return RowJudge(self.model, 0)

    def row(self, letters):
        """A question mark is a day that is not yet decided."""
        (duties,) = self.model.to_grid({"Ann": cells(letters.replace("?", "."))})
        return [None if c == "?" else duty for c, duty in zip(letters, duties, strict=True)]

    def test_a_must_is_judged_against_the_days_before(self):
        judge = self.judge(history=["N"])
        assert [v.rule for v in judge.broken_musts(self.row("M??????"))] == ["rest_hours"]

    def test_what_an_open_day_could_mend_is_not_yet_broken(self):
        judge = self.judge({"rule": "shift_count", "least": 2, "hard": True})
        assert not judge.broken_musts(self.row("M??????"))
        assert judge.broken_musts(self.row("M......"))

    def test_a_suggestion_is_legal_and_keeps_what_was_decided(self):
        judge = self.judge({"rule": "shift_count", "least": 5, "most": 5, "hard": True})
        given = self.row("N?.????")
        row = judge.completed(given, seed=1)
        assert (row[0], row[2], judge.cost(row).broken) == (given[0], 0, 0)
        assert judge.completed(self.row("NM?????"), seed=1) is None


def test_a_move_helps_only_if_it_fills_a_gap_and_breaks_no_must():
    demand = [{"shift": "M", "min": 1, "dates": [day(1), day(3)]}]
    model = Model(choosing({"Ann": "N..."}, demand, [REST]))
    tally = Tally(model, model.to_grid({"Ann": cells("N...")}))
    morning = min(model.duties.named("M"))
    assert [move.day for move in tally.helpful_moves(RowJudge(model, 0), [morning], [1, 2, 3])] == [
        3
    ]


def test_choices_without_the_rule_get_a_warning():
    (warning,) = problem_warnings(Model(ward(nurses=[{"id": "Ann", "chosen": ["M"]}])))
    assert "own_choices" in warning
    assert not problem_warnings(Model(choosing({"Ann": "M"}, [])))

"""Swaps: what a nurse is offered, and what becomes of one that is asked for."""

import datetime as dt
import random
import re

import pytest
from django.urls import reverse

from roster_app.models import Ward
from roster_app.models.live import Swap
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from roster_app.services.swaps.exchanges import Exchanges
from solver.explain import swap_change
from solver.scoring import score_grid
from tests.app.conftest import make_senior, text
from tests.app.live_scenes import (
    account,
    ask,
    call_in_sick,
    choices,
    choices_url,
    draft_rows,
    live_rows,
    needs,
    press,
    running_ward,
    set_clock,
    told,
)
from tests.app.scenes import add_leave, day, lend, post_of, publish, roster_of, write


@pytest.fixture
def ward():
    return running_ward(Ann="..E", Bo="....L", Cy=".N", Di="..L")


@pytest.fixture
def ann(ward):
    return account(ward, "Ann")


@pytest.fixture
def bo(ward):
    return account(ward, "Bo")


def state(swap):
    return Swap.objects.get(pk=swap.pk).present_state


class TestChoices:
    def test_the_same_day_another_day_or_giving_it_away(self, ward, ann):
        # Cy can take the early only by giving up the night before it.
        assert set(choices(ann, ward, "Ann", 2)) == {("Di", 2), ("Bo", 4), ("Bo", None), ("Cy", 1)}

    def test_nobody_learns_why_a_colleague_is_missing(self, ward, ann, head):
        add_leave(head, ward, "SL", 2, 2, name="Bo")
        assert not re.search(r"\bBo\b", text(ann.get(choices_url(ward, "Ann", 2))))

    def test_cover_keeps_its_skills(self, ward, ann):
        make_senior(post_of(ward))
        make_senior(post_of(ward, "Di"))
        needs(ward, "E", 2, skill=ward.skills.get(name="senior"))
        assert set(choices(ann, ward, "Ann", 2)) == {("Di", 2)}

    def test_a_role_goes_only_to_someone_who_holds_it(self):
        nurses = [{"id": n, "skills": ["Lead"] * (n != "Cy")} for n in ("Ann", "Bo", "Cy")]
        demand = [{"shift": "E", "role": "Lead", "min": 1}]
        ward = running_ward(nurses=nurses, demand=demand, Ann="E")
        ann, bo = account(ward, "Ann"), account(ward, "Bo")
        Ward.objects.update(swaps_need_approval=False)
        assert set(choices(ann, ward, "Ann", 0)) == {("Bo", None)}
        press(bo, "my_swaps", accept=ask(ann, ward, "Ann", 0, ("Bo", None)).pk)
        assert (live_rows(ward)["Bo"], roster_of(ward).is_draft) == ("E/Lead", False)

    def test_a_shift_on_another_ward_counts_for_rest(self, ward, ann, admin):
        hazel = running_ward("Hazel", Ed="")
        needs(hazel, "N", 1)
        lend(admin, roster_of(hazel), post_of(ward, "Bo").person, [1])
        assert set(choices(ann, ward, "Ann", 2)) == {("Di", 2), ("Cy", 1)}

    def test_a_broken_rule_stands_in_nobodys_way_but_pays_for_no_other(self):
        ward = running_ward(Ann="..E......NE", Bo="......NE", Cy=".....E")
        ann = account(ward, "Ann")
        assert ("Bo", None) in choices(ann, ward, "Ann", 2)
        publish(ward, 0, Ann="....N....NE")
        assert ("Cy", 5) in choices(ann, ward, "Ann", 4)
        assert ("Cy", 5) not in choices(ann, ward, "Ann", 10)

    def test_rest_goes_by_the_published_times_of_a_shift_shortened_since(self):
        ward = running_ward(Ann="..E", Bo=".L")
        with audited_change(ward, None):
            ward.shifts.filter(key="L").update(end=dt.time(18))
        assert ("Bo", None) not in choices(account(ward, "Ann"), ward, "Ann", 2)

    def test_both_halves_are_checked_together_across_rosters(self):
        pairs = {"rule": "consecutive_days_off", "least": 2, "hard": True}
        ward = running_ward(rules=[pairs], Ann="." * 12 + "EE", Bo="")
        publish(ward, 1, Ann="", Bo="E..E")
        # With the 14th, Ann would have the 13th as a single day off.
        ann, bo = account(ward, "Ann"), account(ward, "Bo")
        assert set(choices(ann, ward, "Ann", 13)) == {("Bo", None), ("Bo", 17)}
        Ward.objects.update(swaps_need_approval=False)
        press(bo, "my_swaps", accept=ask(ann, ward, "Ann", 13, ("Bo", 17)).pk)
        assert (live_rows(ward)["Bo"], live_rows(ward, 1)) == (
            "." * 13 + "E",
            {"Ann": "...E", "Bo": "E"},
        )

    def test_they_are_exactly_those_that_the_scorer_finds_legal(self):
        rules = [
            {"rule": "consecutive_days", "most": 3, "hard": True},
            {"rule": "shift_count", "least": 6, "most": 7, "hard": True},
            {"rule": "weekly_rest", "hours": 35, "hard": True},
        ]
        generator, blocks = random.Random(3), ["EL..", "EEL..", "LN..", "NN..", "L..", "ELN.."]
        rows = ("".join(generator.choices(blocks, k=5))[:14] for _try in range(200))
        fitting = (row for row in rows if row.count(".") in (7, 8))
        ward = running_ward(rules=rules, **{f"N{n}": next(fitting) for n in range(7)})
        scored = ScoredRoster(roster_of(ward))
        grid, posts = scored.grid, scored.compiled.nurses

        def is_legal(other, days):
            after = [list(row) for row in grid]
            for (nurse, number), duty in swap_change(grid, 0, other, days).items():
                after[nurse][number] = duty
            return not score_grid(scored.model, after).hard

        assert scored.score.hard == 0
        counts = []
        for first in (number for number, duty in enumerate(grid[0]) if duty):
            tried = [(o, None) for o in range(1, 7) if grid[o][first] != grid[0][first]]
            tried += [
                (o, second)
                for o in range(1, 7)
                for second in range(14)
                if grid[o][second] and not (grid[o][first] or grid[0][second])
            ]
            legal = {
                (posts[o], None if second is None else day(ward, second))
                for o, second in tried
                if is_legal(o, [first] if second is None else [first, second])
            }
            found = Exchanges(posts[0], day(ward, first)).with_anyone()
            assert {(e.colleague, e.other_date) for e in found} == legal
            counts.append((len(legal), len(tried)))
        assert 0 < sum(legal for legal, _ in counts) < sum(tried for _, tried in counts) / 2


class TestAsking:
    def test_the_head_nurse_sees_the_hours_and_approves(self, ward, ann, bo, head):
        swap = ask(ann, ward, "Ann", 2, ("Bo", None))
        assert "Ann asks you to take a shift" in told(bo)[-1]
        assert "no longer possible" in press(ann, "my_swaps", accept=swap.pk)
        assert "waits for the head nurse" in press(bo, "my_swaps", accept=swap.pk)
        assert "Ann would like to swap with Bo" in text(head.get(reverse("today")))
        (shown,) = head.get(reverse("ward_swaps", args=[ward.pk])).context["waiting"]
        assert [(e.nurse.name, e.before, e.after) for e in shown["hours"]] == [
            ("Ann", 8, 0),
            ("Bo", 8, 16),
        ]
        assert roster_of(ward).published.number == 1
        press(head, "ward_swaps", ward.pk, approve=swap.pk)
        assert "answered already" in press(head, "ward_swaps", ward.pk, approve=swap.pk)
        assert (live_rows(ward)["Bo"], draft_rows(ward)["Bo"]) == ("..E.L", "..E.L")
        assert roster_of(ward).published.amendment.cause == "swap"
        assert all("has gone through" in told(client)[-1] for client in (ann, bo))

    def test_it_goes_through_by_itself_where_the_ward_allows_and_ends_the_rivals(
        self, ward, ann, bo, head
    ):
        press(head, "ward_swaps", ward.pk, approval="not_needed")
        di = account(ward, "Di")
        swap, rival = (ask(ann, ward, "Ann", 2, choice) for choice in (("Bo", 4), ("Di", 2)))
        assert ask(ann, ward, "Ann", 2, ("Di", 2)) == rival
        assert "Swapped" in press(bo, "my_swaps", accept=swap.pk)
        assert (live_rows(ward)["Ann"], live_rows(ward)["Bo"]) == ("....L", "..E")
        assert (state(rival), "no longer possible" in told(di)[-1]) == ("lapsed", True)

    def test_it_never_overrules_the_draft_by_itself(self, ward, ann, bo, head):
        Ward.objects.update(swaps_need_approval=False)
        swap = ask(ann, ward, "Ann", 2, ("Bo", 4))
        write(ward, 0, Bo="..N")
        press(bo, "my_swaps", accept=swap.pk)
        assert state(swap) == "agreed"
        assert "changed or locked in the draft" in press(head, "ward_swaps", ward.pk)

    def test_the_head_nurse_asks_a_colleague_who_has_no_account(self, ward, ann, head):
        swap = ask(ann, ward, "Ann", 2, ("Bo", 4))
        assert "Bo has no account" in press(head, "ward_swaps", ward.pk)
        press(head, "ward_swaps", ward.pk, refuse=swap.pk)
        assert "was not approved" in told(ann)[-1]

    def test_declining_and_withdrawing(self, ward, ann, bo):
        press(bo, "my_swaps", decline=ask(ann, ward, "Ann", 2, ("Bo", 4)).pk)
        assert "Bo has declined" in told(ann)[-1]
        swap = ask(ann, ward, "Ann", 2, ("Bo", 4))
        press(ann, "my_swaps", withdraw=swap.pk)
        assert "has been withdrawn" in press(bo, "my_swaps", accept=swap.pk)

    def test_nobody_asks_for_what_they_have_not_seen(self, ward, ann):
        key = choices(ann, ward, "Ann", 2)["Bo", 4].key
        publish(ward, 0, Bo="....N")
        for sent in (key, "", "9" * 40 + "/x"):
            answer = ann.post(choices_url(ward, "Ann", 2), {"exchange": sent}, follow=True)
            assert "no longer possible" in text(answer)
        assert "no published shift" in text(ann.get(choices_url(ward, "Ann", 3), follow=True))
        assert not Swap.objects.exists()


class TestLapsing:
    @pytest.fixture
    def swap(self, ward, ann, bo):
        return ask(ann, ward, "Ann", 2, ("Bo", 4))

    def test_it_is_checked_again_at_the_last_step(self, ward, swap, bo, head):
        press(bo, "my_swaps", accept=swap.pk)
        publish(ward, 0, Bo=".N")
        assert state(swap) == "agreed"
        assert "would now break a must" in press(head, "ward_swaps", ward.pk)
        assert "no longer possible" in press(head, "ward_swaps", ward.pk, approve=swap.pk)
        assert (state(swap), live_rows(ward)["Ann"]) == ("lapsed", "..E")

    def test_when_a_cell_changes_without_saying_why(self, ward, swap, ann, head):
        call_in_sick(head, ward, "Bo", 4)
        assert state(swap) == "lapsed"
        assert told(ann)[-1].endswith("is no longer possible.")

    def test_when_the_roster_is_withdrawn(self, ward, swap, head):
        versions.withdraw(roster_of(ward), head.user, 1, "A mistake")
        assert state(swap) == "lapsed"

    def test_when_the_shift_starts(self, ward, swap, ann, bo, monkeypatch):
        set_clock(monkeypatch, ward, 2, 6)
        for client in (ann, bo):
            client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
        assert "no longer possible" in press(bo, "my_swaps", accept=swap.pk)
        assert "has begun" in text(ann.get(choices_url(ward, "Ann", 2), follow=True))

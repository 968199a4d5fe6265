"""Swapping or giving away several days in one request."""

import pytest

from roster_app.models import Ward
from roster_app.models.live import Swap
from tests.app.conftest import text
from tests.app.live_scenes import (
    account,
    call_in_sick,
    choices_url,
    live_rows,
    press,
    running_ward,
    told,
)
from tests.app.scenes import day, publish

BLOCKS = {"rule": "consecutive_shifts", "shift": "N", "least": 3, "hard": True}


@pytest.fixture
def ward():
    ward = running_ward(rules=[BLOCKS], Ann=".NNN", Bo="........NNN", Cy=".EE..LL")
    Ward.objects.update(swaps_need_approval=False)
    return ward


@pytest.fixture
def ann(ward):
    return account(ward, "Ann")


def shown(client, ward, name, first, days):
    return client.get(choices_url(ward, name, first), {"days": days}).context


def offered(client, ward, name, first, days):
    """By the colleague and the number of the first day taken in return, or None for a gift."""
    page = shown(client, ward, name, first, days)
    later = (exchange for _date, own in page["other_days"] for exchange in own)
    return {
        (e.colleague.name, (e.takes[0].date - ward.first_start).days if e.takes else None): e
        for e in (*page["same_day"], *page["takers"], *later)
    }


def ask(client, ward, name, first, days, choice):
    key = offered(client, ward, name, first, days)[choice].key
    client.post(f"{choices_url(ward, name, first)}?days={days}", {"exchange": key})
    return Swap.objects.latest("pk")


def test_nights_that_come_in_blocks_can_be_swapped_only_whole(ward, ann):
    assert not offered(ann, ward, "Ann", 2, 1)
    spans = [span for span, _label in shown(ann, ward, "Ann", 2, 1)["spans"]]
    assert spans[-1] == [day(ward, number) for number in (1, 2, 3)]
    assert set(offered(ann, ward, "Ann", 1, 3)) == {("Bo", None), ("Bo", 8), ("Cy", 1)}


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        (("Bo", 8), {"Ann": "........NNN", "Bo": ".NNN"}),
        (("Bo", None), {"Ann": "", "Bo": ".NNN....NNN"}),
        (("Cy", 1), {"Ann": ".EE", "Cy": ".NNN.LL"}),
    ],
)
def test_one_answer_moves_the_whole_run(ward, ann, choice, rows):
    colleague = account(ward, choice[0])
    swap = ask(ann, ward, "Ann", 1, 3, choice)
    assert "the shifts of" in told(colleague)[0]
    press(colleague, "my_swaps", accept=swap.pk)
    assert rows.items() <= live_rows(ward).items()


def test_a_weekend_is_offered_as_one(ward):
    spans = shown(account(ward, "Cy"), ward, "Cy", 6, 1)["spans"]
    assert [day(ward, 5), day(ward, 6)] in [span for span, _label in spans]


def test_a_run_over_the_end_of_a_roster_changes_both(ward, ann):
    publish(ward, 0, Ann="." * 12 + "NN", Bo="." * 14)
    publish(ward, 1, Ann="N")
    bo = account(ward, "Bo")
    assert not offered(ann, ward, "Ann", 12, 2)
    press(bo, "my_swaps", accept=ask(ann, ward, "Ann", 12, 3, ("Bo", None)).pk)
    assert [live_rows(ward, number)["Bo"] for number in (0, 1)] == ["." * 12 + "NN", "N"]
    assert [live_rows(ward, number)["Ann"] for number in (0, 1)] == ["", ""]


def test_it_lapses_when_any_of_its_days_changes(ward, ann, head):
    account(ward, "Bo")
    swap = ask(ann, ward, "Ann", 1, 3, ("Bo", 8))
    call_in_sick(head, ward, "Bo", 10)
    assert Swap.objects.get(pk=swap.pk).present_state == Swap.State.LAPSED


@pytest.mark.parametrize(("days", "said"), [(4, "no published shift"), (9999, "7 days at most")])
def test_a_run_must_be_worked_throughout_and_be_short(ward, ann, days, said):
    assert said in text(ann.get(choices_url(ward, "Ann", 1), {"days": days}, follow=True))

"""A roster that cannot be made, a sick call, a swap, and the price of an alternative."""

import pytest
from django.urls import reverse

from roster_app.models import Job, Role
from roster_app.services.drafts import periods
from roster_app.services.optimisation import runner
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import edit, fresh, make_ward, optimised, published, rows, signed_in, text


def act(client, roster, name, /, **values):
    response = client.post(reverse(name, args=[roster.pk]), values, follow=True)
    for job in Job.objects.filter(state="queued"):
        runner.run_job(job.pk)
    return text(response)


@pytest.mark.parametrize("kind", ["unlock", "bank", "extra_shift", "lower_demand"])
def test_each_kind_of_fix_makes_the_roster_legal_and_can_be_undone(kind):
    """Two nurses may work six shifts each, and one is locked out of two days; 12 are needed."""
    rules = [{"rule": "shift_count", "most": 6, "hard": True}]
    demand = [
        {"shift": "M", "min": 1},
        {"shift": "E", "min": 1, "weekdays": ["mon", "tue", "wed", "thu", "fri"]},
    ]
    ward = make_ward(
        nurses=2, days=7, contracts=[{"id": "Standard", "rules": rules}], demand=demand
    )
    roster, head = (
        periods.create_roster(ward, ward.first_start, None),
        signed_in("head", ward, Role.HEAD_NURSE),
    )
    edit(head, roster, (0, 5, {"locked": True}), (0, 6, {"locked": True}))
    (conflict,) = optimised(roster, head.user, look_ahead=False).outcome["conflicts"]
    assert "needs 12 shifts of the nurses; they can work 11" in text(
        head.get(roster.get_absolute_url())
    )
    act(
        head,
        roster,
        "fix",
        conflict=0,
        number=[fix["kind"] for fix in conflict["fixes"]].index(kind),
    )
    assert ScoredRoster(fresh(roster)).score.hard == 0

    steps = roster.undo_entries.count() - 2
    for _ in range(steps):
        act(head, roster, "undo")
    assert ScoredRoster(fresh(roster)).shortages
    for _ in range(steps):
        act(head, roster, "redo")
    assert ScoredRoster(fresh(roster)).score.hard == 0
    assert "out of date" in act(head, roster, "fix", conflict=0, number=0)


def test_an_open_shift_goes_to_a_bank_nurse_whom_the_optimiser_leaves_alone(ward, roster, head):
    shifts = ["0/M/None/None", "1/M/None/None"]
    assert "one of these shifts a day" in act(
        head, roster, "open_shifts", name="Zoe", shifts=[shifts[0], "0/E/None/None"]
    )
    act(head, roster, "open_shifts", name="Zoe", shifts=shifts)
    published(roster)
    assert (rows(roster)[-1], fresh(roster).published.snapshot["nurses"][-1]["name"]) == (
        "MM" + "." * 12,
        "Zoe",
    )
    assert len(rows(periods.create_roster(ward, periods.next_period(ward).start, None))) == 8


def test_an_answer_changes_nothing_until_it_is_applied_and_not_once_it_is_stale(ward, roster, head):
    optimised(roster)
    before = rows(roster)
    question = {
        "nurse_id": ward.nurses.all()[0].pk,
        "day": len(before[0].rstrip(".")) - 1,
        "duty": "",
    }
    act(head, roster, "why", **question)
    assert (rows(roster), "Giving N0" in text(head.get(roster.get_absolute_url()))) == (
        before,
        True,
    )
    edit(head, roster, (1, 0, {"note": "Changed"}))
    assert "ask again" in act(head, roster, "review", verdict="apply")
    act(head, roster, "why", **question)
    act(head, roster, "review", verdict="apply")
    assert (rows(roster)[0][question["day"]], ScoredRoster(fresh(roster)).score.hard) == (".", 0)


def test_why_a_request_is_not_met(ward, roster, head):
    asked = [
        nurse.requests.create(date=roster.dates[3], weight=5 + n)
        for n, nurse in enumerate(ward.nurses.all())
    ]
    optimised(roster)
    act(head, roster, "why", nurse_id=asked[0].nurse_id, day=3, request_id=asked[0].pk)
    answer = Job.objects.latest("pk").outcome["answer"]
    assert "off costs 3 more: N3 loses a request" in answer


def test_a_swap_is_checked_before_it_is_made(ward, roster, head):
    edit(head, roster, (0, 0, {"duty": "N"}), (1, 1, {"duty": "M"}))
    first, second = (nurse.pk for nurse in ward.nurses.all()[:2])
    address = f"{reverse('swap', args=[roster.pk])}?one={first}&other={second}&days=1"
    assert "N0 goes from Night to Morning" in text(head.get(address))
    assert "has changed since" in text(head.post(address, {"revision": 0}))
    head.post(address, {"revision": 1})
    assert rows(roster)[0][:2] == "NM"

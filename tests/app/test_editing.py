"""A head nurse starts a roster and changes its cells."""

import datetime as dt
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Request, Role
from roster_app.models.applied import AppliedRequest
from roster_app.services.drafts import periods
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import edit, fresh, make_ward, optimised, published, rows, signed_in, text
from tests.support import clock


def act(client, roster, name, /, **values):
    return client.post(reverse(name, args=[roster.pk]), values)


def test_the_next_roster_is_one_click_and_starts_from_what_was_published(ward, roster, head):
    published(roster)
    live = rows(roster)
    edit(head, roster, (0, 13, {"duty": "M" if live[0][13] == "." else ""}))
    start = {"start": roster.end + dt.timedelta(1)}
    first, second = (head.post(reverse("rosters", args=[ward.pk]), start) for _ in range(2))
    assert first.url == second.url == ward.rosters.last().get_absolute_url()
    nurses = ScoredRoster(fresh(ward.rosters.last())).model.problem.nurses
    assert ["".join(cell or "." for cell in nurse.history) for nurse in nurses] == live


def test_calendar_months(ward):
    ward.roster_days, ward.first_start = None, dt.date(2032, 2, 1)
    assert periods.create_roster(ward, ward.first_start, None).days == 29
    assert periods.next_period(ward).period == "1–31 Mar 2032"


def test_an_edit_is_scored_at_once_and_sends_only_what_changed(roster, head):
    edit(head, roster, (0, 0, {"duty": "m"}))
    seen = " ".join(re.findall(r'data-digest="(\w+)"', text(head.get(roster.get_absolute_url()))))
    answer = text(edit(head, roster, (0, 1, {"duty": "E"}), seen=seen))
    assert rows(roster)[0] == "ME............"
    assert answer.count('id="nurse-') == 1
    assert "goes from Morning to Evening" in answer
    assert "Penalty 810" in answer


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((1, 0, {"duty": "X"}), "“X” is not a shift; the shifts are M, E and N"),
        ((1, 0, {"duty": "M+E"}), "this ward allows 1"),
        ((1, 14, {"duty": "M"}), "not in this roster"),
        ((1, 0, {"locked": "yes"}), "locked: the value should be a valid boolean"),
        ((1, 0, {"note": "x" * 201}), "length should be at most 200"),
    ],
)
def test_one_wrong_cell_changes_nothing(roster, head, change, message):
    response = edit(head, roster, (0, 0, {"duty": "M"}), change)
    assert (response.status_code, roster.cells.count()) == (400, 0)
    assert message in text(response)


def test_two_people_both_succeed_on_different_cells_and_the_later_is_told_on_the_same(
    roster, head, colleague
):
    edit(head, roster, (0, 0, {"duty": "M", "was": ""}))
    answer = edit(
        colleague, roster, (0, 0, {"duty": "N", "was": ""}), (1, 0, {"duty": "E", "was": ""})
    )
    assert [row[0] for row in rows(roster)[:2]] == ["M", "E"]
    assert "Someone else had just changed N0" in text(answer)


def test_undo_and_redo_are_personal_and_spare_what_a_colleague_has_changed_since(
    roster, head, colleague
):
    edit(head, roster, (0, 0, {"duty": "M"}))
    edit(head, roster, (0, 1, {"duty": "M"}), (0, 2, {"duty": "M"}))
    edit(colleague, roster, (0, 2, {"duty": "E"}))
    assert "having changed since: 1 cell" in text(act(head, roster, "undo"))
    assert rows(roster)[0][:3] == "M.E"
    act(head, roster, "undo")
    act(head, roster, "redo")
    assert rows(roster)[0][:3] == "M.E"
    edit(head, roster, (0, 5, {"duty": "N"}))
    act(head, roster, "redo")
    assert rows(roster)[0][:6] == "M.E..N"


def test_a_request_that_is_sent_again_takes_effect_once(roster, head, colleague):
    for day in range(3):
        edit(head, roster, (0, day, {"duty": "M"}))
    edit(colleague, roster, (0, 2, {"duty": "E"}), once="a")
    answers = [text(act(head, roster, "undo", once="a")) for _again in range(3)]
    assert rows(roster)[0][:3] == "MME"
    assert all("having changed since: 1 cell" in answer for answer in answers)
    act(head, roster, "undo", once="b")
    act(head, roster, "undo", once="b")
    assert rows(roster)[0][:3] == "M.E"
    asked = {"nurse": roster.ward.nurses.first().pk, "want": "off", "strictness": "high"}
    for _again in range(2):
        act(head, roster, "add_wish", once="c", date=roster.end, **asked)
    assert Request.objects.count() == 1


def test_a_refused_request_is_refused_again_and_old_ids_are_forgotten(roster, head):
    for once in ("a", "a", "x" * 65, "\0"):
        assert edit(head, roster, (0, 0, {"duty": "X"}), once=once).status_code == 400
    edit(head, roster, (0, 0, {"duty": "M"}), once="b")
    AppliedRequest.objects.update(at=timezone.now() - dt.timedelta(8))
    edit(head, roster, (0, 1, {"duty": "M"}), once="c")
    assert [applied.request_id for applied in AppliedRequest.objects.all()] == ["c"]


def test_the_picker_says_what_each_choice_costs_and_breaks(roster, head):
    edit(head, roster, (0, 3, {"duty": "M"}), (0, 4, {"duty": "M"}))
    response = head.get(reverse("picker", args=[roster.pk, roster.ward.nurses.all()[0].pk, 5]))
    choices = {choice["name"]: choice for choice in response.context["choices"]}
    assert [choices[name]["penalty"] for name in ("off", "Morning", "Evening")] == [0, 0, 10]
    assert choices["Morning"]["breaks"] == []
    assert "goes from Morning to Night" in " ".join(choices["Night"]["breaks"])


def test_leave_and_requests_are_entered_from_a_cell(ward, roster, head):
    who, day = ward.nurses.all()[0].pk, roster.start
    sick = ward.leave_kinds.get(code="SL").pk
    assert ">SL</td>" in text(
        act(head, roster, "add_wish", nurse=who, kind=sick, first=day, last=day)
    )
    asked = act(
        head,
        roster,
        "add_wish",
        nurse=who,
        want="on",
        target="E",
        date=roster.end,
        strictness="high",
    )
    assert "asked: Evening (not met)" in text(asked)
    refused = act(head, roster, "add_wish", nurse=who, kind=sick, first=roster.end, last=day)
    assert (refused.status_code, "The last day is before the first" in text(refused)) == (400, True)


def test_what_people_type_stays_text(ward, roster, head):
    name = "<script>alert(1)</script>"
    ward.nurses.filter(name="N0").update(name=name)
    ward.shifts.filter(key="M").update(name=name)
    edit(head, roster, (0, 0, {"duty": "M", "note": name}))
    pages = [reverse(page, args=[roster.pk]) for page in ("roster", "fairness", "publish")]
    pages += [
        reverse("picker", args=[roster.pk, ward.nurses.all()[0].pk, 0]),
        reverse("calendar", args=[ward.pk]),
    ]
    for response in (*map(head.get, pages), act(head, roster, "refresh")):
        assert "&lt;script&gt;" in text(response)
        assert name not in text(response)
        assert "script-src 'self';" in response["Content-Security-Policy"]


def test_the_number_of_queries_does_not_grow_with_the_nurses():
    def queries(nurses):
        ward = make_ward(f"Ward of {nurses}", nurses)
        roster, head = (
            periods.create_roster(ward, ward.first_start, None),
            signed_in(ward.name, ward, Role.HEAD_NURSE),
        )
        with CaptureQueriesContext(connection) as made:
            head.get(roster.get_absolute_url())
            edit(head, roster, (0, 0, {"duty": "M"}))
        return len(made)

    assert queries(4) == queries(60)


def test_past_days_are_locked_on_their_own_and_their_breaches_are_only_notes():
    ward = make_ward(weeks_ahead=-1)
    # With more days left, making up the number of shifts would break other rules.
    friday = ward.first_start + dt.timedelta(11)
    clock.set_to(dt.datetime.combine(friday, dt.time(9), ward.zone))
    roster, head = (
        periods.create_roster(ward, ward.first_start, None),
        signed_in("head", ward, Role.HEAD_NURSE),
    )
    edit(head, roster, (0, 1, {"duty": "N"}), (0, 2, {"duty": "M"}))
    optimised(roster)
    scored = ScoredRoster(fresh(roster))
    assert [row[:7] for row in rows(roster)] == [".NM....", *["......."] * 7]
    assert scored.score.hard == 0
    assert {"cover", "night_block"} <= {note.rule for note in scored.excused}

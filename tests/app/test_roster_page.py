"""What the roster page and the wall sheet show."""

import html
import re

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from roster_app.grid.counts import counted
from roster_app.grid.outcome import outcome_lines
from roster_app.grid.roles import role_marks
from roster_app.models import Job, Status
from roster_app.services.problems.summary import Summary
from solver.scoring import Violation
from tests.app.conftest import api, edit, make_ward, publish_rows, text

HOURS = {"rule": "target_hours", "hours": 14, "weight": 1}
SKILLS = {"Ann": ["Registered", "In charge"], "Bo": ["Registered"], "Cy": ["Assistant"]}


@pytest.fixture
def ward():
    """Each Morning, of 7 hours, needs one in charge, one registered and one assistant."""
    nurses = [{"id": name, "skills": skills} for name, skills in SKILLS.items()]
    kinds = ({"role": "In charge"}, {"skill": "Registered"}, {"skill": "Assistant"})
    demand = [{"shift": "M", "min": 1, "weekdays": ["mon", "tue"], **kind} for kind in kinds]
    contracts = [{"id": "Standard", "rules": [HOURS]}]
    return make_ward(nurses=nurses, days=7, demand=demand, contracts=contracts)


def write(client, roster, *rows):
    changes = [
        (n, day, {"duty": duty}) for n, row in enumerate(rows) for day, duty in enumerate(row)
    ]
    assert edit(client, roster, *changes).status_code == 200
    return client.get(roster.get_absolute_url())


def lines(response):
    """The texts of each row of a page's table, by its first."""
    cells = [
        [html.unescape(strip_tags(cell)).strip() for cell in re.findall(r"<t[hd].*?</t[hd]>", row)]
        for row in re.findall(r"<tr.*?</tr>", text(response))
    ]
    return {row[0]: row[1:] for row in cells}


def test_cover_is_a_line_a_shift_and_a_skill_shows_by_itself_only_where_it_is_short(roster, head):
    def wrong(response):
        cover = [line.context for line in response.context["page"].cover]
        return [line["skill"] for line in cover if line["is_wrong"]]

    assert wrong(head.get(roster.get_absolute_url())) == []
    response = write(head, roster, ["M/In charge"] * 2, ["M"], ["M"])
    shown = lines(response)
    assert shown["Morning"][:3] == ["3", "1/2", ""]
    assert shown["Morning, Registered"][:2] == ["2/1", "1/1"]
    assert shown["Morning, Assistant"][:2] == ["1/1", "0/1"]
    assert wrong(response) == ["", "Assistant"]
    assert text(response).count('data-role="★"') == 2


def test_the_panel_leads_with_open_shifts_and_hours_far_from_contract(roster, head):
    response = write(head, roster, ["M/In charge"] * 2, "MMM", "M")
    page = response.context["page"]
    urgent = {g.context["title"]: g.context["items"] for g in page.urgent if g.context["items"]}
    assert list(urgent) == ["Unfilled shifts", "Far from their hours"]
    far = [item.sentence for item in urgent["Far from their hours"]]
    assert far == ["Bo is 7 h over", "Cy is 7 h under"]
    assert page.count.context["count"] == 3
    assert [lines(response)[name][-1] for name in SKILLS] == ["14/14", "21/14 +7", "7/14 −7"]
    assert text(response).count("hours far") == 2
    assert text(write(head, roster, [], ["M", "M", ""], "MM")).count("hours far") == 0


def test_a_row_that_is_kept_between_requests_follows_its_locks_notes_and_neighbours(roster, head):
    roster.ward.nurses.get(name="Ann").pairings.create(
        kind="apart", other=roster.ward.nurses.get(name="Bo"), hard=True
    )
    write(head, roster, "M")
    for nurse, change, mark in (
        (0, {"locked": True}, "locked"),
        (0, {"note": "Agreed"}, "note: Agreed"),
        (1, {"duty": "M"}, "breaks a rule"),
    ):
        before = head.get(roster.get_absolute_url()).context["page"].rows[0][1].html
        edit(head, roster, (nurse, 0, change))
        after = head.get(roster.get_absolute_url()).context["page"].rows[0][1].html
        assert (mark in before, mark in after) == (False, True)


def test_a_running_job_shows_its_best_so_far_and_clearing_a_cell_overrules_it(roster, head):
    ann = roster.ward.nurses.get(name="Ann")
    preview = {ann.pk: ["M"] * 3 + [""] * 4}
    roster.jobs.create(options={}, revision=0, state=Job.State.RUNNING, preview=preview)
    response = head.get(roster.get_absolute_url())
    assert ("Best so far" in text(response), lines(response)["Ann"][:3]) == (True, ["M"] * 3)
    edit(head, roster, (0, 1, {"duty": ""}))
    assert lines(head.get(roster.get_absolute_url()))["Ann"][:3] == ["M", "", "M"]


def test_search_longer_is_offered_only_after_a_job_that_may_improve(roster, head):
    job = roster.jobs.create(options={}, revision=0, state=Job.State.DONE)
    for may_improve in (False, True):
        job.outcome = {"seconds": 2, "may_improve": may_improve}
        job.save()
        assert ("Search longer" in text(head.get(roster.get_absolute_url()))) == may_improve
    head.post(reverse("search_longer", args=[roster.pk]))
    assert roster.jobs.get(state=Job.State.QUEUED).options["until_settled"] is False


@pytest.mark.parametrize(
    ("before", "requests"),
    [
        (Summary(False, 2, 0, 44, 38, 20), "3 more requests met: 41 of 44"),
        (Summary(False, 2, 0, 44, 42, 20), "1 request fewer met: 41 of 44"),
        # An empty draft meets every request for a day off.
        (Summary(True, 99, 0, 44, 40, 150), "41 of 44 requests met"),
    ],
)
def test_a_result_is_told_in_peoples_terms(before, requests):
    told = [line.text for line in outcome_lines(Summary(False, 0, 0, 44, 41, 5.5, 0, 0), before)]
    hours = "Everyone is close to their contract's hours"
    assert told == ["All shifts filled", "No rule broken", requests, hours]


def test_hours_that_are_far_off_are_not_told_as_good_news():
    line = outcome_lines(Summary(False, 0, 0, 0, 0, 37.5, 0, 2))[-1]
    assert line == ("2 people are far from their hours, by up to 38 h", "bad")


@pytest.mark.parametrize(
    ("rules", "phrase"),
    [
        (["complete_weekends"] * 3, "3 split weekends"),
        (["requests"], "1 request refused"),
        (["stretch"] * 2, "2 × Long stretch"),
    ],
)
def test_the_panel_leads_with_counts_of_things(rules, phrase):
    breaches = [Violation(rule, "Long stretch", 0, 5, (), (), "") for rule in rules]
    assert counted("Long stretch", breaches) == phrase


def test_several_roles_get_marks_that_tell_them_apart():
    marks = role_marks(["Triage", "In charge", "Trauma", "Tri"], in_charge="In charge")
    assert marks == {"In charge": "★", "Trauma": "Tra", "Tri": "Tri", "Triage": "Tria"}


def test_the_wall_sheet_has_cover_and_says_who_is_away_but_never_why(ward, roster, nurse):
    ann, bo, cy = ward.nurses.all()
    sick, days = ward.leave_kinds.get(code="SL"), roster.dates
    bo.leave.create(kind=sick, first=days[1], last=days[2], note="Influenza")
    ann.leave.create(kind=sick, first=days[4], last=days[4], status=Status.WAITING)
    ann.leave.create(kind=sick, first=days[5], last=days[5], start="09:00", end="11:00")
    cy.supernumerary = True
    cy.save()
    publish_rows(roster, ["M/In charge"], "M", "M")
    for name in ("print", "published"):
        response = nurse.get(reverse(name, args=[roster.pk]))
        shown = lines(response)
        assert shown["Ann"][:7] == ["M★", *[""] * 6]
        assert shown["Bo"][:4] == ["M", "away", "away", ""]
        assert shown["Morning"][:3] == ["2/3", "0/2", ""]
        assert not re.search("Sick|SL<|Influenza", text(response))
    own = nurse.get(reverse("print", args=[roster.pk]), {"nurse": bo.pk})
    assert text(own).count("Away") == 2
    assert not re.search("away|Sick", text(api(ward).get(f"/api/v1/rosters/{roster.pk}/")))

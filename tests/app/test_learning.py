"""Starting a ward from its spreadsheets."""

import datetime as dt

import pytest
from django.urls import reverse
from django.utils import timezone

from benchmarks import patterned_wards
from roster_app.models import Job, Leave, Ward
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import rows, text
from tests.app.previews import LearningPage, Preview
from tests.support.past_rosters import KEY, LINES, past_roster
from tests.support.sheets import in_roman, saved


def monday(weeks):
    today = timezone.localdate()
    return today + dt.timedelta(7 * weeks - today.weekday())


def eight_weeks():
    return {"Willow.csv": past_roster(monday(-3), 28), "before.csv": past_roster(monday(-7), 0)}


def test_two_past_rosters_become_a_ward_with_its_history_and_its_next_roster(admin):
    page = LearningPage(admin, eight_weeks())
    assert not Ward.objects.exists()
    page.untick("Tom Rowan, Band 5").untick("Office, Thursday")
    address = page.confirm()
    ward = Ward.objects.get()
    *history, following = ward.rosters.all()
    assert (ward.name, ward.roster_days, address) == ("Willow", 28, history[-1].get_absolute_url())
    assert [roster.published_id is not None for roster in history] == [True, True]
    assert (following.start, Job.objects.get().roster) == (monday(1), history[-1])
    assert LINES["Bea Alder"][28:] in rows(history[-1])
    assert Leave.objects.filter(kind__code="AL").count() == 2
    problem = build_problem(following).problem
    assert len(problem.nurses) == 10
    assert {demand.grade for demand in problem.demand} == {None, "Band 6"}
    assert not any(demand.max == 0 for demand in problem.demand)
    assert following.get_absolute_url() in text(admin.get(address))


def test_an_unknown_code_is_asked_about_once(admin):
    def renamed(start):
        return [
            ["Q" if cell == "L" else cell for cell in row]
            for row in past_roster(start, 0)[: -len(KEY)]
        ]

    page = LearningPage(admin, {"a.csv": renamed(monday(-3))})
    assert "Please answer 2 more questions" in text(page.send(confirm="").response)
    page.say("Q", kind="shift", name="Twilight", start="15:00", end="23:00").say(
        "OF", kind="same:E"
    )
    page.confirm()
    ward = Ward.objects.get()
    assert sorted(ward.shifts.values_list("letter", "name")) == [
        ("E", "Early"),
        ("N", "Night"),
        ("Q", "Twilight"),
    ]
    assert Preview(admin, ward, renamed(monday(1))).open == []


def test_a_roster_that_lies_ahead_becomes_a_draft(admin):
    LearningPage(admin, {"a.csv": past_roster(monday(2), 0)}).confirm()
    assert [(r.start, r.published_id) for r in Ward.objects.get().rosters.all()] == [
        (monday(2), None),
        (monday(6), None),
    ]


def test_marks_on_the_first_file_serve_the_others_and_the_new_ward(admin):
    def month(title, days):
        return [
            [title],
            ["Who", *map(in_roman, range(1, days + 1))],
            *([name, *line[:days].replace(".", " ")] for name, line in LINES.items()),
        ]

    files = {"a.csv": month("April 2026", 30), "b.csv": month("March 2026", 31), "c.csv": [["x"]]}
    page = LearningPage(admin, files)
    assert page.learning.problem
    page.send(mark="days", selection="B2")
    assert (len(page.learning.past.dates), len(page.learning.others.problems)) == (61, 1)
    page.confirm()
    ward = Ward.objects.get()
    assert (ward.roster_days, Preview(admin, ward, month("May 2026", 31)).open) == (None, [])


def test_nothing_is_left_of_a_ward_that_cannot_be_made(admin):
    page = LearningPage(admin, eight_weeks())
    page.ticked -= {offer.tick for offer in page.offers if offer.proposal.subject == "people"}
    assert "at least one shift and one nurse" in text(page.send(confirm="").response)
    assert not Ward.objects.exists()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "Choose a file"),
        ({"a.pdf": b"%PDF-1.7"}, "is not a spreadsheet"),
        ({f"{n}.csv": saved([["x"]]) for n in range(13)}, "at most 12 files"),
    ],
)
def test_files_that_cannot_be_used_are_refused_with_the_cause(admin, files, message):
    assert message in text(LearningPage(admin, files).response)


def test_it_is_the_first_choice_for_a_new_ward(admin):
    shown = text(admin.get(reverse("new_ward")))
    assert shown.index(reverse("learn_ward")) < shown.index('name="preset"')


def test_no_ticked_must_is_broken_on_the_wards_own_last_roster(admin):
    """Its people work 42 hours a week, day and night, and one far more than the others."""
    ward = patterned_wards.WARDS["day-night-off-off"]._replace(own=("DDDDDN.",))
    grid = patterned_wards.patterned_grid(ward)
    files = {
        f"{first}.csv": patterned_wards.patterned_rows(ward, grid, range(first, first + 28))
        for first in (28, 0)
    }
    page = LearningPage(admin, files)
    musts = [offer for offer in page.offers if offer.proposal.subject == "musts"]
    assert {"Your rosters keep this."} < {offer.proposal.evidence for offer in musts}
    assert "After D comes N" in text(page.response)
    page.confirm()
    *_earlier, last, _following = Ward.objects.get().rosters.all()
    assert set(ScoredRoster(last).strict.hard_by_rule) <= {"cover"}


def test_the_month_of_a_further_file_can_be_given(admin):
    def month(title):
        return [[title], ["Name", *range(1, 32)], *([n, *line[:31]] for n, line in LINES.items())]

    page = LearningPage(admin, {"a.csv": month("January 2027"), "b.csv": month("Willow")})
    assert "name no month" in page.learning.others.problems[0]
    page.send(file_months=["2026-12-01"])
    assert (page.learning.past.dates[0], page.learning.others.problems) == (
        dt.date(2026, 12, 1),
        [],
    )

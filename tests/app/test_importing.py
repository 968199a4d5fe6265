"""Importing spreadsheets into a ward."""

import datetime as dt
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from roster_app.models import Grade, Job, Leave, Request
from roster_app.services.drafts import periods
from roster_app.services.optimisation import runner
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import edit, fresh, make_ward, publish_rows, rows, terms_of, text
from tests.app.previews import Preview
from tests.support.sheets import as_csv, saved

STAFF = [
    ["Employee no.", "Name", "Grade", "Hours", "Skills"],
    ["007", "Lee, Ann", "Band 6", "37,5", "ICU"],
    ["", "Bo Kay", "junior", 30, ""],
    ["", "Bo Kay", "junior", 15, "icu"],
    ["", "n0", "Senior", "", ""],
]


def sheet(start, **letters):
    days = max(map(len, letters.values()))
    body = (
        [name.replace("_", " "), *(code.strip(".") for code in row)]
        for name, row in letters.items()
    )
    return [["Name", *(start + dt.timedelta(day) for day in range(days))], *body]


def test_a_staff_list_is_previewed_asked_about_stored_and_not_duplicated(ward, head):
    with CaptureQueriesContext(connection) as queries:
        preview = Preview(head, ward, STAFF)
        assert preview.open == ["Band 6", "How many hours are full time?"]
        assert "Please answer 2 more questions" in text(preview.send(confirm="").response)
    assert not [q for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
    preview.answer("Band 6", "Senior").answer("full time", "37.5")
    assert preview.changes == ["Adds 3 nurses", "Updates 1 nurse", "Adds 1 skill to the ward"]
    preview.confirm()
    assert [line for line in terms_of(ward) if not re.fullmatch("N[1-7]", line[0])] == [
        ("Lee, Ann", "007", "Senior", 1, ["ICU"]),
        ("N0", "N0", "Senior", 1, []),
        ("Bo Kay", "", "Junior", 0.8, []),
        ("Bo Kay", "", "Junior", 0.4, ["ICU"]),
    ]
    again = Preview(head, ward, STAFF)
    assert (again.open, again.changes) == ([], [])
    again.confirm()
    assert ward.nurses.count() == 11


def test_a_near_match_is_offered_and_never_assumed(head, admin):
    ward = make_ward(
        "Hazel", [{"id": "0042", "name": "Zoë Müller"}, {"id": "Ann Lee"}, {"id": "Bo Kay"}]
    )
    content = sheet(ward.first_start, Zoe_Muller="MMM", **{"LEE, Ann": "EEE", "Kay Bo": "NNN"})
    preview = Preview(admin, ward, content)
    assert preview.open == ["Zoe Muller, in A2", "Kay Bo, in A4"]
    assert preview.question("Zoe").hint == "Is this Zoë Müller (0042)?"
    preview.answer("Zoe", "Zoë").answer("Kay", "Zoë")
    assert preview.upload.problem == "A2 and A4 cannot both be Zoë Müller."
    preview.answer("Kay", "Leave this person out").confirm()
    assert [row[:3] for row in rows(ward.rosters.get())] == ["EEE", "...", "MMM"]
    assert Preview(admin, ward, content).open == []


def test_the_number_and_the_name_must_agree(admin):
    ward = make_ward("Hazel", [{"id": "007", "name": "Ann Lee"}, {"id": "008", "name": "Ann Lee"}])
    preview = Preview(
        admin, ward, [["Name", "ID", "FTE"], ["Ann Lee", "8", 0.5], ["Di Fern", "007", 1]]
    )
    assert preview.open == ["Di Fern (007), in A3"]
    assert "cannot both have the number 007" in preview.answer("Di Fern", "A new").upload.problem
    preview.answer("Di Fern", "Leave").confirm()
    assert [(line[1], line[3]) for line in terms_of(ward)] == [("007", 1), ("008", 0.5)]


def test_codes_are_known_by_letter_name_or_times_and_the_rest_remembered(ward, roster, head):
    codes = ["m", "Evening", "21:00-7:00", "7am-2pm", "F", "al", "AL", "U", "off", "?"]
    edit(head, roster, (0, 8, {"duty": "N", "locked": True, "note": "Kept"}), (0, 9, {"duty": "N"}))
    preview = Preview(head, ward, sheet(roster.start, N0=codes))
    assert preview.open == ["“F”, first in F2", "“U”, first in I2", "“?”, first in K2"]
    preview.answer("“F”", "Morning").answer("“U”", "Annual").answer("“?”", "Leave these out")
    assert preview.confirm() == roster.get_absolute_url()
    assert rows(roster)[0] == "MENMM....N...."
    assert (ScoredRoster(fresh(roster)).locked, ScoredRoster(fresh(roster)).notes) == (
        {(0, 8)},
        {(0, 8): "Kept"},
    )
    assert list(Leave.objects.values_list("first", "last")) == [(roster.dates[5], roster.dates[7])]
    again = Preview(head, ward, sheet(roster.start, N0=codes))
    assert (again.open, again.changes) == ([], [])
    head.post(reverse("undo", args=[roster.pk]))
    assert rows(roster)[0] == "........NN...."


def test_leave_that_was_typed_over_is_removed_only_on_request(ward, roster, head):
    Preview(head, ward, sheet(roster.start, N0=["AL"] * 4)).confirm()
    preview = Preview(head, ward, sheet(roster.start, N0=["AL", "", "AL", "AL"]))
    assert preview.changes == []
    assert preview.answer("does not show (1 day)", "Remove").changes == ["Removes 1 day of leave"]
    preview.confirm()
    day = roster.dates
    assert list(Leave.objects.values_list("first", "last")) == [(day[0], day[0]), (day[2], day[3])]


def test_another_kind_of_leave_replaces_the_stored_one(ward, roster, head):
    Preview(head, ward, sheet(roster.start, N0=["AL"] * 3)).confirm()
    preview = Preview(head, ward, sheet(roster.start, N0=["AL", "SL", "SL"]))
    assert preview.changes == ["Changes the kind of 2 days of leave"]
    preview.confirm()
    day = roster.dates
    stored = Leave.objects.order_by("first").values_list("kind__code", "first", "last")
    assert list(stored) == [("AL", day[0], day[0]), ("SL", day[1], day[2])]


def test_the_preview_marks_the_cells_that_it_overwrites(ward, roster, head):
    edit(head, roster, (0, 0, {"duty": "M"}), (0, 1, {"duty": "M"}))
    preview = Preview(head, ward, sheet(roster.start, N0="M.."))
    ((*_, cells),) = preview.upload.importer.rows
    assert ["differs" in classes for _, classes in cells] == [False, True, False]
    assert "Outlined cells replace" in text(preview.response)


@pytest.mark.parametrize("is_published", [True, False])
def test_history_does_not_publish_the_drafts_other_shifts(admin, is_published):
    ward = make_ward("Hazel", weeks_ahead=-1)
    roster = periods.create_roster(ward, ward.first_start, None)
    if is_published:
        publish_rows(roster, "EEE")
    edit(admin, roster, (0, 0, {"duty": "N"}), (1, 13, {"duty": "N"}))
    content = sheet(roster.start, N0="MMM...........")
    preview = Preview(admin, ward, content).answer("Import it as", "History")
    assert "has unpublished shifts that are not in this sheet" in preview.upload.problem
    edit(admin, roster, (1, 13, {"duty": ""}))
    preview.send().confirm()
    assert (rows(roster)[0][:3], fresh(roster).is_draft) == ("MMM", False)


def test_an_imported_roster_is_shown_beside_the_optimisers_and_left_as_it_is(ward, roster, head):
    Preview(head, ward, sheet(roster.start, N0="MNMNMNMNMNMNMN")).confirm()
    runner.run_job(Job.objects.get().pk)
    imported, theirs = Job.objects.get().outcome["trial"]
    assert (imported["hard"], theirs["hard"]) == (ScoredRoster(fresh(roster)).score.hard, 0)
    assert "Your roster beside the optimiser" in text(head.get(roster.get_absolute_url()))
    assert rows(roster)[0] == "MNMNMNMNMNMNMN"
    head.post(reverse("review", args=[roster.pk]), {"verdict": "apply"})
    assert ScoredRoster(fresh(roster)).score.cost == (0, 0, theirs["penalty"])


def test_history_is_what_the_next_roster_follows(admin):
    ward = make_ward("Hazel", weeks_ahead=0)
    content = sheet(ward.first_start - dt.timedelta(14), N0="...........NNN", N1="M")
    preview = Preview(admin, ward, [[*row, *[""] * (15 - len(row))] for row in content])
    assert preview.question("Import it as").answer == "history"
    preview.confirm()
    runner.run_job(Job.objects.get().pk)
    outcome = Job.objects.get().outcome
    assert (outcome["differing"] > 0, outcome["changes"]) == (True, [])
    following = periods.create_roster(ward, ward.first_start, None)
    assert ScoredRoster(following).model.problem.nurses[0].history[-4:] == ("", "N", "N", "N")
    again = Preview(admin, ward, content).answer("Import it as", "History")
    assert again.changes == []
    again.confirm()
    assert (ward.rosters.count(), ward.rosters.first().versions.count()) == (2, 1)


def test_locks_leave_blank_cells_free_and_a_long_sheet_fills_several_rosters(ward, head):
    codes = ["N", "", "off", *[""] * 11, "M"]
    Preview(head, ward, sheet(ward.first_start, N1=codes)).answer(
        "Import it as", "Locked"
    ).confirm()
    assert [ScoredRoster(roster).locked for roster in ward.rosters.all()] == [
        {(1, 0), (1, 2)},
        {(1, 0)},
    ]


def test_leave_and_requests_from_a_list_and_from_a_grid(ward, roster, head):
    day = roster.dates
    listed = [
        ["Name", "From", "To", "Type", "Shift", "Priority", "Note"],
        ["N0", day[0], day[4], "Annual leave", "", "", "=1+1"],
        ["N0", day[3], day[6], "sl"],
        ["N1", day[0], day[1], "off", "", "high"],
        ["N1", day[5], "", "not", "night", "must"],
        ["N2", day[5], "", "", "M"],
    ]
    Preview(head, ward, listed).confirm()
    Preview(head, ward, sheet(roster.start, N3=["E", "", "OFF"])).answer(
        "Import it as", "Leave and"
    ).confirm()
    assert list(Leave.objects.values_list("kind__code", "first", "last", "note")) == [
        ("AL", day[0], day[4], "=1+1"),
        ("SL", day[5], day[6], ""),
    ]
    assert sorted((r.nurse.name, r.what, r.hard or r.weight) for r in Request.objects.all()) == [
        ("N1", "Day off", 50),
        ("N1", "Day off", 50),
        ("N1", "No Night", True),
        ("N2", "Morning", 20),
        ("N3", "Day off", 20),
        ("N3", "Evening", 20),
    ]
    assert (Preview(head, ward, listed).changes, roster.cells.count()) == ([], 0)


def test_the_user_corrects_the_sheet_the_columns_and_the_first_day(ward, roster, head):
    content = [["Buddy", "Person on duty", *range(1, 8)], ["Somebody else", "N2", *"MMMMMMM"]]
    preview = Preview(
        head, ward, saved(content, "xlsx", Old=sheet(roster.start, N0="NNN")), "a.xlsx"
    )
    assert "or the first day below" in preview.answer("Sheet", "Sheet1").upload.problem
    preview.typed["start"] = roster.dates[7]
    assert "read differently" in text(preview.send(confirm="").response)
    preview.answer("Person on duty", "Name").confirm()
    assert rows(roster)[2] == ".......MMMMMMM"
    again = Preview(head, ward, saved(content, "xlsx", Old=[["Name"], ["x"]]), "b.xlsx").send(
        start=roster.dates[7]
    )
    assert (again.upload.parsed.sheet, again.open, again.changes) == ("Sheet1", [], [])


def test_all_of_it_is_stored_or_none(ward, roster, head):
    ward.shifts_per_day = 2
    ward.save()
    ward.shifts.filter(key="M").update(end=dt.time(15))
    preview = Preview(head, ward, sheet(roster.start, N0=["AL", "M", "M"], New_one=["M+E", "", ""]))
    shown = text(preview.answer("New one", "A new nurse").send(confirm="").response)
    assert "overlap" in shown
    assert (ward.nurses.count(), Leave.objects.count(), roster.cells.count()) == (8, 0, 0)
    assert ward.sheet_answers.count() == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7", "is not a spreadsheet"),
        (b"x" * 10_000_001, "limit of 10 MB"),
        (b"", "is empty"),
    ],
    ids=range(3),
)
def test_a_file_that_cannot_be_read_is_named(ward, head, content, message):
    assert message in text(Preview(head, ward, content).response)


def test_text_in_a_sheet_stays_text_on_the_page(ward, head):
    content = sheet(ward.first_start, **{"<b>Ann</b>": ["<i>", "M", "M"]})
    shown = text(Preview(head, ward, content, "<u>.csv").response)
    assert not any(tag in shown for tag in ("<b>", "<I>", "<u>"))


def test_each_doubt_is_confirmed_once(ward, roster, head):
    content = [*sheet(roster.start, N0="MMM...."), ["", "", "", "", "N"]]
    preview = Preview(head, ward, content)
    assert preview.open == ["A3: this line was joined to the shifts of N0."]
    assert "Please answer 1 more question" in text(preview.send(confirm="").response)
    preview.answer("was joined", "That is right").confirm()
    assert (rows(roster)[0][:5], Preview(head, ward, content).open) == ("MMMN.", [])


def test_marks_are_remembered_until_they_are_forgotten(ward, roster, head):
    content = sheet(roster.start, N0="MMM", N1="EEE")
    preview = Preview(head, ward, content)
    assert "First select some cells" in text(preview.mark("left-out").response)
    assert "ZZ9 lies outside the sheet" in text(preview.mark("left-out", "ZZ9").response)
    preview.mark("left-out", "3").confirm()
    assert [row[:3] for row in rows(roster)[:2]] == ["MMM", "..."]
    later = sheet(roster.dates[3], N1="NNNN", N0="EEEE")
    preview = Preview(head, ward, later)
    assert [row.person.name for row in preview.upload.parsed.rows] == ["N0"]
    preview.mark("reset").confirm()
    assert len(Preview(head, ward, later).upload.parsed.rows) == 2


def test_the_cells_of_a_day_the_weeks_and_the_encoding_are_chosen(ward, roster, head):
    dates = [cell for date in roster.dates for cell in (date, "")]
    content = as_csv(
        [["Name", *dates], ["Zoë", *["N", "M"] * 14], ["N0", *["E", "M"] * 14]], ";", "mac_roman"
    )
    preview = Preview(head, ward, content).send(day_width=2, day_parts=["ignored", "code"])
    preview.typed["since"] = roster.dates[7]
    preview.answer("Its letters", "Western European (Mac").answer("Zoë", "Leave").confirm()
    assert rows(roster)[0] == ".......MMMMMMM"


def test_a_sheet_that_is_not_understood_is_still_shown(ward, head):
    preview = Preview(head, ward, [["apples", 3], ["pears", 4]])
    assert "no row or column of dates" in preview.upload.problem
    assert ">pears</td>" in text(preview.response)


def test_grades_are_kept_as_they_are_written(ward, head):
    content = [
        ["Name", "Grade"],
        ["N0", "Band 6"],
        ["N1", "Senior sister"],
        ["N2", "n/a"],
        ["N3", "BAND 6"],
    ]
    preview = Preview(head, ward, content).answer(
        "Band 6", "A new grade of this name, which is not"
    )
    assert "Adds 2 grades to the hospital" in preview.changes
    preview.confirm()
    assert {("Band 6", False), ("Senior sister", True)} <= set(
        Grade.objects.values_list("name", "is_senior")
    )
    again = Preview(head, ward, content)
    assert (again.open, again.changes) == ([], [])


def test_an_answer_that_the_first_release_remembered_is_found(ward, roster, head):
    ward.sheet_answers.create(question="q-eca5c5ddd199ac8300a89e269e81018c", answer="off")
    assert Preview(head, ward, sheet(roster.start, N0="MFM")).question("“F”").answer == "off"

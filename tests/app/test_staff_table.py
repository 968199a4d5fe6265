"""The staff table: typing, pasting, two people at once, and arrangements."""

import datetime as dt
import json

import pytest
from django.db import connection
from django.http import QueryDict
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from roster_app.forms.staff_table import StaffTable
from roster_app.models import Grade, Person, Ward
from roster_app.services.errors import Refused
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff.staff_table import save_staff
from roster_app.services.wards.ward_export import export_ward
from roster_app.services.wards.ward_files import create_ward
from solver.formats import parse_ward
from solver.problem import PRESET_NAMES, WEEKDAYS
from tests.app.conftest import fresh, terms_of, text
from tests.app.scenes import (
    FULL_TIME,
    balance,
    broken,
    change,
    day,
    move,
    post_of,
    publish,
    submit,
    three_shifts,
    write,
)

OFFICE_WEEK = {"kind": "office_hours", "weekdays": WEEKDAYS[:5], "pattern": ["office-hours"]}


@pytest.fixture
def ward():
    return three_shifts(weeks_ahead=2)


class Page:
    """The table as one person has it open."""

    def __init__(self, client, ward):
        self.client, self.url = client, reverse("section", args=[ward.pk, "nurses"])
        self._show(client.get(self.url))

    def _show(self, response):
        self.response, self.table = response, response.context["table"]
        self.rows = {row.cells["name"]: row for row in self.table.rows}
        self.values = {
            "grades": [grade.name for grade in self.table.grades],
            "senior": [grade.name for grade in self.table.grades if grade.is_senior],
        }
        for row in self.table.rows:
            self.values[f"{row.key}-seen"] = row.seen_json
            self.type(row, **row.cells)

    def type(self, who, **cells):
        row = self.rows[who] if isinstance(who, str) else who
        self.values |= {f"{row.key}-{name}": value for name, value in cells.items()}
        return self

    def arrange(self, name, *arrangements):
        return self.type(name, arrangements=json.dumps(arrangements, default=str))

    def paste(self, pasted):
        self._show(self.client.post(self.url, self.values | {"pasted": pasted, "preview": ""}))
        return self

    def save(self, **values):
        """Returns what is wrong."""
        response = self.client.post(self.url, self.values | values)
        if response.status_code == 302:
            return ""
        self._show(response)
        errors = [error for row in self.table.rows for error in row.errors.values()]
        return " ".join(errors or self.table.errors)


def empty_ward(admin):
    submit(admin, reverse("new_ward"), name="Elm", time_zone="UTC", preset="uk-long-days")
    return Ward.objects.get(name="Elm")


def test_a_pasted_list_is_previewed_and_brings_its_grades_in_order(admin):
    ward = empty_ward(admin)
    page = Page(admin, ward).paste(
        "Cy Oak, HCA, 30h, cy@example.org\n"
        "Nurse A, band 6, in charge\nBo Elm, RN, 0417, on a course"
    )
    assert not ward.nurses.exists()
    assert "left out: “on a course”" in text(page.response)
    assert page.save() == ""
    assert terms_of(ward) == [
        ("Nurse A", "", "Band 6", 1, ["In charge"]),
        ("Bo Elm", "0417", "RN", 1, []),
        ("Cy Oak", "", "HCA", 0.8, []),
    ]
    assert list(Grade.objects.values_list("is_senior", flat=True)) == [True, False, False]
    assert Person.objects.get(name="Cy Oak").email == "cy@example.org"


def test_a_pasted_list_keeps_supernumerary_and_days_never_worked_and_ranks_students_last(admin):
    ward = empty_ward(admin)
    page = Page(admin, ward).paste(
        "Al Fir, Student nurse, supernumerary\nBo Elm, RN, not Wednesdays or Fridays\nCy Oak, HCA"
    )
    assert "Not understood" not in text(page.response)
    assert page.save() == ""
    assert [(post.name, post.supernumerary) for post in ward.nurses.by_grade()] == [
        ("Bo Elm", False),
        ("Cy Oak", False),
        ("Al Fir", True),
    ]
    never = ward.nurses.get(name="Bo Elm").arrangements.get()
    assert (never.kind, list(never.weekdays)) == ("never_on", ["wed", "fri"])


def test_a_second_paste_changes_those_who_are_there_and_keeps_what_was_typed(ward, head):
    page = Page(head, ward).type("Bo", number="204").paste("ann, 60%\n204\tbo@example.org\nCy")
    assert page.response.context["preview"][:3] == (1, 2, 0)
    assert page.save() == ""
    assert [row[::3] for row in terms_of(ward)] == [("Ann", 0.6), ("Bo", 1), ("Cy", 1)]
    assert Person.objects.get(staff_number="204").email == "bo@example.org"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"name": " "}, "Enter a name"),
        ({"name": "BO", "number": ""}, "Two people have this name"),
        ({"share": "30h"}, "from 5 to 200"),
        ({"grade": "Admiral"}, "Choose a grade"),
        ({"email": "ann at home"}, "valid email"),
        ({"skills": "Senior"}, "comes with a grade"),
        ({"arrangements": "[{"}, "Check this arrangement"),
        ({"arrangements": '[{"kind": "never_on"}]'}, "at least one weekday"),
        ({"arrangements": '[{"kind": "no_nights"}, {"kind": "nights_only"}]'}, "cannot both hold"),
    ],
)
def test_a_mistake_saves_nothing_and_loses_nothing(ward, admin, cells, message):
    page, before = Page(admin, ward), terms_of(ward)
    assert message in page.type("Ann", **cells).type("Bo", share="50").save()
    ann, bo = page.table.rows
    assert (ann.cells | cells, bo.cells["share"], terms_of(ward)) == (ann.cells, "50", before)


def test_two_people_are_asked_only_where_both_changed_one_cell(ward, head, colleague):
    mine, theirs = Page(head, ward), Page(colleague, ward)
    assert theirs.type("Ann", share="80", number="1").type("Bo", skills="ICU").save() == ""
    assert "changed “Share of full time” to “80%”" in mine.type("Ann", share="60").save()
    assert terms_of(ward)[0][3] == 0.8
    assert mine.save() == ""
    assert terms_of(ward) == [("Ann", "1", "Junior", 0.6, []), ("Bo", "Bo", "Junior", 1, ["ICU"])]


def test_a_change_between_the_check_and_the_write_is_refused(ward, head):
    changes = StaffTable(ward := Ward.objects.get(), QueryDict(), may_arrange=True).changes()
    Page(head, ward).type("Ann", share="80").save()
    with pytest.raises(Refused, match="at the same moment"):
        save_staff(ward, changes, head.user)


def test_a_row_is_deleted_unless_it_is_in_a_roster(ward, head):
    write(ward, 0, Ann="E")
    assert "Set a last day instead" in Page(head, ward).type("Ann", deleted="on").save()
    assert Page(head, ward).type("Bo", deleted="on").save() == ""
    assert [person.name for person in Person.objects.all()] == ["Ann"]


def test_a_page_that_is_sent_twice_adds_nobody_twice(ward, head):
    page = Page(head, ward).paste("Cy")
    assert (page.save(), page.save()[:10], ward.nurses.count()) == ("", "Two people", 3)


def test_someone_known_on_another_ward_is_asked_about_once(ward, admin):
    page = Page(admin, empty_ward(admin)).paste("Ann")
    assert "Known already: Ann (Rowan)" in page.save()
    assert page.save() == ""


def test_new_terms_hold_from_the_chosen_day(admin):
    ward = three_shifts()
    publish(ward, 0, Ann=FULL_TIME)
    assert Page(admin, ward).type("Ann", share="50").save(since=day(ward, 7)) == ""
    assert balance(ward) == 20


def test_a_large_ward_is_shown_with_as_few_queries_as_a_small_one(ward, head):
    def queries():
        with CaptureQueriesContext(connection) as made:
            Page(head, ward)
        return len(made)

    few = queries()
    assert Page(head, ward).paste("\n".join(f"Nurse {n}" for n in range(40))).save() == ""
    assert queries() == few
    assert "too long" in Page(head, ward).paste("Ann\n" * 3000).table.errors[0]


class TestArrangements:
    @pytest.mark.parametrize(
        ("arrangement", "legal", "illegal"),
        [
            ({"kind": "nights_only"}, "NN", "EE"),
            ({"kind": "no_nights"}, "EE", "NN"),
            ({"kind": "no_nights", "first_day": 7}, "NN", ".......NN"),
            ({"kind": "no_nights", "last_day": 6}, ".......NN", "NN"),
            ({"kind": "never_on", "weekdays": ["wed"]}, "NN", ".EE"),
            ({"kind": "never_on", "weekdays": ["wed"], "night_before": True}, "EE", "NN"),
            ({"kind": "fixed_days", "weekdays": ["mon"], "pattern": ["work"]}, "E......L", "E"),
            (
                {"kind": "rotation", "first_day": 1, "pattern": ["L", "L", *["off"] * 5]},
                ".LL.....LL",
                "LL.....LL",
            ),
        ],
    )
    def test_each_is_a_must(self, ward, admin, arrangement, legal, illegal):
        dates = {k: day(ward, n) for k, n in arrangement.items() if k.endswith("_day")}
        assert Page(admin, ward).arrange("Ann", arrangement | dates).save() == ""
        assert not broken(write(ward, 0, Ann=legal))
        assert broken(write(ward, 0, Ann=illegal.ljust(14, ".")))

    @pytest.mark.parametrize("preset", PRESET_NAMES)
    def test_an_office_week_is_legal_and_closed_to_others(self, admin, preset):
        ward = three_shifts(weeks_ahead=2, preset=preset)
        assert Page(admin, ward).arrange("Ann", OFFICE_WEEK).save() == ""
        change(admin, ward.shifts.get(key="office-hours"), "shifts", letter="X")
        roster = write(ward, 0, Ann="XXXXX..XXXXX..", Bo="XX")
        found = ScoredRoster(fresh(roster)).score.violations
        assert [v.sentence for v in found if v.hard and v.sentence.startswith("Ann")] == []
        assert "required_skills" in broken(roster)

    def test_office_hours_owe_nothing_for_a_public_holiday(self, admin):
        ward = three_shifts()
        ward.holidays.create(date=day(ward, 0), name="Feast")
        Page(admin, ward).arrange("Ann", OFFICE_WEEK).save()
        change(admin, ward.shifts.get(key="office-hours"), "shifts", letter="X")
        assert not broken(publish(ward, 0, Ann=".XXXX..XXXXX.."))
        assert balance(ward) == 0
        Page(admin, ward).arrange("Ann").save()
        assert terms_of(ward)[0][4] == []

    def test_the_office_shift_keeps_its_short_letter_through_a_ward_file(self, ward, admin):
        Page(admin, ward).arrange("Ann", OFFICE_WEEK).save()
        copy = create_ward(parse_ward(export_ward(ward)), None, name="Copy")
        assert [w.shifts.get(key="office-hours").letter for w in (ward, copy)] == ["OH", "OH"]

    def test_they_follow_a_new_shift_and_a_move(self, ward, admin):
        Page(admin, ward).arrange("Ann", {"kind": "no_nights"}).save()
        times = {"start": dt.time(20), "end": dt.time(4)}
        ward.shifts.create(key="T", letter="T", name="Twilight", colour="sky", **times)
        assert broken(write(ward, 0, Ann="TT")) == {"shift_count"}
        hazel = three_shifts("Hazel", ["Hal"], weeks_ahead=6)
        move(admin, post_of(ward), hazel, 0)
        assert broken(write(hazel, 0, Ann="NN")) == {"shift_count"}

    def test_a_head_nurse_needs_the_admins_leave(self, ward, head):
        Page(head, ward).arrange("Ann", {"kind": "no_nights"}).save()
        assert not post_of(ward).arrangements.exists()
        Ward.objects.update(head_nurses_keep_setup=True)
        Page(head, ward).arrange("Ann", {"kind": "no_nights"}).save()
        assert post_of(ward).arrangements.get().summary == "No nights"

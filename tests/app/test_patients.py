"""Staffing standards: their worked examples, the demand that they propose, counts, and Today."""

import datetime as dt
import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from roster_app.models import PatientCount, Role, Standard
from roster_app.services.patients import standard as standards
from tests.app.conftest import api, signed_in, text
from tests.app.live_scenes import call_in_sick, press, told, vacancies
from tests.app.patient_scenes import count_on, give_standard, graded_ward
from tests.app.scenes import day, submit

LEVELS = {
    "1": {"name": "Low", "day": 59, "night": 20},
    "2": {"name": "High", "day": 131, "night": 40},
}


def needed(start, patients, *, is_night=False, count=None, **changes):
    standard = Standard(**standards.STARTS[start][1] | changes)
    count = PatientCount(patients=patients, **count or {})
    return standards.people_needed(standard, count, is_night=is_night)


class TestWorkedExamples:
    def test_a_ratio_is_rounded_up(self):
        assert [needed("ratio", patients) for patients in (25, 26)] == [5, 6]

    def test_the_ppugv(self):
        assert (needed("ppugv", 25), needed("ppugv", 33, is_night=True)) == (2.5, 1.5)
        assert (standards.countable(2, 2, 0.2), standards.countable(9, 0.5, 0.1)) == (2.5, 9.5)

    def test_minutes_by_level(self):
        count = PatientCount(patients=20, levels={"1": 10, "2": 10})
        assert standards.minutes_of_care(Standard(levels=LEVELS), count, is_night=False) == 1900
        assert needed("levels", 20, count={"levels": count.levels}, levels=LEVELS) == 2
        assert needed("levels", 20, levels=LEVELS) is None

    def test_posts_the_floor_and_one_to_one_care(self):
        assert needed("ratio", 5, day_posts=1, count={"one_to_one": 2}) == 4
        assert needed("ratio", 1, least=2) == 2

    @pytest.mark.parametrize(
        ("fewest", "hours", "worked", "flag"),
        [
            (2, 40, 32, False),
            (2, 40, 31.9, True),
            (2, 15, 11.25, False),
            (2, 15, 11.2, True),
            (1, 8, 8, True),
        ],
    )
    def test_the_red_flag(self, fewest, hours, worked, flag):
        assert standards.is_red_flag(fewest, hours, worked) == flag


@pytest.fixture
def ward():
    demand = [{"shift": "E", "min": 3}, {"shift": "E", "min": 2, "grade": "Nurse"}]
    demand = [entry | {"weekdays": ["mon"]} for entry in demand]
    return graded_ward(demand=demand, Ann="E", Bo="E", Cy="L", Di="N", Xia="E")


def test_a_ward_without_a_standard_sees_no_patients_anywhere(ward, at):
    admin = at(ward)
    pages = [reverse(name, args=[ward.pk]) for name in ("demand", "staffing", "rosters")]
    for page in (*pages, reverse("today"), reverse("reports"), reverse("tokens")):
        assert "patient" not in text(admin.get(page)).lower(), page


class TestTheStandard:
    def test_its_demand_is_proposed_and_keeps_the_assistants(self, ward, admin):
        submit(
            admin,
            reverse("standard", args=[ward.pk]),
            usual=26,
            day_assistants=0,
            night_assistants=0,
        )
        assert ward.demand.count() == 2
        assert "where you can still change it" in press(admin, "patients", ward.pk, adopt="")
        tuesday = ward.demand.filter(weekday="tue")
        assert {(row.grade and row.grade.name, row.minimum) for row in tuesday} == {
            (None, 7),
            ("Nurse", 6),
        }

    def test_levels_are_the_hospitals_own(self, ward, admin):
        url = reverse("standard", args=[ward.pk]) + "?start=levels"
        with pytest.raises(AssertionError, match="at least one level"):
            submit(admin, url)
        with pytest.raises(AssertionError, match="both its minutes"):
            submit(admin, url, name_1="Low")
        submit(admin, url, name_1="Low", day_1=59, night_1=20, usual_1=12)
        assert Standard.objects.get().usual_patients == {"patients": 12, "levels": {"1": 12}}


class TestToday:
    @pytest.fixture
    def lead(self, ward, at):
        give_standard(ward)
        at(ward)
        return signed_in("lead", ward, Role.SHIFT_LEAD)

    def enter(self, client, ward, patients, **more):
        return press(client, "patients_today", ward.pk, patients=patients, **more)

    def test_a_missing_count_is_shown_as_missing(self, ward, lead):
        count_on(ward, -1, 10, dt.time(8))
        assert "No count in the last 24 hours" in text(lead.get(reverse("today")))

    def test_a_count_shows_needed_against_those_who_count(self, ward, lead):
        page = self.enter(lead, ward, 11)
        assert "Now: 2 present, 3 needed" in page
        assert "Late: 1 to come, 3 needed" in page

    def test_someone_who_is_off_sick_is_not_present(self, ward, lead):
        call_in_sick(lead, ward, "Ann", 0)
        assert "Now: 1 present, 2 needed" in self.enter(lead, ward, 10)

    def test_last_nights_team_counts_after_midnight(self, ward, lead, at):
        assert "Now: 1 present, 2 needed" in self.enter(at(ward, 1, 3), ward, 10)

    @pytest.mark.parametrize(
        ("given", "said"),
        [("", "Give the number"), ("-1", "greater than"), ("0", "More patients need")],
    )
    def test_a_bad_count_is_refused(self, ward, lead, given, said):
        assert said in self.enter(lead, ward, given, one_to_one=1)
        assert not PatientCount.objects.exists()

    def test_one_tap_opens_the_missing_places_once(self, ward, lead):
        self.enter(lead, ward, 20)
        for _twice in range(2):
            press(lead, "patients_today", ward.pk, open=f"{day(ward, 0)}/E")
        (vacancy,) = (own for own in vacancies(lead, ward).values() if own.shift.day == 0)
        assert (vacancy.shift.shift, vacancy.shift.missing, vacancy.shift.grade) == (
            "E",
            2,
            "Nurse",
        )

    def test_a_spare_nurse_is_offered_and_a_matron_sees_the_worst_first(self, ward, at):
        hazel = graded_ward("Hazel", Ed="E")
        for own in (ward, hazel):
            give_standard(own)
        admin, lead = at(ward), signed_in("lead", ward, Role.SHIFT_LEAD)
        other = signed_in("other", hazel, Role.SHIFT_LEAD)
        self.enter(other, hazel, 12)
        assert "Offer a nurse to Hazel" in self.enter(lead, ward, 5)
        press(lead, "patients_today", ward.pk, spare=f"{day(ward, 0)}/E", to=hazel.pk)
        assert told(other)[-1].startswith("Rowan can spare a nurse for Hazel")
        press(other, "patients_today", hazel.pk, open=f"{day(ward, 0)}/E")
        (vacancy,) = vacancies(admin, hazel).values()
        assert {own.name for own in vacancy.can if own.is_loan} == {"Ann", "Bo"}
        for patients, order in ((5, [hazel, ward]), (40, [ward, hazel])):
            self.enter(lead, ward, patients)
            shown = admin.get(reverse("today")).context["patients"]
            assert [own["own"].ward for own in shown] == order


class TestSendingCounts:
    @pytest.fixture(autouse=True)
    def _standard(self, ward):
        give_standard(ward, levels=LEVELS)

    def upload(self, client, ward, content):
        content = content.encode() if isinstance(content, str) else content
        return press(client, "patients", ward.pk, file=SimpleUploadedFile("counts.csv", content))

    def stored(self):
        return [(f"{own.at:%d %b %H:%M}", own.patients) for own in PatientCount.objects.all()]

    def test_a_file_twice_changes_nothing_and_a_blank_is_missing(self, ward, head):
        rows = ["01.02.2027;Rowan;20", "2.2.2027;Rowan;", "13.2.2027;Rowan;0", "1.2.2027;Elm;9"]
        rows += ["3.2.2027;Rowan;n/a", "Summe;;29"]
        sheet = "\n".join(["Census", "Datum;Station;Patienten", *rows])
        assert "New or different: 2" in self.upload(head, ward, sheet)
        assert "New or different: 0" in self.upload(head, ward, sheet)
        assert self.stored() == [("01 Feb 23:59", 20), ("13 Feb 23:59", 0)]

    def test_a_workbook_with_levels_and_times(self, ward, head):
        book, content = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["Date", "Time", "low", "High", "1:1"])
        book.active.append([dt.date(2027, 2, 1), dt.time(7, 30), 10, 4.0, 1])
        book.active.append([dt.datetime(2027, 2, 2, 14), None, 9, None, None])
        book.save(content)
        self.upload(head, ward, content.getvalue())
        assert self.stored() == [("01 Feb 07:30", 14), ("02 Feb 14:00", 9)]

    @pytest.mark.parametrize(
        ("row", "said"),
        [
            ("2027-02-02,many", "B3 is not a whole number"),
            ("2/3/2027,5", "A3: The date cannot be told"),
            ("2027-02-01,6", "A2 and A3 give different counts"),
            ("2099-02-01,6", "still to come"),
        ],
    )
    def test_a_bad_row_is_named_and_nothing_is_stored(self, ward, head, row, said):
        assert said in self.upload(head, ward, f"Date,Patients\n2027-02-01,5\n{row}")
        assert self.stored() == []

    def send(self, client, ward, **changes):
        count = {"ward": ward.pk, "at": "2027-02-01T23:59", "levels": {"low": 3, "High": 4}}
        return client.post("/api/v1/patient-counts/", count | changes, "application/json")

    def test_a_token_needs_the_right_and_the_ward(self, ward):
        assert self.send(api(ward), ward).status_code == 403
        assert self.send(api(sends_patient_counts=True), ward).status_code == 404
        client = api(ward, sends_patient_counts=True)
        assert [self.send(client, ward).json()["changed"] for _twice in range(2)] == [True, False]
        assert self.stored() == [("01 Feb 23:59", 7)]

    @pytest.mark.parametrize(
        "bad",
        [
            {"at": "2027-02-01"},
            {"levels": {"Top": 1}},
            {"levels": {"Low": -1}},
            {"patients": 1},
            {"name": "X"},
        ],
    )
    def test_a_bad_count_gets_a_clear_error(self, ward, bad):
        answer = self.send(api(ward, sends_patient_counts=True), ward, **bad)
        assert (answer.status_code, answer.json()["code"], self.stored()) == (400, "invalid", [])

"""How many people a ward needs: the arithmetic, the optimiser's study, and what-ifs."""

import datetime as dt

import pytest
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Cell, Grade, Job, Queue, Study
from roster_app.services.drafts import jobs
from roster_app.services.establishment import runner, studies
from tests.app.conftest import text
from tests.app.live_scenes import press
from tests.app.patient_scenes import give_standard
from tests.app.pay_scenes import paid_ward
from tests.app.scenes import add_leave, day, move, post_of, publish, roster_of, three_shifts


@pytest.fixture(autouse=True)
def _time_enough(monkeypatch):
    monkeypatch.setattr(runner, "default_time_limit", lambda _problem: 240)


@pytest.fixture
def ward():
    return three_shifts(weeks_ahead=4, demand=[{"shift": shift, "min": 1} for shift in "EN"])


def shown(client, ward):
    return client.get(reverse("staffing", args=[ward.pk]))


def studied(client, ward, **given):
    press(client, "staffing", ward.pk, **given)
    study = ward.studies.latest("pk")
    runner.run_study(study.pk)
    study.refresh_from_db()
    assert study.state == Job.State.DONE, study.status
    return study.result


class TestArithmetic:
    def test_hours_allowance_funding_and_people(self, ward, head):
        (line,) = shown(head, ward).context["arithmetic"].lines
        assert (line.hours, round(line.needed, 2), line.funded, line.in_post) == (
            112,
            3.59,
            None,
            2,
        )
        funded = {f"funded_{Grade.objects.get(name='Junior').pk}": 3.5}
        page = press(head, "staffing", ward.pk, allowance=25, is_added_on="on", **funded)
        assert "25 per cent are added on" in page
        (line,) = shown(head, ward).context["arithmetic"].lines
        assert (line.needed, line.funded) == (3.5, 3.5)

    def test_the_allowance_comes_from_the_wards_record(self, admin):
        ward = three_shifts(nurses=["Ann"], weeks_ahead=-14, demand=[{"shift": "E", "min": 1}])
        for number in range(6):
            publish(ward, number, Ann="EEEEE..EEEEE..")
        add_leave(admin, ward, "SL", 0, 13)
        allowance = shown(admin, ward).context["arithmetic"].allowance
        assert (allowance.share, allowance.is_added_on) == (pytest.approx(1 / 6), False)

    def test_someone_who_moves_away_is_a_coming_leaver(self, ward, admin):
        hazel = three_shifts("Hazel", ["Ed"], 4)
        move(admin, post_of(ward, "Bo"), hazel, 20)
        assert "Bo leaves after" in text(shown(admin, ward))
        assert "Bo starts on" in text(shown(admin, hazel))


class TestTheStudy:
    def test_it_gives_the_proved_number_with_a_roster_and_changes_nothing(self, ward, head):
        result = studied(head, ward, do="ask")
        assert [row["name"] for row in result["rows"]] == ["New 1", "Ann", "Bo"]
        page = text(shown(head, ward))
        assert "with fewer than 1 more person." in page
        assert "That fewer will not do is proved." in page
        assert (ward.nurses.count(), ward.rosters.count(), Cell.objects.count()) == (2, 0, 0)

    def test_it_holds_up_no_job_of_the_head_nurses(self, ward, head):
        press(head, "staffing", ward.pk, do="ask")
        job = jobs.request_job(roster_of(ward), head.user, jobs.Options())
        assert (Study.queue, job.queue, jobs.places_in_queues()) == (
            Queue.BATCH,
            Queue.PERSONAL,
            {job.pk: 0},
        )

    def test_it_can_be_stopped_and_a_lost_one_fails_visibly(self, ward, head):
        for command in ("ask", "ask", "stop"):
            press(head, "staffing", ward.pk, do=command)
        runner.run_study(Study.objects.get().pk)
        assert Study.objects.get().state == Job.State.CANCELLED
        Study.objects.update(
            state=Job.State.RUNNING, heartbeat=timezone.now() - dt.timedelta(minutes=1)
        )
        studies.recover()
        assert "stopped unexpectedly" in text(shown(head, ward))


class TestWhatIf:
    def test_each_stands_beside_today(self, ward, head):
        studied(head, ward, what_if="leaves", nurse=post_of(ward).pk)
        today, gone, more = studied(
            head, ward, what_if="joins", grade=Grade.objects.get(name="Junior").name, people=1
        )["columns"]
        assert (str(gone["label"]), more["unfilled"], more["cost"]) == ("Ann leaves", 0, "")
        assert gone["unfilled"] > today["unfilled"] > 0

    def test_more_beds_need_a_standard(self, ward, head):
        assert "more beds" not in text(shown(head, ward))
        give_standard(ward, usual_patients={"patients": 5, "levels": {}})
        press(head, "staffing", ward.pk, what_if="beds", people=4)
        (scenario,) = (own["scenario"] for own in Study.objects.get().scenarios)
        assert [rise[:2] for rise in scenario["rises"]] == [["E", 1], ["N", 1]]

    def test_with_rates_it_has_the_cost(self, admin):
        ward = paid_ward(admin)
        columns = studied(admin, ward, what_if="long_days")["columns"]
        assert all("£" in str(column["cost"]) for column in columns)

    def test_a_bad_one_is_refused(self, ward, head):
        assert "valid choice" in press(
            head, "staffing", ward.pk, what_if="leaves", nurse=day(ward, 0)
        )
        assert not Study.objects.exists()

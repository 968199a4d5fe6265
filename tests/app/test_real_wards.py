"""Rules that real wards have, entered through the pages; fair defaults; and true counts."""

import datetime as dt
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from roster_app.models import Grade, Ward
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.wards import better_rules
from tests.app.conftest import edit, fresh, initial_values, optimised, rows, text
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    broken,
    change,
    day,
    lend,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    write,
)


@pytest.fixture
def ward():
    return three_shifts(weeks_ahead=2)


def add(client, ward, section, **values):
    submit(client, reverse("section_new", args=[ward.pk, section]), **values)


def add_row(admin, ward, **values):
    submit(admin, reverse("new_skill_row", args=[ward.pk]), **values)


def open_days(roster):
    return [shift.day for shift in ScoredRoster(fresh(roster)).open_shifts]


def page(client, roster):
    return text(client.get(roster.get_absolute_url()))


def test_an_early_and_a_late_together_meet_demand_by_time_of_day(ward, admin):
    add_row(admin, ward, start="07:00", end="20:00", minimum=1)
    submit(admin, reverse("demand", args=[ward.pk]))
    assert ward.demand.filter(start="07:00", minimum=1).count() == 7
    roster = write(ward, 0, Ann="EE", Bo="L.")
    assert set(open_days(roster)) == set(range(1, 14))
    assert "07:00" in page(admin, roster)
    assert "has this row already" in text(
        admin.post(
            reverse("new_skill_row", args=[ward.pk]),
            {"start": "07:00", "end": "20:00", "minimum": 2},
        )
    )


def test_demand_by_grade_counts_that_grade_or_above(admin):
    nurses = [{"id": "Ann", "grade": "Charge"}, {"id": "Bo", "grade": "Assistant"}]
    ward = three_shifts(nurses=nurses, weeks_ahead=2, grades=["Assistant", "Staff", "Charge"])
    add_row(admin, ward, target="E", grade=Grade.objects.get(name="Staff").pk, minimum=1)
    roster = write(ward, 0, Ann="E.", Bo=".E")
    assert open_days(roster)[0] == 1
    shown = text(admin.get(reverse("demand", args=[ward.pk])))
    assert "<strong>56 h</strong> needed, <strong>40 h</strong> employed" in shown
    assert "16 h short" in shown
    other = three_shifts("Hazel", [{"id": "Hal", "grade": "Assistant"}], grades=["Assistant"])
    assert "below the grade Staff" in text(lend(admin, roster, post_of(other, "Hal").person, [1]))
    assert (
        admin.post(
            reverse("open_shifts", args=[roster.pk]),
            {"name": "Kit", "shifts": "1/E/None/None/Staff"},
        ).status_code
        == 302
    )
    assert open_days(roster)[0] == 2


def test_a_closed_day_and_a_shift_that_does_not_run_on_holidays(admin):
    ward = three_shifts(weeks_ahead=2, demand=[{"shift": "E", "min": 1}])
    add(admin, ward, "closed-days", date=day(ward, 1))
    ward.holidays.create(date=day(ward, 2), name="Feast")
    change(admin, ward.shifts.get(key="E"), "shifts", not_on_holidays="on")
    assert open_days(roster_of(ward))[:2] == [0, 3]


def test_a_standing_request_has_dates_and_times_and_counts_once(ward, head):
    values = {"nurse": post_of(ward).pk, "weekdays": ["mon", "tue"], "strictness": "medium"}
    add(head, ward, "requests", **values, first_day=day(ward, 1), start="15:00", end="17:00")
    assert "1 of 1 request met" in page(head, write(ward, 0, Ann="LE.....EE"))
    assert "0 of 1 request met" in page(head, write(ward, 0, Ann="LL.....LL"))
    refused = head.post(
        reverse("section_new", args=[ward.pk, "requests"]),
        values | {"want": "on", "start": "15:00", "end": "17:00"},
    )
    assert "only with a request to be off" in text(refused)


def test_leave_outranks_a_standing_request(ward, head):
    post_of(ward).requests.create(weekdays=["mon"], want="on", hard=True)
    add_leave(head, ward, "AL", 0, 0)
    roster = write(ward, 0, Ann=".......EE")
    assert not broken(roster)
    assert "1 of 1 request met" in page(head, roster)


def test_a_night_before_a_day_off_in_the_next_roster_refuses_it(ward):
    post_of(ward).requests.create(date=day(ward, 14), hard=True)
    for other in (
        {"want": "on"},
        {"shift": ward.shifts.first()},
        {"start": "09:00", "end": "10:00"},
    ):
        post_of(ward, "Bo").requests.create(date=day(ward, 14), **other)
    assert broken(write(ward, 0, Ann="............NN")) == {"requests"}


def test_any_one_of_several_tutors_will_do(admin):
    ward = three_shifts(nurses=["Ann", "Bo", "Cy"], weeks_ahead=2)
    ids = {name: post_of(ward, name).pk for name in ("Ann", "Bo", "Cy")}
    add(
        admin,
        ward,
        "pairs",
        nurse=ids["Ann"],
        kind="tutor",
        other=ids["Bo"],
        others=[ids["Cy"]],
        strictness="must",
    )
    assert not broken(write(ward, 0, Ann="EE", Bo="E.", Cy=".E"))
    assert broken(write(ward, 0, Cy=".L"))


def test_an_average_over_17_weeks_reads_the_timeline(ward):
    average = {"rule": "hours", "most": 42, "per": "average", "window_weeks": 17, "hard": True}
    for number in range(8):
        publish(ward, number, Ann="EEEEEE.EEEEEE." if number < 3 else FULL_TIME)
    ward.rules.create(contract=ward.contracts.get(), definition=average)
    assert broken(write(ward, 8, Ann=FULL_TIME)) == {"hours"}
    assert not broken(write(ward, 8, Ann="EEE....EEE...."))


def test_rest_is_in_real_hours_when_the_clocks_change():
    ward = three_shifts(time_zone="Europe/London")
    ward.first_start = dt.date(2060, 3, 22)
    ward.save()
    ward.shifts.filter(key="E").update(start="09:00", end="17:00")
    assert not broken(write(ward, 0, Ann="....LE."))
    assert broken(write(ward, 0, Ann=".....LE")) == {"rest_hours"}


def test_a_personal_rule_stands_beside_the_contracts_by_default(ward, admin):
    url = reverse("new_rule", args=[ward.pk]) + f"?nurse={post_of(ward).pk}&kind=consecutive_days"
    submit(admin, url, most=3)
    assert broken(write(ward, 0, Ann="EEEEEEE")) >= {"consecutive_days"}


def test_a_new_shift_from_midnight_is_a_night(ward, admin):
    add(admin, ward, "shifts", name="Third", letter="T", colour="blue", start="00:00", end="08:00")
    assert ward.shifts.get(letter="T").night is True


def test_skills_that_differ_in_case_are_one(admin):
    ward = {"format": 1, "preset": "three-shifts", "name": "Elm", "start": "2060-01-05", "days": 14}
    ward["nurses"] = [{"id": "Ann", "skills": ["SENIOR", "icu"]}]
    ward["demand"] = [{"shift": "E", "skill": skill, "min": 1} for skill in ("senior", "ICU")]
    admin.post(
        reverse("import_ward"), {"file": SimpleUploadedFile("w.json", json.dumps(ward).encode())}
    )
    ward = Ward.objects.get()
    assert open_days(write(ward, 0, Ann="E"))[0] == 1
    assert "which exists" in text(
        admin.post(reverse("section_new", args=[ward.pk, "skills"]), {"name": "Icu"})
    )


def test_a_new_ward_leaves_shifts_open_rather_than_plan_endless_overtime(admin):
    url = reverse("new_ward")
    values = initial_values(admin.get(url).context["form"])
    admin.post(
        url,
        values
        | {"name": "Elm", "time_zone": "UTC", "preset": "us-three-twelves", "nurses": "Ann\nBo"},
    )
    ward = Ward.objects.get()
    assert ward.week_starts == "sun"
    for weekday in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"):
        ward.demand.create(shift=ward.shifts.get(key="D"), weekday=weekday, minimum=2)
    optimised(roster_of(ward), look_ahead=False, seconds=20)
    assert [row.count("D") for row in rows(roster_of(ward))] == [7, 7]
    assert broken(roster_of(ward)) == {"cover"}


def test_a_stored_ward_is_offered_the_better_rules_and_not_changed(admin):
    released = [
        {
            "rule": "rest_hours",
            "name": "weekly_rest",
            "hours": 35,
            "only_with_day_off": True,
            "hard": True,
        },
        {"rule": "target_hours", "hours": 40, "for_days": 7, "tolerance": 4, "weight": 10},
        {"rule": "fair_share", "of": "nights", "weight": 5},
    ]
    ward = three_shifts(weeks_ahead=2, contracts=[{"id": "Standard", "rules": released}])
    contract, roster = ward.contracts.get(), write(ward, 0, Ann="LL.EE..EEEEE..")
    offers = admin.get(reverse("contract", args=[ward.pk, contract.pk])).context["offers"]
    assert (broken(roster), contract.rules.count()) == ({"weekly_rest"}, 3)
    admin.post(
        reverse("adopt_rules", args=[ward.pk, contract.pk]),
        {"offer": [o.key for o, _text in offers]},
    )
    assert (broken(roster), better_rules.offers(contract)) == (set(), [])
    assert broken(write(ward, 0, Bo="EEEEEE.EEEEEEE")) >= {"overtime"}


def test_a_locked_duty_without_demand_is_no_filler(ward, head):
    ward.demand.create(shift=ward.shifts.get(key="E"), date=day(ward, 0), minimum=1)
    roster = write(ward, 0, Ann="EL")

    def charged():
        return "no_filler" in ScoredRoster(fresh(roster)).score.by_rule

    assert charged()
    edit(head, roster, (0, 1, {"locked": True}))
    assert not charged()


def test_whoever_worked_the_nights_last_time_carries_that_forward(ward):
    publish(ward, 0, Ann="NNNN...NNNN...", Bo=FULL_TIME)
    ann, bo = ScoredRoster(roster_of(ward, 1)).model.problem.nurses
    assert ann.balance.over_share["nights"] == -bo.balance.over_share["nights"] == 4


def test_a_missing_person_counts_once(admin):
    demand = [{"shift": "E", "min": 2}, {"shift": "E", "min": 1, "skill": "senior"}]
    roster = write(three_shifts(weeks_ahead=2, demand=demand), 0, Ann="LL")
    assert "28 shifts unfilled" in page(admin, roster)
    groups = admin.get(roster.get_absolute_url()).context["page"].groups
    assert max(group.context["hard"] for group in groups) == 28


def test_publishing_warns_of_anyone_far_over_their_hours(ward, head):
    roster = write(ward, 0, Ann="EEEEEE.EEEEEE.", Bo="EEEEEE.EEEEE..")
    shown = text(head.get(reverse("publish", args=[roster.pk])))
    assert "Ann works 96 h, where 80 h are due." in shown
    assert "Bo works" not in shown

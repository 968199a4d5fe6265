"""Hours add up, whatever happens to a roster after it is published."""

import csv
import io

import pytest
from django.urls import reverse

from roster_app.models import Adjustment, Leave, RecordedTime
from roster_app.services.facts.employment import employment_of
from roster_app.services.leave.entitlement import entitlements
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from tests.app.conftest import api, fresh, give_account, rows, signed_in, text
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    balance,
    change,
    day,
    hours_of,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    totals,
    write,
)

TWO_MORE = "EEEEEE.EEEEEE."


@pytest.fixture
def ward():
    return three_shifts()


def hours_rule(ward):
    return ward.rules.filter(definition__rule="target_hours").last()


def change_hours(admin, ward, **changes):
    submit(admin, reverse("edit_rule", args=[ward.pk, hours_rule(ward).pk]), **changes)


def sheet(client, roster, name):
    content = client.get(reverse("export_roster", args=[roster.pk, name])).content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_a_correction_to_an_earlier_roster_reaches_the_balance(ward):
    publish(ward, 0, Ann=FULL_TIME)
    publish(ward, 1, Ann=FULL_TIME)
    assert balance(ward) == 0
    publish(ward, 0, Ann=TWO_MORE)
    assert balance(ward) == 16


def test_overtime_outlasts_a_fortnights_leave(ward, head):
    publish(ward, 0, Ann=TWO_MORE)
    add_leave(head, ward, "AL", 14, 27)
    publish(ward, 1, Bo=FULL_TIME)
    assert balance(ward) == 16


@pytest.mark.parametrize(
    ("first", "last", "hours"), [(0, 4, 40), (0, 6, 40), (-2, 6, 40), (2, 3, 16), (0, 13, 80)]
)
def test_a_weeks_leave_is_worth_a_week(ward, head, first, last, hours):
    add_leave(head, ward, "AL", 14 + first, 14 + last)
    assert hours_of(Leave.objects.get()) == hours
    assert totals(ward, 1).target_hours == 80 - hours


def test_sickness_on_a_published_long_night_leaves_the_balance(admin):
    ward = three_shifts("Long", weeks_ahead=0)
    change(admin, ward.shifts.get(key="N"), "shifts", start="19:30", end="07:30", break_minutes=30)
    roster = publish(ward, 1, Ann="NNN....NNNN...")
    before = balance(ward)
    submit(
        admin,
        reverse("sick_call", args=[roster.pk]),
        nurse=post_of(ward).pk,
        first=day(ward, 15),
        last=day(ward, 15),
    )
    assert balance(ward) == before == 0.5
    publish(ward, 1)
    assert rows(roster)[0] == "N.N....NNNN..."
    assert balance(ward) == before
    assert totals(ward, 1).target_hours == 80 - 11.5


def test_sickness_on_a_day_off_earns_nothing(ward, head):
    publish(ward, 0, Ann=FULL_TIME)
    add_leave(head, ward, "SL", 5, 6)
    assert balance(ward) == 0


def test_leave_entered_after_publishing_counts(ward, head):
    publish(ward, 0, Ann="EEEEE.........")
    assert balance(ward) == -40
    add_leave(head, ward, "AL", 7, 11)
    assert balance(ward) == 0


def test_unpaid_leave_builds_no_debt(admin):
    ward = three_shifts("Unpaid", weeks_ahead=-11)
    add_leave(admin, ward, "UP", 0, 83)
    for number in range(6):
        publish(ward, number, Bo=FULL_TIME)
    assert (balance(ward), totals(ward, 6).target_hours) == (0, 80)


def test_being_unavailable_leaves_the_hours_due(ward, head):
    add_leave(head, ward, "UN", 0, 1)
    assert totals(ward, 0).target_hours == 80


def test_the_past_stands_when_the_share_is_cut(ward, head):
    publish(ward, 0, Ann=FULL_TIME)
    change(head, post_of(ward), "nurses", share=50, since=day(ward, 14))
    publish(ward, 0, Bo=FULL_TIME)
    assert (balance(ward), totals(ward, 0).target_hours, totals(ward, 1).target_hours) == (
        0,
        80,
        40,
    )


def test_a_share_can_change_in_the_past_and_in_the_middle_of_a_roster(ward, head):
    publish(ward, 0, Ann=FULL_TIME)
    change(head, post_of(ward), "nurses", share=50, since=day(ward, 7))
    assert (balance(ward), totals(ward, 0).target_hours) == (20, 60)


def test_the_past_stands_when_a_shift_is_lengthened(ward, admin):
    publish(ward, 0, Ann=FULL_TIME)
    change(admin, ward.shifts.get(key="E"), "shifts", end="15:00")
    publish(ward, 0, Bo=FULL_TIME)
    assert (balance(ward), totals(ward, 0).hours, totals(ward, 0).target_hours) == (0, 80, 80)


def test_wrong_contract_hours_are_gone_once_corrected(ward, admin):
    change_hours(admin, ward, hours=48)
    publish(ward, 0, Ann=FULL_TIME)
    assert balance(ward) == -16
    change_hours(admin, ward, hours=40, since=day(ward, 0))
    assert balance(ward) == 0


def test_new_contract_hours_leave_earlier_days_alone(ward, admin):
    publish(ward, 0, Ann=FULL_TIME)
    change_hours(admin, ward, hours=35, since=day(ward, 14))
    assert (balance(ward), totals(ward, 1).target_hours) == (0, 70)


def test_a_new_nurse_owes_nothing(ward, head):
    for number in range(4):
        publish(ward, number, Ann=FULL_TIME)
    submit(head, reverse("section_new", args=[ward.pk, "nurses"]), name="Cy")
    publish(ward, 3, Bo=FULL_TIME)
    assert (balance(ward, "Cy"), totals(ward, 4, "Cy").target_hours) == (0, 80)


def test_someone_who_is_not_on_an_imported_history_owes_nothing(ward):
    roster = write(ward, 0, Ann=FULL_TIME)
    versions.publish(roster, None, roster.revision, reason="Imported", as_worked=True)
    assert (balance(ward), balance(ward, "Bo")) == (0, 0)


def test_a_withdrawn_roster_counts_for_nothing(ward):
    roster = publish(ward, 0, Ann=TWO_MORE)
    versions.withdraw(roster, None, 1, "A mistake")
    assert balance(ward) == 0


def test_real_times_reach_the_grid_the_statement_the_payroll_and_the_api(ward, head):
    roster, ann = publish(ward, 0, Ann=FULL_TIME), post_of(ward)
    url = reverse("record_time", args=[ward.pk, ann.pk, day(ward, 1), ward.shifts.get(key="E").pk])
    assert url in text(head.get(reverse("picker", args=[roster.pk, ann.pk, 1])))
    for _click in range(2):
        submit(head, url, end="16:00", note="Stayed two hours late")

    assert (balance(ward), totals(ward, 0).hours, totals(ward, 0).target_hours) == (2, 82, 80)
    assert totals(ward, 1).target_hours == 78
    page = text(head.get(reverse("nurse_hours", args=[ward.pk, ann.pk])))
    assert "2 h over" in page
    assert "Stayed two hours late" in page
    line = sheet(head, roster, "payroll.csv")[1]
    assert (line["paid_hours"], line["worked_hours"]) == ("8", "10")
    assert (line["end"][11:16], line["recorded_end"][11:16]) == ("14:00", "16:00")
    ann_line, bo_line = sheet(head, roster, "hours.csv")
    assert [ann_line[key] for key in ("due", "worked", "closing_balance")] == ["80", "82", "2"]
    assert bo_line["closing_balance"] == "-80"
    (record,) = api(ward).get(reverse("api-recorded-times")).json()["results"]
    assert (record["person"], record["paid_hours"]) == (ann.person_id, 10)
    assert "late" not in str(record)
    assert {
        a["paid_hours"] for a in api(ward).get(reverse("api-assignments")).json()["results"]
    } == {8}

    publish(ward, 0, Ann="E.EEE..EEEEE..")
    assert balance(ward) == -8
    assert "no longer published" in text(head.get(reverse("nurse_hours", args=[ward.pk, ann.pk])))
    assert api(ward).get(reverse("api-recorded-times")).json()["results"] == []


def test_times_cannot_be_recorded_ahead(ward, head):
    publish(ward, 4, Ann=FULL_TIME)
    url = reverse(
        "record_time", args=[ward.pk, post_of(ward).pk, day(ward, 56), ward.shifts.get(key="E").pk]
    )
    assert "not been worked yet" in text(head.post(url, {"start": "06:00", "end": "15:00"}))
    assert not RecordedTime.objects.exists()


def test_an_adjustment_shows_its_reason_to_the_nurse_and_can_be_removed(ward, head, nurse):
    publish(ward, 0, Ann=TWO_MORE)
    url = reverse("adjust_hours", args=[ward.pk, post_of(ward).pk])
    for _click in range(2):
        submit(head, url, hours=-10, reason="Paid <out>", date=day(ward, 13))
    assert balance(ward) == 6
    page = text(nurse.get(reverse("my_hours")))
    assert "Adjusted by -10 h: Paid &lt;out&gt; (head)" in page
    assert "Remove" not in page
    head.post(
        reverse("review_adjustment", args=[ward.pk, Adjustment.objects.get().pk]),
        {"answer": "remove"},
    )
    assert balance(ward) == 16


def test_a_large_balance_is_worked_off_a_shift_at_a_time(ward, head):
    submit(
        head,
        reverse("adjust_hours", args=[ward.pk, post_of(ward).pk]),
        hours=20_000,
        reason="A slip",
        date=day(ward, -1),
    )
    assert totals(ward, 0).target_hours == 72
    assert head.get(roster_of(ward).get_absolute_url()).status_code == 200


def test_hours_can_fall_due_by_the_calendars_working_days(ward, admin):
    ward.holidays.create(date=day(ward, 2), name="Feast")
    change_hours(admin, ward, working_days=["mon", "tue", "wed", "thu", "fri"])
    assert totals(ward, 0).target_hours == 72
    add_leave(admin, ward, "AL", 0, 6)
    assert hours_of(Leave.objects.get()) == 32


def test_nights_sundays_and_holidays_can_earn_time(ward, admin):
    ward.holidays.create(date=day(ward, 0), name="Feast")
    change_hours(admin, ward, night_credit=25, sunday_credit=50, holiday_credit=100)
    publish(ward, 0, Ann="E.NN..EEEEEEE.")
    assert balance(ward) == 8 + 2 * 2 + 4
    assert totals(ward, 0).hours == 96


def test_part_of_a_day_is_credited_and_flags_the_shift_that_it_cuts(ward, head):
    roster = publish(ward, 4, Ann=FULL_TIME)
    add_leave(head, ward, "AL", 56, 56, start="11:00", end="14:00")
    assert (hours_of(Leave.objects.get()), balance(ward)) == (3, 0)
    assert "is away for part of" in fresh(roster).history_warning
    assert ScoredRoster(fresh(roster)).strict.hard


def test_a_call_out_adds_to_the_hours_and_interrupts_rest(admin):
    shifts = [
        {"id": "E", "start": "06:00", "end": "14:00"},
        {"id": "N", "start": "22:00", "end": "06:00"},
        {"id": "C", "start": "18:00", "end": "06:00", "on_call": True, "hours": 2},
    ]
    ward = three_shifts("Theatre", shifts=shifts)
    roster = publish(ward, 0, Ann="CE............")
    assert not ScoredRoster(roster).strict.hard
    url = reverse(
        "record_time", args=[ward.pk, post_of(ward).pk, day(ward, 0), ward.shifts.get(key="C").pk]
    )
    submit(admin, url, start="19:00", end="20:00")
    submit(admin, url, start="02:00", end="03:30")
    assert [r.start.date() for r in RecordedTime.objects.all()] == [day(ward, 0), day(ward, 1)]
    assert totals(ward, 0).hours == balance(ward) + 80 == 2 + 8 + 2.5
    assert {v.rule for v in ScoredRoster(fresh(roster)).strict.violations if v.hard} == {
        "rest_hours"
    }


class TestEntitlement:
    @pytest.fixture
    def ward(self, admin):
        ward = three_shifts(nurses=["Ann", {"id": "Bo", "share": 0.5}], weeks_ahead=4)
        change(
            admin,
            ward.leave_kinds.get(code="AL"),
            "leave-kinds",
            yearly_hours=200,
            carry_over_hours=40,
            year_starts=ward.first_start.replace(day=1).month,
        )
        return ward

    def left(self, ward, name="Ann", later=0):
        (year,) = entitlements(employment_of(post_of(ward, name).person_id), day(ward, later))
        return year.left

    def test_it_is_pro_rata_and_carries_over_up_to_a_limit(self, ward, admin):
        add_leave(admin, ward, "AL", 0, 6)
        add_leave(admin, ward, "AL", 0, 27, name="Bo")
        assert (self.left(ward), self.left(ward, "Bo")) == (160, 20)
        assert (self.left(ward, later=366), self.left(ward, "Bo", 366)) == (240, 120)

    def test_asking_and_approving_both_show_what_is_left(self, ward, head):
        nurse = signed_in("ann")
        give_account(post_of(ward), nurse.user)
        url = reverse("ask", args=["leave"])
        asked = {
            "kind": ward.leave_kinds.get(code="AL").pk,
            "first": day(ward, 0),
            "last": day(ward, 4),
        }
        sentence = "200 h are left, and 160 h after this."
        assert sentence in text(nurse.post(url, asked, headers={"HX-Request": "true"}))
        assert not Leave.objects.exists()
        nurse.post(url, asked)
        assert sentence in text(head.get(reverse("calendar", args=[ward.pk])))
        asked |= {"first": day(ward, 7), "last": day(ward, 46)}
        assert "40 h too much" in text(nurse.post(url, asked, headers={"HX-Request": "true"}))

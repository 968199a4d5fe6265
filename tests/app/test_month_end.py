"""Signing a period off, payroll's file, and corrections."""

import datetime as dt
import io
import json

import openpyxl
import pytest
from django.urls import reverse

from roster_app.models import Closing, Leave, Person, Role, Safeguards
from roster_app.services.personal_data import erasure
from tests.app.conftest import api, give_account, pool_member, signed_in, text
from tests.app.live_scenes import needs, press
from tests.app.pay_scenes import (
    figures,
    file_rows,
    open_period,
    paid_ward,
    payroll_file,
    quantities,
    sign_off,
    staff,
)
from tests.app.scenes import (
    add_leave,
    balance,
    change,
    day,
    lend,
    move,
    post_of,
    publish,
    submit,
    three_shifts,
)

MAY, JUNE = "2027-05-31", "2027-06-30"
END_OF_JUNE = 65


@pytest.fixture
def ward(admin):
    """Ann works the night into Saturday 1 May, Sunday 2 May, and the night into 1 June."""
    ward = paid_ward(admin)
    ward.holidays.create(date=dt.date(2027, 5, 31), name="Spring holiday")
    publish(ward, 0, Ann="....N.E", Bo=".......E")
    publish(ward, 1, Bo="E")
    publish(ward, 2, Ann=".......N")
    return ward


def record(client, ward, number, key, name="Ann", **times):
    arguments = ward.pk, post_of(ward, name).pk, day(ward, number), ward.shifts.get(key=key).pk
    submit(client, reverse("record_time", args=arguments), **times)


def test_the_file_has_a_row_for_each_person_ward_and_wage_code(ward, head):
    add_leave(head, ward, "AL", 8, 9)
    add_leave(head, ward, "SL", 7, 7, "Bo")
    add_leave(head, ward, "UP", 15, 15)
    assert "Signed off." in sign_off(head, ward)
    rows = file_rows(signed_in("payroll", ward, Role.PAYROLL), MAY)
    expected = {"basic": 16, "sunday": 8, "holiday": 2, "night": 6, "AL": 16, "UP": 8}
    assert (quantities(rows), quantities(rows, "Bo")) == (expected, {"basic": 8, "sickness": 8})
    assert {(r["from"], r["to"], r["ward"], r["staff_number"], r["grade"]) for r in rows} == {
        ("2027-05-01", MAY, "Rowan", number, "Nurse") for number in ("0Ann", "0Bo")
    }


def test_a_closed_file_stays_and_a_later_change_is_a_correction_with_its_day(ward, admin, at):
    sign_off(admin, ward)
    before = [payroll_file(admin, MAY, kind).content for kind in ("csv", "xlsx")]
    record(admin, ward, 6, "E", end="15:30")
    add_leave(admin, ward, "SL", 35, 35)
    change(admin, post_of(ward), "nurses", name="Anna", staff_number="77")
    admin = at(ward, END_OF_JUNE)
    assert "Corrections to earlier periods" in text(admin.get(reverse("month_end", args=[ward.pk])))
    sign_off(admin, ward)
    assert [payroll_file(admin, MAY, kind).content for kind in ("csv", "xlsx")] == before
    assert quantities(file_rows(admin, JUNE), "Anna") == {
        "basic 2027-05-02": 1.5,
        "sunday 2027-05-02": 1.5,
        "basic 2027-05-31": -8,
        "holiday 2027-05-31": -2,
        "night 2027-05-31": -6,
        "sickness 2027-05-31": 8,
    }


def test_a_closed_period_keeps_its_rules_until_an_admin_says_otherwise(ward, admin):
    sign_off(admin, ward)
    submit(admin, reverse("pay_part", args=[ward.pk, "windows", 2]), start="10:00", end="00:00")
    assert open_period(admin, ward).rows == []
    press(admin, "correct_closed", ward.pk, since="2027-05-01")
    (row,) = open_period(admin, ward).rows
    assert (row.wage_code, row.corrects, row.quantity) == ("sunday", "2027-05-02", "-4")


def test_what_is_unsettled_is_listed_and_only_a_missing_number_blocks(ward, admin):
    post = post_of(ward)
    shift = ward.shifts.get(key="E")
    post.late_finishes.create(date=day(ward, 6), shift=shift, end=dt.time(15), minutes=60)
    add_leave(admin, ward, "SL", 30, 30, "Bo", is_open_ended=True)
    ward.rosters.filter(start=day(ward, 14)).update(published=None)
    change(admin, post, "nurses", staff_number="")
    listed = " ".join(item.text for item in open_period(admin, ward).unsettled)
    for words in ("Ann has no staff number", "10–23 May", "finished", "Bo has been away since"):
        assert words in listed
    assert "Ann has no staff number" in sign_off(admin, ward)
    assert not Closing.objects.exists()
    change(admin, post, "nurses", staff_number="1")
    assert "Signed off." in sign_off(admin, ward)


def test_only_what_was_seen_is_signed_and_only_once_and_not_early(ward, admin):
    seen = open_period(admin, ward).digest
    record(admin, ward, 6, "E", end="15:30")
    assert "Please look again" in press(admin, "month_end", ward.pk, seen=seen)
    seen = open_period(admin, ward).digest
    for _click in range(2):
        press(admin, "month_end", ward.pk, seen=seen)
    assert "from its last day, 30 Jun 2027" in sign_off(admin, ward)
    assert Closing.objects.count() == 1


def test_payroll_sees_who_is_ready_and_gets_one_file_of_its_own_wards(ward, admin):
    other, third = (paid_ward(admin, name, nurses=staff(name[0])) for name in ("Oak", "Yew"))
    publish(other, 0, O="......E")
    publish(third, 0, Y="......E")
    payroll = signed_in("payroll", ward, Role.PAYROLL)
    payroll.user.memberships.create(ward=other, role=Role.PAYROLL)
    assert payroll_file(payroll, MAY).status_code == 404
    for own in (ward, third):
        sign_off(admin, own)
    assert payroll.get(reverse("payroll")).context["period"].waiting == [other]
    assert "incomplete" in payroll_file(payroll, MAY)["Content-Disposition"]
    sign_off(admin, other)
    assert "incomplete" not in payroll_file(payroll, MAY)["Content-Disposition"]
    assert {row["ward"] for row in file_rows(payroll, MAY)} == {"Rowan", "Oak"}


def test_a_pay_period_may_be_two_weeks(ward, admin):
    submit(admin, reverse("pay_periods", args=[ward.pk]), weeks=2, start="2027-05-03")
    for _period in range(2):
        sign_off(admin, ward)
    assert [(str(c.first), str(c.last)) for c in Closing.objects.all()] == [
        ("2027-05-01", "2027-05-02"),
        ("2027-05-03", "2027-05-16"),
    ]
    submit(admin, reverse("pay_periods", args=[ward.pk]), weeks="")
    assert quantities(file_rows(admin, "2027-05-16"), "Bo") == {"basic": 16}
    period = open_period(admin, ward)
    assert (period.first.day, period.last.day) == (17, 31)


def test_a_ward_cannot_start_in_a_period_that_payroll_has_had(ward, admin):
    sign_off(admin, ward)
    other = three_shifts("Oak")
    answer = press(admin, "ward_pay", other.pk, choice="tvoed", start="2027-05-01")
    assert "1 Jun 2027 at the earliest" in answer


def test_text_stays_text_in_both_files(ward, admin):
    change(admin, post_of(ward), "nurses", name="{=1+1}", staff_number="=007")
    sign_off(admin, ward)
    sheet = openpyxl.load_workbook(io.BytesIO(payroll_file(admin, MAY, "xlsx").content)).active
    cells = [cell for row in sheet.iter_rows() for cell in row]
    assert {"{=1+1}", "=007", 16} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    assert "'=007" in {row["staff_number"] for row in file_rows(admin, MAY)}


def test_the_api_gives_the_same_rows_to_tokens_with_the_right(ward, admin):
    sign_off(admin, ward)
    for name in ("api-pay-periods", "api-pay-rows"):
        assert api(ward).get(reverse(name)).status_code == 403
        assert (
            api(three_shifts(name), reads_payroll=True).get(reverse(name)).json()["results"] == []
        )
    client, address, rows = api(ward, reads_payroll=True), reverse("api-pay-rows") + "?limit=2", []
    while address:
        answer = client.get(address).json()
        address, rows = answer["next"], rows + answer["results"]
    assert [(r["staff_number"], r["wage_code"], r["quantity"]) for r in rows] == [
        (r["staff_number"], r["wage_code"], float(r["quantity"])) for r in file_rows(admin, MAY)
    ]
    (period,) = client.get(reverse("api-pay-periods"), {"from": MAY}).json()["results"]
    assert (period["id"], period["end"]) == (rows[0]["period"], MAY)


@pytest.mark.parametrize("has_scheme", [True, False])
def test_a_loan_goes_to_payroll_once_under_the_ward_where_it_was_worked(admin, at, has_scheme):
    home = paid_ward(admin, weeks_ahead=1, pay={"start": "2027-06-01"})
    if has_scheme:
        other = paid_ward(
            admin, "Oak", "tvoed", staff("Cy"), weeks_ahead=1, pay={"start": "2027-06-01"}
        )
    else:
        other = three_shifts("Oak", ["Cy"], 1)
    publish(home, 0, Ann="E")
    needs(other, "E", 5, 6)
    lend(admin, publish(other, 0, Cy="E"), post_of(home).person, [5, 6])
    add_leave(admin, home, "SL", 5, 5)
    admin = at(home, 16)
    for ward in (home, other)[: 1 + has_scheme]:
        sign_off(admin, ward)
    rows = [row for row in file_rows(admin, JUNE) if row["name"] == "Ann"]
    assert sorted((row["ward"], row["wage_code"], row["quantity"]) for row in rows) == [
        ("Oak", "basic", "8"),
        ("Oak", "sunday", "8"),
        ("Rowan", "basic", "8"),
        ("Rowan", "sickness", "8"),
    ]


def test_someone_who_moves_has_rows_on_both_wards(ward, admin):
    other = paid_ward(admin, "Oak", nurses=staff("Cy"))
    move(admin, post_of(ward), other, 14)
    publish(other, 1, Ann="E")
    for own in (ward, other):
        sign_off(admin, own)
    rows = (r for r in file_rows(admin, MAY) if (r["name"], r["wage_code"]) == ("Ann", "basic"))
    assert {row["ward"]: row["quantity"] for row in rows} == {"Rowan": "8", "Oak": "8"}


def test_hours_that_are_paid_out_of_a_balance_reach_payroll(ward, admin):
    before, url = balance(ward), reverse("adjust_hours", args=[ward.pk, post_of(ward).pk])
    given = {"reason": "Not taken", "date": MAY, "paid_as": "overtime"}
    assert "taken from the balance" in text(admin.post(url, given | {"hours": 5}))
    submit(admin, url, **given, hours=-5)
    sign_off(admin, ward)
    assert (quantities(file_rows(admin, MAY))["overtime"], balance(ward)) == (5, before - 5)


def test_a_nurse_sees_each_figure_with_its_shifts_and_no_money(ward, admin):
    nurse, post = signed_in("ann"), post_of(ward)
    give_account(post, nurse.user)
    submit(admin, reverse("own_rate", args=[post.person_id]), hourly="23.45", start="2027-05-01")
    assert figures(admin, post, MAY) == {
        "Basic hours": 16,
        "Night hours": 6,
        "Sunday hours": 8,
        "Hours on public holidays": 2,
    }
    page = text(nurse.get(reverse("my_hours"), {"day": MAY}))
    assert "Mon, 31 May · Night </dt> <dd> 6 h" in page.replace("Mon 31", "Mon, 31")
    url = reverse("nurse_hours", args=[ward.pk, post.pk])
    readers = (signed_in(role.name, ward, role) for role in (Role.HEAD_NURSE, Role.PAYROLL))
    assert ["23.45" in text(client.get(url)) for client in (*readers, admin)] == [False, True, True]


def test_erasing_someone_clears_closed_files_and_makes_no_correction(ward, admin):
    Safeguards.objects.create(pk=1, pay_record_years=0)
    add_leave(admin, ward, "ML", 8, 9)
    sign_off(admin, ward)
    change(admin, post_of(ward), "nurses", last_day=MAY)
    erasure.erase(Person.objects.get(name="Ann"), admin.user)
    stored = json.dumps(list(Closing.objects.values_list("rows", "days")))
    assert [word for word in ("Ann", "ML", "Maternity") if word in stored] == []
    assert open_period(admin, ward).rows == []
    assert Leave.objects.exists()


def test_a_ward_without_a_scheme_sees_nothing_of_pay(ward, admin):
    plain = three_shifts("Oak", weeks_ahead=2)
    needs(plain, "N", 0)
    roster, head = publish(plain, 0, Ann="E"), signed_in("oak", plain, Role.HEAD_NURSE)
    pool_member("Di")
    pages = [
        roster.get_absolute_url(),
        reverse("open_shifts", args=[roster.pk]),
        reverse("ward_hours", args=[plain.pk]),
        reverse("nurse_hours", args=[plain.pk, post_of(plain).pk]),
        reverse("adjust_hours", args=[plain.pk, post_of(plain).pk]),
        reverse("reports"),
    ]
    for address in pages:
        page = text(head.get(address)).lower()
        assert [
            w for w in ("month end", "/cost/", "budget", "for pay", "payroll", "£") if w in page
        ] == [], address
    assert "no month to close" in text(head.get(reverse("payroll")))

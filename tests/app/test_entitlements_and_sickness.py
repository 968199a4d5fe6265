"""The hospital's kinds of leave, own entitlements, and sickness without an end."""

import datetime as dt

import pytest
from django.urls import reverse

from roster_app.models import AccessEntry, Leave, LeaveKind, Role, Ward
from roster_app.services.leave import open_ended
from tests.app.conftest import initial_values, signed_in, text
from tests.app.live_scenes import call_in_sick, live_rows, press, running_ward
from tests.app.scenes import add_leave, change, day, move, post_of, submit, three_shifts
from tests.app.test_hours_from_facts import left, report


@pytest.fixture
def ward(admin):
    ward = three_shifts(nurses=["Ann", {"id": "Bo", "share": 0.5}])
    change(admin, ward.leave_kinds.get(code="AL"), "leave-kinds", yearly_hours=200)
    return ward


def test_a_new_ward_has_maternity_and_study_leave_and_the_hospitals_country(ward, admin):
    submit(admin, reverse("settings", args=[ward.pk]), country="DE", region="BY", most_requests="")
    submit(admin, reverse("new_ward"), name="Oak", preset="three-shifts", time_zone="UTC")
    new = Ward.objects.get(name="Oak")
    assert (new.country, new.region, new.holidays.exists()) == ("DE", "BY", True)
    kinds = dict(new.leave_kinds.values_list("name", "is_study"))
    assert (kinds["Maternity leave"], kinds["Study leave"]) == (False, True)


def test_the_hospitals_kind_reaches_every_ward_until_one_makes_it_its_own(ward, admin):
    older, annual = three_shifts("Elm"), ward.leave_kinds.get(code="AL")
    change(admin, annual, "leave-kinds", is_shared=True)
    submit(
        admin,
        reverse("section_new", args=[ward.pk, "leave-kinds"]),
        name="Jury",
        code="JU",
        year_starts=1,
        is_shared=True,
    )
    newer = three_shifts("Oak")
    assert [left(own) for own in (ward, older, newer)] == [200] * 3
    assert LeaveKind.objects.filter(name="Jury").count() == 3
    change(
        admin, older.leave_kinds.get(code="AL"), "leave-kinds", is_shared=False, yearly_hours=100
    )
    change(admin, newer.leave_kinds.get(code="AL"), "leave-kinds", yearly_hours=220)
    assert [left(own) for own in (ward, older, newer)] == [220, 100, 220]


def test_sharing_does_not_overwrite_another_meaning_of_the_code(ward, admin):
    other = three_shifts("Elm")
    change(admin, other.leave_kinds.get(code="AL"), "leave-kinds", treatment="unpaid")
    url = reverse("section_edit", args=[ward.pk, "leave-kinds", ward.leave_kinds.get(code="AL").pk])
    values = initial_values(admin.get(url).context["form"]) | {"is_shared": True}
    assert "On Elm, the code AL stands for" in text(admin.post(url, values))
    assert not LeaveKind.objects.filter(is_shared=True).exists()


def test_an_entitlement_can_be_one_persons_and_follows_them(ward, admin, head):
    url = reverse("own_entitlement", args=[ward.pk, post_of(ward, "Bo").pk])
    submit(head, url, leave_kind=ward.leave_kinds.get(code="AL").pk, yearly_hours=240)
    assert (left(ward), left(ward, name="Bo")) == (200, 120)
    other = three_shifts("Elm", ["Cy"])
    change(admin, other.leave_kinds.get(code="AL"), "leave-kinds", yearly_hours=200)
    move(admin, post_of(ward, "Bo"), other, 28)
    assert left(other, 28, "Bo") == 120
    assert head.post(url, {"yearly_hours": 300}).status_code == 403


def test_an_entitlement_rises_on_the_anniversary_of_service(ward, admin):
    annual = ward.leave_kinds.get(code="AL")
    change(admin, annual, "leave-kinds", years_0=5, hours_0=273, years_1=10, hours_1=300)
    url = reverse("own_entitlement", args=[ward.pk, post_of(ward).pk])
    submit(admin, url, leave_kind=annual.pk, service_since="2022-10-20")
    assert left(ward) == 200 + 73 * 73 / 365
    submit(admin, url, leave_kind=annual.pk, service_since="1990-02-28")
    assert (left(ward), left(ward, name="Bo")) == (300, 100)


def test_an_open_ended_sickness_goes_on_until_the_return_is_recorded(at):
    ward = running_ward("Elm", Ann="E" * 12, Bo="")
    call_in_sick(admin := at(ward, 0), ward, "Ann", 0, is_open_ended=True)
    assert live_rows(ward)["Ann"] == "....EEEEEEEE"
    admin = at(ward, 4)
    open_ended.carry_on()
    assert live_rows(ward)["Ann"] == "........EEEE"
    url = reverse("record_return", args=[ward.pk, Leave.objects.get().pk])
    assert url in text(admin.get(reverse("today")))
    submit(admin, url, back_on=day(ward, 6))
    admin = at(ward, 9)
    open_ended.carry_on()
    assert (live_rows(ward)["Ann"], Leave.objects.get().last) == ("......EEEEEE", day(ward, 5))
    assert url not in text(admin.get(reverse("today")))


def test_an_open_ended_sickness_ends_with_the_post(at):
    ward = running_ward("Elm", Ann="EE", Bo="")
    call_in_sick(admin := at(ward, 0), ward, "Ann", 0, is_open_ended=True)
    change(admin, post_of(ward), "nurses", last_day=day(ward, 5))
    at(ward, 9)
    open_ended.carry_on()
    assert list(Leave.objects.values_list("is_open_ended", "last")) == [(False, day(ward, 5))]


def test_only_sickness_is_open_ended(ward, head):
    values = {"nurse": post_of(ward).pk, "first": day(ward, 0), "last": day(ward, 0)}
    kind = ward.leave_kinds.get(code="AL").pk
    assert "Only a sickness" in press(
        head, "section_new", ward.pk, "leave", kind=kind, is_open_ended=True, **values
    )


def test_the_sickness_report_counts_episodes_and_days_and_logs_its_reading(ward, head):
    today = (ward.today - ward.first_start).days
    for first, last in ((today - 366, today - 363), (0, 2), (3, 4), (10, 10), (today, today + 9)):
        add_leave(head, ward, "SL", first, last)
    add_leave(head, ward, "AL", 0, 4, "Bo")
    AccessEntry.objects.all().delete()
    head.get(reverse("reports"))
    assert not AccessEntry.objects.exists()
    (row,) = report(head, "sickness", ward, ward.today, ward.today + dt.timedelta(30))
    assert (row["Name"], row["Episodes"], row["Days"]) == ("Ann", "4", str(2 + 5 + 1 + 1))
    assert AccessEntry.objects.filter(kind="sickness").count() == 1
    payroll = signed_in("payroll", ward, Role.PAYROLL)
    assert payroll.get(reverse("report_file", args=["sickness"])).status_code == 403

"""Calendar feeds, read back with vobject, which shares no code with what writes them."""

import datetime as dt

import pytest
import vobject
from django.test import Client
from django.urls import reverse

from roster_app.services.drafts import periods
from roster_app.services.publishing import versions
from roster_app.services.staff import moves
from tests.app.conftest import give_account, make_ward, publish_rows, text


def address_of(client, *route):
    address = client.get(reverse(route[0], args=route[1:])).context["address"]
    assert address.endswith(".ics")
    return address


def events(address):
    answer = Client().get(address)
    assert answer["Content-Type"] == "text/calendar; charset=utf-8"
    assert max(map(len, answer.content.split(b"\r\n"))) <= 75
    calendar = vobject.readOne(answer.content.decode(), validate=True)
    return calendar.contents.get("vevent", [])


def summary(address):
    return {e.uid.value: (e.summary.value, int(e.sequence.value)) for e in events(address)}


def test_a_shift_keeps_its_uid_while_its_sequence_rises(roster, nurse, head):
    address = address_of(nurse, "my_feed")
    assert events(address) == []
    publish_rows(roster, "MME", "NNN")
    kept, moved, _ = summary(address)
    publish_rows(roster, "MN.")
    assert summary(address) == {kept: ("Morning, Rowan", 2), moved: ("Night, Rowan", 2)}
    versions.withdraw(roster, head.user, 2, "Wrong")
    assert events(address) == []
    publish_rows(roster, "M.")
    assert summary(address) == {kept: ("Morning, Rowan", 3)}


def test_each_part_of_a_split_duty_keeps_its_own_uid(ward, roster, nurse):
    ward.shifts_per_day = 2
    ward.save()
    address = address_of(nurse, "my_feed")
    publish_rows(roster, ["M+N"])
    _, night = summary(address)
    publish_rows(roster, "N")
    assert list(summary(address)) == [night]


@pytest.mark.parametrize(
    ("saturday", "start", "end"),
    [
        (dt.date(2032, 3, 27), "20320327T200000Z", "20320328T050000Z"),
        (dt.date(2032, 10, 30), "20321030T190000Z", "20321031T060000Z"),
    ],
)
def test_times_are_in_utc_over_a_clock_change(ward, nurse, saturday, start, end):
    ward.time_zone, ward.first_start = "Europe/Berlin", saturday
    ward.save()
    publish_rows(periods.create_roster(ward, saturday, None), "N")
    assert f"DTSTART:{start} DTEND:{end}" in text(Client().get(address_of(nurse, "my_feed")))


def test_the_wards_calendar_lists_who_is_on_whatever_their_names(ward, roster, head):
    name = "Zoë; O'Neil, \\n 李 " + "é" * 70
    ward.nurses.filter(name="N7").update(name=name)
    publish_rows(roster, "M", "E", *[""] * 5, "M")
    morning, evening = events(address_of(head, "ward_feed", ward.pk))
    assert morning.description.value.split("\n") == ["N0", name]
    assert evening.summary.value == "Evening: N1"
    assert morning.dtend.value == dt.datetime.combine(roster.start, dt.time(14), dt.UTC)


def test_an_address_ends_when_it_is_reset_or_its_owner_may_not_sign_in(nurse):
    old = address_of(nurse, "my_feed")
    assert "can take a day to refresh" in text(nurse.post(reverse("my_feed"), follow=True))
    new = address_of(nurse, "my_feed")
    assert (Client().get(old).status_code, Client().get(new).status_code) == (404, 200)
    unchanged = Client().get(new, headers={"If-None-Match": Client().get(new)["ETag"]})
    assert unchanged.status_code == 304
    nurse.user.is_active = False
    nurse.user.save()
    assert Client().get(new).status_code == 404


def test_an_address_ends_when_the_nurses_account_changes(ward, nurse, head):
    own, other = address_of(nurse, "my_feed"), ward.nurses.last()
    seen_by_the_head = address_of(head, "nurse_feed", ward.pk, other.pk)
    give_account(nurse.post_held, None)
    give_account(other, nurse.user)
    assert {Client().get(address).status_code for address in (own, seen_by_the_head)} == {404}
    assert Client().get(address_of(nurse, "my_feed")).status_code == 200
    assert address_of(head, "nurse_feed", ward.pk, nurse.post_held.pk) != own


def test_a_calendar_follows_its_nurse_to_another_ward(roster, nurse, admin):
    address, other = address_of(nurse, "my_feed"), make_ward("Hazel")
    publish_rows(roster, "M")
    nurse.post_held.refresh_from_db()
    moves.move_nurse(nurse.post_held, other.contracts.get(), roster.dates[7], admin.user)
    publish_rows(periods.create_roster(other, roster.start, None), "", "." * 8 + "E")
    assert address_of(nurse, "my_feed") == address
    assert {title for title, _ in summary(address).values()} == {"Morning, Rowan", "Evening, Hazel"}


def test_a_calendars_name_is_escaped(admin):
    ward = make_ward("Rowan; east, 2")
    lines = Client().get(address_of(admin, "ward_feed", ward.pk)).content.splitlines()
    assert [
        line.partition(b":")[2]
        for line in lines
        if b"NAME" in line.partition(b":")[0] and b"Rowan" in line
    ] == [rb"Shifts: Rowan\; east\, 2"] * 2

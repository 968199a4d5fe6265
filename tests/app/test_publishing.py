"""Publishing, and what a REST client then sees."""

import datetime as dt

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from roster_app.models import ApiToken
from roster_app.services import accounts, periods, publishing
from tests.app.conftest import edit, fresh, make_ward, optimised, published, rows, signed_in, text


def api(*wards):
    return Client(
        headers={"Authorization": f"Bearer {accounts.create_token('Payroll', wards, None)}"}
    )


def publish(client, roster, **values):
    return client.post(
        reverse("publish", args=[roster.pk]), {"revision": fresh(roster).revision} | values
    )


def test_a_client_sees_a_roster_only_once_it_is_published_and_only_as_published(ward, roster, head):
    client, address = api(ward), f"/api/v1/rosters/{roster.pk}/"
    optimised(roster)
    assert (client.get("/api/v1/rosters/").json()["results"], client.get(address).status_code) == (
        [],
        404,
    )
    assert publish(head, roster).status_code == 302
    assert [item["id"] for item in client.get("/api/v1/rosters/").json()["results"]] == [roster.pk]
    live = client.get(address).json()
    assert len(live["assignments"]) == sum(letter != "." for row in rows(roster) for letter in row)

    edit(head, roster, *((0, day, {"duty": "", "note": "private"}) for day in range(14)))
    ward.nurses.update(name="Renamed")
    ward.shifts.update(start=dt.time(5))
    assert client.get(address).json() == live
    assert "Draft of version 2" in text(head.get(roster.get_absolute_url()))


def test_a_token_is_hashed_limited_to_its_wards_and_revocable(ward, roster, admin):
    published(roster)
    assert api(make_ward("Hazel")).get(f"/api/v1/rosters/{roster.pk}/").status_code == 404
    secret = admin.post(reverse("tokens"), {"name": "Board", "wards": [ward.pk]}).context["secret"]
    client, token = (
        Client(headers={"Authorization": f"Bearer {secret}"}),
        ApiToken.objects.get(name="Board"),
    )
    assert client.get("/api/v1/rosters/").status_code == 200
    assert secret not in str(vars(token)) + text(admin.get(reverse("tokens")))
    admin.post(reverse("revoke_token", args=[token.pk]))
    assert client.get("/api/v1/rosters/").status_code == 401


def test_a_broken_rule_needs_a_reason_and_the_form_keeps_what_was_typed(roster, head):
    refused = text(publish(head, roster, note="See the board"))
    assert "Say why it is published all the same" in refused
    assert 'value="See the board"' in refused
    publish(head, roster, reason="Bank nurses fill the gaps")
    assert fresh(roster).published.reason == "Bank nurses fill the gaps"


def test_nobody_publishes_what_she_has_not_seen_nor_the_same_twice(roster, head):
    optimised(roster)
    assert "has changed since you looked" in text(publish(head, roster, revision=0))
    publish(head, roster)
    publish(head, roster)
    assert roster.versions.count() == 1
    assert "Best possible" in text(head.get(roster.get_absolute_url()))


def test_publishing_again_shows_who_is_affected(roster, head):
    published(roster)
    day = rows(roster)[3].index(".")
    edit(head, roster, (3, day, {"duty": "E"}))
    shown = text(head.get(reverse("publish", args=[roster.pk])))
    assert "affects 1 nurse:" in shown
    assert (
        f"N3</strong><br>{roster.dates[day]:%a %-d %b}: Evening from 14:00, instead of off" in shown
    )


@pytest.mark.parametrize(
    ("saturday", "start", "end", "elapsed"),
    [
        (dt.date(2032, 3, 27), "2032-03-27T21:00:00+01:00", "2032-03-28T07:00:00+02:00", 9),
        (dt.date(2032, 10, 30), "2032-10-30T21:00:00+02:00", "2032-10-31T07:00:00+01:00", 11),
    ],
)
def test_a_night_over_a_clock_change(ward, saturday, start, end, elapsed):
    ward.time_zone, ward.first_start = "Europe/Berlin", saturday
    ward.save()
    roster = periods.create_roster(ward, saturday, None)
    edit(signed_in("admin", is_superuser=True), roster, (0, 0, {"duty": "N"}))
    publishing.publish(roster, None, 1, reason="One night only")
    (night,) = api(ward).get(f"/api/v1/rosters/{roster.pk}/").json()["assignments"]
    assert (night["date"], night["start"], night["end"]) == (saturday.isoformat(), start, end)
    assert (night["clock_hours"], night["elapsed_hours"]) == (10, elapsed)


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/rosters/{id}/" in (tmp_path / "schema.yaml").read_text()

"""What a REST client sees."""

import datetime as dt
import time

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from roster_app.models import ApiToken, Grade, Nurse
from roster_app.services.drafts import periods
from roster_app.services.publishing import versions
from roster_app.services.staff import posts
from roster_app.services.staff.terms import TermValues
from tests.app.conftest import (
    api,
    edit,
    make_senior,
    make_ward,
    optimised,
    publish_rows,
    published,
    rows,
    signed_in,
    text,
)
from tests.app.test_publishing import publish


def get(client, path, **query):
    response = client.get(f"/api/v1/{path}/", {k.rstrip("_"): v for k, v in query.items()})
    assert response.status_code == 200, response.content
    return response.json()


def everything(client, path, **query):
    page = get(client, path, **query)
    items = page["results"]
    while page["next"]:
        page = client.get(page["next"]).json()
        items += page["results"]
    return items


def next_roster(ward):
    return periods.create_roster(ward, periods.next_period(ward).start, None)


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
    versions.publish(roster, None, 1, reason="One night only")
    (night,) = api(ward).get(f"/api/v1/rosters/{roster.pk}/").json()["assignments"]
    assert (night["date"], night["start"], night["end"]) == (saturday.isoformat(), start, end)
    assert (night["clock_hours"], night["elapsed_hours"]) == (10, elapsed)


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/rosters/{id}/" in (tmp_path / "schema.yaml").read_text()


def test_who_is_on_duty_in_the_hour_that_the_clocks_repeat(ward):
    ward.time_zone, ward.first_start = "Europe/Berlin", dt.date(2032, 10, 30)
    ward.save()
    publish_rows(next_roster(ward), "N", ".M")
    client = api(ward)
    for instant, on_duty in [
        ("2032-10-31T02:30:00+02:00", ["N0"]),
        ("2032-10-31T02:30:00+01:00", ["N0"]),
        ("2032-10-31T05:59:59Z", ["N0"]),
        ("2032-10-31T07:00:00 01:00", ["N1"]),
        ("2032-10-30T18:59:59Z", []),
        ("0001-01-01T00:00:00+23:00", []),
    ]:
        assert [a["nurse_name"] for a in everything(client, "assignments", at=instant)] == on_duty


def test_wards_shift_types_and_nurses(ward, roster):
    first = ward.nurses.all()[0]
    ward.nurses.filter(pk=first.pk).update(staff_number="007")
    make_senior(first)
    client = api(ward)
    assert everything(client, "nurses") == []
    publish_rows(roster, "M")
    publish_rows(next_roster(make_ward("Hazel")), "M")
    values = TermValues(Grade.objects.last().pk, ward.contracts.get().pk)
    posts.add_nurse(Nurse(ward=ward, name="Only in a draft"), values, None)
    assert everything(client, "wards") == [get(client, f"wards/{ward.pk}")]
    night = everything(client, "shift-types", limit=1)[-1]
    assert (night["letter"], night["end"], night["paid_hours"]) == ("N", "07:00", 10)
    assert night == get(client, f"shift-types/{night['id']}")
    assert len(everything(client, "nurses", limit=3)) == 8
    expected = {"id": first.pk, "ward": ward.pk, "name": "N0", "staff_number": "007"}
    expected |= {"seniority": "senior", "skills": ["senior"], "person": first.person_id}
    assert everything(client, "nurses", staff_number="007") == [expected]
    assert get(client, f"nurses/{first.pk}") == expected


def test_filters_and_pages(ward, roster):
    make_senior(ward.nurses.get(name="N0"))
    other = make_ward("Hazel")
    publish_rows(roster, "M............N", "EE")
    second, elsewhere = next_roster(ward), next_roster(other)
    publish_rows(second, ".M")
    publish_rows(elsewhere, "N")
    ward.nurses.filter(name="N0").update(staff_number="007")
    client, day = api(ward, other), roster.dates

    def ids(**query):
        return [item["id"] for item in everything(client, "rosters", limit=1, **query)]

    def letters(**query):
        return "".join(
            a["shift_letter"] for a in everything(client, "assignments", limit=2, **query)
        )

    assert ids() == [second.pk, elsewhere.pk, roster.pk]
    assert ids(ward=ward.pk, to=roster.end) == [roster.pk]
    assert ids(from_=second.start) == [second.pk]
    assert ids(from_=day[3], to=day[2]) == []
    assert letters() == "MEENNM"
    assert letters(ward=other.pk) == "N"
    assert letters(nurse=ward.nurses.get(name="N1").pk) == "EE"
    assert letters(skill="Senior") == letters(staff_number="007") == "MNM"
    assert letters(shift=ward.shifts.get(key="M").pk) == "MM"
    assert letters(from_=day[1], to=day[13]) == "EN"
    assert letters(at=f"{second.start}T03:00:00Z") == "N"
    assert letters(since=f"{day[0]}T14:00:00Z", until=f"{day[1]}T14:00:00Z") == "EN"


def test_versions_and_their_differences(ward, roster):
    publish_rows(roster, "MM")
    publish_rows(roster, "ME")
    publish_rows(roster, ".E")
    client, path = api(ward), f"rosters/{roster.pk}"
    versions = everything(client, f"{path}/versions", limit=2)
    assert [(v["version"], v["live"]) for v in versions] == [(1, False), (2, False), (3, True)]
    assert len(get(client, f"{path}/versions/1")["assignments"]) == 2

    def changed(**query):
        return [
            tuple("".join(a["shift_letter"] for a in day[side]) for side in ("before", "after"))
            for day in get(client, f"{path}/differences", **query)["differences"]
        ]

    assert changed() == [("M", "")]
    assert changed(from_=1, to=3) == [("M", ""), ("M", "E")]
    assert changed(from_=2, to=1) == [("E", "M")]


def test_a_client_that_was_offline_catches_up(ward, roster, head):
    client = api(ward)
    publish_rows(roster, "M")
    cursor = get(client, "changes")["cursor"]
    assert get(client, "changes", cursor=cursor) == {"results": [], "next": None, "cursor": cursor}
    publish_rows(roster, "E")
    publish_rows(next_roster(make_ward("Hazel")), "M")
    versions.withdraw(roster, head.user, 2, "Wrong")
    missed = everything(client, "changes", cursor=cursor, limit=1)
    assert [(c["kind"], c["roster"], c["version"]) for c in missed] == [
        ("published", roster.pk, 2),
        ("withdrawn", roster.pk, 2),
    ]
    assert client.get("/api/v1/changes/?cursor=1").json()["code"] == "unknown_cursor"
    gone = client.get(f"/api/v1/rosters/{roster.pk}/")
    assert (gone.status_code, gone.json()["code"]) == (404, "withdrawn")
    assert everything(client, "rosters") == everything(client, "assignments") == []


def addresses(roster):
    of_roster = [
        f"rosters/{roster.pk}{rest}" for rest in ("", "/versions", "/versions/1", "/differences")
    ]
    ward = roster.ward
    single = [
        f"wards/{ward.pk}",
        f"nurses/{ward.nurses.all()[0].pk}",
        f"shift-types/{ward.shifts.all()[0].pk}",
    ]
    lists = ["wards", "nurses", "shift-types", "rosters", "assignments", "changes"]
    return ([f"/api/v1/{path}/" for path in paths] for paths in (of_roster + single, lists))


def test_a_token_sees_no_other_ward_and_nothing_private(ward, roster, head):
    post = ward.nurses.all()[0]
    kind = ward.leave_kinds.create(code="ZQ", name="PRIVATE")
    post.leave.create(kind=kind, first=roster.end, last=roster.end, note="PRIVATE")
    post.requests.create(date=roster.start, note="PRIVATE")
    edit(head, roster, (0, 0, {"duty": "M", "note": "PRIVATE"}))
    versions.publish(roster, None, 1, note="PRIVATE", reason="PRIVATE")
    own, stranger = api(ward), api(make_ward("Hazel"))
    single, lists = addresses(roster)
    for address in single + lists:
        answer = own.get(address)
        assert answer.status_code == 200
        assert not any(word in text(answer) for word in ("PRIVATE", "ZQ", "request", "leave"))
    assert {stranger.get(address).status_code for address in single} == {404}
    for address in lists[1:]:
        assert stranger.get(address, {"ward": ward.pk}).json()["results"] == []


def test_an_unchanged_answer_is_304(ward, roster):
    publish_rows(roster, "M")
    client, (single, lists) = api(ward), addresses(roster)
    tags = {address: {"If-None-Match": client.get(address)["ETag"]} for address in single + lists}
    assert {client.get(address, headers=tag).status_code for address, tag in tags.items()} == {304}
    assert Client().get(single[0], headers=tags[single[0]]).status_code == 401
    publish_rows(roster, "E")
    for address in (single[0], *lists[-3:]):
        assert client.get(address, headers=tags[address]).status_code == 200


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("wrad=1", "wrad"),
        ("format=json", "format"),
        ("ward=CICU", "ward"),
        ("ward=", "ward"),
        ("ward=1&ward=2", "ward"),
        ("ward=99999999999999999999", "ward"),
        ("from=4/1/27", "from"),
        ("to=2027-02-30", "to"),
        ("at=2027-01-04T10:00", "at"),
        ("cursor=abc", "cursor"),
        ("limit=0", "limit"),
    ],
)
def test_a_bad_or_unknown_filter_is_named(ward, query, name):
    answer = api(ward).get(f"/api/v1/assignments/?{query}")
    assert (answer.status_code, list(answer.json()["parameters"])) == (400, [name])
    assert answer.json()["detail"].startswith(name)


def test_every_error_has_one_shape(ward, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1_800_000_015)
    client, sparing = api(ward), api(ward, per_minute=2)
    assert [sparing.get("/api/v1/wards/").status_code for _ in range(2)] == [200, 200]
    answers = {
        400: client.get("/api/v1/wards/?x=1"),
        401: Client().get("/api/v1/wards/"),
        404: client.get("/api/v1/nowhere/"),
        405: client.post("/api/v1/schema/"),
        429: sparing.get("/api/v1/wards/"),
    }
    for status, answer in answers.items():
        assert (answer.status_code, set(answer.json())) == (
            status,
            {"code", "detail", "parameters"},
        )
    assert answers[429]["Retry-After"] == "45"
    monkeypatch.setattr(time, "time", lambda: 1_800_000_060)
    assert sparing.get("/api/v1/wards/").status_code == 200

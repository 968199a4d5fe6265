"""Today: who is on, what is short, and what waits."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from roster_app.models import Role, Status, User, Ward
from tests.app.conftest import make_senior, signed_in, text
from tests.app.live_scenes import call_in_sick, needs, running_ward, set_clock
from tests.app.scenes import day, post_of, publish, roster_of, write


@pytest.fixture
def ward():
    return running_ward(Ann="NN", Bo=".EE", Cy=".EL", Di=".L")


def at(monkeypatch, ward, number, hour):
    set_clock(monkeypatch, ward, number, hour)
    return signed_in(f"head-{number}-{hour}", ward, Role.HEAD_NURSE)


def teams(client):
    """Now, next and tomorrow: each shift's letter and who is on it."""
    (shifts,) = client.get(reverse("today")).context["wards"]
    return [
        [" ".join([team.letter, *(m.name for m in team.members)]) for _roster, team in column]
        for column in shifts.columns
    ]


def shortages(client):
    return client.get(reverse("today")).context["shortages"]["first"]


def test_now_next_and_tomorrow_by_the_wards_own_clock(ward, monkeypatch):
    Ward.objects.update(time_zone="Pacific/Auckland")
    ward.refresh_from_db()
    publish(ward, 0)
    write(ward, 0, Di="NN")
    assert teams(at(monkeypatch, ward, 1, 3)) == [
        ["N Ann"],
        ["E Bo Cy", "L Di", "N Ann"],
        ["E Bo", "L Cy"],
    ]
    assert teams(at(monkeypatch, ward, 1, 23)) == [["N Ann"], ["E Bo"], ["L Cy"]]


def test_the_days_run_on_into_the_next_roster_or_say_that_there_is_none(ward, monkeypatch):
    publish(ward, 0, Ann="." * 13 + "E")
    head = at(monkeypatch, ward, 13, 7)
    assert "Nothing is published after" in text(head.get(reverse("today")))
    publish(ward, 1, Bo="E", Cy="L")
    assert teams(head) == [["E Ann"], ["E Bo"], ["L Cy"]]
    assert "Nothing is published after" not in text(head.get(reverse("today")))


def test_it_counts_against_todays_demand_and_takes_no_grade_for_being_in_charge(ward, monkeypatch):
    head = at(monkeypatch, ward, 1, 7)
    needs(ward, "E", 1, minimum=2)
    needs(ward, "E", 1, skill=ward.skills.get(name="senior"))
    needs(ward, "N", 0, 8, 9, minimum=2)
    make_senior(post_of(ward, "Cy"))
    shown = text(head.get(reverse("today")))
    assert all(words in shown for words in ("2 of 2", "senior: 1 of 1"))
    assert "In charge" not in shown
    assert [short.shift.day for short, *_ in shortages(head)] == [8]
    call_in_sick(head, ward, "Cy", 1)
    assert shortages(head)[0][0].title.startswith("Early (senior) on")
    call_in_sick(head, ward, "Bo", 1, start="12:00", end="13:00")
    shown = text(head.get(reverse("today")))
    assert all(words in shown for words in ("Away 12:00–13:00", "Please check the roster"))


def test_a_name_leads_to_a_sick_call_that_is_filled_in(ward, monkeypatch):
    head, ann = at(monkeypatch, ward, 1, 3), post_of(ward).pk
    url = reverse("sick_call", args=[roster_of(ward).pk])
    assert f"{url}?nurse={ann}&amp;first={ward.first_start}" in text(head.get(reverse("today")))


def test_only_wards_that_one_heads_are_shown_or_asked_to_lend(ward, monkeypatch):
    hazel = running_ward("Hazel", Ed="..N", Flo="..N", Gus="..E", Hal="..E")
    make_senior(post_of(hazel, "Ed"))
    needs(hazel, "N", 2, skill=hazel.skills.get(name="senior"))
    needs(hazel, "E", 2)
    needs(ward, "N", 2)
    head = at(monkeypatch, ward, 1, 7)
    assert "Hazel" not in text(head.get(reverse("today"), {"ward": hazel.pk}))
    head.user.memberships.create(ward=hazel, role=Role.HEAD_NURSE)
    assert "Hazel could lend Flo." in text(head.get(reverse("today")))


def test_more_wards_need_no_more_queries(ward, monkeypatch):
    wards, counts = [ward, *(running_ward(name, Ed="") for name in "ABCDE")], []
    head = at(monkeypatch, ward, 1, 7)
    head.get(reverse("home"))
    for more in (wards[1:2], wards[2:]):
        for other in more:
            needs(other, "E", 1)
            head.user.memberships.create(ward=other, role=Role.HEAD_NURSE)
        with CaptureQueriesContext(connection) as queries:
            assert head.get(reverse("today")).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_head_nurse_arrives_here_and_a_nurse_on_their_shifts(ward, head, nurse):
    for client, name in ((head, "today"), (nurse, "my_shifts")):
        login = {"username": client.user.username, "password": "a long enough password"}
        assert Client().post(reverse("login"), login, follow=True).wsgi_request.path == reverse(
            name
        )


def test_it_lists_the_soonest_of_what_waits_and_counts_it_all(ward, monkeypatch):
    post, head = post_of(ward, "Ann"), at(monkeypatch, ward, 1, 7)
    for number in range(60, 15, -1):
        post.requests.create(date=day(ward, number), want="off", status=Status.WAITING)
    waiting = head.get(reverse("today")).context["waiting"]
    listed = [item.date for item, _ward in (*waiting["first"], *waiting["more"])]
    assert listed == [day(ward, number) for number in range(16, 56)]
    assert (waiting["total"], waiting["unlisted"]) == (45, 5)


def test_the_table_of_many_wards_follows_a_sick_call_and_the_clock(ward, monkeypatch):
    for name in "ABCDE":
        running_ward(name, Ed="")

    def row(hour):
        set_clock(monkeypatch, ward, 1, hour)
        admin = signed_in(f"admin-{User.objects.count()}", is_superuser=True)
        page = text(admin.get(reverse("today")))
        return admin, page.split(f'href="?ward={ward.pk}"')[1].split("</td>")[0]

    admin, on_now = row(7)
    assert "2 on duty" in on_now
    call_in_sick(admin, ward, "Bo", 1)
    assert ("1 on duty" in row(7)[1], "Early" in row(7)[1]) == (True, True)
    assert ("Late" in row(15)[1], "Early" in row(15)[1]) == (True, False)

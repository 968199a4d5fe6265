"""Accounts, and what a nurse sees and asks for."""

import datetime as dt
import re

from django.test import Client
from django.urls import reverse

from roster_app.models import Role, User
from roster_app.services.platform import accounts
from roster_app.services.rosters import periods
from roster_app.services.rosters.scored_roster import ScoredRoster
from tests.app.conftest import edit, fresh, published, text

PASSWORD = "seven green herons"


def test_only_whoever_has_the_printed_address_becomes_the_first_admin(client):
    values = {"username": "first", "password1": PASSWORD, "password2": PASSWORD}
    assert client.post(reverse("first_admin", args=["guess"]), values).status_code == 404
    address = reverse("first_admin", args=[accounts.first_admin_code()])
    assert client.post(address, values).url == reverse("new_ward")
    assert Client().post(address, values | {"username": "second"}).status_code == 404


def choose_password(link):
    client = Client()
    form = client.get(link, follow=True)
    client.post(form.request["PATH_INFO"], {"new_password1": PASSWORD, "new_password2": PASSWORD})
    return client


def test_an_invitation_works_once_and_is_mailed_where_mail_is_set_up(
    ward, admin, settings, mailoutbox
):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "mail.example", "http://testserver"
    values = {
        "username": "mia",
        "email": "mia@example.org",
        "is_active": "on",
        f"ward-{ward.pk}": Role.HEAD_NURSE,
    }
    link = admin.post(reverse("invite"), values).context["link"]
    assert link in mailoutbox[0].body
    assert choose_password(link).get(reverse("rosters", args=[ward.pk])).status_code == 200
    assert "no longer works" in text(Client().get(link, follow=True))

    Client().post(reverse("forgotten"), {"email": "MIA@example.org"})
    again = re.search(r"http\S+", mailoutbox[1].body)[0]
    assert choose_password(again).get(reverse("home")).status_code == 200


def test_an_admin_cannot_lock_themselves_out(admin):
    assert "your own access" in text(
        admin.post(reverse("person", args=[admin.user.pk]), {"username": "admin"})
    )
    assert User.objects.get().is_superuser


def test_sign_in_attempts_are_throttled(head, client):
    def attempt(password):
        return client.post(reverse("login"), {"username": "head", "password": password}).status_code

    assert [attempt("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert attempt("a long enough password") == 429


def test_a_nurse_sees_what_is_published_and_neither_drafts_nor_why_a_colleague_is_away(
    ward, roster, nurse, head
):
    sick = ward.leave_kinds.get(code="SL")
    ward.nurses.all()[1].leave.create(
        kind=sick, first=roster.start, last=roster.start, note="Migraine"
    )
    assert nurse.get(reverse("published", args=[roster.pk])).status_code == 404
    published(roster)
    edit(head, roster, *((0, day, {"duty": ""}) for day in range(14)))
    assert len(nurse.get(reverse("my_shifts")).context["shifts"]) == 10
    whole = text(nurse.get(reverse("published", args=[roster.pk])))
    assert "N1" in whole
    assert not re.search(r"Sick|\bSL\b|Migraine|leave", whole)


def test_a_request_counts_once_approved_and_the_nurse_sees_it_granted(ward, roster, nurse, head):
    nurse.post(
        reverse("ask", args=["requests"]),
        {"date": roster.dates[3], "want": "on", "target": "E", "weight": 50},
    )
    assert "1 waiting for your answer" in text(head.get(reverse("home")))
    assert "requests" not in ScoredRoster(fresh(roster)).score.by_rule
    head.post(
        reverse("decide", args=[ward.pk, "requests", nurse.post_held.requests.get().pk]),
        {"answer": "approved"},
    )
    assert ScoredRoster(fresh(roster)).score.by_rule["requests"] == 50
    published(roster)
    assert ">Granted<" in text(nurse.get(reverse("my_shifts")))


def test_requests_close_before_a_roster_starts_and_when_it_is_published(ward, roster, nurse):
    def asks(date):
        values = {"kind": ward.leave_kinds.first().pk, "first": date, "last": date}
        return "have closed" not in text(nurse.post(reverse("ask", args=["leave"]), values))

    following = periods.next_period(ward).start
    assert (asks(ward.today), asks(roster.start)) == (False, True)
    ward.requests_close = (roster.start - ward.today).days + 1
    ward.save()
    assert (asks(roster.end), asks(following), asks(following + dt.timedelta(100))) == (
        False,
        True,
        True,
    )

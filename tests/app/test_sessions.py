"""Shared computers: the idle limit, forms that meet it, and authenticator apps."""

import datetime as dt

import pyotp
import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Authenticator, Leave, Safeguards
from roster_app.services.platform import links
from tests.app.conftest import text
from tests.app.scenes import submit
from tests.support import clock

PASSWORD = "a long enough password"


@pytest.fixture(autouse=True)
def _accounts(head, colleague, nurse, admin):
    """They sign in by the form here, since the fixtures' own sessions never become idle."""


def sign_in(username, client=None, **more):
    client = client or Client()
    client.answer = client.post(
        reverse("login"), {"username": username, "password": PASSWORD, **more}
    )
    return client


def wait(**time):
    clock.set_to(timezone.now() + dt.timedelta(**time))


def is_signed_in(client):
    return client.get(reverse("account")).status_code == 200


def test_a_session_ends_after_half_an_hour_without_use():
    client = sign_in("head")
    assert not client.cookies["sessionid"]["max-age"], "it also ends with the browser"
    for _again in range(3):
        wait(minutes=29)
        assert is_signed_in(client)
    wait(minutes=31)
    assert "after a time without use" in text(client.get(reverse("account"), follow=True))


def test_polling_keeps_no_session_alive(roster):
    client, statuses = sign_in("head"), []
    for _again in range(4):
        wait(minutes=9)
        answer = client.post(reverse("refresh", args=[roster.pk]), headers={"HX-Request": "true"})
        statuses.append(answer.status_code)
    assert statuses == [200, 200, 200, 401]


@pytest.mark.parametrize(("who", "stays"), [("nurse", True), ("head", False), ("admin", False)])
def test_only_a_nurses_own_device_stays_signed_in(who, stays):
    client = sign_in(who, own_device="on")
    wait(days=13)
    assert is_signed_in(client) == stays
    wait(days=15)
    assert not is_signed_in(client)


def test_an_admin_sets_the_limit():
    submit(sign_in("admin"), reverse("safeguards"), idle_minutes=5)
    client = sign_in("head")
    wait(minutes=6)
    assert not is_signed_in(client)


def leave_form(ward):
    first = ward.first_start
    values = {"nurse": ward.nurses.first().pk, "kind": ward.leave_kinds.first().pk}
    values |= {"first": first, "last": first, "note": 'Long "typed" <note>'}
    return reverse("section_new", args=[ward.pk, "leave"]), values


@pytest.mark.parametrize("who", ["head", "colleague"])
def test_a_form_that_meets_an_ended_session_is_kept_for_its_sender_alone(ward, who):
    client, (url, values) = sign_in("head"), leave_form(ward)
    wait(minutes=40)
    client.get(reverse("today"))
    assert "is kept until" in text(client.post(url, values, follow=True))
    page = client.get(sign_in(who, client).answer.url)
    assert ("Long &quot;typed&quot; &lt;note&gt;" in text(page)) == (who == "head")
    if who == "head":
        sent = page.context["sent"]
        client.post(sent.path, dict(sent.fields))
        assert Leave.objects.get().note == values["note"]
    assert client.get(reverse("kept_form")).status_code == 302


@pytest.mark.parametrize("origin", ["http://testserver", "https://elsewhere.example"])
def test_a_form_from_before_a_new_sign_in_can_be_sent_again(ward, head, origin):
    client, (url, values) = Client(enforce_csrf_checks=True), leave_form(ward)
    client.cookies = head.cookies
    answer = client.post(url, values, headers={"Origin": origin})
    assert (answer.status_code, Leave.objects.count()) == (403, 0)
    assert ("Send it now" in text(answer)) == (origin == "http://testserver")


def set_up(client):
    """Returns the app, and the recovery codes."""
    app = pyotp.TOTP(client.get(reverse("authenticator")).context["secret"].replace(" ", ""))
    for wrong in ({"code": "12 34"}, {"password": "another"}):
        client.post(reverse("authenticator"), {"code": app.now(), "password": PASSWORD} | wrong)
        assert not Authenticator.objects.exists()
    answer = client.post(reverse("authenticator"), {"code": app.now(), "password": PASSWORD})
    return app, answer.context["codes"]


def give(client, code):
    client.post(reverse("sign_in_code"), {"code": code})
    return get_user(client).is_authenticated


def test_a_code_follows_the_password_and_each_works_once():
    app, codes = set_up(sign_in("head"))
    client = sign_in("head")
    assert (client.answer.url, is_signed_in(client)) == (reverse("sign_in_code"), False)
    assert not give(client, app.now())
    wait(seconds=30)
    assert give(client, f"{app.now()[:3]} {app.now()[3:]}")
    assert [give(sign_in("head"), codes[0].upper()) for _again in range(2)] == [True, False]
    assert not give(Client(), codes[1])
    assert codes[1] not in str(Authenticator.objects.values())


def test_guessing_is_paused():
    _app, codes = set_up(sign_in("head"))
    for _guess in range(5):
        assert not give(sign_in("head"), "000000x")
    assert not give(sign_in("head"), codes[0])
    wait(minutes=11)
    assert give(sign_in("head"), codes[0])


def test_a_new_password_by_link_does_not_get_round_the_code(head):
    _app, codes = set_up(sign_in("head"))
    head.user.refresh_from_db()
    client, new = Client(), "seven green herons"
    url = client.get(links.invitation_path(head.user)).url
    client.post(url, {"new_password1": new, "new_password2": new})
    assert (is_signed_in(client), give(client, codes[0])) == (False, True)


def test_a_hospital_can_require_it_of_admins_and_head_nurses(head):
    Safeguards.objects.create(pk=1, requires_authenticator=True)
    assert is_signed_in(sign_in("nurse"))
    client = sign_in("head")
    assert client.get(reverse("today")).url == reverse("authenticator")
    _app, codes = set_up(client)
    assert is_signed_in(client)
    submit(client, reverse("authenticator"), code=codes[0])
    assert not is_signed_in(client)


def test_an_admin_removes_a_lost_one(head):
    set_up(sign_in("head"))
    sign_in("admin").post(reverse("reset_authenticator", args=[head.user.pk]))
    assert is_signed_in(sign_in("head"))

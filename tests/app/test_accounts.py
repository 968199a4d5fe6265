"""Inviting people, and ending their access."""

import datetime as dt
import re

import pytest
from django.contrib.auth import get_user
from django.test import Client, RequestFactory
from django.urls import reverse
from django.utils import translation

from roster_app.middleware import address_behind_proxy
from roster_app.models import Mail, Person, User
from roster_app.services.platform import links
from tests.app.conftest import initial_values, publish_rows, text
from tests.app.test_calendars import address_of

PASSWORD = "a long enough password"


def change(admin, user, **values):
    address = reverse("person", args=[user.pk])
    sent = initial_values(admin.get(address).context["form"]) | values
    assert admin.post(address, sent).status_code == 302


def statuses(*addresses):
    return [Client().get(address).status_code for address in addresses]


def test_deactivation_ends_sessions_links_and_calendars_for_good(ward, nurse, colleague, admin):
    change(admin, nurse.user, **{f"ward-{ward.pk}": 2})
    own, of_ward = address_of(nurse, "my_feed"), address_of(nurse, "ward_feed", ward.pk)
    colleagues = address_of(colleague, "ward_feed", ward.pk)
    nurse.user.refresh_from_db()
    unused = [links.invitation_path(nurse.user), links.entry_path(nurse.user)]
    change(admin, nurse.user, is_active=False)
    change(admin, nurse.user, is_active=True)
    assert not get_user(nurse).is_authenticated
    assert statuses(own, of_ward, colleagues) == [404, 404, 200]
    assert all("no longer works" in text(Client().get(path)) for path in unused)
    nurse.post(reverse("login"), {"username": "nurse", "password": PASSWORD})
    assert statuses(address_of(nurse, "my_feed")) == [200]


def test_linking_and_unlinking_revives_no_calendar(ward, nurse, head, admin):
    other = ward.nurses.last()
    own, handed_out = (
        address_of(nurse, "my_feed"),
        address_of(head, "nurse_feed", ward.pk, other.pk),
    )
    untouched = address_of(head, "nurse_feed", ward.pk, ward.nurses.all()[3].pk)
    change(admin, nurse.user, post=other.pk)
    change(admin, nurse.user, post=nurse.post_held.pk)
    assert statuses(own, handed_out, untouched) == [404, 404, 200]


def test_a_wards_calendar_ends_with_the_role_and_a_reset_ends_everyones(
    ward, head, colleague, admin
):
    heads, colleagues = (address_of(c, "ward_feed", ward.pk) for c in (head, colleague))
    change(admin, head.user, **{f"ward-{ward.pk}": 1})
    assert statuses(heads, colleagues) == [404, 200]
    admin.post(reverse("ward_feed", args=[ward.pk]))
    assert statuses(colleagues) == [404]


def test_a_calendar_can_be_downloaded(roster, nurse):
    publish_rows(roster, "MN")
    assert "only inside the hospital" in text(nurse.get(reverse("my_feed")))
    file = nurse.get(reverse("my_feed") + "?download")
    assert file["Content-Disposition"] == 'attachment; filename="shifts.ics"'
    assert file.content == Client().get(address_of(nurse, "my_feed")).content
    assert file.content.count(b"BEGIN:VEVENT") == 2


def test_the_link_from_the_command_line_works_once_and_briefly(nurse, monkeypatch):
    path, client = links.entry_path(User.objects.get()), Client()
    with monkeypatch.context() as patch:
        patch.setattr(links, "ENTRY_LIFETIME", dt.timedelta(seconds=-1))
        assert "no longer works" in text(client.post(path))
    client.get(path)
    assert not get_user(client).is_authenticated
    client.post(path)
    assert get_user(client) == nurse.user
    assert "no longer works" in text(Client().post(path))


@pytest.fixture
def _addresses(ward, nurse):
    User.objects.update(email="Taken@example.org")
    given = {"N0": "n0", "N1": "O'Neil", "N2": "shared", "N3": "SHARED", "N4": "taken", "N5": "n5"}
    for name, address in given.items():
        Person.objects.filter(name=name).update(email=f"{address}@example.org")
    ward.nurses.filter(name="N5").update(last_day=dt.date(2020, 1, 1))


@pytest.mark.usefixtures("_addresses")
def test_a_ward_is_invited_by_mail_once_and_nobody_is_matched_by_address(ward, admin, settings):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "https://roster.example"
    with translation.override("en-gb"):
        for _ in range(2):
            page = admin.post(
                reverse("invite_ward", args=[ward.pk]), headers={"Accept-Language": "de"}
            )
    linked = Person.objects.exclude(user=None).values_list("name", "user__username")
    assert dict(linked) == {"N0": "nurse", "N1": "oneil@example.org", "N2": "shared@example.org"}
    assert [[post.name for post in posts] for posts in page.context["staff"]] == [
        [],
        ["N6", "N7"],
        ["N3", "N4"],
    ]
    assert [m.address for m in Mail.objects.all()] == ["O'Neil@example.org", "shared@example.org"]
    assert User.objects.get(person__name="N1").browser_language == "de"
    client, path = Client(), re.search(r"/accounts/\S+", Mail.objects.first().text)[0]
    client.post(client.get(path).url, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert get_user(client).person.name == "N1"


@pytest.mark.usefixtures("_addresses")
def test_without_mail_the_links_are_shown(ward, admin):
    page = text(admin.post(reverse("invite_ward", args=[ward.pk])))
    assert statuses(*re.findall(r"http://testserver/accounts/[^<]+", page)) == [302, 302]


@pytest.mark.parametrize(
    ("forwarded", "address"),
    [
        ("192.0.2.1", "192.0.2.1"),
        ("198.51.100.7, 192.0.2.1:50123", "192.0.2.1"),
        ("2001:db8::1:443", "2001:db8::1:443"),
        ("[2001:db8::1]:50123", "2001:db8::1"),
        ("[2001:db8::1]", "2001:db8::1"),
        ("unknown:1", "127.0.0.1"),
    ],
)
def test_the_proxys_entry_is_read_without_its_port(forwarded, address):
    request = RequestFactory().get("/", headers={"X-Forwarded-For": forwarded})
    assert address_behind_proxy(request) == address


def test_wrong_passwords_lock_a_name_only_at_their_own_address(nurse, settings):
    settings.AXES_CLIENT_IP_CALLABLE = "roster_app.middleware.address_behind_proxy"

    def attempt(password, forwarded):
        login = {"username": "nurse", "password": password}
        return Client().post(reverse("login"), login, headers={"X-Forwarded-For": forwarded})

    assert [attempt("wrong", f"192.0.2.1:5000{n}") for n in range(5)][-1].status_code == 429
    assert attempt(PASSWORD, "192.0.2.2:50000").status_code == 302

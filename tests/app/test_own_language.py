"""Whose language a page, a mail and a calendar are in."""

import datetime as dt
import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

from roster_app.i18n import _
from roster_app.models import Mail, NoticeKind, User
from roster_app.services.platform import notices
from tests.app.conftest import api, publish_rows, text
from tests.app.test_calendars import address_of


@pytest.fixture(autouse=True)
def _back_to_english():
    yield
    translation.deactivate()


def language_shown(client, asked, name="account"):
    page = client.get(reverse(name), headers={"Accept-Language": asked})
    return re.search(r'<html lang="([^"]+)"', text(page))[1]


@pytest.mark.parametrize(
    ("asked", "shown"),
    [
        ("", "en-gb"),
        ("en", "en-gb"),
        ("en-AU,en;q=0.9", "en-gb"),
        ("en-US,en;q=0.9", "en-us"),
        ("de-AT", "de"),
        ("es-419", "es"),
        ("fi", "en-gb"),
        ("fi,es;q=0.5", "es"),
        (";;;", "en-gb"),
    ],
)
def test_a_visitor_gets_the_browsers_language(asked, shown):
    assert language_shown(Client(), asked, "login") == shown


def test_a_choice_outranks_the_browser_until_it_is_taken_back(nurse):
    for chosen, shown in (("es", "es"), ("klingon", "es"), ("", "de")):
        nurse.post(reverse("account"), {"language": chosen})
        assert language_shown(nurse, "de") == shown


def test_each_reader_gets_mail_in_their_own_language(settings, nurse, head, colleague):
    settings.EMAIL_HOST = "localhost"
    User.objects.update(email="someone@example.org")
    nurse.post(reverse("account"), {"language": "es"})
    language_shown(head, "de")
    with translation.override("en-us"):
        notice = _("%(date)s", date=dt.date(2031, 1, 9))
        notices.notify(
            [User.objects.get(pk=c.user.pk) for c in (nurse, head, colleague)],
            NoticeKind.SHIFTS,
            notice,
            "/",
        )
    assert [mail.subject for mail in Mail.objects.all()] == ["9 ene", "9. Jan.", "9 Jan"]
    assert all(mail.subject in mail.text for mail in Mail.objects.all())


def test_a_calendar_is_in_its_readers_language_whoever_fetches_it(ward, nurse, head, colleague):
    nurse.post(reverse("account"), {"language": "es"})
    head.post(reverse("account"), {"language": "de"})
    addresses = [
        address_of(nurse, "my_feed"),
        address_of(head, "ward_feed", ward.pk),
        address_of(head, "nurse_feed", ward.pk, ward.nurses.last().pk),
        address_of(colleague, "ward_feed", ward.pk),
    ]
    service = Client(headers={"Accept-Language": "en-US"})
    assert [service.get(a)["Content-Language"] for a in addresses] == ["es", "de", "de", "en-gb"]


def test_programs_get_english_and_the_api_looks_up_no_account(ward, roster, head):
    publish_rows(roster, "M")
    head.post(reverse("account"), {"language": "de"})
    program = api(ward)
    program.cookies = head.cookies
    with CaptureQueriesContext(connection) as queries:
        assert program.get(reverse("api-wards"))["Content-Language"] == "en-gb"
    assert not [q for q in queries if re.search("django_session|roster_app_user", q["sql"])]
    sheet = head.get(reverse("export_roster", args=[roster.pk, "payroll.csv"]))
    assert sheet["Content-Language"] == "en-gb"

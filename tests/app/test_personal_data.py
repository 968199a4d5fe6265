"""Handing over a person's data, erasing a leaver, retention, and the log of access."""

import datetime as dt
import json

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import connection, models
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from roster_app.models import AccessEntry, ApiToken, Leave, LogEntry, Person, Safeguards, User
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.personal_data import erasure, retention
from tests.app.conftest import api, edit, give_account, signed_in, text
from tests.app.live_scenes import needs, set_clock
from tests.app.privacy_scenes import absence, attempt
from tests.app.scenes import (
    FULL_TIME,
    add_leave,
    change,
    day,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
)
from tests.support import clock

NAME, EARLIER = "Zoë Quillfeather", "Zoë Maidenname"
TRACES = ("quillfeather", "maidenname", "zq-90417", "7946 0555", "zq@ex", "migraine", "lottery")


def whole_database():
    """Every value of every table as text, with JSON's escapes undone."""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT * FROM "{table}"')
            for value in (value for row in cursor.fetchall() for value in row):
                yield table, str(value).replace("\\u00eb", "ë").lower()


def traces():
    return {(table, t) for table, value in whole_database() for t in TRACES if t in value}


@pytest.fixture
def leaver(settings):
    """Someone who was renamed, sick, a head nurse and much else, and has left."""
    settings.EMAIL_HOST, settings.PUBLIC_URL = "mail.example.org", "http://testserver"
    staff = [{"id": "ZQ-90417", "name": EARLIER}, "Bo", {"id": "3", "name": f"{NAME}-Smith"}]
    ward, admin = three_shifts(nurses=staff, weeks_ahead=1), signed_in("admin", is_superuser=True)
    own = signed_in("zquillfeather", ward, 2, first_name="Zoë", last_name="Quillfeather")
    User.objects.filter(pk=own.user.pk).update(email="zq@example.org")
    give_account(post_of(ward, EARLIER), own.user)
    publish(ward, 0, **{EARLIER: FULL_TIME, "Bo": FULL_TIME})
    needs(ward, "E", 3, minimum=2)
    change(admin, post_of(ward, EARLIER), "nurses", name=NAME, phone="020 7946 0555")
    post, roster = post_of(ward, NAME), roster_of(ward)
    edit(own, roster, (0, 5, {"duty": "L", "note": f"Ask {NAME.upper()} first"}))
    submit(own, reverse("publish", args=[roster.pk]), note=f"Thanks to {NAME}", reason="Short")
    submit(own, reverse("ask", args=["leave"]), **absence(ward, NAME, "AL", 9, 9, note="Lottery"))
    admin.post(
        reverse("decide", args=[ward.pk, "leave", Leave.objects.get().pk]), {"answer": "approved"}
    )
    set_clock(None, ward, 4, 20)
    ward.leave_kinds.create(code="MG", name="Headaches", treatment="sickness")
    add_leave(admin, ward, "MG", 3, 3, NAME, note="Migraine")
    add_leave(own, ward, "AL", 8, 8, "Bo", note=f"Agreed with {NAME}")
    adjust = reverse("adjust_hours", args=[ward.pk, post.pk])
    submit(admin, adjust, hours=-3, reason="Left with a migraine")
    Client().post(reverse("login"), {"username": "zquillfeather", "password": "wrong"})
    admin.get(reverse("section", args=[ward.pk, "leave"]))
    change(admin, post, "nurses", last_day=day(ward, 13))
    own.user.memberships.all().delete()
    set_clock(None, ward, 30, 9)
    post.admin = signed_in("later-admin", is_superuser=True)
    return post


def erase(post, name=NAME):
    return attempt(post.admin, reverse("erase_person", args=[post.person_id]), name=name)


def test_nothing_of_an_erased_person_is_left_but_their_hours_and_cover(leaver):
    ward, client = leaver.ward, api(leaver.ward)
    url = reverse("api-roster", args=[roster_of(ward).pk])
    query = f"?first={day(ward, 0)}&last={day(ward, 13)}"

    def figures():
        account = ledger_of([leaver.person_id]).account(leaver.person_id)
        files = (reverse("report_file", args=[name]) + query for name in ("cover", "absence"))
        return account.figures(day(ward, 0), day(ward, 13)), [
            text(leaver.admin.get(f)) for f in files
        ]

    before, etag = figures(), client.get(url)["ETag"]
    assert {trace for _table, trace in traces()} == set(TRACES)
    assert "must be kept until" in erase(leaver)
    Safeguards.objects.create(pk=1, pay_record_years=0)
    assert "not their name" in erase(leaver, "Bo")
    assert "The person is erased" in erase(leaver)

    assert post_of(ward, f"{NAME}-Smith"), "someone whose name holds theirs keeps it"
    Person.objects.filter(name__endswith="Smith").update(name="Smith")
    left = {(table, value) for table, value in whole_database() if "-smith" not in value}
    left |= {(table, value.replace("quillfeather-smith", "")) for table, value in whole_database()}
    assert {(table, t) for table, value in left for t in TRACES if t in value} == set()
    assert {leave.kind.name for leave in leaver.leave.all()} == {"Away"}
    assert not any("Headaches" in str(entry) for entry in LogEntry.objects.all())
    assert figures() == before
    answer = client.get(url)
    assert (answer["ETag"] != etag, f"Erased person {leaver.person_id}" in text(answer)) == (
        True,
        True,
    )
    pages = [reverse(name, args=[roster_of(ward).pk]) for name in ("roster", "print", "versions")]
    pages += [reverse("nurse_hours", args=[ward.pk, leaver.pk]), reverse("whole_log")]
    pages += [reverse("section", args=[ward.pk, "leave"]), reverse("export_ward", args=[ward.pk])]
    for page in pages:
        shown = leaver.admin.get(page)
        assert (shown.status_code, NAME in text(shown).replace(f"{NAME}-Smith", "")) == (200, False)
    assert (
        Leave.objects.get(nurse__name="Bo").note == f"Agreed with Erased person {leaver.person_id}"
    )


def test_someone_who_is_still_here_or_has_a_role_is_not_erased(leaver):
    Safeguards.objects.create(pk=1, pay_record_years=0)
    assert "who has left" in erase_as(leaver.admin, post_of(leaver.ward, "Bo"))
    User.objects.get(person=leaver.person_id).memberships.create(ward=leaver.ward, role=1)
    assert "still has a role" in erase(leaver)
    assert not Person.objects.filter(is_erased=True).exists()


def erase_as(admin, post):
    return attempt(admin, reverse("erase_person", args=[post.person_id]), name=post.name)


NOT_ABOUT_PEOPLE = """
    accessentry.address accessentry.kind amendment.cause apitoken appliedrequest.request_id
    arrangement cell.duty change.kind demand grade heartbeat holiday job.options job.preview
    job.queue job.state job.trace latefinish.status leave.former_worth leave.status
    leavekind notice.path nurse.opening nurse.supernumerary_changes offer pairing pastcover
    funding patientcount standard study.kind study.state
    adjustment.paid_as choice push.path pushkey closing.rules extrashift payscheme
    pendingupgrade request.group request.status request.want request.weekdays roster.seen
    roster.bound_holds_for rule sheetanswer.question shifttype skill swap version.totals ward
"""
ERASED_BY_NAME = """
    accessentry.what authenticator calendarlink identity logentry.what nurse.name nurse.staff_number
    closing.days closing.rows device person user version.snapshot
"""


def test_erasing_knows_of_every_field_that_holds_text():
    """A new field must be added to the erasure, or listed here as holding nobody's data."""
    known = {*NOT_ABOUT_PEOPLE.split(), *ERASED_BY_NAME.split()}
    for table in (erasure.REWORDED, erasure.DROPPED):
        known |= {
            f"{m._meta.model_name}.{field}" for m, fields in table.items() for field in fields
        }
    texts = models.CharField | models.TextField | models.JSONField
    fields = {
        f"{model._meta.model_name}.{field.name}"
        for model in apps.get_app_config("roster_app").get_models()
        for field in model._meta.fields
        if isinstance(field, texts) and model._meta.model_name not in known
    }
    assert fields - known == set()


def test_a_persons_file_has_all_of_their_data_and_no_secret(leaver):
    answer = leaver.admin.get(reverse("person_file", args=[leaver.person_id]))
    data, whole = json.loads(answer.content), answer.content.decode().lower()
    assert [trace for trace in TRACES if trace not in whole] == []
    assert [(row["kind"], row["note"]) for row in data["absences"]] == [
        ("Headaches", "Migraine"),
        ("Annual leave", "Lottery"),
    ]
    assert len(data["published_shifts"][0]["shifts"]) == 10
    assert ("agreed with" in whole, "md5$" in whole) == (False, False)


def test_sign_ins_downloads_and_reading_a_sickness_are_logged(leaver):
    AccessEntry.objects.all().delete()
    ward, client = leaver.ward, Client()
    for username, password in (
        ("my secret", "x"),
        ("admin", "x"),
        ("admin", "a long enough password"),
    ):
        client.post(reverse("login"), {"username": username, "password": password})
    client.get(reverse("ward_hours", args=[ward.pk]))
    for _again in range(2):
        client.get(roster_of(ward).get_absolute_url())
    client.get(reverse("export_roster", args=[roster_of(ward).pk, "hours.csv"]))
    entries = [
        (entry.who, str(entry.what).partition(" rowan")[0]) for entry in AccessEntry.objects.all()
    ]
    assert entries[::-1] == [
        ("", "Failed to sign in"),
        ("admin", "Failed to sign in"),
        ("admin", "Signed in with a password"),
        ("admin", f"Read a sickness of {NAME}"),
        ("admin", "Downloaded"),
    ]
    leaver.admin.get(reverse("ward_log", args=[ward.pk]))
    assert AccessEntry.objects.first().who == "later-admin"
    shown = text(client.get(reverse("access_log"), {"kind": "sickness"}))
    assert (f"Read a sickness of {NAME}" in shown, "Failed to" in shown) == (True, False)


def test_nothing_is_purged_until_an_admin_sets_a_period(leaver):
    def counts():
        rows = (
            Leave.objects.exclude(note=""),
            LogEntry.objects,
            AccessEntry.objects,
            Session.objects,
        )
        return [own.count() for own in rows]

    before = counts()
    retention.purge()
    assert counts() == before
    submit(
        leaver.admin,
        reverse("safeguards"),
        keep_notes_days=21,
        keep_logs_days=5,
        keep_sessions_days=1,
    )
    retention.purge()
    assert counts() == [1, 1, 0, 1]
    assert Leave.objects.exclude(note="").get().note == "Lottery"


def test_a_token_works_until_the_end_of_its_last_day(ward, admin):
    today = timezone.localdate()
    values = {"name": "Payroll", "wards": [ward.pk], "last_day": today - dt.timedelta(1)}
    assert "That day is past" in text(admin.post(reverse("tokens"), values))
    secret = admin.post(reverse("tokens"), values | {"last_day": today}).context["secret"]
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    assert (client.get(reverse("api-wards")).status_code, ApiToken.objects.count()) == (200, 1)
    clock.set_to(timezone.now() + dt.timedelta(1))
    refused = client.get(reverse("api-wards"))
    assert (refused.status_code, "expired" in text(refused)) == (401, True)
    assert "Expired" in text(admin.get(reverse("tokens")))

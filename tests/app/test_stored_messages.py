"""What is stored is read in the reader's language, and what programs read is in none."""

import io
import json
import zipfile
from gettext import NullTranslations

import pytest
from django.core.management import call_command
from django.db.models import TextField
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils import translation

from roster_app.i18n import APPLICATION
from roster_app.models import Job, LogEntry
from roster_app.services.drafts import jobs, periods
from roster_app.services.optimisation import runner
from roster_app.services.platform import backups
from solver.problem import InputError
from tests.app.conftest import api, fresh, initial_values, make_ward, publish_rows, signed_in


class Marked(NullTranslations):
    def gettext(self, message):
        return f"«{message}»"

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


@pytest.fixture
def german(monkeypatch):
    """German dates, and marks around each of the application's texts."""
    monkeypatch.setitem(APPLICATION._loaded, "de", Marked())
    return translation.override("de")


def change_a_holiday(ward, admin):
    holiday = ward.holidays.create(date="2031-05-01", name="May Day")
    address = reverse("section_edit", args=[ward.pk, "holidays", holiday.pk])
    admin.post(address, initial_values(admin.get(address).context["form"]) | {"date": "2031-05-05"})


CHANGED = "«Changed: «Public holiday “May Day, 5. Mai 2031”» («Date»)»"


def test_a_log_entry_is_stored_as_keys_and_values_down_to_its_labels(ward, admin, german):
    change_a_holiday(ward, admin)
    stored = ward.log.values_list(Cast("what", TextField()), flat=True).first()
    assert json.loads(stored)["key"] == "Changed: %(row)s (%(fields)s)"
    assert ward.log.first().what == "Changed: Public holiday “May Day, 5 May 2031” (Date)"
    with german:
        assert ward.log.first().what == CHANGED


@pytest.mark.django_db(transaction=True)
def test_a_backup_keeps_keys_as_keys_and_plain_text_as_it_is(german):
    change_a_holiday(make_ward(nurses=1), signed_in("admin", is_superuser=True))
    LogEntry.objects.create(who="Wardroster", what="100% plain")
    file = io.BytesIO()
    backups.write_backup(file)
    assert b"Changed: %(row)s" in zipfile.ZipFile(file).read("logentry.jsonl")
    call_command("flush", interactive=False)
    backups.restore_backup(file)
    with german:
        assert [entry.what for entry in LogEntry.objects.all()[:2]] == ["100% plain", CHANGED]


def test_a_jobs_error_is_read_in_the_readers_language(roster, german, monkeypatch):
    def refuse(*args, **kwargs):
        raise InputError(APPLICATION.gettext("No"))

    monkeypatch.setattr(runner, "solve", refuse)
    runner.run_job(jobs.request_job(roster, None, jobs.Options()).pk)
    with german:
        assert Job.objects.get().error == "«This could not be optimised: «No».»"


def test_a_history_warning_is_read_in_the_readers_language(ward, roster, german):
    following = periods.create_roster(ward, periods.next_period(ward).start, None)
    publish_rows(following, "M")
    publish_rows(roster, "." * 13 + "N")
    with german:
        warning = fresh(following).history_warning
        assert warning.startswith(
            f"«Version 1 of {roster.period} was published.» "
            f"«This changes the days before {following.period}.» «Rescored, it breaks"
        )


def test_csv_files_and_the_api_ignore_the_language(ward, roster, head, german):
    publish_rows(roster, "MEN")
    client, files = api(ward), ("roster.csv", "payroll.csv")
    asked = [(head, reverse("export_roster", args=[roster.pk, name])) for name in files]
    asked += [(client, f"/api/v1/{path}") for path in ("assignments/", "wards/?limit=x")]
    for visitor, address in asked:
        english = visitor.get(address).content
        with german:
            assert visitor.get(address, headers={"Accept-Language": "de"}).content == english

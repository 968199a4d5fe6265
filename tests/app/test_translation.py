"""Every page and mail in a pseudo-language. docs/pages.md says how to write text that passes.

The wards are set up in English, so stored log entries and job outcomes must translate when read.
"""

import datetime as dt
import re
import zoneinfo

import pytest
from django.apps import apps
from django.db import transaction
from django.forms import BaseForm
from django.template import engines
from django.template.loader import render_to_string
from django.test import Client
from django.test.signals import template_rendered
from django.urls import get_resolver, reverse
from django.utils import translation

from roster_app import extraction
from roster_app.i18n import APPLICATION
from roster_app.models import Job, LogEntry, Mail, Role
from roster_app.services.optimisation import runner
from roster_app.services.platform import accounts
from roster_app.services.publishing import notifications, versions
from roster_app.services.rosters import periods
from roster_app.services.staffing import guests
from solver.explain import OpenShift
from solver.i18n.catalogue import ENGINE
from solver.problem import RULES
from tests.app.conftest import (
    api,
    edit,
    fresh,
    initial_values,
    make_ward,
    optimised,
    pool_member,
    publish_rows,
    signed_in,
)
from tests.app.previews import LearningPage, Preview
from tests.app.scenes import post_of, roster_of, three_shifts
from tests.app.test_access import IN, VISITORS, names_in, table
from tests.support.past_rosters import past_roster
from tests.support.pseudo_language import LANGUAGE, compile_catalogue, texts_of, untranslated

TEMPLATES = extraction.ROOT / "templates"
OWN_FIELDS = {"name", "letter", "code", "group", "note", "reason", "staff_number"}
OWN_FIELDS |= {"username", "email"}
"""The model fields that hold people's own words, which are never translated."""
ENGLISH_PAGES = {"api_docs"}
FILE_NAME = "sheet.csv"


@pytest.fixture(scope="module")
def catalogues():
    return [extraction.collect(domain) for domain in extraction.DOMAINS]


@pytest.fixture
def _pseudo_language(catalogues, settings, monkeypatch, tmp_path):
    for catalogue in catalogues:
        compile_catalogue(catalogue, tmp_path)
    settings.LOCALE_PATHS = [tmp_path]
    settings.LANGUAGES = [*settings.LANGUAGES, (LANGUAGE, "Pseudo")]
    for catalogue in (ENGINE, APPLICATION):
        monkeypatch.setattr(catalogue, "folder", tmp_path)
        monkeypatch.setattr(catalogue, "_loaded", {})
    yield
    translation.deactivate()


def own_words():
    words = {zone.replace("_", " ") for zone in zoneinfo.available_timezones()} | {FILE_NAME}
    for model in apps.get_app_config("roster_app").get_models():
        for name in OWN_FIELDS & {field.name for field in model._meta.fields}:
            words.update(filter(None, model.objects.values_list(name, flat=True)))
    return words


class Walk:
    """Opens pages in the pseudo-language, and keeps their texts."""

    def __init__(self):
        self.places, self.templates = {}, set()

    def note_template(self, template, **_):
        self.templates.add(template.name)

    def keep(self, place, texts):
        self.places |= dict.fromkeys({" ".join(t.split()) for t in texts} - set(self.places), place)

    def read(self, response):
        if response.get("Content-Type", "").startswith("text/html"):
            html, place = response.content.decode(), response.request["PATH_INFO"]
            assert "<html" not in html or f'<html lang="{LANGUAGE}">' in html, place
            assert not re.search(r'(style|href|value|data-\w+)="[^"]*\d[,\xa0]\d+(%|px|/|")', html)
            self.keep(place, texts_of(html))
        return response

    def open(self, client, address, method="get", /, **values):
        """Whatever it changes is undone."""
        client.defaults["HTTP_ACCEPT_LANGUAGE"] = LANGUAGE
        with transaction.atomic(), translation.override(LANGUAGE):
            cookies = dict(client.cookies)
            response = self.read(getattr(client, method)(address, values or None, follow=True))
            if method == "post":
                self.keep(f"the log, after {address}", [e.what for e in LogEntry.objects.all()])
            transaction.set_rollback(True)
            client.cookies.update(cookies)
        del client.defaults["HTTP_ACCEPT_LANGUAGE"]
        return response

    def page(self, client, name, /, *arguments, **query):
        response = self.open(client, reverse(name, args=arguments), **query)
        assert response.status_code == 200, name

    def failures(self):
        found = untranslated(self.places, own_words())
        return "\n".join(sorted(f"{self.places[text]}: {text}" for text in found))


@pytest.fixture
def walk(_pseudo_language):
    walk = Walk()
    template_rendered.connect(walk.note_template)
    yield walk
    template_rendered.disconnect(walk.note_template)


def walk_the_access_table(walk, ward, roster, clients):
    """Each address as everyone whom it admits. A form is sent empty, and as it was shown."""
    lines = list(table(ward, roster, clients["nurse"].post_held, clients["admin"].user))
    routes = {name.partition("?")[0] for name, *_ in lines}
    assert routes == set(names_in(get_resolver().url_patterns))
    for name, arguments, methods, verdicts in lines:
        route, mark, query = name.partition("?")
        admitted = [who for who, verdict in zip(VISITORS, verdicts, strict=True) if verdict == IN]
        admitted = [who for who in admitted if who != "outsider"]
        if route in ENGLISH_PAGES or route == "logout":
            continue
        address = reverse(route, args=arguments) + mark + query
        for who in admitted if "get" in methods else ():
            shown = walk.open(clients[who], address).context
        if "post" in methods and admitted:
            walk.open(clients[admitted[-1]], address, "post")
            if "get" in methods and shown and isinstance(form := shown.get("form"), BaseForm):
                walk.open(clients[admitted[-1]], address, "post", **initial_values(form))


def walk_rules(walk, ward, admin):
    for kind in RULES:
        walk.page(admin, "new_rule", ward.pk, contract=ward.contracts.first().pk, kind=kind)


def walk_a_changed_roster(walk, ward, roster, head, nurse):
    first, second = ward.nurses.all()[:2]
    edit(head, roster, (0, 0, {"duty": "N", "locked": True, "note": "Agreed"}))
    first.requests.create(date=roster.dates[0])
    second.leave.create(kind=ward.leave_kinds.first(), first=roster.start, last=roster.dates[2])
    walk.page(head, "roster", roster.pk, by="nurse")
    for post in (first, second):
        walk.page(head, "picker", roster.pk, post.pk, 0)
    walk.page(head, "publish", roster.pk)
    walk.page(head, "compare", roster.pk, old=1, new="draft")
    walk.page(head, "swap", roster.pk, one=first.pk, other=second.pk, days=1)
    walk.page(head, "print", roster.pk, version="draft", nurse=first.pk)
    walk.page(head, "calendar", ward.pk, **{"from": roster.start})
    versions.withdraw(roster, head.user, fresh(roster).published.number, "Mistaken")
    walk.page(nurse, "my_shifts")
    walk.page(head, "versions", roster.pk)
    walk.page(head, "ward_log", ward.pk)


def walk_optimisation(walk, admin):
    """Two nurses may work six shifts each, and one is locked out of two days; 12 are needed."""
    contract = {"id": "Standard", "rules": [{"rule": "shift_count", "most": 6, "hard": True}]}
    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    demand = [{"shift": "M", "min": 1}, {"shift": "E", "min": 1, "weekdays": weekdays}]
    ward = make_ward("Alder", nurses=2, days=7, contracts=[contract], demand=demand)
    roster = periods.create_roster(ward, ward.first_start, None)
    edit(admin, roster, (0, 5, {"locked": True}), (0, 6, {"locked": True}))

    def look():
        walk.page(admin, "roster", roster.pk)
        walk.page(admin, "all_wards")

    def run(action, **values):
        admin.post(reverse(action, args=[roster.pk]), values)
        job = Job.objects.get(state=Job.State.QUEUED)
        look()
        runner.run_job(job.pk)
        look()
        return job

    assert optimised(roster, admin.user, look_ahead=False).outcome["conflicts"]
    look()
    walk.page(admin, "open_shifts", roster.pk)
    run("why", nurse_id=ward.nurses.last().pk, day=6, duty="E")
    job = run("trial")
    Job.objects.filter(pk=job.pk).update(state="running", trace=[[1, 0, 2000, 1], [2, 0, 1500, 9]])
    look()


def walk_hours(walk, admin):
    ward = three_shifts("Elm", weeks_ahead=-1)
    kind, post, roster = ward.leave_kinds.first(), post_of(ward), roster_of(ward)
    ward.leave_kinds.filter(pk=kind.pk).update(yearly_hours=20)
    ward.rules.filter(definition__rule="fair_requests").delete()
    guests.book(fresh(roster), admin.user, pool_member("Lou"), [OpenShift(0, "N", None, None, 1)])
    publish_rows(fresh(roster), "E" * 14)
    post.adjustments.create(date=roster.start, hours=1, reason="Paid out", leave_kind=kind)
    walk.page(admin, "publish", roster.pk)
    walk.page(admin, "contract", ward.pk, ward.contracts.get().pk)
    for row in (post, post_of(ward, "Lou")):
        walk.page(admin, "nurse_hours", ward.pk, row.pk)
    admin.defaults["HTTP_HX_REQUEST"] = "true"
    for more in ({}, {"kind": kind.pk, "first": roster.end, "last": roster.end + dt.timedelta(9)}):
        walk.open(
            admin, reverse("section_new", args=[ward.pk, "leave"]), "post", nurse=post.pk, **more
        )
    del admin.defaults["HTTP_HX_REQUEST"]


def walk_imports(walk, ward, head):
    dates = [ward.first_start + dt.timedelta(day) for day in range(3)]
    sheets = (
        [["Name", "Grade", "Hours"], ["Bo Kay", "Band 6", 30], ["N0", "Senior", ""]],
        [["Name", *dates], ["N0", "M", "Q", ""], ["Bo Kay", "E", "E", "N"]],
        [["Name", "From", "To", "Kind"], ["N0", dates[0], dates[1], "Annual leave"]],
    )
    head.defaults["HTTP_ACCEPT_LANGUAGE"] = LANGUAGE
    own = own_words() | {f"{column}{row}" for column in "ABCD" for row in ("", 1, 2, 3)}
    for rows in sheets:
        own |= {cell for row in rows for cell in row if isinstance(cell, str)}
        with translation.override(None):
            preview = Preview(head, ward, rows, FILE_NAME)
            for response in (preview.response, preview.send(confirm="").response):
                walk.keep("an import", untranslated(texts_of(response.content.decode()), own))
    del head.defaults["HTTP_ACCEPT_LANGUAGE"]


def walk_learning(walk, ward, admin):
    rows = past_roster(ward.first_start - dt.timedelta(28), 0)
    own = own_words() | {cell for row in rows for cell in row if isinstance(cell, str)}
    own |= {f"A{row}" for row in ("", *range(len(rows) + 1))}
    admin.defaults["HTTP_ACCEPT_LANGUAGE"] = LANGUAGE
    with translation.override(None):
        shown = LearningPage(admin, {FILE_NAME: rows}).response.content.decode()
        walk.keep("a learnt ward", untranslated(texts_of(shown), own))
    del admin.defaults["HTTP_ACCEPT_LANGUAGE"]


def walk_errors_and_accounts(walk, ward, nurse):
    assert walk.open(nurse, reverse("settings", args=[ward.pk])).status_code == 403
    assert walk.open(nurse, "/nowhere/").status_code == 404
    walk.open(Client(enforce_csrf_checks=True), reverse("login"), "post")
    walk.open(Client(), reverse("login"), "post", username="nurse", password="wrong")
    walk.open(Client(), accounts.password_path(nurse.user))
    walk.page(Client(), "forgotten")
    with translation.override(LANGUAGE):
        for name in ("500.html", "accounts/locked.html"):
            walk.keep(name, texts_of(render_to_string(name)))


def walk_mail(walk, ward, head, nurse):
    roster = periods.create_roster(ward, periods.next_period(ward).start, None)
    publish_rows(roster, "MM")
    Mail.objects.all().delete()
    with translation.override(LANGUAGE):
        notifications.notify_of_version(fresh(roster).published, None)
        publish_rows(roster, "EM", note="Swapped")
        versions.withdraw(roster, head.user, 2, "Mistaken")
        notifications.notify_head_nurses(roster)
        accounts.mail_password_link(nurse.user)
    for mail in Mail.objects.all():
        assert not re.search(r"^\s|\n[ \t]|[ \t]\n|\n\n\n", mail.text), mail.text
        walk.keep("mail", [mail.subject, *re.sub(r"https://\S+", "", mail.text).splitlines()])


def test_every_page_and_mail_is_translated(walk, ward, roster, head, nurse, admin, settings):
    for client in (head, nurse):
        client.user.email = f"{client.user.username}@example.org"
        client.user.save()
    ward.holidays.create(date=roster.dates[2], name="Feast")
    publish_rows(roster, "NM.EEEEEEEE", "MMEE")
    publish_rows(roster, "NE", note="Swapped")
    clients = {"stranger": Client(), "nurse": nurse, "head": head, "admin": admin}
    walk_the_access_table(walk, ward, roster, clients)
    walk_rules(walk, ward, admin)
    walk_imports(walk, ward, head)
    walk_learning(walk, ward, admin)
    walk_a_changed_roster(walk, ward, roster, head, nurse)
    walk_optimisation(walk, admin)
    walk_hours(walk, admin)
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "https://roster.example"
    walk_errors_and_accounts(walk, ward, nurse)
    walk_mail(walk, ward, head, nurse)
    walk.page(admin, "whole_log")

    if failures := walk.failures():
        pytest.fail(f"These were not translated:\n{failures}", pytrace=False)
    everything = {path.relative_to(TEMPLATES).as_posix() for path in TEMPLATES.rglob("*.*")}
    assert everything - walk.templates == set(), "the walk never reaches these templates"


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ('<p>{% translate "Save" %} {{ day|format_date }} {{ name }}</p>', set()),
        ("<p>Save</p>", {"Save"}),
        ('<p>{% translate "In no catalogue" %}</p>', {"In no catalogue"}),
        ('<input placeholder="Save"><p aria-label="Close"></p>', {"Save", "Close"}),
        ("<p>{{ name }} works</p>", {"Ann works"}),
        ('<p translate="no"><b>wr_1</b></p><p>{{ day.ctime|slice:":3" }}</p>', {"Mon"}),
        (
            '{% blocktranslate with penalty="low" %}Penalty {{ penalty }}{% endblocktranslate %}',
            {"Пеналти low"},
        ),
    ],
)
def test_the_walk_finds_what_was_not_translated(walk, source, found):
    with translation.override(LANGUAGE):
        html = (
            engines["django"]
            .from_string(source)
            .render({"day": dt.date(2027, 1, 4), "name": "Ann"})
        )
    assert untranslated(texts_of(html), {"Ann"}) == found


def test_the_scripts_get_their_catalogue(walk):
    script = walk.open(Client(), reverse("script_catalogue")).content.decode()
    assert re.search(r'"You have been signed out.": "\\u04', script)


def test_the_api_and_csv_files_ignore_the_language(walk, ward, roster):
    publish_rows(roster, "MN")
    head, program = signed_in("head", ward, Role.HEAD_NURSE), api(ward)
    for client, address in (
        (program, reverse("api-roster", args=[roster.pk])),
        (program, reverse("api-assignments") + "?ward=x"),
        (head, reverse("export_roster", args=[roster.pk, "roster.csv"])),
        (head, reverse("export_roster", args=[roster.pk, "payroll.csv"])),
    ):
        answer = walk.open(client, address)
        assert (answer.content, answer["Content-Language"]) == (
            client.get(address).content,
            "en-gb",
        )

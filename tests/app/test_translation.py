"""Every page and mail in a pseudo-language. docs/pages.md says how to write text that passes.

The wards are set up in English, so stored log entries and job outcomes must translate when read.
"""

import datetime as dt
import re

import pytest
from django.db import transaction
from django.forms import BaseForm
from django.template import engines
from django.test import Client
from django.test.signals import template_rendered
from django.urls import get_resolver, reverse
from django.utils import translation

from roster_app import extraction
from roster_app.i18n import APPLICATION
from roster_app.models import Role
from solver.i18n.catalogue import ENGINE
from tests.app.addresses import table
from tests.app.addresses.verdicts import IN, VISITORS
from tests.app.conftest import (
    api,
    fresh,
    initial_values,
    publish_rows,
    signed_in,
)
from tests.app.test_access import names_in
from tests.app.walks import accounts as account_pages
from tests.app.walks import choices, finding, live, own, pay, rosters, setup, staffing
from tests.app.walks.walk import Walk
from tests.support.pseudo_language import LANGUAGE, compile_catalogue, texts_of, untranslated

TEMPLATES = extraction.ROOT / "templates"
ENGLISH_PAGES = {"api_docs", "help", "help_page"}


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


def test_every_page_and_mail_is_translated(walk, ward, roster, head, nurse, admin):
    for client in (head, nurse):
        client.user.email = f"{client.user.username}@example.org"
        client.user.save()
    ward.holidays.create(date=roster.dates[2], name="Feast")
    publish_rows(roster, "NM.EEEEEEEE", "MMEE")
    publish_rows(roster, "NE", note="Swapped")
    clients = {"stranger": Client(), "nurse": nurse, "head": head, "admin": admin}
    clients["lead"] = signed_in("lead", ward, Role.SHIFT_LEAD)
    clients["payroll"] = signed_in("payroll", ward, Role.PAYROLL)
    failures = []
    for subject in (
        None,
        setup,
        rosters,
        own,
        pay,
        live,
        choices,
        staffing,
        finding,
        account_pages,
    ):
        with transaction.atomic():
            if subject:
                subject.steps(walk, fresh(roster).ward, fresh(roster), head, nurse, admin)
            else:
                walk_the_access_table(walk, ward, roster, clients)
            walk.page(admin, "whole_log")
            failures += walk.take_failures()
            transaction.set_rollback(True)

    if failures:
        pytest.fail("\n".join(["These were not translated:", *failures]), pytrace=False)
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

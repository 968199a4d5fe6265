"""Opening pages in the pseudo-language."""

import re
import zoneinfo

from django.apps import apps
from django.db import transaction
from django.urls import reverse
from django.utils import translation

from roster_app.models import LogEntry, PayScheme
from tests.support.pseudo_language import LANGUAGE, texts_of, untranslated

OWN_FIELDS = {"name", "letter", "code", "group", "note", "reason", "staff_number"}
OWN_FIELDS |= {"username", "email"}
"""The model fields that hold people's own words, which are never translated."""
FILE_NAME = "sheet.csv"


def own_words():
    words = {zone.replace("_", " ") for zone in zoneinfo.available_timezones()} | {FILE_NAME}
    for model in apps.get_app_config("roster_app").get_models():
        for name in OWN_FIELDS & {field.name for field in model._meta.fields}:
            words.update(filter(None, model.objects.values_list(name, flat=True)))
    for rules in (scheme.rules for scheme in PayScheme.objects.all()):
        parts = (*rules.windows, *rules.allowances)
        words.update(word for part in parts for word in (part.label, part.code))
        words.update(filter(None, (rules.currency, *(window.group for window in rules.windows))))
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

    def take_failures(self):
        places, self.places = self.places, {}
        return sorted(f"{places[text]}: {text}" for text in untranslated(places, own_words()))

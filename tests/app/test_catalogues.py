"""Each language that is offered is complete and current. `make messages` mends a stale file."""

import datetime as dt
import gettext
import re

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import translation

from roster_app import extraction
from roster_app.i18n import _
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import format_date, format_list, format_time, override_language
from tests.app.conftest import fresh, publish_rows, text
from tests.app.previews import Preview
from tests.app.scenes import roster_of, three_shifts
from tests.app.test_exports import download

CODES = [code for code, _name in settings.LANGUAGES]
LOCALES = [translation.to_locale(code) for code in CODES if not code.startswith("en")]
SATURDAY = dt.date(2027, 1, 9)


@pytest.fixture(autouse=True)
def _back_to_english():
    yield
    translation.deactivate()


def places(text):
    return set(re.findall(r"%\(\w+\)[sd]|%%|%|</?\w+[^>]*>", text))


def faults(texts, catalogue):
    ours, theirs = ({(m.context, m.id) for m in each if m.id} for each in (texts, catalogue))
    missing = extraction.untranslated(catalogue)
    yield from (f"missing: {key}" for _context, key in ours - theirs)
    yield from (f"stale: {key}" for _context, key in theirs - ours)
    yield from (f"untranslated: {message.id}" for message in missing)
    for message in (m for m in catalogue if m.id and m not in missing):
        keys, forms = (v if message.pluralizable else [v] for v in (message.id, message.string))
        # A singular may spell out its count, or leave it out.
        free = {"%(count)s"} if message.pluralizable else set()
        if any(
            places(form) - free != places(keys[-1]) - free for form in forms[1:] or forms
        ) or not places(forms[0]) <= places(keys[0]) | places(keys[-1]):
            yield f"other places: {message.id}"


def test_each_kind_of_fault_is_found():
    texts, catalogue = extraction.Catalog(), extraction.Catalog("de")
    for key in ("new", "empty", "%(a)s", "unsure", "good"):
        texts.add(key)
    for key, string in (("gone", "weg"), ("empty", ""), ("%(a)s", "%(b)s"), ("good", "gut")):
        catalogue.add(key, string)
    catalogue.add("unsure", "unsicher", flags=["fuzzy"])
    assert list(faults(texts, catalogue)) == [
        *("missing: new", "stale: gone", "untranslated: empty", "untranslated: unsure"),
        "other places: %(a)s",
    ]


@pytest.mark.parametrize("domain", extraction.DOMAINS, ids=lambda domain: domain.name)
def test_no_translation_is_missing_or_stale(domain):
    assert extraction.locales() == sorted(LOCALES)
    texts = extraction.collect(domain)
    for locale in LOCALES:
        catalogue = domain.read(locale)
        assert list(faults(texts, catalogue)) == [], locale
        compiled = gettext.translation(domain.name, extraction.ROOT / domain.folder, [locale])
        for message in catalogue:
            if message.id and not (message.pluralizable or message.context):
                assert compiled.gettext(message.id) == message.string, "run `make install`"


@pytest.mark.parametrize(
    ("language", "date", "time"),
    [
        ("en-gb", "Saturday 9 January", "19:30"),
        ("en-us", "Saturday, January 9", "7:30\u202fPM"),
        ("de", "Samstag, 9. Januar", "19:30"),
        ("es", "sábado, 9 de enero", "19:30"),
    ],
)
def test_dates_and_clocks_are_the_readers(language, date, time):
    with override_language(language):
        assert (format_date(SATURDAY, "MMMMEEEEd"), format_time(dt.time(19, 30))) == (date, time)


def test_a_sentence_that_ends_in_an_abbreviation_has_one_stop():
    with override_language("de"):
        assert _("Bis %(date)s. Danke.", date=SATURDAY) == "Bis 9. Jan. Danke."


def test_a_readers_language_moves_no_rules_week():
    """Six shifts from Sunday to Friday are too many only for a week that begins on Sunday."""
    ward = three_shifts("Elm", weeks_ahead=4)
    ward.rules.all().delete()
    rule = {"rule": "shift_count", "most": 5, "per": "week", "hard": True}
    ward.rules.create(contract=ward.contracts.get(), definition=rule)
    ward.demand.all().delete()
    publish_rows(roster := roster_of(ward), "......EEEEEE..", "EEEEEE........")
    for language in CODES:
        with translation.override(language):
            broken = ScoredRoster(fresh(roster)).score.violations
        assert [v.dates[0] for v in broken if v.hard] == [roster.start], language


@pytest.mark.parametrize("language", CODES[1:])
def test_a_workbook_in_any_language_imports_as_it_left(ward, roster, head, language):
    ward.holidays.create(date=roster.dates[2], name="Feast")
    ward.nurses.last().leave.create(
        kind=ward.leave_kinds.first(), first=roster.end, last=roster.end
    )
    publish_rows(roster, "MMEE..NN", "..MME")
    head.post(reverse("account"), {"language": language})
    content = download(head, roster, "roster.xlsx")
    assert f'<html lang="{language}">' in text(head.get(roster.get_absolute_url()))
    preview = Preview(head, ward, content)
    assert (preview.open, preview.changes) == ([], [])


@pytest.mark.parametrize(
    ("last", "joint", "word"),
    [("Inés", "and", "e"), ("Hilda", "and", "e"), ("Hierro", "and", "y"), ("Olga", "or", "u")],
)
def test_a_spanish_list_joins_by_the_sound_of_its_last_word(last, joint, word):
    with override_language("es"):
        assert format_list(["Ana", "Eva", last], joint) == f"Ana, Eva {word} {last}"

"""A language made from the extracted texts, in which whatever was not translated stands out.

Every translation is its key in Cyrillic letters, and the locale is Ukrainian, so dates and
Django's own texts are Cyrillic too. Any Latin word that is left did not go through gettext.
"""

import re
import string
from html.parser import HTMLParser

from babel.messages import Catalog
from babel.messages.mofile import write_mo

LANGUAGE = "uk"

_CYRILLIC = "абцдефґгійклмнопщрстувшхиз"
_LETTERS = str.maketrans(string.ascii_letters, _CYRILLIC + _CYRILLIC.upper())
_PLACES_AND_MARKUP = re.compile(r"(%\(\w+\)[sd]|</?(?:a|b|strong|kbd)\b[^>]*>)")
_READ_ATTRIBUTES = ("aria-label", "title", "placeholder", "alt", "label", "data-text")
_VOID = ("input", "br", "hr", "img", "meta", "link", "col")


def translated(key):
    parts = _PLACES_AND_MARKUP.split(key)
    parts[::2] = (part.translate(_LETTERS) for part in parts[::2])
    return "".join(parts)


def compile_catalogue(template, folder):
    catalogue = Catalog(LANGUAGE, template.domain, fuzzy=False)
    for message in template:
        if message.pluralizable:
            one, many = map(translated, message.id)
            forms = (one, *[many] * (catalogue.num_plurals - 1))
            catalogue.add(message.id, forms, context=message.context)
        elif message.id:
            catalogue.add(message.id, translated(message.id), context=message.context)
    path = folder / LANGUAGE / "LC_MESSAGES" / f"{template.domain}.mo"
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_mo(file, catalogue)


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.texts = []
        self._open = []
        """Each open element, and whether its text is for translating."""

    def _is_translatable(self):
        return all(translatable for _, translatable in self._open)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self._open.append((tag, given.get("translate") != "no" and tag != "textarea"))
        if self._is_translatable():
            self.texts += filter(None, map(given.get, _READ_ATTRIBUTES))
        if tag in _VOID:
            self._open.pop()

    def handle_endtag(self, tag):
        while tag in dict(self._open) and self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        if self._is_translatable():
            self.texts.append(data)


def texts_of(html):
    """What is seen or spoken, except in a text area or under `translate="no"`."""
    reader = _Reader()
    reader.feed(html)
    reader.close()
    return reader.texts


def untranslated(texts, data=()):
    """The texts that have a Latin letter outside `data`, which is people's own words."""
    longest_first = sorted({*data, "Wardroster"} - {""}, key=len, reverse=True)
    own = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(map(re.escape, longest_first))})(?![A-Za-z])")
    plain = {" ".join(text.split()) for text in texts}
    return {text for text in plain if re.search("[A-Za-z]", own.sub("", text))}

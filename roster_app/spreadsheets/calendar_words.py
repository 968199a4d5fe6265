"""The names of months and weekdays in every language of CLDR.

A few common languages are tried first, and may be shortened at will. The others take a moment to
load and share many short words, so they count only as CLDR spells them, or as a whole week.
"""

import functools
import pickle
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal

from babel import localedata
from babel.core import get_global

from roster_app.spreadsheets.words import plain

Field = Literal["months", "days", "years"]
Forms = list[tuple[str, int]]
"""Each spelling, with its month from 1 or its weekday from 0 for Monday."""

_COMMON = ("en", "de", "fr", "nl", "es")
_NOT_IN_CLDR: dict[Field, Forms] = {
    "months": [("janner", 1), ("maerz", 3), ("mrz", 3)],
    "days": [("weds", 2)],
}
_FRIDAY = 4


@functools.lru_cache(4096)
def _key(text: str) -> str:
    return plain(text).replace(" ", "")


def _spellings(data: Any, widths: Iterable[str]) -> Iterator[tuple[str, int]]:
    for context in data.values():
        for width in widths:
            if isinstance(names := context.get(width), dict):  # Else it refers to another width.
                yield from ((_key(name), number) for number, name in names.items())


@functools.cache
def _language(name: str) -> dict[Field, Forms]:
    # Babel's own loader would keep all of each language in memory, megabytes of it.
    with open(localedata.resolve_locale_filename(name), "rb") as file:
        data = pickle.load(file)
    widths = ("wide", "abbreviated")
    years = data.get("unit_patterns", {}).get("duration-year", {}).get("long", {})
    return {
        "months": sorted({*_spellings(data.get("months", {}), widths)}),
        "days": sorted({*_spellings(data.get("days", {}), (*widths, "short", "narrow"))}),
        "years": [(_key(pattern.format("")), 0) for pattern in years.values()],
    }


@functools.cache
def _all_languages() -> list[str]:
    """CLDR's languages, with variants by script, such as sr_Latn, but not those by country."""
    names = localedata.locale_identifiers()
    return sorted(n for n in names if n != "root" and ("_" not in n or len(n.split("_")[-1]) == 4))


@functools.cache
def _index(field: Field) -> dict[str, set[int]]:
    """What each spelling means. A country's official language outranks the others."""
    official = {
        language
        for spoken in get_global("territory_languages").values()
        for language, use in spoken.items()
        if use["official_status"] in ("official", "de_facto_official")
    }
    ranks: tuple[dict[str, set[int]], ...] = defaultdict(set), defaultdict(set)
    for language in _all_languages():
        for form, number in _language(language)[field]:
            ranks[language in official][form].add(number)
    return {**ranks[False], **ranks[True]}


@functools.lru_cache(4096)
def _in_common_languages(word: str, field: Field) -> frozenset[int]:
    forms = [*_NOT_IN_CLDR[field], *(f for name in _COMMON for f in _language(name)[field])]
    return frozenset(number for form, number in forms if form.startswith(word))


def month_of(word: str) -> int | None:
    """The month that a `plain` word is in one of the common languages."""
    found = _in_common_languages(word, "months") if len(word) >= 3 else frozenset()
    return min(found) if len(found) == 1 else None


def months_of(word: str) -> frozenset[int]:
    """The months that a `plain` word is in any language."""
    if month := month_of(word):
        return frozenset([month])
    is_long_enough = len(word) >= 3 or not word.isascii()
    return frozenset(_index("months").get(word, ()) if is_long_enough else ())


def means_year(word: str) -> bool:
    """Whether a `plain` word is "year" in any language."""
    return word in _index("years")


def weekdays_of(text: str) -> frozenset[int]:
    """The weekdays that a text can mean in the common languages. The days around it tell which."""
    word = plain(text)
    return _in_common_languages(word, "days") if word.isalpha() else frozenset()


def any_weekdays_of(text: str) -> frozenset[int]:
    """The weekdays that a text can mean in any language."""
    word = _key(text)
    if (common := weekdays_of(text)) or not word or (len(word) < 2 and word.isascii()):
        return common
    return frozenset(_index("days").get(word, ()))


@functools.lru_cache(1024)
def _weekdays_by_language(word: str) -> dict[str, frozenset[int]]:
    found = {
        name: frozenset(day for form, day in _language(name)["days"] if form.startswith(word))
        for name in _all_languages()
    }
    return {name: days for name, days in found.items() if days}


def weekday_run(texts: Sequence[str]) -> list[frozenset[int]]:
    """What each text can mean, if they run through the week in one language. Else empty."""
    words = [_key(text) for text in texts]
    if len(words) < 2 or not all(words) or len(set(words)) < min(len(words), 4):
        return []
    common = [weekdays_of(text) for text in texts]
    if all(common) and _share_in_order(common) == 1:
        return common
    # Among hundreds of languages, a few letters would spell some week by chance.
    is_long_enough = len(words) >= (7 if max(map(len, words)) < 2 else 4)
    if is_long_enough and not any(word.isdecimal() for word in words):
        meanings = [_weekdays_by_language(word) for word in words]
        for name in meanings[0]:
            days = [found.get(name, frozenset()) for found in meanings]
            if all(days) and _share_in_order(days) == 1:
                return days
    return common if all(common) and _share_in_order(common) >= 0.75 else []


def _share_in_order(days: Sequence[frozenset[int]]) -> float:
    """The share of steps that lead to the next weekday, or from Friday over a closed weekend."""
    steps = [
        any((day + 1) % 7 in after or (day == _FRIDAY and 0 in after) for day in before)
        for before, after in pairwise(days)
    ]
    return sum(steps) / len(steps)

"""Which language text is made in."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from babel import Locale, UnknownLocaleError

SOURCE_LANGUAGE = "en-gb"

_override: ContextVar[str | None] = ContextVar("language", default=None)
_ask_host: Callable[[], str | None] = str


def active_language() -> str:
    """The code of the language that text is now made in, such as "en-gb"."""
    return _override.get() or _ask_host() or SOURCE_LANGUAGE


def take_language_from(ask: Callable[[], str | None]) -> None:
    """Follow a framework that knows each request's language."""
    global _ask_host
    _ask_host = ask


@contextmanager
def override_language(language: str) -> Iterator[None]:
    token = _override.set(language)
    try:
        yield
    finally:
        _override.reset(token)


@functools.cache
def locale_of(language: str) -> Locale:
    """A language's locale. One that CLDR does not know gets the source language's."""
    try:
        return Locale.parse(language, sep="-")
    except (UnknownLocaleError, ValueError):
        return Locale.parse(SOURCE_LANGUAGE, sep="-")

"""Each person's language, for what they read away from a page: mail and calendars."""

from typing import TypeVar, cast

from django.conf import settings

from roster_app.models import User
from solver.i18n import Message, from_stored, to_stored

Value = TypeVar("Value")


def is_offered(language: str) -> bool:
    return language in dict(settings.LANGUAGES)


def first_offered(*languages: str) -> str:
    return next(filter(is_offered, languages), settings.LANGUAGE_CODE)


def language_of(user: User) -> str:
    return first_offered(user.language, user.browser_language)


def choose(user: User, language: str) -> None:
    """Store a user's language. An empty one follows the browser."""
    user.language = language
    user.save(update_fields=["language"])


def remember_browser(user: User, language: str) -> None:
    if user.browser_language != language:
        user.browser_language = language
        user.save(update_fields=["browser_language"])


def in_active_language(value: Value) -> Value:
    """A message that was made in another language, made again. Anything else stays as it is."""
    return cast(Value, from_stored(to_stored(value))) if isinstance(value, Message) else value

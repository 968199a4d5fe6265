"""Dates, times, numbers and lists as the reader's locale writes them, from CLDR."""

import datetime as dt
import functools
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal

from babel import dates, lists, numbers

from solver.i18n.language import active_language, locale_of
from solver.i18n.messages import Message, register_renderer

DateStyle = Literal[
    "MMMd",
    "MMMEd",
    "MMMMd",
    "MMMMEEEEd",
    "yMMMd",
    "yMMMEd",
    "yMMM",
    "yMMMM",
    "MMM",
    "Ed",
    "E",
    "EEEE",
    "d",
]
"""A CLDR skeleton: the fields to show. "MMMd" is 9 Jan, "MMMEd" Sat 9 Jan, and y adds the year."""

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_A_MONDAY = dt.date(2024, 1, 1)
_THIN_SPACE = "\u2009"
_SPANISH_JOINTS = {"standard": (r"h?[ií](?![aeoáéó])", "e"), "or": (r"h?[oó]|8|11\b", "u")}
"""The sounds before which Spanish "y" and "o" change, which CLDR's patterns leave out."""


def format_date(date: dt.date, style: DateStyle = "MMMd") -> Message:
    return Message("date", {"date": date, "style": style})


def format_date_range(first: dt.date, last: dt.date, style: DateStyle = "MMMd") -> Message:
    """A range of dates, such as 9 Jan, 6–10 Jan, or 30 Jan–2 Feb."""
    return Message("date range", {"first": first, "last": last, "style": style})


def format_time(time: dt.time) -> Message:
    return Message("time", {"time": time})


def format_number(number: float, decimals: int = 2) -> Message:
    """A number with at most so many decimals."""
    return Message("number", {"number": round(number, decimals) + 0})


def format_money(amount: Decimal, currency: str | None, *, whole: bool = False) -> Message:
    """An amount in a currency, if one is known. It is `whole` without its cents."""
    return Message("money", {"amount": str(amount), "currency": currency, "whole": whole})


def format_list(items: Iterable[object], joint: Literal["and", "or"] = "and") -> Message:
    """A list in words, such as "a, b and c"."""
    return Message("list", {"items": list(map(str, items)), "joint": joint})


def join_parts(parts: Iterable[object], separator: str = ", ") -> Message:
    """Whole texts side by side, with only punctuation between them."""
    return Message("parts", {"parts": list(map(str, parts)), "separator": separator})


def weekday_name(weekday: str) -> Message:
    """The name of a weekday, such as Monday for "mon"."""
    return format_date(_A_MONDAY + dt.timedelta(_WEEKDAYS.index(weekday)), "EEEE")


@functools.lru_cache(8192)
def _dates(first: dt.date, last: dt.date, style: DateStyle, language: str) -> str:
    locale = locale_of(language)
    if style == "EEEE":  # CLDR has no such skeleton, and the nearest abbreviates.
        return dates.format_date(first, "cccc", locale)
    if first == last and style == "MMMMEEEEd" and style not in locale.datetime_skeletons:
        nearest = str(dates.match_skeleton(style, locale.datetime_skeletons))
        pattern = re.sub("E+", "EEEE", locale.datetime_skeletons[nearest].pattern)
        return dates.format_date(first, pattern, locale)
    if first == last:
        return dates.format_skeleton(style, first, locale=locale)
    text = dates.format_interval(first, last, style, locale=locale)
    return re.sub(r"\s?–\s?", "–", text).replace(_THIN_SPACE, " ")


@functools.lru_cache(1024)
def _time(time: dt.time, language: str) -> str:
    return dates.format_time(time, "short", locale=locale_of(language))


@functools.lru_cache(4096)
def _number(number: float, language: str) -> str:
    return numbers.format_decimal(number or 0, locale=locale_of(language))


def _money(amount: str, currency: str | None, whole: bool) -> str:
    locale = locale_of(active_language())
    pattern = locale.currency_formats["standard"].pattern if currency else "#,##0.00"
    pattern = pattern.replace(".00", "") if whole else pattern
    return numbers.format_currency(Decimal(amount), currency or "XXX", pattern, locale, not whole)


def _list(items: Sequence[str], joint: str) -> str:
    if len(items) < 2:
        return "".join(items)
    style: Literal["or", "standard"] = "or" if joint == "or" else "standard"
    locale, last = locale_of(active_language()), items[-1]
    text = lists.format_list(items, style, locale)
    sound, word = _SPANISH_JOINTS[style]
    if locale.language == "es" and re.match(sound, last, re.IGNORECASE):
        return f"{text[: -len(last) - 2]}{word} {last}"
    return text


register_renderer("date", lambda date, style: _dates(date, date, style, active_language()))
register_renderer(
    "date range", lambda first, last, style: _dates(first, last, style, active_language())
)
register_renderer("time", lambda time: _time(time, active_language()))
register_renderer("number", lambda number: _number(number, active_language()))
register_renderer("money", _money)
register_renderer("list", _list)
register_renderer("parts", lambda parts, separator: separator.join(parts))

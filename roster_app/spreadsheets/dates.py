"""What one cell can mean as a date."""

import contextlib
import datetime as dt
import functools
import re
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from roster_app.spreadsheets.calendar_words import any_weekdays_of, month_of, months_of, weekdays_of
from roster_app.spreadsheets.words import plain

ANY_WEEKDAY = frozenset(range(7))
YEARS = range(2000, 2200)

_EARLIEST = 1970
"""The earliest year of a date, early enough for the day on which a nurse joined."""
_ANY_YEAR = 2001
_EXCELS_DAY_ZERO = dt.date(1899, 12, 30)
_MIDNIGHT = re.compile(r"[ T](00?:00(:00(\.0+)?)?|12:00(:00)? AM)Z?$")
_FILLERS = {"st", "nd", "rd", "of", "de", "er", "o", "г"}
_WITH_SUFFIXES = re.compile(r"(?:(\d{4}) ?[年년] ?)?(?:(\d\d?) ?[月월] ?)?(\d\d?)[日일号號] ?(\D*)")
"""A date in Chinese, Japanese or Korean, which mark the year, the month and the day."""
_COUNTED_BACK = re.compile(r"(?:(\D*?)[ (（]+)?[-−–－] ?\d\d?[)）]?")
_BUDDHIST_YEARS, _BUDDHIST_OFFSET = range(2543, 2743), 543


class DateGuess(NamedTuple):
    """A way to read a cell as a date. What the cell does not say is None."""

    day: int | None = None
    month: int | None = None
    year: int | None = None
    weekdays: frozenset[int] = ANY_WEEKDAY
    day_first: bool | None = None
    """The order that it assumes for two numbers, if that matters."""

    def fits(self, date: dt.date) -> bool:
        return (
            self.day in (None, date.day)
            and self.month in (None, date.month)
            and self.year in (None, date.year)
            and date.weekday() in self.weekdays
        )

    def dates(self, years: set[int]) -> Iterator[dt.date]:
        for year in [self.year] if self.year else years:
            for month in [self.month] if self.month else range(1, 13):
                with contextlib.suppress(ValueError):
                    yield dt.date(year, month, self.day or 0)


@functools.lru_cache(8192)
def guesses(text: str) -> tuple[DateGuess, ...]:
    """Every way to read a cell as a date. Empty if it is none."""
    text = _MIDNIGHT.sub("", text)
    if len(text) > 40 or ":" in text or "%" in text or _COUNTED_BACK.fullmatch(text):
        return ()
    if marked := _WITH_SUFFIXES.fullmatch(plain(text)):
        year, month, day = (int(number) if number else None for number in marked.groups()[:3])
        guess = DateGuess(day, month, year, any_weekdays_of(marked[4]) or ANY_WEEKDAY)
        return (guess,) * _is_possible(guess)
    text = re.sub(r"(?<=\d)th\b|^(\d+)[.,]0+$", r"\1", text, flags=re.IGNORECASE)
    tokens = re.findall(r"\d+|[^\d ]+", plain(text))
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal() and token not in _FILLERS]
    # "4-8 Jan" is a stretch of days, and not one in 2008.
    is_stretch = len(numbers) == 2 and len(numbers[1]) <= 2 and tokens[:2] == numbers
    if not numbers or len(words) > 2 or (is_stretch and any(map(month_of, words))):
        return ()
    found = {
        guess._replace(weekdays=weekdays)
        for month, weekdays in _of_words(words)
        for guess in _of_numbers(numbers, month)
    }
    return tuple(guess for guess in found if _is_possible(guess))


def undated_day(text: str) -> tuple[DateGuess, ...]:
    """A heading of a day that has no date: a weekday alone, or one counted back as "Wed (-5)"."""
    counted = _COUNTED_BACK.fullmatch(text)
    weekdays = any_weekdays_of((counted[1] or "") if counted else text)
    return (DateGuess(weekdays=weekdays or ANY_WEEKDAY),) * bool(counted or weekdays)


def _of_words(words: list[str]) -> set[tuple[int | None, frozenset[int]]]:
    """Each month and weekdays that the words can name: in a common language, or else in any."""
    pairs = [*permutations([*words, "", ""][:2])]
    common = {
        (month_of(month), weekdays_of(weekday) if weekday else ANY_WEEKDAY)
        for month, weekday in pairs
        if (not month or month_of(month)) and (not weekday or weekdays_of(weekday))
    }
    return common or {
        (number, any_weekdays_of(weekday) if weekday else ANY_WEEKDAY)
        for month, weekday in [*pairs, *permutations(["".join(words), ""])]
        for number in (months_of(month) if month else [None])
    }


def _of_numbers(numbers: list[str], month: int | None) -> list[DateGuess]:
    values = [int(number) for number in numbers]
    match values, month:
        case [serial], None if len(numbers[0]) == 5:
            date = _EXCELS_DAY_ZERO + dt.timedelta(serial)
            return [DateGuess(date.day, date.month, date.year)] * (date.year in YEARS)
        case [packed], None if len(numbers[0]) == 8:
            return [DateGuess(packed % 100, packed // 100 % 100, packed // 10_000)]
        case [day], _ if len(numbers[0]) <= 2:
            return [DateGuess(day, month)]
        case [one, other], int():
            return [
                DateGuess(other, month, one) if one > 31 else DateGuess(one, month, _year(other))
            ]
        case [year, second, third], None if year > 31:
            return [DateGuess(third, second, year)]
        case [one, other, *rest], None if len(rest) <= 1:
            in_year = _year(rest[0]) if rest else None
            return [
                DateGuess(one, other, in_year, day_first=True),
                DateGuess(other, one, in_year, day_first=False),
            ]
    return []


def _year(number: int) -> int:
    if number in _BUDDHIST_YEARS:
        return number - _BUDDHIST_OFFSET
    return number if number >= 100 else number + (1900 if number >= 70 else 2000)


def _is_possible(guess: DateGuess) -> bool:
    return (
        bool(guess.weekdays)
        and guess.day in range(1, 32)
        and guess.month in (None, *range(1, 13))
        and (guess.year is None or _EARLIEST <= guess.year < YEARS.stop)
    )


def follows(text: str, before: str, days: int = 1) -> bool:
    """Whether `text` can be so many days after `before`."""
    return any(
        (old.day or 0) + days - (new.day or 0) in (0, 28, 29, 30, 31)
        for old in guesses(before)
        for new in guesses(text)
        if old.day_first == new.day_first or None in (old.day_first, new.day_first)
        if any((weekday + days) % 7 in new.weekdays for weekday in old.weekdays)
    )


def follows_a_week_after(text: str, before: str) -> bool:
    return any(
        (later - earlier).days == 7
        for old in guesses(before)
        for new in guesses(text)
        if old.month and new.month and (old.day_first == new.day_first)
        for earlier in old.dates({_ANY_YEAR})
        for later in new.dates({_ANY_YEAR, _ANY_YEAR + 1})
    )


def names_a_month(text: str) -> bool:
    """Whether a text surely names a month, unlike a bare day or figures such as 7.5."""
    return any(guess.year or (guess.month and guess.day_first is None) for guess in guesses(text))

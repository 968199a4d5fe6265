"""The dates, months and years that the text above a table names."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from roster_app.spreadsheets.calendar_words import means_year, month_of, months_of
from roster_app.spreadsheets.dates import YEARS, DateGuess, guesses
from roster_app.spreadsheets.words import plain

Month = tuple[int, int | None]
"""A month's number, with its year if that is given."""

_IN_FIGURES = r"\b\d{1,4}(?P<sign>[./-])\d\d?(?P=sign)\d{1,4}\b"
_DATE = rf"{_IN_FIGURES}|\d\d?[./]\d\d?|(\d\d?\w* \w+|\w+ \d\d?\w*)(,? 20\d\d)?"
_FIRST_DAY = re.compile(
    r"(\bw/?c|(week|fortnight) (commencing|beginning|starting|of)|(^|rota |roster )from)"
    rf"\W+(\w+day,? )?(?P<date>{_DATE})",
    re.IGNORECASE,
)
_NAMES_TOO = {"jan", "mar", "april", "avril", "abril", "may", "mai", "june", "julio", "august"}
_BEFORE_A_NAME = re.compile(
    r"\b(sister|nurse|manager|matron|charge|by|dr|mrs?|ms|sr)( (?!rota|roster|schedule|dut)\w+)? $"
)
_AFTER_A_MONTH = re.compile(
    r"$| ?\d| ((to|and|off)\b|rota|roster|schedule|dut|shift|ward|week|fortnight|month|leave"
    r"|nurs|staff|allocation|draft|final)"
)
_WHEN_IT_WAS_MADE = re.compile(
    r"(print|updat|revis|issu|generat|export|creat|publish|approv|as of|as at|stand)\w*\W*"
    rf"((on|at|date)\W+)?({_IN_FIGURES}|(\d\d?\w* \w+|\w+ \d\d?\w*),? 20\d\d)",
    re.IGNORECASE,
)
_NUMBERED_MONTH = re.compile(
    r"(?:(20\d\d) ?[年년]度? ?)?(?:(?<!\d)(\d\d?) ?[月월]|thang (\d\d?)\b)"
)
_NO_MONTHS = {"rota", "plan", "ward", "year", "unit", "team", "duty", "for", "the", "and", "icu"}
_WHOLE_DATE = re.compile(rf"{_IN_FIGURES}|\b\d\d?\w* [^\W\d]+(,? 20\d\d)?")
_TWO_YEARS = re.compile(r"\b(20(\d\d)) ?[/–-] ?(?:20)?(\d\d)\b(?![./-]\d)")


class Mentions(NamedTuple):
    months: list[set[Month]]
    """The months that are named, each in all the ways that it can be read."""
    years: set[int]


def mentions(lines: Iterable[str]) -> Mentions:
    months: list[set[Month]] = []
    years: set[int] = set()
    for line in lines:
        text = _in_western_years(_WHEN_IT_WAS_MADE.sub(" ", line))
        for span in _TWO_YEARS.finditer(text):
            if int(span[3]) == int(span[2]) + 1:
                years |= {int(span[1]), int(span[1]) + 1}
                text = text.replace(span[0], " ")
        for date in re.finditer(_IN_FIGURES, text):
            if readings := {(guess.month, guess.year) for guess in guesses(date[0]) if guess.month}:
                months.append(readings)
                text = text.replace(date[0], " ")
        for pair in re.findall(r"(?<!\d)(\d\d?|20\d\d)[./-](\d\d?|20\d\d)(?!\d)", text):
            month, year = sorted(map(int, pair))
            if 1 <= month <= 12 and year in YEARS:
                months.append({(month, year)})
        named = [{month} for month in _months_in(plain(text))]
        months += named or _months_in_other_languages(plain(text))
        years |= {int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", text)}
    years |= {year for month in months for _, year in month if year}
    return Mentions([month for at, month in enumerate(months) if month not in months[:at]], years)


def _in_western_years(text: str) -> str:
    """The text with Thai and Japanese years turned into Western ones."""
    text = re.sub(r"(?<!\d)25[5-9]\d(?!\d)", lambda year: str(int(year[0]) - 543), text)
    return re.sub(r"令和 ?(\d\d?)", lambda year: str(int(year[1]) + 2018), text)


def _months_in_other_languages(words: str) -> list[set[Month]]:
    """Foreign months beside a year or alone in their line; elsewhere many are other words."""
    numbered = [
        {(int(found[2] or found[3]), int(found[1]) if found[1] else None)}
        for found in _NUMBERED_MONTH.finditer(words)
        if 1 <= int(found[2] or found[3]) <= 12
    ]
    parts = words.split()
    beside: list[tuple[str, int | None]] = [(words, None)] * (len(parts) == 1 and len(words) > 2)
    for at, part in enumerate(parts):
        if re.fullmatch(r"20\d\d", part):
            before = [word for word in parts[:at] if word != "de" and not means_year(word)][-1:]
            near = [word for word in (*before, *parts[at + 1 : at + 2]) if months_of(word)]
            beside += [(word, int(part)) for word in near[:1] if word not in _NO_MONTHS]
    named = [{(month, year) for month in months_of(word)} for word, year in beside]
    return [months for months in (*numbered, *named) if months]


def _months_in(words: str) -> Iterator[Month]:
    """The months that a text names, but not those of "Staff may swap" or "Sister June"."""
    for found in re.finditer(r"([^\W\d]{3,})(?=(?: \d\d?)?? ?(20\d\d)\b|)", words):
        if not (number := month_of(found[1])):
            continue
        before, after = words[: found.start()], words[found.end() :]
        goes_on = _AFTER_A_MONTH.match(after) or month_of(after.split()[0])
        is_used_as_one = goes_on and not _BEFORE_A_NAME.search(before)
        if found[2] or found[1] not in _NAMES_TOO or is_used_as_one:
            yield number, int(found[2]) if found[2] else None


def first_day(lines: Sequence[str]) -> tuple[DateGuess, ...]:
    """The date of the last line like "Week commencing 4 January", if there is one."""
    found = (_FIRST_DAY.search(line) for line in reversed(lines))
    return next((guesses(match["date"]) for match in found if match), ())


def date_range(lines: Iterable[str]) -> tuple[dt.date, dt.date] | None:
    """The first and last day of a title such as "4 Jan – 31 Jan 2027", if it has one meaning."""
    for line in lines:
        texts = [found[0] for found in _WHOLE_DATE.finditer(_WHEN_IT_WAS_MADE.sub(" ", line))]
        dated = [found for text in texts if (found := [g for g in guesses(text) if g.month])]
        ranges = {
            (first, last)
            for one, other in (product(*dated) if len(dated) == 2 else ())
            if other.year and one.day_first == other.day_first
            for last in other.dates(set())
            for first in one.dates({last.year - 1, last.year})
            if 0 < (last - first).days < 100
        }
        if len(ranges) == 1:
            return ranges.pop()
    return None


def months_covered(line: str) -> tuple[dt.date, dt.date] | None:
    """The dates from the first month that a line names to the last, if that has a year."""
    months = [
        month for readings in mentions([line]).months if len(readings) == 1 for month in readings
    ]
    if not months or not (year := months[-1][1]):
        return None
    (first, since), last = months[0], months[-1][0]
    end = dt.date(year, last, calendar.monthrange(year, last)[1])
    return dt.date(since or year - (first > last), first, 1), end

"""The dates, months and years that the text above a table names."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from roster_app.spreadsheets.dates import YEARS, DateGuess, guesses
from roster_app.spreadsheets.words import month_of, plain

Month = tuple[int, int | None]
"""With its year, if that is given."""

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
_TWO_YEARS = re.compile(r"\b(20(\d\d)) ?[/–-] ?(?:20)?(\d\d)\b(?![./-]\d)")


class Mentions(NamedTuple):
    months: list[set[Month]]
    """Each in all the ways that it can be read."""
    years: set[int]


def mentions(lines: Iterable[str]) -> Mentions:
    months: list[set[Month]] = []
    years: set[int] = set()
    for line in lines:
        text = _WHEN_IT_WAS_MADE.sub(" ", line)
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
        months += ({month} for month in _months_in(plain(text)))
        years |= {int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", text)}
    years |= {year for month in months for _, year in month if year}
    return Mentions([month for at, month in enumerate(months) if month not in months[:at]], years)


def _months_in(words: str) -> Iterator[Month]:
    """Not those of "Staff may swap" or "Sister June"."""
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


def months_covered(line: str) -> tuple[dt.date, dt.date] | None:
    """From the first month that it names to the last, if that has a year."""
    months = [
        month for readings in mentions([line]).months if len(readings) == 1 for month in readings
    ]
    if not months or not (year := months[-1][1]):
        return None
    (first, since), last = months[0], months[-1][0]
    end = dt.date(year, last, calendar.monthrange(year, last)[1])
    return dt.date(since or year - (first > last), first, 1), end

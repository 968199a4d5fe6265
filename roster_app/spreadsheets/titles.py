"""The months and years that the text above a table names."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from roster_app.spreadsheets.dates import YEARS, guesses
from roster_app.spreadsheets.words import month_of, plain

Month = tuple[int, int | None]
"""With its year, if that is given."""

_IN_FIGURES = r"\b\d{1,4}(?P<sign>[./-])\d\d?(?P=sign)\d{1,4}\b"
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
        for word, year in re.findall(r"([^\W\d]{3,})(?=(?: \d\d?)?? ?(20\d\d)\b|)", plain(text)):
            if number := month_of(word):
                months.append({(number, int(year) if year else None)})
        years |= {int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", text)}
    years |= {year for month in months for _, year in month if year}
    return Mentions([month for at, month in enumerate(months) if month not in months[:at]], years)

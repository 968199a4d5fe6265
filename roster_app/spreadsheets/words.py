"""The words that wards use in their sheets. Other languages' are there where they are safe."""

import functools
import re
import unicodedata
from collections.abc import Iterable

OFF = frozenset({"", "-", "--", "–", "—", "·", ".", "/", "O", "OFF"})
YES = frozenset({"yes", "y", "x", "true", "1", "ja", "j", "oui", "si", "wahr", "✓", "✔"})
NO = frozenset({"no", "n", "false", "0", "nein", "non", "nee", "falsch", "-", ""})
BETWEEN_NAMES = re.compile(r"[\n;|+&]| and |(?<!\b\w)/|/(?!\w\b)")
"""Not the slash of "a/p" or "s/o", which are parts of names."""
TIMES = re.compile(
    r"(\d\d?)(?:[:.H]?(\d\d))? ?(AM|PM)? ?(?:[-–—]|TO) ?(\d\d?)(?:[:.H]?(\d\d))? ?(AM|PM)?"
)

_MONTHS = (
    "january januar janvier januari enero janner",
    "february februar fevrier februari febrero",
    "march marz maerz mars maart marzo mrz mrt",
    "april avril abril",
    "may mai mei mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout augustus agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_WEEKDAYS = (
    "monday montag lundi maandag lunes",
    "tuesday dienstag mardi dinsdag martes",
    "wednesday weds mittwoch mercredi woensdag miercoles",
    "thursday donnerstag jeudi donderdag jueves",
    "friday freitag vendredi vrijdag viernes",
    "saturday samstag samedi zaterdag sabado",
    "sunday sonntag dimanche zondag domingo",
)

# These match the whole of a text in its `plain` form.
SHIFT = re.compile(
    r"(morning|afternoon|evening|night|early|late|(long )?day|twilight|am|pm|fruh|spat|nacht|matin"
    r"|soir|nuit)s?( ?(shift|duty|dienst))?( [a-z])?[ \d]*"
)
ABSENCE = re.compile(r"(.* )?(leave|holiday|sick|sickness|study|training|off|urlaub|krank)( day)?")
TOTALS = re.compile(
    r"(grand |sub ?)?(totals?|sum|summe|gesamt|(head ?)?count|cover|coverage|on duty|required"
    r"|needed|demand|average|check|difference|shortfall)( .*)?|.* totals?"
)
LEGEND = re.compile(r"(legende?|keys?|(shift )?codes?|abbreviations)( to .*| [a-z]{1,2} .*)?")
REMARK = re.compile(
    r"(notes?|comments?|remarks?|signature|signed|approved|prepared|checked|printed|updated"
    r"|last updated|generated|exported|source|please)( .*)?|(page|version|week) \d.*"
)
SURNAME_TOO = re.compile(r"(keys?|code|sum|count|cover|check)( .*)?")
NOBODY = re.compile(r"n a|none|nil|nobody|tba|tbc|tbd|vacant|unfilled|x|[\d ]*")
_GROUP = (
    r"seniors?|juniors?|nurses?|staff|sisters|students?|trainees?|bank|agency|registered|enrolled"
    r"|charge|rns?|ens|hcas?|assistants?|auxiliary|auxiliaries|midwives|support|workers?|part|full"
    r"|time|timers|nights?|days?|others?|and|newly|(un)?qualified|permanent|health|care|float|pool"
)
SECTION = re.compile(
    rf"(({_GROUP}) ?)+(\d*|(band|grade|level)s? .*)|(team|group|seniors|juniors) .*"
    r"|(band|grade|level|ward|unit) (.?\d.*|.)|.* (team|staff|nurses)"
)


@functools.lru_cache(8192)
def plain(text: str) -> str:
    """In small letters, without accents, and with one space for any punctuation."""
    letters = (
        sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)
    )
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def is_a(kind: re.Pattern[str], text: str) -> bool:
    return len(text) < 200 and bool(kind.fullmatch(plain(text)))


def _beginning_with(word: str, names: tuple[str, ...]) -> frozenset[int]:
    return frozenset(number for number, forms in enumerate(names) if f" {word}" in f" {forms}")


def month_of(word: str) -> int | None:
    found = _beginning_with(word, _MONTHS)
    return min(found) + 1 if len(word) >= 3 and len(found) == 1 else None


@functools.lru_cache(1024)
def weekdays_of(text: str) -> frozenset[int]:
    """Those that it can mean, from 0 for Monday. The days around it tell which."""
    word = plain(text)
    return _beginning_with(word, _WEEKDAYS) if word.isalpha() else frozenset()


def seniority_of(text: str) -> bool | None:
    words = set(plain(text).split())
    senior = bool(words & {"senior", "seniors", "sr", "snr"})
    junior = bool(words & {"junior", "juniors", "jr", "jnr"})
    return senior != bool(words & {"non", "not"}) if senior != junior else None


def likeness_to_a_code(text: str) -> int:
    """2 for what can hardly be a name, such as M or Night; 1 for what might be initials; else 0."""
    if (
        text.upper() in OFF
        or TIMES.fullmatch(text.upper())
        or is_a(SHIFT, text)
        or is_a(ABSENCE, text)
    ):
        return 2
    return int(len(text) <= 3 and text.isupper()) + (len(text) == 1 and text.isascii())


def joined(codes: Iterable[str]) -> str:
    """Several cells of one nurse's day as one code."""
    distinct = list(dict.fromkeys(filter(None, codes)))
    return "+".join(code for code in distinct if code not in OFF) or "".join(distinct[:1])

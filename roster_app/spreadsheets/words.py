"""The words that wards use in their sheets. Other languages' are there where they are safe."""

import functools
import re
import unicodedata
from collections.abc import Iterable

OFF = frozenset({"", "-", "--", "–", "—", "·", ".", "/", "O", "OFF"})
YES = frozenset({"yes", "y", "x", "true", "1", "ja", "j", "oui", "si", "wahr", "✓", "✔"})
NO = frozenset({"no", "n", "false", "0", "nein", "non", "nee", "falsch", "-", ""})
BETWEEN_NAMES = re.compile(r"[\n;|+&]| and |(?<!\b\w)/|/(?!\w\b)")
"""What separates names in a cell. The slash of "a/p" or "s/o" does not, being part of a name."""
_TIME = r"(\d\d?(?:[:.H]?\d\d|H)? ?(?:[AP]M?)?)"
TIMES = re.compile(rf"{_TIME} ?(?:[-–—~]|TO) ?{_TIME}")
FIGURE = re.compile(r"[-+]?\d+([.,]\d+)?( ?/ ?\d+)?[!%]?|#[A-Z/0]+[!?]?|Err:\d+")
"""A number, or the error of a formula that should have given one."""
COLOUR = re.compile("#[0-9A-F]{6}")
"""The code of a colour that no legend explains."""
DITTO = frozenset({'"', "''", "“", "”", "〃", "↓", "→", "ditto", "same", "as above"})
ONE_WORD = 0.6
"""How like a name a single word with a capital is."""
NOT_GIVEN = frozenset({"n/a", "n.a.", "n.a", "n/d", "#n/a", "null", "nan", "-", "--", "–", "—"})

# These match the whole of a text in its `plain` form.
SHIFT = re.compile(
    r"(morning|afternoon|evening|night|early|late|(long )?day|twilight|am|pm|fruh|spat|nacht|matin"
    r"|soir|nuit|pagi|petang|siang|malam|manana|tarde|noche|manha|noite|mattina|pomeriggio"
    r"|notte|vroeg|laat|день|ночь|утро|вечер"
    r"|[日夜早遅]勤|[早中晚夜白]班|주간|야간|오전|오후)s?( ?(shift|duty"
    r"|dienst))?( [a-z])?[ \d]*"
)
ABSENCE = re.compile(
    r"(.* )?(leave|holiday|vacation|sick|sickness|study|training|off|urlaub|krank|cuti"
    r"|conge|vacaciones|permiso|baja( por enfermedad)?|formacion|asuntos propios)( day)?"
)
_DAY_OFF = re.compile(
    r"(day |rest |request(ed)? )?off( day| duty)?|rest( day)?|free|[dr] ?o|rd|od|not to work"
    r"|frei|libre|libranza|descanso|saliente|repos|riposo|folga|vrij|wolne|volno|libur|izin"
    r"|вых(одной)?|休[みむ息日]?|[公週指]休|公|휴무?|오프|หยุด"
)
TOTALS = re.compile(
    r"(grand |sub ?)?(totals?|sum|summe|gesamt|(head ?)?count|cover|coverage|on duty|required"
    r"|needed|demand|average|check|difference|shortfall|jumlah|totale|totaal|suma|razem|итого"
    r"|besetzung|bedarf|cobertura|necesari[oa]s?|всего|합계|合計|合计)( .*)?|.* totals?"
)
LEGEND = re.compile(
    r"(legende?|leyenda|keys?|(shift )?codes?|abbreviations)( to .*| [a-z]{1,2} .*)?"
)
REMARK = re.compile(
    r"(notes?|comments?|remarks?|signature|signed|approved|prepared|checked|printed|updated"
    r"|last updated|generated|exported|source|please|observaciones)( .*)?"
    r"|(page|pagina|seite|version|week) \d.*"
)
SURNAME_TOO = re.compile(r"(keys?|code|sum|count|cover|check)( .*)?")
NOBODY = re.compile(r"n a|none|nil|nobody|tba|tbc|tbd|vacant|unfilled|x|[\d ]*")
_GROUP = (
    r"seniors?|juniors?|nurses?|staff|sisters|students?|trainees?|bank|agency|registered|enrolled"
    r"|charge|rns?|ens|hcas?|carers?|assistants?|auxiliary|auxiliaries|midwives|support|workers?|part|full"
    r"|time|timers|nights?|days?|others?|and|newly|(un)?qualified|permanent|health|care|float|pool"
)
SECTION = re.compile(
    rf"(({_GROUP}) ?)+(\d*|(band|grade|level)s? .*)|(team|group|seniors|juniors) .*"
    r"|(band|grade|level|ward|unit) (.?\d.*|.)|.* (team|staff|nurses)"
)


DUTY = re.compile(
    r"(.* )?(cover|on ?call|call|shifts?|duty|duties|clinics?|theatres?|ward \w{1,2}|triage|rounds?"
    r"|consultants?|registrars?|resus|recovery|reception|outpatients|icu|hdu|opd|standby|backup"
    r"|weekends?|charge|coordinator|room|bay|station|\w*dienst|\w*schicht|garde|turno)( .*)?"
)
GRADE = re.compile(r"r[gm]?n|s?en|hca|s?sn|cns?|cna|lpn|lvn|ain|ns|sr|b ?[2-8][a-d]?|u\d\d")
JOB = re.compile(
    r"(.* )?(manager|deputy|associate|practitioner|assistant|matron|midwife|educator|clerk"
    r"|specialist|officer)|.+ (nurse|sister)"
)
UNFILLED = re.compile(
    r"(open|vacant|unfilled|unassigned|spare)( (shifts?|line|post|\d+))*|vacancy|vacantes?"
)
_LEAVE_CODE = re.compile(r"a ?l|s ?l|pto|vac|vacation|(mat|maternity|annual)( .*)?")
_TITLE = re.compile(r"(dr|mr|mrs|ms|miss|sr|sister|prof) .+")
_NUMBERED_PERSON = re.compile(r"(nurse|staff|doctor|employee|person) ?\d+")
_PARTICLES = frozenset(
    [
        "van",
        "von",
        "de",
        "der",
        "den",
        "da",
        "di",
        "del",
        "la",
        "le",
        "bin",
        "binti",
        "bt",
        "al",
        "el",
        "a/p",
        "a/l",
        "s/o",
        "d/o",
    ]
)


@functools.lru_cache(8192)
def plain(text: str) -> str:
    """A text in small letters, without accents, and with one space for any punctuation."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    # The vowel signs of Thai and the Indian scripts are marks, and belong to their words.
    signs = (
        sign if unicodedata.category(sign)[0] in "LMN" else " "
        for sign in unicodedata.normalize("NFC", bare).casefold()
    )
    return " ".join("".join(signs).split())


def is_a(kind: re.Pattern[str], text: str) -> bool:
    return len(text) < 200 and bool(kind.fullmatch(plain(text)))


def phrases_in(text: str) -> set[str]:
    """Each run of up to four words of a text, in `plain` form."""
    parts = plain(text).split()
    return {" ".join(parts[at : at + size]) for at in range(len(parts)) for size in range(1, 5)}


@functools.lru_cache(8192)
def is_figure(text: str) -> bool:
    return bool(FIGURE.fullmatch(text))


@functools.lru_cache(8192)
def is_day_off(text: str) -> bool:
    return text.upper() in OFF or is_a(_DAY_OFF, text)


def may_be_a_name(text: str) -> bool:
    """Whether a text has more letters than a staff number such as "E1042" has."""
    digits = sum(map(str.isdigit, text))
    return sum(map(str.isalpha, text)) > (digits if digits > 2 else 0) or is_a(
        _NUMBERED_PERSON, text
    )


def is_absence(text: str) -> bool:
    return is_a(ABSENCE, text) or is_a(_LEAVE_CODE, text)


def is_grade(text: str) -> bool:
    return any(is_a(kind, text) for kind in (SECTION, GRADE, JOB))


def is_duty(text: str) -> bool:
    """Whether it names a shift, an absence or a post, rather than a person."""
    kinds = (SHIFT, ABSENCE, DUTY, JOB)
    return any(is_a(kind, text) for kind in kinds) or bool(
        TIMES.search(text.upper()) and ":" in text
    )


@functools.lru_cache(8192)
def likeness_to_a_name(text: str) -> float:
    """Score a text as a name: 1 "Ann Lee", 0.6 a word, 0.3 initials, 0 a code, duty or figure."""
    parts = [part for part in text.replace(",", " ").split() if part not in _PARTICLES]
    letters = plain(text)
    if is_a(_TITLE, text) or is_a(_NUMBERED_PERSON, text):
        return 1
    if not any(map(str.isalpha, letters)) or len(parts) not in range(1, 7):
        return 0
    if likeness_to_a_code(text) == 2 or is_duty(text) or is_a(TOTALS, text) or len(letters) < 2:
        return 0
    if letters == letters.upper():  # A script without capitals.
        return 0.8 if len(letters) > 2 else 0.5
    if any(part[0].islower() for part in parts) or any(map(str.isdigit, letters)):
        return 0.2
    return 1 if len(parts) > 1 else 0.3 if text.isupper() and len(text) <= 3 else ONE_WORD


def share(truths: Iterable[float]) -> float:
    """The mean of the values, and 0 if there are none."""
    values = list(truths)
    return sum(values) / len(values) if values else 0


def seniority_of(text: str) -> bool | None:
    words = set(plain(text).split())
    senior = bool(words & {"senior", "seniors", "sr", "snr"})
    junior = bool(words & {"junior", "juniors", "jr", "jnr"})
    return senior != bool(words & {"non", "not"}) if senior != junior else None


@functools.lru_cache(8192)
def likeness_to_a_code(text: str) -> int:
    """How like a code a text is: 2 for M or Night, 1 for what might be initials, else 0."""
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


def codes_in(code: str) -> list[str]:
    """Split a code that `joined` has made, or that a sheet writes in the same way."""
    return code.split("+")

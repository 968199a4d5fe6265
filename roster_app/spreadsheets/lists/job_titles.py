"""Telling a grade from other words, and guessing how high it ranks."""

import re
from collections.abc import Iterable

from roster_app.spreadsheets.words import plain

REGISTERED, SENIOR_FROM = 5, 5.5
"""Levels follow the pay bands of the NHS, in which a newly registered nurse is a 5."""

_BAND = re.compile(r"(?:(?:band|b) ?|(grade|level) )([1-9]\d?[a-d]?)")
# The first line that has a word of the title gives its level.
_LEVELS = (
    (8, "matron"),
    (7, "manager|head|stationsleitung|leitung|supervisora?"),
    (1, "student|trainee|apprentice|auszubildender?|azubi|estudiante"),
    (4, "associate|enrolled|lpn|lvn|en"),
    (2, "assistant|hca|hcsw|csw|cna|ain|aide|support|auxiliary"),
    (2, "auxiliar|tcae|pflegehelfer(in)?|pflegehilfskraft|pflegeassistenz"),
    (6, "sister|charge|ssn|specialist|practitioner|schichtleitung|responsable"),
    (5, "registered|r[gm]?n|sn|nurse|midwife|enfermer([oa]|ia)|matrona"),
    (5, "pflegefach(kraft|frau|mann|person)|examiniert|dgkp|guk"),
)
_MODIFIERS = {"senior": 0.5, "snr": 0.5, "sr": 0.5, "junior": -0.25, "jr": -0.25, "deputy": -0.5}
_FILLERS = {
    "ward",
    "unit",
    "staff",
    "health",
    "care",
    "healthcare",
    "nursing",
    "clinical",
    "worker",
    "general",
    "de",
}
_SYNONYMS = (
    re.compile(r"rg?n|sn|registered( general)?( nurse)?|staff nurse|nurse|band 5"),
    re.compile(r"hca|hcsw|csw|(health ?care |care |nursing )?(assistant|support worker|auxiliary)"),
    re.compile(r"enfermer([oa]|ia)"),
    re.compile(r"auxiliar( de enfermeria)?|tcae"),
)


def level_of(title: str) -> float | None:
    """A job title's level; None unless all its words belong to titles, so "Nurse A" has none."""
    text = plain(title)
    if band := _BAND.search(text):
        rest = f"{text[: band.start()]} {text[band.end() :]}".strip()
        return int(band[2].rstrip("abcd")) if not rest or level_of(rest) else None
    words = [word for word in text.split() if word not in _FILLERS]
    step = sum(_MODIFIERS.get(word, 0) for word in words)
    lines = [
        next((n for n, (_level, known) in enumerate(_LEVELS) if re.fullmatch(known, word)), -1)
        for word in words
        if word not in _MODIFIERS
    ]
    if not words or -1 in lines:
        return None
    return (_LEVELS[min(lines)][0] if lines else REGISTERED) + step


def usual_spelling(title: str, known: Iterable[str]) -> str:
    """The known grade that means the same, as "Staff nurse" does for "RN", or else the title."""
    text, names = plain(title), {plain(name): name for name in known}
    if text not in names and (band := _BAND.fullmatch(text)):
        title = f"{(band[1] or 'band').capitalize()} {band[2]}"
        text = plain(title)
    if text in names:
        return names[text]
    for synonyms in _SYNONYMS:
        if synonyms.fullmatch(text) and (same := next(filter(synonyms.fullmatch, names), None)):
            return names[same]
    return title.upper() if len(title) <= 3 else title[0].upper() + title[1:]

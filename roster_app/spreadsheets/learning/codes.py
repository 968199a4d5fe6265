"""What a ward's codes stand for: by their times, by the sheet's key, or by what is usual."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from roster_app.i18n import _
from roster_app.shift_names import translated_shift_name
from roster_app.spreadsheets import words
from roster_app.spreadsheets.layout import READ
from roster_app.spreadsheets.learning.past import Past
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.times import time_of, times_of
from roster_app.spreadsheets.words import codes_in, is_a

CodeKind = Literal["", "shift", "off", "leave", "sick", "unavailable", "same", "ignored"]
ABSENCES = ("leave", "sick", "unavailable")
Source = Literal["sheet", "usual", "rare", "unknown"]

_RARE = 3
_NEAR_MINUTES = 90
_SICK = re.compile(r"(.* )?(sick|sickness|krank|baja)( .*)?|s ?l|mc|k")
_USUAL = (
    (r"e|m|am|f|(early|morning|fruh|matin|manana|pagi)\w*( \w+)?", "Early", 7, 15),
    (r"l|a|s|t|pm|(late|evening|afternoon|spat|soir|tarde|petang)\w*( \w+)?", "Late", 14, 22),
    (r"n|nd|(night|nacht|nuit|noche|malam)\w*( \w+)?", "Night", 22, 7),
    (r"ld|long day", "Long day", 7, 19),
    (r"d|days?( \w+)?|tag(dienst)?|dia", "Day", 7, 15),
)
_EXPLAINED = re.compile(
    r"(?:^|[,;|] ?|\s{2,})([^\s=:,;|]{1,8}) ?(?:=|: | [-–] ) ?(.*?)(?=[,;|]? [^\s=]{1,8} ?=|[;|]|$)"
)


@dataclass(frozen=True)
class Code:
    text: str
    uses: int
    kind: CodeKind = ""
    """What the code stands for; empty until the user says so."""
    source: Source = "unknown"
    name: str = ""
    start: dt.time | None = None
    end: dt.time | None = None
    break_minutes: int = 0
    same_as: str = ""
    """Another code, of which this is only another way of writing."""

    @property
    def is_a_colour(self) -> bool:
        return bool(words.COLOUR.fullmatch(self.text))

    @property
    def is_settled(self) -> bool:
        has_times = self.start is not None and self.end is not None
        return bool(self.kind) and (self.kind != "shift" or has_times)


def parts_of(code: str) -> list[str]:
    """The codes of a split duty. A lone plus, as in D+, is part of its code."""
    parts = [part.strip() for part in codes_in(code)]
    return parts if all(parts) else [code]


def propose_codes(past: Past) -> list[Code]:
    """Propose a meaning for each code in the rosters, the most used first."""
    uses = Counter(
        part for row in past.rows for code in row.codes if code for part in parts_of(code)
    )
    key = {code: meaning for sheet in past.sheets for code, meaning in _key_of(sheet, set(uses))}
    codes = [
        _proposed(Code(text, count), key.get(text, ""))
        for text, count in uses.most_common()
        if text not in words.OFF or text in key
    ]
    return [_folded(code, codes) for code in _with_usual_times(codes)]


def _key_of(sheet: ParsedSheet, used: set[str]) -> Iterator[tuple[str, str]]:
    """What the cells outside the roster say about its codes: "N = Night", or N beside "Night"."""
    assert sheet.table
    layout = sheet.layout
    read = {
        (line, c)
        for b in layout.blocks
        for line, kind in b.lines.items()
        if kind in READ
        for c in b.columns
    }
    read = {(c, line) for line, c in read} if layout.direction == "down" else read
    for row, cells in enumerate(sheet.table.rows if layout.blocks else ()):
        texts = list(
            dict.fromkeys(
                t.replace("\n", " ") for c, t in enumerate(cells) if t and (row, c) not in read
            )
        )
        for at, text in enumerate(texts):
            yield from (
                (c.upper(), said) for c, said in _EXPLAINED.findall(text) if c.upper() in used
            )
            rest = texts[at + 1 : at + 5]
            said = rest[
                : next((n for n, other in enumerate(rest) if other.upper() in used), len(rest))
            ]
            is_telling = any(
                ":" in other or (len(other) > 3 and not words.is_figure(other)) for other in said
            )
            if (
                text.upper() in used
                and is_telling
                and not any(words.is_a(words.TOTALS, t) for t in said)
            ):
                yield text.upper(), "\t".join(said)
            elif (
                layout.cells == "names"
                and text.upper() in used
                and words.TIMES.search(text.upper())
            ):
                yield text.upper(), text


def _times_in(text: str) -> tuple[dt.time, dt.time] | None:
    """The start and end that a text gives, as a range or as two cells."""
    if found := words.TIMES.search(text.upper()):
        return times_of(found[0].strip())
    times = [time for cell in text.split("\t") if ":" in cell and (time := time_of(cell))]
    return (times[0], times[1]) if len(times) > 1 else None


def _proposed(code: Code, said: str) -> Code:
    labels = re.sub(words.TIMES.pattern, "", said, flags=re.IGNORECASE).split("\t")
    name = next((text.strip(" ()=:,-–") for text in labels if re.search(r"[^\W\d]{3}", text)), "")[
        :100
    ]
    meaning = name or code.text
    code = replace(
        code,
        name=name
        or (code.text.capitalize()[:100] if len(code.text) > 3 and code.text[0].isalpha() else ""),
    )
    source: Source = "sheet" if name or len(code.text) > 3 else "usual"
    if words.is_day_off(meaning):
        return replace(code, kind="off", source=source)
    if is_a(_SICK, meaning):
        return replace(code, kind="sick", source=source)
    if words.is_absence(meaning):
        return replace(code, kind="leave", source=source)
    if times := _times_in(said) or _times_in(code.text):
        return replace(code, kind="shift", source="sheet", start=times[0], end=times[1])
    for pattern, usual, start, end in _USUAL:
        if re.fullmatch(pattern, words.plain(meaning)):
            return replace(
                code,
                kind="shift",
                source="usual",
                name=code.name or translated_shift_name(usual),
                start=dt.time(start),
                end=dt.time(end),
            )
    if code.uses < _RARE:
        return replace(code, kind="ignored", source="rare")
    return replace(code, kind="shift" if words.is_duty(meaning) else "")


def _with_usual_times(codes: list[Code]) -> list[Code]:
    """Adjust guessed times: beside D or M, E is the evening; two shifts alone have twelve hours."""
    guessed = {code.text: code for code in codes if code.kind == "shift" and code.source == "usual"}
    starts = {code.start.hour for code in guessed.values() if code.start}
    if "E" in guessed and 14 not in starts and {"D", "M"} & set(guessed):
        guessed["E"] = replace(guessed["E"], name=_("Evening"), start=dt.time(14), end=dt.time(22))
    elif starts == {7, 22} and sum(code.kind == "shift" for code in codes) == 2:
        for text, code in guessed.items():
            start = 19 if code.start == dt.time(22) else 7
            guessed[text] = replace(code, start=dt.time(start), end=dt.time((start + 12) % 24))
    return [guessed.get(code.text, code) for code in codes]


def _folded(code: Code, codes: list[Code]) -> Code:
    """Make a rare code of times the same as a usual shift, if its times are near that shift's."""
    if not (times := times_of(code.text)):
        return code

    def distance(other: Code) -> int:
        pairs = zip(times, (other.start, other.end), strict=True)
        return max(abs(60 * (a.hour - b.hour) + a.minute - b.minute) for a, b in pairs if b)

    before = [
        other
        for other in codes[: codes.index(code)]
        if other.kind == "shift" and other.source == "sheet"
    ]
    usual = (
        o
        for o in before
        if distance(o) == 0 or (distance(o) <= _NEAR_MINUTES and code.uses < _RARE <= o.uses)
    )
    same = min(usual, key=distance, default=None)
    return replace(code, kind="same", same_as=same.text) if same else code

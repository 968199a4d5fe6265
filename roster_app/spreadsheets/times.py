"""Times of day in cells, and the one code that several cells of a person's day make."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import chain, repeat

from roster_app.spreadsheets import words
from roster_app.spreadsheets.layout import Part

_CLOCK = re.compile(
    r"(?:[\d./-]{6,10}[ T])?(\d\d?)(?:[:H](\d\d)?(?::00)?|[.,](\d\d?)|(\d\d))? ?([AP])?M?"
    r"(?:Z|(?<=:\d\d:00)[+-]\d\d:\d\d)?"
)
_QUARTERS = {"25": 15, "5": 30, "75": 45}


def time_of(text: str) -> dt.time | None:
    """Parse a time of day such as 7, 7.30, 7.5, 0730, 07:30 or 7:30 pm."""
    if not (found := _CLOCK.fullmatch(text.upper())):
        return None
    hour, decimals = int(found[1]), found[3] or ""
    minutes = _QUARTERS.get(decimals) or int(found[2] or found[4] or decimals.ljust(2, "0"))
    if found[5]:
        hour = hour % 12 + 12 * (found[5] == "P")
    return dt.time(hour % 24, minutes) if hour <= 24 and minutes < 60 else None


def times_of(code: str) -> tuple[dt.time, dt.time] | None:
    """The start and end of a code such as 7:00-14:00."""
    found = words.TIMES.fullmatch(code.upper())
    start, end = map(time_of, found.groups()) if found else (None, None)
    return (start, end) if start and end else None


def code_of(texts: Sequence[str], parts: Sequence[Part]) -> str:
    """The code that a day's cells make. Times outrank a code beside them, except an absence."""
    if len(texts) == 1 and not parts:
        return texts[0].upper()
    codes: list[str] = []
    times: list[str] = []
    start = None
    for text, part in zip(texts, chain(parts, repeat("code")), strict=False):
        time = time_of(text) if part in ("start", "end") else None
        if part == "ignored":
            continue
        if time is None:
            codes.append(text.upper())
        elif part == "end" and start is not None:
            times[-1] = f"{start:%H:%M}-{time:%H:%M}" if start != time or time.hour else ""
            start = None
        else:
            start = time if part == "start" else None
            times.append(f"{time:%H:%M}")
    absences = [code for code in codes if words.is_absence(code)]
    return words.joined(absences or times if any(times) else codes)

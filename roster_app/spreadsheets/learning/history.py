"""Past rosters in terms of shifts, days off and absences, ready to be counted."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.learning.codes import Code, parts_of
from roster_app.spreadsheets.learning.past import Past, PastRow
from solver.problem import OFF_WORD, WORK_WORD, InputError, Shift, is_night_work

OFF, UNKNOWN = ".", "?"
WORK = "[^.?]"
"""The pattern that matches a working day."""

_MOST_SHIFTS = 64
_FIRST_SIGN = 0x100
_AWAY = re.compile(r"\.{12,}|(?<=\?)\.{1,2}(?=\?)")
"""Matches days off that are really an absence: too many in a row, or a weekend within a leave."""
_LONG_DAY_MINUTES = 11 * 60


class Line(NamedTuple):
    """A person's duties, day by day."""

    row: PastRow
    name: str
    """A name that differs from everyone else's."""
    duties: list[tuple[Shift, ...]]
    signs: str
    """A sign a day, to be searched by patterns: a shift's, `OFF`, or `UNKNOWN` for an absence."""

    @property
    def present(self) -> int:
        return len(self.signs) - self.signs.count(UNKNOWN)

    @property
    def worked(self) -> int:
        return self.present - self.signs.count(OFF)


class History:
    def __init__(self, past: Past, codes: Sequence[Code]) -> None:
        """Read the past rosters by these codes. One that is not settled counts as an absence."""
        self.dates = past.dates
        self.codes = {code.text: code for code in codes}
        self.shift_of = _shifts(
            [code for code in codes if code.kind == "shift" and code.is_settled]
        )
        """The shift that each code stands for."""
        self.shifts = sorted(
            self.shift_of.values(), key=lambda shift: (shift.is_night, shift.start)
        )
        self.sign = {shift.id: chr(_FIRST_SIGN + at) for at, shift in enumerate(self.shifts)}
        self.nights = [shift for shift in self.shifts if shift.is_night]
        self.lines = [
            self._line(row, name) for row, name in zip(past.rows, _names(past.rows), strict=True)
        ]
        self.days = [
            day
            for day in range(len(self.dates))
            if any(row.codes[day] is not None for row in past.rows)
        ]
        """The numbers of the days that a roster covers."""
        firsts = [(sheet.dates[0] - self.dates[0]).days for sheet in past.sheets]
        self.rosters = [
            range(first, first + len(s.dates)) for first, s in zip(firsts, past.sheets, strict=True)
        ]
        """The days of each roster."""

    def meaning(self, text: str) -> Code:
        code = self.codes.get(text) or Code(text, 0, "off")
        return self.codes.get(code.same_as, code) if code.kind == "same" else code

    def duty(self, cell: str) -> tuple[Shift, ...]:
        """The shifts of a cell, without any that overlaps an earlier one."""
        found = filter(
            None, (self.shift_of.get(self.meaning(part).text) for part in parts_of(cell))
        )
        duty: list[Shift] = []
        for shift in sorted(found, key=lambda shift: shift.start):
            duty += [shift] * (not duty or (duty[-1].closes <= shift.opens and len(duty) < 4))
        return tuple(duty)

    def _line(self, row: PastRow, name: str) -> Line:
        duties = [self.duty(code or "") for code in row.codes]
        signs = "".join(
            self.sign[duty[-1].id]
            if duty
            else OFF
            if code is not None and self.meaning(code).kind == "off"
            else UNKNOWN
            for code, duty in zip(row.codes, duties, strict=True)
        )
        return Line(row, name, duties, _AWAY.sub(lambda found: UNKNOWN * len(found[0]), signs))

    def pattern(self, shifts: Iterable[Shift]) -> str:
        """A pattern that matches a day on any of these shifts."""
        return f"[{''.join(self.sign[shift.id] for shift in shifts)}]"

    def count(self, pattern: str) -> int:
        """How many days of all the lines begin a match."""
        found = re.compile(f"(?={pattern})")
        return sum(len(found.findall(line.signs)) for line in self.lines)

    def weekday(self, day: int) -> int:
        return self.dates[day].weekday()

    @property
    def next_day(self) -> dt.date:
        return self.dates[-1] + dt.timedelta(1)


def _names(rows: Sequence[PastRow]) -> list[str]:
    uses, seen = Counter(row.person.label.casefold() for row in rows), Counter[str]()
    names = []
    for row in rows:
        name, key = (row.person.name or row.person.number)[:90], row.person.label.casefold()
        seen[key] += 1
        names.append(f"{name} {seen[key]}" if uses[key] > 1 else name)
    return names


def _shifts(codes: Sequence[Code]) -> dict[str, Shift]:
    """A shift for each code. A short code is its letter; any other gets one by name or times."""
    if len(codes) > _MOST_SHIFTS:
        raise InputError(
            _("A ward has at most %(limit)s shifts. Leave out some codes.", limit=_MOST_SHIFTS)
        )
    own = {
        code.text
        for code in codes
        if re.fullmatch(r"\w{1,4}", code.text) and code.text.lower() not in (OFF_WORD, WORK_WORD)
    }
    taken, shifts = set(own), {}
    for code in codes:
        assert code.start is not None
        assert code.end is not None
        is_night = is_night_work(code.start, code.end)
        shift = Shift(id="X", start=code.start, end=code.end, night=is_night)
        letter = code.text if code.text in own else _free_letter(code, shift, taken)
        taken.add(letter)
        length = shift.closes - shift.opens
        name = code.name or (letter if code.text.startswith("#") else code.text[:100])
        shifts[code.text] = shift.model_copy(
            update={
                "id": letter,
                "name": name,
                "break_minutes": min(code.break_minutes, length - 1),
            }
        )
    return shifts


def _free_letter(code: Code, shift: Shift, taken: set[str]) -> str:
    initials = "".join(
        word[0] for word in words.plain(code.name).split() if word not in ("shift", "duty")
    )
    is_long = shift.closes - shift.opens >= _LONG_DAY_MINUTES
    by_time = "N" if shift.is_night else "LD" if is_long else "E" if shift.start.hour < 11 else "L"
    letter = initials[:2].upper() or by_time
    return next(found for n in range(1, 100) if (found := letter + str(n) * (n > 1)) not in taken)

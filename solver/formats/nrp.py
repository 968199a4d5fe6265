"""The shift scheduling benchmark of Curtois and Qu (2014): sections of comma-separated lines."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from solver.errors import InputError, at
from solver.formats.validation import check_counts, to_problem
from solver.i18n import _, ngettext, unknown
from solver.problem.problem import Problem
from solver.ward.spec import DAY_MINUTES, MAX_WEIGHT

Entry = dict[str, Any]
Fields = Sequence[str]

# The files have neither dates nor times, and no rule of theirs depends on any.
_FIRST_MONDAY = dt.date(2024, 1, 1)
_START = dt.datetime.combine(_FIRST_MONDAY, dt.time(8))

_MOST_PEOPLE = 1000


def is_nrp(text: str) -> bool:
    """Whether the first line that is not a comment begins a section."""
    first = re.search(r"^[^\S\n]*([^\s#,].*)", text, re.MULTILINE)
    return first is not None and first[1].startswith("SECTION_")


def parse_nrp(text: str) -> Problem:
    reader = _Reader()
    readers: dict[str, Callable[[Fields], None]] = {
        "SECTION_HORIZON": reader.read_horizon,
        "SECTION_SHIFTS": reader.read_shift,
        "SECTION_STAFF": reader.read_nurse,
        "SECTION_DAYS_OFF": reader.read_days_off,
        "SECTION_SHIFT_ON_REQUESTS": lambda fields: reader.read_request(fields, "on"),
        "SECTION_SHIFT_OFF_REQUESTS": lambda fields: reader.read_request(fields, "off"),
        "SECTION_COVER": reader.read_cover,
    }
    sections = _sections(text, readers)
    for name in ("SECTION_HORIZON", "SECTION_SHIFTS", "SECTION_STAFF", "SECTION_COVER"):
        if not sections[name]:
            raise InputError(_("%(section)s is empty", section=name))
    check_counts(shifts=len(sections["SECTION_SHIFTS"]), nurses=len(sections["SECTION_STAFF"]))
    # A shift may name later ones among those that cannot follow it.
    reader.shift_ids = [fields[0] for _number, fields in sections["SECTION_SHIFTS"]]
    for name, read in readers.items():
        for number, fields in sections[name]:
            try:
                read(fields)
            except InputError as error:
                raise error.at(_("line %(number)s", number=str(number))) from None
    return to_problem(reader.ward())


def _sections(text: str, names: Collection[str]) -> dict[str, list[tuple[int, Fields]]]:
    """The lines of each section as fields, with their numbers. Every section must be there."""
    sections: dict[str, list[tuple[int, Fields]]] = {}
    lines: list[tuple[int, Fields]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        fields = [field.strip() for field in line.split(",")]
        # A spreadsheet pads every line to the width of the longest.
        while fields and not fields[-1]:
            fields.pop()
        if not fields or fields[0].startswith("#"):
            continue
        if not fields[0].startswith("SECTION_"):
            lines.append((number, fields))
            continue
        with at(_("line %(number)s", number=str(number))):
            if fields[0] not in names or fields[1:]:
                raise InputError(unknown("section", ",".join(fields), names))
            if fields[0] in sections:
                raise InputError(_("%(name)s is given twice", name=fields[0]))
        lines = sections[fields[0]] = []
    for name in names:
        if name not in sections:
            raise InputError(_("%(section)s is missing", section=name))
    return sections


class _Reader:
    """Reads a benchmark file. Each `read_` method takes one line of its section."""

    def __init__(self) -> None:
        self.days = 0
        self.shift_ids: list[str] = []
        self.shifts: dict[str, Entry] = {}
        self.not_after: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self.nurses: dict[str, Entry] = {}
        self.days_off: dict[tuple[str, dt.date], None] = {}
        self.requests: list[Entry] = []
        self.cover: dict[tuple[dt.date, str], tuple[int, int, int]] = {}

    def read_horizon(self, fields: Fields) -> None:
        if self.days:
            raise InputError(_("%(name)s is given twice", name="SECTION_HORIZON"))
        self.days = _number(*_exactly(1, fields), least=1)
        check_counts(days=self.days)

    def read_shift(self, fields: Fields) -> None:
        name, minutes, banned = _exactly(3, fields if fields[2:] else [*fields, ""])
        if name in self.shifts:
            raise InputError(_("duplicate shift %(name)s", name=repr(name)))
        end = _START + dt.timedelta(minutes=_number(minutes, least=1, most=DAY_MINUTES))
        self.shifts[name] = {"id": name, "start": f"{_START:%H:%M}", "end": f"{end:%H:%M}"}
        if then := {_known("shift", shift, self.shift_ids) for shift in _parts(banned)}:
            self.not_after[tuple(sorted(then, key=self.shift_ids.index))].append(name)

    def read_nurse(self, fields: Fields) -> None:
        name, by_shift, *figures = _exactly(8, fields)
        if name in self.nurses:
            raise InputError(_("duplicate nurse %(name)s", name=repr(name)))
        rules = [*self._shift_limits(by_shift), *self._limits(*map(_number, figures))]
        self.nurses[name] = {"id": name, "rules": [rule | {"hard": True} for rule in rules]}

    def _shift_limits(self, text: str) -> Iterator[Entry]:
        seen = set()
        for part in _parts(text):
            shift, _equals, figure = map(str.strip, part.partition("="))
            if _known("shift", shift, self.shifts) in seen:
                raise InputError(_("duplicate shift %(name)s", name=repr(shift)))
            seen.add(shift)
            if (most := _number(figure)) < self.days:
                yield {"rule": "shift_count", "shifts": [shift], "most": most, "pro_rata": False}

    def _limits(self, *figures: int) -> Iterator[Entry]:
        """The rules of a line of staff. A limit that no row can pass is left out."""
        most_minutes, least_minutes, most_on, least_on, least_off, weekends = figures
        for least, most in ((least_minutes, most_minutes), (least_on, most_on)):
            if least > most:
                cause = _(
                    "the minimum (%(least)s) is above the maximum (%(most)s)",
                    least=least,
                    most=most,
                )
                raise InputError(cause)
        hours = {"least": least_minutes / 60, "most": min(most_minutes / 60, 24 * self.days)}
        yield {"rule": "hours", **hours, "pro_rata": False}
        in_a_row = {"least": min(least_on, self.days)} if least_on > 1 else {}
        yield {"rule": "consecutive_days", **in_a_row, "most": min(most_on, self.days)}
        if least_off > 1:
            yield {"rule": "consecutive_days_off", "least": min(least_off, self.days)}
        if weekends < len(range(5, self.days, 7)):
            yield {"rule": "weekend_count", "most": weekends}

    def read_days_off(self, fields: Fields) -> None:
        nurse = _known("nurse", fields[0], self.nurses)
        self.days_off |= dict.fromkeys((nurse, self._date(day)) for day in fields[1:])

    def read_request(self, fields: Fields, want: str) -> None:
        nurse, day, shift, weight = _exactly(4, fields)
        request = {
            "nurse": _known("nurse", nurse, self.nurses),
            "date": self._date(day),
            "want": want,
            "shift": _known("shift", shift, self.shifts),
            "weight": _number(weight, most=MAX_WEIGHT),
        }
        self.requests.append(request)

    def read_cover(self, fields: Fields) -> None:
        day, shift, people, under, over = _exactly(5, fields)
        slot = self._date(day), _known("shift", shift, self.shifts)
        if slot in self.cover:
            raise InputError(_("duplicate requirement %(slot)s", slot=f"{day},{shift}"))
        self.cover[slot] = (
            _number(people, most=_MOST_PEOPLE),
            _number(under, most=MAX_WEIGHT),
            _number(over, most=MAX_WEIGHT),
        )

    def _date(self, text: str) -> dt.date:
        return _FIRST_MONDAY + dt.timedelta(_number(text, most=self.days - 1))

    def ward(self) -> Entry:
        successions = [
            {"rule": "succession", "first": first, "then": then, "hard": True}
            for then, first in self.not_after.items()
        ]
        dates = defaultdict(list)
        for (date, shift), figures in self.cover.items():
            dates[shift, *figures].append(date)
        # A fixed day off is no leave, which would lower the hours and lengthen a short break.
        days_off = [
            {"nurse": nurse, "date": date, "want": "off", "hard": True}
            for nurse, date in self.days_off
        ]
        return {
            "name": "Curtois and Qu",
            "start": _FIRST_MONDAY,
            "days": self.days,
            "shifts": list(self.shifts.values()),
            "contracts": [{"id": "All", "rules": successions}],
            "nurses": list(self.nurses.values()),
            "demand": [
                {"shift": shift, "dates": its_dates, "min": people, "max": people, "hard": False}
                | {"weight": under, "surplus_weight": over}
                for (shift, people, under, over), its_dates in dates.items()
            ],
            "requests": days_off + self.requests,
        }


def _exactly(count: int, fields: Fields) -> Fields:
    if len(fields) != count:
        raise InputError(
            ngettext(
                "expected %(count)s value, found %(found)s",
                "expected %(count)s values between commas, found %(found)s",
                count,
                found=len(fields),
            )
        )
    return fields


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split("|") if part.strip()]


def _known(kind: str, name: str, names: Collection[str]) -> str:
    if name not in names:
        raise InputError(unknown(kind, name, names))
    return name


def _number(text: str, *, least: int = 0, most: int = 10**9) -> int:
    # The published files write some zeros as -0.
    if not re.fullmatch(r"-?[0-9]{1,9}", text):
        raise InputError(_("expected a whole number, found %(word)s", word=repr(text)))
    if not least <= int(text) <= most:
        raise InputError(
            _("%(number)s is not from %(least)s to %(most)s", number=text, least=least, most=most)
        )
    return int(text)

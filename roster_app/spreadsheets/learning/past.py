"""Several rosters of one ward as one table of codes."""

import calendar
import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets.parsed import ParsedSheet, SheetPerson
from roster_app.spreadsheets.words import plain
from solver.problem import InputError

LONGEST = 3 * 366
_SHORTEST_ROSTER, _LONGEST_ROSTER, _USUAL_ROSTER = 7, 42, 28


@dataclass
class PastRow:
    person: SheetPerson
    codes: list[str | None]
    """The code on each day; None on the days of a roster that does not have this person."""
    grade: str = ""
    share: float | None = None


class Past(NamedTuple):
    dates: list[dt.date]
    rows: list[PastRow]
    """The people, in the latest roster's order, and then those who are only in earlier ones."""
    sheets: list[ParsedSheet]
    """The rosters, from the earliest to the latest."""

    @property
    def roster_days(self) -> int | None:
        """The usual length of the rosters, or None for calendar months."""
        first, last = self.sheets[-1].dates[0], self.sheets[-1].dates[-1]
        lengths = Counter(len(sheet.dates) for sheet in self.sheets)
        if (
            first.day == 1
            and last.day == calendar.monthrange(last.year, last.month)[1]
            and lengths[28] < 2
        ):
            return None
        ((days, _count),) = lengths.most_common(1)
        if days in range(_SHORTEST_ROSTER, _LONGEST_ROSTER + 1, 7):
            return days
        return (
            None
            if days in (29, 30, 31)
            else _USUAL_ROSTER
            if days > _SHORTEST_ROSTER
            else _SHORTEST_ROSTER
        )


def join_rosters(sheets: Sequence[ParsedSheet]) -> Past:
    """Merge rosters. A name is one person in any order and case; in an overlap the later wins."""
    ordered = sorted(sheets, key=lambda sheet: sheet.dates[0])
    first, last = ordered[0].dates[0], max(sheet.dates[-1] for sheet in ordered)
    if (last - first).days >= LONGEST:
        raise InputError(_("The rosters span more than three years. Leave out the oldest."))
    dates = [first + dt.timedelta(day) for day in range((last - first).days + 1)]
    rows: list[PastRow] = []
    by_name: dict[tuple[str, ...], list[PastRow]] = {}
    for sheet in reversed(ordered):
        taken: set[int] = set()
        for person, codes, grade, share in sheet.rows:
            namesakes = by_name.setdefault(
                tuple(sorted(plain(person.name or person.number).split())), []
            )
            free = (row for row in namesakes if id(row) not in taken)
            row = next((row for row in free if _may_be_one(row.person, person)), None)
            if row is None:
                rows.append(row := PastRow(person, [None] * len(dates)))
                namesakes.append(row)
            taken.add(id(row))
            row.grade, row.share = row.grade or grade, row.share or share
            for day, code in enumerate(codes, (sheet.dates[0] - first).days):
                row.codes[day] = code if row.codes[day] is None else row.codes[day]
    return Past(dates, rows, ordered)


def _may_be_one(one: SheetPerson, other: SheetPerson) -> bool:
    return not (one.number and other.number) or one.number.lstrip("0") == other.number.lstrip("0")

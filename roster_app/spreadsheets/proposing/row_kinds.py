"""Telling a roster's people from its section headings, totals, legend and remarks."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import month_of, weekday_run
from roster_app.spreadsheets.columns import role_of_heading
from roster_app.spreadsheets.dates import names_a_month
from roster_app.spreadsheets.layout import LineKind
from roster_app.spreadsheets.parsed import SheetPerson
from roster_app.spreadsheets.table import is_error
from roster_app.spreadsheets.titles import mentions
from roster_app.spreadsheets.words import (
    is_a,
    is_figure,
    likeness_to_a_code,
    likeness_to_a_name,
    plain,
    share,
)

_EXPLAINED = re.compile(r"[^=:]+( ?=|: | [-–] ).+|.*:")


class Line(NamedTuple):
    """A line under the headings, before it is known what it is."""

    row: int
    person: SheetPerson
    lead: str
    """The line's first text, in whichever column."""
    days: list[str]
    """The texts under the days, in capitals."""
    has_more: bool
    """Whether it has something beside the name and the days, such as a staff number or a total."""
    is_apart: bool
    """Whether an empty line comes before it."""

    @property
    def name(self) -> str:
        """The name, or else the staff number, as a heading may stand in that column."""
        name = self.person.name or self.person.number
        return "" if is_error(name) else name

    @property
    def filled(self) -> list[str]:
        return [text for text in self.days if text]

    @property
    def is_banner(self) -> bool:
        return set(self.filled) == {self.name.upper()}

    @property
    def share_of_figures(self) -> float:
        return share(is_figure(text) for text in self.days if text not in words.OFF)


def _style(name: str) -> tuple[bool, ...]:
    """How a name is written. "Blue corridor" and "ICU" stand out among a ward's "Ann Lee"s."""
    parts = name.split() or [""]
    return len(parts) > 1, parts[-1][:1].islower(), name.isupper(), any(map(str.isdigit, name))


class RowClassifier:
    """Tells the kind of each line, judging doubtful ones by those that plainly hold shifts."""

    def __init__(self, lines: list[Line], is_nurse: Callable[[str], bool]) -> None:
        self.is_nurse, self.in_legend = is_nurse, False
        self.before: tuple[Line, LineKind] | None = None
        named = [
            line
            for line in lines
            if line.name and not line.is_banner and not is_a(words.TOTALS, line.name)
        ]
        uses = Counter(code for line in named for code in set(line.filled))
        self.used = set(uses)
        second = Counter(code for line in lines if not line.name for code in set(line.filled))
        self.codes = {
            code for code in uses if uses[code] > 1 or likeness_to_a_code(code) or len(code) <= 3
        }
        self.codes |= {code for code in second if second[code] > 2}
        usual = [line for line in named if share(uses[code] > 1 for code in line.filled) > 0.5]
        styles = {_style(line.name) for line in usual}
        self.odd = {
            line.row for line in named if len(usual) > 1 and self._is_odd(line, styles, uses)
        }
        working = [line for line in named if self._is_working(line) and line.row not in self.odd]
        self.shifts_are_figures = self._are_figures(working)
        self.working = [
            line for line in working if self.shifts_are_figures or line.share_of_figures < 1
        ]
        self.last_working = max((line.row for line in self.working), default=0)
        named_rows = {line.row for line in self.working}
        under = [
            line for line in lines if line.row - 1 in named_rows and not line.name and line.filled
        ]
        self.have_second_lines = len(under) > 1 and 2 * len(under) >= len(named_rows)
        self.labels = Counter(line.name for line in named if line.row - 1 in named_rows)
        self.have_letters = share(any(map(str.isalpha, line.name)) for line in self.working) > 0.5
        self.styles = {_style(line.name) for line in self.working}
        self.have_more = len(self.working) > 2 and all(line.has_more for line in self.working)

    @staticmethod
    def _is_odd(line: Line, styles: set[tuple[bool, ...]], uses: Counter[str]) -> bool:
        """Whether neither a line's name nor its cells are like the others', as with events."""
        filled = [code for code in line.filled if code not in words.OFF]
        is_known = (
            uses[c] > 1 or words.is_absence(c) or likeness_to_a_code(c) == 2 for c in filled
        )
        if not filled or share(is_known) > 1 / 3 or (len(set(filled)) == 1 and len(filled[0]) <= 3):
            return False
        return _style(line.name) not in styles

    def _are_figures(self, working: list[Line]) -> bool:
        """Whether the shifts are numbers. Lines of counts may outnumber the people, but not far."""
        figures = [
            line
            for line in working
            if line.share_of_figures >= 0.5 and not self._names_a_code(line)
        ]
        letters = [
            line
            for line in working
            if line.share_of_figures < 0.5
            and not all(t in words.OFF or words.is_absence(t) for t in line.days)
        ]
        return len(figures) > 2 * len(letters)

    def kind(self, line: Line) -> LineKind:
        """The kind that a line is taken for. Ask about each line in turn."""
        kind = "legend" if self.in_legend else self._kind(line)
        self.in_legend |= kind == "legend" and line.row > self.last_working
        self.before = line, kind
        return kind

    def _names_a_code(self, line: Line) -> bool:
        name = line.name
        return name.upper() in self.codes or is_a(words.SHIFT, name) or is_a(words.ABSENCE, name)

    def _is_working(self, line: Line) -> bool:
        """Whether a line holds mostly codes, and not just "M, Morning" in a legend."""
        filled = line.filled
        mostly_codes = share(c in self.codes or likeness_to_a_code(c) == 2 for c in filled) >= 2 / 3
        may_be_a_key = self._names_a_code(line) or likeness_to_a_code(line.name)
        explains = len(filled) <= 2 and may_be_a_key and any(len(text) > 3 for text in filled)
        return mostly_codes and not explains and (len(filled) > 2 or not self._names_a_code(line))

    def _looks_like_a_name(self, name: str) -> bool:
        if "," in name and len(name.split()) <= 4:
            return True
        if not plain(name) or any(is_a(kind, name) for kind in (words.SECTION, words.REMARK)):
            return False
        has_capitals = name.lower() != name.upper()
        return len(self.working) < 2 or not has_capitals or _style(name) in self.styles

    def _kind(self, line: Line) -> LineKind:
        name, filled = line.name, line.filled
        if line.is_banner:
            return "heading"
        if line.share_of_figures == 1:
            return "person" if self._has_figures_for_shifts(line) else "totals"
        if name and self.is_nurse(name):
            return "person"
        if role_of_heading(name) == "name" and line.row > self.last_working and line.is_apart:
            return "remark"
        is_headings = role_of_heading(name) in ("name", "date") and not self._is_working(line)
        if (
            is_headings
            or share(map(names_a_month, filled)) > 0.5
            or (len(filled) > 4 and weekday_run(filled))
        ):
            return "heading" if filled else "day-headings"
        if is_a(words.TOTALS, name) and not self.used & set(filled):
            return "totals"
        if (
            is_a(words.LEGEND, line.lead)
            and line.row >= self.last_working
            and len(filled) < len(line.days)
        ):
            return "legend"
        is_bare_number = self.have_letters and line.person.name and not any(map(str.isalpha, name))
        # A telephone number, a grade or "requests" under each name.
        if (is_bare_number and not filled) or (
            self.labels[name] > 2 and likeness_to_a_name(name) < 1
        ):
            return "remark"
        if is_a(words.UNFILLED, name):
            return "left-out"
        if self._is_working(line) and line.row not in self.odd:
            return "person" if name else self._without_a_name(line)
        kind = self._without_usual_codes(line)
        return "remark" if kind == "person" and line.row in self.odd else kind

    def _without_a_name(self, line: Line) -> LineKind:
        """The kind of a nameless line: it continues the person above, unless as full as theirs."""
        if self.before is None or line.is_apart or self.before[1] not in ("person", "continues"):
            return "unnamed"
        worked = [[text not in words.OFF for text in its.days] for its in (self.before[0], line)]
        is_full = sum(worked[1]) > 2 and sum(worked[1]) >= 0.75 * sum(worked[0])
        collides = any(a and b for a, b in zip(*worked, strict=True))
        return "unnamed" if is_full and collides and not self.have_second_lines else "continues"

    def _without_usual_codes(self, line: Line) -> LineKind:
        name, filled = line.name, line.filled
        is_key = likeness_to_a_code(name) and filled and max(map(len, filled)) > 3
        explains = line.row > self.last_working and (is_key or _EXPLAINED.fullmatch(line.lead))
        if self._names_a_code(line) and not filled and line.row < self.last_working:
            return "heading"
        if self._names_a_code(line) or explains or is_a(words.LEGEND, name):
            return "legend"
        is_a_title = not filled and (mentions([name]).years or month_of(plain(name)))
        if not name:
            is_section = len(set(filled)) <= 1 and is_a(words.SECTION, line.lead)
            return "heading" if is_section else "remark"
        if is_a(words.REMARK, name) or len(name.split()) > 6 or is_a_title:
            return "remark"
        if filled and line.row > self.last_working and line.is_apart and self.working:
            is_alike = _style(name) in self.styles and any(map(words.is_absence, filled))
            return (
                "person"
                if is_alike or self.codes & set(filled) - {*filter(is_figure, filled)}
                else "remark"
            )
        if filled or (line.person.name and line.person.number):
            return "person"
        # Above the first person, a bare label lacks the number or grade that all people have.
        is_bare = self.have_more and not line.has_more and line.row < self.working[0].row
        is_nurse = (self._looks_like_a_name(name) and not is_bare) or (
            line.has_more and not is_a(words.SECTION, name)
        )
        return "person" if is_nurse and not name.endswith(":") else "heading"

    def _has_figures_for_shifts(self, line: Line) -> bool:
        """Whether a line of figures is a person's: among letters, by a like name and days off."""
        if self.shifts_are_figures and self.is_nurse(line.name):
            return True
        if not line.name or is_a(words.TOTALS, line.name) or self._names_a_code(line):
            return False
        if self.shifts_are_figures:
            return True
        has_days_off = any(text in words.OFF for text in line.days)
        is_alike = self._looks_like_a_name(line.name) and not words.is_duty(line.name)
        return has_days_off and is_alike and not (line.is_apart and line.row > self.last_working)

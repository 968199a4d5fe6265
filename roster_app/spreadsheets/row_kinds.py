"""Telling a roster's nurses from its section headings, totals, legend and remarks."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from roster_app.spreadsheets import words
from roster_app.spreadsheets.parsed import SheetPerson
from roster_app.spreadsheets.table import UNCALCULATED
from roster_app.spreadsheets.titles import mentions
from roster_app.spreadsheets.words import is_a, likeness_to_a_code, plain

FIGURE = re.compile(rf"-?\d+([.,]\d+)?( ?/ ?\d+)?[!%]?|{UNCALCULATED}")
NURSE = ""

_EXPLAINED = re.compile(r"[^=:]+( ?=|: | [-–] ).+|.*:")


class Line(NamedTuple):
    """A row under the headings, before it is known what it is."""

    row: int
    person: SheetPerson
    lead: str
    """Its first text, in whichever column."""
    days: list[str]
    """In capitals."""
    has_more: bool
    """Something beside the name and the days, such as a staff number or a total."""

    @property
    def name(self) -> str:
        """A heading may stand in the column of staff numbers."""
        return self.person.name or self.person.number

    @property
    def filled(self) -> list[str]:
        return [text for text in self.days if text]

    @property
    def is_banner(self) -> bool:
        return set(self.filled) == {self.name.upper()}

    @property
    def is_figures(self) -> bool:
        figures = [text for text in self.days if text not in words.OFF]
        return bool(figures) and all(map(FIGURE.fullmatch, figures))


def _style(name: str) -> tuple[bool, ...]:
    """A ward writes its names alike: "Blue corridor" and "ICU" stand out among "Ann Lee"s."""
    parts = name.split() or [""]
    return len(parts) > 1, parts[-1][:1].islower(), name.isupper(), any(map(str.isdigit, name))


class RowClassifier:
    """The rows that plainly hold shifts set the standard for the doubtful ones."""

    def __init__(self, lines: list[Line], is_nurse: Callable[[str], bool]) -> None:
        self.is_nurse, self.in_legend = is_nurse, False
        named = [
            line
            for line in lines
            if line.name and not line.is_banner and not is_a(words.TOTALS, line.name)
        ]
        uses = Counter(code for line in named for code in set(line.filled))
        self.used = set(uses)
        self.codes = {
            code for code in uses if uses[code] > 1 or likeness_to_a_code(code) or len(code) <= 3
        }
        working = [line for line in named if self._is_working(line)]
        self.shifts_are_figures = bool(working) and working[0].is_figures
        self.working = [line for line in working if self.shifts_are_figures or not line.is_figures]
        self.last_working = max((line.row for line in self.working), default=0)
        self.styles = {_style(line.name) for line in self.working}

    def verdict(self, line: Line) -> str:
        """What it is taken for. Ask about each line in turn."""
        verdict = "legend" if self.in_legend else self._verdict(line)
        self.in_legend |= verdict == "legend" and line.row > self.last_working
        return verdict

    def _names_a_code(self, line: Line) -> bool:
        name = line.name
        return name.upper() in self.codes or is_a(words.SHIFT, name) or is_a(words.ABSENCE, name)

    def _is_working(self, line: Line) -> bool:
        """Mostly codes, and not just "M, Morning" in a legend."""
        filled = line.filled
        mostly_codes = bool(filled) and 3 * sum(c in self.codes for c in filled) >= 2 * len(filled)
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

    def _verdict(self, line: Line) -> str:
        name = line.name
        if line.is_banner:
            return "heading"
        if line.is_figures:
            return NURSE if self._has_figures_for_shifts(line) else "totals"
        if name and self.is_nurse(name):
            return NURSE
        if is_a(words.TOTALS, name) and not self.used & set(line.filled):
            return "totals"
        if (
            is_a(words.LEGEND, line.lead)
            and line.row >= self.last_working
            and len(line.filled) < len(line.days)
        ):
            return "legend"
        if self._is_working(line):
            return NURSE
        is_key = likeness_to_a_code(name) and line.filled and max(map(len, line.filled)) > 3
        explains = line.row > self.last_working and (is_key or _EXPLAINED.fullmatch(line.lead))
        if self._names_a_code(line) or explains or is_a(words.LEGEND, name):
            return "legend"
        is_a_title = not line.filled and (mentions([name]).years or words.month_of(plain(name)))
        is_wordy = len(name.split()) > 6 or is_a_title
        if not name or is_a(words.REMARK, name) or is_wordy:
            return "remark"
        if line.filled or (line.person.name and line.person.number):
            return NURSE
        is_nurse = self._looks_like_a_name(name) or (
            line.has_more and not is_a(words.SECTION, name)
        )
        return NURSE if is_nurse and not name.endswith(":") else "heading"

    def _has_figures_for_shifts(self, line: Line) -> bool:
        """Among letters, a row of figures is a nurse's if it has a like name, and days off."""
        if self.shifts_are_figures and self.is_nurse(line.name):
            return True
        if not line.name or is_a(words.TOTALS, line.name) or self._names_a_code(line):
            return False
        has_days_off = any(text in words.OFF for text in line.days)
        return self.shifts_are_figures or (has_days_off and self._looks_like_a_name(line.name))

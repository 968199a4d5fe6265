"""Makes each reading that a roster's layout allows, and keeps the most plausible."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets.columns import OF_NAMES, role_of_heading
from roster_app.spreadsheets.layout import Layout
from roster_app.spreadsheets.parsed import Column, ParsedSheet, ReadOptions
from roster_app.spreadsheets.proposing.letters import letter_key
from roster_app.spreadsheets.proposing.parts import tall_entries
from roster_app.spreadsheets.proposing.proposal import FoundDays, propose
from roster_app.spreadsheets.rosters.plausibility import examples, flaws, worked
from roster_app.spreadsheets.rosters.reader import read_roster, trial_rows
from roster_app.spreadsheets.table import Table
from solver.problem import InputError

_BEYOND_DOUBT = 0.3
"""The cost below which no other reading is made."""
_NARROW_LEAD = 0.25
"""The lead below which the user is asked whether the cells hold shifts or names."""
_HEADED = 0.7
"""What a heading such as "Name" over the labels counts for."""
_TALLER = 0.1
"""What a reading with several lines for a person must gain, since it reads fewer of the cells."""


class _Reading(NamedTuple):
    layout: Layout
    columns: list[Column]
    cost: float


def read_best(
    table: Table, marks: Layout, days: FoundDays | None, options: ReadOptions, parsed: ParsedSheet
) -> None:
    """Read a roster into `parsed` by the most plausible layout that agrees with the marks."""
    readings = []
    for reading in _Readings(table, marks, days, options):
        readings.append(reading)
        if reading.cost < _BEYOND_DOUBT:
            break
    best = min(readings, key=lambda reading: reading.cost)
    parsed.layout, parsed.columns = best.layout, best.columns
    read_roster(table, best.layout, options, parsed)
    rivals = (reading.cost for reading in readings if reading.layout.cells != best.layout.cells)
    is_asked = not {"cells", "people"}.isdisjoint(parsed.panels.values())
    if min(rivals, default=math.inf) < best.cost + _NARROW_LEAD and not is_asked:
        _doubt_the_cells(parsed)


class _Readings:
    def __init__(
        self, table: Table, marks: Layout, days: FoundDays | None, options: ReadOptions
    ) -> None:
        self.table, self.marks, self.days, self.options = table, marks, days, options
        self.key: Mapping[str, str] = letter_key(table) if marks.people is None else marks.people

    def __iter__(self) -> Iterator[_Reading]:
        """The readings, the commonest kind first."""
        marks = self.marks
        if marks.cells != "names" and not (marks.people and marks.cells is None):
            marks = replace(self.marks, cells="shifts")
            yield (plain := self._read(marks))
            is_open = not (marks.line_parts or plain.layout.line_parts) and not any(
                block.lines for block in marks.blocks
            )
            table = plain.layout.oriented(self.table)
            for parts in tall_entries(table, plain.layout) if is_open else ():
                yield self._read(replace(marks, line_parts=parts), _TALLER)
        if self.marks.cells != "shifts":
            marks = replace(self.marks, cells="names")
            if self.key and marks.people is None:
                yield self._read(replace(marks, people=self.key))
            yield self._read(marks)

    def _read(self, marks: Layout, cost: float = 0) -> _Reading:
        layout, columns = propose(self.table, marks, self.days, self.options)
        try:
            rows = trial_rows(self.table, layout, self.options)
        except InputError:
            rows = []
        if not rows:
            return _Reading(layout, columns, math.inf)
        found = flaws(rows, self.options.is_nurse, self.key if layout.cells == "shifts" else None)
        is_headed = any(c.role in OF_NAMES and role_of_heading(c.key) in OF_NAMES for c in columns)
        if is_headed and layout.cells == "shifts":
            cost -= _HEADED * (1 - sum(flaw.extent for flaw in found if flaw.key == "duties"))
            cost = max(
                cost, -sum(flaw.cost for flaw in found if flaw.key in ("odd names", "wordy"))
            )
        return _Reading(layout, columns, cost + sum(flaw.cost for flaw in found))


def _doubt_the_cells(parsed: ParsedSheet) -> None:
    if parsed.layout.cells == "names":
        names = examples([row.person.name for row in parsed.rows])
        sentence = _("The cells were read as names, but may be shifts: %(names)s.", names=names)
    else:
        codes = examples([code for row in parsed.rows for code in worked(row.codes)])
        sentence = _(
            "The cells were read as shifts, but may be names or remarks: %(codes)s.", codes=codes
        )
    parsed.doubt("wordy", sentence, "cells")

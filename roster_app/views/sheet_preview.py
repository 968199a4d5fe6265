"""What the templates show of a sheet that is being read: its cells, and the ways to correct it."""

import datetime as dt
import json
from collections import defaultdict
from typing import Any, NamedTuple

from roster_app.forms.uploads import MOST_PARTS
from roster_app.i18n import _
from roster_app.services.importing.names import NEW
from roster_app.services.importing.prompts import Prompts, Question, Topic
from roster_app.services.importing.sheet_reading import SheetReading
from roster_app.spreadsheets.cell_kinds import cell_kinds
from roster_app.spreadsheets.corrections import shown_parts
from roster_app.spreadsheets.layout import Layout, Part
from roster_app.spreadsheets.parsed import ParsedSheet, Source
from roster_app.spreadsheets.rosters.reader import EXAMPLE_DAYS, EXAMPLE_ROWS
from roster_app.spreadsheets.saved_layouts import SavedLayout
from roster_app.spreadsheets.table import Table, column_letters
from roster_app.spreadsheets.words import OFF
from solver.i18n import format_list

_OF_THE_FILE = (Topic.SHEET, Topic.KIND, Topic.ENCODING, Topic.USE, Topic.LEAVE, Topic.DATES)
_MOST_CELLS, _MOST_COLUMNS, _LAST_ROWS, _LONGEST_TEXT = 5000, 140, 10, 24
_MOST_LETTERS, _MOST_NAMES = 60, 60


class SheetCell(NamedTuple):
    text: str
    kind: str
    fill: str


class PartsField(NamedTuple):
    """How many cells a day or a person has, and what each holds."""

    label: str
    count_name: str
    parts_name: str
    parts: tuple[Part, ...]


class ExampleWeek(NamedTuple):
    """One person's first week as it was understood, and everyone's names."""

    person: str
    days: list[tuple[dt.date, Source | None, str]]
    """Each date, the cell behind it, and its code, which is empty for a day off."""
    names: str


def _example(parsed: ParsedSheet) -> ExampleWeek | None:
    """The week of whoever among the first people has the most different codes in it."""
    if not parsed.rows:
        return None
    weeks = [row.codes[:EXAMPLE_DAYS] for row in parsed.rows[:EXAMPLE_ROWS]]
    number = max(range(len(weeks)), key=lambda at: len(set(weeks[at]) - OFF))
    days = [
        (date, parsed.sources.get((number, at)), "" if code in OFF else code)
        for at, (date, code) in enumerate(zip(parsed.dates, weeks[number], strict=False))
    ]
    names = [f"“{row.person.label}”" for row in parsed.rows[:_MOST_NAMES]]
    listed = format_list([*names, "…"] if len(parsed.rows) > _MOST_NAMES else names)
    return ExampleWeek(parsed.rows[number].person.label, days, listed)


def sheet_context(reading: SheetReading) -> dict[str, Any]:
    parsed, topics = reading.parsed, defaultdict[Topic, list[Question]](list)
    for question in reading.prompts.questions.values():
        topics[question.topic].append(question)
    assert parsed.table
    doubts = topics.pop(Topic.DOUBTS, [])
    panels = {Prompts.field(Topic.DOUBTS, key): panel for key, panel in parsed.panels.items()}
    return {
        "reading": reading,
        "parsed": parsed,
        "marks": json.dumps(SavedLayout(reading.marks, sheet=parsed.sheet).as_json()),
        "shown": json.dumps(SavedLayout(parsed.layout, sheet=parsed.sheet).as_json()),
        "is_marked": reading.marks != Layout(),
        "file_questions": [
            question for topic in _OF_THE_FILE for question in topics.pop(topic, [])
        ],
        "columns": topics.pop(Topic.COLUMNS, []),
        "doubts": [(question, panels[question.field]) for question in doubts],
        "open_panels": {panels[question.field] for question in doubts if not question.answer},
        "example": None if reading.problem else _example(parsed),
        "letters": [
            (its, (parsed.layout.people or {}).get(its, ""))
            for its in parsed.letters[:_MOST_LETTERS]
        ],
        "separators": {
            "lines": _("A new line, a semicolon or a slash"),
            "commas": _("Those, or a comma"),
            "spaces": _("Those, a comma or a space"),
        },
        "topics": [
            (topic.heading, asked, all(q.answer == NEW and not q.hint for q in asked))
            for topic, asked in topics.items()
        ],
        "parts_fields": _parts_fields(parsed.layout),
        "part_counts": range(1, MOST_PARTS + 1),
        "part_names": {
            "code": _("A shift or code"),
            "start": _("Start time"),
            "end": _("End time"),
            "ignored": _("Not used"),
        },
        **_cells(parsed.table, parsed.layout),
    }


def _parts_fields(layout: Layout) -> list[PartsField]:
    if layout.cells != "shifts":
        return []
    day_parts, line_parts = shown_parts(layout)
    is_down = layout.direction == "down"
    fields = [
        PartsField(
            _("Rows for each day") if is_down else _("Columns for each day"),
            "day_width",
            "day_parts",
            day_parts,
        ),
        PartsField(
            _("Columns for each person") if is_down else _("Rows for each person"),
            "line_count",
            "line_parts",
            line_parts,
        ),
    ]
    return [field for field in fields if len(field.parts) <= MOST_PARTS]


def _cells(table: Table, layout: Layout) -> dict[str, Any]:
    """A sheet's cells for the preview. Of a large sheet, only the first rows and the last."""
    kinds, columns = cell_kinds(table, layout), range(min(table.width, _MOST_COLUMNS))
    rows = list(range(len(table.rows)))
    del rows[max(_MOST_CELLS // len(columns), 40) : -_LAST_ROWS]

    def cell(row: int, column: int) -> SheetCell:
        text = "" if (row, column) in table.copies else table.raw(row, column)
        short = text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"
        return SheetCell(short, kinds.get((row, column), ""), table.fills.get((row, column), ""))

    return {
        "sheet_columns": [column_letters(column) for column in columns],
        "sheet_rows": [(row + 1, [cell(row, column) for column in columns]) for row in rows],
        "is_cut": len(rows) < len(table.rows) or len(columns) < table.width,
    }

"""Reading the cells of a roster in which they hold names, with a line for each duty."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import role_of_heading
from roster_app.spreadsheets.layout import Block, Layout
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from roster_app.spreadsheets.rosters.cells import entries_of, person_at, shifts_by_column
from roster_app.spreadsheets.rosters.separators import choose_separator, split
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import is_a, plain

UNNAMED_DUTY = "DUTY"
"""The code where the sheet does not say what the duty is."""

_REMARK = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]?")
_DUTY_FIRST = re.compile(r"([^:\d][^:]{0,19}): ?(\D.*)")
_BESIDE_A_NAME = re.compile(r"(\b(tel|ext|bleep)\W*)?\+?\b\d[\d -]{2,}\d\b|\*+|^\d[.)] ")


class Assignment(NamedTuple):
    block: int
    day: int
    cell: str
    names: str
    """A name, or several that only commas still join."""
    code: str
    text: str
    """All that the cell holds."""


def pieces_of(text: str) -> list[tuple[str, str]]:
    """The names in a cell without remarks, each with any duty or times that are written by it."""
    found = []
    for line in text.split("\n"):
        led = _DUTY_FIRST.fullmatch(line)
        duty, rest = led.groups() if led else ("", line)
        for piece in words.BETWEEN_NAMES.split(_REMARK.sub(";", rest).replace("、", ";")):
            times = words.TIMES.search(piece.upper())
            name = piece[: times.start()] + piece[times.end() :] if times else piece
            name = _BESIDE_A_NAME.sub("", name).strip(" ,-–:")
            if name.upper() not in words.OFF and not is_a(words.NOBODY, name):
                found.append((name, duty or (times[0].strip() if times else "")))
    return found


def lettered(text: str, layout: Layout) -> list[str]:
    """The people in a cell that holds only their letters, as in "A", "A/B" or "AB"."""
    people = layout.people or {}
    for letters in (re.findall(r"\w+", text), re.findall(r"\w", text)) if people else ():
        if all(its in people for its in letters):
            return [people[its] for its in letters]
    return []


def assignments(
    table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet
) -> list[Assignment]:
    """An assignment for each name in each cell, day by day."""
    remarks: dict[str, str] = {}
    found = [
        assignment
        for at, block in enumerate(layout.blocks)
        for assignment in _in_block(table, layout, at, block, remarks, parsed)
    ]
    texts = [assignment.names for assignment in found]
    has_others = len(texts) > len({assignment.cell for assignment in found})
    between = layout.between or choose_separator(texts, options, parsed, has_others=has_others)
    if between != "lines" or any("," in text for text in texts):
        parsed.layout = replace(parsed.layout, between=between)
    people = layout.people or {}
    found = [
        its._replace(names=name)
        for its in found
        for name in ([its.names] if its.names in people.values() else split(its.names, between))
    ]
    letters = {its.names for its in found if len(its.names) <= 3 and its.names.isascii()}
    parsed.letters = sorted({*people, *(its for its in letters if not its[1:].islower())})
    known = {assignment.names for assignment in found}
    found = [its._replace(names=name) for its in found for name in _parted(its.names, known)]
    _check_remarks(remarks, {plain(assignment.names) for assignment in found}, parsed)
    return found


def _parted(text: str, known: set[str]) -> list[str]:
    """Split two names with only a space between them, if both stand alone elsewhere."""
    for space in re.finditer(" ", text):
        halves = text[: space.start()], text[space.end() :]
        if all(half in known for half in halves):
            return [name for half in halves for name in _parted(half, known)]
    return [text]


def _in_block(
    table: Table,
    layout: Layout,
    at: int,
    block: Block,
    remarks: dict[str, str],
    parsed: ParsedSheet,
) -> Iterator[Assignment]:
    duties: dict[int, str] = {}
    for entry in entries_of(table, layout, block):
        label = person_at(table, layout, block, entry[0]).name
        if role_of_heading(label) == "name":
            label = (
                times[0].strip() if ":" in label and (times := words.TIMES.search(label)) else ""
            )
        duties |= dict.fromkeys(entry, label)
    before: dict[int, str] = {}
    shifts = shifts_by_column(table, block)
    for number, day in enumerate(block.days):
        for column, line in product(day, sorted(duties)):
            cell, text = table.address(line, column), table.text(line, column)
            is_ditto = text.casefold() in words.DITTO
            before[line] = written = before.get(line, "") if is_ditto else table.rows[line][column]
            text = written if is_ditto else text
            duty = shifts.get(column) or duties[line]
            if people := lettered(text, layout):
                code = duty.upper() or UNNAMED_DUTY
                yield from (Assignment(at, number, cell, name, code, text) for name in people)
            elif is_a(words.REMARK, text) or "=" in text[1:]:
                parsed.skip(cell, text, "remark")
            elif text and not is_a(words.NOBODY, text):
                if _REMARK.search(text):
                    remarks[cell] = text
                for names, own in pieces_of(written):
                    code = duty or own if words.TIMES.fullmatch(own) else own or duty
                    yield Assignment(at, number, cell, names, code.upper() or UNNAMED_DUTY, text)


def _check_remarks(remarks: dict[str, str], names: set[str], parsed: ParsedSheet) -> None:
    """Doubt remarks that name a colleague or an absence, since someone else may have worked."""
    for cell, text in remarks.items():
        said = " ".join(_REMARK.findall(text))
        if words.is_absence(said) or names & words.phrases_in(said):
            sentence = _(
                "%(cell)s: in “%(text)s”, the remark in brackets was ignored.",
                cell=cell,
                text=text[:60],
            )
            parsed.doubt(f"remark:{text}", sentence)
        else:
            parsed.skip(cell, said, "remark")

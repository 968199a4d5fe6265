"""The further rosters to learn from: the other sheets of a workbook, and other files."""

import contextlib
import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.detection import find_candidate, read_candidate
from roster_app.spreadsheets.files.workbooks import read_tables
from roster_app.spreadsheets.layout import Layout
from roster_app.spreadsheets.learning.proposals import Proposal
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from roster_app.spreadsheets.saved_layouts import save
from roster_app.spreadsheets.words import plain, share
from solver.i18n import format_date_range, join_parts
from solver.problem import InputError

_MOST_SHEETS = 60


class OtherRosters(NamedTuple):
    found: list[tuple[Proposal, ParsedSheet]]
    problems: list[str]
    """A sentence for each file in which no roster could be read."""


def other_rosters(
    files: Iterable[tuple[str, bytes, dt.date | None]],
    main: ParsedSheet,
    marks: Layout,
    options: ReadOptions,
) -> OtherRosters:
    """Read the further rosters with the marks of the `main` sheet, which is in the first file.

    A file is its name, its content, and its month if the user has given one.
    """
    saved = save(replace(marks, start=None), main)
    alike = replace(options, marks=saved.marks_for, start=None, since=None, until=None)
    others, taken = OtherRosters([], []), set(main.dates)
    for at, (name, content, month) in enumerate(files):
        errors: list[str] = []
        own = replace(alike, file_name=PurePath(name).stem, month=month if at else None)
        sheets = list(_rosters_in(content, own, errors))
        if at and not sheets:
            others.problems.append(
                join_parts([name, (errors or [_("No roster was found in it.")])[0]], ": ")
            )
        for sheet in (sheet for sheet in sheets if at or sheet.sheet != main.sheet):
            proposal = _proposal(
                f"roster:{at}:{sheet.sheet}",
                name,
                sheet,
                main,
                is_new=taken.isdisjoint(sheet.dates[7:-7] or sheet.dates),
            )
            others.found.append((proposal, sheet))
            taken.update(sheet.dates if proposal.is_advised else ())
    return others


def _rosters_in(content: bytes, options: ReadOptions, errors: list[str]) -> Iterator[ParsedSheet]:
    @contextlib.contextmanager
    def noting_errors() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            errors.append(str(error))

    with noting_errors():
        for table in read_tables(content, options.encoding, ParsedSheet())[:_MOST_SHEETS]:
            with noting_errors():
                if candidate := find_candidate(table, options):
                    read_candidate(candidate, options, parsed := ParsedSheet())
                    yield parsed


def _proposal(
    key: str, name: str, sheet: ParsedSheet, main: ParsedSheet, *, is_new: bool
) -> Proposal:
    """Propose a roster, ticked if it is surely read and has this ward's people on other days."""
    known = {plain(row.person.name) for row in main.rows}
    is_this_ward = share(plain(row.person.name) in known for row in sheet.rows) >= 0.5
    doubts = [sentence for key, sentence in sheet.doubts.items() if key not in main.doubts]
    dates = format_date_range(sheet.dates[0], sheet.dates[-1], "yMMMd")
    evidence = [
        ngettext(
            "%(dates)s, with %(count)s person.",
            "%(dates)s, with %(count)s people.",
            len(sheet.rows),
            dates=dates,
        ),
        *[_("Another roster has these days.")] * (not is_new),
        *[_("Most of its people are not in the first roster.")] * (not is_this_ward),
        *doubts[:3],
    ]
    text = join_parts(filter(None, [name, sheet.sheet]))
    return Proposal(
        "rosters",
        key,
        text,
        join_parts(evidence, " "),
        is_advised=is_new and is_this_ward and not doubts,
    )

"""Reading one uploaded file with the user's corrections, and asking about what is unsure."""

import datetime as dt
import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

from roster_app.i18n import _
from roster_app.services.importing.prompts import Options, Prompts, Topic
from roster_app.services.problems.compiled_rules import fingerprint
from roster_app.spreadsheets.columns import IGNORED, OF_NAMES, ROLES
from roster_app.spreadsheets.corrections import Corrections, corrected
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.files.encodings import ENCODINGS
from roster_app.spreadsheets.layout import Kind, Layout
from roster_app.spreadsheets.parsed import KINDS, AmbiguousDates, ParsedSheet, ReadOptions
from roster_app.spreadsheets.saved_layouts import SavedLayout, save
from roster_app.spreadsheets.table import Table
from solver.i18n import N_, join_parts
from solver.problem import InputError

CONFIRMED = "yes"
_LAYOUTS_KEPT = 5
_ADVICE = {
    "start": N_("Give the month or the first day below."),
    "day_first": N_("Say which comes first below."),
    "weeks": N_("Choose some of its weeks below."),
}


class SheetFile(NamedTuple):
    name: str
    content: bytes
    corrections: Corrections = Corrections()


class SheetReading:
    """One reading of a file. However far it gets, its findings are in `parsed` to be corrected."""

    def __init__(
        self,
        file: SheetFile,
        prompts: Prompts,
        today: dt.date,
        preferred: Kind | None = None,
        is_nurse: Callable[[str], bool] = lambda name: False,
        letters: Collection[str] = (),
    ) -> None:
        self.file, self.prompts, self.parsed = file, prompts, ParsedSheet()
        self.problem = ""
        """Why the sheet cannot be read as it stands."""
        self.marking_problem = ""
        """Why the user's last correction was not made."""
        self.needs = ""
        """The choice that would settle ambiguous dates."""
        self._marks: dict[str, Layout] = {}
        self._saved = [
            SavedLayout.from_json(data) for data in json.loads(prompts.kept(Topic.LAYOUTS) or "[]")
        ]
        answer, corrections = prompts.answer, file.corrections
        self.options = ReadOptions(
            today=today,
            file_name=PurePath(file.name).stem,
            sheet=lambda sheets: answer(Topic.SHEET, "/".join(sheets)),
            kind=next((kind for kind in KINDS if kind == answer(Topic.KIND, "")), None),
            preferred=preferred,
            start=corrections.start,
            since=corrections.since,
            until=corrections.until,
            month=corrections.month,
            day_first={"day": True, "month": False}.get(answer(Topic.DATES, "")),
            encoding=next((name for name in ENCODINGS if name == answer(Topic.ENCODING, "")), ""),
            marks=self._marks_of,
            role_of=lambda column: answer(Topic.COLUMNS, column),
            is_nurse=is_nurse,
            letters=frozenset(map(str.upper, letters)),
        )
        self._read()
        self._ask_about_the_file()
        self._ask_about_columns()
        for key, sentence in () if self.problem else self.parsed.doubts.items():
            prompts.ask(Topic.DOUBTS, key, sentence, [(CONFIRMED, _("That is right"))])

    def _read(self) -> None:
        try:
            detect(self.file.content, self.options, self.parsed)
        except AmbiguousDates as ambiguity:
            self.needs = ambiguity.choice
            sentences = join_parts([ambiguity, _(_ADVICE[self.needs])], " ")
            self.problem = join_parts([self.file.name, sentences], ": ")
        except InputError as error:
            self.problem = join_parts([self.file.name, error], ": ")

    def _recalled(self, table: Table) -> Layout | None:
        return next(filter(None, (saved.marks_for(table) for saved in self._saved)), None)

    def _marks_of(self, table: Table) -> Layout:
        if table.name not in self._marks:
            corrections = self.file.corrections
            marks = corrections.marks and corrections.marks.marks_for(table)
            self._marks[table.name] = marks or self._recalled(table) or Layout()
            try:
                self._marks[table.name] = corrected(table, self._marks[table.name], corrections)
            except InputError as error:
                self.marking_problem = str(error)
        return self._marks[table.name]

    @property
    def marks(self) -> Layout:
        """What is marked on the sheet that was read, now or in an earlier file."""
        return self._marks.get(self.parsed.sheet, Layout())

    @property
    def is_recalled(self) -> bool:
        table = self.parsed.table
        return table is not None and self.marks == self._recalled(table)

    @property
    def digest(self) -> str:
        """A digest of how the sheet is read, so that only what was shown can be confirmed."""
        parsed = self.parsed
        roles = sorted(parsed.layout.columns.items())
        entries = parsed.rows or parsed.staff or parsed.leave
        return fingerprint(f"{parsed.sheet, parsed.kind, parsed.dates, roles, entries}")

    def _ask_about_the_file(self) -> None:
        parsed, options, ask = self.parsed, self.options, self.prompts.ask
        if len(parsed.sheets) > 1:
            sheets = _found_first(
                {name: name for name in parsed.sheets}, parsed.sheet, options.sheet(parsed.sheets)
            )
            ask(Topic.SHEET, "/".join(parsed.sheets), _("Sheet"), sheets)
        if parsed.sheets:
            kinds = _found_first(_translated(KINDS), parsed.kind or "", options.kind)
            ask(Topic.KIND, "", _("It holds"), kinds, remember=False)
        if parsed.encoding:
            encodings = _found_first(_translated(ENCODINGS), parsed.encoding, options.encoding)
            ask(Topic.ENCODING, "", _("Its letters are"), encodings)
        if self.needs == "day_first" or (
            not parsed.layout.blocks and options.day_first is not None
        ):
            orders = [
                ("day", _("Day first: 4/1 is 4 January")),
                ("month", _("Month first: 4/1 is 1 April")),
            ]
            ask(Topic.DATES, "", _("In this sheet's dates"), orders)

    def _ask_about_columns(self) -> None:
        """Ask what each column holds, except for those that the user has pointed at."""
        parsed = self.parsed
        is_a_list_of_shifts = parsed.kind == "roster" and not parsed.layout.blocks
        roles = ROLES["leave" if is_a_list_of_shifts else parsed.kind or "roster"]
        if self.marks.name_columns():
            roles = {role: name for role, name in roles.items() if role not in OF_NAMES}
        names = _translated(roles) | {IGNORED: _("Not used")}
        for column in parsed.columns if parsed.layout.cells != "names" else ():
            if column.position not in self.marks.columns:
                options = _found_first(names, column.role, self.options.role_of(column.key))
                self.prompts.ask(Topic.COLUMNS, column.key, column.title, options)

    def remember_layout(self) -> None:
        """Puts the marks among the answers to be remembered, in place of any for a like sheet."""
        table = self.parsed.table
        assert table
        others = [saved for saved in self._saved if saved.marks_for(table) is None]
        is_marked = replace(self.marks, kind=None, direction=None) != Layout()
        kept = [*([save(self.marks, self.parsed)] if is_marked else []), *others][:_LAYOUTS_KEPT]
        self.prompts.keep(
            Topic.LAYOUTS, json.dumps([saved.as_json() for saved in kept]) if kept else ""
        )


def _translated(names: Mapping[Any, str]) -> dict[str, str]:
    return {key: _(name) for key, name in names.items()}


def _found_first(names: Mapping[str, str], found: str, chosen: str | None) -> Options:
    """A question's options. Until one is chosen, `found` is the empty answer, not remembered."""
    if chosen in names:
        return list(names.items())
    return [("", names.get(found, _("Choose…"))), *((k, v) for k, v in names.items() if k != found)]

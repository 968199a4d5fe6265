"""One file on its way in: its preview, and storing all of it or none."""

import datetime as dt
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from django.db import transaction

from roster_app.i18n import _, ngettext
from roster_app.models import Roster, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.leave_and_requests import LeaveListImporter
from roster_app.services.importing.names import NurseIndex
from roster_app.services.importing.prompts import Options, Prompts, Topic
from roster_app.services.importing.rosters import RosterImporter
from roster_app.services.importing.staff import StaffImporter
from roster_app.services.optimisation import jobs
from roster_app.services.rosters.compiled_rules import fingerprint
from roster_app.services.wards.changes import audited_change
from roster_app.spreadsheets.columns import IGNORED, ROLES
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.layout import Kind
from roster_app.spreadsheets.parsed import KINDS, AmbiguousDates, ParsedSheet, ReadOptions
from solver.i18n import join_parts
from solver.problem import InputError

_IMPORTERS: dict[Kind, Callable[[ImportContext], Importer]] = {
    "roster": RosterImporter,
    "staff": StaffImporter,
    "leave": LeaveListImporter,
}


class Upload:
    def __init__(
        self,
        ward: Ward,
        name: str,
        content: bytes,
        answers: Mapping[str, str],
        start: dt.date | None = None,
        preferred: Kind | None = None,
    ) -> None:
        self.ward, self.name = ward, name
        self.prompts, self.parsed = Prompts(ward, answers), ParsedSheet()
        self.reading = self.parsed  # The templates' name for it.
        self.importer: Importer | None = None
        self.problem = ""
        """Why it cannot be imported as it stands."""
        index, answer = NurseIndex(ward), self.prompts.answer
        options = ReadOptions(
            today=ward.today,
            file_name=PurePath(name).stem,
            sheet=lambda sheets: answer(Topic.SHEET, "/".join(sheets)),
            kind=next((kind for kind in KINDS if kind == answer(Topic.KIND, "")), None),
            preferred=preferred,
            start=start,
            day_first={"day": True, "month": False}.get(answer(Topic.DATES, "")),
            role_of=lambda column: answer(Topic.COLUMNS, column),
            is_nurse=index.has,
        )
        try:
            self._parse(content, options)
            assert self.parsed.kind
            self.importer = _IMPORTERS[self.parsed.kind](
                ImportContext(ward, self.parsed, self.prompts, index)
            )
        except AmbiguousDates as ambiguity:
            advice = (
                _("Give the first day below.")
                if ambiguity.choice == "start"
                else _("Say which comes first below.")
            )
            self.problem = join_parts([name, join_parts([ambiguity, advice], " ")], ": ")
            if ambiguity.choice == "day_first":
                self._ask_for_order()
        except InputError as error:
            self.problem = join_parts([name, error], ": ")
        except Refused as refusal:
            self.problem = str(refusal)

    def _ask_for_order(self) -> None:
        orders = [
            ("day", _("Day first: 4/1 is 4 January")),
            ("month", _("Month first: 4/1 is 1 April")),
        ]
        self.prompts.ask(Topic.DATES, "", _("In this sheet's dates"), orders)

    def _parse(self, content: bytes, options: ReadOptions) -> None:
        """Reads the file. Even if that fails, what was found so far is offered for correction."""
        parsed, ask = self.parsed, self.prompts.ask
        try:
            detect(content, options, parsed)
        finally:
            if len(parsed.sheets) > 1:
                sheets = _corrections(
                    {s: s for s in parsed.sheets}, parsed.sheet, options.sheet(parsed.sheets)
                )
                ask(Topic.SHEET, "/".join(parsed.sheets), _("Sheet"), sheets)
            if parsed.sheets:
                ask(
                    Topic.KIND,
                    "",
                    _("It holds"),
                    _corrections(
                        {kind: _(name) for kind, name in KINDS.items()},
                        parsed.kind or "",
                        options.kind,
                    ),
                    remember=False,
                )
            if not parsed.layout.blocks and options.day_first is not None:
                self._ask_for_order()
            roles = ROLES[
                "leave"
                if not parsed.layout.blocks and parsed.kind == "roster"
                else parsed.kind or "roster"
            ]
            for column in parsed.columns:
                names = {role: _(name) for role, name in roles.items()} | {IGNORED: _("Not used")}
                chosen = options.role_of(column.key)
                ask(
                    Topic.COLUMNS,
                    column.key,
                    column.title,
                    _corrections(names, column.role, chosen),
                )

    @property
    def digest(self) -> str:
        """Changes with how the sheet is read, so that only what was shown can be confirmed."""
        parsed = self.parsed
        return fingerprint(
            f"{parsed.sheet, parsed.kind, parsed.dates, parsed.columns, parsed.leave}"
        )

    def store(self, user: User, seen: str) -> Roster | None:
        """The ward must have been locked since before this was made."""
        if self.importer is None:
            raise Refused(_("Nothing was imported."))
        if seen != self.digest:
            raise Refused(
                _("The sheet is now read differently. Please look again before you import.")
            )
        if still_open := self.prompts.open_questions:
            raise Refused(
                ngettext(
                    "Please answer %(count)s more question first.",
                    "Please answer %(count)s more questions first.",
                    len(still_open),
                )
            )
        try:
            with audited_change(self.ward, user) as done:
                self.importer.matches.store_new()
                roster = self.importer.store(user)
                self.prompts.remember()
                done += [
                    _("Imported “%(file)s”: %(change)s", file=self.name, change=change)
                    for change in self.importer.changes
                ]
        except InputError as error:
            raise Refused(
                _("That does not fit the ward: %(cause)s. Nothing was imported.", cause=error)
            ) from None
        is_whole_roster = isinstance(self.importer, RosterImporter) and self.importer.use != "locks"
        if roster and is_whole_roster and self.ward.demand.exists():
            jobs.request_job(roster, user, jobs.TRIAL)
        return roster


@transaction.atomic
def confirm(
    ward: Ward, user: User, read: Callable[[], Upload], seen: str
) -> tuple[Upload, Roster | None]:
    """Reads the file again under the ward's lock and stores it. Returns the roster to open next."""
    ward.lock()
    ward.refresh_from_db()
    upload = read()
    return upload, upload.store(user, seen)


def _corrections(names: Mapping[Any, str], found: str, chosen: str | None) -> Options:
    """Until the user has chosen, what was found is the empty answer, which is not remembered."""
    if chosen in names:
        return list(names.items())
    return [("", names.get(found, _("Choose…"))), *((k, v) for k, v in names.items() if k != found)]

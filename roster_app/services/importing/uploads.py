"""One file on its way in: its preview, and storing all of it or none."""

import datetime as dt
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from roster_app.models import Roster, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.importing.base import Importer, Setting
from roster_app.services.importing.leave_and_requests import LeaveListImporter
from roster_app.services.importing.names import Register
from roster_app.services.importing.prompts import Options, Prompts
from roster_app.services.importing.rosters import RosterImporter
from roster_app.services.importing.staff import StaffImporter
from roster_app.services.optimisation import jobs
from roster_app.services.rosters.compiled_rules import fingerprint
from roster_app.services.wards.changes import audited_change
from roster_app.spreadsheets.columns import IGNORED, ROLES
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.reading import KINDS, Choices, Kind, Reading, Unclear
from solver.i18n import counted
from solver.problem import InputError

_IMPORTERS: dict[Kind, Callable[[Setting], Importer]] = {
    "roster": RosterImporter,
    "staff": StaffImporter,
    "leave": LeaveListImporter,
}
_ORDERS = [("day", "Day first: 4/1 is 4 January"), ("month", "Month first: 4/1 is 1 April")]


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
        self.prompts, self.reading = Prompts(ward, answers), Reading()
        self.importer: Importer | None = None
        self.problem = ""
        """Why it cannot be imported as it stands."""
        register, answer = Register(ward), self.prompts.answer
        choices = Choices(
            today=ward.today,
            file_name=PurePath(name).stem,
            sheet=lambda sheets: answer("Sheet", "/".join(sheets)),
            kind=next((kind for kind in KINDS if kind == answer("Kind", "")), None),
            preferred=preferred,
            start=start,
            day_first={"day": True, "month": False}.get(answer("Dates", "")),
            role_of=lambda column: answer("Columns", column),
            is_nurse=register.has,
        )
        try:
            self._understand(content, choices)
            assert self.reading.kind
            self.importer = _IMPORTERS[self.reading.kind](
                Setting(ward, self.reading, self.prompts, register)
            )
        except Unclear as unclear:
            advice = "Give the first day" if unclear.choice == "start" else "Say which comes first"
            self.problem = f"{name}: {unclear}. {advice} below."
            if unclear.choice == "day_first":
                self.prompts.ask("Dates", "", "In this sheet's dates", _ORDERS)
        except InputError as error:
            self.problem = f"{name}: {error}."
        except Refused as refusal:
            self.problem = str(refusal)

    def _understand(self, content: bytes, choices: Choices) -> None:
        """However far it gets, she can correct what was found until then."""
        reading, ask = self.reading, self.prompts.ask
        try:
            detect(content, choices, reading)
        finally:
            if len(reading.sheets) > 1:
                options = _corrections(
                    {s: s for s in reading.sheets}, reading.sheet, choices.sheet(reading.sheets)
                )
                ask("Sheet", "/".join(reading.sheets), "Sheet", options)
            if reading.sheets:
                ask(
                    "Kind",
                    "",
                    "It holds",
                    _corrections(KINDS, reading.kind or "", choices.kind),
                    remember=False,
                )
            if reading.layout == "list" and choices.day_first is not None:
                ask("Dates", "", "In this sheet's dates", _ORDERS)
            roles = ROLES[
                "leave"
                if reading.layout == "list" and reading.kind == "roster"
                else reading.kind or "roster"
            ]
            for column in reading.columns:
                names = roles | {IGNORED: "Not used"}
                chosen = choices.role_of(column.key)
                ask("Columns", column.key, column.title, _corrections(names, column.role, chosen))

    @property
    def digest(self) -> str:
        """Changes with how the sheet is read, so that she confirms only what she has seen."""
        reading = self.reading
        return fingerprint(
            f"{reading.sheet, reading.kind, reading.dates, reading.columns, reading.leave}"
        )

    def store(self, user: User, seen: str) -> Roster | None:
        """The ward must have been locked since before this was made."""
        if self.importer is None:
            raise Refused("Nothing was imported.")
        if seen != self.digest:
            raise Refused("The sheet is now read differently. Please look again before you import.")
        if still_open := self.prompts.open_questions:
            raise Refused(f"Please answer {counted(len(still_open), 'more question')} first.")
        try:
            with audited_change(self.ward, user) as done:
                self.importer.matches.store_new()
                roster = self.importer.store(user)
                self.prompts.remember()
                done += [f"Imported “{self.name}”: {change}" for change in self.importer.changes]
        except InputError as error:
            raise Refused(f"That does not fit the ward: {error}. Nothing was imported.") from None
        is_her_own = isinstance(self.importer, RosterImporter) and self.importer.use != "locks"
        if roster and is_her_own and self.ward.demand.exists():
            jobs.request_job(roster, user, jobs.TRIAL)
        return roster


def _corrections(names: Mapping[Any, str], found: str, chosen: str | None) -> Options:
    """Until she has chosen, what was found is the empty answer, which is not remembered."""
    if chosen in names:
        return list(names.items())
    return [("", names.get(found, "Choose…")), *((k, v) for k, v in names.items() if k != found)]

"""One file on its way in: its preview, and storing all of it or none."""

from collections.abc import Callable, Mapping

from roster_app.i18n import _, ngettext
from roster_app.models import Roster, User, Ward
from roster_app.services.drafts import jobs
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.leave_and_requests import LeaveListImporter
from roster_app.services.importing.names import NurseIndex
from roster_app.services.importing.prompts import Prompts
from roster_app.services.importing.rosters import RosterImporter
from roster_app.services.importing.sheet_reading import SheetFile, SheetReading
from roster_app.services.importing.staff import StaffImporter
from roster_app.services.platform.writing import lock, writing
from roster_app.spreadsheets.layout import Kind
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
        user: User,
        file: SheetFile,
        answers: Mapping[str, str],
        preferred: Kind | None = None,
    ) -> None:
        self.ward, self.name, self.prompts = ward, file.name, Prompts(ward, answers)
        index = NurseIndex(ward)
        letters = list(ward.shifts.values_list("letter", flat=True))
        self.reading = SheetReading(file, self.prompts, ward.today, preferred, index.has, letters)
        self.parsed, self.digest = self.reading.parsed, self.reading.digest
        self.importer: Importer | None = None
        self.problem = self.reading.problem
        """Why the file cannot be imported as it stands."""
        if self.parsed.kind and not self.problem:
            try:
                context = ImportContext(ward, self.parsed, self.prompts, index, user)
                self.importer = _IMPORTERS[self.parsed.kind](context)
            except InputError as error:
                self.problem = join_parts([self.name, error], ": ")
            except Refused as refusal:
                self.problem = str(refusal)

    def store(self, user: User, seen: str) -> Roster | None:
        """Store the import, or refuse. The ward must be locked since before the file was read."""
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
                self.reading.remember_layout()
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


@writing()
def confirm(
    ward: Ward, user: User, read: Callable[[], Upload], seen: str
) -> tuple[Upload, Roster | None]:
    """Reads the file again under the ward's lock and stores it. Returns the roster to open next."""
    lock(ward)
    ward.refresh_from_db()
    upload = read()
    return upload, upload.store(user, seen)

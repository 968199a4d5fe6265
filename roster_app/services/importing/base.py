"""What every kind of import has."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from roster_app.i18n import ngettext
from roster_app.models import Nurse, Roster, User, Ward
from roster_app.services.importing.names import Matches, NurseIndex
from roster_app.services.importing.prompts import Prompts
from roster_app.services.policy.people import Policy
from roster_app.spreadsheets.parsed import ParsedSheet, SheetPerson


class ImportContext(NamedTuple):
    ward: Ward
    parsed: ParsedSheet
    prompts: Prompts
    nurses: NurseIndex
    user: User | None = None


class Importer(ABC):
    """The base of importers. Making one asks its questions and plans; only `store` writes."""

    headings: list[str]
    rows: list[tuple[SheetPerson, Nurse | None, list[tuple[str, str]]]]
    """The preview's rows: the person, and each cell's text and classes."""

    def __init__(
        self, context: ImportContext, people: list[SheetPerson], *, is_staff_list: bool = False
    ) -> None:
        self.ward, self.parsed, self.prompts, index, user = context
        self.policy = Policy(user, self.ward)
        """A file is the ward's, so it has the ward's rights, also when an admin imports it."""
        self.policy.load(nurse.person_id for nurse in index.nurses.values())
        self.left_out: dict[Nurse, str] = {}
        """Why something that the file says of these people is not imported."""
        self.matches = Matches(index, people, self.prompts, is_staff_list=is_staff_list)
        self.changes: list[str] = []
        """Sentences for the user on what the import will do. Empty if the ward has it all."""
        if new := len(self.matches.new):
            self.changes.append(ngettext("Adds %(count)s nurse", "Adds %(count)s nurses", new))

    def objections(self) -> list[str]:
        """Describe anything that would be imported although it cannot be so."""
        return []

    @abstractmethod
    def store(self, user: User) -> Roster | None:
        """Write the import, its new nurses being saved. Returns any roster to open next."""

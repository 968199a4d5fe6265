"""What every kind of import has."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from roster_app.models import Nurse, Roster, User, Ward
from roster_app.services.importing.names import Matches, Register
from roster_app.services.importing.prompts import Prompts
from roster_app.spreadsheets.reading import Person, Reading
from solver.i18n import counted


class Setting(NamedTuple):
    ward: Ward
    reading: Reading
    prompts: Prompts
    register: Register


class Importer(ABC):
    """Making one asks its questions and works out its changes. Only `store` writes."""

    headings: list[str]
    rows: list[tuple[Person, Nurse | None, list[tuple[str, str]]]]
    """For the preview: who, and each cell's text and classes."""

    def __init__(
        self, setting: Setting, people: list[Person], *, is_staff_list: bool = False
    ) -> None:
        self.ward, self.reading, self.prompts, register = setting
        self.matches = Matches(register, people, self.prompts, is_staff_list=is_staff_list)
        self.changes: list[str] = []
        """What it will do, in her words. Empty if the ward has it all already."""
        self.tell(len(self.matches.new), "Adds {}", "nurse")

    def tell(self, number: int, sentence: str, noun: str) -> None:
        if number:
            self.changes.append(sentence.format(counted(number, noun)))

    @abstractmethod
    def store(self, user: User) -> Roster | None:
        """New nurses are saved already. Returns the roster to show her, if there is one."""

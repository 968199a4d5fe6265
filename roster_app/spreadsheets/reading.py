"""What a person can say about a sheet, and what is understood of it."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solver.problem import MAX_NURSES, InputError

Kind = Literal["roster", "staff", "leave"]
KINDS: dict[Kind, str] = {
    "roster": "A roster",
    "staff": "A staff list",
    "leave": "A list of leave and requests",
}


class Unclear(InputError):
    """It could be read in several ways. One of the `Choices` settles it."""

    def __init__(self, message: str, choice: Literal["start", "day_first"]) -> None:
        super().__init__(message)
        self.choice = choice


@dataclass(frozen=True)
class Choices:
    today: dt.date
    file_name: str = ""
    sheet: Callable[[list[str]], str | None] = lambda sheets: None
    """The one to read, of those that the file has."""
    kind: Kind | None = None
    preferred: Kind | None = None
    """Of a file with several sheets."""
    start: dt.date | None = None
    day_first: bool | None = None
    role_of: Callable[[str], str] = lambda column: ""
    """What she has said that a column holds, by its `key`."""
    is_nurse: Callable[[str], bool] = lambda name: False
    """Whether the ward has a nurse of this name, which tells her from a heading."""


class Column(NamedTuple):
    position: int
    key: str
    """Its heading where that is unique, so that a choice holds when columns move."""
    title: str
    role: str


class Person(NamedTuple):
    name: str
    number: str
    cell: str

    @property
    def label(self) -> str:
        return (
            f"{self.name} ({self.number})"
            if self.name and self.number
            else self.name or self.number
        )


class RosterRow(NamedTuple):
    person: Person
    codes: list[str]
    """In capitals. Only a blank cell is empty: a written OFF says more, and can be locked."""


class StaffRow(NamedTuple):
    """What the sheet does not say is None, or empty."""

    person: Person
    senior: bool | None
    grade: str
    share: float | None
    hours: float | None
    skills: list[str]
    contract: str
    first_day: dt.date | None
    last_day: dt.date | None


class LeaveRow(NamedTuple):
    person: Person
    first: dt.date
    last: dt.date
    code: str
    weight: str
    note: str


@dataclass
class Reading:
    """Filled in step by step, so that after an error she can still correct the columns."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    kind: Kind | None = None
    layout: str = ""
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    dates: list[dt.date] = field(default_factory=list)
    rows: list[RosterRow] = field(default_factory=list)
    staff: list[StaffRow] = field(default_factory=list)
    leave: list[LeaveRow] = field(default_factory=list)
    first_cells: dict[str, str] = field(default_factory=dict)
    """Where each code is first met."""

    def note_once(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def skip(self, cell: str, text: str, taken_for: str) -> None:
        self.skipped.append(f"{cell}: “{text[:60]}” was taken for {taken_for}")


def check_people(people: Sequence[Person]) -> None:
    """For a sheet with a row for each nurse."""
    if not people:
        raise InputError("has headings, but no nurse under them")
    if len(people) > MAX_NURSES:
        raise InputError(f"has {len(people):,} nurses; the limit is {MAX_NURSES:,}")
    first: dict[str, Person] = {}
    for person in people:
        if person.number and (other := first.setdefault(person.number, person)) is not person:
            raise InputError(f"{other.cell} and {person.cell} both have the number {person.number}")


def distinct_names(people: Sequence[Person]) -> list[str]:
    """Two nurses of one name are told apart by their staff numbers, or else by their cells."""
    uses = Counter(person.name for person in people)
    return [
        p.name if p.name and uses[p.name] == 1 else p.label if p.number else f"{p.name} ({p.cell})"
        for p in people
    ]

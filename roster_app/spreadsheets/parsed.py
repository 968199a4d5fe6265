"""The options for reading a sheet, and the result."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.layout import Kind, Layout
from roster_app.spreadsheets.table import Table
from solver.i18n import N_, format_date_range
from solver.problem import MAX_DAYS, MAX_NURSES, InputError

KINDS: dict[Kind, str] = {
    "roster": N_("A roster"),
    "staff": N_("A staff list"),
    "leave": N_("A list of leave and requests"),
}

_MOST_SHARED_NUMBERS = 3
_SKIPPED = {
    "heading": N_("%(cell)s: “%(text)s” was taken for a heading"),
    "totals": N_("%(cell)s: “%(text)s” was taken for totals"),
    "legend": N_("%(cell)s: “%(text)s” was taken for the legend"),
    "remark": N_("%(cell)s: “%(text)s” was taken for a remark"),
    "remark or total": N_("%(cell)s: “%(text)s” was taken for a remark or a total"),
    "unnamed": N_("%(cell)s: the line with “%(text)s” has no name"),
    "repeat": N_("%(cell)s: “%(text)s” has another line on the same days"),
    "left-out": N_("%(cell)s: “%(text)s” was left out"),
    "error": N_("%(cell)s shows the error %(text)s"),
    "no day": N_("%(cell)s: “%(text)s” was taken for no part of a day"),
    "not approved": N_("%(cell)s: “%(text)s” was taken for not approved"),
}


Panel = Literal["sheet", "start", "cells", "blank", "between", "people", "parts", "columns"]
"""The part of the preview in which a doubt is mended."""


class AmbiguousDates(InputError):
    """The days to take are not clear. One of the `ReadOptions` settles it."""

    def __init__(self, message: str, choice: Literal["start", "day_first", "weeks"]) -> None:
        super().__init__(message)
        self.choice = choice


@dataclass(frozen=True)
class ReadOptions:
    today: dt.date
    file_name: str = ""
    sheet: Callable[[list[str]], str | None] = lambda sheets: None
    """Chooses the sheet to read among those that the file has."""
    kind: Kind | None = None
    preferred: Kind | None = None
    """The kind of sheet to prefer in a file with several."""
    start: dt.date | None = None
    since: dt.date | None = None
    until: dt.date | None = None
    month: dt.date | None = None
    """A day of the roster's month, where its title has none or a wrong one."""
    day_first: bool | None = None
    encoding: str = ""
    marks: Callable[[Table], Layout | None] = lambda table: None
    """What the user has marked on a sheet, now or on one like it."""
    role_of: Callable[[str], str] = lambda column: ""
    """The role that the user has given a column, by its `key`."""
    is_nurse: Callable[[str], bool] = lambda name: False
    """Whether the ward has a nurse of this name, which tells a nurse from a heading."""
    letters: frozenset[str] = frozenset()
    """Those of the ward's shifts, in capitals. An O among them is no day off."""


class Column(NamedTuple):
    position: int
    key: str
    """The column's heading where that is unique, so that a choice holds when columns move."""
    title: str
    role: str


class SheetPerson(NamedTuple):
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
    person: SheetPerson
    codes: list[str]
    """The days' codes in capitals. Only a blank is empty: OFF says more, and can be locked."""
    grade: str = ""
    """The grade, from a column or from the heading of the section."""
    share: float | None = None


class Source(NamedTuple):
    """The cell from which a person's day was read, and what it holds."""

    cell: str
    text: str


class StaffRow(NamedTuple):
    """A person in a staff list. What the sheet does not say is None, or empty."""

    person: SheetPerson
    senior: bool | None
    grade: str
    share: float | None
    hours: float | None
    skills: list[str]
    contract: str
    first_day: dt.date | None
    last_day: dt.date | None


class LeaveRow(NamedTuple):
    person: SheetPerson
    first: dt.date
    last: dt.date
    code: str
    weight: str
    note: str


_Row = TypeVar("_Row", RosterRow, StaffRow)


@dataclass
class ParsedSheet:
    """What was read from a sheet, filled in step by step so it can be corrected after an error."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    kind: Kind | None = None
    encoding: str = ""
    """The encoding of a text file that is not Unicode."""
    table: Table | None = None
    marks: Layout = field(default_factory=Layout)
    layout: Layout = field(default_factory=Layout)
    """The marks, completed as far as they could be."""
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)
    """What the user should confirm, by a key that is the same in next month's file."""
    panels: dict[str, Panel] = field(default_factory=dict)
    """Where each doubt is mended."""
    sources: dict[tuple[int, int], Source] = field(default_factory=dict)
    """The cells behind the first week of the first rows, by row and day."""
    letters: list[str] = field(default_factory=list)
    """The letters and initials that stand for people in the cells."""
    span: tuple[dt.date, dt.date] | None = None
    """The first and last day of the whole sheet, of which `dates` may be a part."""
    dates: list[dt.date] = field(default_factory=list)
    rows: list[RosterRow] = field(default_factory=list)
    staff: list[StaffRow] = field(default_factory=list)
    leave: list[LeaveRow] = field(default_factory=list)
    first_cells: dict[str, str] = field(default_factory=dict)
    """The cell in which each code is first met."""

    def take_days(self, first: dt.date, last: dt.date) -> None:
        """Sets `dates` to the sheet's days, or to those of them that the user has chosen."""
        self.span = first, last
        first, last = max(first, self.marks.since or first), min(last, self.marks.until or last)
        days, span = (last - first).days + 1, format_date_range(*self.span, "yMMMd")
        if days < 1:
            raise InputError(
                _("The sheet has %(dates)s, and none of the days that you chose.", dates=span)
            )
        if days > MAX_DAYS:
            raise AmbiguousDates(
                _(
                    "The sheet has %(dates)s, which is more than the limit of %(limit)s days.",
                    dates=span,
                    limit=MAX_DAYS,
                ),
                "weeks",
            )
        self.dates = [first + dt.timedelta(day) for day in range(days)]

    def doubt(self, key: str, sentence: str, panel: Panel = "sheet") -> None:
        self.doubts.setdefault(key, sentence)
        self.panels.setdefault(key, panel)

    def note_once(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def skip(self, cell: str, text: str, reason: str) -> None:
        """Lists something as left out. `reason` is a key of `_SKIPPED`."""
        self.skipped.append(_(_SKIPPED[reason], cell=cell, text=text[:60]))


def checked_rows(rows: Sequence[_Row], parsed: ParsedSheet) -> list[_Row]:
    """Refuses no nurses or too many. A staff number that several have is doubted and dropped."""
    people = [row.person for row in rows]
    if not people:
        raise InputError(_("The sheet has headings, but no nurse under them."))
    if len(people) > MAX_NURSES:
        raise InputError(
            ngettext(
                "The sheet has %(count)s nurse; the limit is %(limit)s.",
                "The sheet has %(count)s nurses; the limit is %(limit)s.",
                len(people),
                limit=MAX_NURSES,
            )
        )
    holders: dict[str, list[SheetPerson]] = defaultdict(list)
    for person in people:
        holders[person.number].append(person)
    shared = {number: its for number, its in holders.items() if number and len(its) > 1}
    for number, (one, other, *_more) in list(shared.items())[:_MOST_SHARED_NUMBERS]:
        sentence = _(
            "%(one)s and %(other)s both have the number %(number)s. They were taken for "
            "different people, and the number was left out.",
            one=one.cell,
            other=other.cell,
            number=number,
        )
        parsed.doubt(f"number:{number}", sentence)
    return [
        row._replace(person=p._replace(name=p.name or p.number, number=""))
        if p.number in shared
        else row
        for row, p in zip(rows, people, strict=True)
    ]


def distinct_names(people: Sequence[SheetPerson]) -> list[str]:
    """A different name for each person: namesakes get their staff numbers, or else their cells."""
    uses = Counter(person.name for person in people)
    return [
        p.name if p.name and uses[p.name] == 1 else p.label if p.number else f"{p.name} ({p.cell})"
        for p in people
    ]

"""Telling what a column holds from its heading, and reading a nurse's name and number."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from roster_app.i18n import _
from roster_app.spreadsheets.parsed import Column, ReadOptions, SheetPerson
from roster_app.spreadsheets.table import Table, column_letters
from roster_app.spreadsheets.words import plain
from solver.i18n import N_, join_parts

_WHO = "staff|employee|emp|nurse|personnel|payroll|personal|badge"
_HEADINGS = {
    "name": rf"(({_WHO}|full) ?s? )?(names?|member)|({_WHO}|person|colleague)s?|who|nom|naam|nombre"
    r"|mitarbeiter(in)?|name of .*|(sur|last )?name,? (given|first)( name)?",
    "given": r"(first|given|fore|christian) ?names?|given|vorname|prenom|voornaam",
    "family": r"(last|family|sur) ?name|nachname|achternaam|apellidos?",
    "number": rf"(({_WHO}) ?)?(id|no|nr|num|number|nummer)( no| number)?|({_WHO}) code|matricule",
    "grade": r"(pay )?(grade|band)( grade| band)?"
    r"|rank|level|seniority|position|role|(job )?title|designation",
    "senior": r"(is )?senior( nurse)?( y n)?",
    "share": r"(contract(ed)? )?[fw]te|share|percent(age)?"
    r"|(contract |share of )?(full|part) time|pensum|vzk",
    "hours": r"((weekly|contract|contracted) )?(hours|hrs|h)(( a| per)? (week|wk|fortnight))?"
    r"|(wochen)?stunden",
    "skills": r"skills?|skill set|competenc(y|ies|es)|qualifications?|specialt(y|ies)",
    "contract": r"contract( type)?",
    "date": r"date|day|datum|when",
    "first": r"(date |leave )?(from|start|starts|begin)( date)?"
    r"|first( day( of leave)?)?|von|joined",
    "last": r"(date |leave )?(to|until|till|end|ends|finish|through)( date)?"
    r"|last( day( of leave)?)?|bis",
    "back": r"(date of )?(return|returns|back)( to work| on)?( date)?",
    "days": r"((no|number) of |total )?days|duration|length",
    "what": r"(leave |request |absence )?(type|kind|code|category)|(type|kind) of \w+|leave|absence"
    r"|request(ed)?|wish|wants?|preference|on off",
    "shift": r"(requested |preferred )?(shift|duty)( code| type)?|dienst",
    "weight": r"weight|priority|importance",
    "note": r"notes?|comments?|remarks?|reason",
    "status": r"status|approved|approval",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADINGS.items()}

FIRST_AND_LAST = frozenset({"first", "last"})
"""These headings are for names where no other is, and else for days."""

IGNORED = "ignored"
NAMING = {
    "name": N_("Name"),
    "given": N_("Given name"),
    "family": N_("Surname"),
    "number": N_("Staff number"),
}
_OF_STAFF = {
    "grade": N_("Grade"),
    "senior": N_("Senior, yes or no"),
    "share": N_("Share of full time"),
    "hours": N_("Hours"),
    "skills": N_("Skills"),
    "skill": N_("A skill of this name, yes or no"),
    "contract": N_("Contract"),
    "first": N_("First day"),
    "last": N_("Last day"),
}
_OF_LEAVE = {
    "date": N_("Date"),
    "first": N_("First day"),
    "last": N_("Last day"),
    "back": N_("First day back"),
    "days": N_("Number of days"),
    "what": N_("Kind of leave or request"),
    "shift": N_("Shift"),
    "weight": N_("Weight"),
    "note": N_("Note"),
    "status": N_("Status"),
}
ROLES = {"roster": NAMING, "staff": NAMING | _OF_STAFF, "leave": NAMING | _OF_LEAVE}
"""The columns that each kind of sheet can have, and what they are called."""


def role_of_heading(heading: str) -> str:
    if heading == "%":
        return "share"
    words = plain(re.sub(r"\(.*\)", "", heading[:60]).replace("#", " no" * (heading != "#")))
    return next((role for role, known in _PATTERNS.items() if known.fullmatch(words)), IGNORED)


def is_numbering(values: Sequence[str]) -> bool:
    """1, 2, 3 down the side counts the rows, and is nobody's staff number."""
    numbers = [value.rstrip(".") for value in values if value.rstrip(".").isdecimal()]
    return numbers == [str(number + 1) for number in range(len(numbers))] and bool(numbers)


def usual_roles(headings: dict[int, str], values: dict[int, list[str]]) -> dict[int, str]:
    """By position. `values` are the cells under each heading that are not blank."""
    roles = {position: role_of_heading(heading) for position, heading in headings.items()}
    names = [position for position, role in roles.items() if role == "name"]
    for position, role in roles.items():
        has_digits = [any(map(str.isdigit, value)) for value in values[position]]
        if role == "name" and len(names) > 1 and 2 * sum(has_digits) > len(has_digits):
            roles[position] = "number"
        elif (
            role == "number"
            and len(plain(headings[position])) <= 2
            and is_numbering(values[position])
        ):
            roles[position] = "number" if plain(headings[position]) == "id" else IGNORED
    if not names and set(map(plain, headings.values())) >= FIRST_AND_LAST:
        halves = {"first": "given", "last": "family"}
        roles = {p: halves.get(plain(headings[p]), role) for p, role in roles.items()}
    present = set(roles.values())
    for half, other in (("given", "family"), ("family", "given")):
        if half in present and other not in present:
            roles = {p: other if role == "name" else role for p, role in roles.items()}
    return roles


def line_label(table: Table, column: int) -> str:
    """What the user calls a column, which in a turned table is a row."""
    if table.is_turned:
        return _("Row %(number)s", number=str(column + 1))
    return _("Column %(letters)s", letters=column_letters(column))


class Columns:
    """The columns of one table, as found or as chosen. Of two with one role, the first counts."""

    def __init__(
        self,
        table: Table,
        headings: dict[int, str],
        usual: dict[int, str],
        allowed: Iterable[str],
        options: ReadOptions,
    ) -> None:
        self.table, self.all = table, []
        self.at: dict[str, int] = {}
        allowed, uses = {*allowed, IGNORED}, Counter(map(plain, headings.values()))
        for position, heading in headings.items():
            letters = (
                f"Row {position + 1}" if table.is_turned else f"Column {column_letters(position)}"
            )
            key = plain(heading) if plain(heading) and uses[plain(heading)] == 1 else letters
            found = usual[position] if usual[position] in allowed else IGNORED
            role = chosen if (chosen := options.role_of(key)) in allowed else found
            if role == chosen or role not in self.at:
                self.at[role] = position
            place = line_label(table, position)
            title = join_parts([place, heading[:40]], ": ") if heading else place
            self.all.append(Column(position, key, title, role))
        self.all = [
            c if c.role == "skill" or self.at[c.role] == c.position else c._replace(role=IGNORED)
            for c in self.all
        ]

    @property
    def naming(self) -> list[int]:
        """The positions that say who a row is about, the name's first."""
        roles = ["name"] if "name" in self.at else ["given", "family"]
        return [self.at[role] for role in (*roles, "number") if role in self.at]

    def text(self, row: int, role: str) -> str:
        return self.table.text(row, self.at[role]) if role in self.at else ""

    def person(self, row: int) -> SheetPerson:
        halves = (self.text(row, role) for role in ("given", "family"))
        name = (
            self.text(row, "name") if "name" in self.at else " ".join(dict.fromkeys(halves)).strip()
        )
        number = self.text(row, "number")
        # A heading that is merged across both columns.
        is_copy = number == name and (row, max(self.naming)) in self.table.copies
        return SheetPerson(name, "" if is_copy else number, self.table.address(row, self.naming[0]))

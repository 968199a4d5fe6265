"""Telling what a column holds from its heading, and reading a nurse's name and number."""

import functools
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from roster_app.i18n import _
from roster_app.spreadsheets.parsed import Column, ReadOptions, SheetPerson
from roster_app.spreadsheets.table import Table, column_letters
from roster_app.spreadsheets.words import NOT_GIVEN, plain
from solver.i18n import N_, join_parts

_WHO = "staff|employee|emp|nurse|personnel|payroll|personal|badge"
_HEADINGS = {
    "name": rf"(({_WHO}|full) ?s? )?(names?|member)|({_WHO}|person|colleague)s?|who|nom|naam|nombre"
    r"|nome|nama( .*)?|navn|namn|nimi|nev|jmeno|imie i nazwisko|ad[iı]? soyad[iı]?|ho (va )?ten"
    r"|ф ?и ?о|піб|сотрудник|ονοματεπωνυμο|ονομα|שם|الاسم|ชื่อ( .*)?|이름|성명|姓 ?名|氏 ?名|名前"
    r"|nom (et )?prenom|nombre (completo|y apellidos)|nome completo|name,? vorname"
    r"|mitarbeiter(in)?|name of .*|(sur|last )?name,? (given|first)( name)?"
    r"|pflegekraft|mitarbeitende|persona|apellidos y nombre|profesional|emplead[oa]",
    "given": r"(first|given|fore|christian) ?names?|given|vorname|prenom|voornaam|imie|имя",
    "family": r"(last|family|sur) ?name|nachname|achternaam|apellidos?"
    r"|cognome|sobrenome|nazwisko|фамилия",
    "number": rf"(({_WHO}) ?)?(id|no|nr|num|number|nummer)( no| number)?|({_WHO}) code|matricule"
    r"|nip|사번|工号|職員番号"
    r"|(n|n o|no|num|numero)( de)? (empleado|personal)|dni|matricula",
    "grade": r"(pay )?(grade|band)( grade| band)?"
    r"|rank|level|seniority|position|role|(job )?title|designation"
    r"|jawatan|jabatan|gred|funktion|fonction|functie|cargo|должность|직급|직위|职称|職種"
    r"|(funktions)?stufe|categoria( profesional)?",
    "senior": r"(is )?senior( nurse)?( y n)?"
    r"|erfahren",
    "share": r"(contract(ed)? )?[fw]te|share|percent(age)?"
    r"|(contract |share of )?(full|part) time|pensum|vzk"
    r"|stelle(nanteil)?|beschaftigungsumfang|vk|(porcentaje de )?jornada",
    "hours": r"((weekly|contract|contracted) )?(hours|hrs|h)(( a| per)? (week|wk|fortnight))?"
    r"|(wochen)?stunden|horas( semanales| por semana)?",
    "skills": r"skills?|skill set|competenc(y|ies|es)|qualifications?|specialt(y|ies)"
    r"|qualifikation(en)?|competencias?",
    "contract": r"contract( type)?|vertrag|contrato",
    "date": r"date|day|datum|when|fecha|data|tarikh|tanggal|дата|날짜|日期|日付",
    "month": r"month|monat|mois|mes|bulan",
    "year": r"year|jahr|annee|ano|tahun",
    "start": r"(shift )?(start|begin|from) ?time|time (in|from)|shift start"
    r"|hora de (inicio|entrada)",
    "end": r"(shift )?(end|finish|to) ?time|time (out|to)|shift end|hora de (fin|salida)",
    "first": r"(date |leave )?(from|start|starts|begin)( date)?"
    r"|first( day( of leave)?)?|von|joined|erster tag|eintritt|desde|primer dia|(fecha de )?inicio",
    "last": r"(date |leave )?(to|until|till|end|ends|finish|through)( date)?"
    r"|last( day( of leave)?)?|bis|letzter tag|austritt|hasta|ultimo dia|(fecha (de )?)?fin",
    "back": r"(date of )?(return|returns|back)( to work| on)?( date)?",
    "days": r"((no|number) of |total )?days|duration|length|tage|dias",
    "what": r"(leave |request |absence )?(type|kind|code|category)|(type|kind) of \w+|leave|absence"
    r"|request(ed)?|wish|wants?|preference|on off|art|abwesenheit(sart)?|wunsch|tipo|ausencia",
    "shift": r"(requested |preferred )?(shift|duty)( code| type)?|dienst|turno",
    "weight": r"weight|priority|importance|gewicht|prioritat|peso|prioridad",
    "note": r"notes?|comments?|remarks?|reason|notiz|bemerkung(en)?|notas?|observaciones|motivo",
    "status": r"status|approved|approval|estado",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADINGS.items()}

_KEY_WORDS = {
    "given": [{"first", "name"}, {"given", "name"}, {"forename"}],
    "family": [{"last", "name"}, {"family", "name"}, {"surname"}],
    "name": [{"name"}, {"names"}],
    "number": [{who, what} for who in _WHO.split("|") for what in ("id", "no", "number")],
    "share": [{"fte"}, {"wte"}],
    "first": [{"start", "date"}, {"from", "date"}, {"hire", "date"}, {"date", "joining"}],
    "last": [{"end", "date"}, {"to", "date"}, {"leaving", "date"}],
    "skills": [{"skills"}, {"competencies"}],
}
"""Sets of words for each role. A heading has the role if it holds all the words of one set."""
_NOT_A_PERSONS = frozenset(
    [
        "ward",
        "unit",
        "department",
        "dept",
        "hospital",
        "shift",
        "manager",
        "supervisor",
        "team",
        "user",
        "file",
        "contact",
        "kin",
        "site",
        "facility",
        "job",
        "role",
        "position",
        "leave",
        "total",
        "phone",
        "mobile",
        "list",
        "roster",
        "rota",
    ]
)

FIRST_AND_LAST = frozenset({"first", "last"})
"""Headings that stand for names where no other heading does, and else for days."""

IGNORED = "ignored"
OF_NAMES = {"name", "given", "family"}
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
    "month": N_("Month"),
    "year": N_("Year"),
    "start": N_("Start time"),
    "end": N_("End time"),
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
_OF_ROSTER = {role: _OF_STAFF[role] for role in ("grade", "share")} | {
    "shift": N_("The shift that a tick stands for")
}
ROLES = {"roster": NAMING | _OF_ROSTER, "staff": NAMING | _OF_STAFF, "leave": NAMING | _OF_LEAVE}
"""The columns that each kind of sheet can have, and what they are called."""


@functools.lru_cache(4096)
def role_of_heading(heading: str) -> str:
    """The role that a heading gives its column: by the whole heading, or else by its words."""
    if heading == "%":
        return "share"
    words = plain(re.sub(r"\(.*\)", "", heading[:60]).replace("#", " no" * (heading != "#")))
    parted = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:60]))
    halves = [plain(half) for half in re.split(r"[/\n(]", heading[:60])]
    for text in (
        words,
        parted,
        *(halves if len(halves) == 2 and min(map(len, halves)) > 1 else ()),
    ):
        if role := next((role for role, known in _PATTERNS.items() if known.fullmatch(text)), ""):
            return role
    found = set(parted.split())
    is_of_something_else = len(found) > 5 or found & _NOT_A_PERSONS
    keyed = (role for role, keys in _KEY_WORDS.items() if any(key <= found for key in keys))
    return IGNORED if is_of_something_else else next(keyed, IGNORED)


def is_numbering(values: Sequence[str]) -> bool:
    """Whether values only count the rows (1, 2, 3, perhaps afresh in each group), not the staff."""
    numbers = [value.rstrip(".") for value in values if value.rstrip(".").isdecimal()]
    steps = (int(b) in (1, int(a) + 1) for a, b in pairwise(numbers))
    return numbers[:1] == ["1"] and all(steps) and (len(numbers) == 1 or "2" in numbers)


def usual_roles(headings: dict[int, str], values: dict[int, list[str]]) -> dict[int, str]:
    """Each column's likely role, by position. `values` are its cells that are not blank."""
    roles = {position: role_of_heading(heading) for position, heading in headings.items()}
    names = [position for position, role in roles.items() if role == "name"]
    for position, role in roles.items():
        has_digits = [any(map(str.isdigit, value)) for value in values[position]]
        if role == "grade" and set(map(plain, values[position])) & {"mr", "mrs", "ms", "miss"}:
            roles[position] = IGNORED
        elif role == "name" and len(names) > 1 and 2 * sum(has_digits) > len(has_digits):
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
        marked: Mapping[int, str],
    ) -> None:
        """Give each column its role: a `marked` one, else a chosen one, else the `usual` one."""
        self.table, self.all = table, []
        self.at: dict[str, int] = {}
        allowed, uses = {*allowed, IGNORED}, Counter(map(plain, headings.values()))
        taken = set(marked.values()) - {"skill"}
        taken |= OF_NAMES if taken & OF_NAMES else set()
        for position, heading in sorted((dict.fromkeys(marked, "") | headings).items()):
            letters = (
                f"Row {position + 1}" if table.is_turned else f"Column {column_letters(position)}"
            )
            key = plain(heading) if plain(heading) and uses[plain(heading)] == 1 else letters
            found = usual[position] if usual.get(position) in allowed else IGNORED
            role = chosen if (chosen := options.role_of(key)) in allowed else found
            if marked.get(position) in allowed:
                role = chosen = marked[position]
            elif role in taken:
                role = IGNORED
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
    def roles(self) -> dict[int, str]:
        return {column.position: column.role for column in self.all if column.role != IGNORED}

    @property
    def naming(self) -> list[int]:
        """The positions that say who a row is about, the name's first."""
        roles = ["name"] if "name" in self.at else ["given", "family"]
        return [self.at[role] for role in (*roles, "number") if role in self.at]

    def text(self, row: int, role: str) -> str:
        """The text in a row's cell for this role; empty for "n/a" and the like."""
        if role not in self.at or self.table.raw(row, self.at[role]).casefold() in NOT_GIVEN:
            return ""
        return self.table.text(row, self.at[role])

    def person(self, row: int) -> SheetPerson:
        halves = (self.text(row, role) for role in ("given", "family"))
        name = (
            self.text(row, "name") if "name" in self.at else " ".join(dict.fromkeys(halves)).strip()
        )
        number = self.text(row, "number")
        # A heading that is merged across both columns.
        is_copy = number == name and (row, max(self.naming)) in self.table.copies
        return SheetPerson(name, "" if is_copy else number, self.table.address(row, self.naming[0]))

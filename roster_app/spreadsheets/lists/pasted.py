"""A staff list that was typed or pasted, with headings or without, in any order.

It is looked over before it is stored, so nothing is refused: what is not understood is kept aside.
"""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import weekdays_of
from roster_app.spreadsheets.columns import (
    IGNORED,
    NAMING,
    is_numbering,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.lists.job_titles import level_of, usual_spelling
from roster_app.spreadsheets.lists.staff import share_in
from roster_app.spreadsheets.words import is_a, likeness_to_a_name, plain

_HEADINGS_WITHIN, _LONGEST_LINE = 5, 1000
_QUOTED_CELL = re.compile(r'(?<![^\t\n])"[^"\t]*"(?![^\t\n])')
_BULLET = re.compile(r"^ *(?:\d{1,3}[.)]|[-*•·]) +")
_DECIMAL_COMMA = re.compile(r"(?<![^\s;(])([01]|\d\d(?=,5(?!\d))),(\d\d?)(?![\d.%])")
_BETWEEN_PIECES = re.compile(r"[,;()<>]|: | [-–—/] |  +")
_EMAIL = re.compile(r"(?:mailto:)?(\S+@\S+)")
_EMAIL_HEADING = re.compile(r"(.* )?(e ?mail|mail|correo)( .*)?")
_NUMBER = re.compile(r"#?((?:[A-Za-z]{1,4}-?)?\d{3,}[A-Za-z]?)")
_HOURS = re.compile(
    r"(\d\d?(?:[.,]\d+)?) ?(h|hrs?|hours|std)?(?: ?(?:/|a|per) ?(?:wk|week))?", re.I
)
_FULL_TIME = re.compile(r"full ?time|ft|vollzeit|jornada completa")
_ABBREVIATION = re.compile(r"[A-Z]{2,5}")
_TITLE = re.compile(r".*\b(staff list|staffing|roster|rota|establishment)\b.*")
_ARRANGEMENTS = {
    "nights_only": re.compile(
        r"(permanent |perm |only )?nights( only)?|night only"
        r"|nur nachte|nur nachtdienst|dauernacht(wache)?|solo (de )?noches?|noches fijas"
    ),
    "no_nights": re.compile(r"no nights?|days only|keine nachte|kein nachtdienst|sin noches"),
    "office_hours": re.compile(r"office( hours| days)?|burodienst|horario de oficina"),
}
_NEVER_ON = re.compile(r"(?:not|no|never|nicht|nie|nunca)(?: on| am| los)? (.+)")
_AND = {"and", "or", "und", "oder", "y", "ni"}
_SUPERNUMERARY = re.compile(r"supernumerary|supernum|uberzahlig|supernumerari[oa]")
_IN_CHARGE = re.compile(
    r"(nurse |can be )?in charge|nic|takes charge|schichtleitung|responsable de turno"
)


@dataclass
class PastedPerson:
    """A person read from one pasted line. What the line does not say is empty."""

    line: str
    name: str = ""
    number: str = ""
    grade: str = ""
    share: float | None = None
    contract: str = ""
    skills: list[str] = field(default_factory=list)
    arrangements: list[str] = field(default_factory=list)
    never_on: set[int] = field(default_factory=set)
    """Weekdays, with Monday as 0."""
    is_supernumerary: bool = False
    email: str = ""
    unused: list[str] = field(default_factory=list)


@dataclass
class PastedList:
    """The reader of a pasted list. Give it what the ward knows, and `read` fills in the rest."""

    grades: list[str]
    skills: list[str]
    contracts: list[str]
    in_charge: str
    """The name of the skill for being in charge."""
    weekly_hours: float | None
    """The weekly hours of full time. Without them, hours are not understood."""
    people: list[PastedPerson] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """Lines that were taken for titles, headings of groups or totals."""
    unused_columns: list[str] = field(default_factory=list)
    has_hours: bool = False
    """Whether any share was worked out from weekly hours."""

    def read(self, text: str) -> None:
        text = "\n".join(text.replace("\x00", "").replace("\ufeff", "").splitlines())
        text = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "; "), text)
        lines = [line[:_LONGEST_LINE] for line in text.split("\n") if plain(line[:_LONGEST_LINE])]
        rows = list(map(_cells, lines))
        top = next((n for n, row in enumerate(rows[:_HEADINGS_WITHIN]) if _are_headings(row)), -1)
        headings, body = rows[top] if top >= 0 else [], rows[top + 1 :]
        self.skipped += (line.strip() for line in lines[: max(top, 0)])
        roles = self._roles(headings, body) if len(headings) > 1 else []
        if not roles and body[1:] and is_numbering([row[0] for row in body]):
            body = [row[row[0].isdecimal() :] for row in body]
        group_grade = ""
        for line, cells in zip(lines[top + 1 :], body, strict=True):
            person, filled = PastedPerson(" ".join(line.split())), list(filter(None, cells))
            if cells == headings or not filled:
                continue
            if _is_no_person(filled) or (len(filled) == 1 and self._grade_of_group(filled[0])):
                self.skipped.append(person.line)
                group_grade = self._grade_of_group(filled[0])
                continue
            if roles and not any(cells[len(roles) :]) and (cells[1:] or roles[0] == "name"):
                self._read_columns(person, cells, roles, headings)
            else:
                self._read_pieces(person, filled, " " if "\t" in line else ", ")
            person.grade = self._grade(person.grade or group_grade)
            self.people.append(person)

    def _roles(self, headings: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
        values = {n: [r[n] for r in body if r[n:] and r[n]] for n in range(len(headings))}
        roles = usual_roles(dict(enumerate(headings)), values)
        for n, heading in enumerate(headings):
            marks = {text.casefold() for text in values[n]}
            if is_a(_EMAIL_HEADING, heading):
                roles[n] = "email"
            elif (
                roles[n] == IGNORED
                and heading
                and marks & words.YES
                and marks <= words.YES | words.NO
            ):
                roles[n] = "tick"
            elif roles[n] == "note":
                continue
            elif roles[n] not in (
                *NAMING,
                "grade",
                "senior",
                "share",
                "hours",
                "skills",
                "contract",
            ):
                roles[n] = IGNORED if heading else "note"
                self.unused_columns += [heading] if heading and values[n] else []
        return list(roles.values())

    def _read_columns(
        self,
        person: PastedPerson,
        cells: Sequence[str],
        roles: Sequence[str],
        headings: Sequence[str],
    ) -> None:
        halves = {"given": "", "family": ""}
        for text, role, heading in zip(cells, roles, headings, strict=False):
            if not text or text.casefold() in words.NOT_GIVEN or role == IGNORED:
                continue
            if role in halves:
                halves[role] = text
            elif role == "name" and re.search("[(<]", text):
                self._read_pieces(person, [text], ", ")
            elif role in ("name", "number", "email"):
                setattr(person, role, getattr(person, role) or text)
            elif role == "grade":
                is_a_band = text[0].isdecimal() and "band" in plain(heading)
                person.grade = person.grade or (f"Band {text}" if is_a_band else text)
            elif role == "share" and share_in(text):
                person.share = share_in(text)
            elif role == "hours" and (hours := _HOURS.fullmatch(text)) and _figure(hours[1]) > 2:
                person.share = person.share or self._share_of_hours(hours[1])
                person.unused += [] if person.share else [text]
            elif role in ("senior", "tick"):
                if text.casefold() in words.YES and not self._take(person, heading):
                    person.skills += [self._skill(heading)] if role == "tick" else []
            elif role == "skills":
                names = filter(plain, re.split(r"[,;/|+]", text))
                person.skills += (
                    self._skill(n) for n in names if plain(n) not in ("none", "senior")
                )
            else:
                pieces = [text] if not re.search("[,;] ", text) else re.split("[,;] ", text)
                person.unused += (piece for piece in pieces if not self._take(person, piece))
        person.name = person.name or " ".join(filter(None, halves.values()))

    def _read_pieces(self, person: PastedPerson, cells: Sequence[str], between: str) -> None:
        """Read a line without headings: details by their looks, the first other piece as name."""
        follows_name = False
        for cell in cells:
            pieces = _BETWEEN_PIECES.split(_DECIMAL_COMMA.sub(r"\1.\2", cell))
            for number, piece in enumerate(filter(None, map(str.strip, pieces))):
                # "Sen" and "Ain" are surnames as well as titles.
                may_be_a_name = (
                    not person.name and piece.istitle() and piece.isalpha() and len(piece) < 4
                )
                if piece.casefold() in words.NOT_GIVEN or (
                    not may_be_a_name and self._take(person, piece)
                ):
                    follows_name = False
                    continue
                rest = self._peel(person, piece)
                if not person.name and any(map(str.isalpha, rest)):
                    person.name, follows_name = rest, rest == piece
                    continue
                if follows_name and _completes(person.name, rest):
                    person.name += f"{', ' if number else between}{rest}"
                elif _ABBREVIATION.fullmatch(rest):
                    person.skills.append(self._skill(rest))
                elif not self._take(person, rest):
                    person.unused.append(rest)
                follows_name = False

    def _peel(self, person: PastedPerson, text: str) -> str:
        """Takes details off the end of "Ann Lee band 5 80%", and returns what is left."""
        parts = text.split()
        for start in range(max(1, len(parts) - 3), len(parts)):
            tail = " ".join(parts[start:])
            is_a_detail = not (tail.isalpha() and tail.istitle()) and not (
                tail.isdecimal() and len(tail) < 4
            )
            if is_a_detail and self._take(person, tail):
                return self._peel(person, " ".join(parts[:start]))
        return text

    def _take(self, person: PastedPerson, text: str) -> bool:
        """Gives the person the detail that the text is, if it is one that they do not have yet."""
        arrangement = next((k for k, known in _ARRANGEMENTS.items() if is_a(known, text)), "")
        if (email := _EMAIL.fullmatch(text)) and not person.email:
            person.email = email[1]
        elif person.share is None and (share := self._share(text)):
            person.share = share
        elif not person.grade and _among(text, self.grades):
            person.grade = text
        elif _among(text, self.skills) or is_a(_IN_CHARGE, text):
            person.skills.append(self._skill(text))
        elif not person.contract and (contract := _among(text, self.contracts)):
            person.contract = contract
        elif not person.number and (number := _NUMBER.fullmatch(text)):
            person.number = number[1]
        elif not person.grade and level_of(text):
            person.grade = text
        elif arrangement:
            person.arrangements.append(arrangement)
        elif is_a(_SUPERNUMERARY, text):
            person.is_supernumerary = True
        elif weekdays := _weekdays_refused(text):
            person.never_on |= weekdays
        else:
            return bool(person.share and plain(text) in ("part time", "pt"))
        return True

    def _share(self, text: str) -> float | None:
        """The share of full time in a text. A bare 30 or 37.5 is hours, and 50 or 80 per cent."""
        if is_a(_FULL_TIME, text):
            return 1
        if (hours := _HOURS.fullmatch(text)) and (hours[2] or 10 <= _figure(hours[1]) < 50):
            return self._share_of_hours(hours[1])
        is_a_number = (
            text.isdecimal() and (text[0] == "0" or text == "2" or len(text) > 2) and text != "100"
        )
        return None if is_a_number else share_in(text)

    def _share_of_hours(self, hours: str) -> float | None:
        full, self.has_hours = self.weekly_hours, True
        return share_in(f"{100 * _figure(hours) / full:.2f}%") if full else None

    def _grade(self, title: str) -> str:
        name = usual_spelling(title, self.grades)[:100] if title else ""
        self.grades += [name] if name and name not in self.grades else []
        return name

    def _skill(self, text: str) -> str:
        name = (
            self.in_charge if is_a(_IN_CHARGE, text) else re.sub("[/|+]", "-", text.strip())[:100]
        )
        self.skills += [] if _among(name, self.skills) else [name]
        return _among(name, self.skills)

    def _grade_of_group(self, heading: str) -> str:
        """The grade that a line such as "Assistants:" gives to those below it, if any."""
        text = heading.rstrip(": ")
        titles = (text, text.removesuffix("s"), text.removesuffix("S"))
        return next(
            (title for title in titles if _among(title, self.grades) or level_of(title)), ""
        )


def _weekdays_refused(text: str) -> set[int]:
    """The weekdays in a text such as "not Wednesdays or Fridays", if it holds nothing else."""
    refusal = _NEVER_ON.fullmatch(plain(text))
    names = [word for word in refusal[1].split() if word not in _AND] if refusal else []
    days = [weekdays_of(name) or weekdays_of(name.removesuffix("s")) for name in names]
    is_clear = all(len(day) == 1 for day in days) and all(len(name) > 2 for name in names)
    return {min(day) for day in days} if is_clear else set()


def _cells(line: str) -> list[str]:
    delimiter = next((sign for sign in "\t;|" if sign in line), ",")
    line = _BULLET.sub("", line.replace("\u00a0", " "))
    if delimiter == ",":
        line = _DECIMAL_COMMA.sub(r"\1.\2", line)
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [""])
    return [cell.strip() for cell in cells] or [""]


def _are_headings(cells: Sequence[str]) -> bool:
    texts = list(filter(None, cells))
    roles = ["email" if is_a(_EMAIL_HEADING, text) else role_of_heading(text) for text in texts]
    if not set(NAMING) & set(roles) or any("@" in text or words.is_figure(text) for text in texts):
        return False
    return roles[0] in NAMING or 2 * roles.count(IGNORED) < len(roles)


def _is_no_person(cells: Sequence[str]) -> bool:
    first, *rest = cells
    if is_a(words.TOTALS, first) and not is_a(words.SURNAME_TOO, first):
        return all(map(words.is_figure, rest))
    is_a_title = any(is_a(kind, first) for kind in (words.SECTION, words.REMARK, _TITLE))
    return not rest and (
        first.endswith(":") or (is_a_title and likeness_to_a_name(first) < 1) or is_a(_TITLE, first)
    )


def _completes(name: str, more: str) -> bool:
    """Whether the two are halves of one name, as in "Lee, Ann" or "van Dam, Eva"."""
    is_half = " " not in name or name[0].islower() or name.isupper()
    return (
        is_half and more[0].isupper() and (likeness_to_a_name(more) >= 0.5 or len(plain(more)) == 1)
    )


def _among(text: str, names: Iterable[str]) -> str:
    wanted = plain(text) or text
    return next((name for name in names if (plain(name) or name) == wanted), "")


def _figure(text: str) -> float:
    return float(text.replace(",", "."))

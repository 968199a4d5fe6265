"""Which of the ward's nurses a sheet means. A near match is offered, never assumed."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from rapidfuzz import fuzz, process

from roster_app.i18n import _
from roster_app.models import Nurse, Ward
from roster_app.services.errors import Refused
from roster_app.services.importing.prompts import LEAVE_OUT, Prompts, Topic
from roster_app.services.staff import grades, posts
from roster_app.services.staff.terms import TermValues
from roster_app.spreadsheets.parsed import SheetPerson
from roster_app.spreadsheets.words import plain
from solver.i18n import format_date
from solver.problem import MAX_NURSES

NEW = "new"
_LEAST_LIKENESS = 75
_MOST_OPTIONS = 20_000
"""The most options on one page. Beyond it, each name is offered only its near matches."""


def _given_first(name: str) -> str:
    surname, comma, given = name.partition(",")
    return f"{given.strip()} {surname.strip()}" if comma and "," not in given else name


def name_key(name: str) -> str:
    """A key to match names by, which is the same for "LEE, Ann" and "Ann Lee"."""
    text = unicodedata.normalize("NFKC", _given_first(name)).casefold().replace("’", "'")
    return " ".join(text.split())


def export_names(nurses: Sequence[tuple[int, str, str]]) -> list[str]:
    """Label (id, name, number) for an export, adding the id where an import could not tell."""
    uses = Counter((name_key(name), number) for _pk, name, number in nurses)
    names = Counter(name_key(name) for _pk, name, _number in nurses)
    return [
        name
        if names[name_key(name)] == 1 or (number and uses[name_key(name), number] == 1)
        else f"{name} #{pk}"
        for pk, name, number in nurses
    ]


def _same_number(one: str, other: str) -> bool:
    """Whether staff numbers match, apart from leading zeros, which a spreadsheet program drops."""
    return one.casefold().lstrip("0") == other.casefold().lstrip("0")


class NurseIndex:
    """The ward's nurses, looked up by name and by staff number."""

    def __init__(self, ward: Ward) -> None:
        self.ward, self.nurses = ward, {nurse.pk: nurse for nurse in ward.nurses.all()}
        self._by_name: dict[str, list[Nurse]] = defaultdict(list)
        self._by_number: dict[str, list[Nurse]] = defaultdict(list)
        for nurse in self.nurses.values():
            for name in (nurse.name, f"{nurse.name} #{nurse.pk}"):
                self._by_name[name_key(name)].append(nurse)
            if nurse.staff_number:
                self._by_number[nurse.staff_number.casefold().lstrip("0")].append(nurse)
        self._plain = {pk: plain(nurse.name) for pk, nurse in self.nurses.items()}

    def has(self, name: str) -> bool:
        return name_key(name) in self._by_name

    def _numbered(self, number: str) -> list[Nurse]:
        return self._by_number.get(number.casefold().lstrip("0"), []) if number else []

    def sure_match(self, person: SheetPerson) -> Nurse | None:
        """The one nurse whose name and number both agree, as far as both are known."""
        found = self._by_name.get(name_key(person.name), [])
        if not found and not (person.name and person.number):
            label = person.label.casefold()
            found = [n for n in self._numbered(label) if n.staff_number.casefold() == label]
        elif person.number:
            with_number = [
                n for n in found if n.staff_number and _same_number(n.staff_number, person.number)
            ]
            without = (
                [] if self._numbered(person.number) else [n for n in found if not n.staff_number]
            )
            found = with_number or without
        if len(found) > 1 and person.number:
            found = [nurse for nurse in found if nurse.staff_number == person.number]
        return found[0] if len(found) == 1 else None

    def near_matches(self, person: SheetPerson) -> list[Nurse]:
        name = plain(_given_first(re.sub(r" #\d+$", "", person.name)))
        alike = process.extract(
            name, self._plain, scorer=fuzz.token_set_ratio, score_cutoff=_LEAST_LIKENESS, limit=4
        )
        found = [*self._numbered(person.number), *(self.nurses[pk] for *_match, pk in alike)]
        return list(dict.fromkeys([*self._by_name.get(name_key(person.name), []), *found]))


class Matches:
    """Matches each person of a sheet to a nurse, an unsaved new one, or None to leave out."""

    def __init__(
        self,
        index: NurseIndex,
        people: Sequence[SheetPerson],
        prompts: Prompts,
        *,
        is_staff_list: bool,
    ) -> None:
        self.index, self.prompts = index, prompts
        self._new: dict[str, Nurse] = {}
        sure = [index.sure_match(person) for person in people]
        claims = Counter(sure)
        self.nurses = [nurse if claims[nurse] == 1 else None for nurse in sure]
        unsure = [at for at, nurse in enumerate(self.nurses) if nurse is None]
        self._taken = set(self.nurses)
        self._free = [nurse for nurse in index.nurses.values() if nurse not in self._taken]
        if len(unsure) * len(self._free) > _MOST_OPTIONS:
            self._free = []
        near = {at: index.near_matches(people[at]) for at in unsure}
        self._usual = NEW if is_staff_list else self._for_strangers(near)
        seen: Counter[str] = Counter()
        for at in unsure:
            subject = f"{name_key(people[at].name)}/{people[at].number}"
            seen[subject] += 1
            self.nurses[at] = self._ask(people[at], f"{subject}/{seen[subject]}", near[at])

    def _for_strangers(self, near: dict[int, list[Nurse]]) -> str:
        if sum(not found for found in near.values()) < 3:
            return ""
        options = [
            ("", _("Ask about each")),
            (NEW, _("Add them as new nurses")),
            (LEAVE_OUT, _("Leave them out")),
        ]
        label = _("All names that are like nobody on the ward")
        return self.prompts.ask(Topic.NAMES, "", label, options, remember=False)

    def _ask(self, person: SheetPerson, subject: str, near: list[Nurse]) -> Nurse | None:
        earlier = self.prompts.answer(Topic.NAMES, subject)
        chosen = [nurse for pk, nurse in self.index.nurses.items() if str(pk) == earlier]
        options = [(str(n.pk), _label(n)) for n in dict.fromkeys([*near, *chosen])]
        options += [(NEW, _("A new nurse")), (LEAVE_OUT, _("Leave this person out"))]
        options += [(str(n.pk), _label(n)) for n in self._free if n not in near and n not in chosen]
        likely = [nurse for nurse in near if nurse not in self._taken or person.number]
        answer = self.prompts.ask(
            Topic.NAMES,
            subject,
            _("%(name)s, in %(cell)s", name=person.label, cell=person.cell),
            options,
            default="" if likely else self._usual,
            hint=_("Is this %(nurse)s?", nurse=_label(likely[0])) if likely else "",
        )
        if answer == NEW:
            name = person.name or person.number
            if max(len(name), len(person.number)) > 100:
                raise Refused(
                    _("%(cell)s: a name or number has at most 100 letters.", cell=person.cell)
                )
            self._new[subject] = Nurse(ward=self.index.ward, name=name, staff_number=person.number)
            return self._new[subject]
        return self.index.nurses[int(answer)] if answer.isdecimal() else None

    @property
    def new(self) -> list[Nurse]:
        return list(self._new.values())

    def check_distinct(self, people: Iterable[SheetPerson]) -> None:
        first: dict[int, SheetPerson] = {}
        for person, nurse in zip(people, self.nurses, strict=True):
            if nurse and (other := first.setdefault(id(nurse), person)) is not person:
                raise Refused(
                    _(
                        "%(one)s and %(other)s cannot both be %(nurse)s.",
                        one=other.cell,
                        other=person.cell,
                        nurse=nurse,
                    )
                )

    def check_numbers(self) -> None:
        staying = [n for n in (*self.index.nurses.values(), *self.new) if not n.last_day]
        if len(staying) > MAX_NURSES:
            raise Refused(_("A ward has at most %(limit)s nurses.", limit=MAX_NURSES))
        holders: dict[str, Nurse] = {}
        for nurse in (nurse for nurse in staying if nurse.staff_number):
            if (other := holders.setdefault(nurse.staff_number, nurse)) is not nurse:
                raise Refused(
                    _(
                        "%(one)s and %(other)s cannot both have the number %(number)s.",
                        one=other,
                        other=nurse,
                        number=nurse.staff_number,
                    )
                )

    def store_new(self) -> None:
        if self._new:
            usual = self.index.ward.contracts.first()
            usual = usual or self.index.ward.contracts.create(name=_("Standard"))
            values = TermValues(grades.usual_grade(senior=False).pk, usual.pk)
            posts.hire(self.new, [values] * len(self.new))
        for subject, nurse in self._new.items():
            self.prompts.settle(Topic.NAMES, subject, str(nurse.pk))


def _label(nurse: Nurse) -> str:
    number = f" ({nurse.staff_number})" * bool(nurse.staff_number)
    if not nurse.last_day:
        return f"{nurse}{number}"
    last = format_date(nurse.last_day, "yMMMd")
    return _("%(nurse)s, until %(date)s", nurse=f"{nurse}{number}", date=last)

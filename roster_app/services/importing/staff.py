"""A staff list. It adds nurses and updates those it knows; it removes nobody, and no skill."""

from collections.abc import Iterator
from typing import Any

from roster_app.i18n import _, ngettext
from roster_app.models import Nurse, Seniority, Skill, User
from roster_app.services.errors import Refused
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.names import NEW
from roster_app.services.importing.prompts import LEAVE_OUT, Topic
from roster_app.spreadsheets.parsed import StaffRow
from solver.i18n import format_date, format_number

_FIELDS = ("staff_number", "seniority", "share", "contract_id", "first_day", "last_day")
_FULL_TIME_HOURS = {35, 36, 37, 37.5, 38, 38.5, 39, 40, 42, 45, 48}


class StaffImporter(Importer):
    def __init__(self, context: ImportContext) -> None:
        people = [row.person for row in context.parsed.staff]
        super().__init__(context, people, is_staff_list=True)
        self.matches.check_distinct(people)
        self.skills = {skill.name.casefold(): skill for skill in self.ward.skills.all()}
        self.contracts = {contract.pk: contract.name for contract in self.ward.contracts.all()}
        self.new_skills: dict[str, Skill] = {}
        self.gained: list[tuple[Nurse, Skill]] = []
        self.updated: list[Nurse] = []
        self.headings = [
            _("Staff number"),
            _("Seniority"),
            _("Share of full time"),
            _("Skills"),
            _("Contract"),
            _("First day"),
            _("Last day"),
        ]
        self.rows, self.leavers = [], 0
        held = {
            pair
            for field in ("skills", "secondary_skills")
            for pair in self.ward.nurses.values_list("pk", field)
        }
        for row, nurse in zip(self.parsed.staff, self.matches.nurses, strict=True):
            self.rows.append((row.person, nurse, self._apply(row, nurse, held) if nurse else []))
        self.matches.check_numbers()
        self.changes += self._sentences()

    def _sentences(self) -> Iterator[str]:
        if count := len(self.updated):
            yield ngettext("Updates %(count)s nurse", "Updates %(count)s nurses", count)
        if count := self.leavers:
            yield ngettext(
                "Sets a last day for %(count)s nurse", "Sets a last day for %(count)s nurses", count
            )
        if count := len(self.new_skills):
            yield ngettext(
                "Adds %(count)s skill to the ward", "Adds %(count)s skills to the ward", count
            )

    def _apply(self, row: StaffRow, nurse: Nurse, held: set[Any]) -> list[tuple[str, str]]:
        """Changes the nurse, unsaved, and returns their line of the preview."""
        before = [getattr(nurse, field) for field in _FIELDS]
        # A spreadsheet program may have dropped the zeros that the ward has.
        keeps_number = nurse.staff_number.lstrip("0") == row.person.number
        number = "" if keeps_number else row.person.number
        given = (
            number,
            self._seniority(row),
            self._share(row),
            self._contract(row),
            row.first_day,
            row.last_day,
        )
        for field, value in zip(_FIELDS, given, strict=True):
            if value:
                setattr(nurse, field, value)
        if len(nurse.staff_number) > 100:
            raise Refused(
                _("%(cell)s: a staff number has at most 100 letters.", cell=row.person.cell)
            )
        if nurse.first_day and nurse.last_day and nurse.last_day < nurse.first_day:
            raise Refused(
                _("%(cell)s: the last day would be before the first.", cell=row.person.cell)
            )
        skills = [skill for name in row.skills if (skill := self._skill(name, row))]
        gained = [s for s in skills if not (nurse.pk and s.pk and (nurse.pk, s.pk) in held)]
        self.gained += [(nurse, skill) for skill in gained]
        differs = [old != getattr(nurse, field) for old, field in zip(before, _FIELDS, strict=True)]
        self.leavers += differs[5]
        if nurse.pk and (gained or any(differs)):
            self.updated.append(nurse)
        shown = [
            (nurse.staff_number, differs[0]),
            (nurse.get_seniority_display(), differs[1]),
            (_("%(percent)s%%", percent=100 * nurse.share), differs[2]),
            (", ".join(skill.name for skill in skills), bool(gained)),
            (
                self.contracts.get(nurse.contract_id) or next(iter(self.contracts.values()), ""),
                differs[3],
            ),
            (format_date(nurse.first_day, "yMMMd") if nurse.first_day else "", differs[4]),
            (format_date(nurse.last_day, "yMMMd") if nurse.last_day else "", differs[5]),
        ]
        return [(text, "differs" * bool(nurse.pk and changed)) for text, changed in shown]

    def _seniority(self, row: StaffRow) -> str:
        if row.senior is not None:
            return Seniority.SENIOR if row.senior else Seniority.JUNIOR
        grade = row.grade
        return grade and self.prompts.ask(Topic.GRADES, grade.casefold(), grade, Seniority.choices)

    def _share(self, row: StaffRow) -> float | None:
        if row.share or not row.hours:
            return row.share
        most = max(other.hours or 0 for other in self.parsed.staff)
        earlier = self.prompts.answer(Topic.HOURS, "")
        hours = {f"{number:g}" for number in (*_FULL_TIME_HOURS, most)}
        hours |= {f"{2 * number:g}" for number in _FULL_TIME_HOURS if most > 50 or earlier}
        options = [(text, format_number(float(text))) for text in sorted(hours, key=float)]
        if not (
            full := self.prompts.ask(Topic.HOURS, "", _("How many hours are full time?"), options)
        ):
            return None
        if not 0.05 <= (share := round(row.hours / float(full), 6)) <= 2:
            raise Refused(
                ngettext(
                    "%(cell)s: %(count)s hour is not 5%% to 200%% of full time.",
                    "%(cell)s: %(count)s hours are not 5%% to 200%% of full time.",
                    row.hours,
                    cell=row.person.cell,
                )
            )
        return share

    def _contract(self, row: StaffRow) -> int | None:
        for pk, name in self.contracts.items():
            if name.casefold() == row.contract.casefold():
                return pk
        options = [(str(pk), name) for pk, name in self.contracts.items()]
        if not row.contract or not options:
            return None
        only = options[0][0] if len(options) == 1 else ""
        answer = self.prompts.ask(
            Topic.CONTRACTS, row.contract.casefold(), row.contract, options, default=only
        )
        return int(answer) if answer else None

    def _skill(self, name: str, row: StaffRow) -> Skill | None:
        if known := self.skills.get(name.casefold()):
            return known
        options: list[tuple[str, str]] = [(NEW, _("A new skill")), (LEAVE_OUT, _("Leave it out"))]
        options += [
            (f"as:{key}", skill.name) for key, skill in self.skills.items() if key != "senior"
        ]
        answer = self.prompts.ask(Topic.SKILLS, name.casefold(), name, options, default=NEW)
        if answer != NEW:
            return self.skills.get(answer.removeprefix("as:"))
        name = name.replace("/", "-").replace("+", "-").replace("|", "-")[:100]
        return self.skills.get(name.casefold()) or self.new_skills.setdefault(
            name.casefold(), Skill(ward=self.ward, name=name)
        )

    def store(self, user: User) -> None:
        Skill.objects.bulk_create(self.new_skills.values())
        Nurse.objects.bulk_update(self.updated, _FIELDS, batch_size=100)
        holding = Nurse.skills.through
        holding.objects.bulk_create(
            (holding(nurse_id=nurse.pk, skill_id=skill.pk) for nurse, skill in self.gained),
            ignore_conflicts=True,
        )

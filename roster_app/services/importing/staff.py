"""Importing a staff list. It adds nurses and updates known ones, but removes no nurse or skill."""

import copy
import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.models import Grade, Nurse, Seniority, Skill, User
from roster_app.models.people import ALWAYS
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import present_terms, skills_on
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.names import NEW
from roster_app.services.importing.prompts import LEAVE_OUT, Topic
from roster_app.services.policy.people import Action
from roster_app.services.staff import grades, posts, terms
from roster_app.spreadsheets import words
from roster_app.spreadsheets.parsed import StaffRow
from roster_app.spreadsheets.words import plain
from solver.i18n import format_date, format_number, join_parts

_NEW_SENIOR, _NEW_JUNIOR = "new-senior", "new-junior"
_OF_SENIORITY = {"senior", "junior", "sr", "jr", "snr", "jnr", "non", "not", *words.YES, *words.NO}
_POST_FIELDS = ("staff_number", "first_day", "last_day")
_FULL_TIME_HOURS = {35, 36, 37, 37.5, 38, 38.5, 39, 40, 42, 45, 48}


class NewGrade(NamedTuple):
    """A grade that the hospital does not have yet, as the sheet writes it."""

    name: str
    is_senior: bool

    def __str__(self) -> str:
        return self.name


class Update(NamedTuple):
    nurse: Nurse
    before: Nurse
    terms: dict[str, Any]
    """The changed fields of `TermValues`. The grade may be only a seniority."""
    skills: list[Skill]
    """The skills that the nurse gains."""


class StaffImporter(Importer):
    def __init__(self, context: ImportContext) -> None:
        people = [row.person for row in context.parsed.staff]
        super().__init__(context, people, is_staff_list=True)
        self.matches.check_distinct(people)
        self.skills = {skill.name.casefold(): skill for skill in self.ward.skills.all()}
        self.contracts = {contract.pk: contract.name for contract in self.ward.contracts.all()}
        self.new_skills: dict[str, Skill] = {}
        self.new_grades: dict[str, NewGrade] = {}
        self._seniorities: dict[str, set[bool | None]] = defaultdict(set)
        for row in self.parsed.staff:
            self._seniorities[row.grade.casefold()].add(row.senior)
        self.updates: list[Update] = []
        self.headings = [
            _("Staff number"),
            _("Grade"),
            _("Share of full time"),
            _("Skills"),
            _("Contract"),
            _("First day"),
            _("Last day"),
        ]
        self.rows, self.leavers = [], 0
        self.grades = {grade.pk: grade for grade in Grade.objects.all()}
        self.terms = present_terms(self.matches.index.nurses.values(), self.ward.today)
        self.held = skills_on(self.ward, self.terms.values())
        for row, nurse in zip(self.parsed.staff, self.matches.nurses, strict=True):
            is_ours = nurse and self._may(Action.CHANGE_DETAILS, nurse)
            self.rows.append(
                (row.person, nurse, self._apply(row, nurse) if nurse and is_ours else [])
            )
        self.since = self._first_day_of_changes()
        self.matches.check_numbers()
        self.changes += self._sentences()

    def _may(self, action: Action, nurse: Nurse) -> bool:
        if refusal := nurse.pk and self.policy.refusal(action, nurse):
            self.left_out[nurse] = refusal
        return not refusal

    def _sentences(self) -> Iterator[str]:
        if count := sum(bool(update.before.pk) for update in self.updates):
            yield ngettext("Updates %(count)s nurse", "Updates %(count)s nurses", count)
        if count := self.leavers:
            yield ngettext(
                "Sets a last day for %(count)s nurse", "Sets a last day for %(count)s nurses", count
            )
        if count := len(self.new_grades):
            yield ngettext(
                "Adds %(count)s grade to the hospital",
                "Adds %(count)s grades to the hospital",
                count,
            )
        if count := len(self.new_skills):
            yield ngettext(
                "Adds %(count)s skill to the ward", "Adds %(count)s skills to the ward", count
            )

    def _apply(self, row: StaffRow, nurse: Nurse) -> list[tuple[str, str]]:
        """Changes the post, unsaved, notes what else is to change, and returns its preview."""
        before = copy.copy(nurse)
        # A spreadsheet program may have dropped the zeros that the ward has.
        keeps_number = nurse.staff_number.lstrip("0") == row.person.number
        given = "" if keeps_number else row.person.number, row.first_day, row.last_day
        for field, value in zip(_POST_FIELDS, given, strict=True):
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
        now = self.terms.get(nurse.pk)
        old = (
            {"grade_id": now.grade_id, "share": now.share, "contract_id": now.contract_id}
            if now
            else {}
        )
        wanted = {"grade_id": self._grade(row, now.grade if now else None)}
        if nurse.part is None:
            wanted |= {"share": self._share(row), "contract_id": self._contract(row)}
        changes = {
            name: value for name, value in wanted.items() if value and value != old.get(name)
        }
        if changes and not self._may(Action.CHANGE_TERMS, nurse):
            changes = {}
        skills = [skill for name in row.skills if (skill := self._skill(name, row))]
        held = {skill.pk for side in self.held[now.pk] for skill in side} if now else set()
        gained = [skill for skill in skills if skill.pk not in held]
        differs = {
            field for field in _POST_FIELDS if getattr(before, field) != getattr(nurse, field)
        }
        self.leavers += "last_day" in differs
        if gained or changes or differs:
            self.updates.append(Update(nurse, before, changes, gained))
        values: dict[str, Any] = old | changes
        grade = values.get("grade_id", Seniority.JUNIOR)
        shown = {
            "staff_number": nurse.staff_number,
            "grade_id": str(
                grade
                if isinstance(grade, NewGrade)
                else self.grades.get(grade) or self._usual_name(Seniority(grade))
            ),
            "share": _("%(percent)s%%", percent=100 * values.get("share", 1)),
            "skills": join_parts(skills),
            "contract_id": self.contracts.get(values.get("contract_id", 0))
            or next(iter(self.contracts.values()), ""),
            "first_day": format_date(nurse.first_day, "yMMMd") if nurse.first_day else "",
            "last_day": format_date(nurse.last_day, "yMMMd") if nurse.last_day else "",
        }
        differs |= {*changes, *["skills"] * bool(gained)}
        return [
            (text, "differs" * bool(nurse.pk and name in differs)) for name, text in shown.items()
        ]

    def _grade(self, row: StaffRow, held: Grade | None) -> Any:
        """A grade's id, a new grade, a seniority for its usual grade, or None for no change."""
        for grade in self.grades.values():
            if grade.name.casefold() == row.grade.casefold():
                return grade.pk
        if row.senior is not None and self._names_a_grade(row):
            return self._new_grade(row.grade, is_senior=row.senior)
        if row.senior is not None:
            answer: str = Seniority.SENIOR if row.senior else Seniority.JUNIOR
        elif row.grade:
            options: list[tuple[str, str]] = [
                (_NEW_SENIOR, _("A new grade of this name, which is senior")),
                (_NEW_JUNIOR, _("A new grade of this name, which is not senior")),
                *((value, self._usual_name(value)) for value in Seniority),
            ]
            named = {name for _value, name in options}
            others = [(str(pk), g.name) for pk, g in self.grades.items() if g.name not in named]
            answer = self.prompts.ask(
                Topic.GRADES, row.grade.casefold(), row.grade, [*options, *others]
            )
        else:
            return None
        if answer in (_NEW_SENIOR, _NEW_JUNIOR):
            return self._new_grade(row.grade, is_senior=answer == _NEW_SENIOR)
        if answer.isdecimal():
            return int(answer)
        return None if held and held.seniority == answer else answer

    def _names_a_grade(self, row: StaffRow) -> bool:
        """Whether the grade says more than "senior" or "yes", and its holders agree on that."""
        says_more = set(plain(row.grade).split()) - _OF_SENIORITY
        return bool(says_more) and len(self._seniorities[row.grade.casefold()]) == 1

    def _new_grade(self, name: str, *, is_senior: bool) -> NewGrade:
        return self.new_grades.setdefault(name.casefold(), NewGrade(name[:100], is_senior))

    def _usual_name(self, seniority: Seniority) -> str:
        alike = [grade.name for grade in self.grades.values() if grade.seniority == seniority]
        return alike[-1 if seniority == Seniority.SENIOR else 0] if alike else str(seniority.label)

    def _first_day_of_changes(self) -> dt.date:
        today = terms.usual_first_day(self.ward)
        if today == ALWAYS or not any(u.before.pk and (u.terms or u.skills) for u in self.updates):
            return today
        upcoming = self.ward.rosters.filter(start__gt=today).first() or periods.next_period(
            self.ward
        )
        days = {"today": today, "next": upcoming.start, "always": ALWAYS}
        options = [
            ("today", _("From today")),
            ("next", _("From %(date)s", date=format_date(upcoming.start, "yMMMd"))),
            ("always", _("From the beginning, to correct a mistake")),
        ]
        label = _("From which day do the new grades, shares, skills and contracts hold?")
        return days[
            self.prompts.ask(Topic.CONTRACTS, "", label, options, default="today", remember=False)
        ]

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
        stored = [update.nurse for update in self.updates]
        Nurse.objects.bulk_update(stored, _POST_FIELDS, batch_size=100)
        usual: dict[object, int] = {
            kind: grades.usual_grade(senior=kind == Seniority.SENIOR).pk for kind in Seniority
        }
        new = sorted(self.new_grades.values(), key=lambda grade: (grade.is_senior, grade.name))
        added = grades.find_or_add(dict(new)) if new else {}
        usual |= {grade: added[grade.name].pk for grade in new}
        histories = terms.histories_of(nurse.person_id for nurse in stored)
        by_day: dict[dt.date, dict[int, dict[str, Any]]] = defaultdict(dict)
        for nurse, before, changed, gained in self.updates:
            if "grade_id" in changed:
                changed["grade_id"] = usual.get(changed["grade_id"], changed["grade_id"])
            if gained:
                held = terms.values_on(histories[nurse.person_id], max(self.since, self.ward.today))
                changed["skills"] = held.skills | {skill.pk for skill in gained}
            since = self.policy.earliest_change(nurse, self.since) if before.pk else ALWAYS
            by_day[since][nurse.person_id] = changed
            if before.pk:
                posts.require_change(self.policy, before, changed, since)
                self.policy.record(nurse, _("Changed by an import: %(row)s", row=nurse.describe()))
        for since, changes in by_day.items():
            terms.change_terms(changes, since, self.ward.today)
        for nurse, before, _changed, _gained in (u for u in self.updates if u.before.pk):
            if nurse.staff_number != before.staff_number:
                posts.rename(nurse.person, nurse.name, nurse.staff_number)
            posts.after_new_dates(nurse, before, user)

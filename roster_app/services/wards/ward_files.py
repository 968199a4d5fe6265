"""A whole ward from a ward file."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle
from typing import Any

from roster_app.i18n import _, ngettext
from roster_app.models import (
    Adjustment,
    ClosedDay,
    Demand,
    Grade,
    Holiday,
    Leave,
    Nurse,
    Pairing,
    Request,
    Rule,
    ShiftType,
    Skill,
    User,
    Ward,
)
from roster_app.models.wards import COLOURS, SENIOR
from roster_app.services.drafts import editing, periods
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.in_charge import named_as_in_charge
from roster_app.services.pay.ward_file import store_pay
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import compiled_rules_for
from roster_app.services.public_holidays import replace_public_holidays
from roster_app.services.staff import grades, posts, terms
from roster_app.services.staff.arrangements import OFFICE, office_letter
from roster_app.services.timesheets.records import opening_balance
from roster_app.services.wards.leave_kinds import add_first_kinds
from roster_app.services.wards.skill_names import with_one_spelling
from solver.formats import plain
from solver.problem import WEEKDAYS, Contract, Problem, Weighted
from solver.problem import Demand as DemandEntry
from solver.problem import Nurse as NurseEntry
from solver.scoring import Model

_OPENING: Any = {
    "history": True,
    "elsewhere": True,
    "balance": {"nights", "weekends", "holidays", "over_share", "festivals"},
}
_REQUEST_FIELDS = (
    "want",
    "date",
    "weekdays",
    "paid_leave",
    "first_day",
    "last_day",
    "start",
    "end",
)


@writing()
def create_ward(
    problem: Problem, user: User | None, *, with_nurses: bool = True, **settings: Any
) -> Ward:
    """Make a ward from a problem and `settings`, its fields. Any locks open the first roster."""
    model = Model(problem := with_one_spelling(problem))
    if not 7 <= problem.days <= periods.LONGEST:
        raise Refused(
            ngettext(
                "The file's period is %(count)s day; a ward's rosters have 7 to 42.",
                "The file's period is %(count)s days; a ward's rosters have 7 to 42.",
                problem.days,
            )
        )
    given = {
        "name": problem.name,
        "roster_days": problem.days,
        "time_zone": problem.time_zone or "UTC",
    } | settings
    if Ward.objects.filter(name=given["name"]).exists():
        raise Refused(_("There is a ward called “%(name)s” already.", name=given["name"]))
    ward = Ward.objects.create(
        first_start=problem.start,
        weekend=list(problem.weekend),
        week_starts=problem.week_starts,
        shifts_per_day=problem.shifts_per_day,
        **given,
    )
    with audited_change(ward, user) as log_entries:
        Holiday.objects.bulk_create(
            Holiday(ward=ward, date=d, name=_("Public holiday")) for d in set(problem.holidays)
        )
        ClosedDay.objects.bulk_create(
            ClosedDay(ward=ward, date=date) for date in set(problem.closed)
        )
        replace_public_holidays(ward)
        importer = _Importer(
            ward, problem if with_nurses else problem.model_copy(update={"nurses": ()})
        )
        nurses = importer.store()
        if problem.pay:
            store_pay(ward, problem.pay, importer.grades, user)
        log_entries.append(_("Created the ward"))
    if problem.locks:
        roster = periods.create_roster(ward, problem.start, user)
        compiled, day = compiled_rules_for(roster), model.period.day
        locks = {
            (nurses[lock.nurse].pk, day(lock.date)): editing.Contents(
                compiled.stored_cell(min(compiled.model.duties.matching(lock.shift))), True
            )
            for lock in problem.locks
        }
        editing.write(roster, {}, locks)
    return ward


class _Importer:
    def __init__(self, ward: Ward, problem: Problem) -> None:
        self.ward, self.problem = ward, problem
        names = {SENIOR, *(name for d in problem.demand for name in (d.skill, d.role) if name)}
        names.update(
            *(s.skills for s in problem.shifts),
            *(n.skills + n.secondary_skills for n in problem.nurses),
            *(
                (*(c.skills or ()), *(c.secondary_skills or ()))
                for n in problem.nurses
                for c in n.changes
            ),
        )
        roles = (demand.role for demand in problem.demand if demand.role)
        in_charge = problem.in_charge or named_as_in_charge(roles, names)
        self.skills = {
            s.name: s
            for s in Skill.objects.bulk_create(
                Skill(ward=ward, name=name, takes_charge=name in in_charge)
                for name in sorted({*names, *in_charge})
            )
        }
        self.shifts: dict[str, ShiftType] = {}
        self.grades = self._store_grades()

    def store(self) -> dict[str, Nurse]:
        problem = self.problem
        self._store_shifts()
        nurses = self._store_nurses()
        kinds = add_first_kinds(self.ward)
        Demand.objects.bulk_create(row for demand in problem.demand for row in self._demand(demand))
        absences = [
            Leave(
                nurse=nurses[leave.nurse],
                kind=kinds["AL" if leave.paid else "UN"],
                hours=None
                if leave.hours is None
                else leave.hours * ((leave.last - leave.first).days + 1),
                **{name: getattr(leave, name) for name in ("first", "last", "start", "end")},
            )
            for leave in problem.leave
        ]
        Leave.objects.bulk_create(absences)
        Request.objects.bulk_create(
            Request(
                nurse=nurses[request.nurse],
                **{name: getattr(request, name) for name in _REQUEST_FIELDS},
                **self._target(request.shift or ""),
                **_strictness(request),
            )
            for request in problem.requests
        )
        pairs = Pairing.objects.bulk_create(
            Pairing(
                nurse=nurses[pair.nurse],
                other=nurses[pair.other],
                kind=pair.kind,
                **_strictness(pair),
            )
            for pair in problem.pairs
        )
        for row, pair in zip(pairs, problem.pairs, strict=True):
            row.others.add(*(nurses[name] for name in pair.others))
        return nurses

    def _store_shifts(self) -> None:
        by_day = cycle(colour for colour in COLOURS if colour != "blue")
        colours: dict[str, str] = defaultdict(lambda: next(by_day))
        same = {
            "start",
            "end",
            "break_minutes",
            "break_start",
            "hours",
            "night",
            "only_on",
            "counts_as_cover",
            "on_call",
            "not_on_holidays",
        }
        office = office_letter(shift.id for shift in self.problem.shifts)
        for shift in self.problem.shifts:
            row = self.shifts[shift.id] = self.ward.shifts.create(
                key=shift.id,
                letter=office if shift.id == OFFICE else shift.id,
                name=shift.label,
                group=shift.group or "",
                colour="blue" if shift.is_night else colours[shift.group or shift.id],
                **shift.model_dump(include=same),
            )
            row.skills.set(self.skills[name] for name in shift.skills)
        for shift in self.problem.shifts:
            if shift.continues_as:
                self.shifts[shift.id].continues_as = self.shifts[shift.continues_as]
                self.shifts[shift.id].save()

    def _store_nurses(self) -> dict[str, Nurse]:
        ward, entries = self.ward, self.problem.contracts or (Contract(id=_("Standard")),)
        contracts = {contract.id: ward.contracts.create(name=contract.id) for contract in entries}
        rules = [
            Rule(ward=ward, contract=contracts[c.id], definition=plain(r))
            for c in entries
            for r in c.rules
        ]
        people = self.problem.nurses
        rows = [
            Nurse(
                ward=ward,
                name=nurse.label,
                staff_number=nurse.id if nurse.id != nurse.name else "",
                opening=nurse.model_dump(mode="json", include=_OPENING, exclude_defaults=True),
                supernumerary_changes={
                    change.first_day.isoformat(): change.supernumerary
                    for change in nurse.changes
                    if change.supernumerary is not None
                },
                **nurse.model_dump(include={"supernumerary", "first_day", "last_day"}),
            )
            for nurse in people
        ]
        of_contract = [contracts[nurse.contract or entries[0].id].pk for nurse in people]
        posts.hire(
            rows,
            [self._terms(nurse, pk) for nurse, pk in zip(people, of_contract, strict=True)],
        )
        for row, nurse, pk in zip(rows, people, of_contract, strict=True):
            rules += [Rule(ward=ward, nurse=row, definition=plain(rule)) for rule in nurse.rules]
            for change in nurse.changes:
                nurse = nurse.model_copy(
                    update=change.model_dump(exclude_none=True, exclude={"first_day"})
                )
                values = self._terms(nurse, pk)._asdict()
                terms.change_terms({row.person_id: values}, change.first_day, change.first_day)
        Rule.objects.bulk_create(rules)
        Adjustment.objects.bulk_create(
            opening_balance(row, nurse.balance.hours)
            for row, nurse in zip(rows, people, strict=True)
            if nurse.balance.hours
        )
        return {nurse.id: row for nurse, row in zip(people, rows, strict=True)}

    def _store_grades(self) -> dict[str | bool, Grade]:
        """Find or add grades: by the file's names and, for nurses without one, by being senior."""
        people = self.problem.nurses
        holders = {
            name: [SENIOR in n.skills for n in people if n.grade == name]
            for name in self.problem.grades
        }
        found: dict[str | bool, Grade] = {}
        found |= grades.find_or_add(
            {name: bool(held) and all(held) for name, held in holders.items()}
        ).items()
        if any(nurse.grade is None for nurse in people):
            found |= {senior: grades.usual_grade(senior=senior) for senior in (False, True)}.items()
        return found

    def _terms(self, nurse: NurseEntry, contract_id: int) -> terms.TermValues:
        grade = self.grades[nurse.grade or SENIOR in nurse.skills]
        skills = set(nurse.skills) - {SENIOR} if grade.is_senior else nurse.skills
        held = (
            frozenset(self.skills[name].pk for name in names)
            for names in (skills, nurse.secondary_skills)
        )
        return terms.TermValues(grade.pk, contract_id, nurse.share * (nurse.part or 1), *held)

    def _target(self, name: str) -> dict[str, Any]:
        return {"shift": self.shifts[name]} if name in self.shifts else {"group": name}

    def _demand(self, demand: DemandEntry) -> Iterator[Demand]:
        days: list[dict[str, Any]] = [{"weekday": day} for day in demand.weekdays or WEEKDAYS]
        if demand.dates or demand.holidays:
            days = [{"date": date} for date in demand.dates or ()] or [{"on_holidays": True}]
        for when in days:
            yield Demand(
                ward=self.ward,
                skill=self.skills.get(demand.skill or demand.role or ""),
                as_role=bool(demand.role),
                minimum=demand.min,
                preferred=demand.preferred,
                maximum=demand.max,
                pricing=demand.model_dump(include=set(Demand.PRICING), exclude_defaults=True),
                grade=self.grades[demand.grade] if demand.grade else None,
                start=demand.start,
                end=demand.end,
                **self._target(demand.shift or ""),
                **when,
            )


def _strictness(entry: Weighted) -> dict[str, Any]:
    return {"hard": entry.hard, "weight": entry.weight or 0}

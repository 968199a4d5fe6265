"""The details of a ward's staff, read and changed for many people at once."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from roster_app.i18n import _
from roster_app.models import Grade, Nurse, Person, Skill, User, Ward
from roster_app.models.people import ALWAYS
from roster_app.models.wards import SENIOR
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import employments, skills_on
from roster_app.services.facts.in_charge import in_charge_skill
from roster_app.services.platform import log
from roster_app.services.policy.people import Action, Policy
from roster_app.services.staff import grades, posts, terms
from roster_app.services.staff.arrangements import OFFICE, Choice, replace_arrangements
from roster_app.services.staff.posts import delete_post
from solver.i18n import N_, format_date

LABELS = {
    "name": N_("Name"),
    "number": N_("Staff number"),
    "grade": N_("Grade"),
    "share": N_("Share of full time"),
    "contract": N_("Contract"),
    "skills": N_("Skills"),
    "arrangements": N_("Arrangements"),
    "email": N_("Email"),
}
"""The label of each field of `Details`."""
OF_TERMS = ("grade", "share", "contract", "skills")


class Details(NamedTuple):
    name: str = ""
    number: str = ""
    grade: str = ""
    share: float = 1
    contract: int | None = None
    skills: tuple[str, ...] = ()
    arrangements: tuple[Choice, ...] = ()
    email: str = ""


class Starter(NamedTuple):
    details: Details
    is_supernumerary: bool = False


class StaffChanges(NamedTuple):
    new: Sequence[Starter]
    changed: Mapping[Nurse, Mapping[str, Any]]
    """Each changed post's new values, by the fields of `Details`."""
    deleted: Sequence[Nurse]
    grades: Sequence[Grade]
    """The grades, highest first. Unsaved ones are added to the hospital's."""
    since: dt.date
    """The day from which changed terms hold."""


def chosen_skills(skills: Iterable[Skill]) -> list[Skill]:
    """The skills that can be chosen, without those that come with a grade or an arrangement."""
    return [skill for skill in skills if skill.name != SENIOR and skill.key != OFFICE]


def details_of(ward: Ward, rows: Sequence[Nurse]) -> dict[Nurse, Details]:
    """Each post's details, with today's terms or those of its nearest day."""
    people, today = employments({post.person_id for post in rows}), ward.today
    held = {post: people[post.person_id].terms_on(post.nearest_day(today)) for post in rows}
    skills = skills_on(ward, held.values())
    emails = dict(Person.objects.filter(posts__ward=ward).values_list("pk", "email"))
    return {
        post: Details(
            post.name,
            post.staff_number,
            own.grade.name,
            own.share,
            own.contract_id,
            tuple(sorted(skill.name for skill in chosen_skills(skills[own.pk].main))),
            tuple(
                Choice.model_validate(row)
                for row in people[post.person_id].arrangements
                if row.nurse_id == post.pk
            ),
            emails[post.person_id],
        )
        for post, own in held.items()
    }


def save_staff(ward: Ward, changes: StaffChanges, user: User) -> None:
    """Save the table. Read `ward` before the details that the changes are checked against."""
    with audited_change(ward, user) as log_entries:
        if not Ward.objects.filter(pk=ward.pk, cache_key=ward.cache_key).exists():
            raise Refused(_("Someone changed the ward at the same moment. Please save again."))
        if not all(grade.pk for grade in changes.grades):
            grades.insert_grades(changes.grades)
        policy = Policy(user)
        policy.load(post.person_id for post in (*changes.deleted, *changes.changed))
        for post in changes.deleted:
            policy.require(Action.CHANGE_DETAILS, post)
            policy.record(post, _("Deleted: %(row)s", row=post.describe()))
            delete_post(post)
        since = {post: policy.earliest_change(post, changes.since) for post in changes.changed}
        for post, values in changes.changed.items():
            posts.require_change(policy, post, values, since[post])
        writer = _Writer(ward, changes)
        hired = writer.hire(changes.new)
        writer.change_terms(changes.changed, since)
        everyone = {**hired, **changes.changed}
        for post, values in changes.changed.items():
            if values.keys() & {"name", "number"}:
                post.name = values.get("name", post.name)
                posts.rename(post.person, post.name, values.get("number", post.staff_number))
        Person.objects.bulk_update(
            [Person(pk=p.person_id, email=v["email"]) for p, v in everyone.items() if "email" in v],
            ["email"],
            batch_size=200,
        )
        replace_arrangements(
            ward, {post: v["arrangements"] for post, v in everyone.items() if "arrangements" in v}
        )
        log_entries += (_("Added: %(row)s", row=post.describe()) for post in hired)
        for post, values in changes.changed.items():
            policy.record(post, _log_entry(post, values, since[post]))


class _Writer:
    """Turns names of grades and skills into rows, making the skills that are new."""

    def __init__(self, ward: Ward, changes: StaffChanges) -> None:
        self.ward = ward
        self.grades = dict(Grade.objects.values_list("name", "pk"))
        self.skills = {skill.name: skill for skill in ward.skills.all()}
        names = {name for starter in changes.new for name in starter.details.skills}
        names.update(*(values.get("skills", ()) for values in changes.changed.values()))
        in_charge = in_charge_skill(ward)
        for name in sorted(names - self.skills.keys()):
            self.skills[name] = in_charge if name == in_charge.name else Skill(ward=ward, name=name)
            self.skills[name].save()

    def hire(self, starters: Sequence[Starter]) -> dict[Nurse, dict[str, Any]]:
        first_day = posts.usual_start(self.ward)
        rows = [
            Nurse(
                ward=self.ward,
                name=person.name,
                staff_number=person.number,
                first_day=first_day,
                supernumerary=is_supernumerary,
            )
            for person, is_supernumerary in starters
        ]
        people = [starter.details for starter in starters]
        values = [
            terms.TermValues(
                self.grades[person.grade],
                person.contract,
                person.share,
                frozenset(self.skills[name].pk for name in person.skills),
            )
            for person in people
        ]
        posts.hire(rows, values)
        return {row: person._asdict() for row, person in zip(rows, people, strict=True)}

    def change_terms(
        self, changed: Mapping[Nurse, Mapping[str, Any]], since: Mapping[Nurse, dt.date]
    ) -> None:
        histories = terms.histories_of(post.person_id for post in changed)
        by_day: dict[tuple[dt.date, dt.date], dict[int, dict[str, Any]]] = defaultdict(dict)
        for post, values in changed.items():
            shown_day = post.nearest_day(self.ward.today)
            new = by_day[since[post], shown_day][post.person_id] = {}
            if "grade" in values:
                new["grade_id"] = self.grades[values["grade"]]
            if "share" in values:
                new["share"] = values["share"]
            if "contract" in values:
                new["contract_id"] = values["contract"]
            if "skills" in values:
                day = max(since[post], shown_day)
                held = terms.values_on(histories[post.person_id], day).skills
                new["skills"] = self._with_skills(held, values["skills"])
        for days, of_people in by_day.items():
            terms.change_terms(of_people, *days)

    def _with_skills(self, held: frozenset[int], names: Iterable[str]) -> frozenset[int]:
        offered = chosen_skills(self.skills.values())
        kept = [s for s in self.skills.values() if s.pk in held and s not in offered]
        return terms.with_chosen_skills(
            held, self.ward, [*kept, *map(self.skills.__getitem__, names)]
        )


def _log_entry(post: Nurse, values: Mapping[str, Any], since: dt.date) -> str:
    entry = log.changed(post.describe(), [_(LABELS[name]) for name in values])
    if since > ALWAYS and values.keys() & set(OF_TERMS):
        return _("%(change)s, from %(date)s", change=entry, date=format_date(since, "yMMMd"))
    return entry

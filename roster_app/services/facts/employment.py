"""A person's posts, terms and contract hours, day by day."""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from django.db.models import Q

from roster_app.models import Arrangement, Grade, Nurse, Person, Rule, Skill, Terms, Ward
from roster_app.models.wards import SENIOR
from solver.formats import to_rule
from solver.problem import TargetHours

ONE_DAY = dt.timedelta(1)


class Span(NamedTuple):
    """Days in a row on which nothing changes for a person."""

    first: dt.date
    last: dt.date
    terms: Terms
    parts: dict[int, float]
    """Each post's part of the person's hours, by its id. Empty outside employment."""
    hours: TargetHours | None
    """The rule for the person's hours, or None where the contract states none."""

    @property
    def hours_share(self) -> float:
        """What the contract's hours are multiplied by."""
        return 1 if self.hours and not self.hours.pro_rata else self.terms.share

    @property
    def has_credits(self) -> bool:
        """Whether nights, Sundays or public holidays earn time on top."""
        rule = self.hours
        return bool(rule and (rule.night_credit or rule.sunday_credit or rule.holiday_credit))


@dataclass
class Employment:
    person_id: int
    posts: list[Nurse] = field(default_factory=list)
    terms: list[Terms] = field(default_factory=list)
    """The person's terms, earliest first. The first hold for any earlier day too."""
    own_hours: list[tuple[int, TargetHours]] = field(default_factory=list)
    """The person's own rules for hours, by post. A later one wins."""
    contract_hours: dict[int | None, list[TargetHours]] = field(default_factory=dict)
    arrangements: list[Arrangement] = field(default_factory=list)

    def terms_on(self, date: dt.date) -> Terms:
        return next((terms for terms in reversed(self.terms) if terms.start <= date), self.terms[0])

    def own_posts_on(self, date: dt.date) -> list[Nurse]:
        """The posts that the person holds on a date, other than as a guest, the home post first."""
        held = (post for post in self.posts if not post.is_guest and post.holds_on(date))
        return sorted(held, key=lambda post: (post.part is not None, post.pk))

    def parts_on(self, date: dt.date) -> dict[int, float]:
        """Each post's part of the hours on a date, by id. The first has what the others leave."""
        if not (posts := self.own_posts_on(date)):
            return {}
        parts = {post.pk: post.part or 0.0 for post in posts[1:]}
        return {posts[0].pk: max(0.0, 1 - sum(parts.values()))} | parts

    def hours_on(self, date: dt.date) -> TargetHours | None:
        held = {post.pk for post in self.own_posts_on(date)}
        own = [rule for post, rule in self.own_hours if post in held]
        rules = [*self.contract_hours.get(self.terms_on(date).contract_id, ()), *own]
        rule = next((rule for rule in reversed(rules) if held and rule.in_force(date)), None)
        if rule and (office := self.office_hours_on(date)) and held == {office.nurse_id}:
            rule = rule.model_copy(
                update={"working_days": tuple(office.weekdays), "leave_day_hours": None}
            )
        return rule

    def office_hours_on(self, date: dt.date) -> Arrangement | None:
        """A date's office hours. Hours fall due on their weekdays, and leave is worth one each."""
        return next((row for row in self._office_hours if row.holds_on(date)), None)

    @functools.cached_property
    def _office_hours(self) -> list[Arrangement]:
        return [row for row in self.arrangements if row.kind == Arrangement.Kind.OFFICE_HOURS]

    def spans(self, first: dt.date, last: dt.date) -> Iterator[Span]:
        starts = sorted(day for day in self._days_of_change if first < day <= last)
        for start, following in pairwise([first, *starts, last + ONE_DAY]):
            terms, parts = self.terms_on(start), self.parts_on(start)
            yield Span(start, following - ONE_DAY, terms, parts, self.hours_on(start))

    @functools.cached_property
    def _days_of_change(self) -> set[dt.date]:
        rules = [rule for t in self.terms for rule in self.contract_hours.get(t.contract_id, ())]
        rules += [rule for _post, rule in self.own_hours]
        dated: list[Nurse | TargetHours | Arrangement] = [*self.posts, *rules, *self._office_hours]
        return {
            *(terms.start for terms in self.terms),
            *(item.first_day for item in dated if item.first_day),
            *(
                item.last_day + ONE_DAY
                for item in dated
                if item.last_day and item.last_day < dt.date.max
            ),
        }


def employment_of(person: Person | int) -> Employment:
    person_id = person if isinstance(person, int) else person.pk
    return employments([person_id])[person_id]


def employments(person_ids: Iterable[int]) -> dict[int, Employment]:
    """Read each person's employment, by their id, in a fixed number of queries."""
    contract_hours: dict[int | None, list[TargetHours]] = defaultdict(list)
    found = {pk: Employment(pk, contract_hours=contract_hours) for pk in person_ids}
    posts = {post.pk: post for post in Nurse.objects.filter(person__in=found).order_by("pk")}
    for post in posts.values():
        found[post.person_id].posts.append(post)
    for arrangement in Arrangement.objects.filter(nurse__in=posts):
        arrangement.nurse = posts[arrangement.nurse_id]
        found[arrangement.nurse.person_id].arrangements.append(arrangement)
    terms = list(Terms.objects.filter(person__in=found).prefetch_related("grade", "contract__ward"))
    for row in terms:
        found[row.person_id].terms.append(row)
    owners = Q(contract__in={row.contract_id for row in terms}) | Q(nurse__in=posts)
    rules = Rule.objects.filter(owners, definition__rule="target_hours")
    # A rule for one roster comes last, since it replaces the others on its days.
    for rule in sorted(rules.prefetch_related("roster"), key=lambda r: bool(r.roster_id)):
        hours = to_rule(rule.dated_definition)
        assert isinstance(hours, TargetHours)
        if rule.nurse_id:
            found[posts[rule.nurse_id].person_id].own_hours.append((rule.nurse_id, hours))
        else:
            contract_hours[rule.contract_id].append(hours)
    return found


def present_terms(posts: Iterable[Nurse], today: dt.date) -> dict[int, Terms]:
    """Each post's terms by its id: today's, or those of the post's nearest day."""
    posts = list(posts)
    people = employments({post.person_id for post in posts})
    return {post.pk: people[post.person_id].terms_on(post.nearest_day(today)) for post in posts}


class HeldSkills(NamedTuple):
    main: list[Skill]
    secondary: list[Skill]

    def main_names(self, grade: Grade) -> list[str]:
        """The names of the main skills, with "senior" for a senior grade."""
        return list(dict.fromkeys([SENIOR] * grade.is_senior + [skill.name for skill in self.main]))

    def names(self, grade: Grade) -> list[str]:
        return self.main_names(grade) + [skill.name for skill in self.secondary]


class SkillsHeld:
    """The skills of some terms. On another ward, a skill counts as the one that has its name."""

    def __init__(self, terms: Iterable[Terms]) -> None:
        ids = [row.pk for row in terms]
        self._held: list[dict[int, set[tuple[int, int, str]]]] = []
        for relation in (Terms.skills, Terms.secondary_skills):
            self._held.append(defaultdict(set))
            links = relation.through.objects.filter(terms__in=ids)
            for pk, skill, ward, name in links.values_list(
                "terms", "skill", "skill__ward", "skill__name"
            ):
                self._held[-1][pk].add((skill, ward, name.casefold()))

    def among(self, skills: Sequence[Skill], terms: Iterable[Terms]) -> dict[int, HeldSkills]:
        """Find which of one ward's skills each of the terms gives, by the id of the terms."""

        def given(held: set[tuple[int, int, str]]) -> list[Skill]:
            return [
                skill
                for skill in skills
                if any(
                    pk == skill.pk if ward == skill.ward_id else name == skill.name.casefold()
                    for pk, ward, name in held
                )
            ]

        return {row.pk: HeldSkills(*(given(side[row.pk]) for side in self._held)) for row in terms}


def skills_on(ward: Ward, terms: Collection[Terms]) -> dict[int, HeldSkills]:
    """Find which of the ward's skills each of the terms gives, by the id of the terms."""
    return SkillsHeld(terms).among(list(ward.skills.all()), terms)


def dates_from(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + dt.timedelta(day) for day in range((last - first).days + 1)]

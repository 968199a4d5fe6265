"""Published rosters against their demand, for many wards at once.

Expanding a ward's rules takes too long for a page about forty, so the model here has only the
demand and what people count for.
"""

import contextlib
import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from django.db.models import Q

from roster_app.models import (
    ClosedDay,
    Demand,
    Grade,
    Holiday,
    Nurse,
    Roster,
    ShiftType,
    Skill,
    Ward,
)
from roster_app.models.rosters import RosterQuerySet
from roster_app.services.cover.teams import Member, Team, teams_of
from roster_app.services.facts.attendance import Attendance
from roster_app.services.facts.employment import ONE_DAY, SkillsHeld, employments
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Snapshot
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.builder import Entry, demand_entry, shift_entry
from roster_app.services.problems.live_roster import as_published
from roster_app.services.problems.notation import Notation
from roster_app.services.problems.nurse_entries import spans_in, terms_entry
from solver.explain import HEAD_NURSES_OVERRIDE, Objection, OpenShift, Places, standing, unfit_for
from solver.formats import to_problem
from solver.i18n import active_language
from solver.problem import DutyPart, InputError
from solver.scoring import Model

Row = TypeVar("Row", ShiftType, Skill, Demand, Holiday, ClosedDay)


class Staffing:
    """One version of a roster: who is there, and the places that they fill."""

    def __init__(self, roster: Roster, snapshot: Snapshot, facts: "_Facts") -> None:
        self.roster, self.published = roster, PublishedRoster(snapshot, roster.pk)
        self.attendance, ward = facts.attendance, roster.ward
        self.posts = [facts.posts[pk] for pk in self.published.nurses]
        """The model's rows: those of the version, and then anyone who has joined since."""
        self.posts += (
            post
            for post in facts.own_posts[ward.pk]
            if post.overlaps(roster.start, roster.end) and post.pk not in self.published.nurses
        )
        self.model = facts.model(roster, snapshot, self.posts)
        marked = (skill for skill in facts.skills[ward.pk] if skill.takes_charge)
        self.in_charge = {name for skill in marked for name in (skill.name, *skill.former_names)}
        """Every name by which a version may call the role of being in charge."""
        notation = Notation(self.model, facts.shifts[ward.pk], facts.skills[ward.pk])
        stored = functools.cache(notation.with_role_keys)
        rows = (
            self.attendance.attended(
                post, roster.start, self.published.row(post.pk), self.published.minutes_of
            )
            for post in self.posts
        )
        grid = [
            [notation.shown_duty(nurse, stored(duty)) if duty else 0 for duty in row]
            for nurse, row in enumerate(rows)
        ]
        self.places = Places(self.model, grid)
        self._teams: dict[dt.date, list[Team]] = {}

    def teams_on(self, date: dt.date) -> list[Team]:
        """The teams of a day's shifts, in the order of their starts."""
        if date not in self._teams:
            days = self.published.days_between(date, date)
            sources = self.published, self.places, self.posts, self.attendance
            self._teams[date] = [team for day in days for team in teams_of(day, *sources)]
        return self._teams[date]

    def spare_for(self, team: Team, shift: OpenShift) -> list[Member]:
        """The team's own people who could go, and would count for another ward's open place."""
        day = self.model.period.day(team.date)
        needed = self.places.indispensable(day)
        return [
            member
            for member in (team.members if team.levels and not team.is_short else ())
            if not (member.row in needed or member.away or self.posts[member.row].is_guest)
            if not any(standing(self._unfit(member.row, day, shift), HEAD_NURSES_OVERRIDE))
        ]

    def _unfit(self, nurse: int, day: int, shift: OpenShift) -> Iterator[Objection]:
        """Object to a nurse for another ward's open place, matching its skills to ours by name."""
        terms = self.model.contexts[nurse].terms_on(day)
        own = {name.casefold(): name for name in (*terms.skills, *terms.secondary_skills)}
        skill, *more = (own.get(name.casefold(), name) for name in shift.skills or [""])
        role = shift.role and own.get(shift.role.casefold(), shift.role)
        place = OpenShift(day, shift.shift, skill, role, 1, shift.grade, tuple(more))
        return unfit_for(self.model, nurse, place)

    def content(self) -> object:
        """All that was read from the database, for the caches to compare when they are checking."""
        absences = [
            [(a.first, a.last, a.start, a.end) for a in self.attendance.absences[post.person_id]]
            for post in self.posts
        ]
        away = [
            [a for a in own if a[0] <= self.roster.end and a[1] >= self.roster.start]
            for own in absences
        ]
        return self.model.problem, self.published.snapshot, self.places.grid, away


class _Facts:
    """The demand and people of several rosters, read together since that is far quicker."""

    def __init__(self, rosters: Sequence[Roster]) -> None:
        wards = {roster.ward_id: roster.ward for roster in rosters}
        days = min(r.start for r in rosters) - ONE_DAY, max(r.end for r in rosters) + ONE_DAY
        shifts = ShiftType.objects.filter(ward__in=wards).select_related("continues_as")
        self.shifts = _by_ward(shifts.prefetch_related("skills"))
        self.skills = _by_ward(Skill.objects.filter(ward__in=wards))
        demand = Demand.objects.filter(Q(date=None) | Q(date__range=days), ward__in=wards)
        self.demand = _by_ward(demand.select_related("shift", "skill", "grade"))
        self.holidays = _by_ward(Holiday.objects.filter(ward__in=wards, date__range=days))
        self.closed = _by_ward(ClosedDay.objects.filter(ward__in=wards, date__range=days))
        self.grades = list(Grade.objects.reverse().values_list("name", flat=True))
        people = Nurse.objects.filter(ward__in=wards).values_list("person", flat=True)
        self.people = employments(set(people))
        self.posts = {post.pk: post for person in self.people.values() for post in person.posts}
        self.own_posts: dict[int, list[Nurse]] = defaultdict(list)
        for _pk, post in sorted(self.posts.items()):
            self.own_posts[post.ward_id] += [post] * (not post.is_guest)
        self.held = SkillsHeld(terms for own in self.people.values() for terms in own.terms)
        self.attendance = Attendance(self.people.keys(), *days)

    def model(self, roster: Roster, snapshot: Snapshot, posts: Sequence[Nurse]) -> Model:
        ward = roster.ward
        spans = {post: spans_in(roster, post, self.people[post.person_id]) for post in posts}
        held = self.held.among(
            self.skills[ward.pk], (s.terms for own in spans.values() for s in own)
        )
        problem: Entry = {
            "name": ward.name,
            "start": roster.start,
            "days": roster.days,
            "closed": [row.date for row in self.closed[ward.pk] if _is_near(roster, row.date)],
            "holidays": [row.date for row in self.holidays[ward.pk] if _is_near(roster, row.date)],
            "unknown_days": [roster.dates[day] for day in snapshot.get("unknown_days", ())],
            "grades": self.grades,
            "shifts_per_day": ward.shifts_per_day,
            "in_charge": [skill.name for skill in self.skills[ward.pk] if skill.takes_charge],
            "nurses": [terms_entry(post, spans[post], held) for post in posts],
            "demand": [
                demand_entry(row)
                for row in self.demand[ward.pk]
                if not row.date or _is_near(roster, row.date)
            ],
        }

        def with_shifts(shifts: Iterable[ShiftType]) -> Model:
            entries = problem | {"shifts": list(map(shift_entry, shifts))}
            model = Model(to_problem(entries), chosen=lambda _rule: False)
            if kept := list(_charge_no_longer_asked(model, snapshot, self.skills[ward.pk])):
                entries["demand"] = [*kept, *entries["demand"]]
                return Model(to_problem(entries), chosen=lambda _rule: False)
            return model

        if published := as_published(snapshot, self.shifts[ward.pk]):
            # Demand by time of day may by now need the shifts' new times.
            with contextlib.suppress(InputError):
                return with_shifts(published)
        return with_shifts(self.shifts[ward.pk])


def _charge_no_longer_asked(
    model: Model, snapshot: Snapshot, skills: Iterable[Skill]
) -> Iterator[Entry]:
    """Demand for nobody, which keeps a version's people in charge once demand asks for none."""
    marked = (skill for skill in skills if skill.takes_charge)
    roles = {name: skill.name for skill in marked for name in (skill.name, *skill.former_names)}
    parts = {part for duty in PublishedRoster(snapshot).duties for part in duty}
    for key, role in sorted({(key, roles[role]) for key, role in parts if role in roles}):
        shift = model.duties.shifts.get(key)
        if shift and shift.counts_as_cover and str(DutyPart(key, role)) not in model.duties.parts:
            yield from ({"shift": key, "role": name, "min": 0} for name in (None, role))


def _is_near(roster: Roster, date: dt.date) -> bool:
    return roster.start - ONE_DAY <= date <= roster.end + ONE_DAY


def _by_ward(rows: Iterable[Row]) -> dict[int, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.ward_id].append(row)
    return grouped


_cache: Cache[Staffing] = Cache(256, Staffing.content)


def staffing_of(wards: Iterable[Ward], first: dt.date, last: dt.date) -> list[Staffing]:
    """The `Staffing` of the wards' published rosters on these days. Wards must be freshly read."""
    by_id = {ward.pk: ward for ward in wards}
    return staffing_in(Roster.objects.filter(ward__in=by_id).touching(first, last), by_id)


def staffing_in(rosters: RosterQuerySet, wards: Mapping[int, Ward]) -> list[Staffing]:
    """The `Staffing` of each published roster. `wards` has their wards, freshly read, by id."""

    def read(ids: list[int]) -> dict[int, Staffing]:
        missing = list(Roster.objects.live().filter(pk__in=ids))
        for roster in missing:
            roster.ward = wards[roster.ward_id]
        facts = _Facts(missing) if missing else None
        return {r.pk: Staffing(r, r.live_version.snapshot, facts) for r in missing if facts}

    live = rosters.exclude(published=None).values_list("pk", "ward", "published")
    states = {pk: (version, state_of(wards[ward])) for pk, ward, version in live}
    return _cache.get_many(states, read, active_language())


def staffing_for(roster: Roster, snapshot: Snapshot, *, is_live: bool) -> Staffing:
    """The `Staffing` of any version of a roster, or of its draft, under today's demand."""
    rosters = Roster.objects.filter(pk=roster.pk)
    for staffing in staffing_in(rosters, {roster.ward_id: roster.ward}) if is_live else ():
        if staffing.roster.published_id == roster.published_id:
            return staffing
    return Staffing(roster, snapshot, _Facts([roster]))

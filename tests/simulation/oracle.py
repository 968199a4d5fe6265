"""What is true of the hospital, worked out from the database's raw rows.

It shares no code with the product: it reads tables by their names, and takes the published
snapshots apart by itself. A `Facts` holds one moment, and is read afresh after every step.
"""

import datetime as dt
from collections import defaultdict
from types import SimpleNamespace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.apps import apps

from tests.simulation.wards import IN_CHARGE

DAY, MINUTE = dt.timedelta(1), dt.timedelta(minutes=1)
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Duty(NamedTuple):
    """One person's published shift. Its times are in UTC."""

    roster: int
    ward: int
    post: int
    person: int
    date: dt.date
    shift: str
    role: str
    start: dt.datetime
    end: dt.datetime

    @property
    def id(self):
        return f"post {self.post} on {self.shift} of {self.date}"


class Level(NamedTuple):
    """A row of demand on one day, and how many people count for it."""

    skill: int | None
    is_role: bool
    grade: int | None
    present: int
    needed: int

    @property
    def missing(self):
        return max(self.needed - self.present, 0)


def _rows(table, *fields, **filters):
    rows = apps.get_model("roster_app", table)._base_manager.filter(**filters).order_by("pk")
    return {row["id"]: SimpleNamespace(**row) for row in rows.values(*fields)}


def _grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def days_from(first, last):
    return [first + n * DAY for n in range((last - first).days + 1)]


def _minutes(start, end):
    """Two times of day as minutes from the midnight before the first."""
    opens, closes = (60 * time.hour + time.minute for time in (start, end))
    return opens, closes if closes > opens else closes + 24 * 60


class Facts:
    def __init__(self, now, earlier=None):
        """From the `earlier` facts it takes what never changes, and the skills' former names."""
        self.now = now
        self.wards = _rows("Ward", "id", "name", "time_zone", "week_starts")
        self.posts, self.people = _rows("Nurse"), _rows("Person")
        self.shifts, self.grades, self.skills = _rows("ShiftType"), _rows("Grade"), _rows("Skill")
        self.rosters, self.leave = _rows("Roster"), _rows("Leave")
        self.records = _rows("RecordedTime")
        self._read_terms()
        self._demand = _grouped(_rows("Demand").values(), lambda row: row.shift_id)
        self._shifts = {(shift.ward_id, shift.key): shift for shift in self.shifts.values()}
        self._recorded = {(r.nurse_id, r.date, r.shift_id) for r in self.records.values()}
        approved = (leave for leave in self.leave.values() if leave.status == "approved")
        self.absences = _grouped(approved, lambda leave: self.posts[leave.nurse_id].person_id)
        self.skill_named = (earlier.skill_named if earlier else {}) | {
            (skill.ward_id, skill.name): skill.id for skill in self.skills.values()
        }
        """By ward and any name that it has had, since a version keeps the name of its day."""
        self.live = {pk: roster for pk, roster in self.rosters.items() if roster.published_id}
        self._read_versions(earlier.live if earlier else {})
        self.duties = [duty for roster in self.live.values() for duty in roster.duties]
        self._teams = _grouped(self.duties, lambda duty: (duty.roster, duty.date, duty.shift))

    def _read_terms(self):
        terms = _rows("Terms")
        for row in terms.values():
            row.skills = set()
        for table in ("Terms_skills", "Terms_secondary_skills"):
            for link in _rows(table).values():
                terms[link.terms_id].skills.add(link.skill_id)
        by_start = sorted(terms.values(), key=lambda row: row.start)
        self._terms = _grouped(by_start, lambda row: row.person_id)

    def _read_versions(self, earlier):
        """Give each live roster its `snapshot` and its `duties`."""
        for roster in self.live.values():
            known = earlier.get(roster.id)
            if known and known.snapshot and known.published_id == roster.published_id:
                roster.snapshot, roster.duties = known.snapshot, known.duties
            else:
                (version,) = _rows("Version", "id", "snapshot", pk=roster.published_id).values()
                roster.snapshot = version.snapshot
                roster.duties = list(self._duties_in(roster))

    def _duties_in(self, roster):
        for row in roster.snapshot["nurses"]:
            who = roster.id, roster.ward_id, row["id"], self.posts[row["id"]].person_id
            for date, cell in zip(days_from(roster.start, roster.end), row["cells"], strict=True):
                for part in filter(None, cell.split("+")):
                    shift, _, role = part.partition("/")
                    yield Duty(*who, date, shift, role, *self.times(roster, date, shift))

    def rows(self, table, **filters):
        """The present rows of any other table, for an event that looks for something to do."""
        return list(_rows(table, **filters).values())

    def waiting(self, table):
        return self.rows(table, status="waiting")

    # Time

    def zone(self, ward):
        return ZoneInfo(self.wards[ward].time_zone)

    def today(self, ward):
        return self.now.astimezone(self.zone(ward)).date()

    def published_times(self, roster, date, shift):
        """The snapshot's entry for a shift's times on one day."""
        entry, day = roster.snapshot["shifts"][shift], (date - roster.start).days
        return entry["earlier"][day] if day < len(entry["earlier"]) else entry

    def times(self, roster, date, shift):
        """When a published shift starts and ends, in UTC."""
        times, zone = self.published_times(roster, date, shift), self.zone(roster.ward_id)
        start = dt.datetime.combine(date, dt.time.fromisoformat(times["start"]), zone)
        end = start + dt.timedelta(minutes=times["minutes"])
        return start.astimezone(dt.UTC), end.astimezone(dt.UTC)

    # People

    def shift(self, ward, key):
        return self._shifts[ward, key]

    def terms(self, post, date):
        own = self._terms[self.posts[post].person_id]
        return next((terms for terms in reversed(own) if terms.start <= date), own[0])

    def holds_post(self, post, date):
        row = self.posts[post]
        return (row.first_day or date) <= date <= (row.last_day or date)

    def is_supernumerary(self, post, date):
        row = self.posts[post]
        begun = [day for day in row.supernumerary_changes if day <= str(date)]
        return row.supernumerary_changes[max(begun)] if begun else row.supernumerary

    def has_skill(self, post, date, skill):
        """Another ward's skill counts if it has the same name, and a senior grade is "senior"."""
        terms = self.terms(post, date)
        names = {self.skills[held].name for held in terms.skills}
        names |= {"senior"} if self.grades[terms.grade_id].is_senior else set()
        return self.skills[skill].name in names

    def has_grade(self, post, date, grade):
        return self.grades[self.terms(post, date).grade_id].rank >= self.grades[grade].rank

    def absences_on(self, person, date):
        return [leave for leave in self.absences[person] if leave.first <= date <= leave.last]

    def is_away_all_day(self, person, date):
        return any(leave.start is None for leave in self.absences_on(person, date))

    # Duties

    def is_recorded(self, duty):
        return (duty.post, duty.date, self.shift(duty.ward, duty.shift).id) in self._recorded

    def is_taken_by_absence(self, duty):
        """Whether one approved absence covers the whole shift, which has no recorded times."""
        times = self.published_times(self.live[duty.roster], duty.date, duty.shift)
        opens, closes = _minutes(*map(dt.time.fromisoformat, (times["start"], times["end"])))
        for leave in self.absences_on(duty.person, duty.date):
            first, last = (
                (opens, closes) if leave.start is None else _minutes(leave.start, leave.end)
            )
            if first <= opens and closes <= last:
                return not self.is_recorded(duty)
        return False

    def is_worked(self, duty):
        return self.holds_post(duty.post, duty.date) and not self.is_taken_by_absence(duty)

    def hours_worked(self, duty):
        """Its paid hours, or those recorded, less each minute of absence, and with call-outs."""
        times = self.published_times(self.live[duty.roster], duty.date, duty.shift)
        key = duty.post, duty.date, self.shift(duty.ward, duty.shift).id
        records = [r for r in self.records.values() if (r.nurse_id, r.date, r.shift_id) == key]
        start = dt.datetime.combine(duty.date, dt.time.fromisoformat(times["start"]))
        end, paid = start + dt.timedelta(minutes=times["minutes"]), times["paid_hours"]
        paid *= not self.is_away_all_day(duty.person, duty.date)
        for record in (record for record in records if not record.is_call_out):
            local = (own.astimezone(self.zone(duty.ward)) for own in (record.start, record.end))
            (start, end), paid = (own.replace(tzinfo=None) for own in local), record.paid_hours
        opens = (start - dt.datetime.combine(duty.date, dt.time())) // MINUTE
        away = {
            minute + 24 * 60 * step
            for step in (-1, 0, 1)
            for leave in self.absences_on(duty.person, duty.date + step * DAY)
            if leave.start is not None
            for minute in range(*_minutes(leave.start, leave.end))
        }
        lost = len(away.intersection(range(opens, opens + (end - start) // MINUTE))) / 60
        called_out = sum(record.paid_hours for record in records if record.is_call_out)
        return (max(paid - lost, 0) + called_out) * self.holds_post(duty.post, duty.date)

    def counts(self, duty):
        return self.is_worked(duty) and not self.is_supernumerary(duty.post, duty.date)

    def role_of(self, duty):
        return self.skill_named.get((duty.ward, duty.role))

    def in_charge_skill(self, ward):
        return self.skill_named[ward, IN_CHARGE]

    # Cover

    def team(self, roster, date, shift):
        """The published duties of one shift on one day, whether or not they are worked."""
        return self._teams.get((roster.id, date, shift), [])

    def in_charge(self, roster, date, shift):
        """The duties of those who are there and have been put in charge."""
        skill, team = self.in_charge_skill(roster.ward_id), self.team(roster, date, shift)
        return [duty for duty in team if self.counts(duty) and self.role_of(duty) == skill]

    def demand(self, ward, date, shift):
        """The minimums by skill, whether that is a role, and grade. A date overrides a weekday."""
        rows = self._demand[self.shift(ward, shift).id]
        weekly = (row for row in rows if row.weekday == WEEKDAYS[date.weekday()])
        dated = (row for row in rows if row.date == date)
        least = {(r.skill_id, r.as_role, r.grade_id): r.minimum for r in (*weekly, *dated)}
        return {who: minimum for who, minimum in least.items() if minimum}

    def unknown_days(self, roster):
        return {roster.start + n * DAY for n in roster.snapshot.get("unknown_days", ())}

    def levels(self, roster, date, shift):
        team = [duty for duty in self.team(roster, date, shift) if self.counts(duty)]
        if date in self.unknown_days(roster):
            return []
        return [
            Level(*who, sum(self._qualifies(duty, *who) for duty in team), minimum)
            for who, minimum in self.demand(roster.ward_id, date, shift).items()
        ]

    def _qualifies(self, duty, skill, is_role, grade):
        """A role counts whoever is published in it: to lack its skill breaks a rule of its own."""
        if is_role:
            return self.role_of(duty) == skill and self._has(duty.post, duty.date, None, grade)
        return self._has(duty.post, duty.date, skill, grade)

    def _has(self, post, date, skill, grade):
        has_skill = not skill or self.has_skill(post, date, skill)
        return has_skill and (not grade or self.has_grade(post, date, grade))

    def open_places(self, roster, date, shift):
        """The fewest extra people who would meet every minimum.

        A newcomer may have every skill and the highest grade, but works in one role. Being in
        charge is a task of someone on the shift, and never a place.
        """
        task = self.in_charge_skill(roster.ward_id)
        levels = self.levels(roster, date, shift)
        roles = sum(level.missing for level in levels if level.is_role and level.skill != task)
        return max([roles, *(level.missing for level in levels if not level.is_role)])

    def most_open_places(self, roster, date, shift):
        """As `open_places`, unless the ward has too few people left who have all that is lacking.

        Each skill or role that is lacking, and the grades, may then take people of their own.
        """
        least, task = self.open_places(roster, date, shift), self.in_charge_skill(roster.ward_id)
        lacking = [
            level
            for level in self.levels(roster, date, shift)
            if level.missing and (level.skill or level.grade) and level.skill != task
        ]
        grades = max((level.missing for level in lacking if not level.skill), default=0)
        apart = grades + sum(level.missing for level in lacking if level.skill)
        team = {duty.post for duty in self.team(roster, date, shift) if self.counts(duty)}
        able = [
            post
            for post in {row["id"] for row in roster.snapshot["nurses"]} - team
            if self.holds_post(post, date) and not self.is_supernumerary(post, date)
            if all(self._has(post, date, level.skill, level.grade) for level in lacking)
        ]
        return least if len(able) >= least else max(least, apart)

    def shifts_of(self, roster):
        """Every date and shift of a live roster."""
        dates = days_from(roster.start, roster.end)
        return [(date, shift) for date in dates for shift in sorted(roster.snapshot["shifts"])]

    def open_shifts(self, roster):
        """The open places of the shifts that have not ended, by date and shift."""
        return {
            (date, shift): places
            for date, shift in self.shifts_of(roster)
            if self.times(roster, date, shift)[1] > self.now
            and (places := self.open_places(roster, date, shift))
        }

"""Published rosters against their demand, for many wards at once.

Expanding a ward's rules takes too long for a page about forty, so this reads only who is on and
what they count for.
"""

import contextlib
import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.models import Roster, Ward
from roster_app.services.cover.demand_models import demand_models
from roster_app.services.facts.snapshots import instants, times_on
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.history import without_roles
from solver.explain import OpenShift, open_shifts
from solver.i18n import active_language, join_parts
from solver.problem import InputError, Leave
from solver.scoring import Model, Slot

_CACHED_ROSTERS = 256
_IN_CHARGE_WORDS = re.compile(
    r"\b(charge|lead|coordin|responsable|supervis)|leitung", re.IGNORECASE
)
"""A role or a skill with one of these in its name says who runs a shift."""


class Member(NamedTuple):
    post_id: int
    name: str
    role: str | None
    row: int
    """In the model."""
    away: list[Leave]
    """Absences on that day, such as for a part of it, which have left the shift in place."""


@dataclass
class Level:
    """One row of demand."""

    label: str
    """Whom it counts; empty for everyone on the shift."""
    present: int
    needed: int

    @cached_property
    def is_short(self) -> bool:
        return self.present < self.needed

    @cached_property
    def text(self) -> str:
        figures = {"present": self.present, "needed": self.needed}
        count = (
            _("%(present)s (%(needed)s needed)", **figures)
            if self.present > self.needed
            else _("%(present)s of %(needed)s", **figures)
        )
        return join_parts(filter(None, (self.label, count)), ": ")


@dataclass
class Team:
    """Those who work one shift on one day."""

    date: dt.date
    key: str
    name: str
    letter: str
    colour: str
    start: dt.datetime
    end: dt.datetime
    members: list[Member]
    in_charge: Member | None
    levels: list[Level]

    @cached_property
    def is_short(self) -> bool:
        return any(level.is_short for level in self.levels)

    @cached_property
    def summary(self) -> str:
        """What is short or, if nothing is, how many are on."""
        if self.is_short:
            return join_parts(level.text for level in self.levels if level.is_short)
        return ngettext("%(count)s on duty", "%(count)s on duty", len(self.members))


class Staffing:
    def __init__(self, roster: Roster, model: Model) -> None:
        """The model has the snapshot's rows, in their order."""
        self.roster, self.model, self.snapshot = roster, model, roster.live_version.snapshot
        cells = {cell for row in self.snapshot["nurses"] for cell in row["cells"]}
        duties = {cell: self._duty(cell) for cell in cells}
        self.grid = [[duties[cell] for cell in row["cells"]] for row in self.snapshot["nurses"]]
        self._slots: dict[int, list[Slot]] = defaultdict(list)
        for slot in model.slots:
            self._slots[slot.day] += [slot] * bool(slot.demand.min)
        self._teams: dict[dt.date, list[Team]] = {}
        self._spare: dict[tuple[dt.date, str], list[Member]] = {}

    def _duty(self, cell: str) -> int:
        """A role may have been renamed, or a shift changed, since it was published."""
        duties = self.model.duties
        if cell in duties.numbers:
            return duties.numbers[cell]
        for text in (without_roles(cell), without_roles(cell).partition("+")[0]):
            with contextlib.suppress(InputError):
                return min(duties.matching(text))
        return 0

    @cached_property
    def open_shifts(self) -> list[OpenShift]:
        """Past ones too, so that they hold for any day on which they are read."""
        return open_shifts(self.model, self.grid)

    def teams_on(self, date: dt.date) -> list[Team]:
        """In the order of their starts. A shift that nobody works or is needed for has none."""
        if date not in self._teams:
            day = self.model.period.day(date)
            self._teams[date] = list(self._find_teams(day)) if day in self.model.period.days else []
        return self._teams[date]

    def spare(self, team: Team) -> list[Member]:
        """Those of whom any one could go, and leave all demand met."""
        if (key := (team.date, team.key)) not in self._spare:
            self._spare[key] = self._find_spare(team)
        return self._spare[key]

    def spare_for(self, team: Team, shift: OpenShift) -> list[Member]:
        """The team's own people who could go, and would count for another ward's open shift."""
        guests = self.roster.ward.nurses.filter(is_guest=True)
        able = [m for m in self.spare(team) if self.qualifies(m, team.date, shift)]
        return [member for member in able if not guests.filter(pk=member.post_id).exists()]

    def _find_spare(self, team: Team) -> list[Member]:
        day = self.model.period.day(team.date)
        tight = [s for s in self._slots[day] if self._present(s) <= (s.demand.min or 0)]
        return [
            member
            for member in (team.members if team.levels and not team.is_short else ())
            if not (member.away or self.model.problem.nurses[member.row].supernumerary)
            and not any(self._counts(slot, member.row) for slot in tight)
        ]

    def qualifies(self, member: Member, date: dt.date, shift: OpenShift) -> bool:
        """For an open shift of any ward, whose skills are known by their names."""
        problem = self.model.problem
        terms = problem.nurses[member.row].terms_on(date)
        held = {skill.casefold() for skill in (*terms.skills, *terms.secondary_skills)}
        needed = {skill.casefold() for skill in (shift.skill, shift.role) if skill}
        return needed <= held and problem.is_at_least(terms.grade, shift.grade)

    def _find_teams(self, day: int) -> Iterator[Team]:
        members: dict[str, list[Member]] = defaultdict(list)
        date, shifts = self.model.period.date(day), self.snapshot["shifts"]
        absences = [
            leave for leave in self.model.problem.leave if leave.first <= date <= leave.last
        ]
        for number, row in enumerate(self.snapshot["nurses"]):
            for key, _slash, role in (p.partition("/") for p in row["cells"][day].split("+") if p):
                away = [leave for leave in absences if leave.nurse == str(row["id"])]
                members[key].append(Member(row["id"], row["name"], role or None, number, away))
        for key in sorted(shifts, key=lambda key: (shifts[key]["start"], shifts[key]["id"])):
            shift, times = shifts[key], times_on(shifts[key], day)
            slots = [slot for slot in self._slots[day] if key in slot.shifts]
            if members[key] or slots:
                yield Team(
                    date,
                    key,
                    shift["name"],
                    shift["letter"],
                    shift["colour"],
                    *instants(date, times["start"], times["minutes"], self.snapshot["time_zone"]),
                    members[key],
                    self._in_charge(members[key], date) if slots else None,
                    self._levels(slots, key),
                )

    def _levels(self, slots: list[Slot], key: str) -> list[Level]:
        """The total first. That someone is in charge goes without saying beside their name."""
        found = (
            level
            for slot in slots
            for level in [self._level(slot, key)]
            if level.is_short
            or len(slots) == 1
            or not _IN_CHARGE_WORDS.search(slot.demand.role or "")
        )
        return sorted(found, key=lambda level: bool(level.label))

    def _level(self, slot: Slot, key: str) -> Level:
        demand = slot.demand
        parts = (
            slot.target != key and slot.label(self.model.duties),
            demand.skill or demand.role,
            demand.grade and _("%(grade)s or above", grade=demand.grade),
        )
        return Level(join_parts(filter(None, parts)), self._present(slot), demand.min or 0)

    def _counts(self, slot: Slot, nurse: int) -> bool:
        return nurse in slot.nurses and self.grid[nurse][slot.day] in slot.duties

    def _present(self, slot: Slot) -> int:
        return sum(self.grid[nurse][slot.day] in slot.duties for nurse in slot.nurses)

    def _in_charge(self, members: list[Member], date: dt.date) -> Member | None:
        """Whoever has such a role, else such a skill, else the highest grade and the first row."""
        problem = self.model.problem

        def standing(member: Member) -> tuple[bool, bool, int]:
            terms = problem.nurses[member.row].terms_on(date)
            has_skill = any(map(_IN_CHARGE_WORDS.search, terms.skills))
            rank = problem.grades.index(terms.grade) if terms.grade else -1
            return bool(_IN_CHARGE_WORDS.search(member.role or "")), has_skill, rank

        counted = (m for m in members if not problem.nurses[m.row].supernumerary)
        return max(counted, key=standing, default=None)


_cache: Cache[Staffing] = Cache(_CACHED_ROSTERS, lambda own: (own.model.problem, own.snapshot))


def staffing_of(wards: Iterable[Ward], first: dt.date, last: dt.date) -> list[Staffing]:
    """Of the wards' published rosters that touch these days. The wards must be freshly read."""
    by_id, language = {ward.pk: ward for ward in wards}, active_language()
    rosters = Roster.objects.filter(ward__in=by_id).touching(first, last)
    keys = {
        pk: (version, state_of(by_id[ward]))
        for pk, ward, version in rosters.exclude(published=None).values_list(
            "pk", "ward", "published"
        )
    }

    def read(ids: list[int]) -> dict[int, Staffing]:
        missing = list(Roster.objects.live().filter(pk__in=ids))
        for roster in missing:
            roster.ward = by_id[roster.ward_id]
        return {r.pk: Staffing(r, m) for r, m in zip(missing, demand_models(missing), strict=True)}

    return _cache.get_many(keys, read, language)

"""A roster as it is published, scored under today's rules. The draft has no part in it."""

import contextlib
import copy
import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from zoneinfo import ZoneInfo

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Nurse, Roster, ShiftType
from roster_app.services.errors import Refused
from roster_app.services.facts.snapshots import Key, Snapshot
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.builder import nurses_of
from roster_app.services.problems.compiled_rules import CompiledRules, compiled_rules_for
from roster_app.services.problems.scored_roster import ScoredRoster, StoredCell
from solver.explain import Change, MustCheck, OpenShift, open_shifts
from solver.i18n import active_language
from solver.problem import InputError
from solver.scoring import Model, with_excuses

Cells = Mapping[Key, str]
"""New cells, as a snapshot writes them."""
Need = list[str | None]
"""What tells an open shift from the others of its day: its shift, skill, role and grade."""

_cache: Cache[CompiledRules] = Cache(16, CompiledRules.content)


class LiveRoster(ScoredRoster):
    def __init__(
        self, roster: Roster, *, only: Sequence[Nurse] = (), cells: Cells | None = None
    ) -> None:
        """With `only` it has just these posts, which need not be stored, and no true cover.

        `cells` are taken in place of the published ones.
        """
        self.snapshot: Snapshot = roster.live_version.snapshot
        self.rows = {row["id"]: list(row["cells"]) for row in self.snapshot["nurses"]}
        for (post, day), cell in (cells or {}).items():
            self.rows.setdefault(post, [""] * roster.days)[day] = cell
        working = frozenset(post for post, row in self.rows.items() if any(row))
        super().__init__(roster, _compile(roster, only) if only else _rules(roster, working))

    def _stored_cells(self) -> Iterator[StoredCell]:
        dates = self.roster.dates
        used = {cell for row in self.rows.values() for cell in row}
        stored = {cell: self.compiled.with_role_keys(cell) for cell in used}
        for post, row in self.rows.items():
            for date, cell in zip(dates, row, strict=True):
                if cell:
                    yield post, date, stored[cell], False, "", 0

    @cached_property
    def binding(self) -> Model:
        """From yesterday on, since last night's shift may still be running."""
        return with_excuses(self.model, self.grid, self.today - 1, self.compiled.absences)

    @cached_property
    def musts(self) -> MustCheck:
        return MustCheck(self.model, self.grid, self.today - 1, self.compiled.absences)

    @cached_property
    def open_shifts(self) -> list[OpenShift]:
        """Those that have not ended."""
        found, now = open_shifts(self.model, self.grid, self.today - 1), timezone.now()
        return [shift for shift in found if self.end_of(shift) > now]

    def open_shift(self, date: dt.date, need: Need) -> OpenShift | None:
        day = self.model.period.day(date)
        return next((s for s in self.open_shifts if (s.day, need_of(s)) == (day, need)), None)

    def end_of(self, shift: OpenShift) -> dt.datetime:
        closes = max(found.closes for found in self.model.duties.shifts_in(shift.shift))
        return self._instant(shift.day, closes)

    def times_of(self, day: int, duty: int) -> tuple[dt.datetime, dt.datetime]:
        parts = self.model.duties.items[duty]
        return self._instant(day, parts[0].shift.opens), self._instant(day, parts[-1].shift.closes)

    def duty_of(self, post: Nurse, date: dt.date) -> int:
        return self.grid[self.compiled.position[post.pk]][self.model.period.day(date)]

    def skills_for(self, duty: int) -> list[str]:
        parts = self.model.duties.items[duty]
        return [skill for shift, role in parts for skill in (role, *shift.skills) if skill]

    def may_hold(self, nurse: int, day: int, duty: int) -> bool:
        """Whether the nurse is employed and has the duty's skills, which a contract may not ask."""
        date, entry = self.model.period.date(day), self.model.problem.nurses[nurse]
        is_employed = not duty or self.compiled.nurses[nurse].holds_on(date)
        return is_employed and all(entry.holds(skill, date) for skill in self.skills_for(duty))

    def cells_for(self, change: Change) -> Cells:
        posts, codes = self.compiled.nurses, self.model.duties.codes
        return {(posts[nurse].pk, day): codes[duty] for (nurse, day), duty in change.items()}

    def _instant(self, day: int, minutes: int) -> dt.datetime:
        zone = ZoneInfo(self.snapshot["time_zone"])
        midnight = dt.datetime.combine(self.model.period.date(day), dt.time(), zone)
        return midnight + dt.timedelta(minutes=minutes)


def need_of(shift: OpenShift) -> Need:
    return [shift.shift, shift.skill, shift.role, shift.grade]


def live_roster_on(ward_id: int, date: dt.date) -> Roster | None:
    rosters = Roster.objects.live().select_related("ward")
    return rosters.filter(ward=ward_id).touching(date, date).first()


def published_now(roster: Roster) -> Roster:
    """The roster read afresh, as it must be after taking a lock or making a version."""
    if found := Roster.objects.live().select_related("ward").filter(pk=roster.pk).first():
        return found
    raise Refused(_("The roster for %(period)s is not published.", period=roster.period))


def _rules(roster: Roster, working: frozenset[int]) -> CompiledRules:
    """The draft's, unless it has dropped someone's row, or its shifts have other times."""
    compiled = compiled_rules_for(roster)
    shifts = list(compiled.shifts.values())
    if working <= compiled.position.keys() and not _as_published(roster, shifts):
        return compiled

    def compile_own() -> CompiledRules:
        posts = dict.fromkeys([*nurses_of(roster), *roster.ward.nurses.filter(pk__in=working)])
        return _compile(roster, list(posts))

    return _cache.get((roster.pk, active_language()), (state_of(roster.ward), working), compile_own)


def _compile(roster: Roster, posts: Sequence[Nurse]) -> CompiledRules:
    shifts = roster.ward.shifts.select_related("continues_as").prefetch_related("skills")
    if published := _as_published(roster, shifts):
        # Demand by time of day may by now need the shifts' new times.
        with contextlib.suppress(InputError):
            return CompiledRules(roster, posts, published)
    return CompiledRules(roster, posts, list(shifts))


def _as_published(roster: Roster, shifts: Iterable[ShiftType]) -> tuple[ShiftType, ...]:
    """The shifts with the times that people work by, or none if those are their present ones."""
    found, differs = [], False
    for shift in shifts:
        found.append(own := copy.copy(shift))
        if times := roster.live_version.snapshot["shifts"].get(shift.key):
            start, end = map(dt.time.fromisoformat, (times["start"], times["end"]))
            if (start, end, times["paid_hours"]) != (shift.start, shift.end, shift.paid_hours):
                own.start, own.end, own.hours, differs = start, end, times["paid_hours"], True
                own.break_minutes = 0
    return tuple(found) if differs else ()

"""A roster as it is published, scored under today's rules. The draft has no part in it."""

import contextlib
import copy
import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Nurse, Roster, ShiftType
from roster_app.models.live import Offer
from roster_app.services.errors import Refused
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Key, Snapshot
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.builder import nurses_of
from roster_app.services.problems.compiled_rules import CompiledRules, compiled_rules_for
from roster_app.services.problems.scored_roster import ScoredRoster, StoredCell
from solver.explain import OpenShift
from solver.i18n import active_language
from solver.problem import Duty, InputError

Cells = Mapping[Key, Duty]
Need = list[str | None]
"""What tells an open shift from the others of its day: its shift, skill, role and grade."""

_cache: Cache[CompiledRules] = Cache(16, CompiledRules.content)


class LiveRoster(ScoredRoster):
    def __init__(
        self, roster: Roster, *, only: Sequence[Nurse] = (), cells: Cells | None = None
    ) -> None:
        """`only` is as in `with_only`. `cells` are taken in place of the published ones."""
        self.published = PublishedRoster(roster.live_version.snapshot, roster.pk)
        self.rows = {post: list(self.published.row(post)) for post in self.published.nurses}
        for (post, day), duty in (cells or {}).items():
            self.rows.setdefault(post, [Duty()] * roster.days)[day] = duty
        compiled = _compile(roster, only) if only else _rules(roster, frozenset(self.rows))
        super().__init__(roster, compiled, has_past=not only)

    def _stored_cells(self) -> Iterator[StoredCell]:
        dates = self.roster.dates
        used = {duty for row in self.rows.values() for duty in row}
        stored = {duty: self.compiled.with_role_keys(duty) for duty in used}
        for post, row in self.rows.items():
            for date, duty in zip(dates, row, strict=True):
                if duty:
                    yield post, date, stored[duty], False, "", 0

    def with_only(self, posts: Sequence[Nurse]) -> "LiveRoster":
        return LiveRoster(self.roster, only=posts)

    @property
    def binds_from(self) -> int:
        """The first day on which musts bind: yesterday, as last night's shift may still run."""
        return self.today - 1

    @cached_property
    def unmet(self) -> list[OpenShift]:
        """The open places and the shifts with nobody in charge, until each shift ends."""
        now = timezone.now()
        return [shift for shift in self.cover.unmet(self.binds_from) if self.end_of(shift) > now]

    def open_shift(self, date: dt.date, need: Need) -> OpenShift | None:
        return place_for(need, self.model.period.day(date), self.open_shifts)

    def end_of(self, shift: OpenShift) -> dt.datetime:
        return self.times_of(shift.day, self.model.duties.shifts_in(shift.shift))[1]

    def duty_of(self, post: Nurse, date: dt.date) -> int:
        return self.grid[self.compiled.position[post.pk]][self.model.period.day(date)]


def need_of(shift: OpenShift) -> Need:
    return [shift.shift, shift.skill, shift.role, shift.grade, *shift.more_skills]


def place_for(need: Need, day: int, open_shifts: Iterable[OpenShift]) -> OpenShift | None:
    """The open place that was offered, though it may since have gained or lost a task."""
    alike = (s for s in open_shifts if (s.day, s.shift) == (day, need[0]))

    def fits(shift: OpenShift) -> bool:
        own = need_of(shift)
        return own[1:2] + own[3:] == need[1:2] + need[3:] and None in (shift.role, need[2])

    ranked = sorted(alike, key=lambda shift: need_of(shift) != need)
    return next((shift for shift in ranked if need_of(shift) == need or fits(shift)), None)


def offer_of(shift: OpenShift, offers: Iterable[Offer], unmet: Sequence[OpenShift]) -> Offer | None:
    """Which of the offers of its day is for this place, among all that are `unmet`."""
    places = [own for own in unmet if own.missing]
    return next((o for o in offers if place_for(o.need, shift.day, places) == shift), None)


def live_roster_on(ward_id: int, date: dt.date) -> Roster | None:
    rosters = Roster.objects.live().select_related("ward")
    return rosters.filter(ward=ward_id).touching(date, date).first()


def published_now(roster: Roster) -> Roster:
    """Read a published roster afresh, as is needed after taking a lock or making a version."""
    if found := Roster.objects.live().select_related("ward").filter(pk=roster.pk).first():
        return found
    raise Refused(_("The roster for %(period)s is not published.", period=roster.period))


def _rules(roster: Roster, listed: frozenset[int]) -> CompiledRules:
    """The compiled rules: the draft's, unless it lacks one of these posts or has other times."""
    compiled = compiled_rules_for(roster)
    shifts = compiled.shifts.values()
    if listed <= compiled.position.keys() and not as_published(
        roster.live_version.snapshot, shifts
    ):
        return compiled

    def compile_own() -> CompiledRules:
        posts = dict.fromkeys([*nurses_of(roster), *roster.ward.nurses.filter(pk__in=listed)])
        return _compile(roster, list(posts))

    state = state_of(roster.ward), roster.published_id, listed
    return _cache.get((roster.pk, active_language()), state, compile_own)


def _compile(roster: Roster, posts: Sequence[Nurse]) -> CompiledRules:
    shifts = roster.ward.shifts.select_related("continues_as").prefetch_related("skills")
    earlier = _cache.earlier((roster.pk, active_language()))
    if published := as_published(roster.live_version.snapshot, shifts):
        # Demand by time of day may by now need the shifts' new times.
        with contextlib.suppress(InputError):
            return CompiledRules(roster, posts, published, earlier)
    return CompiledRules(roster, posts, list(shifts), earlier)


def as_published(snapshot: Snapshot, shifts: Iterable[ShiftType]) -> tuple[ShiftType, ...]:
    """Copy the shifts with their published times. None are returned if those have not changed."""
    found, differs = [], False
    for shift in shifts:
        found.append(own := copy.copy(shift))
        if times := snapshot["shifts"].get(shift.key):
            start, end = map(dt.time.fromisoformat, (times["start"], times["end"]))
            if (start, end, times["paid_hours"]) != (shift.start, shift.end, shift.paid_hours):
                own.start, own.end, own.hours, differs = start, end, times["paid_hours"], True
                own.break_minutes, own.break_start = 0, None
    return tuple(found) if differs else ()

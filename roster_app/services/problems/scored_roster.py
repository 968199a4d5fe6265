"""A roster as it stands now: its cells, and what they score."""

import copy
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from roster_app.models import Nurse, Roster
from roster_app.services.facts.published import instants
from roster_app.services.facts.snapshots import Key
from roster_app.services.problems.arrears import Arrears, unknown_days
from roster_app.services.problems.compiled_rules import (
    CompiledRules,
    Place,
    compiled_rules_for,
    fingerprint,
)
from roster_app.services.problems.row_scores import hours_rule
from solver.explain import Change, OpenShift, Places, changed
from solver.problem import (
    HOUR,
    Duty,
    InputError,
    Lock,
    Problem,
    Shift,
    TargetHours,
    TargetShifts,
    shifts_in_duties,
)
from solver.scoring import (
    Score,
    Violation,
    cover_violations,
    excused_violations,
    pair_violations,
    score_grid,
    with_excuses,
)

StoredCell = tuple[int, dt.date, str, bool, str, int]
"""A cell's post, date, duty, lock, note and revision."""


class Totals(NamedTuple):
    shifts: int
    target_shifts: int | None
    hours: float
    target_hours: float | None
    nights: int
    weekends: int
    """Weekend days worked."""
    holidays: int
    requests: int
    granted: int
    """The requests granted. A standing one counts once, if met on every day when it can be."""


class ScoredRoster:
    def __init__(
        self, roster: Roster, compiled: CompiledRules | None = None, *, has_past: bool = True
    ) -> None:
        """Read the cells. Without `has_past`, days that are over can still be planned."""
        self.roster, self._rules = roster, compiled or compiled_rules_for(roster)
        self._hold_to(Arrears())
        self.today = self.model.period.day(roster.ward.today)
        self.grid = [[0] * roster.days for _ in self.compiled.nurses]
        self.locked: set[Place] = set()
        self.notes: dict[Place, str] = {}
        self.revisions: dict[Place, int] = {}
        self.outdated: dict[Place, Duty] = {}
        """Cells that the ward's shifts no longer allow. They are shown and published as stored."""
        day_of = {date: day for day, date in enumerate(roster.dates)}
        for nurse_id, date, duty, locked, note, revision in self._stored_cells():
            if (nurse := self.compiled.position.get(nurse_id)) is None:
                continue
            place = nurse, day_of[date]
            try:
                self.grid[nurse][place[1]] = self.compiled.stored_duty(nurse, duty)
            except InputError:
                self.grid[nurse][place[1]] = self.compiled.shown_duty(nurse, duty)
                self.outdated[place] = Duty.parse(self.compiled.with_role_names(duty))
            self.revisions[place] = revision
            if locked:
                self.locked.add(place)
            if note:
                self.notes[place] = note
        today = self.today if has_past else 0
        self.unknown_days = unknown_days(
            self.model, self.grid, today, self._rules.published_unknown
        )
        self._hold_to(Arrears(self.unknown_days))
        self._hold_to(Arrears(self.unknown_days, tuple(self._find_behind(today))))

    def _hold_to(self, arrears: Arrears) -> None:
        self.compiled = self._rules.with_arrears(arrears)
        self.model, self._scores = self.compiled.model, self.compiled.scores

    def _find_behind(self, today: int) -> Iterator[tuple[int, tuple[tuple[int, int], ...]]]:
        """The nurses who lack more hours after their past and locked days than they can make up."""
        past, locked = self.model.period.days[: max(today, 0)], defaultdict(set)
        for nurse, day in self.locked:
            locked[nurse].add(day)
        for nurse in range(len(self.grid)) if past else sorted(locked):
            row, rule = self.grid[nurse], hours_rule(self.model, nurse)
            lacking = (self._scores.target(nurse, TargetHours) or 0) - sum(
                self.model.duties.seconds[duty] for duty in row
            )
            if rule and lacking > rule.tolerance * HOUR:
                kept = tuple((day, row[day]) for day in sorted({*past, *locked[nurse]}))
                if self._scores.is_behind(nurse, kept):
                    yield nurse, kept

    def _stored_cells(self) -> Iterable[StoredCell]:
        fields = ("nurse_id", "date", "duty", "locked", "note", "revision")
        return self.roster.cells.values_list(*fields)

    def duties_of(self, nurse: int) -> list[Duty]:
        """A nurse's row as it would be published."""
        return [
            self.outdated.get((nurse, day)) or self.model.duties.duty(duty)
            for day, duty in enumerate(self.grid[nurse])
        ]

    def with_only(self, posts: Sequence[Nurse]) -> "ScoredRoster":
        """The same roster for just these posts, which need not be stored. It has no true cover."""
        return ScoredRoster(self.roster, CompiledRules(self.roster, posts), has_past=False)

    def cells_for(self, change: Change) -> dict[Key, Duty]:
        posts, duties = self.compiled.nurses, self.model.duties
        return {(posts[nurse].pk, day): duties.duty(duty) for (nurse, day), duty in change.items()}

    def grade_on(self, nurse: int, day: int) -> str | None:
        return self.model.contexts[nurse].terms_on(day).grade

    def grade_label(self, grade: str | None) -> str:
        """A grade to show beside a name: none where the whole ward has it."""
        return "" if self._grades == {grade} else grade or ""

    @cached_property
    def _grades(self) -> set[str | None]:
        return {nurse.grade for nurse in self.model.problem.nurses}

    def times_of(self, day: int, shifts: Sequence[Shift]) -> tuple[dt.datetime, dt.datetime]:
        """When the first of these shifts starts on a day, and the last ends."""
        minutes = min(shift.opens for shift in shifts), max(shift.closes for shift in shifts)
        return instants(self.model.period.date(day), minutes, self.roster.ward.time_zone)

    @property
    def binds_from(self) -> int:
        """The first day on which a must can still be kept."""
        return self.today

    @cached_property
    def strict(self) -> Score:
        """The score with every hard rule counted, even where nobody can repair the breach."""
        violations = list(cover_violations(self.model, self.grid))
        for nurse, row in enumerate(self.grid):
            violations += filter(self._is_charged, self._scores.violations(nurse, tuple(row)))
        return Score((*violations, *pair_violations(self.model, self.grid)))

    def _is_charged(self, violation: Violation) -> bool:
        """Whether a violation counts. A fixed duty is no filler, as the optimiser sees it too."""
        return violation.rule != "no_filler" or not self._fixed_today.issuperset(
            self.places(violation)
        )

    @cached_property
    def _fixed_today(self) -> set[Place]:
        return self.fixed()

    @cached_property
    def excused(self) -> list[Violation]:
        """Breaches that lie in the past, or that a sudden absence caused."""
        if not self.strict.hard or (self.today <= 0 and not self.compiled.absences):
            return []
        shared = copy.copy(self.model)
        shared.rows = [[] for _ in self.grid]
        lenient = with_excuses(shared, self.grid, self.today, {})
        remaining = list(score_grid(lenient, self.grid).violations)
        for nurse, row in enumerate(map(tuple, self.grid)):
            if any(violation.hard for violation in self._scores.violations(nurse, row)):
                absent = frozenset(self.compiled.absences.get(nurse, ()))
                remaining += self._scores.unexcused(nurse, row, self.today, absent)
        return excused_violations(self.strict, Score(tuple(remaining)))

    @cached_property
    def score(self) -> Score:
        excused = set(self.excused)
        return (
            Score(tuple(v for v in self.strict.violations if v not in excused))
            if excused
            else self.strict
        )

    @cached_property
    def cover(self) -> Places:
        """The demand's places, in which nobody counts for a shift that they will miss."""
        duties, left = self.model.duties, {}
        for (nurse, day), missed in self.compiled.missed.items():
            if duty := self.grid[nurse][day]:
                left[nurse, day] = duties.numbers[str(duties.duty(duty).without(missed))]
        return Places(self.model, changed(self.grid, left))

    @cached_property
    def unmet(self) -> list[OpenShift]:
        """The open places and the shifts with nobody in charge, from today on."""
        return self.cover.unmet(self.today)

    @property
    def open_shifts(self) -> list[OpenShift]:
        return [shift for shift in self.unmet if shift.missing]

    @property
    def missing(self) -> int:
        """How many places are open from today on."""
        return sum(shift.missing for shift in self.unmet)

    @property
    def shortages(self) -> list[str]:
        fixed = frozenset(
            ((nurse, day), self.grid[nurse][day])
            for nurse, day in self.fixed()
            if day >= self.today
        )
        return self._scores.shortages(fixed, self.today)

    @property
    def is_empty(self) -> bool:
        return not any(map(any, self.grid))

    def fixed(self, today: int | None = None) -> set[Place]:
        """The cells that the optimiser may not change: locked, past, or a guest's."""
        past = self.model.period.days[: max(self.today if today is None else today, 0)]
        guests = [index for index, nurse in enumerate(self.compiled.nurses) if nurse.is_guest]
        return self.locked | {
            *product(range(len(self.grid)), past),
            *product(guests, self.model.period.days),
        }

    def with_locks(self, places: Iterable[Place]) -> Problem:
        """The roster's problem, with these cells locked to what they hold."""
        problem, codes = self.model.problem, self.model.duties.codes
        locks = tuple(
            Lock(
                nurse=problem.nurses[nurse].id,
                date=self.model.period.date(day),
                shift=codes[self.grid[nurse][day]],
            )
            for nurse, day in sorted(places)
        )
        return problem.model_copy(update={"locks": locks})

    def proof_key(self) -> str:
        """A digest of the rules and the fixed cells. A proved bound holds while it is the same."""
        fixed = sorted((nurse, day, self.grid[nurse][day]) for nurse, day in self.fixed())
        return fingerprint(f"{self.compiled.fingerprint}{fixed}")

    @property
    def distance_from_best(self) -> int | None:
        """How many points the best possible roster saves at most, where that is known."""
        bound, penalty = self.roster.bound, self.score.penalty
        if self.score.hard:
            return None
        if not penalty:
            return 0
        holds = (
            bound is not None
            and bound <= penalty
            and self.roster.bound_holds_for == self.proof_key()
        )
        return penalty - (bound or 0) if holds else None

    def places(self, violation: Violation) -> Iterator[Place]:
        for name, date in violation.cells:
            yield self.model.index_of[name], self.model.period.day(date)

    @cached_property
    def totals(self) -> list[Totals]:
        model, duties = self.model, self.model.duties
        shifts, nights = (
            shifts_in_duties(duties, ()),
            duties.nights - duties.named(*duties.second_halves),
        )
        weekend, holidays = model.period.on(model.problem.weekend), model.period.on(["holiday"])
        return [
            Totals(
                shifts=sum(shifts[duty] for duty in row),
                target_shifts=self._scores.target(nurse, TargetShifts),
                hours=self.hours(nurse),
                target_hours=self.target_hours(nurse),
                nights=sum(duty in nights for duty in row),
                weekends=sum(row[day] > 0 for day in weekend),
                holidays=sum(row[day] > 0 for day in holidays),
                requests=len(self.compiled.request_terms[nurse]),
                granted=sum(
                    not any(term.value_in(row) for term in terms)
                    for terms in self.compiled.request_terms[nurse]
                ),
            )
            for nurse, row in enumerate(self.grid)
        ]

    def hours(self, nurse: int) -> float:
        """A nurse's hours as the account counts them: by real times, and with any extra credit."""
        post, paid = self.compiled.nurses[nurse].pk, self.compiled.paid_hours
        if paid.is_usual(post) and not self.outdated:
            return sum(self.model.duties.seconds[duty] for duty in self.grid[nurse]) / HOUR
        return paid.of_row(post, self.duties_of(nurse))

    def target_hours(self, nurse: int) -> float | None:
        post, target = self.compiled.nurses[nurse], self._scores.target(nurse, TargetHours)
        if target is None or post.is_guest:
            return None
        return target / HOUR + self.compiled.corrections[post.pk]

    def left_owing(self, nurse: int) -> float:
        """The hours that a nurse will still owe because the target does not ask for them all."""
        entry, target = self.model.problem.nurses[nurse], self._scores.target(nurse, TargetHours)
        if target is None or entry.due_hours is None:
            return 0
        owed = entry.due_hours - entry.balance.hours
        unworked = owed + self.compiled.corrections[int(entry.id)] - self.totals[nurse].hours
        return round(unworked, 1) if min(unworked, owed - target / HOUR) >= 1 else 0


def hard_count(violations: Sequence[Violation], unmet: Sequence[OpenShift]) -> int:
    """Sum the hard units, counting demand by what is `unmet` and not by its overlapping rows."""
    short = sum(v.hard for v in violations if v.is_shortfall)
    return sum(v.hard for v in violations) - short + min(short, sum(s.missing or 1 for s in unmet))

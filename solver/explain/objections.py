"""Whether someone may take a duty: the one check, whose objections each have a ground.

Callers differ only in the grounds that they may override. It is quick enough to try a thousand
changes.
"""

import copy
import datetime as dt
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from enum import Enum, auto
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, Self

from solver.breaches import breaches
from solver.explain.places import OpenShift, asks_for_charge
from solver.i18n import _
from solver.model.model import Grid, Model
from solver.primitives import Count, Cover, Finding, Pattern, RowPrimitive, Run
from solver.problem.problem import Nurse
from solver.scoring.excused import row_with_excuses
from solver.scoring.scorer import pair_violations
from solver.ward.duties import OFF, Duties
from solver.ward.spec import DAY_MINUTES

Place = tuple[int, int]
"""A nurse's row, and a day."""
Change = Mapping[Place, int]
"""The new duty in each cell."""


class Ground(Enum):
    NOT_EMPLOYED = auto()
    ABSENT = auto()
    ELSEWHERE = auto()
    OVERLAP = auto()
    """Two of the person's shifts would run at the same time."""
    UNQUALIFIED = auto()
    """The person lacks a skill or the grade, or is supernumerary."""
    LOCKED = auto()
    RULE = auto()
    PAIR = auto()
    COVER = auto()
    PATTERN = auto()
    """A must that costs no rest: a stretch that is too short, such as a single night where nights
    come in fours, or a forbidden succession with 24 hours between its shifts."""
    SHOULD = auto()
    """Least cover, skills or employment, where the ward has made these shoulds."""
    NO_CHARGE = auto()
    """The person would fill the place, but could not take charge as it asks."""
    NOTICE = auto()
    """Something to be said beforehand, which stops nobody."""


NURSES_OVERRIDE = frozenset({Ground.NOTICE})
HEAD_NURSES_OVERRIDE = NURSES_OVERRIDE | {Ground.PATTERN, Ground.SHOULD, Ground.NO_CHARGE}
IMPOSSIBLE = frozenset({Ground.NOT_EMPLOYED, Ground.ABSENT, Ground.ELSEWHERE, Ground.OVERLAP})
"""The grounds on which a shift cannot be worked at all."""
LASTING = frozenset({Ground.NOT_EMPLOYED, Ground.ABSENT, Ground.ELSEWHERE, Ground.UNQUALIFIED})
"""The grounds that no change to other cells would remove."""

_GROUND_OF_RULE = {
    "employment": Ground.NOT_EMPLOYED,
    "leave": Ground.ABSENT,
    "elsewhere": Ground.ELSEWHERE,
    "required_skills": Ground.UNQUALIFIED,
}


class Objection(NamedTuple):
    ground: Ground
    words: Callable[[], str]
    """Makes the sentence, which costs more than finding the objection."""
    nurse: int | None = None
    """The only nurse whom it is about. None for cover and for pairs."""
    day: int | None = None

    @property
    def sentence(self) -> str:
        return self.words()


def standing(objections: Iterable[Objection], overriding: Set[Ground]) -> Iterator[Objection]:
    """The objections that are left when these grounds are overridden."""
    return (objection for objection in objections if objection.ground not in overriding)


def changed(grid: Grid, change: Change) -> Grid:
    after = list(grid)
    for (nurse, day), duty in change.items():
        after[nurse] = [*after[nurse][:day], duty, *after[nurse][day + 1 :]]
    return after


def present_for(cover: Cover, grid: Grid, among: Set[int] | None = None) -> int:
    nurses = cover.nurses if among is None else among & cover.nurses
    return sum(grid[nurse][cover.day] in cover.duties for nurse in nurses)


class _Breach(NamedTuple):
    primitive: RowPrimitive
    units: int
    found: Finding

    @property
    def days(self) -> set[int]:
        """The breach's days. A count is the same breach on whichever of its days it is made."""
        if isinstance(self.primitive, Count):
            return {day for term in self.primitive.terms for day in term.days}
        return set(self.found.days)

    def is_no_worse_than(self, old: "_Breach") -> bool:
        own, other = self.primitive.weighting, old.primitive.weighting
        if (own.rule, own.source) != (other.rule, other.source) or self.units > old.units:
            return False
        is_mended_in_part = isinstance(self.primitive, Run) and self.units < old.units
        return self.days <= old.days or (is_mended_in_part and bool(self.days & old.days))

    def ground(self, duties: Duties) -> Ground:
        is_pattern = False
        match self.primitive:
            case Pattern(steps=[first, then]) if OFF not in first | then:
                ends = max((duties.items[duty][-1].shift.closes for duty in first), default=0)
                is_pattern = all(duties.items[duty][0].shift.opens >= ends for duty in then)
            case Pattern(steps=[first, _second, *_others, last]):
                is_pattern = first == last == {OFF}
            case Run(lengths=lengths) if OFF not in self.primitive.usual.member:
                longest = lengths.most if lengths.valid is None else max(lengths.valid, default=0)
                is_pattern = longest is None or self.found.amount <= longest
        usual = Ground.PATTERN if is_pattern else Ground.RULE
        return _GROUND_OF_RULE.get(self.primitive.weighting.rule, usual)


class DutyCheck:
    """Finds what speaks against a change to a roster.

    What is broken already stands in nobody's way, but mending one breach never pays for another.
    """

    def __init__(
        self,
        model: Model,
        grid: Grid,
        today: int = 0,
        absences: Mapping[int, Collection[int]] | None = None,
    ) -> None:
        """`today` and `absences` excuse what nobody can mend any more, as in `with_excuses`."""
        self.model, self.grid, self.today, self.absences = model, grid, today, absences or {}
        self._original = self
        self._rows = dict(enumerate(model.rows))
        self._musts: dict[int, list[RowPrimitive]] = {}
        self._known: dict[tuple[int, tuple[int, ...]], list[_Breach]] = {}

    def supposing(self, updates: Mapping[int, Mapping[str, Any]]) -> Self:
        """A check in which these nurses have other fields, such as `history` or `elsewhere`.

        What the new fields break counts as broken by any change to those nurses' rows.
        """
        problem = self.model.problem
        nurses = [Nurse(**dict(problem.nurses[n]) | dict(new)) for n, new in updates.items()]
        ids = {nurse.id for nurse in nurses}
        part = {
            "nurses": tuple(nurses),
            "leave": tuple(entry for entry in problem.leave if entry.nurse in ids),
            "requests": tuple(entry for entry in problem.requests if entry.nurse in ids),
            "pairs": (),
            "locks": (),
        }
        rows = Model(problem.model_copy(update=part), lambda rule: rule.has_a_must).rows
        other = copy.copy(self)
        other._rows = self._rows | dict(zip(updates, rows, strict=True))
        other._musts, other._known = {}, {}
        return other

    def allows(self, change: Change, overriding: Set[Ground] = NURSES_OVERRIDE) -> bool:
        return not any(standing(self.objections(change), overriding))

    def objections(self, change: Change, filling: Iterable[OpenShift] = ()) -> Iterator[Objection]:
        """Object to a change, the plainest grounds first. `filling` are the places it is for."""
        after = changed(self.grid, change)
        for (nurse, day), duty in change.items():
            for place in (place for place in filling if place.day == day):
                yield from unfit_for(self.model, nurse, place)
            if duty and duty != self.grid[nurse][day]:
                yield from self._unable(nurse, day, duty)
        for nurse in dict.fromkeys(nurse for nurse, _day in change):
            yield from self._broken_musts(nurse, after[nurse])
        yield from self._worse_covers(change, after)
        yield from self._broken_pairs(change, after)

    def impossibilities(self, nurse: int) -> Iterator[Objection]:
        """Find the shifts of a row that cannot be worked at all, on past days too."""
        row = self.grid[nurse]
        for primitive in self._rows[nurse]:
            ground = _GROUND_OF_RULE.get(primitive.weighting.rule)
            if ground and ground != Ground.UNQUALIFIED:
                for _units, days, amount in breaches(primitive, row):
                    words = partial(primitive.sentence, Finding(days, amount, row))
                    yield Objection(ground, words, nurse, days[0])
        yield from self._overlaps(nurse, row)

    def hard_units(self, nurse: int, row: Sequence[int]) -> int:
        return sum(breach.units for breach in self._breaches(nurse, row))

    def _unable(self, nurse: int, day: int, duty: int) -> Iterator[Objection]:
        """Object to a duty that the nurse is not employed or skilled for, on past days too."""
        context, date = self.model.contexts[nurse], self.model.period.date(day)

        def ground(rule: str) -> Ground:
            is_must = any(p.weighting.hard and p.weighting.rule == rule for p in self._rows[nurse])
            return _GROUND_OF_RULE[rule] if is_must else Ground.SHOULD

        if day in context.unemployed:
            yield Objection(
                ground("employment"),
                lambda: _(
                    "%(nurse)s does not work on this ward on %(date)s",
                    nurse=context.name,
                    date=date,
                ),
                nurse,
            )
        for shift, role in self.model.duties.items[duty]:
            for skill in (role, *shift.skills):
                if skill and not context.terms_on(day).holds(skill):
                    words = partial(_lacks, context.name, skill)
                    yield Objection(ground("required_skills"), words, nurse)

    def _breaches(self, nurse: int, row: Sequence[int]) -> list[_Breach]:
        if nurse not in self._musts:
            hard = [primitive for primitive in self._rows[nurse] if primitive.weighting.hard]
            absent = self.absences.get(nurse, ())
            self._musts[nurse] = row_with_excuses(hard, self.grid[nurse], self.today, absent)
        if (key := (nurse, tuple(row))) not in self._known:
            self._known[key] = [
                _Breach(primitive, units, Finding(days, amount, row))
                for primitive in self._musts[nurse]
                for units, days, amount in breaches(primitive, row)
            ]
        return self._known[key]

    def _broken_musts(self, nurse: int, row: Sequence[int]) -> Iterator[Objection]:
        duties, held = self.model.duties, self.grid[nurse]
        # Another shift in place of one that is impossible already is a new impossibility.
        gained = {
            day
            for day, (old, new) in enumerate(zip(held, row, strict=True))
            if old != new and set(duties.duty(new).shifts).difference(duties.duty(old).shifts)
        }
        for breach in self._breaches(nurse, row):
            if (ground := breach.ground(duties)) in (Ground.NOT_EMPLOYED, Ground.UNQUALIFIED):
                continue
            is_known = any(map(breach.is_no_worse_than, self._original._breaches(nurse, held)))
            if not is_known or (ground in IMPOSSIBLE and gained & breach.days):
                yield Objection(ground, partial(breach.primitive.sentence, breach.found), nurse)
        for overlap in self._overlaps(nurse, row):
            day = overlap.day or 0
            if gained & {day - 1, day} or day not in (o.day for o in self._overlaps(nurse, held)):
                yield overlap

    def _overlaps(self, nurse: int, row: Sequence[int]) -> Iterator[Objection]:
        """Find this ward's shifts that begin before the one of the day before has ended."""
        context, duties = self.model.contexts[nurse], self.model.duties
        cells = [context.cell_outside(-1), *row, context.cell_outside(len(row))]
        for day, (first, then) in enumerate(pairwise(cells)):
            if then and first in duties.overnight:
                last = duties.items[first][-1].shift
                if not last.on_call and then in duties.overlapping(
                    0, last.closes - DAY_MINUTES, on_call=False
                ):
                    words = partial(_overlap, context.name, self.model.period.date(day))
                    yield Objection(Ground.OVERLAP, words, nurse, day)

    def _worse_covers(self, change: Change, after: Grid) -> Iterator[Objection]:
        nurses, days = ({place[axis] for place in change} for axis in (0, 1))
        for cover in self.model.covers:
            is_hard = cover.weighting.hard
            if cover.day not in days or not (is_hard or cover.weighting.rule == "cover"):
                continue
            if gain := present_for(cover, after, nurses) - present_for(cover, self.grid, nurses):
                present = present_for(cover, self.grid)
                if cover.limits.units(present + gain) > cover.limits.units(present):
                    words = partial(cover.sentence, Finding((cover.day,), present + gain, ()))
                    yield Objection(Ground.COVER if is_hard else Ground.SHOULD, words)

    def _broken_pairs(self, change: Change, after: Grid) -> Iterator[Objection]:
        """Object to broken pairs. A should gives notice only if someone else loses their tutor."""
        nurses, part = {nurse for nurse, _day in change}, copy.copy(self.model)
        part.pairs = [
            pair
            for pair in self.model.pairs
            if not nurses.isdisjoint((pair.nurse, *pair.others))
            and (pair.weighting.hard or (pair.together and pair.nurse not in nurses))
        ]
        before = {(v.rule, v.nurses, v.dates) for v in pair_violations(part, self.grid)}
        for violation in pair_violations(part, after):
            if (violation.rule, violation.nurses, violation.dates) not in before:
                ground = Ground.PAIR if violation.hard else Ground.NOTICE
                yield Objection(ground, partial(getattr, violation, "sentence"))


def unfit_for(model: Model, nurse: int, place: OpenShift) -> Iterator[Objection]:
    """Object to a nurse who would not count for an open place, whatever the rules say."""
    context = model.contexts[nurse]
    name, terms = context.name, context.terms_on(place.day)

    def unqualified(words: Callable[[], str]) -> Objection:
        return Objection(Ground.UNQUALIFIED, words, nurse)

    if terms.supernumerary:
        yield unqualified(lambda: _("%(nurse)s is supernumerary", nurse=name))
    if not model.problem.is_at_least(terms.grade, place.grade):
        yield unqualified(
            lambda: _("%(nurse)s is below the grade %(grade)s", nurse=name, grade=place.grade)
        )
    for skill in (skill for skill in place.skills if not terms.holds(skill)):
        yield unqualified(partial(_lacks, name, skill))
    if place.role and not terms.holds(place.role):
        if place.missing and asks_for_charge(model, place):
            yield Objection(
                Ground.NO_CHARGE,
                lambda: _("%(nurse)s cannot take charge, so nobody would be in charge", nurse=name),
                nurse,
            )
        else:
            yield unqualified(partial(_lacks, name, place.role))


def _lacks(nurse: str, skill: str) -> str:
    return _("%(nurse)s does not have the skill %(skill)s", nurse=nurse, skill=skill)


def _overlap(nurse: str, date: dt.date) -> str:
    return _("%(nurse)s has two shifts at the same time on %(date)s", nurse=nurse, date=date)

"""Whether a change to a roster breaks a must, quickly enough to try a thousand changes."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from solver.explain.changes import Change, changed, present_for
from solver.model.model import Grid, Model
from solver.primitives import Count, Cover, Finding, RowPrimitive, Run
from solver.problem.problem import Nurse
from solver.scoring.excused import row_with_excuses
from solver.scoring.scorer import breaches, pair_violations


class Objection(NamedTuple):
    sentence: str
    nurse: int | None = None
    """The only nurse whom it is about. None for cover and for pairs."""


class _Breach(NamedTuple):
    primitive: RowPrimitive
    units: int
    found: Finding

    @property
    def days(self) -> set[int]:
        """A count is the same breach on whichever of its days it is made."""
        if isinstance(self.primitive, Count):
            return {day for term in self.primitive.terms for day in term.days}
        return set(self.found.days)

    def is_no_worse_than(self, old: "_Breach") -> bool:
        own, other = self.primitive.weighting, old.primitive.weighting
        if (own.rule, own.source) != (other.rule, other.source) or self.units > old.units:
            return False
        is_mended_in_part = isinstance(self.primitive, Run) and self.units < old.units
        return self.days <= old.days or (is_mended_in_part and bool(self.days & old.days))


class MustCheck:
    """Finds the musts that a change newly breaks, or breaks further.

    What is broken already stands in nobody's way, but mending one breach never pays for another.
    The least cover counts as a must even where the demand is soft.
    """

    def __init__(
        self, model: Model, grid: Grid, today: int, absences: Mapping[int, Collection[int]]
    ) -> None:
        """`today` and `absences` are as in `with_excuses`."""
        self.model, self.grid, self.today, self.absences = model, grid, today, absences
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

    def allows(self, change: Change) -> bool:
        after = changed(self.grid, change)
        return not (
            any(any(self._new_breaches(nurse, after[nurse])) for nurse in _nurses(change))
            or any(self._worse_covers(change, after))
            or any(self._broken_pairs(change, after))
        )

    def objections(self, change: Change) -> list[Objection]:
        after = changed(self.grid, change)
        return [
            *(
                Objection(breach.primitive.sentence(breach.found), nurse)
                for nurse in _nurses(change)
                for breach in self._new_breaches(nurse, after[nurse])
            ),
            *(
                Objection(cover.sentence(Finding((cover.day,), present_for(cover, after), ())))
                for cover in self._worse_covers(change, after)
            ),
            *map(Objection, self._broken_pairs(change, after)),
        ]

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

    def _new_breaches(self, nurse: int, row: Sequence[int]) -> Iterator[_Breach]:
        for breach in self._breaches(nurse, row):
            before = self._original._breaches(nurse, self.grid[nurse])
            if not any(map(breach.is_no_worse_than, before)):
                yield breach

    def _worse_covers(self, change: Change, after: Grid) -> Iterator[Cover]:
        days = {day for _nurse, day in change}
        for cover in self.model.covers:
            if cover.day in days and (cover.weighting.hard or cover.weighting.rule == "cover"):
                was, now = (cover.limits.units(present_for(cover, g)) for g in (self.grid, after))
                if now > was:
                    yield cover

    def _broken_pairs(self, change: Change, after: Grid) -> Iterator[str]:
        nurses, part = set(_nurses(change)), copy.copy(self.model)
        part.pairs = [
            pair
            for pair in self.model.pairs
            if pair.weighting.hard and not nurses.isdisjoint((pair.nurse, *pair.others))
        ]
        before = {(v.rule, v.nurses, v.dates) for v in pair_violations(part, self.grid)}
        for violation in pair_violations(part, after):
            if (violation.rule, violation.nurses, violation.dates) not in before:
                yield violation.sentence


def _nurses(change: Change) -> list[int]:
    return list(dict.fromkeys(nurse for nurse, _day in change))

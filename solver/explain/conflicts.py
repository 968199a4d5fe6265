"""Why no roster is legal: sets of demands that cannot hold together, with none to spare.

The least bad roster shows where to look. Each place is tried with ever more demands around it
until CP-SAT proves them impossible, and the set is then halved down to a smallest one.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from solver.exact.cpsat import minimise
from solver.exact.encoding import Encoding
from solver.explain.fixes import find_fixes
from solver.explain.statements import (
    Statement,
    as_members,
    describe_rules,
    history_of,
    shortened,
    statements_of,
)
from solver.i18n import _, join_parts
from solver.model.model import Model
from solver.primitives import Cover, Pair, RowPrimitive
from solver.problem.problem import Problem
from solver.result import Conflict
from solver.scoring.report import Score


class _OutOfTime(Exception):
    pass


class ConflictFinder:
    """Finds smallest conflicts. `build` makes a model of a problem as `model` was made."""

    def __init__(
        self, model: Model, build: Callable[[Problem], Model], is_over: Callable[[], bool]
    ) -> None:
        self.model, self.build, self.is_over = model, build, is_over
        self.open = statements_of(model)

    def find_local(self, least_bad: Score, today: int = 0) -> tuple[Conflict, ...]:
        """Find the conflicts of one nurse or one day."""
        breaches = [violation for violation in least_bad.violations if violation.hard]
        nurses = dict.fromkeys(self.model.index_of[name] for v in breaches for name in v.nurses)
        return self._find([*map(_of_nurse, nurses), *map(_of_day, self._days(least_bad))], today)

    def find_wider(self, least_bad: Score, today: int = 0) -> tuple[Conflict, ...]:
        """Find further conflicts, among all rules and ever more days' demand."""
        near = [_around(day, reach) for reach in (0, 2) for day in self._days(least_bad)]
        return self._find([*near, _around(0, self.model.period.length)], today)

    def _days(self, least_bad: Score) -> list[int]:
        dates = {v.dates[-1] for v in least_bad.violations if v.hard and v.dates}
        return sorted(map(self.model.period.day, dates))

    def _find(
        self, places: Sequence[Callable[[Statement], bool]], today: int
    ) -> tuple[Conflict, ...]:
        """The conflicts that are proved and made smallest before time is over.

        No two share a lock, leave or demand. Each of `places` picks the statements to look among.
        """
        conflicts = []
        with suppress(_OutOfTime):
            for is_near in places:
                while not self._can_hold(self.model, nearby := list(filter(is_near, self.open))):
                    members = self._smallest([], nearby)
                    conflicts.append(_conflict(self.model, [*self._histories(members), *members]))
                    fixes = tuple(
                        find_fixes(self.model, members, partial(self._can_hold, self.model), today)
                    )
                    conflicts[-1] = replace(conflicts[-1], fixes=fixes)
                    spent = [member for member in members if member.kind != "rule"] or members
                    self.open = [statement for statement in self.open if statement not in spent]
        return tuple(conflicts)

    def _smallest(self, kept: list[Statement], others: list[Statement]) -> list[Statement]:
        """The statements of `others` that are needed to make `kept`, which can hold, impossible."""
        if len(others) == 1:
            return others
        first, second = others[: len(others) // 2], others[len(others) // 2 :]
        if not self._can_hold(self.model, kept + first):
            return self._smallest(kept, first)
        needed = self._smallest(kept + first, second)
        if not self._can_hold(self.model, kept + needed):
            return needed
        return self._smallest(kept + needed, first) + needed

    def _histories(self, members: list[Statement]) -> Iterator[Statement]:
        """The histories in a conflict, found by building the rules again without each."""
        problem, keys = self.model.problem, {member.key for member in members}
        for nurse in sorted({member.nurses[0] for member in members if member.kind == "rule"}):
            if not problem.nurses[nurse].history:
                continue
            nurses = list(problem.nurses)
            nurses[nurse] = nurses[nurse].model_copy(update={"history": ()})
            without = self.build(problem.model_copy(update={"nurses": tuple(nurses)}))
            if self._can_hold(without, [s for s in statements_of(without) if s.key in keys]):
                yield history_of(self.model, nurse)
            else:
                problem = without.problem

    def _can_hold(self, model: Model, statements: Sequence[Statement]) -> bool:
        part = copy.copy(model)
        part.rows, part.covers, part.pairs = [[] for _ in model.rows], [], []
        for statement in statements:
            for primitive in statement.primitives:
                if isinstance(primitive, Cover):
                    part.covers.append(primitive)
                elif isinstance(primitive, Pair):
                    part.pairs.append(primitive)
                elif isinstance(primitive, RowPrimitive):
                    part.rows[statement.nurses[0]].append(primitive)
        nurses, days = (
            {n for s in statements for n in s.nurses},
            {cover.day for cover in part.covers},
        )
        anything = sorted(model.duties.all)
        cells = [
            [anything if nurse in nurses or day in days else [0] for day in model.period.days]
            for nurse in range(len(model.rows))
        ]
        programme = Encoding(part, cells, legal_only=True, is_over=self.is_over).programme
        outcome = minimise(programme, {}, seconds=3600, is_over=self.is_over)
        if not outcome.complete:
            raise _OutOfTime
        return outcome.values is not None


def _of_nurse(nurse: int) -> Callable[[Statement], bool]:
    return lambda statement: statement.nurses == (nurse,)


def _of_day(day: int) -> Callable[[Statement], bool]:
    return lambda statement: statement.days == (day,)


def _around(day: int, reach: int) -> Callable[[Statement], bool]:
    return lambda statement: statement.kind != "demand" or abs(statement.days[0] - day) <= reach


def _conflict(model: Model, statements: list[Statement]) -> Conflict:
    members = as_members(model, statements)
    facts = shortened([member.text for member in members if member.kind != "rule"])
    rules = shortened(describe_rules(model, statements))
    listing = join_parts([*facts, *rules], "; ")
    if len(members) == 1:
        return Conflict(_("This cannot hold: %(demand)s.", demand=listing), members)
    return Conflict(_("These cannot all hold: %(demands)s.", demands=listing), members)

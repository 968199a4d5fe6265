"""A problem expanded into primitives, with its nurses, days and duties numbered."""

import copy
import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Self, TypeVar

from solver.errors import InputError, at
from solver.i18n import _, ngettext, unknown
from solver.model import personal
from solver.model.allowances import expand_with_exceptions
from solver.model.capacity import Capacity
from solver.model.checks import check_ids, check_references
from solver.model.contexts import Kept, by_nurse, make_contexts
from solver.model.cover import Slot, expand_slot, find_slots, without_overlap
from solver.model.garbage import collection_paused
from solver.model.layers import rules_of
from solver.model.pairs import expand_pairing
from solver.model.shares import Sharing
from solver.model.skill_mix import OwnPlaces, own_grade_covers, own_places
from solver.model.spare_shifts import Post
from solver.model.staff import Staff
from solver.model.staffing import first_day_covers, plan_posts, spare_hour_covers
from solver.primitives import Cover, Pair, Primitive, RowPrimitive, Weighting
from solver.problem.problem import Problem, Roster
from solver.rules.base import Rule
from solver.rules.context import Share
from solver.rules.exceptions import WithExceptions
from solver.rules.fairness import FairShare
from solver.rules.skill_mix import OwnGrade
from solver.rules.spare_hours import EvenCover, NoFiller
from solver.ward.duties import Duties
from solver.ward.period import Period

Grid = Sequence[Sequence[int]]
"""The number of each nurse's duty on each day."""

_Primitive = TypeVar("_Primitive", bound=Primitive)


class Model:
    """A problem expanded into primitives. Building one raises `InputError` on a bad problem."""

    @collection_paused()
    def __init__(
        self, problem: Problem, chosen: Callable[[Rule], bool] = bool, kept: Kept | None = None
    ) -> None:
        """Check the problem and expand the `chosen` rules: all of them, unless told otherwise.

        Targets take the `kept` cells into account as they do locked ones.
        """
        check_ids(problem)
        self.problem = problem
        self.period = Period(
            problem.start,
            problem.days,
            frozenset(problem.holidays),
            frozenset(problem.closed),
            problem.week_starts,
            problem.time_zone,
            frozenset((date - problem.start).days for date in problem.unknown_days),
        )
        self.duties = Duties(problem.shifts, _roles(problem), problem.shifts_per_day)
        check_references(problem, self.period, self.duties)
        self.index_of = {nurse.id: index for index, nurse in enumerate(problem.nurses)}
        self.slots = find_slots(problem, self.period, self.duties)
        self.rules = [rules_of(problem, index) for index in range(len(problem.nurses))]
        self._fair_shares: dict[tuple[str, str], Share] = {}
        self.contexts = make_contexts(
            problem, self.period, self.duties, self.slots, self.rules, self._fair_shares, kept or {}
        )

        leave = by_nurse(problem.leave)
        self.rows: list[list[RowPrimitive]] = [
            [
                *personal.expand_leave(context, leave[context.nurse.id]),
                *personal.expand_elsewhere(context),
            ]
            for context in self.contexts
        ]
        self.pairs: list[Pair] = []
        self._expand_rules(lambda rule: chosen(rule) and not isinstance(rule, FairShare))
        self._expand_entries()
        # Shares go by who can carry a burden, which all the other rules decide.
        self.staff = Staff(self.contexts, self.rows)
        self.capacity = Capacity(self.staff)
        self.own_places: list[OwnPlaces] = (
            own_places(self.slots, problem) if self._has_rule(OwnGrade, bool) else []
        )
        self.sharings = self._sharings()
        if self._has_rule(FairShare, chosen):
            self._share_burdens()
            self._expand_rules(lambda rule: chosen(rule) and isinstance(rule, FairShare))
        self.rows = [list(filter(_has_effect, row)) for row in self.rows]
        self.pairs = list(filter(_has_effect, self.pairs))
        self.covers: list[Cover] = list(filter(_has_effect, self._covers(chosen)))

    @functools.cached_property
    def posts(self) -> list[Post]:
        return plan_posts(self.slots, self.capacity)

    @property
    def weightings(self) -> Iterator[Weighting]:
        """The weighting of every primitive."""
        return (p.weighting for p in chain(self.covers, self.pairs, *self.rows))

    def reweighted(self, change: Callable[[Weighting], Weighting]) -> Self:
        """A copy in which each primitive's weighting is changed."""

        def changed(primitives: list[_Primitive]) -> list[_Primitive]:
            return [replace(p, weighting=change(p.weighting)) for p in primitives]

        twin = copy.copy(self)
        twin.rows = [changed(row) for row in self.rows]
        twin.covers, twin.pairs = changed(self.covers), changed(self.pairs)
        return twin

    def number_of(self, nurse: str) -> int:
        """The row of the nurse with this id."""
        if nurse not in self.index_of:
            raise InputError(unknown("nurse", nurse, self.index_of))
        return self.index_of[nurse]

    def to_grid(self, roster: Roster) -> list[list[int]]:
        for name in roster:
            self.number_of(name)
        return [self._to_row(name, roster) for name in self.index_of]

    def to_roster(self, grid: Grid) -> dict[str, list[str]]:
        codes = self.duties.codes
        return {name: [codes[duty] for duty in grid[n]] for name, n in self.index_of.items()}

    def _to_row(self, name: str, roster: Roster) -> list[int]:
        if name not in roster:
            raise InputError(_("nurse %(nurse)s has no row", nurse=repr(name)))
        cells = roster[name]
        if len(cells) != self.period.length:
            raise InputError(
                ngettext(
                    "nurse %(nurse)s has %(count)s cell for %(days)s days",
                    "nurse %(nurse)s has %(count)s cells for %(days)s days",
                    len(cells),
                    nurse=repr(name),
                    days=self.period.length,
                )
            )
        numbers = self.duties.numbers
        row = [numbers.get(cell, -1) for cell in cells]
        for day in (day for day, duty in enumerate(row) if duty < 0):
            with at(
                _("nurse %(nurse)s on %(date)s", nurse=repr(name), date=str(self.period.date(day)))
            ):
                row[day] = self.duties.number(cells[day])
        return row

    def nurses_wanted(self, days: Sequence[int], duties: frozenset[int]) -> int:
        """How many of these duties the demand asks for on these days."""
        slots = (slot for slot in self.slots if slot.day in days and min(slot.duties) in duties)
        return sum(self.without_overlap((slot, slot.wanted) for slot in slots).values())

    def without_overlap(self, needs: Iterable[tuple[Slot, int]]) -> dict[tuple[int, str], int]:
        """The needs by day and shift, with a nurse who meets several at once counted once."""
        return without_overlap(needs, self.duties)

    def _expand_rules(self, chosen: Callable[[Rule], bool]) -> None:
        for row, context, rules in zip(self.rows, self.contexts, self.rules, strict=True):
            for place, rule in rules:
                if chosen(rule):
                    with at(place):
                        if isinstance(rule, WithExceptions) and rule.exceptions:
                            row.extend(expand_with_exceptions(rule, context, self.problem))
                        else:
                            row.extend(rule.expand(context.for_rule(rule)))

    def _expand_entries(self) -> None:
        for row, context in zip(self.rows, self.contexts, strict=True):
            for request in context.requests:
                row.extend(personal.expand_request(context, request))
        for lock in dict.fromkeys(self.problem.locks):
            index = self.index_of[lock.nurse]
            self.rows[index].append(personal.expand_lock(self.contexts[index], lock))
        for pairing in self.problem.pairs:
            others = tuple(
                self.index_of[name] for name in dict.fromkeys((pairing.other, *pairing.others))
            )
            for item in expand_pairing(
                pairing, self.contexts, self.index_of[pairing.nurse], others
            ):
                if isinstance(item, Pair):
                    self.pairs.append(item)
                else:
                    self.rows[item[0]].append(item[1])

    def _has_rule(self, kind: type[Rule], chosen: Callable[[Rule], bool]) -> bool:
        rules = (rule for context in self.contexts for rule in context.rules)
        return any(type(rule) is kind and chosen(rule) for rule in rules)

    def _sharings(self) -> dict[str, Sharing]:
        by_key: dict[str, dict[int, FairShare]] = defaultdict(dict)
        for index, rules in enumerate(self.rules):
            for place, rule in rules:
                if isinstance(rule, FairShare):
                    with at(place):
                        rule.check(self.duties)
                    by_key[rule.key][index] = rule
        return {
            key: Sharing(rules, self.capacity, self.slots, self.own_places)
            for key, rules in by_key.items()
        }

    def _share_burdens(self) -> None:
        for key, sharing in self.sharings.items():
            if sharing.is_rising:
                shares = sharing.rising_shares(self.posts)
            else:
                shares = sharing.plain_shares(self.nurses_wanted(sharing.days, sharing.duties))
            self._fair_shares |= {
                (key, self.problem.nurses[n].id): share for n, share in shares.items()
            }

    def _covers(self, chosen: Callable[[Rule], bool]) -> Iterator[Cover]:
        for slot in self.slots:
            yield from expand_slot(slot, self.period, self.duties)
        if self._has_rule(OwnGrade, chosen):
            yield from own_grade_covers(self.own_places, self.contexts)
        yield from first_day_covers(self.problem, self.contexts)
        if self._has_rule(EvenCover, chosen) or self._has_rule(NoFiller, chosen):
            yield from spare_hour_covers(self.posts, self.contexts)


def _has_effect(primitive: Primitive) -> bool:
    return primitive.weighting.hard or primitive.weighting.weight > 0


def _roles(problem: Problem) -> dict[str, list[str | None]]:
    """Each shift's roles. None, for no role, is among them unless all its demand is by role."""
    roles: dict[str, list[str | None]] = {}
    for shift in problem.shifts:
        asked = [entry.role for entry in problem.demand if entry.is_about(shift)]
        roles[shift.id] = sorted(set(asked) or {None}, key=lambda role: role or "")
    return roles

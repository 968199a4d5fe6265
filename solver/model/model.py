"""A problem expanded into primitives, with its nurses, days and duties numbered."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from solver.errors import InputError, at
from solver.i18n import _, ngettext, unknown
from solver.model import personal
from solver.model.checks import check_ids, check_references
from solver.model.cover import Slot, expand_slot, find_slots
from solver.model.pairs import expand_pairing
from solver.primitives import Cover, Pair, Primitive, RowPrimitive, Weighting
from solver.problem.problem import Problem, Roster
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.eligibility import STANDING_RULES, Employment
from solver.rules.fairness import Burden, FairShare, share_out
from solver.ward.duties import Duties
from solver.ward.period import Period

Grid = Sequence[Sequence[int]]
"""The number of each nurse's duty on each day."""


class Model:
    """Building one checks the problem, and raises `InputError` where it does not hold together."""

    def __init__(self, problem: Problem, chosen: Callable[[Rule], bool] = bool) -> None:
        """Only the `chosen` rules are expanded: all of them, unless told otherwise."""
        check_ids(problem)
        self.problem = problem
        self.period = Period(problem.start, problem.days, frozenset(problem.holidays))
        self.duties = Duties(problem.shifts, _roles(problem), problem.shifts_per_day)
        check_references(problem, self.period, self.duties)
        self.index_of = {nurse.id: index for index, nurse in enumerate(problem.nurses)}
        self.slots = find_slots(problem, self.period, self.duties)
        self.rules = [_rules_of(problem, index) for index in range(len(problem.nurses))]
        self._fair_shares: dict[tuple[str, str], float] = {}
        self._leave: list[set[int]] = [set() for _ in problem.nurses]
        self.contexts = self._make_contexts()
        self._share_burdens()

        self.rows: list[list[RowPrimitive]] = [
            self._expand(n, chosen) for n in self.index_of.values()
        ]
        self.pairs: list[Pair] = []
        self._expand_entries()
        self.rows = [list(filter(_has_effect, row)) for row in self.rows]
        self.pairs = list(filter(_has_effect, self.pairs))
        self.covers: list[Cover] = [
            cover
            for slot in self.slots
            for cover in expand_slot(slot, self.period, self.duties)
            if _has_effect(cover)
        ]

    @property
    def weightings(self) -> Iterator[Weighting]:
        """That of every primitive."""
        return (p.weighting for p in chain(self.covers, self.pairs, *self.rows))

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

    def _make_contexts(self) -> list[Context]:
        problem, period = self.problem, self.period
        paid: list[set[int]] = [set() for _ in problem.nurses]
        for leave in problem.leave:
            index = self.index_of[leave.nurse]
            days = personal.leave_days(leave, period, len(problem.nurses[index].history))
            self._leave[index].update(days)
            paid[index].update(days if leave.paid else ())
        for request in problem.requests:
            if request.paid_leave:
                paid[self.index_of[request.nurse]].update(personal.request_days(request, period))
        return [self._context(index, frozenset(days)) for index, days in enumerate(paid)]

    def _context(self, index: int, paid_leave: frozenset[int]) -> Context:
        nurse, period = self.problem.nurses[index], self.period
        with at(f"nurses[{index}].history"):
            history = tuple(min(self.duties.matching(cell)) for cell in nurse.history)
        days = range(-max(len(history), 7), period.length + 7)
        first = period.day(nurse.first_day) if nurse.first_day else days.start
        last = period.day(nurse.last_day) if nurse.last_day else days.stop
        unemployed = frozenset(day for day in days if not first <= day <= last)
        away = paid_leave | self._leave[index]
        if any(isinstance(rule, Employment) and rule.hard for _place, rule in self.rules[index]):
            away |= unemployed
        return Context(
            weekend=self.problem.weekend,
            period=period,
            duties=self.duties,
            nurse=nurse,
            history=history,
            paid_leave=paid_leave,
            away=away,
            unemployed=unemployed,
            fair_shares=self._fair_shares,
        )

    def _share_burdens(self) -> None:
        sharers: dict[Burden, dict[int, Context]] = defaultdict(dict)
        for index, rules in enumerate(self.rules):
            for _place, rule in rules:
                if isinstance(rule, FairShare):
                    sharers[rule.of][index] = self.contexts[index]
        for burden, contexts in sharers.items():
            rule, members = FairShare(of=burden, hard=True), list(contexts.values())
            days, duties = rule.cells(members[0])
            needed = self.nurses_wanted(days, duties)
            self._fair_shares.update(share_out(rule, members, needed))

    def nurses_wanted(self, days: Sequence[int], duties: frozenset[int]) -> int:
        """How many of these duties the demand asks for on these days."""
        slots = (slot for slot in self.slots if slot.day in days and min(slot.duties) in duties)
        return sum(self.without_overlap((slot, slot.wanted) for slot in slots).values())

    def without_overlap(self, needs: Iterable[tuple[Slot, int]]) -> dict[tuple[int, str], int]:
        """The needs by day and shift, with a nurse who meets several at once counted once."""
        whole: dict[tuple[int, str], int] = defaultdict(int)
        in_roles: dict[tuple[int, str], int] = defaultdict(int)
        for slot, number in needs:
            key = slot.day, slot.demand.shift
            if slot.demand.role:
                in_roles[key] += number
            else:
                whole[key] = max(whole[key], number)
        wanted = {key: max(whole[key], in_roles[key]) for key in {*whole, *in_roles}}
        for (day, name), number in list(wanted.items()):
            if name not in self.duties.shifts:
                members = sum(wanted.get((day, s.id), 0) for s in self.duties.shifts_in(name))
                wanted[day, name] = max(0, number - members)
        return wanted

    def _expand(self, index: int, chosen: Callable[[Rule], bool]) -> list[RowPrimitive]:
        context = self.contexts[index]
        row: list[RowPrimitive] = list(personal.expand_leave(context, self._leave[index]))
        for place, rule in self.rules[index]:
            with at(place):
                seen = context if rule.history is None else context.with_history(rule.history)
                row.extend(rule.expand(seen) if chosen(rule) else ())
        return row

    def _expand_entries(self) -> None:
        for request in self.problem.requests:
            index = self.index_of[request.nurse]
            self.rows[index].extend(personal.expand_request(self.contexts[index], request))
        for lock in dict.fromkeys(self.problem.locks):
            index = self.index_of[lock.nurse]
            self.rows[index].append(personal.expand_lock(self.contexts[index], lock))
        for pairing in self.problem.pairs:
            nurse, other = self.index_of[pairing.nurse], self.index_of[pairing.other]
            for item in expand_pairing(pairing, self.contexts, nurse, other):
                if isinstance(item, Pair):
                    self.pairs.append(item)
                else:
                    self.rows[item[0]].append(item[1])


def _has_effect(primitive: Primitive) -> bool:
    return primitive.weighting.hard or primitive.weighting.weight > 0


def _rules_of(problem: Problem, index: int) -> list[tuple[str, Rule]]:
    """A nurse's rules, each with its place in the file: standing, then contract, then personal."""
    nurse = problem.nurses[index]
    layers: list[tuple[str, Sequence[Rule]]] = [("standing", STANDING_RULES)]
    for number, contract in enumerate(problem.contracts):
        if contract.id == (nurse.contract or problem.contracts[0].id):
            layers.append((f"contracts[{number}]", contract.rules))
    layers.append((f"nurses[{index}]", nurse.rules))
    rules: list[tuple[str, Rule]] = []
    for owner, layer in layers:
        replaced = {rule.subject for rule in layer}
        rules = [entry for entry in rules if entry[1].subject not in replaced] if layer else rules
        rules += [(f"{owner}.rules[{number}]", rule) for number, rule in enumerate(layer)]
    return rules


def _roles(problem: Problem) -> dict[str, list[str | None]]:
    """A shift whose demand is all by role is always worked in one; any other may be without."""
    roles: dict[str, list[str | None]] = {}
    for shift in problem.shifts:
        asked = [entry.role for entry in problem.demand if entry.shift in (shift.id, shift.group)]
        roles[shift.id] = sorted(set(asked) or {None}, key=lambda role: role or "")
    return roles

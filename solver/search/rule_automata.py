"""Each primitive that spans days, as an automaton that reads one duty a day."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from solver.primitives import Allowance, AnyOf, Count, Debt, Owing, Pattern, Run
from solver.search.automata import Automaton, minimise
from solver.search.packing import pack
from solver.ward.duties import DutySet

Sequential = Pattern | Run | Count | AnyOf | Allowance | Debt


class RuleAutomaton(Protocol):
    def start(self, primitive: Any) -> Hashable:
        """The state in which a nurse's history leaves it."""

    def reads(self, duty: int) -> Hashable:
        """What the automaton sees of a duty. Duties with the same answer are the same to it."""

    def step(self, state: Any, day: int, duty: int) -> tuple[Hashable, int]:
        """The next state, and the units of breach that are certain by now."""

    def finish(self, state: Any) -> int:
        """The units still owed after the last day."""


class PatternAutomaton:
    """Follows a pattern. Bit `k` of the state is set while a match has `k` steps behind it."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.starts = set(pattern.starts)

    def start(self, primitive: Pattern) -> int:
        return sum(1 << behind for behind in primitive.begun)

    def reads(self, duty: int) -> int:
        return sum(1 << k for k, step in enumerate(self.pattern.steps) if duty in step)

    def step(self, state: int, day: int, duty: int) -> tuple[int, int]:
        alive = state | (day in self.starts)
        alive = (alive & self.reads(duty)) << 1 if alive else 0
        complete = alive & 1 << len(self.pattern.steps)
        return alive - complete, self.pattern.units if complete else 0

    def finish(self, state: int) -> int:
        return 0


RunState = tuple[int, int, bool, int, bool]
"""Length, rests, whether cut, the length carried in, and whether this span is a member so far."""


class RunAutomaton:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.last_of_span = {day: span[-1] for span in run.spans for day in span}
        self.readings, self.sets = run.readings(), tuple(sets_read_by(run))
        lengths = run.lengths
        self.longest = max(lengths.least or 0, lengths.most or 0, *(lengths.valid or ()))

    def start(self, primitive: Run) -> RunState:
        length, rests, cut = primitive.opening
        return length, rests, cut, length, False

    def reads(self, duty: int) -> Hashable:
        return tuple(duty in duties for duties in self.sets)

    def step(self, state: RunState, day: int, duty: int) -> tuple[RunState, int]:
        if day not in self.last_of_span:
            return state, 0
        length, rests, cut, carried, member = state
        if duty in self.readings[day].neutral:
            return (length, min(rests + 1, self.longest), cut, carried, False), 0
        member = member or duty in self.readings[day].member
        if day < self.last_of_span[day]:
            return (length, rests, cut, carried, member), 0
        if not member:
            return (0, 0, False, 0, False), self._units(state, cut)
        longer = (length + 1, rests, cut, carried, False)
        if length > max(self.longest, carried):
            # Past every limit, each further day costs the same: pay now, and stop counting.
            return (length, *longer[1:]), self._units(longer, cut) - self._units(state, cut)
        return longer, 0

    def finish(self, state: RunState) -> int:
        return self.run.final_units(state[0], state[1], cut=state[2], carried=state[3])

    def _units(self, state: RunState, cut: bool) -> int:
        return self.run.lengths.units(state[0], state[1], cut=cut, carried=state[3])


class CountAutomaton:
    """Follows a short count or one of spans. The state is the total and the span's value so far."""

    def __init__(self, count: Count) -> None:
        self.count = count
        self.term_of = {day: term for term in count.terms for day in term.days}
        self.values = _values_read_by(count)

    def start(self, primitive: Count) -> tuple[int, int]:
        return primitive.carried, 0

    def reads(self, duty: int) -> Hashable:
        return tuple(values[duty] for values in self.values)

    def step(self, state: tuple[int, int], day: int, duty: int) -> tuple[tuple[int, int], int]:
        if day not in self.term_of:
            return state, 0
        term = self.term_of[day]
        total, value = state[0], max(state[1], term.values_on(day)[duty])
        return ((total + value, 0) if day == term.days[-1] else (total, value)), 0

    def finish(self, state: tuple[int, int]) -> int:
        return self.count.limits.units(state[0])


def _values_read_by(count: Count) -> set[tuple[int, ...]]:
    return {term.values_on(day) for term in count.terms for day in term.days}


class AnyOfAutomaton:
    """Follows an `AnyOf`. State bit `k` is set while option `k` can be met; None once decided."""

    def __init__(self, any_of: AnyOf) -> None:
        self.sets = tuple(sets_read_by(any_of))
        self.needs: dict[int, list[tuple[int, DutySet]]] = defaultdict(list)
        self.ending: dict[int, int] = defaultdict(int)
        for number, option in enumerate(any_of.options):
            self.ending[option[-1][0]] |= 1 << number
            for day, duties in option:
                self.needs[day].append((1 << number, duties))

    def start(self, primitive: AnyOf) -> int:
        return (1 << len(primitive.options)) - 1

    def reads(self, duty: int) -> Hashable:
        return tuple(duty in duties for duties in self.sets)

    def step(self, state: int | None, day: int, duty: int) -> tuple[int | None, int]:
        if state is None:
            return None, 0
        state &= ~sum(bit for bit, duties in self.needs[day] if duty not in duties)
        return (None, int(not state)) if not state or state & self.ending[day] else (state, 0)

    def finish(self, state: int | None) -> int:
        return 0


class DebtAutomaton:
    def __init__(self, debt: Debt) -> None:
        self.debt, self.sets = debt, tuple(sets_read_by(debt))

    def start(self, primitive: Debt) -> Owing:
        return primitive.opening

    def reads(self, duty: int) -> Hashable:
        return tuple(duty in duties for duties in self.sets)

    def step(self, state: Owing, day: int, duty: int) -> tuple[Owing, int]:
        return self.debt.after(state, day, duty) if day < len(self.debt.earning) else (state, 0)

    def finish(self, state: Owing) -> int:
        return 0


AllowanceState = tuple[tuple[tuple[Any, bool], ...], tuple[int, ...]]
"""Each part's state and whether a breach of it is under way; and the latest days of breach."""


class AllowanceAutomaton:
    """Follows the parts side by side, and remembers as many days of breach as are allowed."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.automata = list(map(automaton_for, allowance.parts))

    def start(self, primitive: Allowance) -> AllowanceState:
        parts = zip(self.automata, primitive.parts, strict=True)
        states = tuple((automaton.start(part), False) for automaton, part in parts)
        return states, self._remembered(primitive.earlier, 0)

    def reads(self, duty: int) -> Hashable:
        return tuple(automaton.reads(duty) for automaton in self.automata)

    def step(self, state: AllowanceState, day: int, duty: int) -> tuple[AllowanceState, int]:
        allowance, states, is_broken = self.allowance, [], False
        if day >= allowance.days:
            return state, 0
        for part, automaton, (own, is_open) in zip(
            allowance.parts, self.automata, state[0], strict=True
        ):
            own, units = automaton.step(own, day, duty)
            is_open = is_open or units > 0
            if day == allowance.days - 1:
                is_open = is_open or automaton.finish(own) > 0
            elif not self._is_complete(part, own, day):
                states.append((own, is_open))
                continue
            is_broken = is_broken or is_open
            states.append((own, False))
        recent = state[1]
        is_charged = (
            is_broken and len(recent) == allowance.allowed and day >= allowance.charged_from
        )
        recent = self._remembered((*recent, day) if is_broken else recent, day + 1)
        return (tuple(states), recent), int(is_charged)

    def finish(self, state: AllowanceState) -> int:
        return 0

    def _is_complete(self, part: Pattern | Run | AnyOf, state: Any, day: int) -> bool:
        """Whether a breach that is under way is complete on this day, as `day_broken` has it."""
        if isinstance(part, Run):
            return not state[0]
        return day == self.allowance.day_broken(part, (day,))

    def _remembered(self, broken: tuple[int, ...], day: int) -> tuple[int, ...]:
        """The days of breach that matter from `day` on. Those that never lapse are all alike."""
        window, lasting = self.allowance.window, self.allowance.days - self.allowance.window
        recent = (min(other, lasting) for other in broken if day - other < window)
        return tuple(recent)[-self.allowance.allowed :]


def automaton_for(primitive: Sequential) -> RuleAutomaton:
    match primitive:
        case Pattern():
            return PatternAutomaton(primitive)
        case Run():
            return RunAutomaton(primitive)
        case Count():
            return CountAutomaton(primitive)
        case AnyOf():
            return AnyOfAutomaton(primitive)
        case Allowance():
            return AllowanceAutomaton(primitive)
        case Debt():
            return DebtAutomaton(primitive)


def sets_read_by(primitive: Sequential) -> Iterable[DutySet]:
    """The duty sets that a primitive reads. Duties that none tells apart are one symbol."""
    match primitive:
        case Pattern():
            return primitive.steps
        case Run():
            readings = (primitive.usual, *(reading for _day, reading in primitive.exceptions))
            return {duties for reading in readings for duties in reading}
        case AnyOf():
            return {duties for option in primitive.options for _day, duties in option}
        case Allowance():
            return {duties for part in primitive.parts for duties in sets_read_by(part)}
        case Debt():
            return {*primitive.earning, *primitive.repaying, primitive.overnight}
        case Count():
            return (
                frozenset(duty for duty, value in enumerate(values) if value == wanted)
                for values in _values_read_by(primitive)
                for wanted in set(values)
            )


def unroll(copies: Sequence[Sequential], days: int, samples: Sequence[int]) -> Automaton:
    """The automaton of equal primitives, with a start for each; `samples` is a duty a symbol."""
    automaton, weight = automaton_for(copies[0]), pack(copies[0].weighting)
    readings = [automaton.reads(duty) for duty in samples]
    distinct = dict(zip(readings, samples, strict=True))
    columns = [list(distinct).index(reading) for reading in readings]

    layer: dict[Hashable, int] = {}
    starts = [layer.setdefault(automaton.start(copy), len(layer)) for copy in copies]
    layers, targets, units = [0], [], []
    for day in range(days):
        layers.append(layers[-1] + len(layer))
        following: dict[Hashable, int] = {}
        for state in layer:
            for duty in distinct.values():
                target, charged = automaton.step(state, day, duty)
                if day == days - 1:
                    target, charged = None, charged + automaton.finish(target)
                targets.append(layers[-1] + following.setdefault(target, len(following)))
                units.append(charged)
        layer = following
    shape = (-1, len(distinct))
    return minimise(
        Automaton(
            layers=np.array(layers, np.int32),
            next=np.array(targets, np.int32).reshape(shape)[:, columns].copy(),
            cost=np.array(units, np.int64).reshape(shape)[:, columns].copy() * weight,
            starts=np.array(starts, np.int32),
            base=np.zeros(len(starts), np.int64),
        )
    )

"""The nine primitives into which every rule expands.

The scorer, the compiler and the exact models know only these. The rest of a nurse's timeline is
already folded into them. Fields marked `compare=False` do not change how a primitive behaves
from day to day, so nurses whose primitives are equal share one compiled automaton.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from solver.i18n import _
from solver.ward.duties import DutySet

MOST_RISES = 20
"""A rising price stops rising at this multiple of its weight, which keeps costs in range."""

Span = tuple[int, ...]
"""Days that count as one step: a single day, or a weekend."""


class Finding(NamedTuple):
    """What the scorer saw where a primitive is broken; a rule makes its sentence from this."""

    days: Sequence[int]
    amount: int
    """The count, the length of the stretch or the nurses present."""
    row: Sequence[int]
    """The nurse's duties in the period."""


Sentence = Callable[[Finding], str]
"""Puts a violation into words."""


@dataclass(frozen=True, slots=True)
class Weighting:
    """What one unit of a breach costs, and the rule that it is reported under."""

    hard: bool
    weight: int
    rule: str = field(compare=False)
    heading: str = field(compare=False)
    """The title in English, since a model outlives the language of the request that built it."""
    source: object = field(default=None, compare=False)
    """The rule, request, lock, pairing or slot that it comes from."""
    is_typed: bool = field(default=False, compare=False)
    """Whether the heading is a user's own words, which are never translated."""

    @property
    def title(self) -> str:
        """What its violations are listed under, in the reader's language."""
        return self.heading if self.is_typed else _(self.heading)


@dataclass(frozen=True, slots=True)
class Limits:
    """Turns a total into units of breach."""

    least: int | None = None
    most: int | None = None
    unit: int = 1
    """How much of the total makes one unit; a started one counts unless `round_down`."""
    round_down: bool = False
    grace: int = 0
    """A miss up to this is free; a larger one is charged whole."""
    once: bool = False
    """Whether any miss is one unit."""
    rising: int = 0
    """The units after which each further one counts once more: 1, 3, 6, 10 when this is 1."""

    def units(self, total: int) -> int:
        miss = max(
            0 if self.least is None else self.least - total,
            0 if self.most is None else total - self.most,
        )
        if miss <= self.grace:
            return 0
        if self.once:
            return 1
        units = miss // self.unit if self.round_down else -(-miss // self.unit)
        if not self.rising:
            return units
        return sum(range(units, 0, -self.rising)[:MOST_RISES])


@dataclass(frozen=True, slots=True)
class Lengths:
    """Turns the length of a stretch into units of breach."""

    least: int | None = None
    most: int | None = None
    valid: frozenset[int] | None = None
    """The only lengths allowed, if given. Any other is one unit."""
    judge_overlong: bool = True
    """Whether a stretch that is cut off is charged for being longer than any valid length."""
    charge_history: bool = False
    """Whether an excess that lies before the period is charged again."""

    def units(self, length: int, rests: int, *, cut: bool, carried: int = 0) -> int:
        """The units of breach of a stretch.

        `rests` are neutral days, such as leave: they can make it long enough, never too long.
        `cut` says that it may go on out of sight, and `carried` how much of it is settled.
        """
        forgiven = 0 if self.charge_history else carried
        if not length:
            return 0
        if self.valid is not None:
            if length > max(self.valid, default=0):
                return int(length > forgiven and (self.judge_overlong or not cut))
            return int(not cut and self.valid.isdisjoint(range(length, length + rests + 1)))
        over = 0 if self.most is None else length - max(self.most, forgiven)
        under = 0 if self.least is None or cut else self.least - length - rests
        return max(0, over, under)


@dataclass(frozen=True, slots=True)
class Primitive:
    weighting: Weighting
    sentence: Sentence = field(compare=False)


class Priority(IntEnum):
    """Which hard rule the search keeps in a cell where it cannot keep them all."""

    RULE = 0
    ABSENCE = 1
    LOCK = 2


@dataclass(frozen=True, slots=True)
class Cell(Primitive):
    """A cost for single cells: on each of `days`, a duty costs its entry in `units`."""

    days: Span
    units: tuple[int, ...]
    priority: Priority = Priority.RULE
    reported_once: bool = False
    """Whether the scorer reports all its days as one violation."""

    @property
    def is_lock(self) -> bool:
        return self.priority is Priority.LOCK


class Term(NamedTuple):
    """A part of a count, which adds the highest of `values[duty]` over its days."""

    days: Span
    values: tuple[int, ...]
    first_values: tuple[int, ...] | None = None
    """The values on the first of several days, where they differ: the night before a weekend."""

    def values_on(self, day: int) -> tuple[int, ...]:
        return self.first_values if self.first_values and day == self.days[0] else self.values

    def value_in(self, row: Sequence[int]) -> int:
        if len(self.days) == 1:
            return self.values[row[self.days[0]]]
        return max(self.values_on(day)[row[day]] for day in self.days)


@dataclass(frozen=True, slots=True)
class Count(Primitive):
    """A sum over some of a nurse's cells, held within limits."""

    terms: tuple[Term, ...]
    limits: Limits
    carried: int = field(default=0, compare=False)
    prefers_automaton: bool = False
    """A hint: it is one of many overlapping windows, or counts a few scattered days."""


class Edge(NamedTuple):
    """The part of a stretch that lies just before the period, or just after it."""

    length: int = 0
    rests: int = 0
    cut: bool = False
    """Whether the stretch may go on beyond what is known."""


OUT_OF_SIGHT = Edge(cut=True)


class Reading(NamedTuple):
    """What the duties of one day do to a stretch. Any other duty ends it."""

    member: DutySet
    neutral: DutySet = frozenset()
    """The duties that neither add to a stretch nor end it, even if they are members."""


@dataclass(frozen=True, slots=True)
class Run(Primitive):
    """The stretches of successive spans in which some day's duty is a member."""

    spans: tuple[Span, ...]
    usual: Reading
    lengths: Lengths
    exceptions: tuple[tuple[int, Reading], ...] = ()
    """The days that are read in another way."""
    closing: Edge = OUT_OF_SIGHT
    opening: Edge = field(default=Edge(), compare=False)

    def readings(self) -> dict[int, Reading]:
        """The reading of each of the run's days."""
        return {day: self.usual for span in self.spans for day in span} | dict(self.exceptions)

    def final_units(self, length: int, rests: int, *, cut: bool, carried: int) -> int:
        """The units of the stretch with which the period ends, joined to what follows."""
        after = self.closing
        return self.lengths.units(
            length + after.length,
            rests + after.rests,
            cut=cut or after.cut,
            carried=max(carried, after.length),
        )


@dataclass(frozen=True, slots=True)
class Pattern(Primitive):
    """Duties from `steps` on successive days, beginning on one of `starts`."""

    steps: tuple[DutySet, ...]
    starts: Span
    units: int = 1
    begun: frozenset[int] = field(default=frozenset(), compare=False)
    """The number of steps behind each match that history has begun."""


Option = tuple[tuple[int, DutySet], ...]
"""Days in order, and the duties of which each must hold one."""


@dataclass(frozen=True, slots=True)
class AnyOf(Primitive):
    """A choice that costs one unit unless a row meets at least one of `options`."""

    options: tuple[Option, ...]
    days: Span
    """The days that a violation points at."""


@dataclass(frozen=True, slots=True)
class Allowance(Primitive):
    """Other primitives, which may be broken on `allowed` days in any `window` days for free.

    A unit is a further day on which one of them is broken. Which day that is, `day_broken` says.
    """

    parts: tuple[Pattern | Run | AnyOf, ...]
    allowed: int
    window: int
    days: int
    """The number of days in the period."""
    charged_from: int = 0
    """A breach before this day uses the allowance up, but costs nothing."""
    earlier: tuple[int, ...] = field(default=(), compare=False)
    """The days before the period on which one was broken, in order."""

    def day_broken(self, part: Pattern | Run | AnyOf, days: Sequence[int]) -> int:
        """The day on which a breach over these days is complete. A stretch's is the next one."""
        match part:
            case Pattern():
                return days[-1]
            case Run():
                return next((s[-1] for s in part.spans if s[-1] > max(days)), self.days - 1)
            case AnyOf():
                return max(option[-1][0] for option in part.options)


class Owing(NamedTuple):
    """What a `Debt` has come to by some day."""

    earned: int = 0
    """The duties that have been worked towards the next day off."""
    deadlines: tuple[int, ...] = ()
    """The last day for each day off that is owed, earliest first."""
    ordinary: int = 0
    """The week's ordinary days off so far."""
    is_sleeping: bool = False
    """Whether the last duty runs into the next day, which is then no whole day off."""


@dataclass(frozen=True, slots=True)
class Debt(Primitive):
    """Days off that work earns, and that fall due `within` so many days. A unit is one overdue."""

    earning: tuple[DutySet, ...]
    """The duties that earn something on each day. Each `every`th earns a day off."""
    every: int
    within: int
    repaying: tuple[DutySet, ...]
    """The duties that are a day off on each day."""
    overnight: DutySet
    ordinary: int
    """The days off in each week that repay nothing. A week begins on one of `week_starts`."""
    week_starts: frozenset[int]
    restarts: frozenset[int]
    """The days on which the count towards the next day off begins again."""
    charged_from: int = 0
    opening: Owing = field(default=Owing(), compare=False)

    def after(self, owing: Owing, day: int, duty: int) -> tuple[Owing, bool]:
        """What is owed after one more day, and whether a day off has become overdue on it."""
        earned, deadlines, ordinary, is_sleeping = owing
        ordinary = 0 if day in self.week_starts else ordinary
        earned = 0 if day in self.restarts else earned
        if duty in self.repaying[day]:
            if ordinary < self.ordinary:
                ordinary += 1
            elif not is_sleeping:
                deadlines = deadlines[1:]
        is_overdue = day in deadlines[:1]
        deadlines = deadlines[is_overdue:]
        if duty in self.earning[day]:
            earned = (earned + 1) % self.every
            # A day that falls due after the period is a later roster's to give.
            if not earned and day + self.within < len(self.earning):
                deadlines = (*deadlines, day + self.within)
        owing = Owing(earned, deadlines, ordinary, duty in self.overnight)
        return owing, is_overdue and day >= self.charged_from


@dataclass(frozen=True, slots=True)
class Cover(Primitive):
    """How many of `nurses` have one of `duties` on a day."""

    day: int
    nurses: frozenset[int]
    duties: DutySet
    limits: Limits
    reported_once: bool = False
    """Whether the scorer reports any breach as one unit. The search still sees how large it is."""
    waived_below: int = 0
    """The scorer reports no breach with fewer nurses than this, which is never legal."""


@dataclass(frozen=True, slots=True)
class Pair(Primitive):
    """A pairing: when `nurse` has `duties` on `day`, one of `others` must be there, or none may."""

    nurse: int
    day: int
    duties: DutySet
    others: tuple[int, ...]
    meetings: tuple[tuple[int, DutySet], ...]
    """The days and duties of another that count as meeting."""
    together: bool


RowPrimitive = Cell | Count | Run | Pattern | AnyOf | Allowance | Debt
"""The primitives that concern a single nurse."""

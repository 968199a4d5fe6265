"""The six primitives into which every rule expands.

The scorer, the compiler and the exact models know only these. History is already folded into
them. Fields marked `compare=False` do not change how a primitive behaves from day to day, so
nurses whose primitives are equal share one compiled automaton.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.i18n import _
from solver.ward.duties import DutySet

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
    """The heading is a user's own words, and is never translated."""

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
    """Any miss is one unit."""

    def units(self, total: int) -> int:
        miss = max(
            0 if self.least is None else self.least - total,
            0 if self.most is None else total - self.most,
        )
        if miss <= self.grace:
            return 0
        if self.once:
            return 1
        return miss // self.unit if self.round_down else -(-miss // self.unit)


@dataclass(frozen=True, slots=True)
class Lengths:
    """Turns the length of a stretch into units of breach."""

    least: int | None = None
    most: int | None = None
    valid: frozenset[int] | None = None
    """When given, any other length is one unit."""
    judge_overlong: bool = True
    """Whether a stretch that is cut off is charged for being longer than any valid length."""
    charge_history: bool = False
    """Whether an excess that lies before the period is charged again."""

    def units(self, length: int, rests: int, *, cut: bool, carried: int = 0) -> int:
        """`rests` are days of leave in the stretch; they can make it long enough, never too long.

        `cut` says that it may go on out of sight, and `carried` how much of it is history.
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

    @property
    def say(self) -> Sentence:
        return self.sentence


@dataclass(frozen=True, slots=True)
class Cell(Primitive):
    """On each of `days`, a duty costs its entry in `units`."""

    days: Span
    units: tuple[int, ...]
    is_lock: bool = False
    """The search obeys a lock even where that breaks another hard rule."""


class Term(NamedTuple):
    """Adds the highest of `values[duty]` over its days."""

    days: Span
    values: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Count(Primitive):
    """A sum over some of a nurse's cells, held within limits."""

    terms: tuple[Term, ...]
    limits: Limits
    carried: int = field(default=0, compare=False)


class Opening(NamedTuple):
    """The stretch that is under way when the period begins."""

    length: int = 0
    rests: int = 0
    cut: bool = False
    """It may have begun before the known history."""


@dataclass(frozen=True, slots=True)
class Run(Primitive):
    """The stretches of successive spans in which some day's duty is in `member`."""

    spans: tuple[Span, ...]
    member: DutySet
    lengths: Lengths
    rest_days: frozenset[int] = frozenset()
    """On these days, being off neither adds to a stretch nor ends it."""
    cut_at_end: bool = True
    opening: Opening = field(default=Opening(), compare=False)


@dataclass(frozen=True, slots=True)
class Pattern(Primitive):
    """Duties from `steps` on successive days, beginning on one of `starts`."""

    steps: tuple[DutySet, ...]
    starts: Span
    units: int = 1
    begun: frozenset[int] = field(default=frozenset(), compare=False)
    """For each match that history has begun, the number of steps behind it."""


@dataclass(frozen=True, slots=True)
class Cover(Primitive):
    """How many of `nurses` have one of `duties` on a day."""

    day: int
    nurses: frozenset[int]
    duties: DutySet
    limits: Limits
    reported_once: bool = False
    """The scorer reports any breach as one unit. The search still sees how large it is."""
    waived_below: int = 0
    """Nor does the scorer report it with fewer nurses than this, which is never legal."""


@dataclass(frozen=True, slots=True)
class Pair(Primitive):
    """When `nurse` has one of `duties` on `day`, `other` must be there too, or must not."""

    nurse: int
    day: int
    duties: DutySet
    other: int
    meetings: tuple[tuple[int, DutySet], ...]
    """The days and duties of `other` that count as meeting."""
    together: bool


RowPrimitive = Cell | Count | Run | Pattern
"""Those that concern a single nurse."""

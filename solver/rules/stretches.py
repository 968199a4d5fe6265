"""How long stretches of work, of days off and of one shift may be."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import counted, listed
from solver.i18n.wording import between
from solver.primitives import Finding, Lengths, Opening, Run, Span
from solver.rules.base import Rule
from solver.rules.context import Context, Say
from solver.ward.duties import Duties, DutySet
from solver.ward.spec import MAX_DAYS, Number, ShiftName, check_order


class Stretch(Rule):
    """By default a stretch that is cut by either edge of what is known is not too short."""

    judge_first: bool = False
    """A stretch that reaches back to the first known day is as long as it looks."""
    judge_last: bool = False
    """So is one that reaches the last day."""
    charge_history: bool = False
    """Charge an excess that lies before the period too."""

    def run(
        self,
        say: Say,
        spans: tuple[Span, ...],
        member: DutySet,
        lengths: Lengths,
        opening: Opening,
        rest_days: frozenset[int] = frozenset(),
    ) -> Run:
        opening = opening._replace(cut=opening.cut and not self.judge_first)
        return Run(
            self.weighting, say, spans, member, lengths, rest_days, not self.judge_last, opening
        )

    def run_of_days(
        self, context: Context, say: Say, member: DutySet, lengths: Lengths, *, rests: bool
    ) -> Run:
        earlier = [(day,) for day in range(-len(context.past), 0)]
        return self.run(
            say,
            tuple((day,) for day in context.period.days),
            member,
            lengths,
            context.opening(earlier, member, rests=rests),
            frozenset(context.inside(context.away) if rests else ()),
        )


class LimitedStretch(Stretch):
    least: Number | None = None
    most: Number | None = None

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        check_order(least=self.least, most=self.most)
        return self

    @property
    def lengths(self) -> Lengths:
        return Lengths(self.least, self.most, charge_history=self.charge_history)

    def sayer(self, context: Context, verb: str, noun: str, suffix: str = "") -> Say:
        def say(found: Finding) -> str:
            stretch = counted(found.amount, noun) + suffix
            if self.most is not None and found.amount > self.most:
                limit = f"in a row, {context.when(found)}; the limit is {self.most}"
                return f"{context.who} {verb} {stretch} {limit}"
            least = f"{context.when(found)}; the least in a row is {self.least}"
            return f"{context.who} {verb} only {stretch}, {least}"

        return say


class ConsecutiveDays(LimitedStretch):
    """The least and most working days in a row. A unit is a day."""

    heading: ClassVar = "Working days in a row"

    rule: Literal["consecutive_days"] = "consecutive_days"

    def describe(self, duties: Duties) -> str:
        return f"{between(self.least, self.most, 'working day')} in a row"

    def expand(self, context: Context) -> Iterator[Run]:
        say = self.sayer(context, "works", "day")
        yield self.run_of_days(context, say, context.duties.working, self.lengths, rests=False)


class ConsecutiveDaysOff(LimitedStretch):
    """The least and most days off in a row. Leave makes a break long enough, but never too long.

    A unit is a day.
    """

    heading: ClassVar = "Days off in a row"

    rule: Literal["consecutive_days_off"] = "consecutive_days_off"

    def describe(self, duties: Duties) -> str:
        return f"{between(self.least, self.most, 'day')} off in a row"

    def expand(self, context: Context) -> Iterator[Run]:
        say = self.sayer(context, "has", "day", " off")
        yield self.run_of_days(context, say, context.duties.off, self.lengths, rests=True)


class ConsecutiveShifts(LimitedStretch):
    """The least and most days in a row on one shift or group. A unit is a day."""

    heading: ClassVar = "One shift in a row"
    subject_fields: ClassVar = ("shift",)

    rule: Literal["consecutive_shifts"] = "consecutive_shifts"
    shift: ShiftName

    def describe(self, duties: Duties) -> str:
        noun = f"{duties.describe_names([self.shift])} shift"
        return f"{between(self.least, self.most, noun)} in a row"

    def expand(self, context: Context) -> Iterator[Run]:
        say = self.sayer(context, "works", f"{context.duties.describe_names([self.shift])} shift")
        member = context.duties.named(self.shift)
        yield self.run_of_days(context, say, member, self.lengths, rests=False)


class BlockLengths(Stretch):
    """The lengths that a block of one shift may have. Leave may stand in for some of its days.

    A unit is a block.
    """

    heading: ClassVar = "Block of the wrong length"
    subject_fields: ClassVar = ("shift",)

    rule: Literal["block_lengths"] = "block_lengths"
    shift: ShiftName
    lengths: tuple[Annotated[int, Field(ge=1, le=MAX_DAYS)], ...]
    judge_overlong: bool = True
    """Charge a block that is cut by an edge once it is longer than any valid length."""

    def describe(self, duties: Duties) -> str:
        return f"{duties.describe_names([self.shift])} shifts come in {self._say_blocks()}"

    def expand(self, context: Context) -> Iterator[Run]:
        def say(found: Finding) -> str:
            block = counted(found.amount, f"{context.duties.describe_names([self.shift])} shift")
            when = context.when(found)
            return f"{context.who} works {block}, {when}; they come in {self._say_blocks()}"

        lengths = Lengths(
            valid=frozenset(self.lengths),
            judge_overlong=self.judge_overlong,
            charge_history=self.charge_history,
        )
        yield self.run_of_days(context, say, context.duties.named(self.shift), lengths, rests=True)

    def _say_blocks(self) -> str:
        return f"blocks of {listed(sorted(self.lengths), 'or')}" if self.lengths else "no block"

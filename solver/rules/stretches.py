"""How long stretches of work, of days off and of one shift may be."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.i18n import N_, _, format_list, ngettext
from solver.primitives import Finding, Lengths, Reading, Run, Sentence
from solver.rules import wording
from solver.rules.context import Context
from solver.rules.exceptions import WithExceptions
from solver.rules.runs import Line, cut_by_absence, edge, in_cells, line_of_days, within_dates
from solver.ward.duties import Duties
from solver.ward.spec import MAX_DAYS, Number, ShiftName, check_order


class Stretch(WithExceptions):
    """A rule on stretches. By default one cut by an edge of what is known is not too short."""

    judge_first: bool = False
    """Whether a stretch that reaches back to the first known day is as long as it looks."""
    judge_last: bool = False
    """Whether a stretch that reaches the last day is as long as it looks."""
    charge_history: bool = False
    """Charge an excess that lies before the period too."""

    def runs(
        self, context: Context, sentence: Sentence, line: Line, lengths: Lengths
    ) -> Iterator[Run]:
        if context.is_visitor:
            longest = max(lengths.valid, default=0) if lengths.valid is not None else lengths.most
            lengths = replace(lengths, least=None, most=longest, valid=None)
        opening, closing = (
            edge(context, line, reversed(line.before)),
            edge(context, line, line.after),
        )
        # The public evaluators, whose rules judge the edges, excuse nothing.
        if lengths.least and not (self.judge_first or self.judge_last or self.charge_history):
            opening = cut_by_absence(context, line, opening, line.inside, lengths.least)
            closing = cut_by_absence(context, line, closing, line.inside[::-1], lengths.least)
        run = Run(
            self.weighting,
            sentence,
            tuple(line.inside),
            line.usual,
            lengths,
            closing=closing._replace(cut=closing.cut and not self.judge_last),
            opening=opening._replace(cut=opening.cut and not self.judge_first),
        )
        return within_dates(context, in_cells(context, run, line))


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

    def sentence_for(self, context: Context) -> Sentence:
        def sentence(found: Finding) -> str:
            fact, dates = self.fact(context, found.amount), context.dates(found)
            if self.most is not None and found.amount > self.most:
                return _(
                    "%(fact)s, %(dates)s; the limit is %(limit)s",
                    fact=fact,
                    dates=dates,
                    limit=self.most,
                )
            return _(
                "%(fact)s, %(dates)s; the least is %(limit)s",
                fact=fact,
                dates=dates,
                limit=self.least,
            )

        return sentence

    def fact(self, context: Context, length: int) -> str:
        """A sentence saying that the nurse has a stretch of this length."""
        raise NotImplementedError


class ConsecutiveDays(LimitedStretch):
    """The least and most working days in a row. Being on call is neutral. A unit is a day."""

    heading: ClassVar = N_("Working days in a row")

    rule: Literal["consecutive_days"] = "consecutive_days"

    def statement(self, duties: Duties) -> str:
        return wording.in_a_row(wording.working_day_limits(self.least, self.most))

    def fact(self, context: Context, length: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s day in a row",
            "%(nurse)s works %(count)s days in a row",
            length,
            nurse=context.name,
        )

    def expand(self, context: Context) -> Iterator[Run]:
        on_call = context.duties.on_call
        line = line_of_days(
            context, Reading(context.duties.working - on_call, on_call), leave_is_neutral=False
        )
        return self.runs(context, self.sentence_for(context), line, self.lengths)


class ConsecutiveDaysOff(LimitedStretch):
    """The least and most days off in a row. Leave makes a break long enough, but never too long.

    A unit is a day.
    """

    heading: ClassVar = N_("Days off in a row")

    rule: Literal["consecutive_days_off"] = "consecutive_days_off"

    def statement(self, duties: Duties) -> str:
        return wording.in_a_row(wording.day_off_limits(self.least, self.most))

    def fact(self, context: Context, length: int) -> str:
        return ngettext(
            "%(nurse)s has %(count)s day off in a row",
            "%(nurse)s has %(count)s days off in a row",
            length,
            nurse=context.name,
        )

    def expand(self, context: Context) -> Iterator[Run]:
        if not context.is_visitor:
            line = line_of_days(context, Reading(context.duties.off), leave_is_neutral=True)
            yield from self.runs(context, self.sentence_for(context), line, self.lengths)


class ConsecutiveShifts(LimitedStretch):
    """The least and most days in a row on one shift or group. A unit is a day."""

    heading: ClassVar = N_("One shift in a row")
    subject_fields: ClassVar = ("shift",)

    rule: Literal["consecutive_shifts"] = "consecutive_shifts"
    shift: ShiftName

    def statement(self, duties: Duties) -> str:
        shift = duties.describe_names([self.shift])
        return wording.in_a_row(wording.named_shift_limits(self.least, self.most, shift))

    def fact(self, context: Context, length: int) -> str:
        return ngettext(
            "%(nurse)s works %(count)s %(shift)s shift in a row",
            "%(nurse)s works %(count)s %(shift)s shifts in a row",
            length,
            nurse=context.name,
            shift=context.duties.describe_names([self.shift]),
        )

    def expand(self, context: Context) -> Iterator[Run]:
        line = line_of_days(
            context, Reading(context.duties.named(self.shift)), leave_is_neutral=False
        )
        return self.runs(context, self.sentence_for(context), line, self.lengths)


class BlockLengths(Stretch):
    """The lengths that a block of one shift may have. Leave may stand in for some of its days.

    A unit is a block.
    """

    heading: ClassVar = N_("Block of the wrong length")
    subject_fields: ClassVar = ("shift",)

    rule: Literal["block_lengths"] = "block_lengths"
    shift: ShiftName
    lengths: tuple[Annotated[int, Field(ge=1, le=MAX_DAYS)], ...]
    judge_overlong: bool = True
    """Charge a block that is cut by an edge once it is longer than any valid length."""

    def statement(self, duties: Duties) -> str:
        shift = duties.describe_names([self.shift])
        if not self.lengths:
            return _("No block of %(shift)s shifts", shift=shift)
        lengths = format_list(sorted(self.lengths), "or")
        return _("%(shift)s shifts come in blocks of %(lengths)s", shift=shift, lengths=lengths)

    def expand(self, context: Context) -> Iterator[Run]:
        def sentence(found: Finding) -> str:
            fact = ngettext(
                "%(nurse)s works %(count)s %(shift)s shift, %(dates)s",
                "%(nurse)s works %(count)s %(shift)s shifts, %(dates)s",
                found.amount,
                nurse=context.name,
                shift=context.duties.describe_names([self.shift]),
                dates=context.dates(found),
            )
            if not self.lengths:
                return fact
            lengths = format_list(sorted(self.lengths), "or")
            return _("%(fact)s; they come in blocks of %(lengths)s", fact=fact, lengths=lengths)

        lengths = Lengths(
            valid=frozenset(self.lengths),
            judge_overlong=self.judge_overlong,
            charge_history=self.charge_history,
        )
        line = line_of_days(
            context, Reading(context.duties.named(self.shift)), leave_is_neutral=True
        )
        return self.runs(context, sentence, line, lengths)


def most_working_days(context: Context, days: int) -> int:
    """How many of so many days in a row the nurse can work, under the hard limits on stretches."""
    limits = [
        rule.most
        for rule in context.rules
        if isinstance(rule, ConsecutiveDays)
        and rule.hard
        and rule.most is not None
        and not rule.is_dated
    ]
    return days - days // (min(limits) + 1) if limits and not context.duties.on_call else days

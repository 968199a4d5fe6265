"""One nurse's row while they choose it, with all that they are told about it."""

import datetime as dt
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Nurse, ShiftType, Stage
from roster_app.services.choices.board import Board
from solver.explain import RowJudge
from solver.i18n import format_date
from solver.problem import HOUR

_MOST_MOVES = 5


class Day(NamedTuple):
    date: dt.date
    shift: ShiftType | None
    is_decided: bool
    fixed: str
    """Why the day cannot be chosen, in a word, if it cannot."""
    is_firm: bool
    is_broken: bool
    too_few: list[ShiftType]
    too_many: list[ShiftType]


class Figure(NamedTuple):
    label: str
    chosen: float
    fair: float | None
    """What is due, or a fair share, if there is one."""
    is_over: bool


class Suggestion(NamedTuple):
    text: str
    taps: str
    """The change, as the page posts it."""


class Sheet:
    def __init__(self, board: Board, post: Nurse) -> None:
        self.board, self.post, self.model = board, post, board.model
        self.choice, self.nurse = board.choice_of(post), board.compiled.position[post.pk]
        self.row, self.fixed = board.row(self.nurse, self.choice.days), board.fixed(self.nurse)
        self.judge, self.shifts = RowJudge(self.model, self.nurse), board.shifts_for(self.nurse)
        self.is_balancing = board.rounds.stage == Stage.BALANCING

    @property
    def plain_row(self) -> list[int]:
        return [duty or 0 for duty in self.row]

    @property
    def undecided(self) -> int:
        return self.row.count(None)

    @cached_property
    def broken(self) -> list[tuple[str, tuple[dt.date, ...]]]:
        """Each must that the row breaks, in words and with its dates."""
        musts = self.judge.broken_musts(self.row) if self.choice.days else ()
        return list(dict.fromkeys((must.sentence, must.dates) for must in musts))

    def weekdays(self) -> list[dt.date]:
        first = self.board.roster.ward.start_of_week(self.board.roster.start)
        return [first + dt.timedelta(day) for day in range(7)]

    def weeks(self) -> list[list[Day | None]]:
        """The days in the ward's weeks, with None before the first and after the last."""
        roster = self.board.roster
        before = (roster.start - roster.ward.start_of_week(roster.start)).days
        days = [*[None] * before, *map(self._day, self.model.period.days)]
        days += [None] * (-len(days) % 7)
        return [days[first : first + 7] for first in range(0, len(days), 7)]

    def _day(self, day: int) -> Day:
        board, date, duty = self.board, self.board.roster.dates[day], self.row[day]
        keys = self.model.duties.duty(duty or 0).shifts
        shown = self._duties if self.is_balancing and day not in self.fixed else {}
        return Day(
            date,
            board.compiled.shifts[keys[0]] if keys else None,
            duty is not None,
            self._why_fixed(day),
            str(date) in self.choice.firm,
            any(date in dates for _sentence, dates in self.broken),
            [shift for shift, own in shown.items() if board.tally.needs(self.nurse, day, own)],
            [shift for shift, own in shown.items() if board.tally.can_spare(self.nurse, day, own)],
        )

    def _why_fixed(self, day: int) -> str:
        if day not in self.fixed:
            return ""
        if day in self.model.contexts[self.nurse].elsewhere:
            return _("Elsewhere")
        return _("Fixed") if (self.nurse, day) in self.board.scored.locked else _("Away")

    @cached_property
    def _duties(self) -> dict[ShiftType, int]:
        return {shift: self.board.duty(self.nurse, shift.key) or 0 for shift in self.shifts}

    def figures(self) -> list[Figure]:
        """The row's hours against what is due, and its nights and weekend days against a share."""
        model, row, context = self.model, self.plain_row, self.model.contexts[self.nurse]
        due, hours = (
            model.staff.planned[self.nurse],
            sum(model.duties.seconds[d] for d in row) / HOUR,
        )
        figures = [Figure(_("Hours"), hours, due and due / HOUR, self.judge.is_overworked(row))]
        for key, label in (("nights", _("Nights")), ("weekends", _("Weekend days"))):
            if (sharing := model.sharings.get(key)) and sharing.duties:
                count = sum(row[day] in sharing.duties for day in sharing.days)
                share = context.fair_shares.get((key, context.nurse.id))
                fair = max(share.amount, 0) if share else None
                figures.append(Figure(label, count, fair, fair is not None and count >= fair + 1))
        return figures

    def suggestions(self) -> list[Suggestion]:
        """The first few moves of this nurse's that would help, in the second round."""
        if not self.is_balancing:
            return []
        dates, shifts = self.board.roster.dates, {own: s for s, own in self._duties.items()}
        movable = [
            day
            for day, date in enumerate(dates)
            if day not in self.fixed
            and self.row[day] is not None
            and str(date) not in self.choice.firm
        ]
        suggestions = []
        for move in islice(
            self.board.tally.helpful_moves(self.judge, list(shifts), movable), _MOST_MOVES
        ):
            shift, date = shifts[move.duty], dates[move.day]
            facts, taps = (
                {"shift": shift.name, "date": format_date(date, "MMMEd")},
                f"{date}:{shift.pk}",
            )
            if move.instead_of is None:
                text = _("%(shift)s on %(date)s", **facts)
            else:
                other = dates[move.instead_of]
                text = _(
                    "%(shift)s on %(date)s, and off on %(other)s",
                    other=format_date(other, "MMMEd"),
                    **facts,
                )
                taps += f" {other}:off"
            suggestions.append(Suggestion(text, taps))
        return suggestions

"""Which columns each day has, beyond the one with its heading."""

import calendar
import functools
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import any_weekdays_of
from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from roster_app.spreadsheets.dates import guesses, undated_day
from roster_app.spreadsheets.proposing.blocks import Section
from roster_app.spreadsheets.proposing.day_headings import has_months
from roster_app.spreadsheets.rosters.days import Day
from roster_app.spreadsheets.table import Table, is_error
from roster_app.spreadsheets.titles import Month
from roster_app.spreadsheets.words import is_figure, share

_WIDEST_DAY = 60


class DaySpans:
    def __init__(self, table: Table, section: Section) -> None:
        self.table, self.days, self.body = table, list(section.header), section.body
        self.line = self.days[0].row

    def _values(self, columns: Iterable[int], lines: Iterable[int] | None = None) -> list[str]:
        cells = (
            self.table.raw(r, c) for c in columns for r in (self.body if lines is None else lines)
        )
        return [text.upper() for text in cells if text]

    def _codes(self, columns: Iterable[int]) -> list[str]:
        return [text for text in self._values(columns) if not is_figure(text)]

    def trim(self, month: Month | None) -> None:
        """Drops headings that only look like days. `month` is the title's, if it names one."""
        self._drop_the_corner()
        if not has_months(self.days):
            self._drop_numbered_totals()
            self._drop_unused_days(month)

    def _drop_the_corner(self) -> None:
        """Drop a first date that stands over the names."""
        first, rest = self.days[0].columns, [c for day in self.days[1:] for c in day.columns]
        own, others = self._codes(first), set(self._codes(rest))
        is_apart = len(own) > 1 and len(set(own)) == len(own) and not others & set(own)
        if is_apart and others and not self._labels_before(first[0]):
            del self.days[0]

    def _labels_before(self, column: int) -> bool:
        return any(len(self._values([before])) > 1 for before in range(column))

    def _drop_numbered_totals(self) -> None:
        """Drop 1, 2, 3 after the month's last day where they head the totals of its weeks."""
        firsts = [
            at for at, day in enumerate(self.days) if at and {g.day for g in day.guesses} == {1}
        ]
        if not firsts:
            return
        before, after = (
            [c for d in days for c in d.columns]
            for days in (self.days[: firsts[-1]], self.days[firsts[-1] :])
        )
        lettered = [
            r for r in self.body if share(map(is_figure, self._values(before, [r]) or ["0"])) < 0.3
        ]
        under = self._values(after, lettered)
        is_parted = any(self.table.rows[self.line][before[-1] + 1 : after[0]])
        if all(map(is_figure, under)) and lettered and (under or is_parted):
            del self.days[firsts[-1] :]

    def _drop_unused_days(self, month: Month | None) -> None:
        """Drop empty days past the month's end, since a form for any month has 31 days."""
        if month is None or {guess.day for guess in self.days[0].guesses} != {1}:
            return
        length = calendar.monthrange(month[1] or 2001, month[0])[1]
        while length < len(self.days) <= 31 and not self._codes(self.days[-1].columns):
            del self.days[-1]

    def for_shifts(self) -> list[list[int]]:
        """Each day's columns of shifts: equally many, though one may lack a heading or be wider."""
        spans = self._regular() or self._with_lost_days()
        usual = set(self._codes(column for span in spans for column in span))
        for span, after in pairwise(spans):
            for column in range(span[-1] + 1, after[0]):
                is_alike = share(text in usual for text in self._values([column])) > 0.5
                if is_alike and self._is_unlabelled(column, span[0]):
                    span.append(column)
        return spans

    def for_names(self) -> list[list[int]]:
        """Each day's columns of names, up to the next. The last ends at a gap the others lack."""
        lead = self._lead(self._width())
        firsts = [day.columns[0] - lead for day in self.days]
        spans = [
            [c for c in range(first, after) if self._belongs(c, day)]
            for day, (first, after) in zip(self.days, pairwise(firsts), strict=False)
        ]
        usual_gaps = {
            column - first
            for first, span in zip(firsts, spans, strict=False)
            for column in range(first, span[-1])
            if self._is_empty(column)
        }
        last, end = self.days[-1], self.days[-1].columns[-1] + 1
        longest = max((span[-1] - span[0] + 1 for span in spans), default=1)
        limit = min(self.table.width, firsts[-1] + (_WIDEST_DAY if longest > 1 else 1))
        while end < limit and (
            end - firsts[-1] in usual_gaps if self._is_empty(end) else self._belongs(end, last)
        ):
            end += 1
        return [*spans, [c for c in range(firsts[-1], end) if self._belongs(c, last)]]

    def _is_empty(self, column: int) -> bool:
        return not self._values([column], [self.line, *self.body])

    def _belongs(self, column: int, day: Day) -> bool:
        if column in day.columns:
            return True
        is_headings = set(self._values([column])) <= self._labels
        return not is_headings and self._is_unlabelled(column, day.columns[0])

    @functools.cached_property
    def _labels(self) -> set[str]:
        return set(self._values(range(self.days[0].columns[0] - self._lead(self._width()))))

    def _is_unlabelled(self, column: int, own: int) -> bool:
        """Whether a column's heading says no more than its day's, unlike "Total" or "On call"."""
        texts = ((self.table.raw(r, column), self.table.raw(r, own)) for r in range(self.line + 1))
        return all(
            text in ("", days)
            or "holiday" in text.lower()
            or any_weekdays_of(text)
            or words.seniority_of(text) is not None
            for text, days in texts
        )

    def _width(self) -> int:
        """How many columns nearly all days have, or else 1."""
        steps = Counter(b.columns[0] - a.columns[0] for a, b in pairwise(self.days))
        least = min(steps, default=1)
        return least if 4 * steps[least] >= 3 * steps.total() and least <= _WIDEST_DAY else 1

    def _lead(self, width: int) -> int:
        """How many of a day's columns come before its heading."""
        firsts = [day.columns[0] for day in self.days]
        for lead in range(1, width):
            usual = set(self._values(first - lead for first in firsts[1:]))
            before, behind = (
                self._values([c]) for c in (firsts[0] - lead, firsts[-1] + width - lead)
            )
            fit, rival = (share(text in usual for text in texts) for texts in (before, behind))
            is_headed = role_of_heading(self.table.raw(self.line, firsts[0] - lead)) != IGNORED
            if fit < 0.5 or rival >= fit or is_headed:
                return lead - 1
        return width - 1

    def _regular(self) -> list[list[int]]:
        if (width := self._width()) == 1:
            return []
        lead = self._lead(width)
        firsts = (day.columns[0] - lead for day in self.days)
        return [list(range(first, min(first + width, self.table.width))) for first in firsts]

    def _with_lost_days(self) -> list[list[int]]:
        """Each day's columns, with missing days whose heading is blank or has a slip."""
        spans = [list(self.days[0].columns)]
        for day, after in pairwise(self.days):
            between = range(day.columns[-1] + 1, after.columns[0])
            if between and _days_between(day, after, len(between)):
                spans += ([column] for column in between)
            spans.append(list(after.columns))
        usual = set(self._codes(column for span in spans for column in span))
        while self._is_lost(spans[0][0] - 1, usual):
            spans.insert(0, [spans[0][0] - 1])
        return [*spans, *[[spans[-1][-1] + 1]] * self._is_lost(spans[-1][-1] + 1, usual)]

    def _is_lost(self, column: int, usual: set[str]) -> bool:
        heading = self.table.raw(self.line, column)
        is_dated = bool(guesses(heading) or undated_day(heading))
        may_be_a_day = heading[:1].isdigit() or is_dated or is_error(heading)
        are_shifts = (
            text in usual or words.likeness_to_a_code(text) == 2 for text in self._codes([column])
        )
        values = self._values([column])
        is_unused = not values and bool(undated_day(heading)) and any(map(str.isdigit, heading))
        return may_be_a_day and (2 * sum(are_shifts) > len(values) or is_unused)


def _days_between(day: Day, after: Day, count: int) -> bool:
    steps: Sequence[int] = [
        b.day - a.day for a in day.guesses for b in after.guesses if a.day and b.day
    ]
    return any(
        step + month == count + 1
        for step in steps
        for month in ((0,) if step > 0 else (28, 29, 30, 31))
    )

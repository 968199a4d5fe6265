"""Working out a roster's dates from its headings and its titles."""

import calendar
import datetime as dt
from itertools import accumulate, pairwise

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.dates import DateGuess, guesses, names_a_month
from roster_app.spreadsheets.layout import READ, Block, Layout
from roster_app.spreadsheets.parsed import AmbiguousDates, ParsedSheet, ReadOptions
from roster_app.spreadsheets.rosters.days import ANY_DATE, Day, days_of, titles_of, with_weekdays
from roster_app.spreadsheets.rosters.sequence import (
    ONE_DAY,
    DateSequence,
    count_on,
    first_dated,
    sequences,
)
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.titles import Month, date_range, first_day, mentions
from solver.i18n import format_date, format_date_range, format_list

_YEARS_AROUND = 3
_SATURDAY, _SHORTEST_MONTH = 5, 28
_SAME_SEASON = dt.timedelta(62)
_CURRENT, _CURRENT_WITH_WEEKDAYS = dt.timedelta(180), dt.timedelta(366)
"""How near to today a roster without a year must be to be taken for a current one unasked."""


def _months_of(dates: list[dt.date]) -> set[Month]:
    return {(date.month, year) for date in dates for year in (date.year, None)}


def _one_month(titles: list[str]) -> Month | None:
    months = mentions(titles).months
    return min(months[0], key=str) if len(months) == 1 == len(months[0]) else None


class Dating:
    """Works out the date of each day of each block with `dates()`, and notes what is unsure."""

    def __init__(
        self, table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet
    ) -> None:
        self.table, self.layout, self.today, self.parsed = table, layout, options.today, parsed
        self.block_starts = [0, *accumulate(len(block.days) for block in layout.blocks)]
        self.block_titles = [self._titles(at) for at in range(len(layout.blocks))]
        self.titles = self.block_titles[0]
        headed = [self._days(*both) for both in zip(layout.blocks, self.block_titles, strict=True)]
        self.without_weekdays = [day for days in headed for day in days]
        self.days = [
            day
            for block, days in zip(layout.blocks, headed, strict=True)
            for day in with_weekdays(table, block, days)
        ]
        self.months, self.years = mentions([*self.titles, table.name])
        if options.month:
            self.months, self.years = (
                [{(options.month.month, options.month.year)}],
                {options.month.year},
            )
            self.titles = []
            self.block_titles = [self.titles] * len(layout.blocks)
        elif not self.months:
            self.months, named = mentions([options.file_name])
            self.years = self.years or named
        self.days_each = 1
        """How many days a heading stands for."""
        self.where = table.address(self.days[0].row, self.days[0].columns[0])

    def _titles(self, at: int) -> list[str]:
        block, before = self.layout.blocks[at], self.layout.blocks[at - 1]
        line = min(block.lines, default=0) if block.heading is None else block.heading
        if at == 0:
            return titles_of(self.table, line, block.columns, self.layout.name_columns())
        read = [row for row, kind in before.lines.items() if kind in READ]
        if self.table.is_turned or not read or max(read) >= line:
            return []
        return self.table.titles(line, block.columns[0], max(read) + 1)

    def _days(self, block: Block, titles: list[str]) -> list[Day]:
        days = days_of(self.table, block)
        if all(day.guesses == ANY_DATE for day in days):
            beside = (
                self.table.raw(min(block.lines, default=-1), c) for c in range(block.columns[0])
            )
            said = next((guesses(text) for text in beside if names_a_month(text)), ())
            is_one_of_many = len(self.layout.blocks) > 1
            days[0] = days[0]._replace(
                guesses=said * is_one_of_many or first_day(titles) or ANY_DATE
            )
        elif len(self.layout.blocks) > 1 and (month := _one_month(titles)):
            numbers = [guess.day for day in days for guess in day.guesses if not guess.month]
            if numbers == list(range(1, len(days) + 1)) and len(days) >= _SHORTEST_MONTH:
                days[0] = days[0]._replace(guesses=(DateGuess(1, *month),))
        return days

    def dates(self) -> list[list[dt.date]]:
        start = self.layout.start
        dates = self._from(start) if start else self._from_headings()
        self.days_each = (
            7 if len(dates) > 2 and all((b - a).days == 7 for a, b in pairwise(dates)) else 1
        )
        if self.days_each > 1:
            self.parsed.doubt(
                "weeks",
                _("The dates are a week apart. Each was taken for the seven days from it on."),
            )
        else:
            self._check_gaps(dates)
        by_block = [dates[first:end] for first, end in pairwise(self.block_starts)]
        if not start:
            for its, titles in zip(by_block, self.block_titles, strict=True):
                self._check_title(its if titles is not self.titles else dates, titles)
        return by_block

    def _from(self, start: dt.date) -> list[dt.date]:
        # The day that is given may also be the first after those that lead in.
        for first in (start, *(start - at * ONE_DAY for at, _day in first_dated(self.days)[:1])):
            counted = count_on(self.days, first, self.block_starts)
            if counted and 0 not in counted.slips:
                self._check_slips(counted)
                return counted.dates
        self.parsed.notes.append(
            _("The first day that you gave is not the one in the sheet's headings.")
        )
        return [start + day * ONE_DAY for day in range(len(self.days))]

    def _from_headings(self) -> list[dt.date]:
        for day in self.days:
            self.table.text(day.row, day.columns[0])  # Refuses a heading that shows an error.
        if not first_dated(self.days[: self.block_starts[1] + 1]):
            return self._from_title()
        try:
            counted = self._counted(self.days)
        except AmbiguousDates as with_weekdays:
            # A row of weekdays is often left over from another month.
            try:
                counted = self._counted(self.without_weekdays)
            except AmbiguousDates:
                raise with_weekdays from None
            sentence = _(
                "The weekdays from %(cell)s on do not fit the dates. The dates were followed.",
                cell=self.where,
            )
            self.parsed.doubt(f"weekdays:{counted.dates[0]}", sentence, "start")
        self._check_slips(counted)
        return counted.dates

    def _counted(self, days: list[Day]) -> DateSequence:
        around = range(self.today.year - _YEARS_AROUND, self.today.year + _YEARS_AROUND + 1)
        years = {*around, *self.years, *(year - 1 for year in self.years)}
        if not (found := sequences(days, years, self.block_starts)):
            raise self._ambiguous(
                _("The days from %(cell)s on do not follow one another.", cell=self.where)
            )
        return found[self._choose(found)]

    def _from_title(self) -> list[dt.date]:
        """Date undated days by the title, if they are as many as it spans."""
        span = date_range(self.titles)
        if not span and len(self.months) == 1 == len(self.months[0]):
            ((month, year),) = self.months[0]
            if year := year or (min(self.years) if len(self.years) == 1 else None):
                last = calendar.monthrange(year, month)[1]
                span = dt.date(year, month, 1), dt.date(year, month, last)
        counted = span and count_on(self.days, span[0], self.block_starts)
        if span and counted and not counted.slips and counted.dates[-1] == span[1]:
            return counted.dates
        if self.months:
            raise self._ambiguous(_("The days from %(cell)s on have no dates.", cell=self.where))
        raise self._no_month()

    @staticmethod
    def _ambiguous(sentence: str) -> AmbiguousDates:
        return AmbiguousDates(sentence, "start")

    def _no_month(self) -> AmbiguousDates:
        return self._ambiguous(
            _("The days from %(cell)s on name no month, and nor does a title.", cell=self.where)
        )

    def _choose(self, found: dict[dt.date, DateSequence]) -> dt.date:
        said = first_day(self.titles)
        starts = {start for start in found if any(g.fits(start) for g in said)} or set(found)
        if len(starts) == 1 and any(guess.year for day in self.days for guess in day.guesses):
            return min(starts)
        starts = self._fitting_the_title(
            {start: _months_of(found[start].dates) for start in starts}
        )
        nearest = min(abs(start - self.today) for start in starts)
        near = {start for start in starts if abs(start - self.today) <= nearest + _SAME_SEASON}
        year_is_assumed, starts = not self.years or near != starts, near
        if len(starts) > 1 and len(self.months) == 1:
            # Over a month's end, a title does not name the month with the smaller part.
            named = {month for month, _year in self.months[0]}
            middle = (len(self.days) - 1) // 2
            starts = {
                s for s in starts if {s.month, found[s].dates[middle].month} <= named
            } or starts
        if len(starts) > 1:
            dates = format_list((format_date(start, "yMMMd") for start in sorted(starts)[:3]), "or")
            raise self._ambiguous(
                _(
                    "The days from %(cell)s on could begin on %(dates)s.",
                    cell=self.where,
                    dates=dates,
                )
            )
        if year_is_assumed:
            self._note_the_year(min(starts))
        return min(starts)

    def _fitting_the_title(self, spanned: dict[dt.date, set[Month]]) -> set[dt.date]:
        # One "mar" may be a Tuesday, but not on every day.
        with_month = [[bool(guess.month) for guess in day.guesses] for day in self.days]
        has_month = all(map(any, with_month)) or any(len(m) and all(m) for m in with_month)
        months = self.months
        if not (has_month or months):
            raise self._no_month()
        starts = {s for s in spanned if months and all(month & spanned[s] for month in months)}
        if not starts:
            dated = [month for month in months if all(year for _month, year in month)] or months
            starts = {s for s in spanned if has_month or any(m & spanned[s] for m in dated)}
        if self.years:
            starts = {s for s in starts if self.years & {year for _month, year in spanned[s]}}
        if not starts:
            raise self._ambiguous(
                _(
                    "The days from %(cell)s on do not fit the month or year in the title.",
                    cell=self.where,
                )
            )
        return starts

    def _note_the_year(self, start: dt.date) -> None:
        sentence = _(
            "The sheet leaves the year open. The nearest that fits is %(year)s.",
            year=str(start.year),
        )
        has_weekdays = all(len(g.weekdays) < 7 for day in self.days for g in day.guesses)
        if abs(start - self.today) <= (_CURRENT_WITH_WEEKDAYS if has_weekdays else _CURRENT):
            self.parsed.notes.append(sentence)
        else:
            self.parsed.doubt(f"year:{start}", sentence, "start")

    def _check_slips(self, counted: DateSequence) -> None:
        is_marked = bool(self.parsed.marks.blocks)
        for at, (day, date) in enumerate(zip(self.days, counted.dates, strict=True)):
            cell, text = (
                self.table.address(day.row, day.columns[0]),
                self.table.raw(day.row, day.columns[0]),
            )
            taken = format_date(date, "yMMMEd")
            if at in counted.slips:
                sentence = _(
                    "%(cell)s: “%(text)s” does not go on with the dates, and was taken for "
                    "%(date)s.",
                    cell=cell,
                    text=text[:40],
                    date=taken,
                )
                self.parsed.doubt(f"slip:{date}", sentence)
            elif not text and not is_marked:
                sentence = _(
                    "%(cell)s has no date, and was taken for %(date)s.", cell=cell, date=taken
                )
                self.parsed.doubt(f"slip:{date}", sentence)

    def _check_gaps(self, dates: list[dt.date]) -> None:
        first, shown = min(dates), set(dates)
        every = [first + day * ONE_DAY for day in range((max(dates) - first).days + 1)]
        if not (missing := [date for date in every if date not in shown]):
            return
        if len(missing) > 1 and missing == [date for date in every if date.weekday() >= _SATURDAY]:
            self.parsed.notes.append(_("The sheet has no weekends. They were taken for days off."))
            return
        sentence = ngettext(
            "The dates jump over %(date)s. It was taken for a day off for everyone.",
            "The dates jump over %(count)s days, from %(date)s on. They were taken for days off "
            "for everyone.",
            len(missing),
            date=format_date(missing[0], "yMMMd"),
        )
        self.parsed.doubt(f"gap:{missing[0]}", sentence)

    def _check_title(self, dates: list[dt.date], titles: list[str]) -> None:
        months, span, said = mentions(titles).months, date_range(titles), first_day(titles)
        has_own_months = all(any(guess.month for guess in day.guesses) for day in self.days)
        week_before = [dates[0] - day * ONE_DAY for day in range(7)]
        differs = bool(months) and not any(month & _months_of(dates) for month in months)
        if not has_own_months:  # 1, 2, 3 may count the days of a period that begins on the 4th.
            differs |= bool(span and not span[0] <= dates[len(dates) // 2] <= span[1])
            differs |= bool(
                span and span[0] != dates[0] and (span[1] - span[0]).days + 1 == len(dates)
            )
            differs |= bool(said) and not any(g.fits(day) for g in said for day in week_before)
        if differs:
            sentence = _(
                "The days were read as %(dates)s, but the title says otherwise.",
                dates=format_date_range(min(dates), max(dates), "yMMMd"),
            )
            self.parsed.doubt(f"title:{dates[0]}", sentence, "start")

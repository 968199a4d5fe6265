"""Finding a roster's row of days, and working out its dates from their sequence and its titles."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.dates import DateGuess, follows, guesses, names_a_month
from roster_app.spreadsheets.parsed import AmbiguousDates, ReadOptions
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.titles import Month, first_day, mentions
from roster_app.spreadsheets.words import TOTALS, is_a, likeness_to_a_code, plain, weekdays_of
from solver.i18n import N_, format_date, format_list
from solver.problem import MAX_DAYS, InputError

_NUMBERED_DAY = re.compile(r"(day|d|tag|jour) ?\d+")
_YEARS_AROUND = 3
_HEADER_WITHIN = 100


class Day(NamedTuple):
    row: int
    columns: list[int]
    """Several, under a merged heading."""
    guesses: tuple[DateGuess, ...]


def find_header(table: Table) -> list[Day]:
    """The topmost row of dates, or failing that of weekdays."""
    rows = range(min(len(table.rows), _HEADER_WITHIN))
    for look in (days_in, undated_days_in):
        for row in rows:
            if days := look(table, row):
                below = days_in(table, row + 1) if row + 1 < len(table.rows) else []
                only_counts = table.rows[row][days[0].columns[0]] == "1" and len(below) == len(days)
                is_fuller = has_months(below) and not has_months(days)
                return below if only_counts or is_fuller else days
    return []


def has_months(days: Sequence[Day]) -> bool:
    return bool(days) and all(any(guess.month for guess in day.guesses) for day in days)


def days_in(table: Table, row: int) -> list[Day]:
    """The row's dates, if it is a row of them. Gaps and slips are found when they are dated."""
    cells = table.rows[row]
    dated = _spans(
        table, row, [column for column, text in enumerate(cells) if text and guesses(text)]
    )
    steps = [follows(cells[b[0]], cells[a[0]]) for a, b in pairwise(dated)]
    if not any(steps):
        return []
    first, last = steps.index(True), len(steps) - steps[::-1].index(True)
    # Stray figures at either end are no days, but a date beside the others is one with a slip.
    apart = max(b[0] - a[-1] for a, b in pairwise(dated[first : last + 1]))

    def is_day(at: int, beside: int) -> bool:
        is_near = abs(dated[at][0] - dated[beside][-1]) <= apart
        return is_near and names_a_month(cells[dated[at][0]])

    first -= first > 0 and is_day(first - 1, first)
    last += last + 1 < len(dated) and is_day(last + 1, last)
    dated = dated[first : last + 1]
    # A few bare numbers in a row may as well be totals or shifts.
    is_bare = cells[dated[0][0]].isdecimal() and len(cells[dated[0][0]]) <= 2
    if len(dated) < (5 if is_bare else 3) or sum(steps) < 0.6 * (len(dated) - 1):
        return []
    labels = filter(None, cells[: dated[0][0]])
    is_of_totals = any(is_a(TOTALS, text) or likeness_to_a_code(text) for text in labels)
    if is_bare and is_of_totals and not all(steps):
        return []
    days = [Day(row, columns, guesses(cells[columns[0]])) for columns in dated]
    for near in (row - 1, row + 1):
        if 0 <= near < len(table.rows) and is_weekday_row(table, near, days):
            return [
                _on_weekdays(day, weekdays_of(table.rows[near][day.columns[0]])) for day in days
            ]
    return days


def undated_days_in(table: Table, row: int, titles_from: int = 0) -> list[Day]:
    """A week or more that is headed only by weekdays, or by "Day 1", "Day 2"."""
    cells = table.rows[row]
    numbered = [c for c, text in enumerate(cells) if _NUMBERED_DAY.fullmatch(plain(text))]
    if len(numbered) >= 7:
        return [Day(row, columns, (DateGuess(),)) for columns in _spans(table, row, numbered)]
    named = _spans(table, row, [c for c, text in enumerate(cells) if weekdays_of(text)])
    days = [Day(row, span, (DateGuess(weekdays=weekdays_of(cells[span[0]])),)) for span in named]
    if len(days) < 7 or not is_weekday_row(table, row, days):
        return []
    if dated := first_day(table.titles(row, days[0].columns[0], titles_from)):
        days[0] = _on_weekdays(days[0]._replace(guesses=dated), days[0].guesses[0].weekdays)
    return days


def days_under(table: Table, row: int, week: Sequence[Day]) -> list[Day]:
    """The dates of a week that may be cut short, in the columns of a whole one."""
    cells = table.rows[row]
    days = [Day(row, d.columns, guesses(text)) for d in week if (text := cells[d.columns[0]])]
    texts = [cells[day.columns[0]] for day in days]
    count_on = all(follows(after, before) for before, after in pairwise(texts))
    return days if count_on and all(day.guesses for day in days) else []


def goes_on(table: Table, days: Sequence[Day], before: Sequence[Day]) -> bool:
    first, last = (table.rows[day.row][day.columns[0]] for day in (days[0], before[-1]))
    return follows(first, last)


def _spans(table: Table, row: int, columns: list[int]) -> list[list[int]]:
    """A day may have several columns: merged, or as a rule under the same heading again."""
    cells = table.rows[row]
    repeats = {b for a, b in pairwise(columns) if cells[a] == cells[b]}
    spans: list[list[int]] = []
    for column in columns:
        is_usual = len(repeats) > 1 and bool(guesses(cells[column])) and len(cells[column]) > 2
        if column in repeats and (is_usual or (row, column) in table.copies):
            spans[-1].append(column)
        else:
            spans.append([column])
    return spans


def is_weekday_row(table: Table, row: int, days: Sequence[Day]) -> bool:
    """They must run through the week, or a nurse's M M M would pass for Mondays."""
    named = [weekdays_of(table.rows[row][day.columns[0]]) for day in days]
    if not all(named):
        return False
    steps = sum(any((d + 1) % 7 in after for d in before) for before, after in pairwise(named))
    return steps >= 0.75 * (len(days) - 1) and len(set(named)) >= min(len(days), 4)


def _on_weekdays(day: Day, weekdays: frozenset[int]) -> Day:
    narrowed = (guess._replace(weekdays=guess.weekdays & weekdays) for guess in day.guesses)
    return day._replace(guesses=tuple(narrowed))


def dates_of(
    table: Table, days: Sequence[Day], titles: list[str], options: ReadOptions, notes: list[str]
) -> list[dt.date]:
    if len(days) > MAX_DAYS:
        raise InputError(
            ngettext(
                "The sheet has %(count)s day; the limit is %(limit)s.",
                "The sheet has %(count)s days; the limit is %(limit)s.",
                len(days),
                limit=MAX_DAYS,
            )
        )
    months, years = mentions([*titles, table.name])
    if not months:
        months, named = mentions([options.file_name])
        years = years or named
    around = range(options.today.year - _YEARS_AROUND, options.today.year + _YEARS_AROUND + 1)
    possible = {*around, *years, *(year - 1 for year in years)}
    starts = _starts(table, days, possible | {options.start.year} if options.start else possible)
    if options.start and starts and options.start not in starts:
        notes.append(_("The first day that you gave is not the one in the sheet's headings."))
    said = first_day(titles)
    starts = {start for start in starts if any(guess.fits(start) for guess in said)} or starts
    start = options.start or _choose(table, days, starts, months, years, options.today, notes)
    return [start + dt.timedelta(day) for day in range(len(days))]


def _starts(table: Table, days: Sequence[Day], years: set[int]) -> set[dt.date]:
    """Every first day from which the headings count on, day by day."""

    def reach(start: dt.date, day_first: bool) -> int:
        for number, day in enumerate(days):
            date = start + dt.timedelta(number)
            if not any(g.fits(date) and g.day_first in (None, day_first) for g in day.guesses):
                return number
        return len(days)

    firsts = {date for guess in days[0].guesses for date in guess.dates(years)}
    reaches = {start: max(reach(start, True), reach(start, False)) for start in firsts}
    if (furthest := max(reaches.values(), default=len(days))) < len(days):
        day, before = days[furthest], days[furthest - 1]
        cause = N_("%(cell)s: “%(text)s” does not fall on its weekday.")
        if furthest:
            cause = N_(
                "%(cell)s: “%(text)s” is not the day after “%(earlier)s”, "
                "or does not fall on its weekday."
            )
        earlier = table.rows[before.row][before.columns[0]].replace("\n", " ")
        raise table.refusal(day.row, day.columns[0], cause, earlier=earlier)
    return {start for start, reached in reaches.items() if reached == len(days)}


def _choose(
    table: Table,
    days: Sequence[Day],
    starts: set[dt.date],
    months: list[set[Month]],
    years: set[int],
    today: dt.date,
    notes: list[str],
) -> dt.date:
    where = table.address(days[0].row, days[0].columns[0])
    said = [guess for day in days for guess in day.guesses]
    if any(guess.year for guess in said) and len(starts) == 1:
        return min(starts)
    # One "mar" may be a Tuesday, but not on every day.
    with_month = [[bool(guess.month) for guess in day.guesses] for day in days]
    has_month = any(map(all, with_month)) or all(map(any, with_month))
    if not (has_month or months):
        raise AmbiguousDates(
            _("The days from %(cell)s on name no month, and nor does a title.", cell=where), "start"
        )
    if not starts:
        raise AmbiguousDates(_("The days from %(cell)s on have no dates.", cell=where), "start")

    def spanned(start: dt.date) -> set[Month]:
        dates = (start + dt.timedelta(day) for day in range(len(days)))
        return {(date.month, year) for date in dates for year in (date.year, None)}

    if not has_month:
        dated = [month for month in months if all(year for _month, year in month)] or months
        starts = {s for s in starts if all(month & spanned(s) for month in months)} or {
            s for s in starts if any(month & spanned(s) for month in dated)
        }
    elif agreeing := {s for s in starts if months and all(m & spanned(s) for m in months)}:
        starts = agreeing
    if years:
        starts = {s for s in starts if years & {year for _month, year in spanned(s)}}
    if not starts:
        raise AmbiguousDates(
            _("The days from %(cell)s on do not fit the month or year in the title.", cell=where),
            "start",
        )
    nearest = min(abs(start - today) for start in starts)
    near = {s for s in starts if abs(s - today) <= nearest + dt.timedelta(62)}
    year_is_assumed, starts = not years or near != starts, near
    if len(starts) > 1 and len(months) == 1:
        # Over a month's end, a title does not name the month with the smaller part.
        middle = dt.timedelta((len(days) - 1) // 2)
        named = {month for month, _year in months[0]}
        starts = {s for s in starts if s.month in named and (s + middle).month in named} or starts
    if len(starts) > 1:
        dates = format_list((format_date(s, "yMMMd") for s in sorted(starts)[:3]), "or")
        raise AmbiguousDates(
            _("The days from %(cell)s on could begin on %(dates)s.", cell=where, dates=dates),
            "start",
        )
    if year_is_assumed:
        notes.append(
            _(
                "The sheet leaves the year open. The nearest that fits is %(year)s.",
                year=str(min(starts).year),
            )
        )
    return min(starts)

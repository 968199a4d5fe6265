"""Finding the line that names a roster's days."""

import re
from collections.abc import Sequence
from itertools import pairwise

from roster_app.spreadsheets.calendar_words import any_weekdays_of, weekdays_of
from roster_app.spreadsheets.dates import follows, guesses, names_a_month
from roster_app.spreadsheets.rosters.days import ANY_DATE, Day, weekdays_in
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import TOTALS, is_a, likeness_to_a_code, plain

_NUMBERED_DAY = re.compile(r"(day|d|tag|jour) ?\d+")
_WORKING_WEEK, _LONGEST_UNDATED = 5, 2000
_HEADER_WITHIN = 100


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
        text, other = cells[dated[at][0]], cells[dated[beside][0]]
        return is_near and names_a_month(text) and text != other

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
    return [Day(row, columns, guesses(cells[columns[0]])) for columns in dated]


def undated_days_in(table: Table, row: int) -> list[Day]:
    """A week or more that is headed only by weekdays, or by "Day 1", "Day 2"."""
    cells = table.rows[row]
    if sum(map(bool, cells)) < _WORKING_WEEK or len(cells) > _LONGEST_UNDATED:
        return []
    numbered = [c for c, text in enumerate(cells) if _NUMBERED_DAY.fullmatch(plain(text))]
    if len(numbered) >= 7:
        return [Day(row, columns, ANY_DATE) for columns in _spans(table, row, numbered)]
    for meaning in (weekdays_of, any_weekdays_of):
        named = _spans(table, row, [c for c, text in enumerate(cells) if meaning(text)])
        # The heading of the names, or of a total, may be a weekday in some language.
        for spans in (named, named[1:], named[:-1]):
            least = 7 if all(len(cells[span[0]]) == 1 for span in spans) else _WORKING_WEEK
            if len(spans) >= least and weekdays_in(table, row, spans):
                return [Day(row, span, ANY_DATE) for span in spans]
    return []


def days_under(table: Table, row: int, week: Sequence[Day]) -> list[Day]:
    """The dates of a week that may be cut short, in the columns of a whole one."""
    cells = table.rows[row]
    days = [Day(row, d.columns, guesses(text)) for d in week if (text := cells[d.columns[0]])]
    texts = [cells[day.columns[0]] for day in days]
    count_on = all(follows(after, before) for before, after in pairwise(texts))
    return days if count_on and all(day.guesses for day in days) else []


def goes_on(table: Table, days: Sequence[Day], before: Sequence[Day]) -> bool:
    """Whether these days come next: at once, or after the weekend where a week has none."""
    first, last = (table.rows[day.row][day.columns[0]] for day in (days[0], before[-1]))
    week = max(len(days), len(before))
    return follows(first, last) or (_WORKING_WEEK <= week < 7 and follows(first, last, 8 - week))


def _spans(table: Table, row: int, columns: list[int]) -> list[list[int]]:
    """Group columns into days. A day's are merged, or as a rule under the same heading again."""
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
    """Whether a row names these days' weekdays in order. A nurse's M M M are no Mondays."""
    return bool(weekdays_in(table, row, [day.columns for day in days]))


def has_weekdays(table: Table, days: Sequence[Day]) -> bool:
    is_named = all(len(guess.weekdays) < 7 for day in days for guess in day.guesses)
    return is_named or any(is_weekday_row(table, days[0].row + near, days) for near in (-1, 0, 1))

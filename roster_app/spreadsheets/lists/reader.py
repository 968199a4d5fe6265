"""What the readers of lists share: which rows are about a nurse, and their dates."""

import calendar
import datetime as dt
import functools
import re
from collections.abc import Iterator
from dataclasses import replace
from statistics import median_low

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import IGNORED, Columns
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.lists.headings import DATED, ListTable
from roster_app.spreadsheets.parsed import AmbiguousDates, ParsedSheet, SheetPerson
from roster_app.spreadsheets.table import Area, is_error
from roster_app.spreadsheets.titles import mentions, months_covered
from roster_app.spreadsheets.words import FIGURE, is_a, plain
from solver.i18n import N_, format_date, format_list, join_parts
from solver.problem import InputError

MAX_ROWS = 50_000
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d)?( ?[AP]M|Z|[+-]\d\d:\d\d)?$", re.IGNORECASE)
_LEAVE_LIES_AHEAD = dt.timedelta(90)


class ListReader:
    allowed: dict[str, str]
    """The roles that its columns can have."""

    def __init__(self, list_table: ListTable, parsed: ParsedSheet) -> None:
        self.list_table, self.table, self.options = list_table, list_table.table, list_table.options
        self.columns = Columns(
            self.table,
            list_table.headings,
            list_table.roles,
            self.allowed,
            self.options,
            parsed.marks.columns,
        )
        self.parsed, parsed.columns = parsed, self.columns.all
        area = Area(
            range(
                max(list_table.top, 0),
                list_table.body[-1] + 1 if list_table.body else len(self.table.rows),
            ),
            range(self.table.width),
        )
        self.lines = dict(parsed.marks.lines)
        parsed.layout = replace(
            parsed.marks, kind=parsed.kind, area=area, columns=self.columns.roles, lines=self.lines
        )
        if not self.columns.naming:
            raise InputError(
                _(
                    "Row %(row)s has no heading for names, such as Name.",
                    row=str(list_table.top + 1),
                )
            )
        if len(list_table.body) > MAX_ROWS:
            raise InputError(
                _("The sheet has more rows than the limit of %(limit)s.", limit=MAX_ROWS)
            )
        self._doubt_guessed_columns()
        self._doubt_other_names()
        self._check_for_spilt_cells()
        self.day_first = self._order_of_dates()
        unused = [
            column.title
            for column in self.columns.all
            if column.role == IGNORED and list_table.values[column.position]
            if parsed.kind != "roster" or list_table.roles[column.position] == "name"
        ]
        if unused:
            parsed.notes.append(_("Not used: %(columns)s.", columns=join_parts(unused, "; ")))

    def _doubt_guessed_columns(self) -> None:
        for column in self.columns.all:
            is_chosen = (
                self.options.role_of(column.key) or column.position in self.parsed.marks.columns
            )
            if (
                column.position in self.list_table.unsure
                and not is_chosen
                and column.role != IGNORED
            ):
                sentence = _(
                    "%(column)s has no known heading, and was read as “%(role)s”.",
                    column=column.title,
                    role=_(self.allowed[column.role]),
                )
                self.parsed.doubt(f"column:{column.key}:{column.role}", sentence)

    def _doubt_other_names(self) -> None:
        """Doubt an unused column of names, since a second list may stand beside this one."""
        for column in self.columns.all:
            is_unused = column.role == IGNORED and not self.options.role_of(column.key)
            if (
                is_unused
                and self.list_table.roles.get(column.position) == "name"
                and not self.parsed.marks.columns
            ):
                sentence = _("%(column)s has names too, and was left out.", column=column.title)
                self.parsed.doubt(f"column:{column.key}", sentence)

    def _check_for_spilt_cells(self) -> None:
        """Refuse a CSV row that a comma without quotation marks has moved along."""
        last = (
            max(
                column
                for column, heading in self.list_table.headings.items()
                if heading or not column
            )
            if any(self.list_table.headings.values())
            else self.table.width
        )
        for column in self.columns.all:
            is_next = column.position == last + 1 and not self.table.name
            is_sparse = (
                2 * len(self.list_table.values.get(column.position, ()))
                <= len(self.list_table.body) + 1
            )
            if (
                is_next
                and is_sparse
                and column.role == IGNORED
                and not (self.options.role_of(column.key) or self.parsed.marks.area)
            ):
                row = next(
                    row for row in self.list_table.body if self.table.rows[row][column.position]
                )
                cause = N_(
                    "%(cell)s: “%(text)s” is under no heading. "
                    "Put a cell that holds a comma in quotation marks."
                )
                raise self.table.refusal(row, column.position, cause)

    def _people(self) -> Iterator[tuple[int, SheetPerson, bool | None]]:
        """Each row that is about a nurse, with the seniority of the section that it is in."""
        section, in_legend = None, False
        for row in self.list_table.body:
            texts = [text for text in dict.fromkeys(self.table.rows[row]) if text]
            first, cell = texts[0], self.table.address(row, self.table.rows[row].index(texts[0]))
            is_nurse = self.options.is_nurse(first) or self._has_a_keyword_for_a_name(texts)
            in_legend = in_legend or (is_a(words.LEGEND, first) and not is_nurse)
            is_alone = len(texts) == 1
            # A section's heading may have its subtotal beside it.
            is_in_names = first in (self.table.rows[row][at] for at in self.columns.naming)
            may_be_a_heading = is_alone or (is_in_names and all(map(FIGURE.fullmatch, texts[1:])))
            if not any(map(plain, texts)):
                continue
            if marked := self.parsed.marks.lines.get(row):
                taken_for = "" if marked == "person" else "left-out"
            elif is_nurse:
                taken_for = ""
            elif is_error(self.table.raw(row, self.columns.naming[0])):
                taken_for = "error"
            elif in_legend or is_a(words.TOTALS, first):
                taken_for = "legend" if in_legend else "totals"
            elif may_be_a_heading and (is_a(words.SECTION, first) or first.endswith(":")):
                taken_for, section = "heading", words.seniority_of(first)
            elif is_alone and self.parsed.kind != "staff" and mentions([first]).months:
                taken_for = "heading"
            elif is_alone and (
                is_a(words.REMARK, first) or len(first.split()) > 6 or "=" in first[1:]
            ):
                taken_for = "remark"
            else:
                taken_for = ""
            if taken_for:
                self.lines[row] = "left-out"
                self.parsed.skip(cell, first, taken_for)
            elif (person := self.columns.person(row)).label:
                yield row, person, section
            elif is_alone or not any(
                any(map(str.isalpha, t)) or (guesses(t)[:1] and len(t) > 4) for t in texts
            ):
                self.parsed.skip(cell, first, "remark or total")
            else:
                self.lines[row] = "left-out"
                self.parsed.doubt(
                    f"unnamed:{first}",
                    _("%(cell)s has no name, so its row was left out.", cell=person.cell),
                )

    def _has_a_keyword_for_a_name(self, texts: list[str]) -> bool:
        """Whether a row is of someone called Key or Sum, being as full as their colleagues'."""
        first, *rest = texts
        if not is_a(words.SURNAME_TOO, first) or re.search("[=:]", " ".join(texts)):
            return False
        is_full = len(texts) >= self._usual_length and not all(map(FIGURE.fullmatch, rest))
        return is_full or "," in first

    @functools.cached_property
    def _usual_length(self) -> int:
        return median_low(len(set(self.table.rows[row]) - {""}) for row in self.list_table.body)

    def _refusal(self, row: int, role: str, sentence: str, **values: object) -> InputError:
        return self.table.refusal(row, self.columns.at[role], sentence, **values)

    def _stretch(self, row: int) -> tuple[dt.date | None, dt.date | None]:
        first, last = self._date(row, "first"), self._date(row, "last")
        if first and last and last < first:
            raise self._refusal(row, "last", N_("%(cell)s: “%(text)s” is before the first day."))
        return first, last

    def _order_of_dates(self) -> bool | None:
        """Whether the day comes first. One unambiguous date settles all; dots mean day first."""
        positions = [self.columns.at[r] for r in DATED if r in self.columns.at]
        texts = [
            _TIME_OF_DAY.sub("", text) for at in positions for text in self.list_table.values[at]
        ]
        orders = [{guess.day_first for guess in guesses(text)} for text in texts]
        settled = {order.pop() for order in orders if len(order) == 1} - {None}
        if len(settled) == 1:
            return settled.pop()
        if self.options.day_first is None and any(re.match(r"\d\d?\.\d", text) for text in texts):
            return True
        if self.options.day_first is None and self.parsed.kind == "roster":
            # A roster's days lie close together, so the part that varies is the day.
            read = [g for text in texts for g in guesses(text) if g.day_first]
            days, months = {g.day for g in read}, {g.month for g in read}
            if min(len(days), len(months)) == 1 < max(len(days), len(months)):
                return len(days) > 1
        return self.options.day_first

    def _date(self, row: int, role: str) -> dt.date | None:
        if (text := _TIME_OF_DAY.sub("", self.columns.text(row, role))) in words.OFF:
            return None
        if role == "date" and FIGURE.fullmatch(text) and (month := self.columns.text(row, "month")):
            text = _joined_date(text, month, self.columns.text(row, "year"))
        (since, until, years), dates = self._when, set()
        for guess in (g for g in guesses(text) if g.month):
            if self.day_first is None or guess.day_first in (None, self.day_first):
                fitting = filter(guess.fits, guess.dates(years))
                dates |= set(sorted(fitting, key=lambda day: max(since - day, day - until))[:1])
        if not dates:
            raise self._refusal(
                row,
                role,
                N_("%(cell)s: “%(text)s” is not a date, or not in the order of the others."),
            )
        if len(dates) > 1:
            either = format_list((format_date(date, "MMMMd") for date in sorted(dates)), "or")
            cause = N_("%(cell)s: “%(text)s” could be %(dates)s.")
            raise AmbiguousDates(str(self._refusal(row, role, cause, dates=either)), "day_first")
        if not any(guess.year for guess in guesses(text)):
            self.parsed.note_once(_("Some dates have no year. Check the one that they were given."))
        return dates.pop()

    @functools.cached_property
    def _when(self) -> tuple[dt.date, dt.date, set[int]]:
        """The stretch that dates without a year lie in or near, and the years they may have."""
        titles = [*self.table.titles(max(self.list_table.top, 0), 0), self.table.name]
        title = next((line for line in titles if mentions([line]).years), "")
        near = self.options.today + _LEAVE_LIES_AHEAD * (self.parsed.kind == "leave")
        since, until = (covered := months_covered(title)) or (near, near)
        around = {*range(since.year - 1, until.year + 2)}
        return since, until, around if covered else mentions([title]).years or around


def _joined_date(*parts: str) -> str:
    """Join a day, a month and perhaps a year from separate columns into a date with one meaning."""
    day, month, year = (re.sub(r"[.,]0+$", "", part) for part in parts)
    if month.isdecimal() and 1 <= int(month) <= 12:
        month = calendar.month_abbr[int(month)]
    return f"{day} {month} {year}".strip()

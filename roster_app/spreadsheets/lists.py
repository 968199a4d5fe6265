"""What the readers of lists share: which rows are about a nurse, and their dates."""

import datetime as dt
import functools
import re
from collections.abc import Iterator
from statistics import median_low

from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import IGNORED, Columns
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.lines import FIGURE
from roster_app.spreadsheets.listings import DATED, Listing
from roster_app.spreadsheets.reading import Person, Reading, Unclear
from roster_app.spreadsheets.titles import mentions, months_covered
from roster_app.spreadsheets.words import is_a, plain
from solver.problem import InputError

MAX_ROWS = 50_000
_LEAVE_LIES_AHEAD = dt.timedelta(90)


class ListReader:
    allowed: dict[str, str]
    """The roles that its columns can have."""

    def __init__(self, listing: Listing, reading: Reading) -> None:
        self.listing, self.table, self.choices = listing, listing.table, listing.choices
        self.columns = Columns(
            self.table, listing.headings, listing.roles, self.allowed, self.choices
        )
        self.reading, reading.columns = reading, self.columns.all
        if not self.columns.naming:
            raise InputError(f"row {listing.top + 1} has no heading for names, such as Name")
        if len(listing.body) > MAX_ROWS:
            raise InputError(f"has {len(listing.body):,} rows; the limit is {MAX_ROWS:,}")
        self._check_for_spilt_cells()
        self.day_first = self._order_of_dates()
        unused = [
            column.title
            for column in self.columns.all
            if column.role == IGNORED and listing.values[column.position]
            if reading.kind != "roster" or listing.roles[column.position] == "name"
        ]
        if unused:
            reading.notes.append(f"Not used: {'; '.join(unused)}.")

    def _check_for_spilt_cells(self) -> None:
        """In CSV, a comma without quotation marks moves the rest of its row along."""
        last = max(
            column for column, heading in self.listing.headings.items() if heading or not column
        )
        for column in self.columns.all:
            is_next = column.position == last + 1 and not self.table.name
            if is_next and not self.choices.role_of(column.key):
                row = next(
                    row for row in self.listing.body if self.table.rows[row][column.position]
                )
                cause = "is under no heading; put a cell that holds a comma in quotation marks"
                raise self.table.refusal(row, column.position, cause)

    def _people(self) -> Iterator[tuple[int, Person, bool | None]]:
        """Each row that is about a nurse, with the seniority of the section that it is in."""
        section, in_legend = None, False
        for row in self.listing.body:
            texts = [text for text in dict.fromkeys(self.table.rows[row]) if text]
            first, cell = texts[0], self.table.address(row, self.table.rows[row].index(texts[0]))
            is_nurse = self.choices.is_nurse(first) or self._has_a_keyword_for_a_name(texts)
            in_legend = in_legend or (is_a(words.LEGEND, first) and not is_nurse)
            is_alone = len(texts) == 1
            # A section's heading may have its subtotal beside it.
            is_in_names = first in (self.table.rows[row][at] for at in self.columns.naming)
            may_be_a_heading = is_alone or (is_in_names and all(map(FIGURE.fullmatch, texts[1:])))
            if not any(map(plain, texts)):
                continue
            if is_nurse:
                taken_for = ""
            elif in_legend or is_a(words.TOTALS, first):
                taken_for = "the legend" if in_legend else "totals"
            elif may_be_a_heading and (is_a(words.SECTION, first) or first.endswith(":")):
                taken_for, section = "a heading", words.seniority_of(first)
            elif is_alone and self.reading.kind != "staff" and mentions([first]).months:
                taken_for = "a heading"
            elif is_alone and (
                is_a(words.REMARK, first) or len(first.split()) > 6 or "=" in first[1:]
            ):
                taken_for = "a remark"
            else:
                taken_for = ""
            if taken_for:
                self.reading.skip(cell, first, taken_for)
            elif (person := self.columns.person(row)).label:
                yield row, person, section
            elif is_alone or not any(
                any(map(str.isalpha, t)) or (guesses(t)[:1] and len(t) > 4) for t in texts
            ):
                self.reading.skip(cell, first, "a remark or a total")
            else:
                raise InputError(f"{person.cell} has no name")

    def _has_a_keyword_for_a_name(self, texts: list[str]) -> bool:
        """Mrs Key and Mrs Sum have rows as full as their colleagues'."""
        first, *rest = texts
        if not is_a(words.SURNAME_TOO, first) or re.search("[=:]", " ".join(texts)):
            return False
        is_full = len(texts) >= self._usual_length and not all(map(FIGURE.fullmatch, rest))
        return is_full or "," in first

    @functools.cached_property
    def _usual_length(self) -> int:
        return median_low(len(set(self.table.rows[row]) - {""}) for row in self.listing.body)

    def _refusal(self, row: int, role: str, cause: str) -> InputError:
        return self.table.refusal(row, self.columns.at[role], cause)

    def _stretch(self, row: int) -> tuple[dt.date | None, dt.date | None]:
        first, last = self._date(row, "first"), self._date(row, "last")
        if first and last and last < first:
            raise self._refusal(row, "last", "is before the first day")
        return first, last

    def _order_of_dates(self) -> bool | None:
        """One date that can be read in only one order settles them all. Dots mean day first."""
        positions = [self.columns.at[r] for r in DATED if r in self.columns.at]
        texts = [text for position in positions for text in self.listing.values[position]]
        orders = [{guess.day_first for guess in guesses(text)} for text in texts]
        settled = {order.pop() for order in orders if len(order) == 1} - {None}
        if len(settled) == 1:
            return settled.pop()
        if self.choices.day_first is None and any(re.match(r"\d\d?\.\d", text) for text in texts):
            return True
        if self.choices.day_first is None and self.reading.kind == "roster":
            # A roster's days lie close together, so the part that varies is the day.
            read = [g for text in texts for g in guesses(text) if g.day_first]
            days, months = {g.day for g in read}, {g.month for g in read}
            if min(len(days), len(months)) == 1 < max(len(days), len(months)):
                return len(days) > 1
        return self.choices.day_first

    def _date(self, row: int, role: str) -> dt.date | None:
        if (text := self.columns.text(row, role)) in words.OFF:
            return None
        (since, until, years), dates = self._when, set()
        for guess in (g for g in guesses(text) if g.month):
            if self.day_first is None or guess.day_first in (None, self.day_first):
                fitting = filter(guess.fits, guess.dates(years))
                dates |= set(sorted(fitting, key=lambda day: max(since - day, day - until))[:1])
        if not dates:
            raise self._refusal(row, role, "is not a date, or not in the order of the others")
        if len(dates) > 1:
            options = " or ".join(f"{date:%-d %B}" for date in sorted(dates))
            raise Unclear(str(self._refusal(row, role, f"could be {options}")), "day_first")
        if not any(guess.year for guess in guesses(text)):
            self.reading.note_once("Some dates have no year. Check the one that they were given.")
        return dates.pop()

    @functools.cached_property
    def _when(self) -> tuple[dt.date, dt.date, set[int]]:
        """The stretch that dates without a year lie in or near, and the years they may have."""
        titles = [*self.table.titles(self.listing.top, 0), self.table.name]
        title = next((line for line in titles if mentions([line]).years), "")
        near = self.choices.today + _LEAVE_LIES_AHEAD * (self.reading.kind == "leave")
        since, until = (covered := months_covered(title)) or (near, near)
        around = {*range(since.year - 1, until.year + 2)}
        return since, until, around if covered else mentions([title]).years or around

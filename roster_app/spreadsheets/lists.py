"""Sheets with a heading for each column: a staff list, leave and requests, or a row a shift."""

import datetime as dt
import functools
import re
from collections.abc import Iterator

from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import IGNORED, ROLES, Columns, role_of_heading, usual_roles
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.grids import joined, looks_like_code
from roster_app.spreadsheets.reading import (
    Choices,
    Kind,
    LeaveRow,
    Person,
    Reading,
    RosterRow,
    StaffRow,
    Unclear,
    check_people,
)
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import is_a, plain
from solver.errors import InputError
from solver.spec import MAX_DAYS

MAX_ROWS = 50_000
_HEADER_WITHIN = 40
_NUMBER = re.compile(r"(\d*[.,]?\d+(?:e[-+]\d\d?)?) ?(%|h|hrs|hours|[fw]te)?", re.IGNORECASE)
_GRANTED = {"approved", "granted", "accepted", "confirmed", "ok", "", *words.YES}
_NOT_A_SKILL = re.compile(r"active|left|leaver|present|.*\btime|.*\bonly")


def find_headings(table: Table, choices: Choices) -> int | None:
    """The row with the most known headings. One of them must be for names."""

    def known(row: int) -> int:
        roles = {
            choices.role_of(plain(text)) or role_of_heading(text)
            for text in table.rows[row]
            if text
        }
        return len(roles - {IGNORED}) if roles & {"name", "given", "family", "number"} else 0

    rows = range(min(len(table.rows), _HEADER_WITHIN))
    # A title such as "Staff" is alone in its row, and above the real headings.
    best = max(rows, key=lambda row: (known(row), len(set(table.rows[row])) > 2))
    if known(best):
        return best
    return (
        max(rows, key=lambda row: len(set(table.rows[row])))
        if choices.kind in ("staff", "leave")
        else None
    )


class ListReader:
    def __init__(self, table: Table, top: int, choices: Choices) -> None:
        self.table, self.top, self.choices = table, top, choices
        below = range(top + 1, len(table.rows))
        self.body = [r for r in below if any(table.rows[r]) and table.rows[r] != table.rows[top]]
        self.values = {
            column: [text for row in self.body if (text := table.rows[row][column])]
            for column in range(table.width)
        }
        self.headings = {
            column: text.replace("\n", " ")
            for column, text in enumerate(table.rows[top])
            if text or self.values[column]
        }
        self.roles = usual_roles(self.headings, self.values)
        self._refine_roles()

    def _refine_roles(self) -> None:
        """By what stands under the headings: "Day" may hold weekdays, and "From" times."""
        for column, role in self.roles.items():
            values = self.values[column]
            if role in ("date", "first", "last") and values and not any(map(guesses, values)):
                self.roles[column] = IGNORED
            marks = {value.casefold() for value in values}
            heading = self.headings[column]
            is_ticked = marks & words.YES and marks <= words.YES | words.NO
            if role == IGNORED and heading and is_ticked and not is_a(_NOT_A_SKILL, heading):
                self.roles[column] = "skill"
        if "what" not in self.roles.values():
            reasons = (c for c, heading in self.headings.items() if plain(heading) == "reason")
            self.roles |= dict.fromkeys(reasons, "what")

    @property
    def kind(self) -> Kind | None:
        """None if it only looks like a list, and is a roster with days across or down."""
        roles = set(self.roles.values())
        names = [
            text for c, role in self.roles.items() if role == "name" for text in self.values[c]
        ]
        if 2 * sum(not text.isdecimal() and bool(guesses(text)) for text in names) > len(names):
            return None
        if "date" in roles and "shift" in roles and not roles & {"what", "weight", "status"}:
            about = " ".join([self.table.name, self.choices.file_name, *self.headings.values()])
            return "leave" if re.search("request|wish|prefer", about.lower()) else "roster"
        is_staff = "share" in roles or (
            "what" not in roles and roles & {"grade", "senior", "hours", "skills", "contract"}
        )
        if roles & {"date", "first"} and roles & {"date", "last", "what"} and not is_staff:
            return "leave"
        unknown = [self.values[c] for c, role in self.roles.items() if role == IGNORED]
        coded = [
            v for v in unknown if v and all(map(looks_like_code, v)) and not "".join(v).isdecimal()
        ]
        return None if len(coded) >= 5 else "staff"

    def read(self, kind: Kind, reading: Reading) -> None:
        allowed = ROLES["staff" if kind == "staff" else "leave"]
        self.columns = Columns(self.table, self.headings, self.roles, allowed, self.choices)
        self.reading, reading.columns = reading, self.columns.all
        if not self.columns.naming:
            raise InputError(f"row {self.top + 1} has no heading for names, such as Name")
        if len(self.body) > MAX_ROWS:
            raise InputError(f"has {len(self.body):,} rows; the limit is {MAX_ROWS:,}")
        self._check_for_spilt_cells()
        self.day_first = self._order_of_dates()
        if kind == "staff":
            reading.staff = [self._staff_row(*found) for found in self._people()]
            check_people([row.person for row in reading.staff])
            return
        if not {"date", "first"} & set(self.columns.at):
            raise InputError(f"row {self.top + 1} has no heading for dates, such as Date or From")
        rows = [
            self._leave_row(row, who) for row, who, _ in self._people() if self._is_granted(row)
        ]
        if not rows:
            raise InputError("has headings, but nothing under them")
        if kind == "roster":
            self._spread(rows)
        else:
            reading.leave = rows

    def _check_for_spilt_cells(self) -> None:
        """In CSV, a comma without quotation marks moves the rest of its row along."""
        last = max(column for column, heading in self.headings.items() if heading or not column)
        for column in self.columns.all:
            is_next = column.position == last + 1 and not self.table.name
            if is_next and not self.choices.role_of(column.key):
                row = next(row for row in self.body if self.table.rows[row][column.position])
                cause = "is under no heading; put a cell that holds a comma in quotation marks"
                raise self.table.refusal(row, column.position, cause)

    def _people(self) -> Iterator[tuple[int, Person, bool | None]]:
        """Each row that is about a nurse, with the seniority of the section that it is in."""
        section, in_legend = None, False
        for row in self.body:
            texts = [text for text in dict.fromkeys(self.table.rows[row]) if text]
            first, cell = texts[0], self.table.address(row, self.table.rows[row].index(texts[0]))
            in_legend = in_legend or is_a(words.LEGEND, first)
            is_alone = len(texts) == 1
            if not any(map(plain, texts)):
                continue
            if self.choices.is_nurse(first):
                taken_for = ""
            elif in_legend or is_a(words.TOTALS, first):
                taken_for = "the legend" if in_legend else "totals"
            elif is_alone and (is_a(words.SECTION, first) or first.endswith(":")):
                taken_for, section = "a heading", words.seniority_of(first)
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

    def _refusal(self, row: int, role: str, cause: str) -> InputError:
        return self.table.refusal(row, self.columns.at[role], cause)

    def _staff_row(self, row: int, person: Person, section: bool | None) -> StaffRow:
        columns = self.columns
        grade, ticked = columns.text(row, "grade"), columns.text(row, "senior")
        senior = words.seniority_of(ticked or grade)
        if senior is None and "senior" in columns.at:
            senior = self._is_ticked(row, columns.at["senior"])
        elif senior is None and grade.casefold() in (words.YES | words.NO) - {
            "",
            "1",
            "0",
            "j",
            "-",
        }:
            senior = grade.casefold() in words.YES
        listed = self.table.rows[row][columns.at["skills"]] if columns.text(row, "skills") else ""
        skills = [skill.strip() for skill in re.split(r"[,;/|+\n]", listed)]
        skills += [
            self.headings[column.position]
            for column in columns.all
            if column.role == "skill" and self._is_ticked(row, column.position)
        ]
        if any(plain(skill) == "senior" for skill in skills):
            senior = True
        share, hours = self._workload(row)
        return StaffRow(
            person,
            section if senior is None and not grade else senior,
            grade,
            share,
            hours,
            [
                skill
                for skill in dict.fromkeys(skills)
                if plain(skill) not in ("", "none", "senior")
            ],
            columns.text(row, "contract"),
            *self._stretch(row),
        )

    def _is_ticked(self, row: int, column: int) -> bool:
        if (mark := self.table.text(row, column).casefold()) not in words.YES | words.NO:
            raise self.table.refusal(row, column, "is neither yes nor no")
        return mark in words.YES

    def _workload(self, row: int) -> tuple[float | None, float | None]:
        """Her share of full time, and her hours. A column of hours often holds shares."""
        share = hours = None
        for role in ("hours", "share"):
            if (text := self.columns.text(row, role)) in words.OFF:
                continue
            if not (found := _NUMBER.fullmatch(text)):
                raise self._refusal(row, role, "is not a number such as 0.8, 80% or 37.5")
            number = float(found[1].replace(",", "."))
            if role == "hours" and found[2] != "%" and number > 2:
                hours = number
                continue
            share = round(number / 100 if found[2] == "%" or number >= 10 else number, 6)
            if not 0.05 <= share <= 2:
                raise self._refusal(row, role, "is not a share of full time from 5% to 200%")
        return share, hours

    def _is_granted(self, row: int) -> bool:
        status = self.columns.text(row, "status")
        if status.casefold() in _GRANTED:
            return True
        self.reading.skip(
            self.table.address(row, self.columns.at["status"]), status, "not approved"
        )
        return False

    def _leave_row(self, row: int, person: Person) -> LeaveRow:
        first, last = self._stretch(row)
        if (first := first or self._date(row, "date")) is None:
            role = "first" if "first" in self.columns.at else "date"
            raise InputError(f"{self.table.address(row, self.columns.at[role])} has no date")
        if last and last < first:
            raise self._refusal(row, "last", "is before the first day")
        what, shift, weight, note = (
            self.columns.text(row, r) for r in ("what", "shift", "weight", "note")
        )
        code = f"{what} {shift}".strip().upper()
        position = self.columns.at.get("what" if what else "shift", self.columns.naming[0])
        self.reading.first_cells.setdefault(code, self.table.address(row, position))
        return LeaveRow(person, first, last or first, code, weight, note)

    def _spread(self, shifts: list[LeaveRow]) -> None:
        start = min(shift.first for shift in shifts)
        days = (max(shift.first for shift in shifts) - start).days + 1
        if days > MAX_DAYS:
            raise InputError(f"spans {days} days; the limit is {MAX_DAYS}")
        rows: dict[tuple[str, str], RosterRow] = {}
        for shift in shifts:
            codes = rows.setdefault(shift.person[:2], RosterRow(shift.person, [""] * days)).codes
            day = (shift.first - start).days
            codes[day] = joined([*codes[day].split("+"), shift.code])
            self.reading.first_cells.setdefault(codes[day], shift.person.cell)
        self.reading.dates = [start + dt.timedelta(day) for day in range(days)]
        self.reading.rows = list(rows.values())
        check_people([row.person for row in self.reading.rows])

    def _stretch(self, row: int) -> tuple[dt.date | None, dt.date | None]:
        first, last = self._date(row, "first"), self._date(row, "last")
        if first and last and last < first:
            raise self._refusal(row, "last", "is before the first day")
        return first, last

    def _order_of_dates(self) -> bool | None:
        """One date that can be read in only one order settles them all. Dots mean day first."""
        positions = [self.columns.at[r] for r in ("date", "first", "last") if r in self.columns.at]
        texts = [text for position in positions for text in self.values[position]]
        orders = [{guess.day_first for guess in guesses(text)} for text in texts]
        settled = {order.pop() for order in orders if len(order) == 1} - {None}
        if len(settled) == 1:
            return settled.pop()
        if self.choices.day_first is None and any(re.match(r"\d\d?\.\d", text) for text in texts):
            return True
        return self.choices.day_first

    def _date(self, row: int, role: str) -> dt.date | None:
        if (text := self.columns.text(row, role)) in words.OFF:
            return None
        today = self.choices.today
        dates = set()
        for guess in (g for g in guesses(text) if g.month):
            if self.day_first is None or guess.day_first in (None, self.day_first):
                fitting = filter(guess.fits, guess.dates(self._years))
                dates |= set(sorted(fitting, key=lambda date: abs(date - today))[:1])
        if not dates:
            raise self._refusal(row, role, "is not a date, or not in the order of the others")
        if len(dates) > 1:
            options = " or ".join(f"{date:%-d %B}" for date in sorted(dates))
            raise Unclear(str(self._refusal(row, role, f"could be {options}")), "day_first")
        note = "Dates without a year were taken to be in the title's year, or else the nearest."
        if not any(guess.year for guess in guesses(text)) and note not in self.reading.notes:
            self.reading.notes.append(note)
        return dates.pop()

    @functools.cached_property
    def _years(self) -> set[int]:
        titles = " ".join(text for row in self.table.rows[: self.top] for text in row)
        named = {int(year) for year in re.findall(r"\b20\d\d\b", f"{titles} {self.table.name}")}
        return named or {self.choices.today.year + step for step in (-1, 0, 1)}

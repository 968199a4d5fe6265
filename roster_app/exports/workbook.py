"""A finished .xlsx. Its totals, cover and colours follow the edits that are made in it."""

import datetime as dt
import functools
import io
import math
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range, xl_range_abs, xl_rowcol_to_cell

from roster_app.exports.rows import Row, rows_of
from roster_app.i18n import _
from roster_app.services.publishing.roster_views import RosterView
from solver.i18n import format_date
from solver.problem import WEEKDAYS

FILLS = {
    "yellow": "#fdeeb3",
    "green": "#cdebcf",
    "blue": "#c5d3f6",
    "orange": "#fdd8b5",
    "purple": "#e2d1f5",
    "teal": "#bce8e4",
    "pink": "#fad3e3",
    "lime": "#e4f0b5",
    "sky": "#cdeafc",
    "grey": "#dde2e4",
}
"""The fill of each shift colour, as in shifts.css."""

_FREE_DAY, _WHITE, _QUIET = "#edf1f3", "#ffffff", "#53646c"
_WEEKDAY_ROW, _DATE_ROW, _FIRST_ROW, _FIRST_DAY = 2, 3, 4, 2
_A4 = 9
_LEGIBLE_WIDTH = 180
"""How many characters of days can be shrunk to one page's width."""


def workbook(view: RosterView) -> bytes:
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        _Writer(book, view).write()
    return output.getvalue()


class _Writer:
    """Writes the workbook. People's text goes by `write_string`, so none is a formula or link."""

    def __init__(self, book: Workbook, view: RosterView) -> None:
        self.book, self.view, self.sheet = book, view, book.add_worksheet(_("Roster"))
        self.rows, self.shifts = rows_of(view), view.published.shifts
        self.dates = view.published.dates
        self.last_row = _FIRST_ROW + len(self.rows) - 1
        self.last_day = _FIRST_DAY + len(self.dates) - 1
        self.cover_row = self.last_row + 3
        self.legend_row = self.cover_row + 2 * len(self.shifts) + 2
        self.style = functools.cache(lambda **look: book.add_format(look))

    def boxed(self, **look: Any) -> Any:
        usual = {"border": 1, "border_color": "#9aa7ad", "align": "center", "valign": "vcenter"}
        return self.style(**usual | look)

    def write(self) -> None:
        self._headings()
        for number, row in enumerate(self.rows, _FIRST_ROW):
            self._nurse(number, row)
        self._cover()
        self._legend()
        self._colour_by_letter()
        self._lay_out()

    def _shade(self, date: dt.date) -> str:
        snapshot = self.view.snapshot
        is_free = WEEKDAYS[date.weekday()] in snapshot["weekend"]
        return _FREE_DAY if is_free or date.isoformat() in snapshot["holidays"] else _WHITE

    def _headings(self) -> None:
        sheet, view = self.sheet, self.view
        title = view.title
        if view.warning:
            title = _("%(title)s (%(warning)s)", title=title, warning=view.warning.upper())
        sheet.write_string(0, 0, title, self.style(bold=True, font_size=14))
        sheet.write_string(1, 0, view.imprint, self.style(font_color=_QUIET))
        for column, date in enumerate(self.dates, _FIRST_DAY):
            look = {"bold": True, "bg_color": self._shade(date)}
            sheet.write_string(_WEEKDAY_ROW, column, format_date(date, "E"), self.boxed(**look))
            sheet.write_datetime(_DATE_ROW, column, date, self.boxed(num_format="d", **look))
        sheet.write_string(_DATE_ROW, 0, _("Name"), self.boxed(bold=True, align="left"))
        sheet.write_row(_DATE_ROW, 1, [_("Staff number")], self.boxed(bold=True, align="left"))
        sheet.write_row(
            _DATE_ROW, self.last_day + 1, [_("Shifts"), _("Hours")], self.boxed(bold=True)
        )

    def _nurse(self, number: int, row: Row) -> None:
        sheet, is_senior = self.sheet, row.nurse["seniority"] == "senior"
        sheet.write_string(
            number, 0, row.name, self.boxed(align="left", num_format="@", bold=is_senior)
        )
        sheet.write_string(
            number, 1, row.nurse["staff_number"], self.boxed(align="left", num_format="@")
        )
        for column, (date, day) in enumerate(zip(self.dates, row.days, strict=True), _FIRST_DAY):
            fill = FILLS[day.shifts[0]["colour"]] if day.shifts else self._shade(date)
            look = self.boxed(bg_color=fill, num_format="@", shrink=True)
            if day.code:
                sheet.write_string(number, column, day.code, look)
            else:
                sheet.write_blank(number, column, None, look)
            if day.note:
                sheet.write_comment(number, column, day.note)
        worked = [shift for day in row.days for shift in day.shifts]
        last = self.legend_row + len(self.shifts) - 1
        letters, hours = (xl_range_abs(self.legend_row, c, last, c) for c in (0, self.last_day + 2))
        found = _holds(letters, xl_range(number, _FIRST_DAY, number, self.last_day))
        for column, factor, value in (
            (self.last_day + 1, "1", len(worked)),
            (self.last_day + 2, hours, sum(shift["paid_hours"] for shift in worked)),
        ):
            sheet.write_formula(
                number, column, f"=SUMPRODUCT({found}*{factor})", self.boxed(), value
            )

    def _cover(self) -> None:
        """Count each shift by a formula, less those who are supernumerary or miss the shift."""
        sheet, quiet, staffing = self.sheet, {"font_color": _QUIET}, self.view.staffing
        posts = staffing.posts[: len(self.rows)]
        sheet.write_string(self.cover_row - 1, 0, _("Cover"), self.style(bold=True))
        for offset, key in enumerate(self.view.published.keys):
            shift = self.view.snapshot["shifts"][key]
            row, letter = self.cover_row + 2 * offset, self._letter(offset)
            sheet.write_string(
                row, 0, _("Total %(shift)s", shift=shift["name"]), self.boxed(align="left")
            )
            sheet.write_blank(row, 1, None, self.boxed(align="left"))
            sheet.write_row(row + 1, 0, [_("Needed"), None], self.boxed(align="right", **quiet))
            for day, date in enumerate(self.dates):
                column, shade = _FIRST_DAY + day, self._shade(date)
                teams = (team for team in staffing.teams_on(date) if team.key == key)
                counted = {m.row for team in teams for m in team.members if not m.is_supernumerary}
                ranges = [xl_range(_FIRST_ROW, column, self.last_row, column)]
                ranges += (
                    xl_rowcol_to_cell(_FIRST_ROW + n, column)
                    for n, post in enumerate(posts)
                    if post.is_supernumerary_on(date)
                    or (n not in counted and key in self.view.published.row(post.pk)[day].shifts)
                )
                formula = "-".join(f"SUMPRODUCT({_holds(letter, cells)}*1)" for cells in ranges)
                look = self.boxed(bg_color=shade)
                sheet.write_formula(row, column, f"={formula}", look, len(counted))
                sheet.write(
                    row + 1,
                    column,
                    shift["needed"][day] or None,
                    self.boxed(bg_color=shade, **quiet),
                )
            short = {
                "type": "cell",
                "criteria": "<",
                "value": f"={xl_rowcol_to_cell(row + 1, _FIRST_DAY)}",
            }
            red = self.style(bold=True, font_color="#ad1f1f", bg_color="#fde6e4")
            sheet.conditional_format(row, _FIRST_DAY, row, self.last_day, short | {"format": red})

    def _letter(self, number: int) -> str:
        """The cell of the legend that holds a shift's letter."""
        return f"$A${self.legend_row + number + 1}"

    def _legend(self) -> None:
        sheet, view = self.sheet, self.view
        sheet.write_string(self.legend_row - 1, 0, _("Legend"), self.style(bold=True))
        sheet.write_string(
            self.legend_row - 1,
            self.last_day + 2,
            _("Hours"),
            self.style(bold=True, align="center"),
        )
        for row, shift in enumerate(self.shifts, self.legend_row):
            sheet.write_string(row, 0, shift["letter"], self.boxed(bg_color=FILLS[shift["colour"]]))
            start, end = map(dt.time.fromisoformat, (shift["start"], shift["end"]))
            sheet.write_string(
                row, 1, _("%(shift)s, %(start)s–%(end)s", shift=shift["name"], start=start, end=end)
            )
            sheet.write_number(
                row, self.last_day + 2, shift["paid_hours"], self.style(align="center")
            )
        compiled = view.scored.compiled if view.scored else None
        kinds = filter(None, map(compiled.whole_day_kind, compiled.leave)) if compiled else ()
        lines: list[str] = sorted({f"{kind.code} = {kind.name}" for kind in kinds})
        lines += [_("Blank = not working. Seniors' names are bold.")]
        lines += [
            _("Public holiday: %(name)s, %(date)s", name=name, date=dt.date.fromisoformat(date))
            for date, name in sorted(view.snapshot["holidays"].items())
        ]
        for row, line in enumerate(lines, self.legend_row + len(self.shifts)):
            sheet.write_string(row, 0, line)

    def _colour_by_letter(self) -> None:
        def colour(column: int, formula: str, fill: str) -> None:
            rule = {"type": "formula", "criteria": formula, "format": self.style(bg_color=fill)}
            self.sheet.conditional_format(_FIRST_ROW, column, self.last_row, column, rule)

        for column, date in enumerate(self.dates, _FIRST_DAY):
            cell = xl_rowcol_to_cell(_FIRST_ROW, column)
            for number, shift in enumerate(self.shifts):
                colour(column, f"={cell}={self._letter(number)}", FILLS[shift["colour"]])
            colour(column, f'={cell}=""', self._shade(date))

    def _lay_out(self) -> None:
        sheet = self.sheet
        longest = max(len(row.name) for row in self.rows)
        widest = max(len(day.code) for row in self.rows for day in row.days)
        day_width = min(max(widest + 1, 5.5), 20)
        sheet.set_column(0, 0, min(max(longest + 3, 20), 45))
        sheet.set_column(1, 1, 13)
        sheet.set_column(_FIRST_DAY, self.last_day, day_width)
        sheet.set_column(self.last_day + 1, self.last_day + 2, 7)
        sheet.freeze_panes(_FIRST_ROW, _FIRST_DAY)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": xl_range(0, 0, self.last_row, self.last_day)})
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(0.4, 0.4, 0.4, 0.6)
        sheet.fit_to_pages(math.ceil(day_width * len(self.dates) / _LEGIBLE_WIDTH), 0)
        sheet.repeat_columns(0)
        sheet.repeat_rows(0, _DATE_ROW)
        sheet.set_footer("&R" + _("Page %(page)s of %(pages)s", page="&P", pages="&N"))


def _holds(letters: str, cells: str) -> str:
    """A formula for whether cells have these shifts, also as part of "E/charge+N"."""
    return f'ISNUMBER(FIND("+"&UPPER({letters})&"+","+"&UPPER(SUBSTITUTE({cells},"/","+/"))&"+"))'

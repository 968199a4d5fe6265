"""A roster as CSV: a header row, then each nurse's id and a cell a day."""

import contextlib
import csv
import datetime as dt
import io
from pathlib import Path

from solver.errors import InputError, at
from solver.formats.text import decode, read_bytes
from solver.i18n import _, ngettext, unknown
from solver.model.model import Model
from solver.problem.problem import Roster

Line = tuple[int, list[str]]

_FORMULA_SIGNS = ("=", "+", "-", "@", "'")


def as_text(value: str) -> str:
    """Guard a value with a leading apostrophe where a spreadsheet would run it as a formula."""
    return f"'{value}" if value.startswith(_FORMULA_SIGNS) else value


def write_roster(model: Model, roster: Roster) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["nurse", *(model.period.date(day) for day in model.period.days)])
    writer.writerows(map(as_text, [nurse, *row]) for nurse, row in roster.items())
    return output.getvalue()


def read_roster(model: Model, path: Path) -> Roster:
    with at(str(path)):
        # Every id and code is checked against the problem, so a wrong guess cannot pass unseen.
        header, *lines = _below_titles(model, _table(decode(read_bytes(path), fallback="cp1252")))
        _check_header(model, *header)
        roster: dict[str, list[str]] = {}
        for number, (nurse, *cells) in lines:
            with at(_("line %(number)s", number=str(number))):
                if nurse not in model.index_of:
                    raise InputError(unknown("nurse", nurse, model.index_of))
                if nurse in roster:
                    raise InputError(_("nurse %(nurse)s has a second row", nurse=repr(nurse)))
                roster[nurse] = _row(model, cells)
        return model.to_roster(model.to_grid(roster))


def _table(text: str) -> list[Line]:
    """The rows that hold anything, with their line numbers."""
    if text[:4].lower() == "sep=":
        delimiter, text = text[4:5], text[5:]
    else:
        delimiter = max(",;\t|", key=text.count)
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [without_guard(cell) for cell in row]) for row in reader]
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(_("the file is not CSV: %(reason)s", reason=error)) from None
    if not (rows := [(number, row) for number, row in rows if any(row)]):
        raise InputError(_("the file is empty"))
    return rows


def without_guard(cell: str) -> str:
    """Undoes `as_text`."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(_FORMULA_SIGNS) else cell


def _below_titles(model: Model, lines: list[Line]) -> list[Line]:
    """Drop titles above the table, which have one cell each, and spare empty columns."""
    filled = ([cell for cell in row if cell] for _, row in lines)
    top = next((i for i, row in enumerate(filled) if row[1:] or row[0] in model.index_of), 0)
    table = lines[top:]
    used = sorted({column for _, row in table for column, cell in enumerate(row) if cell})
    if len(used) <= model.period.length:  # an empty column may be a day that nobody works
        used = list(range(used[0], used[-1] + model.period.length + 1))
    return [(number, [row[c] for c in used if c < len(row)]) for number, row in table]


def _check_header(model: Model, number: int, header: list[str]) -> None:
    """Refuse a missing header, or ISO dates in it that are not the period's. Other text is free."""
    if header[0] in model.index_of and set(header[1:]) <= set(model.duties.numbers):
        raise InputError(
            _("line %(number)s is a nurse's row; a header row must come first", number=str(number))
        )
    for day, heading in enumerate(header[1 : model.period.length + 1]):
        date = model.period.date(day)
        with contextlib.suppress(ValueError):
            date = dt.date.fromisoformat(heading) if "-" in heading else date
        if date != model.period.date(day):
            expected = model.period.date(day)
            raise InputError(
                _(
                    "line %(number)s: column %(column)s is %(date)s, but should be %(expected)s",
                    number=str(number),
                    column=str(day + 2),
                    date=str(date),
                    expected=str(expected),
                )
            )


def _row(model: Model, cells: list[str]) -> list[str]:
    days = model.period.length
    if len(cells) < days or any(cells[days:]):
        raise InputError(
            ngettext(
                "the row has %(count)s cell after the id, and should have %(days)s",
                "the row has %(count)s cells after the id, and should have %(days)s",
                len(cells),
                days=days,
            )
        )
    for day, cell in enumerate(cells[:days]):
        with at(str(model.period.date(day))):
            model.duties.number(cell)
    return cells[:days]

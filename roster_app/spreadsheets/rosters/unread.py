"""Looking among the cells that a layout does not read for any that are like those it does."""

from collections import defaultdict
from collections.abc import Iterator

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import weekday_run
from roster_app.spreadsheets.columns import OF_NAMES, role_of_heading
from roster_app.spreadsheets.layout import READ, Layout
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.rosters.cells import person_at
from roster_app.spreadsheets.rosters.name_cells import lettered, pieces_of
from roster_app.spreadsheets.table import UNCALCULATED, Place, Table, is_error
from solver.i18n import N_

_MOST_LISTED = 10
_FEW = 3


def check_unread_cells(table: Table, layout: Layout, parsed: ParsedSheet) -> None:
    """Lists errors and stray names as left out, and doubts lines and columns that hold shifts."""
    unread = _Unread(table, layout, parsed)
    errors = (p for p in unread.places if is_error(table.raw(*p)) and table.raw(*p) != UNCALCULATED)
    for place in list(errors)[:_MOST_LISTED]:
        parsed.skip(table.address(*place), table.raw(*place), "error")
    if layout.cells == "names":
        unread.list_names_of_no_day()
    for sentence, place, label in [*unread.lines(), *unread.columns()][:_MOST_LISTED]:
        cell = table.address(*place)
        parsed.doubt(
            f"{sentence}:{label or cell}", _(sentence, cell=cell, text=table.raw(*place)[:40])
        )
    if layout.cells == "shifts" and not parsed.marks.name_columns():
        _check_for_other_names(table, layout, parsed)
    if layout.cells == "shifts" and not parsed.marks.blocks:
        _check_uneven_days(table, layout, parsed)


class _Unread:
    def __init__(self, table: Table, layout: Layout, parsed: ParsedSheet) -> None:
        self.table, self.layout, self.parsed = table, layout, parsed
        self.read: dict[int, set[int]] = defaultdict(set)
        """The columns of days in each line that is read."""
        self.headings = {block.heading for block in layout.blocks}
        for block in layout.blocks:
            columns = block.columns
            for line, kind in block.lines.items():
                if kind in READ:
                    self.read[line].update(columns)
                elif kind in ("shift-names", "day-headings"):
                    self.headings.add(line)
        area = parsed.marks.area
        area = area.turned() if area and table.is_turned else area
        self.places = [
            (line, column)
            for line, cells in enumerate(table.rows)
            for column, text in enumerate(cells)
            if text and column not in self.read.get(line, ()) and (line, column) not in table.copies
            if area is None or (line in area.rows and column in area.columns)
        ]
        self.names = {row.person.name.upper() for row in parsed.rows}
        texts = {table.raw(line, c).upper() for line, days in self.read.items() for c in days}
        figures = set() if "figures" in parsed.doubts else set(filter(words.is_figure, texts))
        self.usual = texts - words.OFF - figures

    def _is_usual(self, place: Place) -> bool:
        text = self.table.raw(*place).upper()
        if self.layout.people:
            return bool(lettered(self.table.raw(*place), self.layout))
        if self.layout.cells == "names":
            return any(name.upper() in self.names for name, _duty in pieces_of(text))
        return text in self.usual

    def list_names_of_no_day(self) -> None:
        days = {column for columns in self.read.values() for column in columns}
        labels = {c for block in self.layout.blocks for c in self.layout.name_columns(block)}
        stray: dict[int, list[Place]] = defaultdict(list)
        for line, column in self.places:
            is_label = any(self.table.raw(line, column) == self.table.raw(line, c) for c in labels)
            if line in self.read and column > min(days) and not is_label:
                stray[column].append((line, column))
        for _column, places in sorted(stray.items()):
            texts = ", ".join(dict.fromkeys(self.table.raw(*place) for place in places))
            self.parsed.skip(self.table.address(*places[0]), texts, "no day")

    def lines(self) -> Iterator[tuple[str, Place, str]]:
        """Unread lines with a label and several cells like the roster's; a legend has each once."""
        layout, found = self.layout, defaultdict(list)
        days = {column for block in layout.blocks for column in block.columns}
        kinds = {line: kind for block in layout.blocks for line, kind in block.lines.items()}
        for line, column in self.places:
            is_free = line not in self.read and line not in self.headings
            if (
                is_free
                and not self.parsed.marks.marks_line(line)
                and self._is_usual((line, column))
            ):
                found[line].append(column)
        for line, columns in found.items():
            texts = [self.table.raw(line, column) for column in columns]
            label = person_at(self.table, layout, layout.blocks[0], line).name
            is_known = layout.cells == "shifts" and label.upper() in self.names
            repeats = len(texts) >= _FEW and len(set(texts)) < len(texts)
            repeats |= layout.cells == "names" and len(columns) > 1 and set(columns) <= days
            is_listed = kinds.get(line) in ("totals", "heading") or words.is_a(
                words.UNFILLED, label
            )
            is_listed |= kinds.get(line) == "legend" and label.upper() in self.usual
            is_apart = (
                kinds.get(line) == "unnamed"
                and line > max(self.read)
                and not any(self.table.rows[line - 1])
            )
            row = [text for text in self.table.rows[line][columns[0] :] if text]
            if (is_known or repeats) and not (is_listed or is_apart or weekday_run(row)):
                sentence = N_(
                    "The line of %(cell)s was left out, but has cells like those of the roster, "
                    "such as “%(text)s”."
                )
                yield sentence, (line, columns[0]), label

    def columns(self) -> Iterator[tuple[str, Place, str]]:
        """Unread columns that are filled like days: among or beside those, or several together."""
        layout, found = self.layout, defaultdict(list)
        known = {*layout.columns, *(block.names for block in layout.blocks)}
        days = {column for columns in self.read.values() for column in columns}
        for line, column in self.places:
            if line in self.read and column not in known:
                found[column].append((line, column))
        alike = {
            column: usual
            for column, places in found.items()
            if 2 * len(usual := list(filter(self._is_usual, places))) > len(places)
        }
        for column, places in sorted(alike.items()):
            is_among = min(days) < column < max(days) and not self.parsed.marks.blocks
            is_beside = column in (min(days) - 1, max(days) + 1)
            is_table = {column + 1, column + 2} <= set(alike)
            if (is_among or is_beside or is_table) and column - 1 not in alike:
                sentence = N_("%(cell)s: “%(text)s” is under no day, and was left out.")
                yield sentence, places[0], ""


def _check_for_other_names(table: Table, layout: Layout, parsed: ParsedSheet) -> None:
    """Doubt the column of names if no heading says which it is, and another is as good."""
    block, own = layout.blocks[0], layout.name_columns()
    if any(role_of_heading(column.key) in OF_NAMES for column in parsed.columns):
        return
    lines = [line for line, kind in block.lines.items() if kind == "person"]
    for column in (
        c for c in range(block.columns[0]) if c not in layout.columns and len(lines) > 1
    ):
        texts = [table.raw(line, column) for line in lines]
        likeness, its_own = (
            sum(map(words.likeness_to_a_name, {table.raw(n, c) for n in lines}))
            for c in (column, own[0])
        )
        if likeness >= 0.8 * its_own > 0:
            sentence = _(
                "The names were taken from %(cell)s on, and not from %(other)s with “%(text)s”.",
                cell=table.address(lines[0], own[0]),
                other=table.address(lines[0], column),
                text=texts[0][:40],
            )
            parsed.doubt(f"names:{column}", sentence)


def _check_uneven_days(table: Table, layout: Layout, parsed: ParsedSheet) -> None:
    """Doubt a day with more columns than the others: it may have swallowed something else."""
    for block in layout.blocks:
        least = min(map(len, block.days))
        wider = [
            day
            for day in block.days
            if len(day) > least and (block.heading, day[-1]) not in table.copies
        ]
        if wider and 3 * len(wider) < len(block.days) and block.heading is not None:
            cell = table.address(block.heading, wider[0][-1])
            parsed.doubt(
                f"uneven:{cell}",
                _("%(cell)s has no date, and its shifts were joined to the day before.", cell=cell),
            )

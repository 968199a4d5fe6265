"""Who each entry of a roster is, and which codes its lines hold."""

from collections.abc import Iterator, Sequence

from roster_app.spreadsheets import words
from roster_app.spreadsheets.layout import Block, Layout, LineLabel
from roster_app.spreadsheets.parsed import SheetPerson
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.times import code_of

TICKS = frozenset({"X", "1", "✓", "✔", "√", "/", "*", "•", "●", "○", "Y"})


def labelled(layout: Layout, block: Block, line: int, label: LineLabel) -> list[int]:
    """The lines with such a label among those of the person who begins on this line."""
    labels = layout.line_labels if block.lines.get(line) == "person" else ()
    return [line + at for at, its in enumerate(labels) if its == label]


def person_at(table: Table, layout: Layout, block: Block, line: int) -> SheetPerson:
    """The name and number as they stand, even if they show an error."""
    columns, at = layout.name_columns(block), layout.column_of("number")
    if not columns:
        return SheetPerson("", "", table.address(line, block.columns[0]))
    lines = labelled(layout, block, line, "name") or [line]
    name = " ".join(
        dict.fromkeys(table.raw(n, c) for n in lines for c in columns if c != at)
    ).strip()
    number = "" if at is None or block.names is not None else table.raw(line, at)
    # A heading that is merged across both columns.
    is_void = number == name or number.casefold() in words.NOT_GIVEN
    return SheetPerson(name, "" if is_void else number, table.address(line, columns[0]))


def entries_of(table: Table, layout: Layout, block: Block) -> list[list[int]]:
    """The lines of each person or duty.

    A line that continues goes with the last entry of its name, or else with the one before.
    """
    entries: list[list[int]] = []
    named: dict[tuple[str, str], list[int]] = {}
    for line, kind in sorted(block.lines.items()):
        who = person_at(table, layout, block, line)[:2]
        if kind in ("person", "duty") or (kind == "continues" and not entries):
            entries.append([line])
            named[who] = entries[-1]
        elif kind == "continues":
            (named.get(who, entries[-1]) if any(who) else entries[-1]).append(line)
    return entries


def shifts_by_column(table: Table, block: Block) -> dict[int, str]:
    """What a line of shift names says of each column, or of the last before it in its day."""
    found: dict[int, str] = {}
    for line in [line for line, kind in block.lines.items() if kind == "shift-names"][:1]:
        for day in block.days:
            shift = ""
            for column in day:
                found[column] = shift = table.raw(line, column) or shift
    return found


class CodeReader:
    """Reads the cells of a block in which they hold shifts."""

    def __init__(self, table: Table, layout: Layout, block: Block) -> None:
        self.table, self.layout, self.block = table, layout, block
        self._ticked = shifts_by_column(table, block)

    def _cell(self, line: int, column: int, part: str) -> str:
        if part == "ignored":
            return ""
        text = self.table.text(line, column)
        if not text and self.layout.colours:
            return self.layout.colours.get(self.table.fills.get((line, column), ""), "")
        if text.upper() not in TICKS:
            return text
        beside = self.layout.column_of("shift")
        return (
            self._ticked.get(column)
            or ("" if beside is None else self.table.raw(line, beside))
            or text
        )

    def _codes(self, lines: Sequence[int], day: Sequence[int]) -> Iterator[str]:
        across, down = self.layout.day_parts, self.layout.line_parts
        cells = [
            [
                self._cell(
                    line,
                    column,
                    "ignored" if "ignored" in (*down[n : n + 1], *across[m : m + 1]) else "",
                )
                for m, column in enumerate(day)
            ]
            for n, line in enumerate(lines)
        ]
        if {"start", "end"} & set(down):
            return (code_of(texts, down) for texts in zip(*cells, strict=True))
        return (code_of(texts, across) for texts in cells)

    def code(self, lines: Sequence[int], day: Sequence[int]) -> str:
        """All that an entry's lines say about a day, in capitals."""
        if len(lines) == 1 == len(day):
            return self._cell(lines[0], day[0], "").upper()
        return words.joined(self._codes(lines, day))

    def codes(self, lines: Sequence[int]) -> list[str]:
        return [self.code(lines, day) for day in self.block.days]

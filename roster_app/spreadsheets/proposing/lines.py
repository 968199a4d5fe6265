"""What each line of a block is, whether its cells hold shifts or names."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import weekday_run
from roster_app.spreadsheets.columns import role_of_heading
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.layout import Block, Layout, LineKind
from roster_app.spreadsheets.parsed import ReadOptions
from roster_app.spreadsheets.proposing.labels import name_likeness
from roster_app.spreadsheets.proposing.row_kinds import Line, RowClassifier
from roster_app.spreadsheets.rosters.cells import CodeReader, person_at
from roster_app.spreadsheets.rosters.name_cells import lettered
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import is_a, is_figure, likeness_to_a_code, share

Kinds = dict[int, LineKind]
OPEN: LineKind = "person"
"""Stands for the kind of a line that has not been looked at yet."""


def people_lines(table: Table, layout: Layout, block: Block, options: ReadOptions) -> Kinds:
    cells = CodeReader(table.lenient(), layout, block)
    groups = list(_groups(table, layout, block))
    days = set(block.columns)
    lines = []
    for group in groups:
        texts = table.rows[group[0]]
        beside = {text for column, text in enumerate(texts) if text and column not in days}
        lead = next(filter(None, texts), "").replace("\n", " ")
        person, is_apart = (
            person_at(table, layout, block, group[0]),
            not any(table.rows[group[0] - 1]),
        )
        lines.append(Line(group[0], person, lead, cells.codes(group), len(beside) > 1, is_apart))
    classifier, kinds = RowClassifier(lines, options.is_nurse), dict(block.lines)
    for line, (first, *more) in zip(lines, groups, strict=True):
        kinds[first] = classifier.kind(line)
        kinds |= dict.fromkeys(more, "continues" if kinds[first] == "person" else kinds[first])
        if block.names is not None and not line.name and not line.filled:
            del kinds[first]
    return kinds | _repeated([line for line in lines if kinds.get(line.row) == "person"], table)


def _groups(table: Table, layout: Layout, block: Block) -> Iterator[list[int]]:
    """Lines that belong together before they are read: under a merged name, or times and hours."""
    names, height = layout.name_columns(block)[:1], len(layout.line_parts)
    taken: set[int] = set()
    for line in sorted(line for line, kind in block.lines.items() if kind == OPEN):
        if line in taken:
            continue
        group = [line]
        has_days = any(table.raw(line + n, c) for n in range(height) for c in block.columns)
        is_own = (
            any(table.raw(line, c) for c in block.columns)
            or not any(table.raw(line + 1, c) for c in names)
            or layout.line_parts[:1] == ("ignored",)
        )
        if has_days and is_own and person_at(table, layout, block, line).label:
            group += range(line + 1, min(line + height, len(table.rows)))
        while (
            names
            and (group[-1] + 1, names[0]) in table.copies
            and _is_merged_down(table, group[-1], names[0])
        ):
            below = [t for c in block.columns if (t := table.raw(group[-1] + 1, c))]
            if (
                below
                and all(map(is_figure, below))
                and not all(is_figure(table.raw(line, c) or "0") for c in block.columns)
            ):
                break
            group.append(group[-1] + 1)
        taken.update(group)
        yield group


def _is_merged_down(table: Table, line: int, column: int) -> bool:
    return table.raw(line, column) == table.raw(line + 1, column)


def _repeated(people: list[Line], table: Table) -> Kinds:
    """The kinds of lines whose name came before: where most names do, second lines or tables.

    Otherwise two people may simply share a name.
    """
    first: dict[tuple[str, str], Line] = {}
    again = [line for line in people if first.setdefault(line.person[:2], line) is not line]
    repeated = {line.person[:2] for line in again}
    is_a_habit = len(repeated) > 1 and 2 * len(repeated) >= len(first)

    def collides(line: Line) -> bool:
        pairs = zip(first[line.person[:2]].days, line.days, strict=True)
        return any(a not in words.OFF and b not in words.OFF for a, b in pairs)

    is_second_table = is_a_habit and share(map(collides, again)) > 0.5
    before = {line.row: other for other, line in pairwise(people)}
    kinds: Kinds = {}
    for line in again:
        if is_a_habit and before[line.row].person[:2] == line.person[:2]:
            kinds[line.row] = "continues"
        elif is_second_table:
            kinds[line.row] = "repeat"
        elif is_a_habit or not collides(line):
            kinds[line.row] = "continues"
    return kinds


def duty_lines(table: Table, layout: Layout, block: Block, options: ReadOptions) -> Kinds:
    kinds, in_legend = dict(block.lines), False
    labels = {line: person_at(table, layout, block, line).name for line in kinds}
    before: LineKind | None = None
    for line in sorted(line for line, kind in kinds.items() if kind == OPEN):
        written = (table.rows[line][column] for column in block.columns)
        texts = [" / ".join(lettered(text, layout) or [text]) for text in written if text]
        is_apart = not any(table.rows[line - 1])
        in_legend |= is_a(words.LEGEND, labels[line] or next(filter(None, table.rows[line]), ""))
        kind = (
            "legend"
            if in_legend or _is_a_key(table.rows[line], layout)
            else _duty_kind(labels[line], texts, options)
        )
        if kind == "duty" and is_apart and before and role_of_heading(labels[line]) == "name":
            kind = "remark"
        elif (
            kind == "duty" and not labels[line] and before in ("duty", "continues") and not is_apart
        ):
            kind = "continues"
        kinds[line] = before = kind
    return _with_shift_names(table, replace(block, lines=kinds), labels)


def _is_a_key(texts: list[str], layout: Layout) -> bool:
    """Whether a line says who the letters are: it has a name for each one in it."""
    line = " ".join(texts)
    has_letters = sum(bool(lettered(text, layout)) for text in texts)
    named = (name for name in (layout.people or {}).values() if name in line)
    return has_letters <= sum(1 for _name in named) > 0


def _duty_kind(label: str, texts: list[str], options: ReadOptions) -> LineKind:
    if not texts:
        return "duty" if words.is_duty(label) or likeness_to_a_code(label) else "heading"
    if share(map(is_figure, texts)) > 0.5 or (
        is_a(words.TOTALS, label) and not words.is_duty(label)
    ):
        return "totals"
    if (
        weekday_run(list(dict.fromkeys(texts)))
        or share(bool(guesses(text)) for text in texts) > 0.5
    ):
        return "day-headings"
    if set(texts) == {label}:
        return "heading"
    if (
        role_of_heading(label) == "shift"
        and share(likeness_to_a_code(t) or words.is_duty(t) for t in texts) >= 0.5
    ):
        return "shift-names"
    named = [
        text for text in texts if text.upper() not in words.OFF and not is_a(words.NOBODY, text)
    ]
    is_other = role_of_heading(label) in ("note", "grade", "number") or is_a(words.REMARK, label)
    are_letters = share(len(text) <= 2 and text.isalpha() for text in named) > 0.5
    has_names = (
        not named or are_letters or share(name_likeness(text, options) for text in named) >= 0.2
    )
    return "duty" if has_names and not is_other else "remark"


def _with_shift_names(table: Table, block: Block, labels: dict[int, str]) -> Kinds:
    """The lines' kinds. Where one names the shifts, only those headed Name hold people."""
    kinds = dict(block.lines)
    named = {
        line
        for line, label in labels.items()
        if role_of_heading(label.rstrip(" 0123456789")) == "name"
    }
    if "shift-names" in kinds.values() and any(kinds[line] == "duty" for line in named):
        kinds |= {
            line: "remark" for line, kind in kinds.items() if kind == "duty" and line not in named
        }
    return kinds

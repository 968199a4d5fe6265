"""The columns beside the days: which holds the labels, and whether those are people or duties."""

from collections.abc import Sequence
from itertools import pairwise

from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import any_weekdays_of
from roster_app.spreadsheets.columns import (
    IGNORED,
    ROLES,
    Columns,
    is_numbering,
    role_of_heading,
    usual_roles,
)
from roster_app.spreadsheets.dates import names_a_month
from roster_app.spreadsheets.layout import Block, Cells, Layout
from roster_app.spreadsheets.parsed import ReadOptions
from roster_app.spreadsheets.rosters.cells import TICKS
from roster_app.spreadsheets.rosters.name_cells import pieces_of
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import (
    ONE_WORD,
    is_a,
    likeness_to_a_code,
    likeness_to_a_name,
    share,
)

_SAMPLE = 60
_FARTHEST_LABELS = 40


def _values_beside(table: Table, block: Block) -> dict[int, list[str]]:
    """The texts in each column that holds no day."""
    days = set(block.columns)
    columns = (c for c in range(min(table.width, max(days) + _FARTHEST_LABELS)) if c not in days)
    found = {c: [text for line in block.lines if (text := table.raw(line, c))] for c in columns}
    return {column: texts for column, texts in found.items() if texts}


def name_likeness(text: str, options: ReadOptions) -> float:
    """How like a name the first name in a cell is. One that the ward knows counts most."""
    if options.is_nurse(text):
        return 1.5
    pieces = pieces_of(text) if likeness_to_a_code(text) < 2 else []
    name = pieces[0][0] if pieces else ""
    return 1.5 if name and options.is_nurse(name) else likeness_to_a_name(name.split(",")[0])


def side_columns(
    table: Table, block: Block, cells: Cells, marks: Layout, options: ReadOptions
) -> Columns:
    values, first = _values_beside(table, block), block.columns[0]
    top = min(block.lines, default=0) - 1 if block.heading is None else block.heading
    headings = {}
    for column in values:
        # The heading may be in a line of weekdays or of times, above or below.
        texts = [table.raw(line, column) for line in (top, top + 1, top - 1, top + 2, top - 2)]
        known = [text for text in texts if role_of_heading(text) not in (IGNORED, "date")]
        headings[column] = next(iter(known), texts[0])
        values[column] = [text for text in values[column] if text != headings[column]]
    roles = usual_roles(headings, values)
    ticks = (
        table.raw(line, c).upper() for line in list(block.lines)[:_SAMPLE] for c in block.columns
    )
    if share(text in TICKS for text in ticks if text) < 0.5:
        roles = {column: IGNORED if role == "shift" else role for column, role in roles.items()}
    if cells == "names":
        before = {c: texts for c, texts in values.items() if c < first and texts}
        headed = {
            c: texts for c, texts in before.items() if role_of_heading(headings[c]) == "shift"
        }
        label = _duties(headed or before)
        roles = {column: "name" if column == label else IGNORED for column in roles}
    else:
        if (label := _unheaded_names(roles, values, first, options)) is not None:
            roles = {c: IGNORED if role == "name" else role for c, role in roles.items()}
            roles |= _name_or_halves(label, roles, values)
        if (
            "grade" not in roles.values()
            and (grades := _unheaded_grades(roles, values, first)) is not None
        ):
            roles[grades] = "grade"
    return Columns(table, headings, roles, ROLES["roster"], options, marks.columns)


def _duties(values: dict[int, list[str]]) -> int | None:
    """The column that names most shifts. Times beside their names only explain them."""

    def rank(column: int) -> tuple[int, bool, int, int]:
        texts = set(values[column])
        named = {text for text in texts if likeness_to_a_code(text) == 2 or words.is_duty(text)}
        return len(named), not any(map(words.TIMES.fullmatch, named)), len(texts), column

    usable = [
        c
        for c, texts in values.items()
        if not is_numbering(texts)
        and not _is_a_legend(texts)
        and share(map(names_a_month, texts)) < 0.5
    ]
    return max(usable, key=rank, default=None)


def _is_a_legend(texts: Sequence[str]) -> bool:
    """Whether texts are a legend, or a key whose codes and their meanings take turns."""
    meanings = [likeness_to_a_code(text) == 2 and len(text) > 3 for text in texts]
    takes_turns = len(texts) > 3 and all(a != b for a, b in pairwise(meanings))
    return is_a(words.LEGEND, texts[0]) or all("=" in text[1:] for text in texts) or takes_turns


def _unheaded_names(
    roles: dict[int, str], values: dict[int, list[str]], first_day: int, options: ReadOptions
) -> int | None:
    """The column that is most like names, unless one on the left is headed so."""
    headed = [c for c, role in roles.items() if role in ("name", "given", "family") and values[c]]
    free = [
        c
        for c in values
        if roles[c] in (IGNORED, "date", "shift", "month") and not is_numbering(values[c])
    ]
    left = [column for column in free if column < first_day]
    if any(column < first_day for column in headed) or not (left or (free and not headed)):
        return None

    def likeness(column: int) -> tuple[float, int]:
        texts = {text for text in values[column] if any(map(str.isalpha, text))}
        texts -= {t for t in texts if names_a_month(t) or (len(t) > 5 and any_weekdays_of(t))}
        names = (
            t for t in texts if not is_a(words.SECTION, t) or words.plain(t).startswith("nurse ")
        )
        return sum(name_likeness(name, options) for name in names), len(texts)

    best = max(left or free, key=likeness)
    if not likeness(best)[1] and not headed:
        best = max(free, key=likeness) if max(map(likeness, free))[0] > 1 else best
    only_numbers = bool(left) and not headed and "number" not in roles.values()
    return best if likeness(best)[0] or (likeness(best)[1] and not headed) or only_numbers else None


def _name_or_halves(
    label: int, roles: dict[int, str], values: dict[int, list[str]]
) -> dict[int, str]:
    """The roles that make the name: one column, or two adjacent ones of single words, in order."""

    def is_half(column: int) -> bool:
        texts = values.get(column, [])
        is_varied = len(set(texts)) > max(0.7 * len(values[label]), 2) - 1
        return is_varied and share(likeness_to_a_name(text) == ONE_WORD for text in texts) > 0.7

    for other in (label - 1, label + 1) if is_half(label) else ():
        if roles.get(other) == IGNORED and is_half(other):
            return {min(label, other): "given", max(label, other): "family"}
    return {label: "name"}


def moved_labels(table: Table, block: Block, layout: Layout, first: Block) -> int | None:
    """The column of a later block that has the first block's labels, if it is another."""
    if len(own := layout.name_columns()) != 1:
        return None
    known = {table.raw(line, own[0]) for line in first.lines} - {""}
    found = {
        c: len(known & {table.raw(line, c) for line in block.lines})
        for c in range(block.columns[0])
    }
    best = max(found, key=lambda column: found[column], default=own[0])
    return best if found.get(best) and not found.get(own[0]) else None


def _unheaded_grades(
    roles: dict[int, str], values: dict[int, list[str]], first_day: int
) -> int | None:
    for column, texts in values.items():
        is_free = column < first_day and roles[column] == IGNORED and len(texts) > 1
        if is_free and share(map(words.is_grade, texts)) > 0.6:
            return column
    return None


def other_labels(table: Table, block: Block, layout: Layout, options: ReadOptions) -> list[int]:
    """Columns among the days that label the lines anew, where tables stand side by side."""
    if not (own := layout.name_columns()[:1]):
        return []
    labels = {line: table.raw(line, own[0]) for line in block.lines}
    found: list[int] = []
    for column, texts in _values_beside(table, block).items():
        if not block.columns[0] < column < block.columns[-1]:
            continue
        is_alike = share(text in labels.values() for text in texts) >= 0.5
        is_headed = (
            block.heading is not None
            and role_of_heading(table.raw(block.heading, column)) == "name"
        )
        are_people = (
            layout.cells == "shifts"
            and len(texts) > 1
            and share(name_likeness(t, options) for t in set(texts)) > 0.7
        )
        differs = any(table.raw(line, column) not in ("", label) for line, label in labels.items())
        if (is_alike or is_headed or are_people) and (differs or found):
            found.append(column)
    return found

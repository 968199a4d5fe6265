"""Colours that stand for a shift or for leave, unlike those that shade weekends or bands."""

from collections import Counter, defaultdict

from roster_app.spreadsheets import words
from roster_app.spreadsheets.layout import Layout
from roster_app.spreadsheets.rosters.cells import person_at
from roster_app.spreadsheets.table import Place, Table
from roster_app.spreadsheets.words import share

_GREY_WITHIN = 24
_LONGEST_MEANING = 30


def propose_colours(table: Table, layout: Layout) -> dict[str, str]:
    """The code of each colour: its meaning in the legend, or else the colour itself."""
    places = _cells_of_people(table, layout) if table.fills else set()
    by_colour: dict[str, list[Place]] = defaultdict(list)
    for place in sorted(places & set(table.fills)):
        by_colour[table.fills[place]].append(place)
    empty = {place for place in places if not table.raw(*place)}
    has_text = len(empty) < 0.9 * len(places)
    found = {}
    for colour, its in by_colour.items():
        telling = [place for place in _unshaded(table, layout, its, places) if place in empty]
        meaning = _meaning(table, colour, places, layout)
        is_for_days_off = has_text and (_is_grey(colour) or len(telling) > 0.7 * len(empty))
        is_mostly_empty = share(place in empty for place in its) > 0.5
        if telling and is_mostly_empty and (meaning or not is_for_days_off):
            found[colour] = meaning.upper() or colour
    return found


def _unshaded(table: Table, layout: Layout, its: list[Place], places: set[Place]) -> list[Place]:
    """A colour's cells, less any in a column of it, or in a line that has it from the name on."""
    heights, depths = (
        Counter(column for _line, column in places),
        Counter(column for _line, column in its),
    )
    colour, names = table.fills[its[0]], layout.name_columns()
    written = Counter(
        c for line, c in places if table.raw(line, c) and table.fills.get((line, c)) != colour
    )
    return [
        (line, column)
        for line, column in its
        if heights[column] < 3
        or depths[column] + written[column] < 0.8 * heights[column]
        or depths[column] < 2
        if not any(table.fills.get((line, name)) == colour for name in names)
    ]


def _is_grey(colour: str) -> bool:
    channels = bytes.fromhex(colour[1:])
    return max(channels) - min(channels) <= _GREY_WITHIN


def _cells_of_people(table: Table, layout: Layout) -> set[Place]:
    """The day cells of the lines with a label, but not of lines that are like a legend's."""
    places: set[Place] = set()
    for block in layout.blocks:
        for line in (line for line, kind in block.lines.items() if kind == "person"):
            label, its = (
                person_at(table, layout, block, line).label,
                [(line, c) for c in block.columns],
            )
            is_sparse = sum(place in table.fills or bool(table.raw(*place)) for place in its) < 2
            is_a_key = is_sparse and (words.is_duty(label) or words.is_a(words.LEGEND, label))
            places.update(its if label and not is_a_key else ())
    return places


def _meaning(table: Table, colour: str, places: set[Place], layout: Layout) -> str:
    """The text in or beside the one cell of that colour outside the table."""
    lines, last = {line for line, _column in places}, max(column for _line, column in places)
    for block in layout.blocks:
        lines.update(() if block.heading is None else range(block.heading - 1, block.heading + 1))
        lines.update(line for line, kind in block.lines.items() if kind == "day-headings")
    outside = [
        (line, column)
        for (line, column), fill in table.fills.items()
        if fill == colour
        and (line not in lines or column > last)
        and (line, column) not in table.copies
    ]
    if not 0 < len(outside) <= 2:
        return ""
    line, column = outside[0]
    beside = (line + 1, column) if table.is_turned else (line, column + 1)
    text = (table.raw(line, column) or table.raw(*beside)).strip("=:-– ")
    return text if len(text) <= _LONGEST_MEANING and not words.is_figure(text) else ""

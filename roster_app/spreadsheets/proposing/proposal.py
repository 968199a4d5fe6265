"""Completing the layout of a roster: its days, then its labels, then its lines."""

from dataclasses import replace
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import is_numbering
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.layout import Block, Direction, Layout, LineKind
from roster_app.spreadsheets.parsed import Column, ReadOptions
from roster_app.spreadsheets.proposing import day_headings, labels, lines, parts, weeks
from roster_app.spreadsheets.proposing.blocks import BlockFinder, Section
from roster_app.spreadsheets.proposing.colours import propose_colours
from roster_app.spreadsheets.proposing.day_spans import DaySpans
from roster_app.spreadsheets.proposing.lines import OPEN
from roster_app.spreadsheets.rosters.days import Day, heading_column, titles_of, weekdays_in
from roster_app.spreadsheets.table import Area, Table
from roster_app.spreadsheets.titles import Month, mentions
from solver.problem import MAX_NURSES, InputError

_MOST_LINES = 4 * MAX_NURSES


class FoundDays(NamedTuple):
    direction: Direction
    header: list[Day]
    is_dated: bool
    """Whether the headings have months or weekdays, unlike numbers that may only count."""


def find_days(table: Table, marks: Layout) -> list[FoundDays]:
    """The headings of days in each direction that has any, the likelier first."""
    found = []
    directions: tuple[Direction, ...] = ("across", "down")
    if marks.direction or marks.columns or marks.lines:
        directions = (marks.direction or "across",)
    for direction in directions:
        for searched in _searched(table, marks.area):
            lying = Layout(direction=direction).oriented(searched)
            if header := day_headings.find_header(lying) or weeks.find_weeks(lying):
                is_dated = day_headings.has_months(header) or day_headings.has_weekdays(
                    lying, header
                )
                if is_dated or not _counts_people(lying, header):
                    found.append(FoundDays(direction, header, is_dated))
                break
        if found and found[0].is_dated and len(found[0].header) >= 7:
            break
    return sorted(
        found,
        key=lambda days: (not days.is_dated, len(days.header) < 5 and days.direction == "across"),
    )


def _searched(table: Table, area: Area | None) -> list[Table]:
    """The marked area, and then with what is above it and before it, where headings may be."""
    if area is None:
        return [table]
    return [table.within(area), table.within(Area(range(area.rows.stop), range(area.columns.stop)))]


def _counts_people(table: Table, header: list[Day]) -> bool:
    """Whether a header is 1, 2, 3 beside names that each come once, and so not days."""
    line, columns = header[0].row, [day.columns[0] for day in header]
    if not table.is_turned or not is_numbering([table.raw(line, column) for column in columns]):
        return False
    beside = ([table.raw(line + offset, column) for column in columns] for offset in (1, 2, 3))
    return any(
        len(set(texts)) >= 0.9 * len(texts)
        and words.share(map(words.likeness_to_a_name, texts)) > 0.15
        for texts in beside
    )


def propose(
    table: Table, marks: Layout, found: FoundDays | None, options: ReadOptions
) -> tuple[Layout, list[Column]]:
    """The marks with all the rest filled in, and the columns beside the days.

    The marks must say what the cells hold. `found` is needed only if no days are marked.
    """
    layout = replace(
        marks, kind="roster", direction=found.direction if found else marks.direction or "across"
    )
    table = layout.oriented(table)
    area = marks.area.turned() if marks.area and table.is_turned else marks.area
    if area:
        table = table.within(Area(range(area.rows.stop), range(area.columns.stop)))
    blocks, cells = _DayBlocks(table, marks, options).propose(found), marks.cells or "shifts"
    blocks = [_within(block, area, marks) for block in blocks]
    if max(len(block.lines) for block in blocks) > _MOST_LINES:
        raise InputError(
            _(
                "A roster has at most %(people)s people, on at most %(lines)s lines.",
                people=MAX_NURSES,
                lines=_MOST_LINES,
            )
        )
    columns = labels.side_columns(
        table, max(blocks[:2], key=lambda b: len(b.lines)), cells, marks, options
    )
    layout = replace(layout, cells=cells, columns=columns.roles)
    blocks = [
        part for block in blocks for part in _side_by_side(table, block, layout, marks, options)
    ]
    blocks = [
        block
        if block.names or _is_given(block, marks)
        else replace(block, names=labels.moved_labels(table, block, layout, blocks[0]))
        for block in blocks
    ]
    if len(blocks) == 1 and not _is_given(blocks[0], marks):
        blocks = weeks.by_week(table, blocks[0])
    blocks = [
        block
        if _is_given(block, marks)
        else replace(block, lines={**block.lines, **parts.subheadings(table, block, layout)})
        for block in blocks
    ]
    if cells == "shifts":
        layout = replace(
            layout,
            day_parts=marks.day_parts or parts.day_parts(table, blocks[0]),
            line_parts=marks.line_parts or parts.line_parts(table, blocks[0], layout),
            blocks=tuple(blocks),
        )
        layout = replace(
            layout,
            line_labels=marks.line_labels or parts.line_labels(table, blocks[0], layout),
            colours=propose_colours(table, layout) if marks.colours is None else marks.colours,
        )
    classified = tuple(_classified(table, layout, block, marks, options) for block in blocks)
    return replace(layout, blocks=classified, lines={}, area=None), columns.all


def _is_given(block: Block, marks: Layout) -> bool:
    return any(
        its.lines and (its.heading, its.days) == (block.heading, block.days) for its in marks.blocks
    )


def _within(block: Block, area: Area | None, marks: Layout) -> Block:
    """The block without what is outside the marked area. Marked lines are not looked at."""
    days = tuple(day for day in block.days if area is None or day[-1] in area.columns) or block.days
    inside = {n: kind for n, kind in block.lines.items() if area is None or n in area.rows}
    left_out = {n: kind for n, kind in marks.lines.items() if n in inside and kind == "left-out"}
    return replace(block, days=days, lines=inside | left_out)


def _side_by_side(
    table: Table, block: Block, layout: Layout, marks: Layout, options: ReadOptions
) -> list[Block]:
    others = [] if _is_given(block, marks) else labels.other_labels(table, block, layout, options)
    if not others:
        return [block]
    split = [
        replace(
            block,
            names=names,
            days=tuple(day for day in block.days if (names or -1) < day[0] < end),
        )
        for names, end in zip([None, *others], [*others, table.width], strict=True)
    ]
    return [part for part in split if part.days]


def _classified(
    table: Table, layout: Layout, block: Block, marks: Layout, options: ReadOptions
) -> Block:
    classify = lines.people_lines if layout.cells == "shifts" else lines.duty_lines
    kinds = block.lines if _is_given(block, marks) else classify(table, layout, block, options)
    entry: LineKind = "person" if layout.cells == "shifts" else "duty"
    merged = {line: marks.lines.get(line, kind) for line, kind in sorted(kinds.items())}
    return replace(
        block,
        lines={
            line: entry if kind in ("person", "duty") else kind for line, kind in merged.items()
        },
    )


class _DayBlocks:
    """The blocks with their days, and with every line under them still open."""

    def __init__(self, table: Table, marks: Layout, options: ReadOptions) -> None:
        self.table, self.marks, self.options = table, marks, options

    def propose(self, found: FoundDays | None) -> list[Block]:
        table, marks = self.table, self.marks
        if found is None and not self._may_go_on():
            return [self._under(block) for block in marks.blocks]
        sections = BlockFinder(table, found.header if found else self._marked_header()).sections
        spans = [DaySpans(table, section) for section in sections]
        for its in spans if found else spans[1:]:
            its.trim(self._month(sections[0]) if len(sections) == 1 else None)
        ends = [section.header[0].row for section in sections[1:]] + [len(table.rows)]
        blocks = [
            Block(
                its.line,
                tuple(tuple(day.columns) for day in its.days),
                self._lines(its.line, end, its.body),
            )
            for its, end in zip(spans, ends, strict=True)
        ]
        given = {block.heading: block.days for block in marks.blocks}
        return [
            replace(
                block,
                days=given.get(block.heading)
                or tuple(
                    map(tuple, its.for_names() if marks.cells == "names" else its.for_shifts())
                ),
            )
            for block, its in zip(blocks, spans, strict=True)
        ]

    def _lines(self, heading: int, end: int, body: list[int]) -> dict[int, LineKind]:
        filled, opened = (n for n in range(heading + 1, end) if any(self.table.rows[n])), set(body)
        return {line: OPEN if line in opened else "day-headings" for line in filled}

    def _marked_header(self) -> list[Day]:
        block = self.marks.blocks[0]
        assert block.heading is not None
        columns = (heading_column(self.table, block.heading, day) for day in block.days)
        return [Day(block.heading, [c], guesses(self.table.raw(block.heading, c))) for c in columns]

    def _may_go_on(self) -> bool:
        """Whether the one marked line of dates may be the first of several weeks."""
        block, *others = self.marks.blocks
        if others or block.lines or block.heading is None or len(block.days) < 3:
            return False
        return all(day.guesses for day in self._marked_header())

    def _under(self, block: Block) -> Block:
        """A marked block with the lines under it, down to the next block."""
        if block.lines:
            return block
        table, top = self.table, -1 if block.heading is None else block.heading
        end = min(
            (b.heading for b in self.marks.blocks if b.heading and b.heading > top),
            default=len(table.rows),
        )
        headings = [table.raw(top, column) for column in block.columns]
        body = [
            line
            for line in range(top + 1, end)
            if not weekdays_in(table, line, block.days)
            and not (any(headings) and [table.raw(line, c) for c in block.columns] == headings)
        ]
        return replace(block, lines=self._lines(top, end, body))

    def _month(self, section: Section) -> Month | None:
        if start := self.marks.start or self.options.month:
            return start.month, start.year
        columns = [day.columns[0] for day in section.header]
        titles = titles_of(self.table, section.header[0].row, columns, range(columns[0])[-1:])
        months = (
            mentions([*titles, self.table.name]).months or mentions([self.options.file_name]).months
        )
        return min(months[0], key=str) if len(months) == 1 == len(months[0]) else None

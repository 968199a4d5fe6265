"""What each cell holds, where a person has several for one day."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from roster_app.spreadsheets import words
from roster_app.spreadsheets.columns import IGNORED, role_of_heading
from roster_app.spreadsheets.layout import Block, Layout, LineKind, LineLabel, Part
from roster_app.spreadsheets.rosters.cells import TICKS, person_at
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.times import time_of
from roster_app.spreadsheets.words import (
    ONE_WORD,
    is_a,
    is_figure,
    likeness_to_a_code,
    likeness_to_a_name,
    share,
)

_HEADINGS: dict[Part, re.Pattern[str]] = {
    "start": re.compile(r"(time )?(start|from|in|begin|beginn|von|debut|van|desde|inicio)( time)?"),
    "end": re.compile(r"(time )?(end|to|out|finish|until|ende|bis|fin|tot|hasta)( time)?"),
    "ignored": re.compile(r"h|hrs?|hours|std|stunden|break|pause|total|notes?|remarks?"),
}
_MOST_LINES = 6
_SUBHEADINGS_WITHIN = 3


def subheadings(table: Table, block: Block, layout: Layout) -> dict[int, LineKind]:
    """Lines that say the same about the columns of each day, as Start, End or Early, Late do."""
    found: dict[int, LineKind] = {}
    lines = sorted(block.lines)
    for line in lines[:_SUBHEADINGS_WITHIN] if max(map(len, block.days)) > 1 else ():
        said = Counter(tuple(filter(None, (table.raw(line, c) for c in day))) for day in block.days)
        (usual, count), *_others = said.most_common(1)
        are_words = len(set(usual)) > 1 and not any(is_figure(t) or time_of(t) for t in usual)
        label = person_at(table, layout, block, line).name
        is_a_persons = label and role_of_heading(label) == IGNORED and layout.cells == "shifts"
        if (
            are_words
            and 5 * count >= 4 * len(block.days)
            and not (is_a_persons and all(map(likeness_to_a_code, usual)))
        ):
            below = [
                t.upper()
                for r in lines
                if r > line
                for c in block.columns
                if (t := table.raw(r, c))
            ]
            names_shifts = layout.cells == "names" or share(text in TICKS for text in below) > 0.5
            is_first = "shift-names" not in found.values()
            if is_first or layout.cells == "shifts":
                found[line] = "shift-names" if names_shifts and is_first else "day-headings"
    return found


def day_parts(table: Table, block: Block) -> tuple[Part, ...]:
    width = min(map(len, block.days[:-1] or block.days))
    if width < 2 or "shift-names" in block.lines.values():
        return ()
    samples = [
        [table.raw(line, day[0] + offset) for offset in range(width)]
        for line, kind in block.lines.items()
        for day in block.days
        if kind != "day-headings"
    ]
    above = [line for line, kind in block.lines.items() if kind == "day-headings"]
    headings = [[table.raw(line, column) for line in above] for column in block.days[0][:width]]
    return _parts(samples, headings)


def line_parts(table: Table, block: Block, layout: Layout) -> tuple[Part, ...]:
    """What each line of a person holds, if names come at even steps with times or hours between."""
    labels = [(line, person_at(table, layout, block, line).label) for line in sorted(block.lines)]
    named = [(line, label) for line, label in labels if label and block.lines[line] == "person"]
    firsts = [line for at, (line, label) in enumerate(named) if not at or label != named[at - 1][1]]
    steps = Counter(after - line for line, after in pairwise(firsts))
    (height, count), *_others = steps.most_common(1) or [(1, 0)]
    if not 1 < height <= _MOST_LINES or 2 * count <= steps.total() - 1 or len(block.days[0]) > 1:
        return ()
    firsts = [line for line in firsts if not {*range(line + 1, line + height)} & {*firsts}]
    return _parts_of_lines(table, block, firsts, height)


def tall_entries(table: Table, layout: Layout) -> Iterator[tuple[Part, ...]]:
    """The parts of a person's lines, for each number of lines that a person might have."""
    block = layout.blocks[0]
    for height in range(2, _MOST_LINES) if len(block.days[0]) == 1 else ():
        if len(firsts := _firsts(block, height)) > 1:
            yield from filter(None, [_parts_of_lines(table, block, firsts, height)])


def _firsts(block: Block, height: int) -> list[int]:
    """The first line of each person who has so many."""
    firsts: list[int] = []
    for line in sorted(line for line, kind in block.lines.items() if kind == "person"):
        firsts += [line] * (not firsts or line >= firsts[-1] + height)
    return firsts


def line_labels(table: Table, block: Block, layout: Layout) -> tuple[LineLabel, ...]:
    """What stands under each name: the rest of it, if both are single words, or a grade."""
    height, columns = len(layout.line_parts), layout.name_columns(block)
    if height < 2 or len(columns) != 1:
        return ()
    firsts = _firsts(block, height)
    texts = [[table.raw(first + at, columns[0]) for first in firsts] for at in range(height)]

    def is_half(at: int) -> bool:
        are_words = share(likeness_to_a_name(text) == ONE_WORD for text in texts[at]) > 0.7
        return are_words and len(set(texts[at])) > 0.7 * len(firsts) and not is_grade(at)

    def is_grade(at: int) -> bool:
        return share(map(words.is_grade, texts[at])) >= 0.5

    labels: list[LineLabel] = ["name"]
    for at in range(1, height):
        is_rest = at == 1 and is_half(0) and is_half(1) and texts[0] != texts[1]
        labels.append("name" if is_rest else "grade" if is_grade(at) else "ignored")
    return tuple(labels) if set(labels[1:]) != {"ignored"} else ()


def _parts_of_lines(table: Table, block: Block, firsts: list[int], height: int) -> tuple[Part, ...]:
    samples = [
        [table.raw(line + offset, day[0]) for offset in range(height)]
        for line in firsts
        for day in block.days
    ]
    beside = range(block.columns[0])
    headings = [
        [table.raw(firsts[0] + offset, column) for column in beside] for offset in range(height)
    ]
    parts = _parts(samples, headings)
    used = [at for at in range(height) if any(sample[at] for sample in samples)]
    last = max(used, default=0)
    return parts[: last + 1] if last else ()


def _parts(samples: Sequence[Sequence[str]], headings: Sequence[Sequence[str]]) -> tuple[Part, ...]:
    """What each cell of a day holds, by many days and the headings. Empty if all hold codes."""
    values = [
        [text for text in texts if text.upper() not in words.OFF]
        for texts in zip(*samples, strict=True)
    ]
    told = [
        next(
            (part for part, known in _HEADINGS.items() for text in texts if is_a(known, text)), None
        )
        for texts in headings
    ]
    are_times = [share(time_of(text) is not None for text in texts) >= 0.5 for texts in values]
    parts: list[Part] = []
    for at, texts in enumerate(values):
        after = at + 1 < len(values) and are_times[at + 1] and told[at + 1] in (None, "end")
        if part := told[at]:
            parts.append(part)
        elif are_times[at] and parts[-1:] == ["start"]:
            parts.append("end")
        elif are_times[at] and after and _is_a_start(samples, at, "end" in parts):
            parts.append("start")
        else:
            parts.append(
                "ignored" if are_times[at] or share(map(is_figure, texts)) >= 0.5 else "code"
            )
    coded = [texts for texts, part in zip(values, parts, strict=True) if part == "code" and texts]
    if not coded and "start" not in parts:
        return ("code", *parts[1:]) if any(values) else ()
    shifts = [[text for text in texts if not words.is_absence(text)] for texts in coded]
    starts = values[parts.index("start")] if "start" in parts else []
    # Beside a code, 12.5 and 1 are its hours and a count.
    are_clocks = (
        "start" in told or share(len(text) > 2 and "." not in text for text in starts) > 0.5
    )
    if starts and any(
        len(texts) >= 0.8 * len(starts)
        and (not are_clocks or share(likeness_to_a_code(text) == 2 for text in texts) > 0.6)
        for texts in shifts
    ):
        parts = ["code" if part == "code" else "ignored" for part in parts]
    return () if set(parts) == {"code"} else tuple(parts)


def _is_a_start(samples: Sequence[Sequence[str]], at: int, is_second: bool) -> bool:
    """Whether a pair of times starts here. A second pair counts only if written as times."""
    if is_second:
        return (
            all(":" in sample[at] and ":" in sample[at + 1] for sample in samples if sample[at])
            and share(
                bool(time and time.hour >= 5)
                for sample in samples
                if sample[at]
                for time in [time_of(sample[at])]
            )
            > 0.5
            and share(bool(sample[at]) for sample in samples if sample[at - 1]) < 0.8
        )
    return True

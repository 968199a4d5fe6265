"""A layout with the landmarks by which it is found again in a file with other days and people."""

import hashlib
import re
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from roster_app.i18n import _
from roster_app.spreadsheets.calendar_words import months_of
from roster_app.spreadsheets.layout import Block, Layout, LineKind
from roster_app.spreadsheets.layout_json import from_json, lies_within, to_json, validated
from roster_app.spreadsheets.marking import block_at, days_from
from roster_app.spreadsheets.parsed import ParsedSheet
from roster_app.spreadsheets.table import Area, Table
from roster_app.spreadsheets.words import plain, share
from solver.problem import InputError

_LABELS_KEPT = 30
_MOVES_AT_MOST = 12
"""How many lines a title may grow or shrink by."""


class Landmarks(BaseModel):
    model_config = ConfigDict(extra="forbid")

    digest: str
    """The digest of the sheet that the layout was made for."""
    heading: int = Field(ge=-1)
    corner: list[str]
    """The headings before the first day, or all those of a list, without their dates."""
    first_day: str = ""
    """The shape of the first day's heading."""
    after: str = ""
    """The heading that follows the last day."""
    days_are_marked: bool = False
    labels: list[str] = []
    """Some of the names, for a sheet with nothing in its corner."""
    lines: dict[str, LineKind] = {}
    """The kinds of the marked lines, by label."""
    end: str | None = None
    """The label of the first line beyond the marked area."""


class SavedLayout(NamedTuple):
    layout: Layout
    landmarks: Landmarks | None = None
    sheet: str = ""

    def as_json(self) -> dict[str, Any]:
        landmarks = self.landmarks and self.landmarks.model_dump(exclude_defaults=True)
        more = {"sheet": self.sheet, "landmarks": landmarks}
        return to_json(self.layout) | {key: value for key, value in more.items() if value}

    @classmethod
    def from_json(cls, data: object) -> "SavedLayout":
        if not isinstance(data, dict):
            raise InputError(_("A layout is a JSON object."))
        rest = dict(data)
        landmarks, sheet = rest.pop("landmarks", None), str(rest.pop("sheet", ""))
        return cls(from_json(rest), validated(Landmarks, landmarks) if landmarks else None, sheet)

    def marks_for(self, table: Table) -> Layout | None:
        """The layout as it is, or moved to fit a like sheet. None for any other."""
        if self.landmarks and self.landmarks.digest != _digest(table):
            moved = _moved(self.layout, self.landmarks, table)
            return moved if moved and lies_within(moved, table) else None
        is_its_sheet = self.landmarks or self.sheet in ("", table.name)
        return self.layout if is_its_sheet and lies_within(self.layout, table) else None


def _digest(table: Table) -> str:
    return hashlib.blake2b(repr(table.rows).encode(), digest_size=8).hexdigest()


def _undated(text: str) -> str:
    return " ".join(w for w in plain(text).split() if not w[0].isdigit() and not months_of(w))


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text))


def _label(table: Table, layout: Layout, line: int) -> str:
    return plain(" ".join(table.raw(line, column) for column in layout.name_columns()))


def save(layout: Layout, parsed: ParsedSheet) -> SavedLayout:
    """Save a layout with its landmarks: the marks of a sheet that was read, or its whole layout."""
    assert parsed.table
    whole, area = parsed.layout, parsed.marks.area
    table = whole.oriented(parsed.table)
    kinds = {line: kind for block in whole.blocks for line, kind in block.lines.items()}
    labels = {line: _label(table, whole, line) for line in (*kinds, *layout.lines)}
    marked = {
        line: kind for line, kind in (kinds | dict(layout.lines)).items() if layout.marks_line(line)
    }
    by_label = {labels[line]: kind for line, kind in marked.items()}
    # Lines of one label, such as those without any, can be told apart only if they are alike.
    for line, kind in kinds.items():
        if by_label.get(labels[line]) not in (None, kind) and (kind, by_label[labels[line]]) != (
            "duty",
            "person",
        ):
            del by_label[labels[line]]
    last = (area.turned() if table.is_turned else area).rows.stop if area else len(table.rows)
    beyond = (line for line in range(last, len(table.rows)) if any(table.rows[line]))
    landmarks = Landmarks(
        digest=_digest(parsed.table),
        heading=whole.area.rows.start if whole.area else 0,
        corner=[],
        labels=[*dict.fromkeys(filter(None, labels.values()))][:_LABELS_KEPT],
        lines=by_label,
        end=next((_lead(table, line) for line in beyond), None),
    )
    if whole.blocks:
        block = whole.blocks[0]
        line, columns = -1 if block.heading is None else block.heading, block.columns
        landmarks.heading, landmarks.first_day = line, _shape(table.raw(line, columns[0]))
        landmarks.after = plain(table.raw(line, columns[-1] + 1))
        landmarks.days_are_marked = bool(parsed.marks.blocks)
    width = whole.blocks[0].columns[0] if whole.blocks else table.width
    landmarks.corner = _corner(table, landmarks.heading, width)
    facing = replace(
        layout, kind=whole.kind, direction=whole.direction, area=whole.area or layout.area
    )
    return SavedLayout(facing, landmarks, parsed.sheet)


def _lead(table: Table, line: int) -> str:
    return _undated(next(filter(None, table.rows[line]), ""))


def _corner(table: Table, line: int, width: int) -> list[str]:
    return [_undated(table.raw(line, column)) for column in range(width)]


def _moved(layout: Layout, landmarks: Landmarks, table: Table) -> Layout | None:
    table = layout.oriented(table)
    first = len(landmarks.corner)

    def is_heading(line: int) -> bool:
        has_its_corner = _corner(table, line, first) == landmarks.corner
        return has_its_corner and _shape(table.raw(line, first)) == landmarks.first_day

    near = range(max(landmarks.heading - _MOVES_AT_MOST, 0), landmarks.heading + _MOVES_AT_MOST)
    found = sorted(filter(is_heading, near), key=lambda line: abs(line - landmarks.heading))
    top = -1 if landmarks.heading < 0 else next(iter(found), None)
    texts = {plain(text) for cells in table.rows for text in cells[:first]}
    has_its_people = share(label in texts for label in landmarks.labels) >= 1 / 3
    if top is None or not (any(landmarks.corner) or has_its_people):
        return None
    below = range(top + 1, len(table.rows))
    end = next(
        (n for n in below if any(table.rows[n]) and _lead(table, n) == landmarks.end),
        len(table.rows),
    )
    area = None
    if layout.area:
        area = Area(range(max(top, 0), end), range(table.width))
    # Where the names were found and not marked, they stand before the days.
    labelled = (
        (
            n,
            {_label(table, layout, n)}
            if layout.name_columns()
            else {plain(t) for t in table.rows[n][:first] if t} or {""},
        )
        for n in below
        if any(table.rows[n])
    )
    blocks = _moved_days(layout, landmarks, table, [top, *filter(is_heading, below)])
    if landmarks.days_are_marked and not blocks:
        return None
    return replace(
        layout,
        area=area.turned() if area and table.is_turned else area,
        blocks=blocks,
        lines={
            n: landmarks.lines[label]
            for n, labels in labelled
            for label in sorted(labels)
            if label in landmarks.lines
        },
        start=None,
        since=None,
        until=None,
    )


def _moved_days(
    layout: Layout, landmarks: Landmarks, table: Table, headings: list[int]
) -> tuple[Block, ...]:
    """The marked days, for as long as the new sheet has any. Unmarked ones are found afresh."""
    if not landmarks.days_are_marked or not layout.blocks:
        return ()
    first, width = len(landmarks.corner), len(layout.day_parts)
    blocks = []
    for line in headings if len(layout.blocks) > 1 and landmarks.first_day else headings[:1]:
        if landmarks.first_day:
            columns = days_from(table, line, first, len(layout.blocks[0].days[0]), landmarks.after)
        else:
            columns = range(first, table.width)
        if columns:
            block = block_at(table, line, columns, width)
            blocks.append(replace(block, heading=line if line >= 0 else None))
    return tuple(blocks)

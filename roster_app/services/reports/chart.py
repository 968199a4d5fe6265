"""A report's drawn columns as horizontal bars, stacked, on one scale that includes zero."""

from typing import NamedTuple

from roster_app.services.reports.table import Column, Report

_MOST_PEOPLE = 12


class Segment(NamedTuple):
    fill: str
    start: float
    width: float
    """`start` and `width` are in per cent of the scale."""
    is_negative: bool


class Bar(NamedTuple):
    label: str
    path: str
    figure: str
    segments: list[Segment]


class Chart(NamedTuple):
    series: list[Column]
    bars: list[Bar]
    zero: float
    left_out: int
    """How many rows have no bar, as their figures are the smallest."""

    @property
    def is_blank(self) -> bool:
        return not any(bar.segments for bar in self.bars)


def chart_of(report: Report) -> Chart:
    drawn = {place: column for place, column in enumerate(report.columns) if column.fill}
    rows = [row for row in report.rows if row.cells[report.figure] is not None]
    shown = rows
    if report.is_by_person:
        shown = sorted(rows, key=lambda row: -abs(row.number(report.figure)))[:_MOST_PEOPLE]
        shown.sort(key=lambda row: -row.number(report.figure))
    values = [[row.number(place) for place in drawn] for row in shown]
    if report.draws_shares:
        values = [[value / (sum(own) or 1) for value in own] for own in values]
    low = min((sum(v for v in own if v < 0) for own in values), default=0)
    high = max((sum(v for v in own if v > 0) for own in values), default=0)
    scale = 100 / (high - low or 1)

    def segments(own: list[float]) -> list[Segment]:
        found, left, right = [], 0.0, 0.0
        for column, value in zip(drawn.values(), own, strict=True):
            left, start, right = (
                (left + value, left + value, right) if value < 0 else (left, right, right + value)
            )
            if value:
                place = round((start - low) * scale, 2), round(abs(value) * scale, 2)
                found.append(Segment(column.fill, *place, value < 0))
        return found

    figure = report.columns[report.figure]
    bars = [
        Bar(row.label or str(row.cells[0]), row.path, figure.text(row.cells[report.figure]), parts)
        for row, parts in zip(shown, map(segments, values), strict=True)
    ]
    return Chart(list(drawn.values()), bars, round(-low * scale, 2), len(rows) - len(shown))

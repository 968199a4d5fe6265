"""Builds a `Run` from a nurse's timeline."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from solver.primitives import OUT_OF_SIGHT, Edge, Lengths, Reading, Run, Span
from solver.rules.context import Context
from solver.ward.duties import OFF
from solver.ward.period import ALWAYS


class Line(NamedTuple):
    """The spans over which stretches run, each part in order of time, and how days are read."""

    before: Sequence[Span]
    inside: Sequence[Span]
    after: Sequence[Span]
    usual: Reading
    exceptions: Mapping[int, Reading]

    def reading(self, day: int) -> Reading:
        return self.exceptions.get(day, self.usual)


@functools.lru_cache(maxsize=64)
def _single_days(days: range) -> tuple[Span, ...]:
    return tuple((day,) for day in days)


def line_of_days(context: Context, usual: Reading, *, leave_is_neutral: bool) -> Line:
    length = context.period.length
    later = takewhile(context.fixed.__contains__, range(length, length + len(context.fixed)))
    on_leave = usual._replace(neutral=usual.neutral | {OFF})
    return Line(
        _single_days(range(-len(context.history), 0)),
        _single_days(context.period.days),
        [(day,) for day in later],
        usual,
        dict.fromkeys(context.away, on_leave) if leave_is_neutral else {},
    )


def edge(context: Context, line: Line, spans: Iterable[Span]) -> Edge:
    """The stretch with which these fixed spans begin, going outwards from the period."""
    length = rests = 0
    for span in spans:
        if context.fixed[span[0]] in line.reading(span[0]).neutral:
            rests += 1
        elif any(context.fixed[day] in line.reading(day).member for day in span):
            length += 1
        else:
            return Edge(length, rests, cut=False)
    return Edge(length, rests, cut=True)


def cut_by_absence(
    context: Context, line: Line, settled: Edge, spans: Sequence[Span], least: int
) -> Edge:
    """Excuse a settled stretch of work if absence in these spans keeps it below `least`."""
    if not settled.length or OFF in line.usual.member:
        return settled
    is_overnight = line.usual.member <= context.duties.overnight

    def is_barred(day: int) -> bool:
        is_absent = day in context.on_leave or day in context.not_due
        return is_absent or (is_overnight and day + 1 in context.on_leave)

    needed = spans[: max(0, least - settled.length - settled.rests)]
    return settled._replace(cut=True) if any(all(map(is_barred, s)) for s in needed) else settled


def in_cells(context: Context, run: Run, line: Line) -> Run:
    """The run with each of its days read as this ward's cells, given the shifts elsewhere."""

    if context.duties is context.ward_duties and not line.exceptions:
        return run

    def read(reading: Reading, day: int | None = None) -> Reading:
        return Reading(*(context.cells_for(duties, day) for duties in reading))

    days = sorted(context.inside({*line.exceptions, *context.joined}))
    exceptions = {day: read(line.reading(day), day) for day in days}
    usual = read(line.usual)
    run = replace(
        run, usual=usual, exceptions=tuple(item for item in exceptions.items() if item[1] != usual)
    )
    return _without_excess_elsewhere(context, run) if context.joined else run


def _without_excess_elsewhere(context: Context, run: Run) -> Run:
    """Drop spans that are too many in a row without any work here: another ward must mend them."""
    if run.lengths.most is None or OFF in run.usual.member:
        return run
    readings, spans, streak = run.readings(), [], run.opening.length
    for span in run.spans:
        streak = streak + 1 if any(OFF in readings[day].member for day in span) else 0
        if streak <= run.lengths.most:
            spans.append(span)
    return replace(run, spans=tuple(spans))


def within_dates(context: Context, run: Run) -> Iterator[Run]:
    """A run that charges only what happens while its rule holds."""
    if context.in_force == ALWAYS:
        yield run
        return
    holding = [index for index, span in enumerate(run.spans) if span[-1] in context.in_force]
    if context.period.length not in context.in_force and run.closing.length:
        run = replace(run, closing=OUT_OF_SIGHT)
    if len(holding) == len(run.spans):
        yield run
        return
    if not holding:
        return
    first, stop, most = holding[0], holding[-1] + 1, run.lengths.most
    run = replace(
        run, spans=run.spans[:stop], closing=run.closing if stop == len(run.spans) else OUT_OF_SIGHT
    )
    if most is not None:
        # So many earlier spans can lead up to an excess, but cannot make one by themselves.
        lead = Edge(min(run.opening.length, max(0, most - first))) if first else run.opening
        yield replace(
            run, spans=run.spans[max(0, first - most) :], lengths=Lengths(most=most), opening=lead
        )
    if run.lengths.least is not None or run.lengths.valid is not None:
        lengths = replace(run.lengths, most=None)
        yield replace(
            run,
            spans=run.spans[first:],
            lengths=lengths,
            opening=OUT_OF_SIGHT if first else run.opening,
        )

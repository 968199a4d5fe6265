"""Scores a roster by reading each primitive literally."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solver.model.cover import Slot
from solver.model.garbage import collection_paused
from solver.model.model import Grid, Model
from solver.primitives import (
    AnyOf,
    Cell,
    Count,
    Cover,
    Finding,
    Pattern,
    Primitive,
    RowPrimitive,
    Run,
)
from solver.problem.problem import Problem, Roster
from solver.scoring.report import Score, Violation

Breach = tuple[int, Sequence[int], int]
"""A breach's units, its days, and the amount that was measured."""


def score(problem: Problem, roster: Roster) -> Score:
    """Every rule that the roster breaks, with its cost, its cells and a sentence."""
    model = Model(problem)
    return score_grid(model, model.to_grid(roster))


@collection_paused()
def score_grid(model: Model, grid: Grid) -> Score:
    violations = list(cover_violations(model, grid))
    for nurse, row in enumerate(grid):
        violations.extend(row_violations(model, nurse, row))
    violations.extend(pair_violations(model, grid))
    return Score(tuple(violations))


def row_violations(model: Model, nurse: int, row: Sequence[int]) -> Iterator[Violation]:
    for primitive in model.rows[nurse]:
        yield from violations_of(model, nurse, primitive, row)


def violations_of(
    model: Model, nurse: int, primitive: RowPrimitive, row: Sequence[int]
) -> Iterator[Violation]:
    for units, days, amount in breaches(primitive, row):
        yield _violation(model, primitive, units, (nurse,), Finding(days, amount, row))


def cover_violations(model: Model, grid: Grid) -> Iterator[Violation]:
    on_duty = who_is_on(grid, {cover.day for cover in model.covers})
    for cover in model.covers:
        present = count_present(on_duty[cover.day], cover.nurses, cover.duties)
        if units := cover_units(cover, present):
            yield _violation(model, cover, units, (), Finding((cover.day,), present, ()))


def cover_units(cover: Cover, present: int) -> int:
    units = cover.limits.units(present) if present >= cover.waived_below else 0
    return min(units, 1) if cover.reported_once else units


def pair_violations(model: Model, grid: Grid) -> Iterator[Violation]:
    for pair in model.pairs:
        if grid[pair.nurse][pair.day] in pair.duties:
            meets = any(
                grid[other][day] in duties for other in pair.others for day, duties in pair.meetings
            )
            if meets != pair.together:
                found = Finding((pair.day,), 1, grid[pair.nurse])
                yield _violation(model, pair, 1, (pair.nurse, *pair.others), found)


def who_is_on(grid: Grid, days: Iterable[int]) -> dict[int, dict[int, set[int]]]:
    """The nurses on each duty, for each of these days."""
    found: dict[int, dict[int, set[int]]] = {day: defaultdict(set) for day in days}
    for day, on_duty in found.items():
        for nurse, row in enumerate(grid):
            on_duty[row[day]].add(nurse)
    return found


def count_present(
    on_duty: dict[int, set[int]], nurses: frozenset[int], duties: frozenset[int]
) -> int:
    return sum(len(there & nurses) for duty, there in on_duty.items() if duty in duties)


def breaches(primitive: RowPrimitive, row: Sequence[int]) -> Iterator[Breach]:
    match primitive:
        case Pattern():
            return _pattern_breaches(primitive, row)
        case Cell():
            return _cell_breaches(primitive, row)
        case Count():
            return _count_breaches(primitive, row)
        case Run():
            return _run_breaches(primitive, row)
        case AnyOf(options=options):
            is_met = any(all(row[day] in duties for day, duties in option) for option in options)
            return iter([] if is_met else [(1, primitive.days, 1)])


def _cell_breaches(cell: Cell, row: Sequence[int]) -> Iterator[Breach]:
    days = [day for day in cell.days if cell.units[row[day]]]
    for group in [days] if days and cell.reported_once else ([day] for day in days):
        yield sum(cell.units[row[day]] for day in group), group, 1


def _pattern_breaches(pattern: Pattern, row: Sequence[int]) -> Iterator[Breach]:
    steps = pattern.steps
    starts = [-behind for behind in sorted(pattern.begun, reverse=True)]
    starts += pattern.starts
    for later, step in enumerate(steps):
        starts = [start for start in starts if start + later < 0 or row[start + later] in step]
    for start in starts:
        yield pattern.units, range(start, start + len(steps)), 1


def _count_breaches(count: Count, row: Sequence[int]) -> Iterator[Breach]:
    total = count.carried + sum(term.value_in(row) for term in count.terms)
    if units := count.limits.units(total):
        too_many = count.limits.most is not None and total > count.limits.most
        # Point at the cells that could mend it: those that count, or those that do not.
        days = [
            day
            for term in count.terms
            for day in term.days
            if bool(term.values_on(day)[row[day]]) == too_many
        ]
        yield units, days, total


def _run_breaches(run: Run, row: Sequence[int]) -> Iterator[Breach]:
    length, rests, cut = run.opening
    carried = length
    single_days = max(map(len, run.spans), default=1) == 1
    # Where the past is excused, the spans begin today, and what is carried in lies just before.
    first = len(row) - len(run.spans)
    first = first if run.spans and run.spans[0] == (first,) else 0
    days = list(range(first - length - rests, first)) if single_days else [-1] * bool(length)
    reading, usual = dict(run.exceptions).get, run.usual
    for span in run.spans:
        duty, (member, neutral) = row[span[0]], reading(span[0], usual)
        if duty in neutral:
            rests += 1
            days.extend(span)
        elif duty in member or (
            not single_days and any(row[day] in reading(day, usual).member for day in span)
        ):
            length += 1
            days.extend(span)
        else:
            if length and (units := run.lengths.units(length, rests, cut=cut, carried=carried)):
                yield units, days, length
            length, rests, cut, carried, days = 0, 0, False, 0, []
    if units := run.final_units(length, rests, cut=cut, carried=carried):
        after = run.closing
        later = after.length + after.rests if single_days else bool(after.length)
        yield units, [*days, *range(len(row), len(row) + later)], length + after.length


def _violation(
    model: Model, primitive: Primitive, units: int, nurses: tuple[int, ...], found: Finding
) -> Violation:
    weighting, last = primitive.weighting, model.period.length - 1
    # Later days belong to another roster, so the last day stands in for them.
    days = dict.fromkeys(min(day, last) for day in found.days)
    return Violation(
        rule=weighting.rule,
        title=weighting.title,
        hard=units if weighting.hard else 0,
        cost=units * weighting.weight,
        nurses=tuple(model.problem.nurses[nurse].id for nurse in nurses),
        dates=tuple(map(model.period.date, days)),
        sentence=primitive.sentence(found),
        is_shortfall=isinstance(weighting.source, Slot) and weighting.rule == "cover",
    )

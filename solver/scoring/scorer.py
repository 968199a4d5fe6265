"""Scores a roster: every breach of a primitive, with its cost and its sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solver.breaches import breaches
from solver.model.cover import Slot
from solver.model.garbage import collection_paused
from solver.model.model import Grid, Model
from solver.primitives import (
    Cover,
    Finding,
    Primitive,
    RowPrimitive,
)
from solver.problem.problem import Problem, Roster
from solver.scoring.report import Score, Violation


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

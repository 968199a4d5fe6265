"""Excusing what nobody can mend any more: the past, and stretches cut short by sudden absence."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from solver.model.model import Grid, Model
from solver.primitives import (
    OUT_OF_SIGHT,
    Allowance,
    AnyOf,
    Cell,
    Count,
    Debt,
    Edge,
    Pattern,
    RowPrimitive,
    Run,
)
from solver.scoring.report import Score, Violation
from solver.ward.duties import OFF

_OFF_ONLY = frozenset({OFF})


def with_excuses(
    model: Model, grid: Grid, today: int, absences: Mapping[int, Collection[int]]
) -> Model:
    """The model with hard rules as they bind from `today` on, after the past days of `grid`.

    `absences` gives the days on which each nurse dropped out at short notice.
    """
    excused = copy.copy(model)
    excused.covers = [c for c in model.covers if c.day >= today or not c.weighting.hard]
    excused.pairs = [p for p in model.pairs if p.day >= today or not p.weighting.hard]
    excused.rows = [
        row_with_excuses(primitives, grid[n], today, absences.get(n, ()))
        for n, primitives in enumerate(model.rows)
    ]
    return excused


def row_with_excuses(
    primitives: Sequence[RowPrimitive], row: Sequence[int], today: int, absent: Collection[int]
) -> list[RowPrimitive]:
    return [kept for primitive in primitives for kept in _excuse(primitive, row, today, absent)]


def excused_violations(strict: Score, excused: Score) -> list[Violation]:
    """The hard violations of `strict` that `excused` no longer has."""

    def remains(violation: Violation) -> bool:
        return any(
            (other.rule, other.nurses) == (violation.rule, violation.nurses)
            and (other.dates == violation.dates or set(other.dates) & set(violation.dates))
            for other in excused.violations
            if other.hard
        )

    return [
        violation for violation in strict.violations if violation.hard and not remains(violation)
    ]


def _excuse(
    primitive: RowPrimitive, row: Sequence[int], today: int, absent: Collection[int]
) -> Iterator[RowPrimitive]:
    if not primitive.weighting.hard or (today <= 0 and not absent):
        yield primitive
        return
    match primitive:
        case Cell():
            days = tuple(day for day in primitive.days if day >= today or primitive.is_lock)
            yield replace(primitive, days=days)
        case Pattern():
            yield _excuse_pattern(primitive, today, absent)
        case Count():
            yield _excuse_count(primitive, row, today, absent)
        case Run():
            yield from _excuse_run(primitive, row, today, absent)
        case AnyOf(options=options):
            if any(all(day >= today or row[day] in duties for day, duties in o) for o in options):
                yield primitive
        case Allowance() | Debt():
            yield replace(primitive, charged_from=max(today, primitive.charged_from))


def _excuse_pattern(pattern: Pattern, today: int, absent: Collection[int]) -> Pattern:
    """The pattern without matches that are past, or where a day off at an end is an absence."""
    steps = pattern.steps

    def binds(start: int) -> bool:
        ends = ((start, steps[0]), (start + len(steps) - 1, steps[-1]))
        return ends[1][0] >= today and not any(
            d in absent and step == _OFF_ONLY for d, step in ends
        )

    begun = frozenset(behind for behind in pattern.begun if binds(-behind))
    return replace(pattern, starts=tuple(filter(binds, pattern.starts)), begun=begun)


def _excuse_count(count: Count, row: Sequence[int], today: int, absent: Collection[int]) -> Count:
    """The count with limits widened by what is done, and by what absence kept from being worked."""
    done, possible, lost = count.carried, 0, 0
    for term in count.terms:
        days, values = term.days, term.values
        if days[-1] < today:
            done += term.value_in(row)
        elif not set(days) <= set(absent):
            possible += max(values)
        lost += max(values) if set(days) <= set(absent) else 0
    least, most = count.limits.least, count.limits.most
    return replace(
        count,
        limits=replace(
            count.limits,
            least=None if least is None else min(least - lost, done + possible),
            most=None if most is None else max(most, done),
        ),
    )


def _excuse_run(run: Run, row: Sequence[int], today: int, absent: Collection[int]) -> Iterator[Run]:
    """The run with days before `today` as history, and cut by an edge at each day of absence."""
    opening, readings = run.opening, run.readings()
    spans: list[tuple[int, ...]] = []
    lengths = replace(run.lengths, charge_history=False)
    for span in run.spans:
        if set(span) <= set(absent) and OFF not in run.usual.member:
            if spans:
                yield replace(
                    run,
                    spans=tuple(spans),
                    opening=opening,
                    lengths=lengths,
                    closing=OUT_OF_SIGHT,
                )
            opening, spans = OUT_OF_SIGHT, []
        elif span[-1] >= today:
            spans.append(span)
        elif row[span[0]] in readings[span[0]].neutral:
            opening = opening._replace(rests=opening.rests + 1)
        elif any(row[day] in readings[day].member for day in span):
            opening = opening._replace(length=opening.length + 1)
        else:
            opening = Edge()
    if spans:
        yield replace(run, spans=tuple(spans), opening=opening, lengths=lengths)

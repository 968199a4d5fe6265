"""What a few changed cells would do to a roster, and who could take a shift that is open."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.explain.unfilled import OpenShift
from solver.i18n import _, join_parts, ngettext
from solver.model.model import Grid, Model
from solver.primitives import Pattern, RowPrimitive, Run
from solver.scoring.report import Violation
from solver.scoring.scorer import breaches, cover_violations, pair_violations, violations_of
from solver.ward.duties import OFF, Duties
from solver.ward.spec import DAY_MINUTES, HOUR

Place = tuple[int, int]
Change = Mapping[Place, int]
"""The new duty in each cell."""


class Effect(NamedTuple):
    penalty: int
    """The change."""
    blocks: list[str]
    """The hard rules that it newly breaks, other than those in `warnings`."""
    warnings: list[str]
    """Patterns that cost no rest: a stretch that is too short, such as a single night where nights
    come in fours, or a forbidden succession with 24 hours between its shifts."""
    mends: int
    """By how many units the hard breaches fall in all."""


class Candidate(NamedTuple):
    nurse: int
    duty: int
    effect: Effect
    summary: str
    """The nurse's hours and rest after taking it."""


def effect_of(model: Model, grid: Grid, change: Change) -> Effect:
    after = list(grid)
    for (nurse, day), duty in change.items():
        after[nurse] = [*after[nurse][:day], duty, *after[nurse][day + 1 :]]
    penalty = hard = 0
    blocks: list[str] = []
    warnings: list[str] = []
    for was, now, is_warning in _compared(model, grid, after, change):
        penalty += sum(v.cost for v in now) - sum(v.cost for v in was)
        hard += (growth := sum(v.hard for v in now) - sum(v.hard for v in was))
        if growth > 0:
            (warnings if is_warning else blocks).extend(v.sentence for v in now if v not in was)
    return Effect(penalty, blocks, warnings, max(0, -hard))


def _compared(
    model: Model, before: Grid, after: Grid, change: Change
) -> Iterator[tuple[list[Violation], list[Violation], bool]]:
    """The violations of each primitive that the change can touch, before and after."""
    nurses, days = ({place[axis] for place in change} for axis in (0, 1))
    for nurse in sorted(nurses):
        for primitive in model.rows[nurse]:
            was, now = (
                list(violations_of(model, nurse, primitive, g[nurse])) for g in (before, after)
            )
            if was != now:
                yield (
                    was,
                    now,
                    _is_only_a_pattern(model.duties, primitive, before[nurse], after[nurse]),
                )
    part = copy.copy(model)
    part.pairs = [pair for pair in model.pairs if {pair.nurse, *pair.others} & nurses]
    yield list(pair_violations(part, before)), list(pair_violations(part, after)), False
    for cover in (cover for cover in model.covers if cover.day in days):
        if any(
            (before[n][cover.day] in cover.duties) != (after[n][cover.day] in cover.duties)
            for n in nurses
        ):
            part.covers = [cover]
            yield list(cover_violations(part, before)), list(cover_violations(part, after)), False


def _is_only_a_pattern(
    duties: Duties, primitive: RowPrimitive, before: Sequence[int], after: Sequence[int]
) -> bool:
    match primitive:
        case Pattern(steps=[first, then]) if OFF not in first | then:
            ends = max((duties.items[duty][-1].shift.closes for duty in first), default=0)
            return all(duties.items[duty][0].shift.opens >= ends for duty in then)
        case Pattern(steps=[first, _second, *_others, last]):
            return first == last == {OFF}
        case Run(lengths=lengths) if OFF not in primitive.usual.member:
            longest = lengths.most if lengths.valid is None else max(lengths.valid, default=0)
            known = list(breaches(primitive, before))
            return all(
                longest is None or b[2] <= longest
                for b in breaches(primitive, after)
                if b not in known
            )
    return False


def candidates(
    model: Model, grid: Grid, shift: OpenShift, locked: frozenset[Place] = frozenset()
) -> list[Candidate]:
    """Everyone else: who can take it, best first; who can with a warning; who cannot."""
    duties, day = model.duties, shift.day
    shifts = {found.id for found in duties.shifts_in(shift.shift) if found.counts_as_cover}
    covering = duties.where(
        lambda part: part.shift.id in shifts and shift.role in (None, part.role)
    )
    found = []
    for nurse in range(len(model.contexts)):
        held = grid[nurse][day]
        if held in covering:
            continue
        # Instead of the duty held, or where split duties are allowed, besides it.
        own = set(duties.items[held])
        options = [
            d
            for d in sorted(covering)
            if len(duties.items[d]) == 1 or len(own ^ set(duties.items[d])) == 1
        ]
        effects = {duty: effect_of(model, grid, {(nurse, day): duty}) for duty in options}
        duty = min(effects, key=lambda option: _rank(effects[option]))
        effects[duty].blocks[:0] = _obstacles(model, nurse, shift, (nurse, day) in locked)
        found.append(
            Candidate(nurse, duty, effects[duty], _summary(model, nurse, grid[nurse], day, duty))
        )
    return sorted(
        found, key=lambda c: (_rank(c.effect), sum(duties.seconds[d] for d in grid[c.nurse]))
    )


def _obstacles(model: Model, nurse: int, shift: OpenShift, is_locked: bool) -> Iterator[str]:
    """Why a nurse cannot take a shift, whatever the rules say."""
    context = model.contexts[nurse]
    if context.nurse.supernumerary:
        yield _("%(nurse)s is supernumerary", nurse=context.name)
    terms = context.terms_on(shift.day)
    if not model.problem.is_at_least(terms.grade, shift.grade):
        yield _("%(nurse)s is below the grade %(grade)s", nurse=context.name, grade=shift.grade)
    if shift.skill and not terms.holds(shift.skill):
        yield _("%(nurse)s is not %(skill)s", nurse=context.name, skill=shift.skill)
    if is_locked:
        yield _(
            "%(nurse)s is locked on %(date)s", nurse=context.name, date=model.period.date(shift.day)
        )


def _rank(effect: Effect) -> tuple[bool, int, int]:
    return bool(effect.blocks), len(effect.warnings), effect.penalty


def _summary(model: Model, nurse: int, row: Sequence[int], day: int, duty: int) -> str:
    duties, context = model.duties, model.contexts[nurse]
    before = sum(duties.seconds[held] for held in row)
    after = before - duties.seconds[row[day]] + duties.seconds[duty]
    told = [
        ngettext(
            "%(before)s → %(count)s hour",
            "%(before)s → %(count)s hours",
            after / HOUR,
            before=round(before / HOUR, 1),
        )
    ]
    if row[day]:
        told.insert(0, _("now on %(duty)s", duty=duties.describe(row[day])))
    worked = {
        other: parts
        for other in (*context.fixed, *model.period.days)
        if other != day
        and (
            parts := [
                p for p in context.duties.items[context.duty_on(other, row)] if not p.shift.on_call
            ]
        )
    }
    opens = day * DAY_MINUTES + duties.items[duty][0].shift.opens
    closes = day * DAY_MINUTES + duties.items[duty][-1].shift.closes
    if ends := [d * DAY_MINUTES + parts[-1].shift.closes for d, parts in worked.items() if d < day]:
        rest = (opens - max(ends)) / 60
        told.append(
            ngettext("%(count)s hour of rest before", "%(count)s hours of rest before", rest)
        )
    if starts := [d * DAY_MINUTES + parts[0].shift.opens for d, parts in worked.items() if d > day]:
        rest = (min(starts) - closes) / 60
        told.append(ngettext("%(count)s hour of rest after", "%(count)s hours of rest after", rest))
    return join_parts(told)


def swap_change(grid: Grid, one: int, other: int, days: Sequence[int]) -> dict[Place, int]:
    """Two nurses exchange their duties on these days."""
    return {
        (taker, day): grid[giver][day]
        for day in days
        for taker, giver in ((one, other), (other, one))
    }

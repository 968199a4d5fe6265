"""What a few changed cells would do to a roster, and who could take a shift that is open."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from solver.explain.unfilled import OpenShift
from solver.i18n import _, join_parts, ngettext
from solver.model.model import Grid, Model
from solver.primitives import Cover, Finding, Pattern, RowPrimitive, Run, Weighting
from solver.scoring.report import Score, Violation
from solver.scoring.scorer import breaches, cover_units, pair_violations, violations_of
from solver.ward.duties import OFF, Duties, Part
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


def changed(grid: Grid, change: Change) -> Grid:
    after = list(grid)
    for (nurse, day), duty in change.items():
        after[nurse] = [*after[nurse][:day], duty, *after[nurse][day + 1 :]]
    return after


def effect_of(model: Model, grid: Grid, change: Change) -> Effect:
    """Sentences are made only for what it newly breaks, since they cost more than the counting."""
    after, part = changed(grid, change), copy.copy(model)
    nurses, days = ({place[axis] for place in change} for axis in (0, 1))
    growth: list[tuple[Weighting, int]] = []
    blocks: list[str] = []
    warnings: list[str] = []
    for nurse in sorted(nurses):
        rows = grid[nurse], after[nurse]
        for primitive in model.rows[nurse]:
            was, now = (sum(breach[0] for breach in breaches(primitive, row)) for row in rows)
            growth.append((primitive.weighting, now - was))
            if now > was and primitive.weighting.hard:
                is_warning = _is_only_a_pattern(model.duties, primitive, *rows)
                found = (violations_of(model, nurse, primitive, row) for row in rows)
                (warnings if is_warning else blocks).extend(_new_sentences(*found))
    part.pairs = [pair for pair in model.pairs if {pair.nurse, *pair.others} & nurses]
    old, new = (Score(tuple(pair_violations(part, g))) for g in (grid, after))
    if new.hard > old.hard:
        blocks += _new_sentences(old.violations, new.violations)
    for cover in (cover for cover in model.covers if cover.day in days):
        if gain := present_for(cover, after, nurses) - present_for(cover, grid, nurses):
            present = present_for(cover, grid)
            units = cover_units(cover, present + gain) - cover_units(cover, present)
            growth.append((cover.weighting, units))
            if units > 0 and cover.weighting.hard:
                blocks.append(cover.sentence(Finding((cover.day,), present + gain, ())))
    hard = new.hard - old.hard + sum(units for weighting, units in growth if weighting.hard)
    penalty = new.penalty - old.penalty + sum(units * w.weight for w, units in growth)
    return Effect(penalty, blocks, warnings, max(0, -hard))


def present_for(cover: Cover, grid: Grid, among: Set[int] | None = None) -> int:
    nurses = cover.nurses if among is None else among & cover.nurses
    return sum(grid[nurse][cover.day] in cover.duties for nurse in nurses)


def _new_sentences(before: Iterable[Violation], after: Iterable[Violation]) -> list[str]:
    known = set(before)
    return [violation.sentence for violation in after if violation not in known]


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

    def nearest_work(days: Iterable[int]) -> tuple[int, list[Part]] | None:
        worked = ((d, context.duties.items[context.duty_on(d, row)]) for d in days)
        active = ((d, [p for p in parts if not p.shift.on_call]) for d, parts in worked)
        return next((((d - day) * DAY_MINUTES, parts) for d, parts in active if parts), None)

    known, own = sorted((*context.fixed, *model.period.days)), duties.items[duty]
    if last := nearest_work(d for d in reversed(known) if d < day):
        rest = (own[0].shift.opens - last[0] - last[1][-1].shift.closes) / 60
        told.append(
            ngettext("%(count)s hour of rest before", "%(count)s hours of rest before", rest)
        )
    if first := nearest_work(d for d in known if d > day):
        rest = (first[0] + first[1][0].shift.opens - own[-1].shift.closes) / 60
        told.append(ngettext("%(count)s hour of rest after", "%(count)s hours of rest after", rest))
    return join_parts(told)


def swap_change(grid: Grid, one: int, other: int, days: Sequence[int]) -> dict[Place, int]:
    """Two nurses exchange their duties on these days."""
    return {
        (taker, day): grid[giver][day]
        for day in days
        for taker, giver in ((one, other), (other, one))
    }

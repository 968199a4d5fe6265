"""What a few changed cells would do to a roster, and who could take a shift that is open."""

import copy
import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from solver.breaches import breaches
from solver.explain.objections import (
    HEAD_NURSES_OVERRIDE,
    Change,
    DutyCheck,
    Ground,
    Objection,
    Place,
    changed,
    present_for,
    standing,
)
from solver.explain.places import OpenShift, Places, asks_for_charge, stands_in
from solver.i18n import _, join_parts, ngettext
from solver.model.model import Grid, Model
from solver.scoring.report import Score
from solver.scoring.scorer import cover_units, pair_violations
from solver.ward.duties import Part
from solver.ward.spec import DAY_MINUTES, HOUR


class Effect(NamedTuple):
    penalty: int
    """How much the penalty changes."""
    mends: int
    """The number of units by which the hard breaches fall in all."""
    objections: list[Objection]

    @property
    def blocks(self) -> list[str]:
        """The sentences of the objections that a head nurse may not override."""
        return _sentences(standing(self.objections, HEAD_NURSES_OVERRIDE))

    @property
    def warnings(self) -> list[str]:
        """The sentences of the other objections."""
        return _sentences(o for o in self.objections if o.ground in HEAD_NURSES_OVERRIDE)

    @property
    def rank(self) -> tuple[bool, int, int]:
        """Lower is better: first what nothing blocks, then by warnings, then by penalty."""
        warnings = sum(o.ground in HEAD_NURSES_OVERRIDE for o in self.objections)
        return len(self.objections) > warnings, warnings, self.penalty


class Candidate(NamedTuple):
    nurse: int
    duty: int
    effect: Effect
    summary: str
    """The nurse's hours and rest after taking it."""


def _sentences(objections: Iterable[Objection]) -> list[str]:
    return list(dict.fromkeys(objection.sentence for objection in objections))


def effect_of(check: DutyCheck, change: Change, filling: Iterable[OpenShift] = ()) -> Effect:
    """Work out what a change costs and mends, and what the check objects to."""
    model, grid = check.model, check.grid
    after, part = changed(grid, change), copy.copy(model)
    nurses, days = ({place[axis] for place in change} for axis in (0, 1))
    part.pairs = [pair for pair in model.pairs if {pair.nurse, *pair.others} & nurses]
    old, new = (Score(tuple(pair_violations(part, g))) for g in (grid, after))
    hard, penalty = new.hard - old.hard, new.penalty - old.penalty
    for nurse in nurses:
        hard += check.hard_units(nurse, after[nurse]) - check.hard_units(nurse, grid[nurse])
        for primitive in (p for p in model.rows[nurse] if p.weighting.weight):
            was, now = (sum(b[0] for b in breaches(primitive, g[nurse])) for g in (grid, after))
            penalty += (now - was) * primitive.weighting.weight
    for cover in (cover for cover in model.covers if cover.day in days):
        if gain := present_for(cover, after, nurses) - present_for(cover, grid, nurses):
            present = present_for(cover, grid)
            units = cover_units(cover, present + gain) - cover_units(cover, present)
            hard, penalty = (
                hard + units * cover.weighting.hard,
                penalty + units * cover.weighting.weight,
            )
    return Effect(penalty, max(0, -hard), list(check.objections(change, filling)))


def parts_for(model: Model, nurse: int, place: OpenShift) -> list[Part]:
    """The shifts in roles by which a nurse could fill a place, first those without a role."""
    duties, role = model.duties, place.role
    can_lead = role and model.contexts[nurse].terms_on(place.day).holds(role)
    if place.missing and asks_for_charge(model, place) and not can_lead:
        role = None
    shifts = {shift.id for shift in duties.shifts_in(place.shift) if shift.counts_as_cover}
    fitting = (p for p in duties.parts.values() if p.shift.id in shifts and role in (None, p.role))
    return sorted(fitting, key=lambda part: bool(part.role))


def duties_for(check: DutyCheck, nurse: int, place: OpenShift) -> Iterator[int]:
    """The duties by which a nurse could fill a place: instead of the day's duty, or besides it."""
    model, duties = check.model, check.model.duties
    own, parts = duties.items[check.grid[nurse][place.day]], parts_for(model, nurse, place)
    if any(part in own for part in parts):
        return
    for part in parts:
        others = [held for held in own if held.shift != part.shift]
        if len(others) < len(own):
            options = [duties.combined([*others, part])]
        else:
            options = [duties.combined([part]), duties.combined([*own, part]) if own else None]
        for duty in filter(None, options):
            # Another role on the same shift must not merely open another place.
            if (
                len(others) == len(own)
                or not place.missing
                or _fills(check, nurse, place.day, duty)
            ):
                yield duty


def _fills(check: DutyCheck, nurse: int, day: int, duty: int) -> bool:
    grids = check.grid, changed(check.grid, {(nurse, day): duty})
    before, after = (Places(check.model, grid).missing(day) for grid in grids)
    return after < before


def candidates(
    check: DutyCheck, place: OpenShift, locked: Collection[Place] = ()
) -> list[Candidate]:
    """Rank everyone for a place: who can take it, who can with a warning, and who cannot.

    Within each of those, the place's own grade comes first.
    """
    model, grid, day, found = check.model, check.grid, place.day, []
    for nurse, context in enumerate(model.contexts):
        effects = {
            duty: effect_of(check, {(nurse, day): duty}, [place])
            for duty in duties_for(check, nurse, place)
        }
        if not effects:
            continue
        duty = min(effects, key=lambda option: effects[option].rank)
        if (nurse, day) in locked:
            words = partial(_locked, context.name, model.period.date(day))
            effects[duty].objections.insert(0, Objection(Ground.LOCKED, words, nurse))
        summary = _summary(model, nurse, grid[nurse], day, duty)
        found.append(Candidate(nurse, duty, effects[duty], summary))

    def rank(candidate: Candidate) -> tuple[object, ...]:
        is_blocked, warnings, penalty = candidate.effect.rank
        grade = model.contexts[candidate.nurse].terms_on(day).grade
        hours = sum(model.duties.seconds[duty] for duty in grid[candidate.nurse])
        return is_blocked, warnings, stands_in(model, grade, place), penalty, hours

    return sorted(found, key=rank)


def _locked(nurse: str, date: dt.date) -> str:
    return _("%(nurse)s is locked on %(date)s", nurse=nurse, date=date)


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
    """The change by which two nurses exchange their duties on these days."""
    return {
        (taker, day): grid[giver][day]
        for day in days
        for taker, giver in ((one, other), (other, one))
    }

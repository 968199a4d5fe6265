"""What each choice for one cell would do to the roster."""

import copy
from collections import Counter
from typing import NamedTuple

from roster_app.services.sheets import Sheet
from solver.scoring.report import Score, Violation
from solver.scoring.scorer import cover_violations, pair_violations


class Choice(NamedTuple):
    duty: int
    penalty: int
    """The change."""
    breaks: list[str]
    """The sentences of the hard rules that it would newly break."""
    mends: int
    """By how many units the hard breaches would fall."""


def choices_for(sheet: Sheet, nurse: int, day: int) -> list[Choice]:
    """Off, each single shift, and on wards with split duties one shift more or fewer."""
    model, duties = sheet.model, sheet.model.duties
    nearby = copy.copy(model)
    nearby.covers = [cover for cover in model.covers if cover.day == day]
    nearby.pairs = [pair for pair in model.pairs if nurse in (pair.nurse, pair.other)]
    grid = list(sheet.grid)

    def scored(duty: int) -> Score:
        row = grid[nurse] = [*sheet.grid[nurse][:day], duty, *sheet.grid[nurse][day + 1 :]]
        own = sheet.plan.row_violations(nurse, tuple(row))
        return Score((*own, *cover_violations(nearby, grid), *pair_violations(nearby, grid)))

    held = sheet.grid[nurse][day]
    now, parts = scored(held), set(duties.codes[held].split("+"))
    offered = (
        duty
        for duty, code in enumerate(duties.codes)
        if duty == held
        or (
            ("+" not in code or len(parts ^ set(code.split("+"))) == 1)
            and not sheet.plan.roles_lacked(nurse, duty)
        )
    )
    return [
        Choice(
            duty, then.penalty - now.penalty, _newly_broken(now, then), max(0, now.hard - then.hard)
        )
        for duty in offered
        for then in [scored(duty)]
    ]


def _newly_broken(now: Score, then: Score) -> list[str]:
    """A breach that was there already and only shrinks or moves is no news."""

    def subject(violation: Violation) -> tuple[str, str]:
        return violation.rule, "" if violation.nurses else violation.sentence.partition(" has ")[0]

    growth: Counter[tuple[str, str]] = Counter()
    for sign, score in ((1, then), (-1, now)):
        for violation in score.violations:
            growth[subject(violation)] += sign * violation.hard
    return [
        v.sentence
        for v in then.violations
        if v.hard and v not in now.violations and growth[subject(v)] > 0
    ]

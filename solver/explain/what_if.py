"""Why this shift? The price of an alternative, from solving again with it forced."""

from typing import NamedTuple

from solver.i18n import counted, listed
from solver.model.model import Model
from solver.model.personal import REQUESTS
from solver.problem.problem import Problem, Roster
from solver.result import Result
from solver.scoring.report import Score
from solver.ward.duties import OFF
from solver.ward.people import Lock, Request

WHAT_IF_SECONDS = 8

Alternative = Lock | Request
"""A duty for a cell, or a request to meet."""


class Answer(NamedTuple):
    sentence: str
    changes: list[tuple[str, int, str]] | None
    """Each cell that would change, as nurse, day and duty; None if it cannot be had."""


def with_alternative(problem: Problem, alternative: Alternative) -> Problem:
    cell = alternative.nurse, alternative.date
    locks = tuple(lock for lock in problem.locks if (lock.nurse, lock.date) != cell)
    if isinstance(alternative, Lock):
        return problem.model_copy(update={"locks": (*locks, alternative)})
    firm = alternative.model_copy(update={"hard": True, "weight": None})
    return problem.model_copy(update={"locks": locks, "requests": (*problem.requests, firm)})


def answer_what_if(
    model: Model, alternative: Alternative, roster: Roster, now: Score, forced: Result
) -> Answer:
    wish = _say(model, alternative)
    if forced.score.cost[:2] > now.cost[:2]:
        culprits = (
            c
            for c in forced.conflicts
            if alternative.nurse in c.nurses and alternative.date in c.dates
        )
        if conflict := next(culprits, None):
            return Answer(f"{wish} is impossible. {conflict.sentence}", None)
        proved = forced.impossible and not now.hard
        verdict = "cannot be done" if proved else "was not found possible in the time"
        new = [v.sentence for v in forced.score.violations if v.hard and v not in now.violations]
        return Answer(
            f"{wish} {verdict}. The nearest roster breaks this: {'; '.join(new[:3])}.", None
        )
    changes = changed_cells(roster, forced.roster)
    extra = forced.score.penalty - now.penalty
    price = f"costs {abs(extra)} {'more' if extra > 0 else 'less'}" if extra else "costs nothing"
    cells = f"{counted(len(changes), 'cell')} change{'s' * (len(changes) == 1)}"
    return Answer(
        f"{wish} {price}: {', and '.join([*_losses(model, now, forced.score), cells])}.", changes
    )


def changed_cells(before: Roster, after: Roster) -> list[tuple[str, int, str]]:
    return [
        (nurse, day, cell)
        for nurse, row in after.items()
        for day, cell in enumerate(row)
        if cell != before[nurse][day]
    ]


def _say(model: Model, alternative: Alternative) -> str:
    assert alternative.date
    who, duties = model.contexts[model.index_of[alternative.nurse]].who, model.duties
    when = model.period.describe([model.period.day(alternative.date)])
    if isinstance(alternative, Lock):
        duty = min(duties.matching(alternative.shift))
        return (
            f"Giving {who} {when} off"
            if duty == OFF
            else f"Giving {who} {duties.describe(duty)} on {when}"
        )
    shift = duties.describe_names([alternative.shift]) if alternative.shift else ""
    if alternative.want == "on":
        return f"Giving {who} {shift or 'a shift'} on {when}"
    return f"Keeping {who} off {shift} on {when}" if shift else f"Giving {who} {when} off"


def _losses(model: Model, now: Score, then: Score) -> list[str]:
    """The dearest of what is newly broken."""
    known = {(v.rule, v.nurses, v.dates if v.rule == REQUESTS else ()) for v in now.violations}
    new = [
        v
        for v in then.violations
        if (v.rule, v.nurses, v.dates if v.rule == REQUESTS else ()) not in known
    ]
    told = [
        f"{model.contexts[model.index_of[v.nurses[0]]].who} "
        f"loses her request for {v.dates[0].day} {v.dates[0]:%b}"
        if v.rule == REQUESTS
        else v.sentence.partition(";")[0]
        for v in sorted(new, key=lambda violation: -violation.cost)
    ]
    return [
        listed(told if len(told) <= 3 else [*told[:2], f"{len(told) - 2} smaller things"])
    ] * bool(told)

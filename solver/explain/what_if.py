"""Why this shift? The cost of an alternative, from solving again with it forced."""

from typing import NamedTuple

from solver.i18n import _, join_parts, ngettext
from solver.model.model import Model
from solver.problem.problem import Problem, Roster
from solver.result import Result
from solver.rules.requests import REQUESTS
from solver.scoring.report import Score, Violation
from solver.ward.duties import OFF
from solver.ward.people import Lock, Request

WHAT_IF_SECONDS = 8
_MOST_LISTED = 3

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
    change = _describe(model, alternative)
    if forced.score.cost[:2] > now.cost[:2]:
        culprits = (
            c
            for c in forced.conflicts
            if alternative.nurse in c.nurses and alternative.date in c.dates
        )
        if conflict := next(culprits, None):
            sentence = _(
                "%(change)s is impossible. %(conflict)s", change=change, conflict=conflict.sentence
            )
            return Answer(sentence, None)
        return Answer(_not_found(change, now, forced), None)
    changes = changed_cells(roster, forced.roster)
    effects = _effects(_losses(model, now, forced.score), len(changes))
    return Answer(_cost(change, forced.score.penalty - now.penalty, effects), changes)


def _not_found(change: str, now: Score, forced: Result) -> str:
    new = [v.sentence for v in forced.score.violations if v.hard and v not in now.violations]
    values = {"change": change, "broken": join_parts(new[:_MOST_LISTED], "; ")}
    if forced.impossible and not now.hard:
        return _("%(change)s cannot be done. The nearest roster breaks this: %(broken)s.", **values)
    return _(
        "%(change)s was not found possible in the time. The nearest roster breaks this: "
        "%(broken)s.",
        **values,
    )


def _cost(change: str, extra: int, effects: str) -> str:
    values = {"change": change, "points": abs(extra), "effects": effects}
    if extra > 0:
        return _("%(change)s costs %(points)s more: %(effects)s.", **values)
    if extra < 0:
        return _("%(change)s costs %(points)s less: %(effects)s.", **values)
    return _("%(change)s costs nothing: %(effects)s.", **values)


def _effects(losses: list[str], cells: int) -> str:
    if not losses:
        return ngettext("%(count)s cell changes", "%(count)s cells change", cells)
    return ngettext(
        "%(losses)s, and %(count)s cell changes",
        "%(losses)s, and %(count)s cells change",
        cells,
        losses=join_parts(losses, "; "),
    )


def changed_cells(before: Roster, after: Roster) -> list[tuple[str, int, str]]:
    return [
        (nurse, day, cell)
        for nurse, row in after.items()
        for day, cell in enumerate(row)
        if cell != before[nurse][day]
    ]


def _describe(model: Model, alternative: Alternative) -> str:
    """The alternative as a label, such as "Giving Ann 4 Jan off"."""
    who, duties = model.contexts[model.index_of[alternative.nurse]].name, model.duties
    place = {"nurse": who, "date": alternative.date}
    if isinstance(alternative, Lock):
        duty = min(duties.matching(alternative.shift))
        works, shift = duty != OFF, "" if duty == OFF else duties.describe(duty)
    else:
        works = alternative.want == "on"
        shift = duties.describe_names([alternative.shift]) if alternative.shift else ""
    if works and shift:
        return _("Giving %(nurse)s %(shift)s on %(date)s", shift=shift, **place)
    if works:
        return _("Giving %(nurse)s a shift on %(date)s", **place)
    if shift:
        return _("Keeping %(nurse)s off %(shift)s on %(date)s", shift=shift, **place)
    return _("Giving %(nurse)s %(date)s off", **place)


def _losses(model: Model, now: Score, then: Score) -> list[str]:
    """The dearest of what is newly broken."""
    known = {(v.rule, v.nurses, v.dates if v.rule == REQUESTS else ()) for v in now.violations}
    new = [
        v
        for v in then.violations
        if (v.rule, v.nurses, v.dates if v.rule == REQUESTS else ()) not in known
    ]
    losses = [_loss(model, v) for v in sorted(new, key=lambda violation: -violation.cost)]
    if len(losses) > _MOST_LISTED:
        others = len(losses) - _MOST_LISTED + 1
        losses[-others:] = [ngettext("%(count)s smaller thing", "%(count)s smaller things", others)]
    return losses


def _loss(model: Model, violation: Violation) -> str:
    if violation.rule != REQUESTS:
        return violation.sentence
    context = model.contexts[model.index_of[violation.nurses[0]]]
    asked = {request.date for request in context.requests}
    return _(
        "%(nurse)s loses a request for %(date)s",
        nurse=context.name,
        date=next((date for date in violation.dates if date in asked), violation.dates[0]),
    )

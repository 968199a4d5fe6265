"""`wardroster explain`: shortages, who could take an open shift, and what a change costs."""

import argparse
import datetime as dt

from roster_app.i18n import _, pgettext
from solver.explain import (
    WHAT_IF_SECONDS,
    DutyCheck,
    Places,
    answer_what_if,
    candidates,
    find_shortfalls,
    shortages,
    with_alternative,
)
from solver.formats import read_model, read_roster
from solver.i18n import join_parts, unknown
from solver.problem import InputError, Leave, Lock, Roster, at
from solver.scoring import Model, score_grid, with_excuses
from solver.solving import solve


def explain(options: argparse.Namespace) -> int:
    model = read_model(*options.files)[0]
    if not options.roster:
        if options.why or options.absent:
            raise InputError(_("--why and --absent need --roster"))
        found = shortages(model) or [shortfall.sentence for shortfall in find_shortfalls(model)]
        print(*found or [_("The arithmetic shows no shortage.")], sep="\n")
        return int(bool(found))
    roster = read_roster(model, options.roster)
    if options.why:
        with at("--why"):
            nurse, date, cell = options.why
            return _why(
                model, roster, Lock(nurse=_nurse(model, nurse), date=_date(model, date), shift=cell)
            )
    grid = model.to_grid(roster)
    if options.absent:
        with at("--absent"):
            model = _without(model, grid, *options.absent)
    return _who_to_ask(model, grid)


def _nurse(model: Model, name: str) -> str:
    if name not in model.index_of:
        raise InputError(unknown("nurse", name, model.index_of))
    return name


def _date(model: Model, text: str) -> dt.date:
    dates = {(date := model.period.date(day)).isoformat(): date for day in model.period.days}
    if text not in dates:
        raise InputError(
            _(
                "%(text)s is not a date from %(first)s to %(last)s",
                text=repr(text),
                first=min(dates),
                last=max(dates),
            )
        )
    return dates[text]


def _why(model: Model, roster: Roster, alternative: Lock) -> int:
    model.duties.matching(alternative.shift)
    forced = solve(
        with_alternative(model.problem, alternative),
        time_limit=WHAT_IF_SECONDS,
        start=roster,
        stay_close="in_ties",
    )
    answer = answer_what_if(
        model, alternative, roster, score_grid(model, model.to_grid(roster)), forced
    )
    print(answer.sentence)
    off = pgettext("a day without a shift", "off")
    for nurse, day, cell in answer.changes or ():
        change = _(
            "%(nurse)s, %(date)s: %(new)s, instead of %(old)s",
            nurse=nurse,
            date=model.period.date(day).isoformat(),
            new=cell or off,
            old=roster[nurse][day] or off,
        )
        print(f"  {change}")
    return int(answer.changes is None)


def _without(model: Model, grid: list[list[int]], name: str, first: str, last: str) -> Model:
    """Clears a nurse's days in `grid`, and returns the model in which they are leave."""
    nurse, dates = (
        model.index_of[_nurse(model, name)],
        sorted(_date(model, text) for text in (first, last)),
    )
    days = range(model.period.day(dates[0]), model.period.day(dates[1]) + 1)
    grid[nurse][days.start : days.stop] = [0] * len(days)
    leave = (*model.problem.leave, Leave(nurse=name, first=dates[0], last=dates[1]))
    return with_excuses(
        Model(model.problem.model_copy(update={"leave": leave})), grid, 0, {nurse: days}
    )


def _who_to_ask(model: Model, grid: list[list[int]]) -> int:
    shifts = Places(model, grid, musts_only=True).unmet()
    for shift in shifts:
        print(shift.describe(model))
        for found in candidates(DutyCheck(model, grid), shift):
            blocks, warnings = found.effect.blocks, found.effect.warnings
            who = model.contexts[found.nurse].name
            if blocks:
                verdict = _("%(nurse)s cannot: %(reason)s", nurse=who, reason=blocks[0])
            else:
                effects = join_parts([found.summary, *warnings], "; ")
                verdict = _("%(nurse)s can: %(effects)s", nurse=who, effects=effects)
            print(f"  {verdict}")
    if not shifts:
        print(_("Every shift is filled."))
    return int(bool(shifts))

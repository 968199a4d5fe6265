"""The one way in to the optimiser. Importing this does not yet load Numba or OR-Tools."""

import copy
import datetime as dt
import os
import time
from collections.abc import Callable, Collection, Mapping
from typing import Literal, NamedTuple

from solver.errors import InputError
from solver.explain.easing import musts_without
from solver.i18n import _
from solver.model.model import Grid, Model
from solver.problem.problem import Problem, Roster
from solver.result import Progress, Result
from solver.scoring.excused import with_excuses
from solver.solving.options import Options

DEFAULT_TIME_LIMIT = 30.0


def solve(
    problem: Problem | Model,
    *,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    parameters: Mapping[str, object] | None = None,
    start: Roster | None = None,
    stay_close: bool | Literal["in_ties", "but_for_starters"] = False,
    look_ahead: bool = False,
    today: dt.date | None = None,
    absences: Mapping[str, Collection[dt.date]] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    low_priority: bool = False,
    until_settled: bool = False,
    began: float | None = None,
) -> Result:
    """The best roster found in `time_limit` seconds; the least bad one if none is legal.

    The limit counts from this call, or from `began` on the clock of `time.monotonic`. It covers all
    but loading the kernels, and a run that overruns it says why in a warning. It returns sooner
    once the roster is proved best, when `stop` says so, or with `until_settled` when `auto` has a
    legal roster and has stopped gaining.

    `stop` and `progress` are called about twenty times a second, on the caller's thread.
    With `stay_close`, as few cells of `start` change as possible; with "in_ties", only where that
    costs next to nothing; with "but_for_starters", whoever has less than half of their hours gets
    the rest. With `look_ahead`, a legal next period must be able to follow. `iterations` and
    `parameters` belong to the method. With `low_priority`, the search's threads yield the
    processor to other work on Linux, while the caller's thread keeps its priority.

    For a roster that is under way, `start` holds what was worked. Hard rules are then not held
    against days before `today`, nor against stretches that a nurse's sudden `absences` cut short.
    """
    began = time.monotonic() if began is None else began
    model = problem if isinstance(problem, Model) else Model(problem)
    if start is None and (today or absences):
        raise InputError(_("today and absences need a roster to start from"))
    first_open_day = min(model.period.day(today), model.period.length) if today else 0
    absent = {
        model.number_of(nurse): set(map(model.period.day, dates))
        for nurse, dates in (absences or {}).items()
    }
    worked = [] if start is None else model.to_grid(start)

    def excuse(derived: Model) -> Model:
        if first_open_day <= 0 and not absent:
            return copy.copy(derived)
        return with_excuses(derived, worked, first_open_day, absent)

    options = Options(
        method=method,
        time_limit=time_limit,
        threads=default_threads() if threads is None else threads,
        seed=seed,
        iterations=iterations,
        parameters=parameters or {},
        stay_close=bool(stay_close),
        penalty_first=stay_close == "in_ties",
        with_starters=stay_close == "but_for_starters",
        today=first_open_day,
        look_ahead=look_ahead,
        low_priority=low_priority,
        until_settled=until_settled,
    )
    spent = time.monotonic() - began
    from solver.solving.supervisor import Supervisor

    return Supervisor(options, progress, stop).solve(model, start, excuse, spent)


class Verdict(NamedTuple):
    grid: Grid
    """A legal roster, or else the least bad one that was found."""
    is_legal: bool
    is_impossible: bool


def decide(
    model: Model,
    *,
    seconds: float,
    threads: int,
    start: Grid | None = None,
    stop: Callable[[], bool] = bool,
    low_priority: bool = False,
) -> Verdict:
    """Whether a model has any legal roster. If the time does not suffice, it is left open."""
    from solver.solving.supervisor import Supervisor

    prepare_method("auto")
    options = Options(method="auto", time_limit=seconds, threads=threads, low_priority=low_priority)
    context = Supervisor(options).decide(musts_without(model), start, seconds, stop)
    return Verdict(context.best_grid.tolist(), not context.best.hard, context.impossible)


def prepare_method(method: str) -> None:
    """Compile or load a method's kernels now, so that the first `solve` need not."""
    from solver.solving.loading import compile_kernels

    compile_kernels(method)


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)

"""The one way in to the optimiser. Importing this does not yet load Numba or OR-Tools."""

import os
from collections.abc import Callable, Mapping

from solver.model import Model
from solver.problem import Problem, Roster
from solver.result import Progress, Result

DEFAULT_TIME_LIMIT = 30.0


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    parameters: Mapping[str, object] | None = None,
    start: Roster | None = None,
    stay_close: bool = False,
    look_ahead: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """The best roster found in `time_limit` seconds; the least bad one if none is legal.

    It returns sooner once that is proved best, or when `stop` says so. `stop` and `progress` are
    called about twenty times a second, on the caller's thread. With `stay_close`, as few cells of
    `start` change as possible. With `look_ahead`, a legal next period must be able to follow.
    `iterations` and `parameters` belong to the method.
    """
    from solver.running import Options, Supervisor

    options = Options(
        method=method,
        time_limit=time_limit,
        threads=default_threads() if threads is None else threads,
        seed=seed,
        iterations=iterations,
        parameters=parameters or {},
        stay_close=stay_close,
        look_ahead=look_ahead,
    )
    return Supervisor(options, progress, stop).solve(Model(problem), start)


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)

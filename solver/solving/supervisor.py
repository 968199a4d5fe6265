"""Runs a method in the background while the caller's thread reports progress and can stop it."""

import fcntl
import functools
import importlib
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from pydantic import ValidationError

from solver.errors import InputError
from solver.formats.validation import describe_errors
from solver.i18n import N_, _, unknown
from solver.methods import METHODS
from solver.model.model import Grid, Model
from solver.problem.problem import Roster
from solver.result import Conflict, Progress, Result
from solver.scoring.report import Score
from solver.scoring.scorer import score_grid
from solver.search.context import Budget, SearchContext
from solver.search.jit import JIT_DISABLED, cache_folder
from solver.solving.priority import lower_thread_priority
from solver.solving.warm_up import warm_up_model
from solver.variants.look_ahead import with_next_period
from solver.variants.stability import staying_close

_POLL_SECONDS = 0.05
_SPARE_SHARE = 0.3
_CONFLICT_SECONDS, _LOADING_SECONDS = 8, 0.6
_STALL_SECONDS, _STALL_SHARE = 2, 0.1
_A_WEEK = 7 * 24 * 3600

DEAD_END = N_("No legal next period can follow any legal roster for this one.")
NONE_FOUND = N_("No roster was found in the time that a legal next period is known to follow.")

Method = Callable[[SearchContext], None]


@dataclass(frozen=True)
class Options:
    """As for `solve`."""

    method: str = "auto"
    time_limit: float = 30
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    stay_close: bool = False
    look_ahead: bool = False
    penalty_first: bool = False
    """When staying close, spare cells only where that costs next to nothing."""
    today: int = 0
    """Locks on earlier days are not offered for release."""
    low_priority: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        if not 0 < self.time_limit <= _A_WEEK:
            raise InputError(
                _(
                    "the time limit must be above 0 seconds and at most a week, not %(time_limit)s",
                    time_limit=str(self.time_limit),
                )
            )
        if not 1 <= self.threads <= 64:
            raise InputError(
                _("threads must be from 1 to 64, not %(threads)s", threads=str(self.threads))
            )
        if self.iterations is not None and self.iterations < 1:
            raise InputError(
                _(
                    "iterations must be at least 1, not %(iterations)s",
                    iterations=str(self.iterations),
                )
            )


def load_method(name: str, parameters: Mapping[str, object]) -> Method:
    module = importlib.import_module(f"solver.methods.{name.replace('-', '_')}")
    if not hasattr(module, "Parameters"):
        if parameters:
            raise InputError(_("the method %(name)s has no parameters", name=name))
        return module.run  # type: ignore[no-any-return]
    try:
        return functools.partial(module.run, parameters=module.Parameters(**parameters))
    except ValidationError as error:
        raise InputError(
            _("parameters of %(name)s: %(reason)s", name=name, reason=describe_errors(error))
        ) from None


def is_compiled(method: str) -> bool:
    """Whether nothing is left to compile."""
    return JIT_DISABLED or (cache_folder() / f"{method}.ready").exists()


@functools.cache
def compile_kernels(method: str) -> None:
    """Compile or load a method's kernels, by running it on a tiny ward before any clock starts."""
    if JIT_DISABLED:
        return
    context = SearchContext(
        warm_up_model(), Budget(deadline=time.monotonic() + _A_WEEK, iterations=1)
    )
    context.stops_when_proved = False
    with (cache_folder() / "compiling.lock").open("a") as lock:
        # Processes that start together take turns: one compiles, and the others load its work.
        if not is_compiled(method):
            fcntl.flock(lock, fcntl.LOCK_EX)
        load_method(method, {})(context)
        (cache_folder() / f"{method}.ready").touch()


def _is_time_to_move_on(context: SearchContext, seconds: float, may_give_up: bool) -> bool:
    """From looking ahead to this period alone, or from the least bad roster to its conflicts."""
    if not context.best.hard:
        return False
    late = context.remaining < _SPARE_SHARE * seconds
    if may_give_up:
        return late or context.impossible
    stalled = time.monotonic() - context.improved_at > max(_STALL_SECONDS, _STALL_SHARE * seconds)
    due = stalled or (late and context.remaining < _CONFLICT_SECONDS)
    return due and context.impossible and context.remaining > _LOADING_SECONDS


class Supervisor:
    def __init__(
        self,
        options: Options,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.options = options
        self.progress = progress or (lambda _progress: None)
        self.stop = stop or bool
        self.method = load_method(options.method, options.parameters)
        self.stopped = False

    def solve(self, model: Model, start: Roster | None, excuse: Callable[[Model], Model]) -> Result:
        """`excuse` may take from a model the breaches that are not to be held against it."""
        options = self.options
        if options.stay_close and start is None:
            raise InputError(_("staying close needs a roster to start from"))
        grid: Grid | None = None if start is None else model.to_grid(start)
        if not is_compiled(options.method):
            self.progress(Progress(compiling=True))
        compile_kernels(options.method)

        self.began, self.judged = time.monotonic(), excuse(model)
        close = (
            staying_close(model, grid, penalty_first=options.penalty_first)
            if options.stay_close and grid
            else None
        )
        searched = excuse(close) if close else self.judged
        warnings: tuple[str, ...] = ()
        context = None
        if options.look_ahead:
            context = self._look_ahead(excuse(with_next_period(close or model)), grid)
        if context is None or context.best.hard:
            ahead, grid = context, self._this_period(context) if context else grid
            context = self._search(searched, grid, options.time_limit)
            if ahead and not context.best.hard:
                warnings = (_(DEAD_END if ahead.impossible else NONE_FOUND),)
        grid = self._this_period(context)
        score = score_grid(self.judged, grid)
        # After a fixed number of iterations, a breach is no sign that the ward is impossible.
        suspect = score.hard and (context.impossible or options.iterations is None)
        conflicts = self._conflicts(score, excuse) if suspect else ()
        return Result(
            roster=model.to_roster(grid),
            score=score,
            bound=self._bound(context),
            impossible=context.impossible or bool(conflicts),
            conflicts=conflicts,
            seconds=time.monotonic() - self.began,
            warnings=warnings,
            details=context.details,
        )

    def _conflicts(self, score: Score, excuse: Callable[[Model], Model]) -> tuple[Conflict, ...]:
        """In the time that is left, if that is enough to load CP-SAT."""
        deadline = min(self.began + self.options.time_limit, time.monotonic() + _CONFLICT_SECONDS)
        if self.stopped or deadline < time.monotonic() + _LOADING_SECONDS:
            return ()
        from solver.explain.conflicts import ConflictFinder

        caller, asked = threading.current_thread(), time.monotonic()

        def is_over() -> bool:
            nonlocal asked
            if threading.current_thread() is caller and time.monotonic() > asked + _POLL_SECONDS:
                asked, self.stopped = time.monotonic(), self.stop()
                self.progress(Progress(asked - self.began, score.hard, score.penalty))
            return self.stopped or time.monotonic() > deadline

        return ConflictFinder(self.judged, lambda p: excuse(Model(p)), is_over).find(
            score, self.options.today
        )

    def _look_ahead(self, longer: Model, grid: Grid | None) -> SearchContext:
        extra = longer.period.length - self.judged.period.length
        start = None if grid is None else [[*row, *[0] * extra] for row in grid]
        return self._search(longer, start, self.options.time_limit, may_give_up=True)

    def _search(
        self, model: Model, start: Grid | None, seconds: float, *, may_give_up: bool = False
    ) -> SearchContext:
        options = self.options
        budget = Budget(self.began + seconds, options.threads, options.seed, options.iterations)
        context = SearchContext(model, budget, start)
        if self.stopped:
            return context
        reported = None
        initializer = lower_thread_priority if options.low_priority else None
        with ThreadPoolExecutor(1, initializer=initializer) as pool:
            running = pool.submit(self.method, context)
            try:
                while not wait([running], _POLL_SECONDS).done:
                    self.stopped = self.stopped or self.stop()
                    if self.stopped or _is_time_to_move_on(context, seconds, may_give_up):
                        context.end()
                    reported = self._report(context, reported)
            finally:
                context.end()
            running.result()
        self._report(context, reported)
        return context

    def _report(
        self, context: SearchContext, last: tuple[object, int, int] | None
    ) -> tuple[object, int, int]:
        """Tell the caller what the best roster scores under the rules as they were given."""
        best = context.best
        if last is None or last[0] != best:
            if context.model is self.judged:
                last = best, best.hard, best.penalty
            else:
                score = score_grid(self.judged, self._this_period(context))
                last = best, score.hard, score.penalty
        self.progress(Progress(time.monotonic() - self.began, *last[1:], self._bound(context)))
        return last

    def _this_period(self, context: SearchContext) -> Grid:
        grid: Grid = context.best_grid[:, : self.judged.period.length].tolist()
        return grid

    def _bound(self, context: SearchContext) -> int | None:
        """When staying close, the bound includes the changes, and says nothing of penalty."""
        if context.best.hard or self.options.stay_close:
            return None
        return context.bound if context.bound or context.optimal else None

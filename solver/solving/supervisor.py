"""Runs a method in the background while the caller's thread reports progress and can stop it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from solver.errors import InputError
from solver.explain.reasons import Reasons, find_reasons
from solver.i18n import N_, _, format_number, ngettext
from solver.model.garbage import collection_paused
from solver.model.model import Grid, Model
from solver.problem.problem import Roster
from solver.result import Progress, Result
from solver.scoring.report import Score
from solver.scoring.scorer import score_grid
from solver.search.context import Budget, SearchContext
from solver.solving.loading import compile_kernels, is_compiled, load_method
from solver.solving.options import Options
from solver.solving.priority import lower_thread_priority
from solver.solving.stopping import (
    CONFLICT_SECONDS,
    LOADING_SECONDS,
    TRIAL_SECONDS,
    Settling,
    is_time_to_move_on,
    seconds_needed,
)
from solver.variants.look_ahead import with_next_period
from solver.variants.stability import staying_close

_POLL_SECONDS, _TRIAL_POLL_SECONDS = 0.05, 0.01
_SCORING_SECONDS_A_CELL, _MOST_SCORING_SHARE = 5e-6, 0.3
_OVERRUN_SECONDS = 0.5
"""A run that ends later than this after its limit says why."""

DEAD_END = N_("No legal next period can follow any legal roster for this one.")
NONE_FOUND = N_("No roster was found in the time that a legal next period is known to follow.")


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
        self.stopped = self.settled = False
        self.prepared = math.inf
        """The time at which the first search could start."""

    def solve(
        self, model: Model, start: Roster | None, excuse: Callable[[Model], Model], spent: float = 0
    ) -> Result:
        """Run the search. `excuse` may take from a model the breaches not to be held against it.

        So many seconds of the time limit are `spent` already.
        """
        options = self.options
        if options.stay_close and start is None:
            raise InputError(_("staying close needs a roster to start from"))
        grid: Grid | None = None if start is None else model.to_grid(start)
        if not is_compiled(options.method):
            self.progress(Progress(compiling=True))
        compile_kernels(options.method)

        self.began, self.judged = time.monotonic() - spent, excuse(model)
        close = (
            staying_close(
                model,
                grid,
                penalty_first=options.penalty_first,
                with_starters=options.with_starters,
            )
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
            context = self._search(searched, grid)
            if ahead and not context.best.hard:
                warnings = (_(DEAD_END if ahead.impossible else NONE_FOUND),)
        grid, searched_until = self._this_period(context), time.monotonic()
        score = score_grid(self.judged, grid)
        # After a fixed number of iterations, a breach is no sign that the ward is impossible.
        suspect = score.hard and (context.impossible or options.iterations is None)
        reasons = self._reasons(grid, score, excuse) if suspect else Reasons((), ())
        is_impossible = context.impossible or bool(reasons.conflicts)
        if suspect and not (is_impossible or self.stopped):
            warnings += self._too_short(context, searched_until)
        warnings += reasons.observations + self._overrun(searched_until)
        return Result(
            roster=model.to_roster(grid),
            score=score,
            bound=self._bound(context, score.penalty),
            impossible=is_impossible,
            conflicts=reasons.conflicts,
            seconds=time.monotonic() - self.began,
            warnings=warnings,
            details=context.details,
            settled=self.settled,
        )

    def _too_short(self, context: SearchContext, searched_until: float) -> tuple[str, ...]:
        """Name the time that a legal roster needs, here and in the details, if it was not given."""
        overhead = self.prepared - self.began + time.monotonic() - searched_until
        needed = seconds_needed(context.first_roster_seconds, overhead)
        if needed <= self.options.time_limit or not context.first_roster_seconds:
            return ()
        context.details["seconds_needed"] = needed
        sentence = ngettext(
            "The time was too short for a ward of this size. Allow %(count)s second for a legal "
            "roster.",
            "The time was too short for a ward of this size. Allow %(count)s seconds for a legal "
            "roster.",
            needed,
        )
        return (sentence,)

    def _overrun(self, searched_until: float) -> tuple[str, ...]:
        now = time.monotonic()
        if now - self.began < self.options.time_limit + _OVERRUN_SECONDS:
            return ()
        sentence = _(
            "This took %(seconds)s seconds, though the limit was %(limit)s. Reading the ward and "
            "preparing its rules took %(preparing)s, the search took %(searching)s, and checking "
            "the roster took %(checking)s.",
            seconds=format_number(round(now - self.began, 1)),
            limit=format_number(self.options.time_limit),
            preparing=format_number(round(self.prepared - self.began, 1)),
            searching=format_number(round(searched_until - self.prepared, 1)),
            checking=format_number(round(now - searched_until, 1)),
        )
        return (sentence,)

    def _reasons(self, grid: Grid, score: Score, excuse: Callable[[Model], Model]) -> Reasons:
        """Why no roster is legal. Smallest conflicts are sought only with time to load CP-SAT."""
        if self.stopped:
            return Reasons((), ())
        deadline = min(self.began + self.options.time_limit, time.monotonic() + CONFLICT_SECONDS)
        is_late = deadline < time.monotonic() + LOADING_SECONDS
        caller, asked = threading.current_thread(), time.monotonic()

        def is_over() -> bool:
            nonlocal asked
            if threading.current_thread() is caller and time.monotonic() > asked + _POLL_SECONDS:
                asked, self.stopped = time.monotonic(), self.stop()
                self.progress(Progress(asked - self.began, score.hard, score.penalty))
            return is_late or self.stopped or time.monotonic() > deadline

        return find_reasons(
            self.judged,
            grid,
            score,
            build=lambda problem: excuse(Model(problem)),
            has_roster=lambda eased: self._has_roster(eased, grid, is_over),
            is_over=is_over,
            today=self.options.today,
        )

    def _has_roster(self, model: Model, start: Grid, is_over: Callable[[], bool]) -> bool:
        """Whether a short search from `start` finds a legal roster. It reports no progress."""
        return not self.decide(model, start, TRIAL_SECONDS, is_over).best.hard

    def decide(
        self, model: Model, start: Grid | None, seconds: float, is_over: Callable[[], bool]
    ) -> SearchContext:
        """Search only until a legal roster is found, or it is proved that there is none."""
        budget = Budget(time.monotonic() + seconds, self.options.threads, self.options.seed)
        context = SearchContext(model, budget, start)
        with self._running(context) as running:
            while not wait([running], _TRIAL_POLL_SECONDS).done:
                if is_over() or context.impossible or not context.best.hard:
                    context.end()
        return context

    @contextmanager
    def _running(self, context: SearchContext) -> Iterator[Future[None]]:
        """Run the method in the background, and end it when the block is left."""
        initializer = lower_thread_priority if self.options.low_priority else None
        with ThreadPoolExecutor(1, initializer=initializer) as pool:
            running = pool.submit(self.method, context)
            try:
                yield running
            finally:
                context.end()
            running.result()

    def _look_ahead(self, longer: Model, grid: Grid | None) -> SearchContext:
        extra = longer.period.length - self.judged.period.length
        start = None if grid is None else [[*row, *[0] * extra] for row in grid]
        is_legal = grid and any(map(any, grid)) and not score_grid(self.judged, grid).hard
        legal_days = self.judged.period.length if is_legal else 0
        return self._search(longer, start, may_give_up=True, legal_days=legal_days)

    def _search(
        self, model: Model, start: Grid | None, *, may_give_up: bool = False, legal_days: int = 0
    ) -> SearchContext:
        options, seconds = self.options, self.options.time_limit
        cells = len(self.judged.rows) * self.judged.period.length
        for_scoring = min(cells * _SCORING_SECONDS_A_CELL, _MOST_SCORING_SHARE * seconds)
        deadline = self.began + seconds - for_scoring
        budget = Budget(deadline, options.threads, options.seed, options.iterations)
        with collection_paused():
            context, settling = SearchContext(model, budget, start), Settling()
        context.legal_days = legal_days
        self.prepared = min(self.prepared, time.monotonic())
        if self.stopped:
            return context
        reported = None
        with self._running(context) as running:
            while not wait([running], _POLL_SECONDS).done:
                self.stopped = self.stopped or self.stop()
                if options.until_settled and context.is_warmed_up and not context.best.hard:
                    elapsed = time.monotonic() - self.prepared
                    self.settled |= settling.is_settled(elapsed, context.best.penalty)
                moves_on = is_time_to_move_on(context, seconds, may_give_up)
                if self.stopped or self.settled or moves_on:
                    context.end()
                reported = self._report(context, reported)
        self._report(context, reported)
        return context

    def _report(
        self, context: SearchContext, last: tuple[object, int, int] | None
    ) -> tuple[object, int, int]:
        """Tell the caller what the best roster scores under the rules as they were given."""
        best = context.best
        if last is None or last[0] != best:
            if context.given is self.judged:
                last = best, best.hard, best.penalty
            else:
                score = score_grid(self.judged, self._this_period(context))
                last = best, score.hard, score.penalty
        self.progress(
            Progress(
                time.monotonic() - self.began,
                *last[1:],
                self._bound(context, last[2]),
                roster=lambda: self.judged.to_roster(self._this_period(context)),
            )
        )
        return last

    def _this_period(self, context: SearchContext) -> Grid:
        grid: Grid = context.best_grid[:, : self.judged.period.length].tolist()
        return grid

    def _bound(self, context: SearchContext, penalty: int) -> int | None:
        """The bound to report, if any. When staying close it includes the changes, so is None.

        `penalty` is the best roster's in this period. What it costs in the next is taken off.
        """
        if context.best.hard or self.options.stay_close:
            return None
        later = 0 if context.given is self.judged else max(0, context.best.penalty - penalty)
        return max(0, context.bound - later) if context.bound or context.optimal else None

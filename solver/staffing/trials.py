"""Whether a ward has a legal roster with some recruits: by counting first, and else by search."""

import copy
import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.explain.bottlenecks import Bottleneck, find_bottlenecks
from solver.explain.shortfalls import describe_bottleneck
from solver.i18n import join_parts
from solver.model.model import Grid, Model
from solver.primitives import Cell, Count, RowPrimitive
from solver.problem.problem import Problem
from solver.result import Result
from solver.solving.entry import decide, solve
from solver.staffing.recruits import Recruit, with_recruits, without_shortcuts
from solver.ward.spec import MAX_NURSES

_EXPLAINING_SECONDS, _LEAST_SECONDS = 4, 0.05


class Trial(NamedTuple):
    recruits: tuple[Recruit, ...]
    model: Model
    grid: Grid | None
    is_legal: bool = False
    is_impossible: bool = False
    bottleneck: Bottleneck | None = None


class Trials:
    def __init__(
        self,
        problem: Problem,
        deadline: float,
        threads: int,
        stop: Callable[[], bool],
        *,
        low_priority: bool,
    ) -> None:
        self.problem, self.deadline, self.stop = without_shortcuts(problem), deadline, stop
        self.threads, self.low_priority = threads, low_priority

    @property
    def remaining(self) -> float:
        return 0 if self.stop() else max(self.deadline - time.monotonic(), 0)

    def is_over(self) -> bool:
        return not self.remaining

    def model(self, recruits: Sequence[Recruit]) -> Model:
        return Model(with_recruits(self.problem, recruits), lambda rule: rule.has_a_must)

    def run(self, recruits: Sequence[Recruit], seconds: float, start: Grid | None = None) -> Trial:
        return self.judge(tuple(recruits), self.model(recruits), seconds, start)

    def judge(
        self, recruits: tuple[Recruit, ...], model: Model, seconds: float, start: Grid | None = None
    ) -> Trial:
        from solver.explain.reasons import count_bottlenecks  # It loads Numba.

        trial = Trial(recruits, model, None)
        counted = find_bottlenecks(model, is_over=self.is_over)
        if not counted and not self.is_over():
            verdict = decide(
                model,
                seconds=max(min(seconds, self.remaining), _LEAST_SECONDS),
                threads=self.threads,
                start=start,
                stop=self.stop,
                low_priority=self.low_priority,
            )
            trial = Trial(recruits, model, *verdict)
            counted = [] if trial.is_legal else count_bottlenecks(model, verdict.grid, self.is_over)
        return trial._replace(is_impossible=True, bottleneck=counted[0]) if counted else trial

    def with_any_number(self, base: Model, kinds: Sequence[Recruit], seconds: float) -> Trial:
        """Try a crowd of recruits that is bound only by what it may never work.

        It can do all that any number of real ones could, so its failure is theirs too.
        """
        daily: Counter[int] = Counter()
        for slot in base.slots:
            daily[slot.day] += slot.demand.min or 0
        recruits, present = (*kinds,) * max(daily.values(), default=0), len(base.rows)
        if present + len(recruits) > MAX_NURSES:
            return Trial((), base, None)
        model = self.model(recruits)
        model.rows[present:] = [list(filter(_bars_outright, row)) for row in model.rows[present:]]
        return self.judge(recruits, model, seconds)

    def with_nobody_needed(self, trial: Trial, seconds: float) -> Trial:
        """Try a trial's people without any minimum of cover, where more could not help."""
        model = copy.copy(trial.model)
        model.covers = [cover for cover in model.covers if not cover.limits.least]
        return self.judge(trial.recruits, model, seconds)

    def reason(self, trial: Trial) -> str:
        """Why a trial is impossible, as far as there is time to find out."""
        if trial.bottleneck:
            return join_parts(describe_bottleneck(trial.model, trial.bottleneck), " ")
        if not (result := self.optimise(trial.model, trial.grid, _EXPLAINING_SECONDS)):
            return ""
        return next(iter([own.sentence for own in result.conflicts] or result.warnings), "")

    def optimise(self, model: Model, start: Grid | None, seconds: float) -> Result | None:
        if (seconds := min(seconds, self.remaining)) < _LEAST_SECONDS:
            return None
        return solve(
            model,
            time_limit=seconds,
            threads=self.threads,
            start=model.to_roster(start) if start else None,
            stop=self.stop,
            low_priority=self.low_priority,
            until_settled=True,
        )


def _bars_outright(primitive: RowPrimitive) -> bool:
    if isinstance(primitive, Count):
        return primitive.limits.most == 0 and not primitive.limits.least
    return isinstance(primitive, Cell) and not primitive.units[0]

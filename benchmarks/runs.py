"""Runs Wardroster once on an instance, and has the result judged."""

import resource
import sys
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

from benchmarks.instances import Instance
from solver import Progress, Result
from solver.formats import read_model
from solver.solving import prepare_method, solve

# The published 1294 has not been reproduced on this file.
_BOUND_CEILINGS = {"BCV-A.12.1": 1764}


class Point(NamedTuple):
    seconds: float
    penalty: int


@dataclass(frozen=True)
class Run:
    result: Result
    trace: list[Point]
    """The best legal roster over time."""
    megabytes: int
    """The most memory that the process has held, in this run or an earlier one."""

    @property
    def penalty(self) -> int | None:
        return None if self.result.score.hard else self.result.score.penalty

    @property
    def found_at(self) -> float:
        """When the last roster's penalty was first reached."""
        reached = (point.seconds for point in self.trace if point.penalty == self.penalty)
        return next(reached, self.result.seconds)

    @property
    def first_legal(self) -> float | None:
        return self.trace[0].seconds if self.trace else None


def run(instance: Instance, seconds: float, threads: int = 2, **options: Any) -> Run:
    """Solve an instance and judge it. As in the command, the clock starts before files are read.

    Fails if the judge disagrees, or if the bound is above the best known penalty.
    """
    trace: list[Point] = []

    def note(progress: Progress) -> None:
        if not (progress.hard or progress.compiling):
            trace.append(Point(progress.seconds, progress.penalty))

    prepare_method(options.get("method", "auto"))
    began = time.monotonic()
    model = read_model(*instance.files)[0]
    result = solve(
        model, time_limit=seconds, threads=threads, progress=note, began=began, **options
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    _check(instance, result)
    ours = result.score.hard, result.score.penalty
    print(instance.name, ours, result.bound, f"{result.seconds:.1f} s", file=sys.stderr)
    return Run(result, trace, megabytes)


def _check(instance: Instance, result: Result) -> None:
    ours, judged = (result.score.hard, result.score.penalty), instance.judge(result.roster)
    if instance.family == "nrp":  # its judge counts breaches in other units
        ours, judged = ((min(hard, 1), penalty) for hard, penalty in (ours, judged))
    if judged != ours:
        raise SystemExit(f"{instance.name}: the judge gives {judged}, the scorer {ours}")
    ceiling = _BOUND_CEILINGS.get(instance.name, instance.best)
    if ceiling is not None and (result.bound or 0) > ceiling:
        raise SystemExit(f"{instance.name}: the bound {result.bound} is above {ceiling}")

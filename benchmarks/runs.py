"""One judged run of Wardroster, or of the plain CP-SAT baseline."""

import json
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

from benchmarks.instances import SHARED, Instance
from solver import Progress, Result, read_problem, solve

# The published 1294 has not been reproduced on this file.
_BOUND_CEILINGS = {"BCV-A.12.1": 1764}


@dataclass(frozen=True)
class Run:
    result: Result
    trace: list[Progress]

    @property
    def penalty(self) -> int | None:
        return None if self.result.score.hard else self.result.score.penalty

    @property
    def first_legal(self) -> float | None:
        return next((progress.seconds for progress in self.trace if not progress.hard), None)


@dataclass(frozen=True)
class BaselineRun:
    penalty: int | None
    seconds: float
    proved: bool


def run(instance: Instance, seconds: float, threads: int = 2, **options: Any) -> Run:
    """Fails if the judge disagrees, or if the bound is above the best known penalty."""
    trace: list[Progress] = []
    problem = read_problem(*instance.files)
    result = solve(problem, time_limit=seconds, threads=threads, progress=trace.append, **options)
    ours = result.score.hard, result.score.penalty
    if (judged := instance.judge(result.roster)) != ours:
        raise SystemExit(f"{instance.name}: the judge gives {judged}, the scorer {ours}")
    ceiling = _BOUND_CEILINGS.get(instance.name, instance.best)
    if ceiling is not None and (result.bound or 0) > ceiling:
        raise SystemExit(f"{instance.name}: the bound {result.bound} is above {ceiling}")
    print(instance.name, ours, result.bound, f"{result.seconds:.1f} s", file=sys.stderr)
    return Run(result, [progress for progress in trace if not progress.compiling])


def baseline(instance: Instance, seconds: float) -> BaselineRun:
    """The better of 2 and 8 workers."""
    best = None
    for workers in (8, 2):
        # Once one has a proof, the other can only be better by being quicker.
        limit = best.seconds if best and best.proved else seconds
        command = [sys.executable, SHARED / "cpsat_baseline.py", limit, workers, *instance.files]
        output = subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout
        found = json.loads(output)
        this = BaselineRun(found["penalty"], found["seconds"], found["status"] == "OPTIMAL")
        print(instance.name, workers, this, file=sys.stderr)
        best = min(
            best or this,
            this,
            key=lambda r: (r.penalty is None, r.penalty, not r.proved, r.seconds),
        )
    assert best is not None
    return best

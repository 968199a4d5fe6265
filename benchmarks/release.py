"""Runs an earlier checkout's optimiser, in a process of its own, through the public interface."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.instances import Instance

# One process serves every instance, so that the kernels are loaded once.
_WORKER = """
import json, os, sys, solver
assert solver.__file__.startswith(os.getcwd()), solver.__file__
for files, seconds in map(json.loads, sys.stdin):
    result = solver.solve(solver.read_problem(*files), time_limit=seconds, threads=2)
    print(json.dumps([result.roster, result.optimal, result.seconds]), flush=True)
"""


class PeerRun(NamedTuple):
    """What the release or the baseline reached. Without a legal roster there is no penalty."""

    penalty: int | None
    seconds: float
    proved: bool


@contextmanager
def release_at(checkout: Path) -> Iterator[Callable[[Instance, float], PeerRun]]:
    """Yield a function that runs the release on an instance for so many seconds, and judges it."""
    if not (checkout / "solver").is_dir():
        raise SystemExit(f"{checkout} is not a checkout of Wardroster")
    with subprocess.Popen(
        [sys.executable, "-c", _WORKER],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as worker:

        def run(instance: Instance, seconds: float) -> PeerRun:
            assert worker.stdin is not None
            assert worker.stdout is not None
            print(json.dumps([instance.files, seconds], default=str), file=worker.stdin, flush=True)
            if not (answer := worker.stdout.readline()):
                raise SystemExit(f"{instance.name}: the release gave no roster")
            roster, proved, took = json.loads(answer)
            hard, penalty = instance.judge(roster)
            print(instance.name, "release", (hard, penalty), f"{took:.1f} s", file=sys.stderr)
            return PeerRun(None if hard else penalty, took, proved)

        yield run

"""Runs the plain CP-SAT baseline, whose results do not change with our code and can be kept."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.instances import SHARED, Instance
from benchmarks.release import PeerRun

WORKERS = (8, 2)
_BUILDING_SECONDS = 180
"""The seconds that the baseline may take on top of its limit, to state the problem."""


def baseline(
    instance: Instance, seconds: float, workers: Sequence[int] = WORKERS, kept: Path | None = None
) -> PeerRun:
    """The best run over these numbers of workers. A run in the file `kept` is not repeated."""
    known = json.loads(kept.read_text()) if kept and kept.exists() else {}
    runs: list[PeerRun] = []
    for number in workers:
        key = f"{instance.name}, {seconds:g} s, {number} workers"
        if key not in known:
            # Once one has a proof, another can only be better by being quicker.
            limit = min([seconds, *(run.seconds for run in runs if run.proved)])
            known[key] = _run(instance, limit, number)
            print(key, known[key], file=sys.stderr)
            if kept:
                kept.write_text(json.dumps(known, indent=1))
        runs.append(PeerRun(*known[key]))
    return min(runs, key=lambda r: (r.penalty is None, r.penalty, not r.proved, r.seconds))


def _run(instance: Instance, seconds: float, workers: int) -> PeerRun:
    command = [sys.executable, SHARED / "cpsat_baseline.py", seconds, workers, *instance.files]
    patience = seconds + _BUILDING_SECONDS
    try:
        output = subprocess.check_output(list(map(str, command)), timeout=patience)
    except subprocess.TimeoutExpired:
        return PeerRun(None, patience, proved=False)
    found = json.loads(output)
    return PeerRun(found["penalty"], found["seconds"], found["status"] == "OPTIMAL")

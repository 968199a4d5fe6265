"""With NUMBA_DISABLE_JIT=1 the kernels run as Python, and compute what they do when compiled."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from solver.search.interpreter import interpreted

SOLVE_WITH_EACH_METHOD = """
from solver import solve
from solver.methods import tuning as method_tuning
from solver.search import tuning
from tests.support.wards import ward

tuning.SLICE, method_tuning.MOST_FIRST_SLICES = 50, 1
one_shift = {"rule": "shift_count", "most": 1, "weight": 7}
problem = ward(
    days=3,
    nurses=[{"id": name, "rules": [one_shift]} for name in ("Ann", "Bea")],
    demand=[{"shift": "M", "min": 1}],
)
for method in ("annealing", "harmony", "patterns", "sequences", "grouped-sequences"):
    iterations = 200 if method == "annealing" else 1
    result = solve(problem, method=method, iterations=iterations, threads=1, time_limit=600)
    print(method, result.roster, result.details)
result = solve(problem, threads=1, time_limit=600)
print("auto", result.score.penalty, result.optimal)
"""


def output_with(**environment):
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", SOLVE_WITH_EACH_METHOD],
        env=os.environ | environment,
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_methods_give_the_same_rosters_and_mark_nothing_as_compiled(tmp_path):
    output = output_with(NUMBA_DISABLE_JIT="1", WARDROSTER_CACHE=str(tmp_path))
    assert output.endswith("auto 7 True\n")
    assert not list(tmp_path.rglob("*.ready"))
    assert output == output_with(NUMBA_DISABLE_JIT="0")


def test_small_integers_are_widened_before_arithmetic():
    squares = interpreted(lambda numbers: [numbers[0] * numbers[0], *(n * n for n in numbers)])
    assert squares(np.array([300], np.int16)) == [90_000, 90_000]

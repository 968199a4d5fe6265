"""Wardroster's engine. What is listed here is its public surface; the modules are not."""

from solver.errors import InputError
from solver.formats.reading import read_problem
from solver.problem.problem import Problem
from solver.result import Progress, Result
from solver.scoring.report import Score, Violation
from solver.scoring.scorer import score
from solver.solving.entry import solve

__all__ = [
    "InputError",
    "Problem",
    "Progress",
    "Result",
    "Score",
    "Violation",
    "read_problem",
    "score",
    "solve",
]

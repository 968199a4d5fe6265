"""Running the optimiser. Importing this does not yet load Numba or OR-Tools."""

from solver.methods import METHODS, method_titles
from solver.result import Progress, Result
from solver.solving.entry import DEFAULT_TIME_LIMIT, prepare_method, solve

__all__ = [
    "DEFAULT_TIME_LIMIT",
    "METHODS",
    "Progress",
    "Result",
    "method_titles",
    "prepare_method",
    "solve",
]

"""Running the optimiser. Importing this does not yet load Numba or OR-Tools."""

from solver.methods import METHODS, method_titles
from solver.result import Progress, Result
from solver.solving.entry import DEFAULT_TIME_LIMIT, prepare_method, solve
from solver.solving.priority import lower_thread_priority

__all__ = [
    "DEFAULT_TIME_LIMIT",
    "METHODS",
    "Progress",
    "Result",
    "lower_thread_priority",
    "method_titles",
    "prepare_method",
    "solve",
]

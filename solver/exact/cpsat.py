"""Solves a programme with OR-Tools' CP-SAT."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.exact.programme import Programme

Values = Sequence[int]


class Outcome(NamedTuple):
    values: Values | None
    bound: float
    """A lower bound on the objective; infinite when there is no solution at all."""
    complete: bool
    """Whether the values are optimal, or proved not to exist."""


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Values], object]) -> None:
        super().__init__()
        self.found = found

    def on_solution_callback(self) -> None:
        self.found(list(self.response_proto.solution))


def minimise(
    programme: Programme,
    objective: Mapping[int, int],
    *,
    seconds: float,
    threads: int = 1,
    seed: int = 0,
    linearise: bool = True,
    hint: Mapping[int, int] | None = None,
    found: Callable[[Values], object] | None = None,
    bounded: Callable[[float], None] | None = None,
    is_over: Callable[[], bool] = bool,
) -> Outcome:
    """Solve for the least objective. `found` hears of better solutions, `bounded` of bounds."""
    model = cp_model.CpModel()
    if is_over() or any(is_over() for _ in _fill(model, programme, objective, hint or {})):
        return Outcome(None, -math.inf, complete=False)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds, 0)
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    # Rosters are proved by their linear relaxation, which the defaults leave out on few threads.
    solver.parameters.linearization_level = 2 if linearise else 0
    if threads > 1 and objective:
        solver.parameters.subsolvers.append("max_lp")
    solver.best_bound_callback = bounded

    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            if is_over():
                solver.stop_search()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        status = solver.solve(model, _Listener(found) if found else None)
    finally:
        done.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        return Outcome(None, math.inf, complete=True)
    if status == cp_model.UNKNOWN:
        return Outcome(None, -math.inf, complete=False)
    values = list(solver.response_proto.solution)
    return Outcome(values, solver.best_objective_bound, complete=status == cp_model.OPTIMAL)


def _fill(
    model: cp_model.CpModel,
    programme: Programme,
    objective: Mapping[int, int],
    hint: Mapping[int, int],
) -> Iterator[None]:
    """Writes straight into the model's message, where a negation is `~number` too, and pauses."""
    proto = model.proto
    for highest in programme.highest:
        proto.variables.add().domain.extend((0, highest))
        yield
    for clause in programme.clauses:
        proto.constraints.add().bool_or.literals.extend(clause)
        yield
    for coefficients, low, high in programme.rows:
        row = proto.constraints.add().linear
        row.vars.extend(list(coefficients))
        row.coeffs.extend(list(coefficients.values()))
        row.domain.extend((-(2**53) if low is None else low, 2**53 if high is None else high))
        yield
    proto.objective.vars.extend(list(objective))
    proto.objective.coeffs.extend(list(objective.values()))
    proto.solution_hint.vars.extend(list(hint))
    proto.solution_hint.values.extend(list(hint.values()))

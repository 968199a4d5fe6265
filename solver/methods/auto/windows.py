"""Solves a few weeks of a long or very large roster afresh, with all other cells held."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.methods import tuning
from solver.methods.auto.operators import first_rounds
from solver.methods.auto.rows import RowSolver
from solver.methods.auto.search_thread import SearchThread
from solver.relaxation.diving import Anchor, dive, set_bias
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.tables import Part
from solver.search.jit import Ints


def dive_in_windows(thread: SearchThread) -> Iterator[bool | None]:
    context, generator = thread.context, thread.generator
    schedule = thread.shared.windows
    while True:
        nurses = np.sort(generator.permutation(len(context.start))[: schedule.nurses])
        with schedule.window(generator) as days:
            part = Part(context.best_grid, nurses, days)
            rows = yield from _solve(thread, part)
            grid = yield from _merge(thread, part, rows)
            is_better = context.offer(grid)
        context.is_warmed_up |= schedule.passes >= 1 and not thread.shared.is_affordable
        yield is_better


def extend_start(thread: SearchThread) -> Iterator[None]:
    """Fill in the days after those that the start has got right, so as to go on from it."""
    context = thread.context
    nurses, length = context.start.shape
    part = Part(context.start, np.arange(nurses), range(context.legal_days, length))
    for _ in range(tuning.EXTENSION_TRIES):
        grid = context.start.copy()
        grid[part.cells] = yield from _solve(thread, part)
        context.offer(grid, cost := context.cost(grid))
        if not cost.hard:
            return


def _solve(thread: SearchThread, part: Part) -> Generator[None, None, Ints]:
    shared, generator, scales = thread.shared, thread.generator, thread.context.scales
    rows, graphs = RowSolver(shared.builder, part.grid), []
    for nurse in part.nurses.tolist():
        graphs.append(rows.graph(nurse, part.days))
        yield
    relaxation = Relaxation(shared.builder, part, graphs, shared.augmentation, generator)
    shared.windows.arcs_a_day = len(relaxation.graphs.joined.target) / len(part.days)
    multipliers, of_slot = shared.windows.multipliers[part.cells[1]], relaxation.links.of_slot
    relaxation.pool.multiplier[of_slot[of_slot >= 0]] = multipliers[of_slot >= 0]

    present = relaxation.rounded()
    strength = scales.linking * 10 ** generator.uniform(*tuning.WINDOW_EXPONENT_RANGE)
    anchor = Anchor(present, strength * generator.random(present.shape), relaxation.everyone)
    set_bias(relaxation, anchor, 0.0, 0.0)
    for _ in first_rounds(relaxation, scales, tuning.WINDOW_ROUNDS):
        yield
    multipliers[of_slot >= 0] = relaxation.pool.multiplier[of_slot[of_slot >= 0]]
    yield from dive(
        relaxation, anchor, tuning.WINDOW_BIAS * scales.linking, tuning.WINDOW_DIVE_GROWTH
    )
    return relaxation.rounded()


def _merge(thread: SearchThread, part: Part, rows: Ints) -> Generator[None, None, Ints]:
    """Put the rows into the best roster, which another thread may have changed meanwhile.

    If both have used the same spare hours of a nurse, that row is solved again.
    """
    solver, clashing = RowSolver(thread.shared.builder, thread.context.best_grid), []
    for nurse, cells in zip(part.nurses.tolist(), rows, strict=True):
        row = solver.grid[nurse].copy()
        row[part.cells[1]] = cells
        if solver.breaches(nurse, row) > solver.breaches(nurse):
            clashing.append(nurse)
        else:
            solver.put(nurse, row)
    for nurse in clashing:
        yield from solver.solve_days(nurse, part.days)
    return solver.grid

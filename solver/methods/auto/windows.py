"""Solves a few weeks of a long or very large roster afresh, with all other cells held."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.methods import tuning
from solver.methods.auto.rows import RowSolver
from solver.methods.auto.search_thread import SearchThread
from solver.relaxation.diving import Anchor, dive, set_bias
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.tables import Part
from solver.search.jit import Ints


def dive_in_windows(thread: SearchThread) -> Iterator[bool | None]:
    context, generator = thread.context, thread.generator
    count, length = context.start.shape
    while True:
        size = min(int(generator.integers(*tuning.WINDOW_DAYS, endpoint=True)), length)
        nurses = np.sort(generator.permutation(count)[: tuning.MOST_WINDOW_NURSES])
        with thread.shared.windows.window(size, generator) as days:
            part = Part(context.best_grid, nurses, days)
            rows = yield from _solve(thread, part)
            grid = yield from _merge(thread, part, rows)
            is_better = context.offer(grid)
        context.is_warmed_up |= thread.shared.windows.passes > 0
        yield is_better


def _solve(thread: SearchThread, part: Part) -> Generator[None, None, Ints]:
    shared, generator, scales = thread.shared, thread.generator, thread.context.scales
    rows, graphs = RowSolver(shared.builder, part.grid), []
    for nurse in part.nurses.tolist():
        graphs.append(rows.graph(nurse, part.days))
        yield
    relaxation = Relaxation(shared.builder, part, graphs, shared.augmentation, generator)
    multipliers, of_slot = shared.windows.multipliers[part.cells[1]], relaxation.links.of_slot
    relaxation.pool.multiplier[of_slot[of_slot >= 0]] = multipliers[of_slot >= 0]

    present = relaxation.rounded()
    strength = scales.typical * 10 ** generator.uniform(*tuning.WINDOW_EXPONENT_RANGE)
    anchor = Anchor(present, strength * generator.random(present.shape), relaxation.everyone)
    set_bias(relaxation, anchor, 0.0, 0.0)
    for _ in range(tuning.WINDOW_ROUNDS):
        relaxation.improve(relaxation.everyone)
        yield
    multipliers[of_slot >= 0] = relaxation.pool.multiplier[of_slot[of_slot >= 0]]
    yield from dive(
        relaxation, anchor, tuning.WINDOW_BIAS * scales.typical, tuning.WINDOW_DIVE_GROWTH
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

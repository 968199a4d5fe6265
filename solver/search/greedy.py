"""Greedy steps that the constructive methods share. None of them adds to the hard rules broken."""

from solver.search.jit import Ints, hot
from solver.search.moves import swap_days
from solver.search.packing import unpack
from solver.search.state import State, cover_gain, evaluate_change, make_change
from solver.search.tables import Tables

NEVER = 1 << 62


@hot
def evaluate(
    tables: Tables, state: State, nurse_a: int, nurse_b: int, first: int, last: int
) -> int:
    """`evaluate_change` as one compiled copy, for kernels that can afford the call."""
    return evaluate_change(tables, state, nurse_a, nurse_b, first, last)


@hot
def evaluate_cell(tables: Tables, state: State, nurse: int, day: int, duty: int) -> int:
    """Propose one cell and evaluate it; `NEVER` if it is not among its choices."""
    if tables.cells.substitute[tables.cells.kind[nurse, day], duty] != duty:
        return NEVER
    state.proposal[0, day] = duty
    return evaluate(tables, state, nurse, -1, day, day)


@hot
def set_cell(tables: Tables, state: State, nurse: int, day: int, duty: int) -> None:
    make_change(tables, state, nurse, -1, day, day, evaluate_cell(tables, state, nurse, day, duty))


@hot
def swap_if_below(
    tables: Tables, state: State, nurse_a: int, nurse_b: int, first: int, last: int, limit: int
) -> int:
    """Exchange two nurses' days if the change in cost is below `limit`; return it, or `NEVER`."""
    _, since, until = swap_days(tables, state, nurse_a, nurse_b, first, last, 0, -1)
    if until < since:
        return NEVER
    delta = evaluate(tables, state, nurse_a, nurse_b, since, until)
    if delta >= limit:
        return NEVER
    make_change(tables, state, nurse_a, nurse_b, since, until, delta)
    return delta


@hot
def improve_by_swaps(
    tables: Tables, state: State, nurse: int, others: Ints, longest: int, moved: Ints
) -> None:
    """Make each swap of up to `longest` days with one of the others that lowers the cost."""
    days = state.grid.shape[1]
    for other in others:
        for first in range(days if other != nurse else 0):
            if state.grid[nurse, first] == state.grid[other, first]:
                continue
            for last in range(first, min(first + longest, days)):
                differs = state.grid[nurse, last] != state.grid[other, last]
                if differs and swap_if_below(tables, state, nurse, other, first, last, 0) < 0:
                    moved[nurse] = moved[other] = 1


@hot
def fill_one(tables: Tables, state: State, day: int, duties: Ints, nurses: Ints) -> bool:
    """Give one more of these single duties, where cover wants it, to whoever it costs least.

    The nurse may be off, or working a shift that it can join. Ties go to the earlier in `nurses`.
    """
    lowest, taker, taken = 0, -1, -1
    for nurse in nurses:
        for duty in duties:
            if cover_gain(tables.covers, state, nurse, day, duty) >= 0:
                continue
            joined = tables.splits.joined[state.grid[nurse, day], duty]
            delta = evaluate_cell(tables, state, nurse, day, joined) if joined >= 0 else NEVER
            if delta < lowest and unpack(delta)[0] <= 0:
                lowest, taker, taken = delta, nurse, joined
    if taker >= 0:
        set_cell(tables, state, taker, day, taken)
    return taker >= 0


@hot
def fill_day(tables: Tables, state: State, day: int, duties: Ints, nurses: Ints) -> None:
    while fill_one(tables, state, day, duties, nurses):
        pass

"""Greedy steps that the constructive methods share. None of them adds to the hard rules broken."""

from solver.search.jit import Ints, hot
from solver.search.moves import swap_days
from solver.search.packing import unpack
from solver.search.state import State, cover_gain, make_change, price_change
from solver.search.tables import Tables

NEVER = 1 << 62


@hot
def price(t: Tables, s: State, a: int, b: int, first: int, last: int) -> int:
    """`price_change` as one compiled copy, for kernels that can afford the call."""
    return price_change(t, s, a, b, first, last)


@hot
def price_cell(t: Tables, s: State, nurse: int, day: int, duty: int) -> int:
    """Propose one cell and price it; `NEVER` if it is not among her choices."""
    if t.cells.stand_in[t.cells.kind[nurse, day], duty] != duty:
        return NEVER
    s.proposal[0, day] = duty
    return price(t, s, nurse, -1, day, day)


@hot
def set_cell(t: Tables, s: State, nurse: int, day: int, duty: int) -> None:
    make_change(t, s, nurse, -1, day, day, price_cell(t, s, nurse, day, duty))


@hot
def swap_if_below(t: Tables, s: State, a: int, b: int, first: int, last: int, limit: int) -> int:
    """Exchange two nurses' days if the change in cost is below `limit`; return it, or `NEVER`."""
    _, since, until = swap_days(t, s, a, b, first, last, 0, -1)
    if until < since:
        return NEVER
    delta = price(t, s, a, b, since, until)
    if delta >= limit:
        return NEVER
    make_change(t, s, a, b, since, until, delta)
    return delta


@hot
def improve_by_swaps(
    t: Tables, s: State, nurse: int, others: Ints, longest: int, moved: Ints
) -> None:
    """Make each swap of up to `longest` days with one of the others that lowers the cost."""
    days = s.grid.shape[1]
    for other in others:
        for first in range(days if other != nurse else 0):
            if s.grid[nurse, first] == s.grid[other, first]:
                continue
            for last in range(first, min(first + longest, days)):
                differs = s.grid[nurse, last] != s.grid[other, last]
                if differs and swap_if_below(t, s, nurse, other, first, last, 0) < 0:
                    moved[nurse] = moved[other] = 1


@hot
def fill_one(t: Tables, s: State, day: int, duties: Ints, nurses: Ints) -> bool:
    """Give one more of these single duties, where cover wants it, to whoever it costs least.

    She may be off, or working a shift that it can join. Ties go to the earlier in `nurses`.
    """
    lowest, taker, taken = 0, -1, -1
    for nurse in nurses:
        for duty in duties:
            if cover_gain(t.covers, s, nurse, day, duty) >= 0:
                continue
            joined = t.splits.joined[s.grid[nurse, day], duty]
            delta = price_cell(t, s, nurse, day, joined) if joined >= 0 else NEVER
            if delta < lowest and unpack(delta)[0] <= 0:
                lowest, taker, taken = delta, nurse, joined
    if taker >= 0:
        set_cell(t, s, taker, day, taken)
    return taker >= 0


@hot
def fill_day(t: Tables, s: State, day: int, duties: Ints, nurses: Ints) -> None:
    while fill_one(t, s, day, duties, nurses):
        pass

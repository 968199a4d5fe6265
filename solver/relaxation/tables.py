"""The arrays of the relaxation.

A *quota* is a convex cost on a sum that a single row does not settle: a slot's cover on a day, or
a counter too wide for the shortest path to carry. Its *load* is that sum under the current blend,
and its *price* is what one more unit of load costs.
"""

from typing import NamedTuple

from solver.search.jit import Floats, Ints


class Quotas(NamedTuple):
    of_slot: Ints
    """(days, slots) -1 where cover costs nothing."""
    of_counter: Ints
    """(counters,) -1 where the shortest path carries the counter."""
    per_amount: Floats
    """(counters,) The load that one unit of a counter's total makes."""
    kinks_of: Ints
    """(quotas + 1,) Each quota's range of kinks. The first and last are the ends of its range."""
    kinks: Floats
    """(kinks, 4) The load, the cost there, and the slopes before and after."""


class Paths(NamedTuple):
    """What the shortest path needs. Its costs are whole numbers, so that its bound is exact.

    It follows a nurse's first track, and carries some of her counters as the digits of one index.
    """

    arc_cost: Ints
    """(nodes * symbols,) Scaled."""
    cell_cost: Ints
    """(kinds, duties) Scaled."""
    stride: Ints
    """(counters,) What one unit adds to the index; 0 for a counter that is a quota."""
    ending_of: Ints
    """(nurses, 2) Where her endings start, and how many she has."""
    endings: Ints
    """(endings,) The scaled cost of her carried counters at each final index."""
    option: Ints
    """(duties,) Duties of one option have the same symbol and add the same to every counter."""
    symbols: int
    scale: float
    """Scaled units to a point of penalty."""
    ceiling: int
    """No scaled cost is above this, so that no path overflows."""


class Blend(NamedTuple):
    """Each nurse's pool of rows, and her share in each."""

    duties: Ints
    """(nurses, pool, days)"""
    share: Floats
    """(nurses, pool)"""
    cost: Floats
    """(nurses, pool) Without quotas or bias."""
    biased: Floats
    """(nurses, pool) With the bias."""
    idle: Ints
    """(nurses, pool) The sweeps since it last had a share."""
    size: Ints
    """(nurses,) The rows in use."""
    entries: Ints
    """(nurses, pool) How many quotas a row loads."""
    quota: Ints
    """(nurses, pool, width)"""
    amount: Floats
    """(nurses, pool, width)"""
    load: Floats
    """(quotas,)"""
    centre: Floats
    """(quotas,) The multipliers: the prices as they would be if every quota were met."""
    price: Floats
    """(quotas,)"""
    bias: Floats
    """(nurses, days, duties) Added to the costs while diving."""


class Scratch(NamedTuple):
    to_go: Ints
    """(most nodes * most endings,) The cheapest way to the end from each node and index."""
    points: Floats
    """(options,) The costs of the day being priced."""
    day_cost: Ints
    """(days, options) Scaled."""
    day_duty: Ints
    """(days, options) The cheapest duty of each option, or -1."""
    day_step: Ints
    """(days, options) What it adds to the index."""
    reach: Ints
    """(days + 1,) The highest index before each day."""
    row: Ints
    """(days,) The path that was found."""
    change: Floats
    """(quotas,) All zero between uses."""

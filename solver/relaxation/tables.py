"""The arrays of the relaxation.

A *linking constraint*, or link, is a convex cost on a sum that a single row does not settle: a
slot's cover on a day, or a counter too wide for the shortest path to carry. Its *load* is that sum
under the current shares, and its *dual* is what one more unit of load costs.
"""

from typing import NamedTuple

from solver.search.jit import Floats, Ints


class LinkingConstraints(NamedTuple):
    of_slot: Ints
    """(days, slots) -1 where cover costs nothing."""
    of_counter: Ints
    """(counters,) -1 where the shortest path carries the counter."""
    per_amount: Floats
    """(counters,) The load that one unit of a counter's total makes."""
    breakpoints_of: Ints
    """(links + 1,) Each link's range of breakpoints. The outer two bound its load."""
    breakpoints: Floats
    """(breakpoints, 4) The load, the cost there, and the slopes before and after."""


class Paths(NamedTuple):
    """What the shortest path needs. Its costs are whole numbers, so that its bound is exact.

    It follows a nurse's first automaton, and carries some counters as the digits of one index.
    """

    arc_cost: Ints
    """(nodes * symbols,) Scaled."""
    cell_cost: Ints
    """(kinds, duties) Scaled."""
    stride: Ints
    """(counters,) What one unit adds to the index; 0 for a counter that is a link."""
    ending_of: Ints
    """(nurses, 2) Where each nurse's endings start, and how many there are."""
    endings: Ints
    """(endings,) The scaled cost of the carried counters at each final index."""
    option: Ints
    """(duties,) Duties of one option have the same symbol and add the same to every counter."""
    symbols: int
    scale: float
    """Scaled units to a point of penalty."""
    ceiling: int
    """No scaled cost is above this, so that no path overflows."""


class ColumnPool(NamedTuple):
    """Each nurse's pool of rows, and the share of each row."""

    duties: Ints
    """(nurses, pool, days)"""
    share: Floats
    """(nurses, pool)"""
    cost: Floats
    """(nurses, pool) Without links or bias."""
    biased: Floats
    """(nurses, pool) With the bias."""
    idle: Ints
    """(nurses, pool) The sweeps since it last had a share."""
    size: Ints
    """(nurses,) The rows in use."""
    entries: Ints
    """(nurses, pool) How many links a row loads."""
    link: Ints
    """(nurses, pool, width)"""
    amount: Floats
    """(nurses, pool, width)"""
    load: Floats
    """(links,)"""
    multiplier: Floats
    """(links,) The duals as they would be if every link were met."""
    dual: Floats
    """(links,)"""
    bias: Floats
    """(nurses, days, duties) Added to the costs while diving."""


class Scratch(NamedTuple):
    cost_to_go: Ints
    """(most nodes * most endings,) The cheapest way to the end from each node and index."""
    points: Floats
    """(options,) The costs of the day being evaluated."""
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
    """(links,) All zero between uses."""

"""The arrays of the master problem.

A *linking constraint*, or link, is a convex cost on a sum that a single row does not settle: a
slot's cover on a day, or a pair of nurses. Its *load* is that sum under the current shares, and its
*dual* is what one more unit of load costs.
"""

from typing import NamedTuple

from solver.search.jit import Flags, Floats, Ints

PAIR_DAY, PAIR_SET, PAIR_LINK, PAIR_LOAD = range(4)


class Part(NamedTuple):
    """The cells of a roster that may change. The arrays number its nurses and days from 0."""

    grid: Ints
    """The whole roster."""
    nurses: Ints
    days: range

    @property
    def cells(self) -> tuple[Ints, slice]:
        return self.nurses, slice(self.days.start, self.days.stop)


class LinkingConstraints(NamedTuple):
    team: Ints
    """(nurses,)"""
    slots: Ints
    """(teams, duties, width) As in `Covers`."""
    of_slot: Ints
    """(days, slots) -1 where cover costs nothing."""
    pair_terms_of: Ints
    """(nurses + 1,) Each nurse's range of terms."""
    pair_terms: Ints
    """(terms, 4) A day, a set of duties, a link, and the load that those duties put on it."""
    sets: Flags
    """(sets, duties)"""
    breakpoints_of: Ints
    """(links + 1,) Each link's range of breakpoints. The outer two bound its load."""
    breakpoints: Floats
    """(breakpoints, 4) The load, the cost there, and the slopes before and after."""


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
    counter_prices: Floats
    """(counters, 5) See `new_prices`."""
    change: Floats
    """(links,) All zero between uses."""

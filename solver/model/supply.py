"""The most that one nurse can work of some shifts, under limits on counts and on stretches.

Many sets of shifts are judged at once, so each array's last axis has an entry for each set. Every
figure is an upper bound: a rule that cannot be taken in is left out.
"""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.primitives import Cell, Count, Primitive, Run, Term

Gains = NDArray[np.float64]
"""(days, duties, sets) What a duty on a day adds to each set; minus infinity where it is barred."""
Totals = NDArray[np.float64]
"""(sets,)"""
Bound = Callable[[Sequence[Primitive], Gains], Totals]
"""The most that a row can gain while it keeps these hard primitives."""

_MOST_PRICES = 16
_ROUNDING = 1e-6


def most_under_counts(primitives: Sequence[Primitive], gains: Gains) -> Totals:
    """A `Bound` from barred cells, and the limits that take most away without sharing a day."""
    gains = without_barred(primitives, gains)
    best = gains.max(axis=1)

    @functools.cache
    def within(term: Term, levels: tuple[int, ...]) -> Gains:
        """(levels, sets) The most that the term's days gain if it adds no more than each level."""
        fits = np.array([term.values_on(day) for day in term.days]) <= np.reshape(
            levels, (-1, 1, 1)
        )
        found: Gains = np.where(fits[..., None], gains[list(term.days)], -np.inf).max(2).sum(1)
        return found

    losses: list[list[tuple[int, Totals]]] = [[] for _day in best]
    for count in (primitive for primitive in primitives if isinstance(primitive, Count)):
        days = [day for term in count.terms for day in term.days]
        values = {term.values_on(day) for term in count.terms for day in term.days}
        levels = tuple(sorted(set().union(*values)))
        room = _room(count)
        if days and len(set(days)) == len(days) and room < levels[-1] * len(count.terms):
            most = _fill(np.array([within(term, levels) for term in count.terms]), levels, room)
            losses[max(days)].append((min(days), best[days].sum(axis=0) - most))
    lost = [np.zeros(best.shape[1])]
    for ending in losses:
        lost.append(np.max([lost[-1], *(lost[first] + loss for first, loss in ending)], axis=0))
    total: Totals = best.sum(axis=0) - lost[-1]
    return total


def most_under_run(run: Run, gains: Gains) -> Totals:
    """The most that a row gains if none of a run's stretches is too long."""
    best, readings, most = gains.max(axis=1), run.readings(), run.lengths.most or 0
    lost = {min(run.opening.length, most): np.zeros(best.shape[1])}
    """The least that is lost so far, by the length of the stretch that is under way."""
    for span in run.spans:
        outside = sum(
            np.delete(gains[day], list(readings[day].member - readings[day].neutral), 0).max(
                0, initial=-np.inf
            )
            for day in span
        )
        ended = np.min(list(lost.values()), axis=0) + best[list(span)].sum(axis=0) - outside
        lost = {length + 1: loss for length, loss in lost.items() if length < most} | {0: ended}
    total: Totals = best.sum(axis=0) - np.min(list(lost.values()), axis=0)
    return total


def without_barred(primitives: Sequence[Primitive], gains: Gains) -> Gains:
    """The gains with barred duties at -inf. A day with all barred, a conflict itself, is open."""
    barred = np.zeros(gains.shape[:2], np.bool_)
    for primitive in primitives:
        if isinstance(primitive, Cell):
            barred[list(primitive.days)] |= np.array(primitive.units) > 0
        elif isinstance(primitive, Count) and _room(primitive) == 0:
            for term in primitive.terms:
                for day in term.days:
                    barred[day] |= np.array(term.values_on(day)) > 0
    barred[barred.all(axis=1)] = False
    return np.where(barred[..., None], -np.inf, gains)


def _room(count: Count) -> float:
    """What the cells may add before the upper limit is broken."""
    limits = count.limits
    if limits.most is None:
        return np.inf
    slack = max(limits.grace, limits.unit - 1 if limits.round_down else 0)
    return limits.most + slack - count.carried


def _fill(gains: Gains, levels: Sequence[int], room: float) -> Totals:
    """A bound on what (terms, levels, sets) gain with a level each, whose sum is within `room`.

    At any price for a unit of room, each term's best net gain plus the price of all the room is
    such a bound. Where locks alone overrun the room, the limit is left out.
    """
    costs = np.reshape(levels, (-1, 1))
    most: Totals = gains.max(axis=1).sum(axis=0)
    if np.where(np.isfinite(gains[..., :1]), costs, np.inf).min(axis=1).sum() > room:
        return most
    ratios = gains[:, costs[:, 0] > 0] / costs[costs[:, 0] > 0]
    prices = np.unique(ratios[ratios > 0])
    for price in prices[:: 1 + len(prices) // _MOST_PRICES]:
        most = np.minimum(most, (gains - price * costs).max(axis=1).sum(axis=0) + price * room)
    whole: Totals = np.floor(most + _ROUNDING)
    return whole

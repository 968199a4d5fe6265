"""How a draft's own cells lower what it asks for, so that the past is no spare capacity."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from solver.scoring import Grid, Model


class Arrears(NamedTuple):
    unknown: tuple[int, ...] = ()
    """The past days of which nothing is known. They owe nothing and are not short."""
    behind: tuple[tuple[int, tuple[tuple[int, int], ...]], ...] = ()
    """The nurses who cannot catch up in this roster, each with their fixed days and duties."""


def unknown_days(
    model: Model, grid: Grid, today: int, published_as: Collection[int] | None
) -> tuple[int, ...]:
    """The past days on which nobody has a shift, of a roster that began before it was planned.

    `published_as` are the unknown days of its live version, if it has one: any other day that was
    published empty was a day off for all.
    """
    if today <= 0:
        return ()
    candidates = published_as
    if candidates is None:
        candidates = range(today) if today < model.period.length else ()
    empty = [day for day in candidates if not any(row[day] for row in grid)]
    if published_as is not None or len(empty) == today:
        return tuple(empty)
    # Beside days that were entered, an empty one without demand is a day on which the ward rests.
    return tuple(sorted(set(empty).intersection(_days_with_demand(model))))


def _days_with_demand(model: Model) -> Iterator[int]:
    return (slot.day for slot in model.slots if slot.wanted)

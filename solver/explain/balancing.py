"""Nurses' chosen rows against the demand, and the moves that would even them out."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.explain.rows import RowJudge
from solver.model.cover import Slot
from solver.model.model import Grid, Model

_NEAREST_DAYS = 5
"""How many of a nurse's spare shifts are tried in exchange for one that is short."""


class Move(NamedTuple):
    day: int
    duty: int
    instead_of: int | None
    """Another day, which becomes a day off in exchange."""


class Tally:
    """Counts rows for each row of demand. Nobody chooses a role, so whoever holds it counts."""

    def __init__(self, model: Model, grid: Grid) -> None:
        self.model, self.grid = model, grid
        self._slots: dict[int, list[tuple[Slot, int]]] = defaultdict(list)
        for slot in model.slots:
            if role := slot.demand.role:
                able = (n for n in slot.nurses if model.contexts[n].terms_on(slot.day).holds(role))
                demand = slot.demand.model_copy(update={"max": None})
                duties = model.duties.named(*slot.shifts)
                slot = slot._replace(nurses=frozenset(able), duties=duties, demand=demand)
            present = sum(grid[nurse][slot.day] in slot.duties for nurse in slot.nurses)
            self._slots[slot.day].append((slot, present))

    def misfit(self, nurse: int, day: int, duty: int) -> int:
        """How far the day would be from its least and most demand, if a nurse had this duty."""
        return sum(
            max((slot.demand.min or 0) - present, present - _most(slot), 0)
            for slot, present in self._with(nurse, day, duty)
        )

    def needs(self, nurse: int, day: int, duty: int) -> bool:
        """Whether a duty has too few of those whom the nurse would count among."""
        return any(
            present < (slot.demand.min or 0)
            for slot, present in self._slots[day]
            if nurse in slot.nurses and duty in slot.duties
        )

    def can_spare(self, nurse: int, day: int, duty: int) -> bool:
        """Whether a duty has more than it asks for, of every kind that the nurse would count as."""
        return {True} == {
            present > (slot.demand.preferred or slot.demand.min or 0)
            for slot, present in self._slots[day]
            if nurse in slot.nurses and duty in slot.duties
        }

    def is_short(self, day: int, shift: str) -> bool:
        slots = self._slots[day]
        return any(shift in s.shifts and present < (s.demand.min or 0) for s, present in slots)

    def helpful_moves(
        self, judge: RowJudge, duties: Sequence[int], movable: Collection[int]
    ) -> Iterator[Move]:
        """For each short duty, the nurse's best way to take it that breaks no must."""
        nurse, row = judge.nurse, self.grid[judge.nurse]
        spare = [day for day in movable if row[day] and self.can_spare(nurse, day, row[day])]
        broken = judge.cost(row).broken
        for day in sorted(movable):
            for duty in duties:
                if self.misfit(nurse, day, duty) >= self.misfit(nurse, day, row[day]):
                    continue
                near = sorted((d for d in spare if d != day), key=lambda other: abs(other - day))
                others = [None] if row[day] else [None, *near[:_NEAREST_DAYS]]
                moves = (Move(day, duty, other) for other in others)
                rows = {move: _moved(row, move) for move in moves}
                costs = {
                    m: judge.cost(own) for m, own in rows.items() if not judge.is_overworked(own)
                }
                best = min(costs, key=costs.__getitem__, default=None)
                if best and costs[best].broken <= broken:
                    yield best

    def _with(self, nurse: int, day: int, duty: int) -> Iterator[tuple[Slot, int]]:
        held = self.grid[nurse][day]
        for slot, present in self._slots[day]:
            gain = (duty in slot.duties) - (held in slot.duties)
            yield slot, present + gain * (nurse in slot.nurses)


def _most(slot: Slot) -> int:
    return len(slot.nurses) if slot.demand.max is None else slot.demand.max


def _moved(row: Sequence[int], move: Move) -> list[int]:
    return [
        move.duty if d == move.day else 0 if d == move.instead_of else own
        for d, own in enumerate(row)
    ]

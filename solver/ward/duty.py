"""What one person works in a day, and the text that a cell holds for it, such as "E/Lead+L"."""

import functools
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple


class DutyPart(NamedTuple):
    shift: str
    role: str | None = None

    def __str__(self) -> str:
        return f"{self.shift}/{self.role}" if self.role else self.shift


class Duty(tuple[DutyPart, ...]):
    """A day's shifts, each perhaps in a role. A day off has none. `str` gives the cell's text."""

    __slots__ = ()

    @staticmethod
    @functools.lru_cache(8192)
    def parse(cell: str) -> "Duty":
        """Read a cell's text. Whether the ward has such shifts is for `Duties` to say."""
        parts = (part.partition("/") for part in cell.split("+")) if cell else ()
        return Duty.of((shift.strip(), role.strip()) for shift, _slash, role in parts)

    @staticmethod
    def of(parts: Iterable[tuple[str, str | None]]) -> "Duty":
        """Make a duty from pairs of a shift and a role."""
        return Duty(DutyPart(shift, role or None) for shift, role in parts)

    def __str__(self) -> str:
        return "+".join(map(str, self))

    @property
    def shifts(self) -> tuple[str, ...]:
        return tuple(part.shift for part in self)

    @property
    def is_split(self) -> bool:
        return len(self) > 1

    def without(self, shifts: Container[str]) -> "Duty":
        return Duty(part for part in self if part.shift not in shifts)

    def without_roles(self) -> "Duty":
        return self.with_roles({})

    def with_roles(self, names: Mapping[str, str]) -> "Duty":
        """Give the roles other names. A role that `names` lacks is dropped."""
        return Duty.of((shift, names.get(role or "")) for shift, role in self)

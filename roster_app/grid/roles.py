"""The marks by which a cell shows who is in charge, or holds another role."""

from collections.abc import Container, Iterable

from solver.scoring import Model

_STAR = "★"


def role_marks(roles: Iterable[str], in_charge: Container[str]) -> dict[str, str]:
    """Mark being in charge with a star, and any other role with its shortest unique start."""
    names = sorted(set(roles))

    def mark(name: str) -> str:
        starts = (name[:length] for length in range(1, len(name)))
        unique = (s for s in starts if sum(other.startswith(s) for other in names) == 1)
        return next(unique, name)

    return {name: _STAR if name in in_charge else mark(name) for name in names}


def notable_roles(model: Model) -> set[str]:
    """The roles that set someone apart, unlike one in which a whole team works its shift."""
    if model.duties.per_day > 1:
        return set()
    roles = {slot.demand.role for slot in model.slots if slot.demand.role}
    return roles - {
        slot.demand.role
        for slot in model.slots
        if slot.wanted > 1 and model.duties.parts.keys().isdisjoint(slot.shifts)
    }

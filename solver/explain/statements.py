"""The hard demands of a model, one by one, in the units that a person would name or withdraw."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from solver.i18n import counted
from solver.model.cover import Slot
from solver.model.model import Model
from solver.primitives import Cell, Cover, Finding, Pair, Primitive
from solver.rules.base import Rule
from solver.ward.people import Lock, Pairing, Request


@dataclass(frozen=True, eq=False)
class Statement:
    """One lock, one day of leave, one shift's demand on one day, or one rule for one nurse."""

    kind: str
    nurses: tuple[int, ...]
    days: tuple[int, ...]
    text: str
    primitives: tuple[Primitive, ...] = ()

    @property
    def key(self) -> Hashable:
        """The same in another model of the same ward."""
        return self.kind, self.nurses, self.days, self.text


def statements_of(model: Model) -> list[Statement]:
    found = [_of_cover(model, cover) for cover in model.covers if cover.weighting.hard]
    for nurse in range(len(model.rows)):
        found += _of_nurse(model, nurse)
    pairs: dict[tuple[int, int, bool], list[Pair]] = defaultdict(list)
    for pair in (pair for pair in model.pairs if pair.weighting.hard):
        pairs[pair.nurse, pair.other, pair.together].append(pair)
    for (nurse, other, together), alike in pairs.items():
        relation = "works only with" if together else "never works with"
        text = f"{model.contexts[nurse].who} {relation} {model.contexts[other].who}"
        found.append(Statement("pair", (nurse, other), (), text, tuple(alike)))
    return found


def _of_cover(model: Model, cover: Cover) -> Statement:
    slot = cover.weighting.source
    assert isinstance(slot, Slot)
    demand, limits = slot.demand, cover.limits
    number = counted(limits.least or limits.most or 0, f"{demand.skill or ''} nurse".strip())
    role = f" as {demand.role}" if demand.role else ""
    when = f"{model.duties.describe_names([demand.shift])} on {model.period.describe([cover.day])}"
    text = f"{when} {'needs' if limits.least else 'takes at most'} {number}{role}"
    return Statement("demand", (), (cover.day,), text, (cover,))


def _of_nurse(model: Model, nurse: int) -> Iterator[Statement]:
    rules: dict[Rule, list[Primitive]] = defaultdict(list)
    for primitive in (primitive for primitive in model.rows[nurse] if primitive.weighting.hard):
        if isinstance(primitive.weighting.source, Rule):
            rules[primitive.weighting.source].append(primitive)
        elif isinstance(primitive, Cell):
            yield from (_of_day(model, nurse, primitive, day) for day in primitive.days)
    for rule, primitives in rules.items():
        yield Statement("rule", (nurse,), (), rule.describe(model.duties), tuple(primitives))


def _of_day(model: Model, nurse: int, cell: Cell, day: int) -> Statement:
    who, when = model.contexts[nurse].who, model.period.describe([day])
    match cell.weighting.source:
        case Lock():
            kind, text = (
                "lock",
                f"{who} is locked to {model.duties.describe(cell.units.index(0))} on {when}",
            )
        case Request():
            kind, text = "request", f"{cell.say(Finding((day,), 1, ()))} as a must"
        case Pairing():
            kind, text = "pair", f"{who} must keep apart from a colleague's night on {when}"
        case _:
            kind, text = "leave", f"{who} is on leave on {when}"
    return Statement(kind, (nurse,), (day,), text, (replace(cell, days=(day,)),))


def history_of(model: Model, nurse: int) -> Statement:
    """Her last days, back to the day before her last stretch began."""
    context = model.contexts[nurse]
    past, days = context.past, 1
    while days < min(len(past), 7) and not any(past[-days:]):
        days += 1
    while days < min(len(past), 7) and past[-days]:
        days += 1
    told = ", ".join(map(model.duties.describe, past[-days:]))
    text = f"{context.who} comes from {told} on {model.period.describe(range(-days, 0))}"
    return Statement("history", (nurse,), tuple(range(-days, 0)), text)

"""The hard demands of a model, one by one, in the units that a person would name or withdraw."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from solver.i18n import _, join_parts, ngettext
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
        names = {"nurse": model.contexts[nurse].who, "other": model.contexts[other].who}
        if together:
            text = _("%(nurse)s works only with %(other)s", **names)
        else:
            text = _("%(nurse)s never works with %(other)s", **names)
        found.append(Statement("pair", (nurse, other), (), text, tuple(alike)))
    return found


def _of_cover(model: Model, cover: Cover) -> Statement:
    slot = cover.weighting.source
    assert isinstance(slot, Slot)
    demand, limits = slot.demand, cover.limits
    describe = _describe_minimum if limits.least else _describe_maximum
    text = describe(
        limits.least or limits.most or 0,
        demand.skill,
        demand.role,
        shift=model.duties.describe_names([demand.shift]),
        date=model.period.date(cover.day),
    )
    return Statement("demand", (), (cover.day,), text, (cover,))


def _describe_minimum(count: int, skill: str | None, role: str | None, **place: object) -> str:
    if skill and role:
        return ngettext(
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurse as %(role)s",
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurses as %(role)s",
            count,
            **place,
            skill=skill,
            role=role,
        )
    if skill:
        return ngettext(
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurse",
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurses",
            count,
            **place,
            skill=skill,
        )
    if role:
        return ngettext(
            "%(shift)s on %(date)s needs %(count)s nurse as %(role)s",
            "%(shift)s on %(date)s needs %(count)s nurses as %(role)s",
            count,
            **place,
            role=role,
        )
    return ngettext(
        "%(shift)s on %(date)s needs %(count)s nurse",
        "%(shift)s on %(date)s needs %(count)s nurses",
        count,
        **place,
    )


def _describe_maximum(count: int, skill: str | None, role: str | None, **place: object) -> str:
    if skill and role:
        return ngettext(
            "%(shift)s on %(date)s takes at most %(count)s %(skill)s nurse as %(role)s",
            "%(shift)s on %(date)s takes at most %(count)s %(skill)s nurses as %(role)s",
            count,
            **place,
            skill=skill,
            role=role,
        )
    if skill:
        return ngettext(
            "%(shift)s on %(date)s takes at most %(count)s %(skill)s nurse",
            "%(shift)s on %(date)s takes at most %(count)s %(skill)s nurses",
            count,
            **place,
            skill=skill,
        )
    if role:
        return ngettext(
            "%(shift)s on %(date)s takes at most %(count)s nurse as %(role)s",
            "%(shift)s on %(date)s takes at most %(count)s nurses as %(role)s",
            count,
            **place,
            role=role,
        )
    return ngettext(
        "%(shift)s on %(date)s takes at most %(count)s nurse",
        "%(shift)s on %(date)s takes at most %(count)s nurses",
        count,
        **place,
    )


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
    place = {"nurse": model.contexts[nurse].who, "date": model.period.date(day)}
    match cell.weighting.source:
        case Lock():
            duty = model.duties.describe(cell.units.index(0))
            kind, text = (
                "lock",
                _("%(nurse)s is locked to %(duty)s on %(date)s", duty=duty, **place),
            )
        case Request():
            request = cell.say(Finding((day,), 1, ()))
            kind, text = "request", _("%(request)s as a must", request=request)
        case Pairing():
            kind = "pair"
            text = _("%(nurse)s must keep apart from a colleague's night on %(date)s", **place)
        case _:
            kind, text = "leave", _("%(nurse)s is on leave on %(date)s", **place)
    return Statement(kind, (nurse,), (day,), text, (replace(cell, days=(day,)),))


def history_of(model: Model, nurse: int) -> Statement:
    """A nurse's last days, back to the day before the last stretch began."""
    context = model.contexts[nurse]
    past, days = context.past, 1
    while days < min(len(past), 7) and not any(past[-days:]):
        days += 1
    while days < min(len(past), 7) and past[-days]:
        days += 1
    text = _(
        "%(nurse)s comes from %(duties)s on %(dates)s",
        nurse=context.who,
        duties=join_parts(map(model.duties.describe, past[-days:])),
        dates=model.period.describe(range(-days, 0)),
    )
    return Statement("history", (nurse,), tuple(range(-days, 0)), text)

"""The hard demands of a model, one by one, in the units that a person would name or withdraw."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from solver.i18n import _, format_list, join_parts, ngettext
from solver.model.cover import Slot, of_grade
from solver.model.model import Model
from solver.model.personal import AWAY, ELSEWHERE
from solver.primitives import Cell, Cover, Finding, Pair, Primitive
from solver.result import Member
from solver.rules.base import Rule
from solver.ward.people import Lock, Pairing, Request

_ORDER = ("history", "lock", "leave", "request", "demand", "pair", "rule")
_MOST_NAMES = 4
_MOST_LETTERS = 200
"""How long a listing within a sentence may be."""


@dataclass(frozen=True, eq=False)
class Statement:
    """A hard demand: a lock, a day of leave, a shift's demand on a day, or a rule for a nurse."""

    kind: str
    nurses: tuple[int, ...]
    days: tuple[int, ...]
    text: str
    primitives: tuple[Primitive, ...] = ()

    @property
    def key(self) -> Hashable:
        """An identity that is the same in another model of the same ward."""
        return self.kind, self.nurses, self.days, self.text


def statements_of(model: Model) -> list[Statement]:
    found = [statement_of_cover(model, cover) for cover in model.covers if cover.weighting.hard]
    for nurse in range(len(model.rows)):
        found += statements_of_nurse(model, nurse)
    pairs: dict[tuple[int, tuple[int, ...], bool], list[Pair]] = defaultdict(list)
    for pair in (pair for pair in model.pairs if pair.weighting.hard):
        pairs[pair.nurse, pair.others, pair.together].append(pair)
    for (nurse, others, together), alike in pairs.items():
        names = {
            "nurse": model.contexts[nurse].name,
            "other": format_list((model.contexts[other].name for other in others), "or"),
        }
        if together:
            text = _("%(nurse)s works only with %(other)s", **names)
        else:
            text = _("%(nurse)s never works with %(other)s", **names)
        found.append(Statement("pair", (nurse, *others), (), text, tuple(alike)))
    return found


def statement_of_cover(model: Model, cover: Cover) -> Statement:
    slot = cover.weighting.source
    if isinstance(slot, Rule):
        date = model.period.date(cover.day)
        text: str = _(
            "the rule “%(rule)s” on %(date)s", rule=slot.describe(model.duties), date=date
        )
        return Statement("demand", (), (cover.day,), text, (cover,))
    assert isinstance(slot, Slot)
    demand, limits = slot.demand, cover.limits
    describe = _describe_minimum if limits.least else _describe_maximum
    text = describe(
        limits.least or limits.most or 0,
        demand.skill,
        demand.role,
        shift=slot.label(model.duties),
        date=model.period.date(cover.day),
    )
    return Statement("demand", (), (cover.day,), of_grade(text, demand.grade), (cover,))


def _describe_minimum(count: int, skill: str | None, role: str | None, **place: object) -> str:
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


def statements_of_nurse(model: Model, nurse: int) -> Iterator[Statement]:
    rules: dict[Rule, list[Primitive]] = defaultdict(list)
    for primitive in (primitive for primitive in model.rows[nurse] if primitive.weighting.hard):
        if isinstance(primitive.weighting.source, Rule):
            rules[primitive.weighting.source].append(primitive)
        elif isinstance(primitive, Cell):
            yield from (_of_day(model, nurse, primitive, day) for day in primitive.days)
    for rule, primitives in rules.items():
        yield Statement("rule", (nurse,), (), rule.describe(model.duties), tuple(primitives))


def _of_day(model: Model, nurse: int, cell: Cell, day: int) -> Statement:
    place = {"nurse": model.contexts[nurse].name, "date": model.period.date(day)}
    match cell.weighting.source:
        case Lock():
            duty = model.duties.describe(cell.units.index(0))
            kind, text = (
                "lock",
                _("%(nurse)s is locked to %(duty)s on %(date)s", duty=duty, **place),
            )
        case Request():
            request = cell.sentence(Finding((day,), 1, ()))
            kind, text = "request", _("%(request)s as a must", request=request)
        case Pairing():
            kind = "pair"
            text = _("%(nurse)s must keep apart from a colleague's night on %(date)s", **place)
        case _ if cell.weighting is ELSEWHERE:
            kind, text = "leave", _("%(nurse)s works elsewhere on or next to %(date)s", **place)
        case _ if cell.weighting is AWAY:
            kind, text = "leave", _("%(nurse)s is away on %(date)s", **place)
        case _:
            kind, text = "leave", _("%(nurse)s is on leave on %(date)s", **place)
    return Statement(kind, (nurse,), (day,), text, (replace(cell, days=(day,)),))


def history_of(model: Model, nurse: int) -> Statement:
    """A nurse's last days, back to the day before the last stretch began."""
    context = model.contexts[nurse]
    history, days = context.history, 1
    while days < min(len(history), 7) and not any(history[-days:]):
        days += 1
    while days < min(len(history), 7) and history[-days]:
        days += 1
    text = _(
        "%(nurse)s comes from %(duties)s on %(dates)s",
        nurse=context.name,
        duties=join_parts(map(model.duties.describe, history[-days:])),
        dates=model.period.describe(range(-days, 0)),
    )
    return Statement("history", (nurse,), tuple(range(-days, 0)), text)


def as_members(model: Model, statements: Iterable[Statement]) -> tuple[Member, ...]:
    """The statements as members of a conflict, sorted by kind, and then by day and nurse."""
    return tuple(
        Member(
            kind=statement.kind,
            nurses=tuple(model.problem.nurses[nurse].id for nurse in statement.nurses),
            dates=tuple(map(model.period.date, statement.days)),
            text=statement.text,
        )
        for statement in sorted(statements, key=lambda s: (_ORDER.index(s.kind), s.days, s.nurses))
    )


def describe_rules(model: Model, statements: Iterable[Statement]) -> list[str]:
    """Each rule among them once, with the nurses whom it binds."""
    bound_by = defaultdict(list)
    for statement in sorted(statements, key=lambda statement: statement.nurses):
        if statement.kind == "rule":
            bound_by[statement.text].append(model.contexts[statement.nurses[0]].name)
    return [_rule_for(text, names) for text, names in bound_by.items()]


def _rule_for(rule: str, names: list[str]) -> str:
    if len(names) <= _MOST_NAMES:
        return _("the rule “%(rule)s” for %(nurses)s", rule=rule, nurses=format_list(names))
    return ngettext(
        "the rule “%(rule)s” for %(count)s nurse",
        "the rule “%(rule)s” for %(count)s nurses",
        len(names),
        rule=rule,
    )


def shortened(items: Sequence[str]) -> list[str]:
    """As many of the items as fit a line or two, and then how many more there are."""
    fitting = max(1, sum(length <= _MOST_LETTERS for length in accumulate(map(len, items))))
    if (others := len(items) - fitting) < 2:
        return list(items)
    more = ngettext("%(count)s more like these", "%(count)s more like these", others)
    return [*items[:fitting], more]

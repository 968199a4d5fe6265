"""Small changes that resolve a conflict. Each is checked on the conflict's own members."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from solver.explain.needs import slot_of
from solver.explain.places import shift_label
from solver.explain.statements import Statement
from solver.i18n import _, format_list, ngettext
from solver.model.cover import Slot
from solver.model.model import Model
from solver.primitives import Count, Cover
from solver.result import Fix, Gap
from solver.rules.workload import ShiftCount

_OF_A_KIND = 3
_MOST_LOWERED = 5

CanHold = Callable[[Sequence[Statement]], bool]


def find_fixes(
    model: Model, members: list[Statement], can_hold: CanHold, today: int
) -> Iterator[Fix]:
    """Fixes for a conflict, gentlest first: from releasing a lock to fewer nurses on a shift."""

    def works(replacements: dict[Statement, Statement | None]) -> bool:
        return can_hold([kept for member in members if (kept := replacements.get(member, member))])

    locks = (m for m in members if m.kind == "lock" and m.days[0] >= today and works({m: None}))
    for lock in islice(locks, _OF_A_KIND):
        context, day = model.contexts[lock.nurses[0]], lock.days[0]
        text = _(
            "Release the lock on %(nurse)s, %(date)s",
            nurse=context.name,
            date=model.period.date(day),
        )
        yield Fix("unlock", text, nurse=context.nurse.id, date=model.period.date(day))

    demands = [
        m
        for m in members
        if isinstance(cover := m.primitives[0], Cover)
        and cover.limits.least
        and isinstance(cover.weighting.source, Slot)
    ]
    daily = list({demand.days: demand for demand in demands}.values())
    for chosen in [*([demand] for demand in demands[:_OF_A_KIND]), *[daily] * (len(daily) > 1)]:
        if works({demand: _lowered(demand, 1) for demand in chosen}):
            shifts = format_list(_describe_shift(model, demand) for demand in chosen)
            yield Fix(
                "bank",
                _("Add a bank nurse on %(shifts)s", shifts=shifts),
                gaps=tuple(_gap(model, d, 1) for d in chosen),
            )
            break

    limits = ((m, more) for m in members if (more := _one_more(m)) and works({m: more[0]}))
    for member, (_raised, rule) in islice(limits, _OF_A_KIND):
        context = model.contexts[member.nurses[0]]
        text = _("Allow %(nurse)s one more shift in this roster", nurse=context.name)
        yield Fix("extra_shift", text, nurse=context.nurse.id, rule=rule)

    for demand in demands[:_OF_A_KIND]:
        needed = slot_of(demand.primitives[0]).demand.min or 0
        steps = range(1, min(needed, _MOST_LOWERED) + 1)
        if fewer := next((step for step in steps if works({demand: _lowered(demand, step)})), 0):
            text = ngettext(
                "Lower %(shift)s from %(needed)s to %(count)s nurse",
                "Lower %(shift)s from %(needed)s to %(count)s nurses",
                needed - fewer,
                shift=_describe_shift(model, demand),
                needed=needed,
            )
            yield Fix("lower_demand", text, gaps=(_gap(model, demand, fewer),))


def _gap(model: Model, statement: Statement, nurses: int) -> Gap:
    slot = slot_of(statement.primitives[0])
    return Gap(model.period.date(slot.day), slot.demand, nurses)


def _describe_shift(model: Model, statement: Statement) -> str:
    slot = slot_of(statement.primitives[0])
    name = shift_label(
        slot.label(model.duties), slot.demand.skill or slot.demand.role, slot.demand.grade
    )
    return _("%(shift)s on %(date)s", shift=name, date=model.period.date(slot.day))


def _lowered(demand: Statement, nurses: int) -> Statement:
    (cover,) = demand.primitives
    assert isinstance(cover, Cover)
    limits = replace(cover.limits, least=(cover.limits.least or 0) - nurses)
    return replace(demand, primitives=(replace(cover, limits=limits),))


def _one_more(member: Statement) -> tuple[Statement, ShiftCount] | None:
    """The statement with its most shifts raised by one, and a rule that says so."""
    count, rule = member.primitives[0], member.primitives[0].weighting.source
    if not (isinstance(count, Count) and isinstance(rule, ShiftCount) and rule.is_per_period):
        return None
    if count.limits.most is None:
        return None
    limits = replace(count.limits, most=count.limits.most + 1)
    least = limits.least and max(limits.least, 0)
    as_it_stands = {"least": least, "most": limits.most, "for_days": None, "pro_rata": False}
    return replace(member, primitives=(replace(count, limits=limits),)), rule.model_copy(
        update=as_it_stands
    )

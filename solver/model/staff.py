"""What each nurse is due to work and may work, as the rules other than fair shares have it."""

import functools
from collections.abc import Iterable, Sequence

from solver.primitives import Cell, Count, Pattern, RowPrimitive
from solver.rules.context import Context
from solver.rules.rotation import Rotation
from solver.rules.targets import TargetHours, TargetShifts
from solver.rules.workload import usual_shift_seconds
from solver.ward.duties import OFF, DutySet

_OFF_ONLY = frozenset({OFF})


class Staff:
    """What nurses are due and allowed to work, as lists by nurse, each made when first needed."""

    def __init__(self, contexts: Sequence[Context], rows: Iterable[Iterable[RowPrimitive]]) -> None:
        self.contexts, self.rows = contexts, list(map(tuple, rows))

    @functools.cached_property
    def planned(self) -> list[int | None]:
        """The seconds that the target asks for, where there is one."""
        return list(map(_planned_seconds, self.contexts))

    @functools.cached_property
    def allowed(self) -> list[list[DutySet]]:
        """The working duties that no hard rule bars, for each day."""
        rows = map(_allowed_duties, self.contexts, self.rows)
        return [[duties - _OFF_ONLY for duties in row] for row in rows]

    @functools.cached_property
    def likely(self) -> list[list[DutySet]]:
        """The allowed duties, less any without demand, or against a rotation or soft limit of 0.

        Being off is among them, unless the nurse is bound to one of the others on that day.
        """
        found = []
        for context, row in zip(self.contexts, self.rows, strict=True):
            allowed = _allowed_duties(context, row, firm_shoulds=True)
            if any(context.demanded):
                allowed = list(map(_among_wanted, allowed, context.demanded))
            found.append(allowed)
        return found


@functools.lru_cache(maxsize=1024)
def _among_wanted(allowed: DutySet, wanted: DutySet) -> DutySet:
    """The allowed duties that have demand. Any other is as good as a day off to the ward."""
    return allowed & wanted if allowed and allowed <= wanted else allowed & wanted | _OFF_ONLY


def target_rule(context: Context) -> TargetHours | TargetShifts | None:
    rules = () if context.is_visitor else context.rules
    return next((rule for rule in rules if isinstance(rule, TargetHours | TargetShifts)), None)


def _planned_seconds(context: Context) -> int | None:
    if (rule := target_rule(context)) is None:
        return None
    unit = usual_shift_seconds(context.duties) if isinstance(rule, TargetShifts) else 1
    return rule.target(context) * unit


def _allowed_duties(
    context: Context, row: Iterable[RowPrimitive], *, firm_shoulds: bool = False
) -> list[DutySet]:
    duties = context.ward_duties
    allowed = [duties.all] * context.period.length
    free_of: dict[tuple[int, ...], DutySet] = {}

    def bar(day: int, values: tuple[int, ...]) -> None:
        if values not in free_of:
            free_of[values] = frozenset(duty for duty in duties.all if not values[duty])
        allowed[day] &= free_of[values]

    for primitive in row:
        source = primitive.weighting.source
        is_firm = isinstance(source, Rotation) or getattr(source, "most", None) == 0
        if not (primitive.weighting.hard or (firm_shoulds and is_firm)):
            continue
        match primitive:
            case Cell() if not primitive.is_lock:
                for day in primitive.days:
                    bar(day, primitive.units)
            case Count() if _is_full(primitive):
                for term in primitive.terms:
                    for day in term.days:
                        bar(day, term.values_on(day))
            case Pattern(steps=[step]):
                for day in primitive.starts:
                    allowed[day] -= step
    # Rules that contradict each other are reported as such, and tell nothing here.
    return [own or _OFF_ONLY for own in allowed]


def _is_full(count: Count) -> bool:
    """Whether anything more would break it."""
    limits = count.limits
    is_exact = not (limits.grace or limits.round_down)
    return is_exact and limits.most is not None and limits.most <= count.carried

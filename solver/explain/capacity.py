"""Arithmetic that shows a shortage before any search.

Needs are counted low and supply high, so whatever it reports is a real shortage.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from solver.i18n import counted
from solver.model.cover import Slot
from solver.model.model import Model
from solver.primitives import Cell, Count
from solver.rules.workload import HOUR
from solver.ward.duties import DutySet

Place = tuple[int, int]


def shortages(model: Model, fixed: Mapping[Place, int] | None = None, since: int = 0) -> list[str]:
    """Sentences, for days from `since`.

    `fixed` gives duties that are locked besides the model's.
    """
    slots = [s for s in model.slots if s.demand.hard and s.demand.min and s.day >= since]
    supply = _Supply(model, fixed or {})
    by_day: dict[int, list[Slot]] = defaultdict(list)
    for slot in slots:
        by_day[slot.day].append(slot)
    skills = sorted({skill for slot in slots if (skill := slot.demand.skill or slot.demand.role)})
    found = [sentence for skill in (None, *skills) for sentence in supply.in_period(by_day, skill)]
    for day, on_day in by_day.items():
        whole_day = [s for skill in (None, *skills) for s in supply.on_day(day, on_day, skill)]
        found += whole_day or [sentence for slot in on_day for sentence in supply.in_slot(slot)]
    return found


class _Supply:
    def __init__(self, model: Model, fixed: Mapping[Place, int]) -> None:
        self.model, duties = model, model.duties
        free_of = cache(lambda units: frozenset(d for d in duties.all if not units[d]))
        self.allowed: dict[Place, DutySet] = {}
        for nurse, row in enumerate(model.rows):
            for cell in (p for p in row if isinstance(p, Cell) and p.weighting.hard):
                for day in cell.days:
                    self.allowed[nurse, day] = self._duties(nurse, day) & free_of(cell.units)
        self.allowed |= {place: frozenset({duty}) for place, duty in fixed.items()}
        parts = [len(duty) for duty in duties.items]
        self.most_shifts = cache(lambda allowed: max((parts[d] for d in allowed), default=0))
        self.most_seconds = cache(
            lambda allowed: max((duties.seconds[d] for d in allowed), default=0)
        )
        self.least_a_shift = cache(lambda values: min(values[d] / parts[d] for d in duties.working))

    def in_slot(self, slot: Slot) -> Iterator[str]:
        demand = slot.demand
        able = sum(not slot.duties.isdisjoint(self._duties(n, slot.day)) for n in slot.nurses)
        if able < (demand.min or 0):
            shift = self.model.duties.describe_names([demand.shift])
            needed = counted(demand.min or 0, f"{demand.skill or demand.role or ''} nurse".strip())
            yield f"{shift} on {self._date(slot.day)} needs {needed}; {_available(able)}"

    def on_day(self, day: int, slots: Sequence[Slot], skill: str | None) -> Iterator[str]:
        needed = sum(self._needs(slots, skill).values())
        able = sum(self.most_shifts(self._duties(nurse, day)) for nurse in self._holders(skill))
        if able < needed:
            noun = "nurse" if self.model.duties.per_day == 1 else "shift"
            yield (
                f"{self._date(day)} needs "
                f"{counted(needed, f'{skill or str()} {noun}'.strip())}; {_available(able)}"
            )

    def in_period(self, by_day: Mapping[int, Sequence[Slot]], skill: str | None) -> Iterator[str]:
        needs = [need for slots in by_day.values() for need in self._needs(slots, skill).items()]
        whose = f"the {skill} nurses" if skill else "the nurses"
        needed = sum(number for _, number in needs)
        able = sum(
            self._most(n, by_day, self.most_shifts, self.least_a_shift)
            for n in self._holders(skill)
        )
        if able < needed:
            yield f"The roster needs {counted(needed, 'shift')} of {whose}; they can work {able:g}."
            return
        duties = self.model.duties
        needed = sum(
            n * min(shift.paid_seconds for shift in duties.shifts_in(name)) for name, n in needs
        )

        def per_second(values: tuple[int, ...]) -> float:
            return float(values[1:] == duties.seconds[1:])

        able = sum(
            self._most(n, by_day, self.most_seconds, per_second) for n in self._holders(skill)
        )
        if able < needed:
            yield (
                f"The roster needs {counted(needed / HOUR, 'hour')} "
                f"of {whose}; they can work {round(able / HOUR, 2):g}."
            )

    def _most(
        self,
        nurse: int,
        days: Mapping[int, object],
        in_cell: Callable[[DutySet], int],
        rate: Callable[[tuple[int, ...]], float],
    ) -> int:
        """What her days allow, or less if a hard limit does; `rate` is what one unit adds to it."""
        most = sum(in_cell(self._duties(nurse, day)) for day in days)
        for count in self.model.rows[nurse]:
            if not (
                isinstance(count, Count) and count.weighting.hard and count.limits.most is not None
            ):
                continue
            limits = count.limits
            if len(count.terms) == self.model.period.length and (
                each := min(rate(t.values) for t in count.terms)
            ):
                room = (
                    count.limits.most
                    + limits.grace
                    + limits.round_down * limits.unit
                    - count.carried
                )
                most = min(most, int(max(room, 0) / each + 1e-9))
        return most

    def _needs(self, slots: Sequence[Slot], skill: str | None) -> dict[str, int]:
        asked = [s for s in slots if skill is None or skill in (s.demand.skill, s.demand.role)]
        needs = self.model.without_overlap((slot, slot.demand.min or 0) for slot in asked)
        return {name: number for (_, name), number in needs.items()}

    def _holders(self, skill: str | None) -> list[int]:
        """A role counts whoever is put in it, so everyone does where skills are not a must."""
        model = self.model
        return [
            index
            for index, nurse in enumerate(model.problem.nurses)
            if not nurse.supernumerary
            and (skill is None or nurse.holds(skill) or not self._must_have_skills(index))
        ]

    def _must_have_skills(self, nurse: int) -> bool:
        return any(
            rule.rule == "required_skills" and rule.hard for _, rule in self.model.rules[nurse]
        )

    def _duties(self, nurse: int, day: int) -> DutySet:
        return self.allowed.get((nurse, day), self.model.duties.all)

    def _date(self, day: int) -> str:
        return f"{self.model.period.date(day):%A} {self.model.period.describe([day])}"


def _available(number: int) -> str:
    return f"{number or 'none'} {'are' if number > 1 else 'is'} available."

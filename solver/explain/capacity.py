"""Arithmetic that shows a shortage before any search.

Needs are counted low and supply high, so whatever it reports is a real shortage.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from solver.explain.hours import Team, teams_of
from solver.i18n import _, format_date, ngettext
from solver.model.cover import Slot, of_grade
from solver.model.model import Model
from solver.primitives import Cell, Count
from solver.ward.duties import DutySet
from solver.ward.spec import HOUR

Place = tuple[int, int]


def shortages(model: Model, fixed: Mapping[Place, int] | None = None, since: int = 0) -> list[str]:
    """A sentence for each shortage on the days from `since`.

    `fixed` gives duties that are locked besides the model's.
    """
    slots = [s for s in model.slots if s.demand.hard and s.demand.min and s.day >= since]
    supply = _Supply(model, fixed or {})
    by_day: dict[int, list[Slot]] = defaultdict(list)
    for slot in slots:
        by_day[slot.day].append(slot)
    teams = teams_of(slots)
    found = [sentence for team in teams for sentence in supply.in_period(by_day, team)]
    for day, on_day in by_day.items():
        whole_day = [s for team in teams for s in supply.on_day(day, on_day, team)]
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
        paid = [duty for duty in duties.working if duties.seconds[duty]]
        self.least_a_second = cache(
            lambda values: min((values[d] / duties.seconds[d] for d in paid), default=0)
        )
        self.members = cache(self._members)

    def in_slot(self, slot: Slot) -> Iterator[str]:
        demand = slot.demand
        able = sum(not slot.duties.isdisjoint(self._duties(n, slot.day)) for n in slot.nurses)
        if able < (demand.min or 0):
            shift = slot.label(self.model.duties)
            date, skill = self._date(slot.day), demand.skill or demand.role
            yield _shortage(
                of_grade(_shift_needs(shift, date, demand.min or 0, skill), demand.grade), able
            )

    def on_day(self, day: int, slots: Sequence[Slot], team: Team) -> Iterator[str]:
        needed = sum(self._needs(team.slots(self.model, slots)).values())
        able = sum(self.most_shifts(self._duties(nurse, day)) for nurse in self.members(team))
        if able < needed:
            describe = _day_needs_nurses if self.model.duties.per_day == 1 else _day_needs_shifts
            yield _shortage(
                of_grade(describe(self._date(day), needed, team.skill), team.grade), able
            )

    def in_period(self, by_day: Mapping[int, Sequence[Slot]], team: Team) -> Iterator[str]:
        own = [team.slots(self.model, slots) for slots in by_day.values()]
        needed = sum(sum(self._needs(slots).values()) for slots in own)
        able = sum(
            self._most(n, by_day, self.most_shifts, self.least_a_shift) for n in self.members(team)
        )
        if able < needed:
            yield _for_grade(_roster_needs_shifts(needed, able, team.skill), team.grade)
            return
        needed = sum(map(self._seconds, own))
        able = sum(
            self._most(n, by_day, self.most_seconds, self.least_a_second)
            for n in self.members(team)
        )
        if able < needed:
            yield _for_grade(
                _roster_needs_hours(needed / HOUR, able / HOUR, team.skill), team.grade
            )

    def _seconds(self, slots: Sequence[Slot]) -> int:
        """The least paid time that meets one day's slots."""
        duties = self.model.duties
        by_shift = sum(
            number * min(shift.paid_seconds for shift in duties.shifts_in(name))
            for name, number in self._needs([slot for slot in slots if not slot.minutes]).items()
        )
        shortest = min(shift.paid_seconds for shift in duties.shifts.values())
        return max(by_shift, shortest * sum(self._needs(slots).values()))

    def _most(
        self,
        nurse: int,
        days: Mapping[int, object],
        in_cell: Callable[[DutySet], int],
        rate: Callable[[tuple[int, ...]], float],
    ) -> int:
        """What a nurse's days allow, or less under a hard limit, to which one unit adds `rate`."""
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
                most = min(most, int(max(room, 0) / each + 1e-6))
        return most

    def _needs(self, slots: Sequence[Slot]) -> dict[str, int]:
        needs = self.model.without_overlap((slot, slot.demand.min or 0) for slot in slots)
        return {name: number for (_day, name), number in needs.items()}

    def _members(self, team: Team) -> list[int]:
        """A team's members, and anyone if skills are no must: a role counts whoever is in it."""
        skilled = set(team.members(self.model))
        anyone = team.members(self.model, with_skill=False)
        return [nurse for nurse in anyone if nurse in skilled or not self._must_have_skills(nurse)]

    def _must_have_skills(self, nurse: int) -> bool:
        return any(
            rule.rule == "required_skills" and rule.hard and not rule.is_dated
            for _, rule in self.model.rules[nurse]
        )

    def _duties(self, nurse: int, day: int) -> DutySet:
        return self.allowed.get((nurse, day), self.model.duties.all)

    def _date(self, day: int) -> str:
        date = self.model.period.date(day)
        return _("%(weekday)s %(date)s", weekday=format_date(date, "EEEE"), date=date)


def _for_grade(shortage: str, grade: str | None) -> str:
    return (
        _("%(grade)s or above: %(shortage)s", grade=grade, shortage=shortage) if grade else shortage
    )


def _shortage(need: str, able: int) -> str:
    if not able:
        return _("%(need)s; none is available.", need=need)
    return ngettext(
        "%(need)s; %(count)s is available.", "%(need)s; %(count)s are available.", able, need=need
    )


def _shift_needs(shift: str, date: str, needed: int, skill: str | None) -> str:
    if skill:
        return ngettext(
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurse",
            "%(shift)s on %(date)s needs %(count)s %(skill)s nurses",
            needed,
            shift=shift,
            date=date,
            skill=skill,
        )
    return ngettext(
        "%(shift)s on %(date)s needs %(count)s nurse",
        "%(shift)s on %(date)s needs %(count)s nurses",
        needed,
        shift=shift,
        date=date,
    )


def _day_needs_nurses(date: str, needed: int, skill: str | None) -> str:
    if skill:
        return ngettext(
            "%(date)s needs %(count)s %(skill)s nurse",
            "%(date)s needs %(count)s %(skill)s nurses",
            needed,
            date=date,
            skill=skill,
        )
    return ngettext(
        "%(date)s needs %(count)s nurse", "%(date)s needs %(count)s nurses", needed, date=date
    )


def _day_needs_shifts(date: str, needed: int, skill: str | None) -> str:
    if skill:
        return ngettext(
            "%(date)s needs %(count)s %(skill)s shift",
            "%(date)s needs %(count)s %(skill)s shifts",
            needed,
            date=date,
            skill=skill,
        )
    return ngettext(
        "%(date)s needs %(count)s shift", "%(date)s needs %(count)s shifts", needed, date=date
    )


def _roster_needs_shifts(needed: int, able: int, skill: str | None) -> str:
    if skill:
        return ngettext(
            "The roster needs %(count)s shift of the %(skill)s nurses; they can work %(able)s.",
            "The roster needs %(count)s shifts of the %(skill)s nurses; they can work %(able)s.",
            needed,
            able=able,
            skill=skill,
        )
    return ngettext(
        "The roster needs %(count)s shift of the nurses; they can work %(able)s.",
        "The roster needs %(count)s shifts of the nurses; they can work %(able)s.",
        needed,
        able=able,
    )


def _roster_needs_hours(needed: float, able: float, skill: str | None) -> str:
    if skill:
        return ngettext(
            "The roster needs %(count)s hour of the %(skill)s nurses; they can work %(able)s.",
            "The roster needs %(count)s hours of the %(skill)s nurses; they can work %(able)s.",
            needed,
            able=able,
            skill=skill,
        )
    return ngettext(
        "The roster needs %(count)s hour of the nurses; they can work %(able)s.",
        "The roster needs %(count)s hours of the nurses; they can work %(able)s.",
        needed,
        able=able,
    )

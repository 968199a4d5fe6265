"""A roster's demand as places, each of which one person fills or leaves open.

Rows of demand overlap: "4 on the night, 2 of them nurses, 1 in charge" is four places, not seven.
Being in charge is a task of someone who fills one. Every count of cover comes from `Places`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from solver.i18n import _, format_date, join_parts, ngettext
from solver.model.cover import Slot, of_grade
from solver.model.model import Grid, Model
from solver.scoring.scorer import count_present, who_is_on


class OpenShift(NamedTuple):
    """Open places that are alike or, with nobody `missing`, a shift with nobody in charge."""

    day: int
    shift: str
    """The id of a shift or a group."""
    skill: str | None
    role: str | None
    missing: int
    grade: str | None = None
    """The lowest grade that will do."""
    more_skills: tuple[str, ...] = ()

    @property
    def skills(self) -> tuple[str, ...]:
        return (self.skill, *self.more_skills) if self.skill else ()

    def describe(self, model: Model) -> str:
        name = model.duties.describe_names([self.shift])
        date = format_date(model.period.date(self.day), "MMMEd")
        if not self.missing:
            return _("%(shift)s on %(date)s: nobody is in charge", shift=name, date=date)
        grade = self.grade and _("%(grade)s or above", grade=self.grade)
        role = _("able to take charge") if asks_for_charge(model, self) else self.role
        needs = [need for need in (grade, *self.skills, role) if need]
        return ngettext(
            "%(shift)s on %(date)s: %(count)s missing",
            "%(shift)s on %(date)s: %(count)s missing",
            self.missing,
            shift=shift_label(name, join_parts(needs) if needs else None, None),
            date=date,
        )


def shift_label(name: str, skill: str | None, grade: str | None) -> str:
    """A shift's name with whom it needs: "Night", or "Night (senior)"."""
    return of_grade(_("%(shift)s (%(skill)s)", shift=name, skill=skill) if skill else name, grade)


def is_task(model: Model, role: str | None, shifts: Iterable[str]) -> bool:
    """Whether a role is that of being in charge, on shifts that others work without a role."""
    return role in model.problem.in_charge and all(name in model.duties.parts for name in shifts)


def as_head_count(model: Model, task: Slot) -> Slot:
    """The demand that a task implies: it takes no extra person, but someone must be there."""
    demand = task.demand.model_copy(update={"role": None})
    return task._replace(demand=demand, duties=model.duties.named(*task.shifts))


@dataclass
class _Gap:
    """A row of demand that lacks someone."""

    slot: Slot
    missing: int
    role: str | None
    qualified: frozenset[int]

    @property
    def is_for_anyone(self) -> bool:
        return not (self.role or self.slot.demand.skill or self.slot.demand.grade)


@dataclass
class _Place:
    """What one further person must be, to count for all of `gaps`."""

    shifts: tuple[str, ...]
    qualified: frozenset[int]
    skills: tuple[str, ...] = ()
    role: str | None = None
    grade: str | None = None
    count: int = 0
    gaps: list[_Gap] = field(default_factory=list)


class Places:
    def __init__(self, model: Model, grid: Grid, *, musts_only: bool = False) -> None:
        """`grid` holds who is there. With `musts_only`, demand that is a should opens no place."""
        self.model, self.grid = model, grid
        self._on_duty = who_is_on(grid, model.period.days)
        self._slots: dict[int, list[Slot]] = defaultdict(list)
        for slot in model.slots:
            if slot.demand.min and (slot.demand.hard or not musts_only):
                self._slots[slot.day].append(slot)
        self._unmet: dict[int, list[OpenShift]] = {}

    def slots_on(self, day: int) -> list[Slot]:
        """The day's rows of demand that have a minimum."""
        return self._slots.get(day, [])

    def present(self, slot: Slot) -> int:
        return count_present(self._on_duty[slot.day], slot.nurses, slot.duties)

    def people(self, slots: Iterable[Slot]) -> set[int]:
        """The nurses who count for any of these rows of demand."""
        return {
            nurse
            for slot in slots
            for duty, there in self._on_duty[slot.day].items()
            if duty in slot.duties
            for nurse in there & slot.nurses
        }

    def open_shifts(self, since: int = 0) -> list[OpenShift]:
        return [shift for shift in self.unmet(since) if shift.missing]

    def unmet(self, since: int = 0) -> list[OpenShift]:
        """The shifts without anyone in charge and the open places, day by day."""
        return [s for day in self.model.period.days[max(since, 0) :] for s in self.unmet_on(day)]

    def unmet_on(self, day: int) -> list[OpenShift]:
        if day not in self._unmet:
            self._unmet[day] = self._find_unmet(day)
        return self._unmet[day]

    def missing(self, day: int) -> int:
        return sum(shift.missing for shift in self.unmet_on(day))

    def needed(self, day: int) -> int:
        """How many places the day has."""
        return max(self._with_nobody.missing(day), self.missing(day))

    def needed_for(self, day: int, shift: str) -> int:
        """How many of the day's places are on one shift."""
        return sum(s.missing for s in self.all_on(day) if s.shift == shift)

    def all_on(self, day: int) -> list[OpenShift]:
        """The day's places, as they would be open with nobody rostered."""
        return [shift for shift in self._with_nobody.unmet_on(day) if shift.missing]

    def on_duty(self, day: int) -> int:
        """How many work the shifts that have demand on any day, without the supernumerary."""
        return sum(
            len(self._asked.intersection(self.model.duties.duty(duty).shifts))
            for duty, there in self._on_duty[day].items()
            if duty
            for nurse in there
            if not self.model.contexts[nurse].terms_on(day).supernumerary
        )

    def in_charge(self, day: int, shift: str) -> list[int]:
        """Who works a shift in that role or, where demand asks for it as a skill, alone has it."""
        names, contexts = self.model.problem.in_charge, self.model.contexts
        named = [
            nurse
            for duty, there in self._on_duty[day].items()
            if any(p.shift == shift and p.role in names for p in self.model.duties.duty(duty))
            for nurse in sorted(there)
            if not contexts[nurse].terms_on(day).supernumerary
        ]
        slots = (s for s in self.slots_on(day) if shift in s.shifts and s.demand.skill in names)
        holders = [
            n
            for n in self.people(slots)
            if shift in self.model.duties.duty(self.grid[n][day]).shifts
        ]
        return named or (holders if len(holders) == 1 else [])

    def indispensable(self, day: int) -> set[int]:
        """The nurses who count for some demand that has nobody to spare."""
        slots = self.slots_on(day)
        return self.people(slot for slot in slots if self.present(slot) <= (slot.demand.min or 0))

    @cached_property
    def _asked(self) -> set[str]:
        return {name for slots in self._slots.values() for slot in slots for name in slot.shifts}

    @cached_property
    def _with_nobody(self) -> "Places":
        empty = Places(self.model, [[0] * len(row) for row in self.grid])
        empty._slots = self._slots
        return empty

    def _find_unmet(self, day: int) -> list[OpenShift]:
        gaps, tasks = [], []
        for slot in self.slots_on(day):
            least, role = slot.demand.min or 0, slot.demand.role
            if self.present(slot) >= least:
                continue
            if is_task(self.model, role, slot.shifts):
                tasks.append(slot)
                slot, role = as_head_count(self.model, slot), None
            if (missing := least - self.present(slot)) > 0:
                gaps.append(_Gap(slot, missing, role, self._holders(slot, role)))
        places = list(self._places(day, sorted(gaps, key=self._breadth)))
        found = dict.fromkeys(filter(None, [self._assign_task(slot, places) for slot in tasks]))
        counts: Counter[OpenShift] = Counter()
        for place in places:
            skill, *more = place.skills or (None,)
            alike = OpenShift(day, self._shift_of(place), skill, place.role, 0, place.grade)
            counts[alike._replace(more_skills=tuple(map(str, more)))] += place.count
        order = [*self.model.duties.shifts, *(slot.target for slot in self.slots_on(day))]
        unmet = [*found, *(shift._replace(missing=n) for shift, n in counts.items() if n)]
        return sorted(unmet, key=lambda shift: order.index(shift.shift))

    def _holders(self, slot: Slot, role: str | None) -> frozenset[int]:
        """The nurses who would count for a row of demand, if they worked it in this role."""
        if role is None:
            return slot.nurses
        contexts = self.model.contexts
        return frozenset(n for n in slot.nurses if contexts[n].terms_on(slot.day).holds(role))

    def _breadth(self, gap: _Gap) -> tuple[object, ...]:
        slot, grade = gap.slot, gap.slot.demand.grade
        rank = self.model.problem.grades.index(grade) if grade else -1
        whom = not gap.role, len(gap.qualified), not slot.demand.skill, -rank
        return *whom, slot.minutes or (), len(slot.shifts)

    def _places(self, day: int, gaps: Sequence[_Gap]) -> Iterator[_Place]:
        """Close the gaps with few people. Whoever fills a particular one counts for wider ones.

        A place asks for several skills only if the ward has someone left who has them all.
        """
        taken: set[int] = set()
        for gap in gaps:
            while gap.missing > 0:
                place = self._widened(_Place(gap.slot.shifts, gap.qualified), gap)
                place.count = gap.missing
                others = [other for other in gaps if other is not gap and other.missing > 0]
                is_combined = False
                for other in others:
                    if self._can_join(place, other) and self._is_implied(place, other):
                        place = self._widened(place, other)
                    elif self._can_join(place, other) and (over := self._excess(place, others)):
                        wider = self._widened(place, other)
                        if able := self._off_duty(day, wider) - taken:
                            place = replace(wider, count=min(wider.count, over, len(able)))
                            is_combined = True
                if is_combined:
                    taken.update(sorted(self._off_duty(day, place) - taken)[: place.count])
                for met in place.gaps:
                    met.missing -= place.count
                yield place

    def _can_join(self, place: _Place, gap: _Gap) -> bool:
        has_two_roles = place.role and gap.role and place.role != gap.role
        return not has_two_roles and not set(place.shifts).isdisjoint(gap.slot.shifts)

    def _is_implied(self, place: _Place, gap: _Gap) -> bool:
        """Whether everyone who could fill the place would count for the gap anyway."""
        demand = gap.slot.demand
        by_demand = demand.skill in (None, place.role, *place.skills)
        by_demand &= self.model.problem.is_at_least(place.grade, demand.grade)
        by_people = frozenset() < place.qualified <= gap.qualified
        is_particular = bool(place.skills or place.role or place.grade)
        return gap.role in (None, place.role) and (by_demand or (is_particular and by_people))

    def _excess(self, place: _Place, others: Sequence[_Gap]) -> int:
        """How many more people the particular gaps would take, apart, than the total lacks."""
        joining = [gap for gap in others if self._can_join(place, gap)]
        own = place.gaps[0].missing
        apart = own + sum(
            max(gap.missing - own, 0) if self._is_implied(place, gap) else gap.missing
            for gap in joining
            if not gap.is_for_anyone
        )
        return max(apart - min((gap.missing for gap in joining if gap.is_for_anyone), default=0), 0)

    def _widened(self, place: _Place, gap: _Gap) -> _Place:
        demand, role = gap.slot.demand, place.role or gap.role
        is_higher = not self.model.problem.is_at_least(place.grade, demand.grade)
        skills = (skill for skill in (*place.skills, demand.skill) if skill and skill != role)
        return _Place(
            shifts=tuple(name for name in place.shifts if name in gap.slot.shifts),
            qualified=place.qualified & gap.qualified,
            skills=tuple(dict.fromkeys(skills)),
            role=role,
            grade=demand.grade if is_higher else place.grade,
            count=min(place.count, gap.missing),
            gaps=[*place.gaps, gap],
        )

    def _off_duty(self, day: int, place: _Place) -> frozenset[int]:
        """The nurses who qualify for a place, and do not work its shift already."""
        working = self.model.duties.named(*place.shifts)
        return frozenset(n for n in place.qualified if self.grid[n][day] not in working)

    def _shift_of(self, place: _Place) -> str:
        """The shift or group that its demand names, or else the shortest shift that will do."""
        for slot in (gap.slot for gap in place.gaps):
            if not slot.minutes and slot.shifts == place.shifts:
                return slot.target
        return min(place.shifts, key=lambda name: self.model.duties.shifts[name].paid_seconds)

    def _assign_task(self, slot: Slot, places: list[_Place]) -> OpenShift | None:
        """Leave being in charge to someone on the shift who can, or else to an open place."""
        duties, role = self.model.duties, slot.demand.role
        holders = self._holders(slot, role)
        worked = {
            part.shift
            for nurse in holders
            for part in duties.duty(self.grid[nurse][slot.day])
            if part.shift in slot.shifts and not part.role
        }
        fitting = [
            place for place in places if self._shift_of(place) in (slot.target, *slot.shifts)
        ]
        if not worked and any(place.role == role for place in fitting):
            return None
        for place in () if worked else fitting:
            if not place.role and place.count and (place.qualified & holders or not place.skills):
                place.count -= 1
                skills = tuple(skill for skill in place.skills if skill != role)
                places.insert(0, replace(place, role=role, skills=skills, count=1))
                return None
        longest = max(sorted(worked or slot.shifts), key=lambda s: duties.shifts[s].paid_seconds)
        shift = longest if slot.minutes else slot.target
        return OpenShift(slot.day, shift, None, role, 0, slot.demand.grade)


def stands_in(model: Model, grade: str | None, place: OpenShift) -> bool:
    """Whether a grade is one that the shift has places of its own for, above this place's."""
    is_at_least, shifts = model.problem.is_at_least, model.duties.shifts_in(place.shift)
    return any(
        is_at_least(grade, demand.grade) and not is_at_least(place.grade, demand.grade)
        for demand in model.problem.demand
        if demand.grade and demand.min and not (demand.skill or demand.role)
        if any(map(demand.is_about, shifts))
    )


def unmet_musts(model: Model, grid: Grid) -> list[OpenShift]:
    """The open places and the shifts with nobody in charge that make a roster illegal."""
    return Places(model, grid, musts_only=True).unmet()


def asks_for_charge(model: Model, place: OpenShift) -> bool:
    """Whether the role of a place is the task of being in charge, on this ward's terms."""
    shifts = model.duties.shifts
    named = (s.id for s in shifts.values() if place.shift in (s.id, s.group))
    return is_task(model, place.role, named)

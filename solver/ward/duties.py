"""Everything that a cell can hold, numbered.

A duty is usually one shift, perhaps with the role it is worked in. On a ward with split duties it
is several shifts that do not overlap. Duty 0 is a day off.
"""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from solver.errors import InputError
from solver.i18n import _, format_list, ngettext, pgettext, unknown
from solver.ward.duty import Duty, DutyPart
from solver.ward.shift import Shift, ShiftElsewhere
from solver.ward.spec import DAY_MINUTES, OFF_WORD, WORK_WORD

OFF = 0
MAX_DUTIES = 4000

DutySet = frozenset[int]


class Part(NamedTuple):
    shift: Shift
    role: str | None

    @property
    def is_elsewhere(self) -> bool:
        return isinstance(self.shift, ShiftElsewhere)

    @property
    def code(self) -> str:
        if isinstance(self.shift, ShiftElsewhere):
            return f"|{self.shift.number}"
        return str(DutyPart(self.shift.id, self.role))

    @property
    def label(self) -> str:
        if self.is_elsewhere:
            return _("a shift elsewhere")
        if self.role:
            return _("%(shift)s as %(role)s", shift=self.shift.label, role=self.role)
        return self.shift.label


Parts = tuple[Part, ...]


class Duties:
    """The duties of one ward, and sets of them."""

    def __init__(
        self, shifts: Sequence[Shift], roles: Mapping[str, Sequence[str | None]], per_day: int
    ) -> None:
        """`roles` gives the roles in which each shift is worked; None is no role."""
        self.shifts = {shift.id: shift for shift in shifts}
        self.second_halves = {shift.continues_as for shift in shifts if shift.continues_as}
        self.per_day = per_day
        parts = [Part(shift, role) for shift in shifts for role in roles[shift.id]]
        self.parts = {part.code: part for part in parts}
        self.items: list[Parts] = []
        for duty in _combine(parts, per_day):
            self.items.append(duty)
            if len(self.items) > MAX_DUTIES:
                raise InputError(
                    _(
                        "shifts and roles combine into more than %(limit)s different duties, "
                        "which is the limit; allow fewer shifts a day or use fewer roles",
                        limit=MAX_DUTIES,
                    )
                )
        self._index()

    def extended(self, duties: Iterable[Parts]) -> Self:
        """A copy with more duties, which hold shifts elsewhere and are numbered after the rest."""
        more = copy.copy(self)
        more.items = [*self.items, *duties]
        more._index()
        return more

    def _index(self) -> None:
        self._all_parts = {part.code: part for duty in self.items for part in duty}
        self._part_codes = [[part.code for part in duty] for duty in self.items]
        self.codes = list(map("+".join, self._part_codes))
        self.numbers = {code: number for number, code in enumerate(self.codes)}
        self.all = frozenset(range(len(self.items)))
        self.off = frozenset({OFF})
        self.working = self.all - self.off
        self.on_call = self.working - self.where(lambda part: not part.shift.on_call)
        """The duties that are nothing but being on call."""
        self.overnight = self.where(
            lambda part: part.shift.closes > DAY_MINUTES or bool(part.shift.continues_as)
        )
        """The duties that run into the next day."""
        self.nights = self.where(lambda part: part.shift.is_night)
        self.seconds = tuple(sum(part.shift.paid_seconds for part in duty) for duty in self.items)
        self._overlapping: dict[tuple[int, int, bool], DutySet] = {}
        self._flags: dict[DutySet, tuple[int, ...]] = {}
        self._named: dict[str, DutySet] = {OFF_WORD: self.off, WORK_WORD: self.working}

    def __len__(self) -> int:
        return len(self.items)

    def where(self, test: Callable[[Part], bool]) -> DutySet:
        """The duties with at least one part that passes the test."""
        codes = {code for code, part in self._all_parts.items() if test(part)}
        return frozenset(
            number for number, own in enumerate(self._part_codes) if not codes.isdisjoint(own)
        )

    def overlapping(self, opens: int, closes: int, *, on_call: bool = True) -> DutySet:
        """The duties that take up some of this time, in minutes from their own day's midnight."""
        key = opens, closes, on_call
        if key not in self._overlapping:
            self._overlapping[key] = self.where(
                lambda part: (
                    part.shift.opens < closes
                    and opens < part.shift.closes
                    and (on_call or not part.shift.on_call)
                )
            )
        return self._overlapping[key]

    def around(self, opens: int, closes: int, *, on_call: bool = True) -> dict[int, DutySet]:
        """The duties that overlap this time, for the day before, the day itself and the next."""
        return {
            offset: self.overlapping(
                opens - offset * DAY_MINUTES, closes - offset * DAY_MINUTES, on_call=on_call
            )
            for offset in (-1, 0, 1)
        }

    def shifts_in(self, name: str) -> list[Shift]:
        """The shift with this id, or the members of this group."""
        if name in self.shifts:
            return [self.shifts[name]]
        if members := [shift for shift in self.shifts.values() if shift.group == name]:
            return members
        raise InputError(unknown("shift", name, self.shifts))

    def named(self, *names: str) -> DutySet:
        """The duties that hold any of these: a shift, a group, "off" or "work"."""
        key = "|".join(names)
        if key not in self._named:
            if len(names) == 1:
                ids = {shift.id for shift in self.shifts_in(key)}
                self._named[key] = self.where(lambda part: part.shift.id in ids)
            else:
                self._named[key] = frozenset().union(*map(self.named, names))
        return self._named[key]

    def flags(self, duties: DutySet) -> tuple[int, ...]:
        """A flag for each duty: 1 if it is in the set."""
        if duties not in self._flags:
            self._flags[duties] = tuple(int(number in duties) for number in range(len(self.items)))
        return self._flags[duties]

    def number(self, cell: str) -> int:
        """The duty that a cell's text stands for."""
        if cell in self.numbers:
            return self.numbers[cell]
        parts = list(map(self._part, Duty.parse(cell)))
        if (number := self.combined(parts)) is None:
            raise self._cannot_combine(cell, len(parts))
        return number

    def combined(self, parts: Iterable[Part]) -> int | None:
        """The duty that these parts make together, or None if nobody can work them in one day."""
        in_order = sorted(parts, key=lambda part: part.shift.opens)
        return self.numbers.get("+".join(part.code for part in in_order))

    def duty(self, number: int) -> Duty:
        return Duty.parse(self.codes[number])

    def matching(self, cell: str) -> DutySet:
        """The duties that a cell can mean, where a shift without a role may be worked in any."""
        if cell not in self.numbers and (duty := Duty.parse(cell)) == duty.without_roles():
            ids = sorted(duty.shifts)
            if found := frozenset(
                number
                for number, parts in enumerate(self.items)
                if sorted(part.shift.id for part in parts) == ids
            ):
                return found
            if len(ids) > 1 and set(ids) <= set(self.shifts):
                raise self._cannot_combine(cell, len(ids))
        return frozenset({self.number(cell)})

    def describe(self, number: int) -> str:
        """A duty in words: "Night", "Early as Nurse", "off"."""
        if number == OFF:
            return pgettext("a day without a shift", "off")
        return format_list(part.label for part in self.items[number])

    def describe_names(self, names: Iterable[str]) -> str:
        """Shifts and groups in words: "Morning or Evening"."""
        words = {OFF_WORD: self.describe(OFF), WORK_WORD: pgettext("a day with any shift", "work")}
        labels = (self.shifts[n].label if n in self.shifts else words.get(n, n) for n in names)
        return format_list(labels, "or")

    def _cannot_combine(self, cell: str, shifts: int) -> InputError:
        if shifts > self.per_day:
            return InputError(
                ngettext(
                    "%(cell)s has %(count)s shift; this ward allows %(limit)s",
                    "%(cell)s has %(count)s shifts; this ward allows %(limit)s",
                    shifts,
                    cell=repr(cell),
                    limit=self.per_day,
                )
            )
        return InputError(_("the shifts in %(cell)s overlap", cell=repr(cell)))

    def _part(self, written: DutyPart) -> Part:
        if (shift := written.shift) not in self.shifts:
            raise InputError(unknown("shift", shift, self.shifts))
        if part := self.parts.get(str(written)):
            return part
        forms = (code for code, part in self.parts.items() if part.shift.id == shift)
        raise InputError(
            _(
                "%(cell)s is not worked on this ward; write %(forms)s",
                cell=repr(str(written)),
                forms=format_list(forms, "or"),
            )
        )


def _combine(parts: Sequence[Part], per_day: int) -> Iterator[Parts]:
    """Every duty of up to `per_day` parts, shortest first, each in order of time."""
    yield ()
    shorter: list[Parts] = [()]
    for _size in range(per_day):
        longer = []
        for duty in shorter:
            for part in parts:
                if not duty or part.shift.opens >= duty[-1].shift.closes:
                    longer.append((*duty, part))
                    yield longer[-1]
        shorter = longer

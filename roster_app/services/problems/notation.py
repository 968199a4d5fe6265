"""The ways in which a ward's duties are written, and the engine's number for each.

Cells are stored with the keys of shifts and roles, published with the keys of shifts and the names
of roles, and typed with letters.
"""

from collections.abc import Iterable, Mapping, Sequence

from roster_app.i18n import _
from roster_app.models import ShiftType, Skill
from solver.i18n import format_list
from solver.problem import Duty, InputError
from solver.scoring import Model

_OFF_WORDS = {"", "-", "·", "/", "o", "off"}


class Notation:
    def __init__(self, model: Model, shifts: Iterable[ShiftType], skills: Sequence[Skill]) -> None:
        self.model, self.shifts = model, {shift.key: shift for shift in shifts}
        self._role_names = {skill.key: skill.name for skill in skills}
        self._role_keys = {name: skill.key for skill in skills for name in skill.former_names}
        self._role_keys |= {name: key for key, name in self._role_names.items()}

    def stored_duty(self, nurse: int, cell: str) -> int:
        """The duty that a stored cell stands for today, when roles may have come or gone.

        Raises `InputError` if its shifts are gone, or can no longer be worked in one day.
        """
        numbers = self.model.duties.numbers
        if cell in self.shifts and cell in numbers:
            return numbers[cell]
        number = numbers.get(self.with_role_names(cell))
        if number is None:
            return self._with_held_roles(nurse, Duty.parse(cell).without_roles())
        return number

    def shown_duty(self, nurse: int, cell: str) -> int:
        """The duty of a stored cell or, if it can no longer be worked, of what is left of it."""
        try:
            return self.stored_duty(nurse, cell)
        except InputError:
            left = fit(Duty.parse(cell), self.shifts, self.model.duties.per_day)
            return self.stored_duty(nurse, str(left))

    def stored_cell(self, duty: int) -> str:
        return self.with_role_keys(self.model.duties.duty(duty))

    def with_role_names(self, cell: str) -> str:
        """A stored cell as the engine and the snapshots write it."""
        return str(Duty.parse(cell).with_roles(self._role_names))

    def with_role_keys(self, duty: Duty) -> str:
        """A published duty as it is stored. Its roles may have been renamed since."""
        return str(duty.with_roles(self._role_keys))

    def typed_duty(self, nurse: int, text: str) -> int:
        """The duty that a person means by letters such as "m" or "R2/ward+D1"."""
        by_letter = {shift.letter.casefold(): key for key, shift in self.shifts.items()}
        text = text.strip()
        if text.casefold() not in by_letter and text.casefold() in _OFF_WORDS:
            return 0
        typed = Duty.parse(text)
        for letter in (letter for letter in typed.shifts if letter.casefold() not in by_letter):
            raise InputError(
                _(
                    "“%(letter)s” is not a shift; the shifts are %(letters)s",
                    letter=letter[:20],
                    letters=format_list(shift.letter for shift in self.shifts.values()),
                )
            )
        duty = Duty.of((by_letter[letter.casefold()], role) for letter, role in typed)
        return self._with_held_roles(nurse, duty)

    def lettered(self, duty: Duty) -> Duty:
        """A duty with letters for its shifts, without any shift that the ward no longer has."""
        return Duty.of((self.shifts[key].letter, role) for key, role in duty if key in self.shifts)

    def letters(self, duty: int, *, roles: bool = False) -> str:
        lettered = self.lettered(self.model.duties.duty(duty))
        return str(lettered if roles else lettered.without_roles())

    def colour(self, duty: int) -> str:
        return self.shifts[self.model.duties.items[duty][0].shift.id].colour if duty else "off"

    def roles_lacked(self, nurse: int, duty: int, day: int = 0) -> int:
        holds = self.model.contexts[nurse].terms_on(day).holds
        return sum(bool(role and not holds(role)) for _, role in self.model.duties.items[duty])

    def _with_held_roles(self, nurse: int, duty: Duty) -> int:
        options = self.model.duties.matching(str(duty))
        return min(options, key=lambda option: (self.roles_lacked(nurse, option), option))


def fit(duty: Duty, shifts: Mapping[str, ShiftType], most_shifts: int) -> Duty:
    """The latest of a duty's shifts that can still be worked in one day, without roles."""
    kept: list[ShiftType] = []
    known = (shifts[key] for key in duty.shifts if key in shifts)
    for shift in sorted(known, key=lambda shift: shift.start, reverse=True):
        if not kept or (len(kept) < most_shifts and shift.start < shift.end <= kept[0].start):
            kept.insert(0, shift)
    return Duty.of((shift.key, None) for shift in kept)

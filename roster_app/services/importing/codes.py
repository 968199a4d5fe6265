"""What a sheet's codes mean on this ward. Those that it does not know are asked about."""

import re
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import LeaveKind, ShiftType, Ward
from roster_app.services.importing.prompts import LEAVE_OUT, Prompts, Topic
from roster_app.spreadsheets import words
from roster_app.spreadsheets.times import times_of
from roster_app.spreadsheets.words import plain
from solver.problem import Duty

_DAY_OFF = {"day off", "rest", "rest day", "free", "request off", "requested off", "not to work"}
_WANTS = re.compile(r"(request |wants? )?(on|work|to work|want|prefer|yes)\b ?(.*)")
_WANTS_NOT = re.compile(r"(request |wants? )?(day off|not to work|off|no|not|avoid)\b ?(.*)")

Part = tuple[ShiftType, str]
"""A shift, and the role that it is worked in, if any."""


class Meaning(NamedTuple):
    """What a code stands for: shifts, leave or a wish. With nothing set, the code is left out."""

    parts: tuple[Part, ...] = ()
    leave: LeaveKind | None = None
    want: str = ""
    """Either "on" or "off": in a roster, these shifts or a day off; in a list, a request."""


class Codes:
    def __init__(self, ward: Ward, prompts: Prompts, first_cells: dict[str, str]) -> None:
        self.ward, self.prompts, self.first_cells = ward, prompts, first_cells
        self.shifts, self.kinds = list(ward.shifts.all()), list(ward.leave_kinds.all())
        self.roles = {skill.name.upper(): skill.name for skill in ward.skills.all()}
        self._found: dict[str, Meaning] = {}
        self._options = {
            **{
                f"on:{s.pk}": (f"{s} ({s.letter})", Meaning(((s, ""),), want="on"))
                for s in self.shifts
            },
            "off": (_("A day off"), Meaning(want="off")),
            **{f"leave:{kind.pk}": (str(kind), Meaning(leave=kind)) for kind in self.kinds},
            LEAVE_OUT: (_("Leave these out"), Meaning()),
        }

    def in_roster(self, code: str) -> Meaning:
        if code not in self._found:
            self._found[code] = self._known(code) or self._ask(Topic.CODES, code, self._options)
        return self._found[code]

    def in_list(self, code: str) -> Meaning:
        if code not in self._found:
            options = self._options | {
                f"off:{s.pk}": (_("Not %(shift)s", shift=s), Meaning(((s, ""),), want="off"))
                for s in self.shifts
            }
            known = code and (self._known(code) or self._request(plain(code)))
            is_clear = known and len(known.parts) < 2
            self._found[code] = (
                known if known and is_clear else self._ask(Topic.KINDS, code, options)
            )
        return self._found[code]

    def _known(self, code: str) -> Meaning | None:
        """A code's meaning, if known. The ward's letters come first, so a shift may be called O."""
        if shift := self._shift(code):
            return Meaning(((shift, ""),), want="on")
        for kind in self.kinds:
            if code in (kind.code.upper(), kind.name.upper()):
                return Meaning(leave=kind)
        if code in words.OFF or plain(code) in _DAY_OFF:
            return Meaning(want="off")
        return self._duty(code)

    def _duty(self, code: str) -> Meaning | None:
        """Read a code as shifts joined by +, each perhaps with a role after a slash."""
        parts = []
        for letter, role in Duty.parse(code):
            if not (shift := self._shift(letter)) or (role and role not in self.roles):
                return None
            parts.append((shift, self.roles.get(role or "", "")))
        if len(parts) > self.ward.shifts_per_day:
            return None
        return Meaning(tuple(sorted(parts, key=lambda part: part[0].start)), want="on")

    def _shift(self, code: str) -> ShiftType | None:
        """Find a shift by its letter, its name or its times, if only one shift has them."""
        times = times_of(code)
        for found in (
            [shift for shift in self.shifts if shift.letter.upper() == code],
            [
                s
                for s in self.shifts
                if code in (s.name.upper(), f"{s.name.upper()}S", f"{s.name.upper()} SHIFT")
            ],
            [shift for shift in self.shifts if (shift.start, shift.end) == times],
        ):
            if found:
                return found[0] if len(found) == 1 else None
        return None

    def _request(self, text: str) -> Meaning | None:
        for pattern, want in ((_WANTS_NOT, "off"), (_WANTS, "on")):
            if found := pattern.fullmatch(text):
                if shift := self._shift(found[3].upper()):
                    return Meaning(((shift, ""),), want=want)
                return None if found[3] else Meaning(want=want)
        return None

    def _ask(self, topic: Topic, code: str, options: dict[str, tuple[str, Meaning]]) -> Meaning:
        cell = self.first_cells[code]
        label = (
            _("“%(code)s”, first in %(cell)s", code=code[:40], cell=cell)
            if code
            else _("Rows that name no kind, first in %(cell)s", cell=cell)
        )
        is_a_colour = bool(words.COLOUR.fullmatch(code))
        if is_a_colour:
            label = _("This colour, first in %(cell)s", cell=cell)
        answer = self.prompts.ask(
            topic,
            code,
            label,
            [(value, name) for value, (name, _meaning) in options.items()],
            swatch=code * is_a_colour,
        )
        return options[answer][1] if answer else Meaning()

"""A roster's expanded rules, kept between requests: they change far less often than its cells."""

import functools
import hashlib
import threading
import uuid
from collections import defaultdict
from collections.abc import Sequence

from cachetools import LRUCache, cached

from roster_app.i18n import _
from roster_app.models import Leave, Request, Roster
from roster_app.services.rosters.problems import build_problem, without_roles
from solver.explain import shortages
from solver.i18n import active_language, format_list
from solver.problem import DutySet, InputError, TargetHours, TargetShifts
from solver.scoring import (
    Model,
    Violation,
    leave_days,
    request_days,
    row_violations,
    row_with_excuses,
    unmet_by,
    violations_of,
)

Place = tuple[int, int]
"""A nurse's position in the roster, and a day."""

_CACHED_ROSTERS = 48
_OFF_WORDS = {"", "-", "·", "/", "o", "off"}


def fingerprint(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


class CompiledRules:
    def __init__(self, roster: Roster) -> None:
        sources = build_problem(roster)
        self.model = model = Model(sources.problem)
        self.fingerprint = fingerprint(sources.problem.model_dump_json())
        """Unlike the ward's `cache_key`, it changes only with what bears on this roster."""
        self.nurses = sources.nurses
        self.position = {nurse.pk: index for index, nurse in enumerate(self.nurses)}
        self.shifts = {shift.key: shift for shift in sources.shifts}
        self.leave: dict[Place, Leave] = {}
        self.absences: dict[int, set[int]] = defaultdict(set)
        for row, leave in zip(sources.leave, model.problem.leave, strict=True):
            for day in leave_days(leave, model.period, 0):
                self.leave[self.position[row.nurse_id], day] = row
                if row.sudden and day in model.period.days:
                    self.absences[self.position[row.nurse_id]].add(day)
        self.requests: dict[Place, list[tuple[Request, DutySet]]] = defaultdict(list)
        """With the duties that leave each unmet."""
        for asked, request in zip(sources.requests, model.problem.requests, strict=True):
            for day in request_days(request, model.period):
                place = self.position[asked.nurse_id], day
                self.requests[place].append((asked, unmet_by(request, model.duties)))
        for_each_row = functools.lru_cache(4 * len(self.nurses) + 200)
        self.row_violations = for_each_row(self._row_violations)
        self.unexcused = for_each_row(self._unexcused)
        self.shortages = functools.lru_cache(4)(self._shortages)
        self.target = functools.cache(self._target)

    def _row_violations(self, nurse: int, row: Sequence[int]) -> tuple[Violation, ...]:
        return tuple(row_violations(self.model, nurse, row))

    def _unexcused(self, nurse: int, row: Sequence[int], today: int) -> tuple[Violation, ...]:
        model, absent = self.model, self.absences.get(nurse, ())
        binding = row_with_excuses(model.rows[nurse], row, today, absent)
        return tuple(v for rule in binding for v in violations_of(model, nurse, rule, row))

    def _shortages(self, fixed: frozenset[tuple[Place, int]], since: int) -> list[str]:
        return shortages(self.model, dict(fixed), since)

    def _target(self, nurse: int, kind: type[TargetShifts | TargetHours]) -> int | None:
        rules = (rule for _, rule in self.model.rules[nurse] if isinstance(rule, kind))
        return next((rule.target(self.model.contexts[nurse]) for rule in rules), None)

    def stored_duty(self, nurse: int, cell: str) -> int:
        """The duty that a stored cell stands for today, when roles may have come or gone."""
        number = self.model.duties.numbers.get(cell)
        return self._with_held_roles(nurse, without_roles(cell, 4)) if number is None else number

    def typed_duty(self, nurse: int, text: str) -> int:
        """The duty that a person means by letters such as "m" or "R2/ward+D1"."""
        by_letter = {shift.letter.casefold(): key for key, shift in self.shifts.items()}
        text = text.strip()
        if text.casefold() not in by_letter and text.casefold() in _OFF_WORDS:
            return 0
        parts = []
        for part in text.split("+"):
            letter, slash, role = (word.strip() for word in part.partition("/"))
            if letter.casefold() not in by_letter:
                letters = format_list(shift.letter for shift in self.shifts.values())
                raise InputError(
                    _(
                        "“%(letter)s” is not a shift; the shifts are %(letters)s",
                        letter=letter[:20],
                        letters=letters,
                    )
                )
            parts.append(by_letter[letter.casefold()] + slash + role)
        return self._with_held_roles(nurse, "+".join(parts))

    def letters(self, duty: int, *, roles: bool = False) -> str:
        return "+".join(
            self.shifts[shift.id].letter + (f"/{role}" if role and roles else "")
            for shift, role in self.model.duties.items[duty]
        )

    def colour(self, duty: int) -> str:
        return self.shifts[self.model.duties.items[duty][0].shift.id].colour if duty else "off"

    def roles_lacked(self, nurse: int, duty: int) -> int:
        holds = self.model.problem.nurses[nurse].holds
        return sum(bool(role and not holds(role)) for _, role in self.model.duties.items[duty])

    def _with_held_roles(self, nurse: int, cell: str) -> int:
        options = self.model.duties.matching(cell)
        return min(options, key=lambda duty: (self.roles_lacked(nurse, duty), duty))


@cached(
    LRUCache(_CACHED_ROSTERS),
    key=lambda roster: (roster.pk, roster.start, active_language()),
    lock=threading.Lock(),
)
def _latest_of(roster: Roster) -> dict[uuid.UUID, CompiledRules]:
    """A roster's entry in the cache. It holds one key, as older ones are never asked for again."""
    return {}


def compiled_rules_for(roster: Roster) -> CompiledRules:
    """`roster.ward` must have been read in this request, since its `cache_key` decides."""
    latest, key = _latest_of(roster), roster.ward.cache_key
    if (compiled := latest.get(key)) is None:
        compiled = CompiledRules(roster)
        latest.clear()
        latest[key] = compiled
    return compiled


def acknowledge_problem(roster: Roster) -> None:
    """Mark the present rules, leave and demand as known, so the page reports no change."""
    Roster.objects.filter(pk=roster.pk).update(seen=compiled_rules_for(roster).fingerprint)

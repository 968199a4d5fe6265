"""A roster's expanded rules, kept between requests: they change far less often than its cells."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.forms import model_to_dict

from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Nurse, Request, Roster, ShiftType
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.history import fit_cell, without_roles
from roster_app.services.problems.row_scores import RowScores
from solver.i18n import active_language, format_list
from solver.problem import InputError
from solver.scoring import Term, request_terms

Place = tuple[int, int]
"""A nurse's position in the roster, and a day."""


CACHED_ROSTERS = 48
_OFF_WORDS = {"", "-", "·", "/", "o", "off"}


def fingerprint(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


class CompiledRules:
    def __init__(
        self,
        roster: Roster,
        posts: Sequence[Nurse] = (),
        shifts: Sequence[ShiftType] = (),
        earlier: Iterable["CompiledRules"] = (),
    ) -> None:
        """`posts` and `shifts` are as in `build_problem`.

        Most changes to a ward leave a roster's problem as it was, so an `earlier` model may do.
        """
        sources = build_problem(roster, posts=posts, shifts=shifts)
        self.fingerprint: str = fingerprint(sources.problem.model_dump_json())
        """Unlike the ward's `cache_key`, it changes only with what bears on this roster."""
        same = (other.scores for other in earlier if other.fingerprint == self.fingerprint)
        self.scores: RowScores = next(same, None) or RowScores(sources.problem)
        self.model = model = self.scores.model
        self.nurses, staff = sources.nurses, sources.staff
        self.terms = list(map(staff.terms_of, self.nurses))
        self.shares = list(map(staff.share_of, self.nurses))
        self.paid_hours, self.corrections = staff.paid_hours, staff.corrections
        self._role_names = dict(roster.ward.skills.values_list("key", "name"))
        self._role_keys = {name: key for key, name in self._role_names.items()}
        self.position = {nurse.pk: index for index, nurse in enumerate(self.nurses)}
        self.shifts = {shift.key: shift for shift in sources.shifts}
        self.elsewhere = {
            (self.position[post], model.period.day(shift.date))
            for post, around in staff.surroundings.items()
            for shift in around.elsewhere
        }
        """The days on which a nurse is published on another ward, also before the roster."""
        self.leave: dict[Place, Leave] = {}
        self.absences: dict[int, set[int]] = defaultdict(set)
        for row, leave in zip(sources.leave, model.problem.leave, strict=True):
            nurse = model.index_of[leave.nurse]
            since, until = model.period.day(row.first), model.period.day(row.last)
            for day in range(max(since, 0), min(until + 1, roster.days)):
                self.leave[nurse, day] = row
                if row.sudden and not row.is_part_of_day:
                    self.absences[nurse].add(day)
        self.requests: dict[Place, list[tuple[Request, Term]]] = defaultdict(list)
        """With the term that is 1 where the day is refused."""
        self.request_terms: dict[int, list[list[Term]]] = defaultdict(list)
        """For each nurse, those of each request that is judged on some day."""
        for asked, request in zip(sources.requests, model.problem.requests, strict=True):
            nurse = self.position[asked.nurse_id]
            if terms := request_terms(model.contexts[nurse], request):
                self.request_terms[nurse].append(terms)
            for term in terms:
                self.requests[nurse, term.days[-1]].append((asked, term))

    def content(self) -> object:
        """All that was read from the database, for the caches to compare when they are checking."""
        rows = (
            *self.nurses,
            *self.shifts.values(),
            *self.leave.values(),
            *(leave.kind for leave in self.leave.values()),
            *(request for own in self.requests.values() for request, _term in own),
        )
        hours = self.shares, self.corrections, self.paid_hours.earlier, self.paid_hours.recorded
        return self.fingerprint, list(map(model_to_dict, rows)), hours, self._role_names

    def stored_duty(self, nurse: int, cell: str) -> int:
        """The duty that a stored cell stands for today, when roles may have come or gone.

        Raises `InputError` if its shifts are gone, or can no longer be worked in one day.
        """
        code = self.with_role_names(cell) if "/" in cell else cell
        number = self.model.duties.numbers.get(code)
        return self._with_held_roles(nurse, without_roles(cell)) if number is None else number

    def nearest_duty(self, nurse: int, cell: str) -> int:
        """What is left today of a cell that `stored_duty` refuses."""
        return self.stored_duty(nurse, fit_cell(cell, self.shifts, self.model.duties.per_day))

    def stored_cell(self, duty: int) -> str:
        """A duty as it is stored: by the keys of its shifts and roles, which never change."""
        return "+".join(
            f"{shift.id}/{self._role_keys[role]}" if role else shift.id
            for shift, role in self.model.duties.items[duty]
        )

    def with_role_names(self, cell: str) -> str:
        """A stored cell as the engine and the snapshots write it."""
        return _with_roles(cell, self._role_names)

    def with_role_keys(self, cell: str) -> str:
        """A snapshot's cell as it is stored."""
        return _with_roles(cell, self._role_keys)

    def leave_kind(self, place: Place) -> LeaveKind | None:
        """None for a guest, since a ward that borrows someone is not told why they are away."""
        leave = self.leave.get(place)
        return leave.kind if leave and not self.nurses[place[0]].is_guest else None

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

    def letters_of_cell(self, cell: str) -> str:
        keys = without_roles(cell).split("+")
        return " ".join(self.shifts[key].letter for key in keys if key in self.shifts)

    def whole_day_kind(self, place: Place) -> LeaveKind | None:
        """What an export shows in a cell, where an import would read it as a day of leave."""
        kind = self.leave_kind(place)
        return kind if kind and not self.leave[place].is_part_of_day else None

    def colour(self, duty: int) -> str:
        return self.shifts[self.model.duties.items[duty][0].shift.id].colour if duty else "off"

    def roles_lacked(self, nurse: int, duty: int) -> int:
        holds = self.model.problem.nurses[nurse].holds
        return sum(bool(role and not holds(role)) for _, role in self.model.duties.items[duty])

    def _with_held_roles(self, nurse: int, cell: str) -> int:
        options = self.model.duties.matching(cell)
        return min(options, key=lambda duty: (self.roles_lacked(nurse, duty), duty))


def _with_roles(cell: str, renamed: Mapping[str, str]) -> str:
    """A role that is not known is dropped."""
    parts = (part.partition("/") for part in cell.split("+"))
    return "+".join(
        f"{shift}/{renamed[role]}" if role in renamed else shift for shift, _slash, role in parts
    )


_cache: Cache[CompiledRules] = Cache(CACHED_ROSTERS, CompiledRules.content)


def compiled_rules_for(roster: Roster) -> CompiledRules:
    """Get the roster's rules from the cache. `roster.ward` must be freshly read."""
    name = roster.pk, roster.start, active_language()
    return _cache.get(
        name, state_of(roster.ward), lambda: CompiledRules(roster, earlier=_cache.earlier(name))
    )


def acknowledge_problem(roster: Roster) -> None:
    """Mark the present rules, leave and demand as known, so the page reports no change."""
    Roster.objects.filter(pk=roster.pk).update(seen=compiled_rules_for(roster).fingerprint)

"""A roster's expanded rules, kept between requests: they change far less often than its cells."""

import copy
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.forms import model_to_dict

from roster_app.models import Leave, LeaveKind, Nurse, Request, Roster, ShiftType
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.policy.reading import shows_kind_in_row
from roster_app.services.problems.arrears import Arrears
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.notation import Notation
from roster_app.services.problems.row_scores import RowScores
from solver.i18n import active_language
from solver.scoring import Term, request_terms

Place = tuple[int, int]
"""A nurse's position in the roster, and a day."""


CACHED_ROSTERS = 48


def fingerprint(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


class CompiledRules(Notation):
    def __init__(
        self,
        roster: Roster,
        posts: Sequence[Nurse] = (),
        shifts: Sequence[ShiftType] = (),
        earlier: Iterable["CompiledRules"] = (),
    ) -> None:
        """Build and expand a roster's problem. `posts` and `shifts` are as in `build_problem`.

        Most changes to a ward leave a roster's problem as it was, so an `earlier` model may do.
        """
        sources = build_problem(roster, posts=posts, shifts=shifts)
        self.fingerprint: str = fingerprint(sources.problem.model_dump_json())
        """A digest of the problem. Unlike `cache_key`, it changes only with this roster's facts."""
        same = (other.scores for other in earlier if other.fingerprint == self.fingerprint)
        self.scores: RowScores = next(same, None) or RowScores(sources.problem)
        super().__init__(model := self.scores.model, sources.shifts, sources.skills)
        self.nurses, staff = sources.nurses, sources.staff
        self.terms = list(map(staff.terms_of, self.nurses))
        self.shares = list(map(staff.share_of, self.nurses))
        self.paid_hours, self.corrections = staff.paid_hours, staff.corrections
        self.people, self.arrears = staff.people, Arrears()
        self.due_by_day, self.published_unknown = staff.due_by_day, staff.published_unknown
        self.position = {nurse.pk: index for index, nurse in enumerate(self.nurses)}
        attendance = staff.timeline.attendance
        self.missed = {
            (nurse, model.period.day(date)): {
                key
                for key, shift in model.duties.shifts.items()
                if attendance.misses(post, date, key, (shift.opens, shift.closes))
            }
            for nurse, post in enumerate(self.nurses)
            for date in attendance.days_in_doubt(post, roster.start, roster.end)
        }
        """The keys of the shifts that a nurse would miss on a day, being absent or not employed."""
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
        """The requests about each cell, each with the term that is 1 where the day is refused."""
        self.request_terms: dict[int, list[list[Term]]] = defaultdict(list)
        """The terms of each request that is judged on some day, by nurse."""
        for asked, request in zip(sources.requests, model.problem.requests, strict=True):
            nurse = self.position[asked.nurse_id]
            if terms := request_terms(model.contexts[nurse], request):
                self.request_terms[nurse].append(terms)
            for term in terms:
                self.requests[nurse, term.days[-1]].append((asked, term))

    def with_arrears(self, arrears: Arrears) -> "CompiledRules":
        """These rules as a roster with such arrears is held to them. `fingerprint` stays."""
        if not any(arrears):
            return self

        def on_known_days(post: Nurse, due: float | None) -> float | None:
            unknown = (self.due_by_day[post.pk][day] for day in arrears.unknown)
            return due and round(max(0, due - sum(unknown)), 4)

        entries = zip(self.nurses, self.model.problem.nurses, strict=True)
        due = tuple(on_known_days(post, entry.due_hours) for post, entry in entries)
        lowered = copy.copy(self)
        lowered.scores, lowered.arrears = self.scores.with_arrears(arrears, due), arrears
        lowered.model = lowered.scores.model
        return lowered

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
        posts = [(p.pk, p.first_day, p.last_day) for own in self.people.values() for p in own.posts]
        fields = list(map(model_to_dict, rows))
        days = self.missed, self.due_by_day, self.published_unknown
        return self.fingerprint, fields, hours, sorted(posts), days, self._role_keys

    def leave_kind(self, place: Place) -> LeaveKind | None:
        """The kind of a cell's leave, if the ward may know it."""
        leave = self.leave.get(place)
        return leave.kind if leave and shows_kind_in_row(self.nurses[place[0]], leave) else None

    def whole_day_kind(self, place: Place) -> LeaveKind | None:
        """The kind of a cell's whole-day leave, which an export shows and an import reads back."""
        kind = self.leave_kind(place)
        return kind if kind and not self.leave[place].is_part_of_day else None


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

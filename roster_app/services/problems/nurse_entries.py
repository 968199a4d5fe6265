"""A roster's people as entries of its problem: terms, rules, surroundings and hours."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from roster_app.models import Nurse, RecordedTime, Roster, ShiftType, Terms
from roster_app.services.facts.employment import (
    Employment,
    HeldSkills,
    Span,
    employments,
    skills_on,
)
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.contracts import ContractHours
from roster_app.services.hours.ledger import Ledger
from roster_app.services.hours.valuation import timeline_for_hours
from roster_app.services.problems import burdens, history
from roster_app.services.problems.paid_hours import PaidHours
from roster_app.services.problems.rule_entries import RuleEntries
from solver.problem import Shift

Entry = dict[str, Any]

_MOST_HOURS = 8000
"""The most hours that the engine is given. A balance is worked off slowly, so more adds nothing."""


class Staff:
    """A roster's people. `nurses` are in row order: the highest grade first, then as given."""

    def __init__(
        self,
        roster: Roster,
        nurses: Sequence[Nurse],
        shifts: Sequence[ShiftType],
        entries: Sequence[Shift],
    ) -> None:
        self.roster, self.people = roster, employments({nurse.person_id for nurse in nurses})
        self.spans = {n.pk: spans_in(roster, n, self.people[n.person_id]) for n in nurses}
        self.nurses = sorted(nurses, key=lambda nurse: -self.terms_of(nurse).grade.rank)
        self.rules = RuleEntries(roster, nurses, self.spans, entries)
        self.reach = dt.timedelta(max(history.HISTORY_DAYS, self.rules.longest_window))
        """How far before and after the roster its rules look."""
        has_hours = any(span.hours for own in self.spans.values() for span in own)
        since = dt.date.min if has_hours else roster.start - burdens.MEMORY
        self.timeline = (timeline_for_hours if has_hours else Timeline)(
            self.people, since, roster.end + self.reach
        )
        self._call_outs = _call_outs(
            self.people, roster.start - self.reach, roster.end + self.reach
        )
        self.ledger = Ledger(self.timeline, roster.start, roster.end) if has_hours else None
        contract_hours = self.ledger.contract_hours if self.ledger else ContractHours(())
        self.paid_hours = PaidHours(roster, entries, self.spans, contract_hours)
        self._skills = skills_on(roster.ward, {s.terms for own in self.spans.values() for s in own})
        surrounder = history.Surrounder(roster, self.timeline, shifts, self.reach)
        self.surroundings = {nurse.pk: surrounder.around(nurse) for nurse in nurses}
        self.corrections = {nurse.pk: self._correction(nurse) for nurse in nurses}
        """How many more hours each post's published shifts count for than at today's times."""
        self.due_by_day: dict[int, list[float]] = {}
        """The hours that each day adds to a post's `due_hours`, once `entries` has been called."""
        live = (r for n in nurses for r in self.timeline.rosters_of(n) if r.id == roster.pk)
        self.published_unknown = next((published.unknown_days for published in live), None)
        """The live version's unknown days, or None if the roster is not published."""

    def terms_of(self, nurse: Nurse) -> Terms:
        """The terms on the post's first day in the roster."""
        return self.spans[nurse.pk][0].terms

    def share_of(self, nurse: Nurse) -> float:
        """The post's share of full time on this ward."""
        span = self.spans[nurse.pk][0]
        return span.terms.share * span.parts.get(nurse.pk, 0)

    def entries(self) -> list[Entry]:
        shares = {nurse: self.share_of(nurse) for nurse in self.nurses}
        carried = burdens.carried(self.roster, shares, self.timeline)
        festivals = burdens.festivals_worked(self.nurses, self.timeline, self.rules.festival_dates)
        return [
            self._entry(nurse, carried[nurse.pk] | {"festivals": festivals[nurse.pk]})
            for nurse in self.nurses
        ]

    def _entry(self, nurse: Nurse, carried: Entry) -> Entry:
        around, (due, balance) = self.surroundings[nurse.pk], self._hours(nurse)
        return {
            **terms_entry(nurse, self.spans[nurse.pk], self._skills),
            "contract": self.rules.contract_of(nurse),
            "rules": self.rules.rules_of(nurse, self.people[nurse.person_id].arrangements),
            "history": around.history,
            "following": around.following,
            "elsewhere": [
                *map(self._elsewhere_entry, around.elsewhere),
                *self._call_outs[nurse.person_id],
                *nurse.opening.get("elsewhere", ()),
            ],
            "due_hours": due,
            "balance": carried | {"hours": balance},
        }

    def _hours(self, nurse: Nurse) -> tuple[float | None, float]:
        """The hours that the roster should give the post, and its part of the balance before."""
        spans = self.spans[nurse.pk]
        if not self.ledger or nurse.is_guest or not any(span.hours for span in spans):
            return None, 0
        account, roster = self.ledger.account(nurse.person_id), self.roster
        by_day = account.hours_to_work(nurse, roster.start, roster.end)
        self.due_by_day[nurse.pk] = by_day.tolist()
        due = float(by_day.sum()) - self.corrections[nurse.pk]
        balance = account.balance_before(roster.start) * spans[0].parts.get(nurse.pk, 0)
        return round(min(max(due, 0), _MOST_HOURS), 4), min(max(balance, -_MOST_HOURS), _MOST_HOURS)

    def _correction(self, nurse: Nurse) -> float:
        published = (r for r in self.timeline.rosters_of(nurse) if r.id == self.roster.pk)
        return sum(self.paid_hours.correction(nurse.pk, r.row(nurse.pk)) for r in published)

    def _elsewhere_entry(self, shift: Assignment) -> Entry:
        times = {"start": shift.clock_start, "end": shift.clock_end, "hours": shift.paid_hours}
        return {"date": shift.date, **times, "night": self.timeline.is_night(shift)}


def spans_in(roster: Roster, post: Nurse, person: Employment) -> list[Span]:
    """The person's terms over the post's days in the roster, or on its nearest day."""
    return list(person.spans(*map(post.nearest_day, (roster.start, roster.end))))


def terms_entry(post: Nurse, spans: Sequence[Span], skills: Mapping[int, HeldSkills]) -> Entry:
    """What a post counts for on each day: its grade, skills and share, with their changes."""

    def terms_of(span: Span) -> Entry:
        terms, held = span.terms, skills[span.terms.pk]
        return {
            "grade": terms.grade.name,
            "skills": held.main_names(terms.grade),
            "secondary_skills": [skill.name for skill in held.secondary],
            "share": terms.share,
            "part": span.parts.get(post.pk, 0),
        }

    terms, first, last = list(map(terms_of, spans)), spans[0].first, spans[-1].last
    changes = [
        {"from": span.first, **new}
        for span, (old, new) in zip(spans[1:], pairwise(terms), strict=True)
        if new != old
    ]
    changes += (
        {"from": date, "supernumerary": value}
        for date, value in sorted(post.supernumerary_changes.items())
        if first.isoformat() < date <= last.isoformat()
    )
    return {
        "id": str(post.pk),
        "name": post.name,
        **terms[0],
        "supernumerary": post.is_supernumerary_on(first),
        "changes": changes,
        "first_day": post.first_day,
        "last_day": post.last_day,
    }


def _call_outs(person_ids: Iterable[int], first: dt.date, last: dt.date) -> dict[int, list[Entry]]:
    records = RecordedTime.objects.filter(
        is_call_out=True, nurse__person__in=person_ids, date__range=(first, last)
    )
    found: dict[int, list[Entry]] = defaultdict(list)
    for record in records.prefetch_related("nurse__ward"):
        date = record.start.astimezone(record.nurse.ward.zone).date()
        times = {"date": date, "start": record.local_start, "end": record.local_end}
        found[record.nurse.person_id].append(times | {"call_out": True})
    return found

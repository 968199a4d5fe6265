"""What an absence is worth in hours. It is worked out when the absence is stored, and kept."""

import copy
import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

from roster_app.models import Leave, LeaveKind, Nurse, ShiftType, Status, Ward
from roster_app.services.facts.employment import Employment, Span, dates_from, employments
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.taken import taken_from
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.ledger import ContractHours, for_fixed_days, hours_lost
from solver.formats import to_rule
from solver.problem import WEEKDAYS

_USUAL_DAY_HOURS, _USUAL_DAYS_A_WEEK = 8.0, 5
_USUAL_WEEK_HOURS, _MONTH_DAYS = 37.5, 30
_REST_OF_WEEK = dt.timedelta(6)


def value_leave(absences: Sequence[Leave], *, since: dt.date = dt.date.min) -> None:
    """Set the absences' `daily_hours` and `displaced`, unsaved. Days before `since` are kept."""
    if not absences:
        return
    people = employments({leave.nurse.person_id for leave in absences})
    first, last = min(a.first for a in absences), max(a.last for a in absences)
    valuer = _Valuer(Timeline(people, first - _REST_OF_WEEK, last + _REST_OF_WEEK), absences)
    for leave in sorted(absences, key=lambda leave: leave.first):
        valuer.value(leave, since)


def revalue_leave(person_ids: Iterable[int], since: dt.date) -> None:
    """Value leave again from a day on which a share or contract hours changed or were corrected."""
    proposed = Leave.objects.filter(nurse__person__in=list(person_ids), last__gte=since, hours=None)
    absences = list(proposed.select_related("nurse", "kind"))
    value_leave(absences, since=since)
    Leave.objects.bulk_update(absences, ["daily_hours"], batch_size=200)


def pass_on_days(was: Leave) -> None:
    """Pass an absence's days on to any sickness that lay under it, and so displaced nothing.

    `was` is the absence as it was stored, until it was changed or deleted just now.
    """
    people = employments([was.nurse.person_id])
    valuer = _Valuer(Timeline(people, was.first, was.last), [])
    absences = [a for a in valuer.others[was.nurse.person_id] if not a.is_part_of_day]
    now = next((leave for leave in absences if leave.pk == was.pk), None)
    for leave in (a for a in absences if a is not now and _is_worth_its_shifts(a)):
        for post in people[was.nurse.person_id].posts:
            own, inherited = leave.displaced_on(post.pk), valuer.inherited(post, was, leave)
            for date in [date for date, hours in own.items() if was.covers(date) and not hours]:
                if not (now and now.covers(date)):
                    del own[date]
                    own |= {date: inherited[date]} if date in inherited else {}
            leave.displaced[str(post.pk)] = {date.isoformat(): h for date, h in own.items()}
        leave.save(update_fields=["displaced"])


def part_of(leave: Leave, first: dt.date, last: dt.date) -> Leave:
    """An unsaved copy of an absence for some of its days, each of which keeps its worth."""
    part = copy.copy(leave)
    part.pk, part.first, part.last = None, first, last
    part.daily_hours = leave.daily_hours[(first - leave.first).days : (last - leave.first).days + 1]
    part.hours = None if leave.hours is None else sum(part.daily_hours)
    return part


def usual_shift_hours(ward_id: int) -> float:
    shifts = ShiftType.objects.filter(ward=ward_id, counts_as_cover=True)
    return statistics.median([s.paid_hours for s in shifts if s.paid_hours] or [_USUAL_DAY_HOURS])


class _Valuer:
    def __init__(self, timeline: Timeline, absences: Sequence[Leave]) -> None:
        self.timeline, self.contract_hours = timeline, ContractHours(timeline.people.values())
        self._shift_hours: dict[int, float] = {}
        replaced = {leave.pk for leave in absences}
        self.stored = {
            a.pk: a for own in timeline.absences.values() for a in own if a.pk in replaced
        }
        """The approved absences that are being valued, as they were before this change, by id."""
        self.others = {
            person: [leave for leave in timeline.absences[person] if leave.pk not in replaced]
            for person in timeline.people
        }

    def value(self, leave: Leave, since: dt.date) -> None:
        person = self.timeline.people[leave.nurse.person_id]
        kept = (
            leave.daily_hours[: max((since - leave.first).days, 0)] if since > leave.first else []
        )
        leave.daily_hours = self._proposal(person, leave, kept)
        if leave.hours is not None:
            leave.daily_hours = _spread(leave.hours, leave.daily_hours)
        leave.displaced = self._displaced(person, leave) if _is_worth_its_shifts(leave) else {}
        if leave.status == Status.APPROVED:
            self.others[person.person_id].append(leave)

    def _proposal(self, person: Employment, leave: Leave, kept: list[float]) -> list[float]:
        """Propose an average working day for each day, up to a week's contract in any seven."""
        dates = dates_from(leave.first, leave.last)
        if leave.kind.treatment == LeaveKind.Treatment.UNAVAILABLE:
            return [0.0] * len(dates)
        taken: dict[dt.date, float] = defaultdict(float)
        for other in self.others[person.person_id]:
            for date, hours in other.hours_by_date().items():
                taken[date] = max(taken[date], hours)
        worth = dict(zip(dates, kept, strict=False))
        taken |= worth
        limits = {
            date: limit
            for span in person.spans(leave.first, leave.last)
            for date, limit in zip(
                dates_from(span.first, span.last), self._limits(span), strict=True
            )
        }
        weekend = leave.nurse.ward.weekend
        # Weekdays first, so that the weekends around a week's leave cost nothing.
        for date in sorted(
            dates[len(kept) :], key=lambda date: WEEKDAYS[date.weekday()] in weekend
        ):
            day, week = limits[date]
            if leave.is_part_of_day:
                day = min(day, (leave.minutes[1] - leave.minutes[0]) / 60)
            around = [
                taken[d] * (d != date)
                for d in dates_from(date - _REST_OF_WEEK, date + _REST_OF_WEEK)
            ]
            fullest = max(sum(around[start : start + 7]) for start in range(7))
            worth[date] = round(min(day, max(week - fullest, 0)), 4)
            taken[date] = max(taken[date], worth[date])
        return [worth[date] for date in dates]

    def _limits(self, span: Span) -> list[tuple[float, float]]:
        """The most that each day of a span, and any week around it, may be worth."""
        days, contract = (span.last - span.first).days + 1, span.terms.contract
        if not (span.parts and contract):
            return [(0, 0)] * days
        if contract.ward_id not in self._shift_hours:
            self._shift_hours[contract.ward_id] = usual_shift_hours(contract.ward_id)
        shift, share = self._shift_hours[contract.ward_id], span.hours_share
        if span.hours is None:
            return [(shift * share, shift * share * _USUAL_DAYS_A_WEEK)] * days
        rule = for_fixed_days(span.hours, contract.ward, span.first)
        week = 7 * rule.hours / (rule.for_days or 7)
        if rule.working_days:
            return [(float(due), week * share) for due in self.contract_hours.due(span)]
        day = rule.leave_day_hours or week / min(max(round(week / shift), 1), 7)
        return [(day * share, week * share)] * days

    def _displaced(self, person: Employment, leave: Leave) -> dict[str, dict[str, float]]:
        """The hours that the shifts on an absence's published days earn, by post and date.

        A day that it had before stays as it was, as its shift may have gone to a colleague since.
        """
        away = [other for other in self.others[person.person_id] if not other.is_part_of_day]
        before, displaced = self.stored.get(leave.pk), {}
        for post in person.posts:
            hours = {
                date: 0.0
                for roster in self.timeline.rosters_of(post)
                for date in dates_from(max(roster.start, leave.first), min(roster.end, leave.last))
            }
            shifts = list(self.timeline.shifts(post, leave.first, leave.last))
            # An absence that was deleted, to be entered again, may have left a shift with another.
            for date, taken in self._taken(post, leave, self.timeline.rosters_of(post)).items():
                shifts += taken if all(shift.date != date for shift in shifts) else ()
            for shift in shifts:
                if not any(other.covers(shift.date) for other in away):
                    hours[shift.date] += self._earned(person, shift, leave)
            if before:
                own = {date: h for date, h in hours.items() if not before.covers(date)}
                hours = own | self.inherited(post, before, leave)
            if hours:
                displaced[str(post.pk)] = {date.isoformat(): h for date, h in hours.items()}
        return displaced

    def inherited(self, post: Nurse, before: Leave, leave: Leave) -> dict[dt.date, float]:
        """What sickness displaces on the days that it takes over from another absence.

        A day on which the person was away before its roster was published is left out.
        """
        is_alike = (before.start, before.end) == (leave.start, leave.end)
        if is_alike and _is_worth_its_shifts(before):
            return {d: h for d, h in before.displaced_on(post.pk).items() if leave.covers(d)}
        person, hours = self.timeline.people[post.person_id], {}
        for roster in self.timeline.rosters_of(post):
            taken = self._taken(post, before, [roster])
            first, last = max(roster.start, before.first), min(roster.end, before.last)
            kept = any(self.timeline.shifts(post, first, last))
            if taken or kept or (before.sudden and roster.start <= before.first):
                for date in filter(leave.covers, dates_from(first, last)):
                    shifts = taken.get(date) or self.timeline.shifts(post, date, date)
                    hours[date] = sum(self._earned(person, shift, leave) for shift in shifts)
        return hours

    def _taken(
        self, post: Nurse, leave: Leave, rosters: Iterable[PublishedRoster]
    ) -> dict[dt.date, list[Assignment]]:
        """The shifts that any absence has taken from the post, on the days of this one."""
        return {
            date: before.assignments_on(post.pk, day)
            for roster in rosters
            if roster.start <= leave.last and leave.first <= roster.end
            for day, before in taken_from(roster.id, post.pk).items()
            if leave.covers(date := roster.start + dt.timedelta(day))
        }

    def _earned(self, person: Employment, shift: Assignment, leave: Leave) -> float:
        """The hours of the part of a shift that an absence takes, with the contract's extras."""
        lost, span = hours_lost(shift, leave), next(iter(person.spans(shift.date, shift.date)))
        is_night = self.timeline.is_night(shift)
        extra = self.contract_hours.extra_credit(span, shift.date, lost, is_night=is_night)
        return lost + extra


def _is_worth_its_shifts(leave: Leave) -> bool:
    return leave.kind.treatment == LeaveKind.Treatment.SICKNESS and leave.hours is None


def _spread(total: float, proposal: list[float]) -> list[float]:
    """Spread a typed total over the days that the proposal counts, or else over all."""
    weights = proposal if any(proposal) else [1.0] * len(proposal)
    return [total * weight / sum(weights) for weight in weights]


def weekly_hours(ward: Ward) -> float:
    """A week's full-time hours by the ward's first contract that states any, or else the usual."""
    rules = ward.rules.filter(nurse=None, definition__rule="target_hours").order_by("contract")
    for stated in (rule.definition for rule in rules):
        if stated["hours"] and to_rule(stated).in_force(ward.today):
            days = stated.get("for_days") or ward.roster_days or _MONTH_DAYS
            return float(7 * stated["hours"] / days)
    return _USUAL_WEEK_HOURS

"""What an absence is worth in hours. It is worked out when the absence is stored, and kept."""

import copy
import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

from roster_app.models import Leave, LeaveKind, ShiftType, Status
from roster_app.services.hours.ledger import ContractHours, dates_from, for_fixed_days, hours_lost
from roster_app.services.staffing.employment import Employment, Span, employments
from roster_app.services.staffing.timeline import Timeline
from solver.problem import WEEKDAYS

_USUAL_DAY_HOURS, _USUAL_DAYS_A_WEEK = 8.0, 5
_REST_OF_WEEK = dt.timedelta(6)


def value_leave(absences: Sequence[Leave], *, since: dt.date = dt.date.min) -> None:
    """Sets `daily_hours` and `displaced`, unsaved. Days before `since` keep their worth."""
    if not absences:
        return
    people = employments({leave.nurse.person_id for leave in absences})
    first, last = min(a.first for a in absences), max(a.last for a in absences)
    valuer = _Valuer(Timeline(people, first - _REST_OF_WEEK, last + _REST_OF_WEEK), absences)
    for leave in sorted(absences, key=lambda leave: leave.first):
        valuer.value(leave, since)


def revalue_leave(person_ids: Iterable[int], since: dt.date) -> None:
    """After a change of share or contract hours from that day, which may have been a correction."""
    proposed = Leave.objects.filter(nurse__person__in=list(person_ids), last__gte=since, hours=None)
    absences = list(proposed.select_related("nurse", "kind"))
    value_leave(absences, since=since)
    Leave.objects.bulk_update(absences, ["daily_hours"], batch_size=200)


def part_of(leave: Leave, first: dt.date, last: dt.date) -> Leave:
    """An unsaved copy for some of its days, each of which keeps its worth."""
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
        """The approved ones as they were before this change."""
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
        is_sickness = leave.kind.treatment == LeaveKind.Treatment.SICKNESS
        leave.displaced = (
            self._displaced(person, leave) if is_sickness and leave.hours is None else {}
        )
        if leave.status == Status.APPROVED:
            self.others[person.person_id].append(leave)

    def _proposal(self, person: Employment, leave: Leave, kept: list[float]) -> list[float]:
        """An average working day for each day, up to a week's contract in any seven days."""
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
        """For each of its days, the most that the day and any week around it may be worth."""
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
        """By post and date, for the days that are published: the hours that the shifts there earn.

        A day that it had before stays as it was, as its shift may have gone to a colleague since.
        """
        away = [other for other in self.others[person.person_id] if not other.is_part_of_day]
        before, same = self.stored.get(leave.pk), ("nurse_id", "kind_id", "start", "end")
        is_unchanged = before and all(getattr(before, f) == getattr(leave, f) for f in same)
        displaced = {}
        for post in person.posts:
            hours = {
                date: 0.0
                for roster in self.timeline.rosters_of(post)
                for date in dates_from(max(roster.start, leave.first), min(roster.end, leave.last))
            }
            for span in person.spans(leave.first, leave.last):
                for shift in self.timeline.shifts(post, span.first, span.last):
                    if not any(other.covers(shift.date) for other in away):
                        lost = hours_lost(shift, leave)
                        extra = self.contract_hours.extra_credit(
                            span, shift.date, lost, is_night=shift.is_night
                        )
                        hours[shift.date] += lost + extra
            if before and is_unchanged:
                hours = {date: h for date, h in hours.items() if not before.covers(date)}
                hours |= {d: h for d, h in before.displaced_on(post.pk).items() if leave.covers(d)}
            if hours:
                displaced[str(post.pk)] = {date.isoformat(): h for date, h in hours.items()}
        return displaced


def _spread(total: float, proposal: list[float]) -> list[float]:
    """A total that was typed in, over the days that the proposal counts, or else over all."""
    weights = proposal if any(proposal) else [1.0] * len(proposal)
    return [total * weight / sum(weights) for weight in weights]

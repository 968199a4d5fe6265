"""Where a roster's shifts count for other hours than the ward's shifts have today."""

import datetime as dt
from collections.abc import Mapping, Sequence

from roster_app.models import RecordedTime, Roster, Version
from roster_app.services.facts.employment import Span
from roster_app.services.facts.snapshots import times_on
from roster_app.services.hours.contracts import ContractHours
from solver.problem import HOUR, Duty, Shift


class PaidHours:
    """Counts a draft's cells as the hours account will, once they are published."""

    def __init__(
        self,
        roster: Roster,
        shifts: Sequence[Shift],
        spans: Mapping[int, list[Span]],
        contract_hours: ContractHours,
    ) -> None:
        """`spans` are each post's, over the roster's days."""
        self.start, self.shifts = roster.start, {shift.id: shift for shift in shifts}
        self.contract_hours = contract_hours
        self.with_credits = {
            post: own for post, own in spans.items() if any(s.has_credits for s in own)
        }
        self.earlier = self._earlier_hours(roster)
        records = RecordedTime.objects.filter(
            nurse__ward=roster.ward, date__range=(roster.start, roster.end)
        )
        self.recorded: dict[int, dict[tuple[int, str], float]] = {}
        fields = "nurse", "date", "shift__key", "paid_hours", "is_call_out"
        for post, date, key, hours, is_call_out in records.values_list(*fields):
            own, place = self.recorded.setdefault(post, {}), ((date - roster.start).days, key)
            planned = self.earlier.get(place, self._usual(key))
            own[place] = hours + (own.get(place, planned) if is_call_out else 0)

    def _earlier_hours(self, roster: Roster) -> dict[tuple[int, str], float]:
        """The published hours of past days, by day and shift, where they differ from today's."""
        today = min((roster.ward.today - roster.start).days, roster.days)
        versions = Version.objects.filter(roster=roster.pk or 0).values_list(
            "snapshot__shifts", flat=True
        )
        published = (versions.last() if today >= 0 else None) or {}
        return {
            (day, key): hours
            for key in published.keys() & self.shifts.keys()
            for day in range(max(today, len(published[key]["earlier"])))
            if (hours := times_on(published[key], day)["paid_hours"]) != self._usual(key)
        }

    def is_usual(self, post_id: int) -> bool:
        """Whether each of the post's shifts simply counts for its hours of today."""
        return not (self.earlier or post_id in self.recorded or post_id in self.with_credits)

    def of_row(self, post_id: int, duties: Sequence[Duty], *, as_planned: bool = False) -> float:
        """A row's hours with extra credit. `as_planned` uses today's times, like the optimiser."""
        recorded, total = self.recorded.get(post_id, {}), 0.0
        for day, duty in enumerate(duties):
            for key in (key for key in duty.shifts if key in self.shifts):
                hours = self._usual(key)
                if not as_planned:
                    hours = recorded.get((day, key), self.earlier.get((day, key), hours))
                total += hours + self._extra(post_id, self.start + dt.timedelta(day), key, hours)
        return total

    def correction(self, post_id: int, duties: Sequence[Duty]) -> float:
        """How many more hours these cells count for than the optimiser would make of them."""
        if self.is_usual(post_id):
            return 0
        return self.of_row(post_id, duties) - self.of_row(post_id, duties, as_planned=True)

    def _usual(self, key: str) -> float:
        return round(self.shifts[key].paid_seconds / HOUR, 4)

    def _extra(self, post_id: int, date: dt.date, key: str, hours: float) -> float:
        spans = (s for s in self.with_credits.get(post_id, ()) if s.first <= date <= s.last)
        is_night = self.shifts[key].is_night
        return sum(
            self.contract_hours.extra_credit(s, date, hours, is_night=is_night) for s in spans
        )

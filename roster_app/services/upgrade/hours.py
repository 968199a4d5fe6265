"""From the hours that the releases to 0.2 stored on each absence, to hours that are derived."""

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import islice

from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, LeaveKind, NoticeKind, Nurse, Roster, Status, Version, Ward
from roster_app.services.facts.employment import Employment, dates_from
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.facts.taken import taken_from
from roster_app.services.hours.ledger import Ledger, ledger_of
from roster_app.services.hours.valuation import Valuation, Worth
from roster_app.services.platform import log, notices
from roster_app.services.policy.stays import home_post
from roster_app.services.publishing.away_days import Marks
from roster_app.services.staff.terms import follow_home_posts
from solver.i18n import N_, format_list

_PEOPLE_AT_A_TIME = 200
_CAUSES = (
    N_("an absence of part of a day, during a night or a shift with recorded times"),
    N_("what absences are worth, now that it follows from the shifts and the contract"),
    N_("a contract that had stayed after a move was put off or undone"),
)


def mark_away_days() -> None:
    """Note on each live version the shifts that absences took, and the days planned as away."""
    approved = Leave.objects.filter(status=Status.APPROVED).select_related("kind")
    for roster in Roster.objects.exclude(published=None):
        version = roster.live_version
        posts = dict(version.nurses.values_list("pk", "person"))
        touching = approved.filter(first__lte=roster.end, last__gte=roster.start)
        absences = touching.filter(nurse__person__in=posts.values())
        live, marks = PublishedRoster(version.snapshot), dict[int, Marks]()
        for leave in absences.select_related("nurse"):
            for post in (post for post, person in posts.items() if person == leave.nurse.person_id):
                _mark(marks.setdefault(post, Marks(taken={}, away=[])), roster, live, post, leave)
        if marks:
            marked = {str(p): {**version.totals.get(str(p), {}), **own} for p, own in marks.items()}
            Version.objects.filter(pk=version.pk).update(totals=version.totals | marked)


def _mark(marks: Marks, roster: Roster, live: PublishedRoster, post: int, leave: Leave) -> None:
    days = live.days_between(leave.first, leave.last)
    stored = (leave.former_worth or {}).get("displaced", {}).get(str(post), {})
    is_sickness = leave.kind.treatment == LeaveKind.Treatment.SICKNESS
    taken = {day: old for day, old in taken_from(roster.pk, post).items() if day in days}
    # The release 0.1 made no amendments: the head nurse cleared the shift, and published again.
    is_early = leave.former_worth is None and leave.sudden and is_sickness
    if is_early or any(stored.values()):
        earlier = map(PublishedRoster, roster.versions.values_list("snapshot", flat=True))
        cleared = {day: old for old in earlier for day in days if old.row(post)[day]}
        taken = {
            day: old for day, old in cleared.items() if is_early or stored.get(str(live.dates[day]))
        } | taken
    row = live.row(post)
    came_later = bool(taken) or any(row[day] for day in days) or is_early
    came_later = came_later or (leave.sudden and roster.start <= leave.first)
    for day in days:
        was = taken[day].row(post)[day].shifts if day in taken else ()
        if keys := [key for key in was if key not in row[day].shifts]:
            marks["taken"][str(day)] = keys
        elif not (leave.is_part_of_day or row[day] or day in marks["away"]):
            is_known = is_sickness and leave.former_worth is not None and leave.hours is None
            is_day_off = str(live.dates[day]) in stored if is_known else came_later
            marks["away"] += [day] * (not is_day_off)


class _Stored(Valuation):
    """Absences with the worth that was stored on them."""

    def together(self, person_id: int, absences: Iterable[Leave]) -> list[tuple[Leave, Worth]]:
        person = self.timeline.people[person_id]
        return [(leave, dict(_stored_worth(person, leave))) for leave in absences]


def _stored_worth(person: Employment, leave: Leave) -> Iterator[tuple[tuple[int, dt.date], float]]:
    stored = leave.former_worth or {}
    if leave.kind.treatment == LeaveKind.Treatment.UNAVAILABLE:
        return
    dates = dates_from(leave.first, leave.last)
    for date, hours in zip(dates, stored.get("daily_hours", ()), strict=False):
        yield from (((post, date), hours * part) for post, part in person.parts_on(date).items())
    for post, by_date in stored.get("displaced", {}).items():
        for text, hours in by_date.items():
            if leave.covers(date := dt.date.fromisoformat(text)):
                yield (int(post), date), hours


class _LedgerOfTheRelease(Ledger):
    def hours_worked(self, post: Nurse, shift: Assignment) -> float:
        """Recorded times counted whole, and an absence only on the day on which a shift began."""
        if record := self.recorded[post.pk].get((shift.date, shift.shift_id)):
            return record.paid_hours
        lost, (opens, closes) = 0.0, shift.minutes
        for leave in (a for a in self.timeline.absences[post.person_id] if a.covers(shift.date)):
            overlap = min(closes, leave.minutes[1]) - max(opens, leave.minutes[0])
            lost += max(overlap, 0) / 60 if leave.is_part_of_day else shift.paid_hours
        return max(shift.paid_hours - lost, 0) + self.called_out(post, shift)


def list_corrections() -> None:
    """Log each balance that is another now, with its causes, and tell the wards' head nurses."""
    people = iter(
        Nurse.objects.own().order_by("person").values_list("person", flat=True).distinct()
    )
    changed: dict[Ward, int] = {}
    while chunk := list(islice(people, _PEOPLE_AT_A_TIME)):
        now = ledger_of(chunk)
        stored, dates = _Stored(now.timeline), (now.first, now.last)
        ledgers = [kind(now.timeline, *dates, stored) for kind in (_LedgerOfTheRelease, Ledger)]
        steps = [_balances(ledger) for ledger in (*ledgers, now)]
        moved = [person for person in chunk if follow_home_posts(person)]
        steps.append(steps[-1] | (_balances(ledger_of(moved)) if moved else {}))
        for person in (person for person in chunk if steps[0][person] != steps[-1][person]):
            ward = _log_correction(person, [step[person] for step in steps])
            changed[ward] = changed.get(ward, 0) + 1
    for ward, count in changed.items():
        text = ngettext(
            "The upgrade has corrected %(count)s balance of hours on %(ward)s. The log says why.",
            "The upgrade has corrected %(count)s balances of hours on %(ward)s. The log says why.",
            count,
            ward=ward,
        )
        notices.notify(
            notices.approvers(ward), NoticeKind.WARD, text, reverse("ward_log", args=[ward.pk])
        )
    Leave.objects.exclude(former_worth=None).update(former_worth=None)


def _balances(ledger: Ledger) -> dict[int, float]:
    return {pk: ledger.account(pk).balance_after(dt.date.max) for pk in ledger.timeline.people}


def _log_correction(person_id: int, balances: list[float]) -> Ward:
    post = home_post(list(Nurse.objects.filter(person=person_id).select_related("ward")))
    assert post
    steps = zip(_CAUSES, balances, balances[1:], strict=False)
    entry = _(
        "The upgrade changed the balance of %(nurse)s from %(old)s h to %(new)s h. "
        "The cause is %(causes)s.",
        nurse=post,
        old=balances[0],
        new=balances[-1],
        causes=format_list(_(cause) for cause, old, new in steps if old != new),
    )
    log.record(None, post.ward, entry, person_id)
    return post.ward

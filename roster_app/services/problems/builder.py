"""The one function that turns the database into the engine's `Problem`."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q

from roster_app.models import (
    Cell,
    Demand,
    Grade,
    Leave,
    LeaveKind,
    Nurse,
    Pairing,
    Request,
    Roster,
    ShiftType,
    Skill,
    Status,
)
from roster_app.services.facts.counterparts import Counterparts
from roster_app.services.problems.chosen_rows import add_choices
from roster_app.services.problems.nurse_entries import Staff
from solver.formats import to_problem
from solver.problem import Problem, Shift

Entry = dict[str, Any]


@dataclass(frozen=True)
class Sources:
    """A problem, and the rows that it was made from, in the same order.

    Nurses' ids are their keys.
    """

    problem: Problem
    staff: Staff
    shifts: list[ShiftType]
    skills: list[Skill]
    leave: list[Leave]
    requests: list[Request]

    @property
    def nurses(self) -> list[Nurse]:
        return self.staff.nurses


def build_problem(
    roster: Roster,
    *,
    everything: bool = False,
    posts: Sequence[Nurse] = (),
    shifts: Sequence[ShiftType] = (),
) -> Sources:
    """Build a roster's problem, without locks, as far as its rules look or with `everything`.

    `posts` and `shifts`, which need not be stored, stand in for the roster's own.
    """
    ward = roster.ward
    shifts = list(shifts or ward.shifts.select_related("continues_as").prefetch_related("skills"))
    entries = [Shift(**shift_entry(shift)) for shift in shifts]
    posts = posts or (list(ward.nurses.own()) if everything else nurses_of(roster))
    staff = Staff(roster, posts, shifts, entries)
    since = dt.date.min if everything else roster.start - staff.reach
    until = (
        dt.date.max if everything else roster.end + max(staff.reach, dt.timedelta(roster.days + 7))
    )
    nurses, ids = staff.entries(), {nurse.pk for nurse in staff.nurses}
    add_choices(roster, staff.rules.contracts, nurses, {shift.key for shift in shifts})
    leave, requests = _leave_of(staff.nurses, since, until), _requests_of(roster, staff.nurses)
    pairs = Pairing.objects.filter(nurse__ward=ward).prefetch_related("others")
    demand = ward.demand.filter(Q(date=None) | Q(date__range=(since, until)))
    skills = list(ward.skills.all())
    holidays = ward.holidays.filter(date__range=(since, until))
    problem = to_problem(
        {
            "name": ward.name,
            "start": roster.start,
            "days": roster.days,
            "weekend": ward.weekend,
            "week_starts": ward.week_starts,
            "time_zone": ward.time_zone,
            "closed": list(
                ward.closed_days.filter(date__range=(since, until)).values_list("date", flat=True)
            ),
            "holidays": list(holidays.values_list("date", flat=True)),
            "grades": list(Grade.objects.reverse().values_list("name", flat=True)),
            "shifts": list(map(shift_entry, shifts)),
            "shifts_per_day": ward.shifts_per_day,
            "contracts": [
                {"id": name, "rules": rules} for name, rules in staff.rules.contracts.items()
            ],
            "nurses": nurses,
            "demand": list(map(demand_entry, demand.select_related("shift", "skill", "grade"))),
            "in_charge": [skill.name for skill in skills if skill.takes_charge],
            "leave": [_leave_entry(nurse, row) for nurse, row in leave],
            "requests": list(map(request_entry, requests)),
            "pairs": [entry for pair in pairs if (entry := _pair_entry(pair, ids))],
        }
    )
    return Sources(problem, staff, shifts, skills, [row for _nurse, row in leave], requests)


def nurses_of(roster: Roster) -> list[Nurse]:
    """The posts held during a roster, and any others with a shift in it: no shift is hidden.

    A roster from before anyone's first day has them all, so that it still opens.
    """
    posts = roster.ward.nurses
    shifts = Cell.objects.filter(roster_id=roster.pk or 0, nurse=OuterRef("pk")).exclude(duty="")
    found = posts.own().during(roster.start, roster.end) | posts.filter(Exists(shifts))
    return list(found) or list(posts.own())


def is_listed_anyway(nurse: Nurse, roster: Roster) -> bool:
    """Whether the post has a row in the roster even without a shift."""
    return not nurse.is_guest and nurse.overlaps(roster.start, roster.end)


def _leave_of(nurses: list[Nurse], since: dt.date, until: dt.date) -> list[tuple[Nurse, Leave]]:
    """Each person's approved leave, wherever it was entered, paired with each of their posts."""
    posts = _by_person(nurses)
    rows = Leave.objects.filter(
        nurse__person__in=posts, status=Status.APPROVED, last__gte=since, first__lte=until
    )
    return [
        (nurse, row)
        for row in rows.select_related("kind", "nurse")
        for nurse in posts[row.nurse.person_id]
    ]


def _requests_of(roster: Roster, nurses: list[Nurse]) -> list[Request]:
    """Each post's requests, and unsaved copies of those on the person's other present posts."""
    posts, counterparts = _by_person(nurses), Counterparts(roster.ward_id)
    # The roster's last night runs into the day after it.
    next_day_off = Q(
        date=roster.end + dt.timedelta(1), want="off", shift=None, group="", start=None
    )
    in_period = Q(date__range=(roster.start, roster.end)) | Q(date=None) | next_day_off
    rows = Request.objects.filter(in_period, nurse__person__in=posts, status=Status.APPROVED)
    found = []
    for row in rows.select_related("shift", "nurse"):
        for nurse in posts[row.nurse.person_id]:
            if nurse.pk == row.nurse_id:
                found.append(row)
            elif _binds_other_post(row, nurse):
                for copy in counterparts.requests(row):
                    copy.nurse = nurse
                    found.append(copy)
    return found


def _binds_other_post(request: Request, nurse: Nurse) -> bool:
    """Whether a request binds another post: a wish not to work does, a wish to work does not."""
    if request.want == "on" or (request.date and not nurse.holds_on(request.date)):
        return False
    return bool(request.date) or request.nurse.overlaps(nurse.first_day, nurse.last_day)


def _by_person(nurses: list[Nurse]) -> dict[int, list[Nurse]]:
    posts: dict[int, list[Nurse]] = {}
    for nurse in nurses:
        posts.setdefault(nurse.person_id, []).append(nurse)
    return posts


def _leave_entry(nurse: Nurse, leave: Leave) -> Entry:
    """Leave as an entry of the problem. A ward that borrows someone learns only of the absence."""
    lowers_workload = leave.kind.treatment != LeaveKind.Treatment.UNAVAILABLE and not nurse.is_guest
    days = (leave.last - leave.first).days + 1
    return {
        "nurse": str(nurse.pk),
        "from": leave.first,
        "to": leave.last,
        "paid": lowers_workload,
        "sudden": lowers_workload and leave.sudden,
        "start": leave.start,
        "end": leave.end,
        "hours": min(leave.hours / days, 24)
        if lowers_workload and leave.hours is not None
        else None,
    }


def shift_entry(shift: ShiftType) -> Entry:
    return {
        "id": shift.key,
        "name": shift.name,
        "start": shift.start,
        "end": shift.end,
        "break_minutes": shift.break_minutes,
        "break_start": shift.break_start,
        "hours": shift.hours,
        "group": shift.group or None,
        "night": shift.night,
        "skills": [skill.name for skill in shift.skills.all()] if shift.pk else [],
        "only_on": shift.only_on,
        "not_on_holidays": shift.not_on_holidays,
        "on_call": shift.on_call,
        "continues_as": shift.continues_as.key if shift.continues_as else None,
        "counts_as_cover": shift.counts_as_cover,
    }


def demand_entry(demand: Demand) -> Entry:
    return {
        "shift": None if demand.start else demand.target,
        "start": demand.start,
        "end": demand.end,
        "grade": demand.grade.name if demand.grade else None,
        "role" if demand.as_role else "skill": demand.skill.name if demand.skill else None,
        "weekdays": [demand.weekday] if demand.weekday else None,
        "dates": [demand.date] if demand.date else None,
        "holidays": demand.on_holidays,
        "min": demand.minimum,
        "preferred": demand.preferred,
        "max": demand.maximum,
        **demand.pricing,
    }


def request_entry(request: Request) -> Entry:
    return {
        "nurse": str(request.nurse_id),
        "want": request.want,
        "date": request.date,
        "weekdays": request.weekdays,
        "shift": request.target or None,
        "from": request.first_day,
        "to": request.last_day,
        "start": request.start,
        "end": request.end,
        "paid_leave": request.paid_leave,
        **_strictness(request),
    }


def _pair_entry(pair: Pairing, listed: set[int]) -> Entry | None:
    """A pair as an entry of the problem, among the roster's nurses, if that leaves a pair."""
    named = dict.fromkeys((pair.other_id, *(other.pk for other in pair.others.all())))
    others = [str(pk) for pk in named if pk in listed and pk != pair.nurse_id]
    if not others or pair.nurse_id not in listed:
        return None
    entry = {
        "kind": pair.kind,
        "nurse": str(pair.nurse_id),
        "other": others[0],
        "others": others[1:],
    }
    return entry | _strictness(pair)


def _strictness(row: Request | Pairing) -> Entry:
    return {"hard": True} if row.hard else {"weight": row.weight}

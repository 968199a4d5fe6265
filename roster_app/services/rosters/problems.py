"""The one function that turns the database into the engine's `Problem`."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q

from roster_app.models import (
    Cell,
    Demand,
    Leave,
    Nurse,
    Pairing,
    Request,
    Roster,
    Seniority,
    ShiftType,
    Status,
    Ward,
)
from roster_app.models.wards import SENIOR
from roster_app.services.rosters import history
from solver.formats import to_problem, to_rule
from solver.problem import Problem

Entry = dict[str, Any]


@dataclass(frozen=True)
class Sources:
    """A problem, and the rows that it was made from, in the same order.

    Nurses' ids are their keys.
    """

    problem: Problem
    nurses: list[Nurse]
    shifts: list[ShiftType]
    leave: list[Leave]
    requests: list[Request]


def build_problem(roster: Roster, *, everything: bool = False) -> Sources:
    """The roster's problem, without locks.

    Leave, holidays and demand reach as far as the next period; with `everything`, to any date.
    """
    ward = roster.ward
    since = dt.date.min if everything else roster.start - dt.timedelta(history.HISTORY_DAYS)
    until = dt.date.max if everything else roster.end + dt.timedelta(roster.days + 7)
    nurses = list(ward.nurses.filter(is_bank=False)) if everything else nurses_of(roster)
    shifts = list(ward.shifts.select_related("continues_as").prefetch_related("skills"))
    ids = {nurse.pk for nurse in nurses}
    approved = Q(nurse__ward=ward, status=Status.APPROVED)
    leave = Leave.objects.filter(approved, last__gte=since, first__lte=until).select_related("kind")
    in_period = Q(date__range=(roster.start, roster.end)) | Q(date=None)
    requests = Request.objects.filter(approved & in_period).select_related("shift")
    own_leave = [row for row in leave if row.nurse_id in ids]
    own_requests = [row for row in requests if row.nurse_id in ids]
    pairs = Pairing.objects.filter(nurse__ward=ward)
    demand = ward.demand.filter(Q(date=None) | Q(date__range=(since, until)))
    contracts, own_rules = _rules(roster)
    problem = to_problem(
        {
            "name": ward.name,
            "start": roster.start,
            "days": roster.days,
            "weekend": ward.weekend,
            "holidays": list(
                ward.holidays.filter(date__range=(since, until)).values_list("date", flat=True)
            ),
            "shifts": list(map(shift_entry, shifts)),
            "shifts_per_day": ward.shifts_per_day,
            "contracts": [{"id": name, "rules": rules} for name, rules in contracts.values()],
            "nurses": _nurse_entries(roster, nurses, contracts, own_rules),
            "demand": list(map(demand_entry, demand.select_related("shift", "skill"))),
            "leave": [
                {
                    "nurse": str(row.nurse_id),
                    "from": row.first,
                    "to": row.last,
                    "paid": row.kind.paid,
                }
                for row in own_leave
            ],
            "requests": list(map(request_entry, own_requests)),
            "pairs": [_pair_entry(pair) for pair in pairs if {pair.nurse_id, pair.other_id} <= ids],
        }
    )
    return Sources(problem, nurses, shifts, own_leave, own_requests)


def nurses_of(roster: Roster) -> list[Nurse]:
    """Those employed during it, and any who still have a shift in it: no shift is ever hidden."""
    employed = ~Q(first_day__gt=roster.end) & ~Q(last_day__lt=roster.start) & Q(is_bank=False)
    shifts = Cell.objects.filter(roster_id=roster.pk or 0, nurse=OuterRef("pk")).exclude(duty="")
    return list(roster.ward.nurses.filter(employed | Exists(shifts)))


def shift_entry(shift: ShiftType) -> Entry:
    return {
        "id": shift.key,
        "name": shift.name,
        "start": shift.start,
        "end": shift.end,
        "break_minutes": shift.break_minutes,
        "hours": shift.hours,
        "group": shift.group or None,
        "night": shift.night,
        "skills": [skill.name for skill in shift.skills.all()] if shift.pk else [],
        "only_on": shift.only_on,
        "continues_as": shift.continues_as.key if shift.continues_as else None,
        "counts_as_cover": shift.counts_as_cover,
    }


def demand_entry(demand: Demand) -> Entry:
    return {
        "shift": demand.target,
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
        "paid_leave": request.paid_leave,
        **_strictness(request),
    }


def _pair_entry(pair: Pairing) -> Entry:
    return {
        "kind": pair.kind,
        "nurse": str(pair.nurse_id),
        "other": str(pair.other_id),
        **_strictness(pair),
    }


def _strictness(row: Request | Pairing) -> Entry:
    return {"hard": True} if row.hard else {"weight": row.weight}


def _rules(roster: Roster) -> tuple[dict[int, tuple[str, list[Entry]]], dict[int, list[Entry]]]:
    """Each contract's name and rules, and each nurse's own, where this roster's override."""
    contracts: dict[int, tuple[str, list[Entry]]] = {
        c.pk: (c.name, []) for c in roster.ward.contracts.all()
    }
    own: dict[int, list[Entry]] = defaultdict(list)
    rules = roster.ward.rules.filter(Q(roster=None) | Q(roster_id=roster.pk or 0))
    for rule in sorted(rules, key=lambda rule: rule.roster_id is not None):
        if rule.contract_id:
            contracts[rule.contract_id][1].append(rule.definition)
        elif rule.nurse_id:
            if rule.roster_id:
                subject = to_rule(rule.definition).subject
                own[rule.nurse_id] = [
                    r for r in own[rule.nurse_id] if to_rule(r).subject != subject
                ]
            own[rule.nurse_id].append(rule.definition)
    return contracts, own


def _nurse_entries(
    roster: Roster,
    nurses: list[Nurse],
    contracts: dict[int, tuple[str, list[Entry]]],
    own_rules: dict[int, list[Entry]],
) -> list[Entry]:
    histories, balances = history.histories(roster, nurses), history.balances(roster, nurses)
    skills, secondary = (_skills(roster.ward, field) for field in ("skills", "secondary_skills"))
    per_day = roster.ward.shifts_per_day
    return [
        {
            "id": str(nurse.pk),
            "name": nurse.name,
            "contract": contracts[nurse.contract_id][0],
            "rules": own_rules[nurse.pk],
            "skills": [SENIOR] * (nurse.seniority == Seniority.SENIOR) + skills[nurse.pk],
            "secondary_skills": secondary[nurse.pk],
            "share": nurse.share,
            "supernumerary": nurse.supernumerary,
            "first_day": nurse.first_day,
            "last_day": nurse.last_day,
            "history": [without_roles(cell, per_day) for cell in histories[nurse.pk]],
            "balance": balances[nurse.pk],
        }
        for nurse in nurses
    ]


def _skills(ward: Ward, field: str) -> dict[int, list[str]]:
    held = defaultdict(list)
    for nurse_id, name in ward.nurses.values_list("pk", f"{field}__name").order_by(
        f"{field}__name"
    ):
        if name:
            held[nurse_id].append(name)
    return held


def without_roles(cell: str, most_shifts: int) -> str:
    """The cell without roles and with at most so many shifts, to fit today's set-up."""
    return "+".join(part.partition("/")[0] for part in cell.split("+")[-most_shifts:])

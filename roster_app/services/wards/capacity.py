"""Shifts needed against shifts available, in a usual week."""

import datetime as dt
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from roster_app.models import Demand, Ward
from roster_app.services.rosters import periods
from roster_app.services.rosters.problems import build_problem, demand_entry, nurses_of
from solver.formats import plain, to_problem
from solver.problem import HOUR, HourCount, Rule, ShiftCount, TargetHours, TargetShifts, Workload
from solver.scoring import Model

_USUAL_SHIFTS_A_WEEK = 5


class Capacity(NamedTuple):
    needed: int
    available: int

    @property
    def spare(self) -> int:
        return self.available - self.needed


def weekly_capacity(ward: Ward, demand: Sequence[Demand]) -> Capacity | None:
    """The shifts needed and available in a week, ignoring leave. `demand` need not be saved."""
    roster = periods.next_period(ward)
    if not nurses_of(roster) or not ward.shifts.exists():
        return None
    usual = {"demand": list(map(demand_entry, demand)), "leave": [], "requests": [], "holidays": []}
    monday = roster.start + dt.timedelta(-roster.start.weekday() % 7)
    model = Model(
        to_problem(plain(build_problem(roster).problem) | usual | {"start": monday, "days": 7})
    )
    lengths = [
        model.duties.seconds[min(slot.duties)] / HOUR
        for slot in model.slots
        for _ in range(slot.wanted)
    ]
    hours = statistics.fmean(lengths or [8]) or 8
    available = sum(
        nurse.share * _shifts_a_week([rule for _, rule in rules], hours, roster.days)
        for nurse, rules in zip(model.problem.nurses, model.rules, strict=True)
        if not nurse.supernumerary
    )
    return Capacity(model.nurses_wanted(range(7), model.duties.working), round(available))


def _shifts_a_week(rules: Sequence[Rule], hours_a_shift: float, roster_days: int) -> float:
    """At full time: by the contract's target, or else by its lowest upper limit."""
    targets, limits = [], []
    for rule in (rule for rule in rules if isinstance(rule, Workload)):
        weeks = (rule.for_days or (roster_days if rule.is_per_period else 7)) / 7
        match rule:
            case TargetShifts(shifts=shifts):
                targets.append(shifts / weeks)
            case TargetHours(hours=hours):
                targets.append(hours / hours_a_shift / weeks)
            case ShiftCount(most=int(most), shifts=()):
                limits.append(most / weeks)
            case HourCount(most=float(hours)):
                limits.append(hours / hours_a_shift / weeks)
    return min(targets or limits or [_USUAL_SHIFTS_A_WEEK])

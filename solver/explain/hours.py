"""The hours that demand asks for, beside the hours that the nurses' contracts give."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.i18n import _
from solver.model.cover import Slot, of_grade, without_overlap
from solver.model.model import Model
from solver.rules.base import Rule
from solver.rules.targets import TargetHours, TargetShifts
from solver.rules.workload import HourCount, ShiftCount, Workload
from solver.ward.spec import HOUR

_USUAL_SHIFTS_A_WEEK = 5


class Team(NamedTuple):
    """The nurses who hold a skill, or have at least a grade, or both; with neither, all."""

    skill: str | None = None
    grade: str | None = None

    @property
    def label(self) -> str:
        return of_grade(self.skill or _("Everyone"), self.grade)

    def slots(self, model: Model, slots: Iterable[Slot]) -> list[Slot]:
        """The slots that only the team's members can fill."""
        return [
            slot
            for slot in slots
            if self.skill in (None, slot.demand.skill, slot.demand.role)
            and model.problem.is_at_least(slot.demand.grade, self.grade)
        ]

    def members(self, model: Model, *, with_skill: bool = True) -> list[int]:
        """Whoever belongs to it on some day of the period, and counts as cover."""
        return [
            nurse
            for nurse, context in enumerate(model.contexts)
            if not context.is_supernumerary
            and any(
                (not (self.skill and with_skill) or terms.holds(self.skill))
                and model.problem.is_at_least(terms.grade, self.grade)
                for terms, _days in context.days_by_terms()
            )
        ]


class TeamHours(NamedTuple):
    team: Team
    needed: float
    available: float
    """The hours that the members' targets give. Members without a target add nothing."""
    without_target: int


def teams_of(slots: Iterable[Slot]) -> list[Team]:
    """Everyone, and then each team that has demand of its own."""
    teams = {Team(slot.demand.skill or slot.demand.role, slot.demand.grade) for slot in slots}
    return sorted({Team(), *teams}, key=lambda team: (team.skill or "", team.grade or ""))


def hours_by_team(model: Model) -> list[TeamHours]:
    """Each team's hours needed and available in the period, with demand at its preferred level."""
    duties, planned = model.duties, model.staff.planned
    found = []
    for team in teams_of(slot for slot in model.slots if slot.wanted):
        needs = without_overlap(
            ((slot, slot.wanted) for slot in team.slots(model, model.slots)),
            duties,
            skills_apart=True,
        )
        needed = sum(
            number * min(shift.paid_seconds for shift in duties.shifts_in(name))
            for (_day, name), number in needs.items()
        )
        targets = [planned[nurse] for nurse in team.members(model)]
        found.append(
            TeamHours(team, needed / HOUR, sum(filter(None, targets)) / HOUR, targets.count(None))
        )
    return found


def hours_a_week(rules: Sequence[Rule], hours_a_shift: float, roster_days: int) -> float:
    """A week's hours at full time: by the contract's target, or else its lowest upper limit."""
    targets, limits = [], []
    for rule in (rule for rule in rules if isinstance(rule, Workload)):
        weeks = (rule.for_days or (roster_days if rule.is_per_period else _window_days(rule))) / 7
        match rule:
            case TargetShifts(shifts=shifts):
                targets.append(shifts * hours_a_shift / weeks)
            case TargetHours(hours=hours):
                targets.append(hours / weeks)
            case ShiftCount(most=int(most), shifts=()):
                limits.append(most * hours_a_shift / weeks)
            case HourCount(most=float(hours)):
                limits.append(hours / weeks)
    return min(targets or limits or [_USUAL_SHIFTS_A_WEEK * hours_a_shift])


def _window_days(rule: Workload) -> int:
    match getattr(rule, "per", "week"):
        case "month":
            return 30
        case "block":
            return 7 * getattr(rule, "window_weeks", 1)
        case _:
            return getattr(rule, "window_days", None) or 7

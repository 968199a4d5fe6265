"""Hours needed against hours available, in a usual week."""

import copy
import datetime as dt
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Demand, Nurse, Ward
from roster_app.models.demand import team_label
from roster_app.services.drafts import periods
from roster_app.services.facts.in_charge import in_charge_skill
from roster_app.services.problems.builder import build_problem, demand_entry, nurses_of
from solver.explain import hours_a_week, hours_by_team
from solver.formats import plain, to_problem
from solver.problem import HOUR
from solver.scoring import Model

_USUAL_SHIFT_HOURS = 8
_LASTING = (
    "id",
    "contract",
    "rules",
    "skills",
    "secondary_skills",
    "grade",
    "share",
    "part",
    "supernumerary",
)


class Capacity(NamedTuple):
    """The whole hours needed and available, of everyone or of those with a skill or a grade."""

    team: str
    needed: int
    available: int

    @property
    def is_short(self) -> bool:
        return self.available < self.needed

    @property
    def difference(self) -> int:
        return abs(self.available - self.needed)

    @property
    def percent_used(self) -> int:
        return min(100, round(100 * self.needed / self.available)) if self.available else 100


def weekly_capacity(
    ward: Ward, demand: Sequence[Demand], in_charge: Sequence[Nurse] = ()
) -> list[Capacity]:
    """Each team's capacity, everyone first, without leave. `demand` and `in_charge` may be new."""
    roster = periods.next_period(ward)
    if not nurses_of(roster) or not ward.shifts.exists():
        return []
    monday = roster.start + dt.timedelta(-roster.start.weekday() % 7)
    sources = build_problem(roster)
    stored, role = plain(sources.problem), in_charge_skill(ward).name
    leading = set(in_charge)
    for post, nurse in zip(sources.nurses, stored["nurses"], strict=True):
        nurse["skills"] = [*nurse.get("skills", ()), *[role] * (post in leading)]
    usual = {key: [] for key in ("leave", "requests", "holidays", "closed")} | {
        "start": monday,
        "days": 7,
        "demand": list(map(demand_entry, demand)),
        "nurses": [
            {key: nurse[key] for key in _LASTING if key in nurse} for nurse in stored["nurses"]
        ],
    }
    model = Model(to_problem(stored | usual))
    lengths = [
        model.duties.seconds[min(slot.duties)] / HOUR
        for slot in model.slots
        for _ in range(slot.wanted)
    ]
    shift = statistics.fmean(lengths or [0]) or _USUAL_SHIFT_HOURS
    cover = model.duties.where(lambda part: part.shift.counts_as_cover)
    hours = [
        nurse.share
        * nurse.part
        * hours_a_week([r for _, r in rules if r.in_force(monday)], shift, roster.days)
        * any(day & cover for day in allowed)
        for nurse, rules, allowed in zip(
            model.problem.nurses, model.rules, model.staff.allowed, strict=True
        )
    ]
    everyone, teams = hours_by_team(_without_role(model, role))[0], hours_by_team(model)[1:]
    return [
        Capacity(
            team_label(team.skill, team.grade) or _("Everyone"),
            round(needed),
            round(sum(hours[nurse] for nurse in team.members(model))),
        )
        for team, needed, *_by_targets in (everyone, *teams)
    ]


def _without_role(model: Model, role: str) -> Model:
    """The model without the demand for being in charge, which adds no person and no hours."""
    others = copy.copy(model)
    others.slots = [slot for slot in model.slots if slot.demand.role != role]
    return others

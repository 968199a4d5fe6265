"""An admin changes a ward's demand, shifts, skills and contract."""

import datetime as dt
import re

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.oracle import WEEKDAYS

OTHER_WORDS = ["Lead", "Blue", "Coordinator", "Keys", "Wounds", "Supervision"]
"""Some sound like being in charge, which a name must never decide."""


@event(weight=1.5)
def change_demand(hospital, dice):
    """One minimum of a shift that has demand: on one weekday or, if they are alike, on all."""
    ward = dice.pick(hospital.facts.wards)
    form = hospital.admin.get(f"/wards/{ward}/demand/").form_with("seen")
    totals = (re.fullmatch(r"(\d+)-all-minimum-mon", name) for name in form.fields)
    shift = dice.pick(total[1] for total in totals if total and form.value(total[0]))
    days = "every" if form.value(f"{shift}-days") == "every" else dice.choice(WEEKDAYS)
    if dice.chance(0.6):
        return form.save(**{f"{shift}-all-minimum-{days}": dice.randint(1, 3)})
    parts = (name for name in form.fields if re.fullmatch(rf"{shift}-.*-minimum-{days}", name))
    part = dice.pick(name for name in parts if "-all-" not in name)
    return form.save(**{part: "" if form.value(part) else 1})


@event(weight=0.7)
def change_shift_times(hospital, dice):
    shift = dice.pick(hospital.facts.shifts.values())
    form = hospital.admin.get(f"/wards/{shift.ward_id}/shifts/").form_with("seen")
    edge = dice.choice(["start", "end"])
    time = dt.datetime.combine(hospital.now, getattr(shift, edge))
    time += dt.timedelta(minutes=dice.choice([-60, -30, 30, 60]))
    return form.save(**{f"{shift.id}-{edge}": f"{time:%H:%M}"})


@event(weight=0.6)
def rename_a_skill(hospital, dice):
    """No name is used twice on a ward, so that the oracle can tell what an old version means."""
    facts = hospital.facts
    skill = dice.pick(skill for skill in facts.skills.values() if skill.name != "senior")
    name = dice.pick(name for name in OTHER_WORDS if (skill.ward_id, name) not in facts.skill_named)
    page = hospital.admin.get(f"/wards/{skill.ward_id}/skills/{skill.id}/edit/")
    return needed(page.form_with("name")).save(name=name)


@event(weight=0.5)
def change_contract_hours(hospital, dice):
    rules = hospital.facts.rows("Rule", definition__rule="target_hours", contract__isnull=False)
    rule = dice.pick(rule for rule in rules if "to" not in rule.definition)
    form = hospital.admin.get(f"/wards/{rule.ward_id}/rules/{rule.id}/").form_with("hours")
    since = dice.day(hospital.facts.today(rule.ward_id), -10, 10)
    return form.save(hours=dice.choice([35, 37.5, 40]), since=since)


NEW_RULES = {
    "consecutive_days_off": {"least": 2, "exceptions": 1, "exception_weeks": 4},
    "day_off_in_lieu": {"earned_by": "sundays", "within_days": 6},
    "festivals": {"one": "28 Mar, 3 Oct, 25 Dec", "other": "4 Apr, 10 Oct, 1 Jan", "days_off": 2},
    "hours": {"most": 60, "per": "any_days", "window_days": 7, "by_the_clock": True},
    "weekday_count": {"weekdays": ["sun"], "most": 3, "per": "any_days", "window_days": 364},
}


@event(weight=0.4)
def add_a_rule(hospital, dice):
    """A personal rule of a kind that looks far back, as a must or a should."""
    post, kind = dice.pick(hospital.staff()), dice.pick(NEW_RULES)
    page = hospital.admin.get(f"/wards/{post.ward_id}/rules/new/", nurse=post.id, kind=kind)
    form = page.form_with("strictness")
    return form.save(strictness=dice.pick(form.choices("strictness").values()), **NEW_RULES[kind])

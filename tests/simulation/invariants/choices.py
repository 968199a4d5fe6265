"""Choices are kept, credit is earned, and each nurse is told truly what became of their row."""

from tests.simulation.failures import Broken
from tests.simulation.invariants.registry import always, surface


@always
def credit_is_for_moves(hospital):
    for choice in hospital.facts.rows("Choice", credit__gt=0):
        moved = [day for day, key in choice.first_days.items() if choice.days.get(day) != key]
        if choice.credit > len(moved):
            raise Broken("Choices are kept", "credit without a move", vars(choice))


@surface
def what_became_of_choices(hospital, roster, dice):
    """The days that a nurse is told were changed are those that differ, each with a reason."""
    facts = hospital.facts
    choices = facts.rows("Choice", rounds__roster=roster.id)
    listed = {row["id"] for row in roster.snapshot["nurses"]}
    for choice in dice.sample(choices, min(len(choices), 2)):
        page = hospital.head(roster.ward_id).get(f"/rosters/{roster.id}/choices/{choice.nurse_id}/")
        if page.status == 404 or not choice.days or choice.nurse_id not in listed:
            continue
        own = [duty for duty in roster.duties if duty.post == choice.nurse_id]
        kept = sum(
            "+".join(duty.shift for duty in own if str(duty.date) == day) == key
            for day, key in choice.days.items()
        )
        (headline,), reasons = page.texts(".headline"), page.texts("main .rows .muted")
        changed = len(choice.days) - kept
        if not headline.startswith(f"{kept} of your {len(choice.days)} ") or changed != len(
            reasons
        ):
            detail = f"{kept} of {len(choice.days)} were kept: {headline} {reasons}"
            raise Broken("One story", "choices", detail)

"""Stored rules: their sentences, and changes to them."""

from collections.abc import Sequence
from typing import Any

from roster_app.models import Rule, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.rosters.problems import shift_entry
from roster_app.services.wards.changes import audited_change
from solver.formats import to_rule
from solver.problem import Duties, Shift


def describe(ward: Ward, rules: Sequence[Rule]) -> list[str]:
    shifts = [Shift(**shift_entry(shift)) for shift in ward.shifts.prefetch_related("skills")]
    duties = Duties(shifts, {shift.id: [None] for shift in shifts}, 1)
    return [to_rule(rule.definition).describe(duties) for rule in rules]


def save_rule(rule: Rule, definition: dict[str, Any] | None, user: User) -> str:
    """Without a definition it is removed. Returns its sentence."""
    with audited_change(rule.ward, user) as done:
        if definition:
            rule.definition = definition
            _check_against_siblings(rule)
        (sentence,) = describe(rule.ward, [rule])
        firmness = "must" if rule.definition.get("hard") else f"weight {rule.definition['weight']}"
        only = f" for {rule.roster.period} only" if rule.roster else ""
        verb = "Set" if definition else "Removed"
        done.append(
            f"{verb} a rule of {rule.nurse or rule.contract}{only}: {sentence} ({firmness})"
        )
        if definition:
            rule.save()
        else:
            rule.delete()
    return sentence


def _check_against_siblings(rule: Rule) -> None:
    """Two musts on one subject contradict each other when one's least is above the other's most."""
    new = to_rule(rule.definition)
    siblings = rule.ward.rules.filter(contract=rule.contract, nurse=rule.nurse, roster=rule.roster)
    for sibling in siblings.exclude(pk=rule.pk) if new.hard else ():
        old = to_rule(sibling.definition)
        alike = (*new.subject_fields, "rule", "hard", "for_days")
        if all(getattr(new, name, None) == getattr(old, name, None) for name in alike):
            limits = [
                (getattr(a, "least", None), getattr(b, "most", None))
                for a, b in ((new, old), (old, new))
            ]
            if any(
                least is not None and most is not None and least > most for least, most in limits
            ):
                raise Refused(
                    f"This contradicts another rule: “{describe(rule.ward, [sibling])[0]}”."
                )

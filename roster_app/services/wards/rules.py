"""Stored rules: their sentences, and changes to them."""

from collections.abc import Sequence
from typing import Any

from roster_app.i18n import _
from roster_app.models import Rule, User, Ward
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.policy.people import Action, Policy
from roster_app.services.problems.builder import shift_entry
from solver.formats import to_rule
from solver.problem import Duties, Shift


def duties_of(ward: Ward) -> Duties:
    """A ward's shifts as duties without roles, which is enough to put a rule into words."""
    shifts = [Shift(**shift_entry(shift)) for shift in ward.shifts.prefetch_related("skills")]
    return Duties(shifts, {shift.id: [None] for shift in shifts}, 1)


def night_names(duties: Duties) -> set[str]:
    """The keys of the night shifts, and the groups that hold no others."""
    names = {name for s in duties.shifts.values() for name in (s.id, s.group) if name}
    return {name for name in names if duties.named(name) <= duties.nights}


def describe(ward: Ward, rules: Sequence[Rule]) -> list[str]:
    duties = duties_of(ward)
    return [to_rule(rule.definition).describe(duties) for rule in rules]


def save_rule(rule: Rule, definition: dict[str, Any] | None, user: User) -> str:
    """Store the definition, or remove the rule if there is none. Returns the rule's sentence."""
    with audited_change(rule.ward, user) as log_entries:
        policy = Policy(user)
        if rule.nurse and not rule.roster:
            is_hours = (definition or rule.definition)["rule"] == "target_hours"
            policy.require(Action.CHANGE_TERMS if is_hours else Action.CHANGE_DETAILS, rule.nurse)
        if definition:
            rule.definition = definition
            _check_against_siblings(rule)
        (sentence,) = describe(rule.ward, [rule])
        entry = _log_entry(rule, sentence, removed=not definition)
        if rule.nurse:
            policy.record(rule.nurse, entry)
        else:
            log_entries.append(entry)
        if definition:
            rule.save()
        else:
            rule.delete()
    return sentence


def _log_entry(rule: Rule, sentence: str, *, removed: bool) -> str:
    if rule.definition.get("hard"):
        text = _("%(rule)s (must)", rule=sentence)
    else:
        text = _("%(rule)s (weight %(weight)s)", rule=sentence, weight=rule.definition["weight"])
    values: dict[str, object] = {"owner": rule.nurse or rule.contract, "rule": text}
    if rule.roster:
        values["period"] = rule.roster.period
        if removed:
            return _("Removed a rule of %(owner)s for %(period)s only: %(rule)s", **values)
        return _("Set a rule of %(owner)s for %(period)s only: %(rule)s", **values)
    if removed:
        return _("Removed a rule of %(owner)s: %(rule)s", **values)
    return _("Set a rule of %(owner)s: %(rule)s", **values)


def _check_against_siblings(rule: Rule) -> None:
    """Refuse a hard rule whose limits exclude those of another on the same subject."""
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
                    _(
                        "This contradicts another rule: “%(rule)s”.",
                        rule=describe(rule.ward, [sibling])[0],
                    )
                )

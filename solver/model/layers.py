"""Which rules hold for a nurse: the standing ones, then the contract's, then personal ones."""

import datetime as dt
from collections.abc import Iterator, Sequence

from solver.problem.problem import Problem
from solver.rules.base import Rule
from solver.rules.choices import OwnChoices
from solver.rules.eligibility import STANDING_RULES
from solver.rules.fairness import UNPOPULAR, FairShare

PlacedRule = tuple[str, Rule]
"""A rule's place in the ward file, and the rule."""

_A_DAY = dt.timedelta(1)


def layers_of(problem: Problem, index: int) -> list[list[PlacedRule]]:
    nurse = problem.nurses[index]
    layers: list[tuple[str, Sequence[Rule]]] = [("standing", STANDING_RULES)]
    for number, contract in enumerate(problem.contracts):
        if contract.id == (nurse.contract or problem.contracts[0].id):
            layers.append((f"contracts[{number}]", contract.rules))
    layers.append((f"nurses[{index}]", nurse.rules))
    return [
        [(f"{owner}.rules[{number}]", rule) for number, rule in enumerate(layer)]
        for owner, layer in layers
    ]


def rules_of(problem: Problem, index: int) -> list[PlacedRule]:
    """The rules that hold on some day of the period. One that is replaced for a time is dated."""
    rules: list[PlacedRule] = []
    for layer in layers_of(problem, index):
        rules = replace_rules(rules, [rule for _place, rule in layer]) + layer
    rules += _shares_for_choices(rules)
    last = problem.start + dt.timedelta(problem.days - 1)
    return [
        (place, rule)
        for place, rule in rules
        if (rule.first_day or last) <= last and problem.start <= (rule.last_day or last)
    ]


def _shares_for_choices(rules: list[PlacedRule]) -> list[PlacedRule]:
    """`own_choices` needs each nurse's fair shares, so it brings free rules where none are."""
    shared = {rule.of for _place, rule in rules if isinstance(rule, FairShare)}
    places = [place for place, rule in rules if isinstance(rule, OwnChoices)][:1]
    lacking = (burden for burden in UNPOPULAR if burden not in shared)
    return [(place, FairShare(of=of, rising=True, weight=0)) for of in lacking for place in places]


def replace_rules(rules: list[PlacedRule], by: Sequence[Rule]) -> list[PlacedRule]:
    """What is left of each rule on the days when none of `by` replaces it."""
    for new in by:
        if not new.in_addition:
            subject = new.subject
            rules = [
                (place, left)
                for place, old in rules
                for left in (
                    _outside(old, new) if old.rule == new.rule and old.subject == subject else [old]
                )
            ]
    return rules


def _outside(old: Rule, new: Rule) -> Iterator[Rule]:
    """The parts of a rule before and after another's dates."""
    first, last = old.first_day or dt.date.min, old.last_day or dt.date.max
    if new.first_day and first < new.first_day:
        yield old.model_copy(update={"last_day": min(last, new.first_day - _A_DAY)})
    if new.last_day and new.last_day < last:
        yield old.model_copy(update={"first_day": max(first, new.last_day + _A_DAY)})

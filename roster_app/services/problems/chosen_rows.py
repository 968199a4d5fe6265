"""Nurses' own choices, as part of a roster's problem."""

from collections.abc import Container
from typing import Any

from roster_app.models import Roster, Rounds

Entry = dict[str, Any]

_RULE = {"rule": "own_choices", "weight": 100}
"""A change costs more than any one of the presets' rules on patterns, so none is made for those."""


def add_choices(
    roster: Roster, contracts: dict[str, list[Entry]], nurses: list[Entry], keys: Container[str]
) -> None:
    """Give a roster that has rounds the rule and, once they are closed, each nurse's choices.

    `keys` are those of the ward's shifts. The choice of one that has since gone is dropped.
    """
    if not (rounds := Rounds.objects.filter(roster=roster.pk or 0).first()):
        return
    for name, rules in contracts.items():
        if all(rule["rule"] != _RULE["rule"] for rule in rules):
            contracts[name] = [*rules, _RULE]
    by_post = {str(own.nurse_id): own for own in rounds.choices.all()} if rounds.is_closed else {}
    dates = list(map(str, roster.dates))
    for entry in nurses:
        if choice := by_post.get(entry["id"]):
            cells = map(choice.days.get, dates)
            entry["chosen"] = [None if cell and cell not in keys else cell for cell in cells]
            entry["firm"] = [date for date in dates if date in choice.firm]
            entry["choice_credit"] = choice.credit

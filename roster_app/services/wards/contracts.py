"""Copying a contract, and changing rules."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from roster_app.i18n import _
from roster_app.models import (
    Contract,
    Rule,
    User,
)
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.platform.writing import writing
from roster_app.services.staff import terms
from roster_app.services.wards.contract_hours import save_hours, states_hours
from roster_app.services.wards.rules import save_rule


def change_rule(
    rule: Rule, definition: dict[str, Any] | None, since: dt.date | None, user: User
) -> str:
    """Save or remove a rule. Contract hours change from `since`, or else from the usual day."""
    if states_hours(rule, (definition or rule.definition)["rule"]):
        return save_hours(rule, definition, since or terms.usual_first_day(rule.ward), user)
    return save_rule(rule, definition, user)


@writing()
def change_rules(
    definitions: Mapping[Rule, dict[str, Any]], since: dt.date | None, user: User
) -> None:
    """Change several rules, all of them or none."""
    for rule, definition in definitions.items():
        change_rule(rule, definition, since, user)


def copy_contract(contract: Contract, user: User) -> Contract:
    ward = contract.ward
    names = set(ward.contracts.values_list("name", flat=True))
    name = next(
        n for i in range(2, len(names) + 3) if (n := f"{contract.name[:90]} {i}") not in names
    )
    with audited_change(ward, user) as log_entries:
        copy = ward.contracts.create(name=name)
        Rule.objects.bulk_create(
            Rule(ward=ward, contract=copy, definition=r.definition) for r in contract.rules.all()
        )
        log_entries.append(
            _("Copied the contract “%(contract)s” as “%(copy)s”", contract=contract, copy=copy)
        )
    return copy

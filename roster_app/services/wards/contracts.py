"""Copying a contract with its rules."""

from roster_app.i18n import _
from roster_app.models import (
    Contract,
    Rule,
    User,
)
from roster_app.services.wards.changes import audited_change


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

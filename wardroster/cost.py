"""The command that costs a roster in a file."""

import argparse
import json
import sys
from decimal import Decimal

from roster_app.i18n import _
from solver.formats import read_model, read_roster
from solver.i18n import format_list, format_money, format_number
from solver.pay import RosterCost, cost_of


def cost(options: argparse.Namespace) -> int:
    model, _format = read_model(*options.files)
    costed = cost_of(model, read_roster(model, options.roster))
    if unpriced := [person.name for person in costed.people if person.total is None]:
        warning = _("There is no hourly rate for %(people)s.", people=format_list(unpriced))
        print(_("Warning: %(warning)s", warning=warning), file=sys.stderr)
    if options.json:
        print(json.dumps(costed.as_json()))
    else:
        _print(costed)
    return 0


def _print(costed: RosterCost) -> None:
    def money(amount: Decimal | None) -> str:
        return "" if amount is None else format_money(amount, costed.currency)

    width = max((len(line.name) for person in costed.people for line in person.lines), default=0)
    for person in (person for person in costed.people if person.lines):
        print(f"{person.name:<{width + 12}}{money(person.total):>14}")
        for line in person.lines:
            print(
                f"  {line.name:<{width}}{format_number(line.quantity):>10}{money(line.amount):>14}"
            )
    if costed.total is not None:
        print(f"\n{_('In all'):<{width + 12}}{money(costed.total):>14}")

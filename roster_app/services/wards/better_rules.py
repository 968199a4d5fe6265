"""The rules that make rosters fair, offered to a contract that lacks them."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Contract, Rule, User
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.wards.rules import describe
from solver.formats import plain, to_rule
from solver.problem import Problem, TargetHours, load_preset

_OVERTIME_HOURS_A_DAY = 8 / 7
_MONTH_DAYS = 31
_LEAST_SHARE_WEIGHT = 15
_FAIR_KINDS = (
    "fair_share",
    "fair_requests",
    "protected_days_off",
    "even_cover",
    "no_filler",
    "day_night_changes",
    "own_grade",
    "festivals",
    "weekend_beside_leave",
)


class Offer(NamedTuple):
    key: str
    rule: Rule
    """The rule on offer: unsaved, or a stored one with its new definition."""


def overtime_limit(roster_days: int | None) -> int:
    """The usual limit on overtime in a roster, in hours: a shift a week."""
    return round(_OVERTIME_HOURS_A_DAY * (roster_days or _MONTH_DAYS))


def with_overtime_limit(problem: Problem, roster_days: int | None) -> Problem:
    limit = {"most_overtime": overtime_limit(roster_days)}
    contracts = tuple(
        contract.model_copy(
            update={
                "rules": tuple(
                    r.model_copy(update=limit) if isinstance(r, TargetHours) else r
                    for r in contract.rules
                )
            }
        )
        for contract in problem.contracts
    )
    return problem.model_copy(update={"contracts": contracts})


def offers(contract: Contract) -> list[Offer]:
    """The better rules for a contract. One that counts shifts, like UKMMC's, gets none on hours."""
    stored = [rule for rule in contract.rules.all() if not rule.definition.get("to")]
    found = list(_improved(contract, stored))
    subjects = {to_rule(rule.definition).subject for rule in stored}
    has_hours = any(rule.definition["rule"] == "target_hours" for rule in stored)
    for rule in load_preset("three-shifts").contracts[0].rules:
        definition = plain(rule)
        is_fair = rule.rule in _FAIR_KINDS or (has_hours and definition.get("per") == "any_days")
        if is_fair and rule.subject not in subjects:
            key = f"{rule.rule}-{definition.get('of', '')}"
            found.append(
                Offer(key, Rule(ward=contract.ward, contract=contract, definition=definition))
            )
    return found


def _improved(contract: Contract, stored: list[Rule]) -> Iterator[Offer]:
    for rule in stored:
        old = rule.definition
        match old["rule"]:
            case "target_hours":
                new = {
                    "most_overtime": overtime_limit(contract.ward.roster_days),
                    "rising": True,
                } | old
            case "fair_share" if not old.get("rising"):
                new = (
                    old
                    | {"rising": True}
                    | (
                        {}
                        if old.get("hard")
                        else {"weight": max(old["weight"], _LEAST_SHARE_WEIGHT)}
                    )
                )
            case "even_cover":
                new = old | {"weekdays_first": True}
            case "rest_hours" if old.get("name") == "weekly_rest" and old.get("only_with_day_off"):
                new = {"rule": "weekly_rest"} | {
                    key: old[key] for key in ("hours", "hard", "weight") if key in old
                }
            case _:
                continue
        if new != old:
            rule.definition = new
            yield Offer(str(rule.pk), rule)


def adopt(contract: Contract, keys: Collection[str], user: User) -> None:
    with audited_change(contract.ward, user) as log_entries:
        chosen = [offer.rule for offer in offers(contract) if offer.key in keys]
        for rule, sentence in zip(chosen, describe(contract.ward, chosen), strict=True):
            rule.save()
            log_entries.append(
                _("Set a rule of %(owner)s: %(rule)s", owner=contract, rule=sentence)
            )

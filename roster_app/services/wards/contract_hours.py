"""The hours of a contract or of one nurse. A change holds from a day; earlier days keep theirs."""

import datetime as dt
from typing import Any

from roster_app.models import Rule, User
from roster_app.models.people import ALWAYS
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.platform.writing import lock, writing
from roster_app.services.wards.rules import save_rule

_BEARING_ON_THE_ACCOUNT = (
    "hours",
    "for_days",
    "working_days",
    "leave_day_hours",
    "holiday_credit",
    "sunday_credit",
    "night_credit",
    "pro_rata",
)


def states_hours(rule: Rule, kind: str) -> bool:
    """Whether a rule sets hours, so that a change needs a first day. One roster's has its days."""
    return kind == "target_hours" and not rule.roster_id


@writing()
def save_hours(rule: Rule, definition: dict[str, Any] | None, since: dt.date, user: User) -> str:
    """Save a rule on hours from `since` on. From its own first day or before, that corrects it."""
    lock(rule.ward)
    old = Rule.objects.filter(pk=rule.pk).values_list("definition", flat=True).first()
    first, last = (
        dt.date.fromisoformat((old or {}).get(key) or day.isoformat())
        for key, day in (("from", ALWAYS), ("to", dt.date.max))
    )
    is_same = (
        old
        and definition
        and all(old.get(key) == definition.get(key) for key in _BEARING_ON_THE_ACCOUNT)
    )
    if not is_same and first < since <= last:
        if old:
            ended = old | {"to": (since - ONE_DAY).isoformat()}
            Rule.objects.create(
                ward=rule.ward, contract=rule.contract, nurse=rule.nurse, definition=ended
            )
        if definition:
            definition = definition | {"from": max(since.isoformat(), definition.get("from") or "")}
    return save_rule(rule, definition, user)

"""A group of breaches as a count of things, such as "3 split weekends"."""

from collections.abc import Callable, Sequence

from roster_app.i18n import _, ngettext
from solver.i18n import format_number
from solver.scoring import Violation

_PHRASES: dict[str, Callable[[int], str]] = {
    "requests": lambda count: ngettext(
        "%(count)s request refused", "%(count)s requests refused", count
    ),
    "complete_weekends": lambda count: ngettext(
        "%(count)s split weekend", "%(count)s split weekends", count
    ),
    "identical_weekends": lambda count: ngettext(
        "%(count)s weekend of mixed shifts", "%(count)s weekends of mixed shifts", count
    ),
    "target_hours": lambda count: ngettext(
        "%(count)s person over or under their hours",
        "%(count)s people over or under their hours",
        count,
    ),
    "hours": lambda count: ngettext(
        "%(count)s limit on hours not kept", "%(count)s limits on hours not kept", count
    ),
    "festivals": lambda count: ngettext(
        "%(count)s person on both festivals", "%(count)s people on both festivals", count
    ),
    "fair_share": lambda count: ngettext(
        "%(count)s uneven share", "%(count)s uneven shares", count
    ),
    "preferred_cover": lambda count: ngettext(
        "%(count)s shift below its preferred cover",
        "%(count)s shifts below their preferred cover",
        count,
    ),
    "own_grade": lambda count: ngettext(
        "%(count)s shift where a higher grade stands in",
        "%(count)s shifts where a higher grade stands in",
        count,
    ),
    "rest_hours": lambda count: ngettext(
        "%(count)s short rest between shifts", "%(count)s short rests between shifts", count
    ),
    "day_night_changes": lambda count: ngettext(
        "%(count)s change between days and nights",
        "%(count)s changes between days and nights",
        count,
    ),
    "isolated_day": lambda count: ngettext(
        "%(count)s lone working day", "%(count)s lone working days", count
    ),
    "single_day_off": lambda count: ngettext(
        "%(count)s single day off", "%(count)s single days off", count
    ),
    "protected_days_off": lambda count: ngettext(
        "%(count)s night before leave or a day off",
        "%(count)s nights before leave or a day off",
        count,
    ),
}
"""By the key of the rule. Each of these rules reports one thing in one breach."""


def counted(title: str, violations: Sequence[Violation]) -> str:
    """The breaches under one title in a phrase, or else their number before the title."""
    keys = {violation.rule for violation in violations}
    if len(keys) == 1 and (phrase := _PHRASES.get(keys.pop())):
        return phrase(len(violations))
    return _("%(count)s × %(title)s", count=format_number(len(violations)), title=title)

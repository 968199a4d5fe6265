"""The headings under which rules are listed: hours, rest, nights, weekends and fairness."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from roster_app.i18n import _, pgettext

Item = TypeVar("Item")

_KINDS = {
    "hours": (
        "target_hours",
        "target_shifts",
        "hours",
        "shift_count",
        "weekday_count",
        "days_off",
        "day_off_in_lieu",
    ),
    "rest": (
        "rest_hours",
        "weekly_rest",
        "consecutive_days",
        "consecutive_days_off",
        "consecutive_shifts",
        "block_lengths",
        "succession",
        "pattern",
        "split_duty_gaps",
        "protected_days_off",
    ),
    "nights": ("days_off_after_nights", "day_night_changes", "both_halves"),
    "weekends": (
        "complete_weekends",
        "identical_weekends",
        "consecutive_weekends",
        "weekend_count",
        "weekend_day_off",
        "no_night_before_free_weekend",
        "weekend_beside_leave",
        "holiday_count",
    ),
    "fairness": (
        "fair_share",
        "fair_requests",
        "own_choices",
        "festivals",
        "own_grade",
        "even_cover",
        "no_filler",
    ),
}
_HEADING_OF = {kind: heading for heading, kinds in _KINDS.items() for kind in kinds}
_PLACE_OF = {kind: place for place, kind in enumerate(_HEADING_OF)}


class Heading(NamedTuple):
    key: str
    title: str
    items: list[Any]


def under_headings(
    rules: Iterable[tuple[Mapping[str, Any], Item]], nights: Collection[str] = ()
) -> list[Heading]:
    """Group items under headings by their rules. A rule about one of `nights` goes under Nights."""
    titles = {
        "hours": _("Hours"),
        "rest": pgettext("time between shifts", "Rest"),
        "nights": _("Nights"),
        "weekends": _("Weekends"),
        "fairness": _("Fairness"),
        "other": _("Other rules"),
    }
    headings = {key: Heading(key, title, []) for key, title in titles.items()}
    for rule, item in sorted(rules, key=lambda pair: _PLACE_OF.get(pair[0]["rule"], 0)):
        named = (
            {rule.get("shift"), *rule.get("pattern", ())} if rule["rule"] != "rotation" else set()
        )
        sides = (rule.get(name, ()) for name in ("shifts", "first", "then", "after"))
        is_about_nights = not named.isdisjoint(nights) or any(
            isinstance(side, list) and side and set(side) <= set(nights) for side in sides
        )
        headings[
            "nights" if is_about_nights else _HEADING_OF.get(rule["rule"], "other")
        ].items.append(item)
    return [heading for heading in headings.values() if heading.items]

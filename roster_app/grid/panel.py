"""The panel: first what someone must act on, then what costs points, by rule or by nurse."""

from collections.abc import Mapping
from typing import NamedTuple

from roster_app.grid.counts import counted
from roster_app.grid.fragments import Fragment
from roster_app.grid.frame import Frame
from roster_app.i18n import _
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import OpenShift
from solver.scoring import Violation

_MOST_SHOWN_AT_ONCE = 6
"""The most items of a group that starts unfolded. More would push the others out of sight."""


class Item(NamedTuple):
    sentence: str
    cost: int
    nurses: str
    days: str


def urgent_groups(scored: ScoredRoster, frame: Frame, far: Mapping[int, float]) -> list[Fragment]:
    """Group what must be acted on. Empty groups too, so that the page has a place for each."""
    groups: dict[str, list[Violation]] = {title: [] for title, hard in frame.rule_titles if hard}
    for violation in () if scored.is_empty else scored.score.violations:
        if violation.hard and not violation.is_shortfall:
            groups[violation.title].append(violation)
    musts = [
        Fragment(
            f"must-{number}",
            "group",
            title=title,
            hard=sum(violation.hard for violation in violations),
            items=_items(scored, violations),
            is_open=len(violations) <= _MOST_SHOWN_AT_ONCE,
        )
        for number, (title, violations) in enumerate(groups.items())
    ]
    unmet = [] if scored.is_empty else scored.unmet
    unfilled = _unmet_group(
        scored, "unfilled", _("Unfilled shifts"), [s for s in unmet if s.missing]
    )
    leaderless = [shift for shift in unmet if not shift.missing]
    in_charge = _unmet_group(scored, "leaderless", _("Nobody is in charge"), leaderless)
    return [unfilled, in_charge, *musts, _far_group(scored, far), _owing_group(scored)]


def _unmet_group(scored: ScoredRoster, name: str, title: str, unmet: list[OpenShift]) -> Fragment:
    return Fragment(
        f"must-{name}",
        "group",
        title=title,
        hard=sum(shift.missing or 1 for shift in unmet),
        items=[Item(shift.describe(scored.model), 0, "", str(shift.day)) for shift in unmet],
        is_open=len(unmet) <= _MOST_SHOWN_AT_ONCE,
    )


def costly_groups(scored: ScoredRoster, frame: Frame, *, by_nurse: bool) -> list[Fragment]:
    """Group what costs points, and last the breaches that nobody can mend any more."""
    if by_nurse:
        titles = {"": _("Cover")} | {n.id: n.label for n in scored.model.problem.nurses}
    else:
        titles = {title: title for title, hard in frame.rule_titles if not hard}
    groups: dict[str, list[Violation]] = {key: [] for key in titles}
    for violation in scored.score.violations:
        if not violation.hard:
            key = next(iter(violation.nurses), "") if by_nurse else violation.title
            groups[key].append(violation)
    titled = [
        (titles[key] if by_nurse else counted(key, violations), violations)
        for key, violations in groups.items()
    ]
    return [
        Fragment(
            f"group-{number}",
            "group",
            title=title,
            hard=0,
            cost=sum(violation.cost for violation in violations),
            items=_items(scored, violations),
        )
        for number, (title, violations) in enumerate(
            [*titled, (_("Too late to mend"), scored.excused)]
        )
    ]


def _items(scored: ScoredRoster, violations: list[Violation]) -> list[Item]:
    day = scored.model.period.day
    return [
        Item(v.sentence, v.cost, " ".join(v.nurses), " ".join(str(day(date)) for date in v.dates))
        for v in sorted(violations, key=lambda v: (-v.hard, -v.cost))
    ]


def _far_group(scored: ScoredRoster, far: Mapping[int, float]) -> Fragment:
    items = []
    for index, off in sorted(far.items(), key=lambda item: -abs(item[1])):
        nurse = scored.compiled.nurses[index]
        if off > 0:
            sentence = _("%(nurse)s is %(hours)s h over", nurse=nurse.name, hours=off)
        else:
            sentence = _("%(nurse)s is %(hours)s h under", nurse=nurse.name, hours=-off)
        items.append(Item(sentence, 0, str(nurse.pk), ""))
    return Fragment(
        "far-from-hours",
        "group",
        title=_("Far from their hours"),
        hard=0,
        people=len(items),
        items=items,
        is_open=len(items) <= _MOST_SHOWN_AT_ONCE,
    )


def _owing_group(scored: ScoredRoster) -> Fragment:
    items = [
        Item(
            _("%(nurse)s will still owe %(hours)s h", nurse=post.name, hours=hours),
            0,
            str(post.pk),
            "",
        )
        for nurse, post in enumerate(() if scored.is_empty else scored.compiled.nurses)
        if (hours := scored.left_owing(nurse))
    ]
    return Fragment(
        "left-owing",
        "group",
        title=_("Left owing, to be made up in later rosters"),
        hard=0,
        people=len(items),
        items=items,
        is_open=len(items) <= _MOST_SHOWN_AT_ONCE,
    )

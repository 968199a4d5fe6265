"""The penalty panel: every violation, grouped by rule or by nurse."""

from typing import NamedTuple

from roster_app.grid.fragments import Fragment
from roster_app.i18n import _
from roster_app.services.rosters.scored_roster import ScoredRoster, hard_count
from solver.scoring import Violation


class Group(NamedTuple):
    title: str
    hard: bool = False
    nurse: str = ""


class Item(NamedTuple):
    sentence: str
    cost: int
    hard: bool
    nurses: str
    days: str


def panel_groups(scored: ScoredRoster, *, by_nurse: bool) -> list[Fragment]:
    """Every group that the roster could have, so that the page has a place for each."""
    model, excused = scored.model, Group(_("Too late to mend"))
    if by_nurse:
        keys = [Group(_("Cover")), *(Group(n.label, nurse=n.id) for n in model.problem.nurses)]
    else:
        titles = {Group(weighting.title, weighting.hard) for weighting in model.weightings}
        keys = sorted(titles, key=lambda group: (not group.hard, group.title))
    groups: dict[Group, list[Violation]] = {key: [] for key in keys}
    of_nurse = {key.nurse: key for key in keys}
    for violation in scored.score.violations:
        nurse = next(iter(violation.nurses), "")
        groups[of_nurse[nurse] if by_nurse else Group(violation.title, violation.hard > 0)].append(
            violation
        )
    groups[excused] = scored.excused

    def item(violation: Violation, *, counts: bool) -> Item:
        days = " ".join(str(model.period.day(date)) for date in violation.dates)
        return Item(
            violation.sentence,
            violation.cost,
            counts and violation.hard > 0,
            " ".join(violation.nurses),
            days,
        )

    return [
        Fragment(
            f"group-{number}",
            "group",
            title=key.title,
            hard=0 if key is excused else hard_count(violations, scored.missing),
            cost=sum(violation.cost for violation in violations),
            items=[
                item(v, counts=key is not excused)
                for v in sorted(violations, key=lambda v: (-v.hard, -v.cost))
            ],
        )
        for number, (key, violations) in enumerate(groups.items())
    ]

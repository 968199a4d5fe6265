"""The penalty panel: every violation, grouped by rule or by nurse."""

from typing import NamedTuple

from roster_app.grid.fragments import Fragment
from roster_app.services.sheets import Sheet
from solver.scoring.report import Violation

NOTES = "Too late to mend"


class Item(NamedTuple):
    sentence: str
    cost: int
    hard: bool
    nurses: str
    days: str


def panel_groups(sheet: Sheet, *, by_nurse: bool) -> list[Fragment]:
    """Every group that the roster could have, so that the page has a place for each."""
    model = sheet.model
    groups: dict[tuple[object, str], list[Violation]]
    if by_nurse:
        groups = {("", "Cover"): []} | {
            (nurse.id, nurse.label): [] for nurse in model.problem.nurses
        }
    else:
        prices = {
            (p.price.hard, p.price.title)
            for row in (model.covers, model.pairs, *model.rows)
            for p in row
        }
        groups = {key: [] for key in sorted(prices, key=lambda key: (not key[0], key[1]))}
    titles = {key: (key, title) for key, title in groups}
    for violation in sheet.score.violations:
        key = (
            titles[next(iter(violation.nurses), "")]
            if by_nurse
            else (violation.hard > 0, violation.title)
        )
        groups[key].append(violation)
    groups[None, NOTES] = sheet.excused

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
            title=title,
            hard=sum(v.hard for v in violations if key is not None),
            cost=sum(violation.cost for violation in violations),
            items=[
                item(v, counts=key is not None)
                for v in sorted(violations, key=lambda v: (-v.hard, -v.cost))
            ],
        )
        for number, ((key, title), violations) in enumerate(groups.items())
    ]
